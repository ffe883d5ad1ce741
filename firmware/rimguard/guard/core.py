"""The guard: timestamps in, relay decision out.

    capture -> filter -+-> kernel: short periods, ceiling, vote, latch -> relay
                       +-> tachometer, which may ask for a trip

This file says when each part runs. Whatever the edges do, a ceiling is stepped within _LOOK_STEPS
and _PUT_OFF_STEPS. `advance` and all that it calls allocate nothing, fit for a hard interrupt.
"""

from array import array

from rimguard.guard import causes
from rimguard.guard.filter import Filter
from rimguard.guard.kernel.ceiling import FAST
from rimguard.guard.kernel.contacts import RESET_PRESSED
from rimguard.guard.kernel.latch import ARMED, Kernel
from rimguard.guard.kernel.short import NEAR, OVER
from rimguard.guard.plan import SURVEY_HZ, TICK_HZ, Plan
from rimguard.guard.status import Status
from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.reading import TOO_FAST, Tachometer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.tachometer.acceleration import AccelerationWatch

RUN = const(1)  # What `advance` returns, as bits: the relay may be in;
HURRY = const(2)  # a trip may be near, so look again within a step.

_MASK = const(0x3FFFFFFF)
_LOOK_STEPS = const(16)  # From one look at the edges, or sample of the contacts, to the next.
_PUT_OFF_STEPS = const(8)  # Slow work may wait so long for a quiet tick. The allowance pays.
_BATCH_EDGES = const(128)  # With so many waiting the tachometer does not wait for its turn,
_FEW_EDGES = const(32)  # nor the ceilings.

_ARMED = const(0)  # The first three are constants of other modules, which viper reads slowly.
_NEAR = const(1)
_SURVEY_STEPS = const(2)
_READING_STEPS = const(3)
_PICKUPS = const(4)
_DRAIN_OWED = const(5)  # The steps since the edges were filtered,
_LOOK_OWED = const(6)  # the ceilings had them,
_SAMPLE_OWED = const(7)  # the contacts were sampled,
_READING_OWED = const(8)  # the tachometers had their turn,
_SURVEY_OWED = const(9)  # and the kernel's last survey.
_NEARING = const(10)  # A bit for each pickup.
_CONTACTS = const(11)
_NEWS = const(12)  # What the kernel must hear of,
_OVERSPEED = const(13)  # and while armed this too.
_CAPTURED = const(14)  # The rest is two words each, one for each pickup. Its count of edges;
_KEPT = const(16)  # of kept edges,
_LOOKED = const(18)  # and of those that its ceiling
_MEASURED = const(20)  # and its tachometer have had.
_DRAINED = const(22)
_LATE_STEPS = const(24)  # The most that the edges which wait for its ceiling have aged.
_RING_MASK = const(26)
_STRIDE = const(28)  # So many periods are short if they take at most
_SHORT_TICKS = const(30)  # so long.
_SIZE = const(32)


class Guard(Status):
    """Starts released. Edge n of a capture is at `ring[n % len(ring)]`, in a rising clock."""

    def __init__(self, plan: Plan, ring: ptr32, second_ring: ptr32 = None) -> None:
        rings = [ring] if second_ring is None else [ring, second_ring]
        if len(rings) != len(plan.pickups):
            raise ValueError("each pickup needs a ring")
        self._filters = filters = [Filter(*each) for each in zip(plan.pickups, rings)]
        kept = [each.kept for each in filters]
        kernel = Kernel(plan, kept)
        super().__init__(plan, kernel, [Tachometer(*each) for each in zip(plan.pickups, kept)])
        self._accelerations: list[AccelerationWatch] = []
        if plan.pickups[0].allowed_gain:
            from rimguard.tachometer import acceleration

            self._accelerations = [acceleration.AccelerationWatch(p) for p in plan.pickups]
        # The acceleration rule needs a reading every 4 ms; nothing else is in such haste.
        reading_steps = _LOOK_STEPS if self._accelerations else 3 * _LOOK_STEPS
        fixed = [ARMED, NEAR, TICK_HZ // SURVEY_HZ, reading_steps, len(rings)]
        self._state = state = array("i", fixed + [0] * (_SIZE - len(fixed)))
        state[_NEWS], state[_OVERSPEED] = ~(OVER | FAST) & _MASK, OVER | FAST
        for pickup, each in enumerate(plan.pickups):
            state[_RING_MASK + pickup] = len(rings[pickup]) - 1
            # On a fast wheel half a step's worth, or its teeth's errors would allow no rest.
            pitches = min(each.step_ticks // 2 // each.pitch_ticks, _FEW_EDGES) or 1
            few = each.few_teeth
            state[_STRIDE + pickup] = each.wheel.edges if few else pitches
            state[_SHORT_TICKS + pickup] = each.turn_ticks if few else pitches * each.pitch_ticks
        # Bound now: on a Pico each look-up would cost the tick 2 to 4 microseconds.
        self._parts = state, kernel.latch, ring, second_ring, kernel.contacts.sample
        self._chains = [(f.drain, f.state, s.read) for f, s in zip(filters, kernel.shorts)]
        self._steps = [ceiling.step for ceiling in kernel.ceilings]
        self._readers = [(f.dropped, t.survey) for f, t in zip(filters, self.tachometers)]
        # Called as an overspeed is found, so that a relay need not wait for the bookkeeping.
        self.on_overspeed: Callable[[], None] | None = None

    def step(self, head: int, inputs: int, second_head: int = 0) -> int:
        """Take the count of captured edges and the contacts; return 1 to energise the relay.

        Call it TICK_HZ times a second: the guard keeps time by counting calls.
        """
        return self.advance(head, second_head, inputs, 1) & RUN

    @micropython.viper
    def advance(self, head: int, second_head: int, inputs: int, steps: int) -> int:
        """The same for so many steps at once; with none, it only looks at the edges."""
        shared, latch_word, first_ring, second_ring, sample = self._parts
        state = ptr32(shared)
        latch = ptr32(latch_word)
        was = latch[0]
        for job in range(_DRAIN_OWED, _SURVEY_OWED + 1):
            state[job] += steps
        state[_CAPTURED] = head & _MASK
        state[_CAPTURED + 1] = second_head & _MASK
        looks = state[_LOOK_OWED] >= _LOOK_STEPS
        pickup = 0
        while pickup < state[_PICKUPS] and not looks:
            # Dropping edges only lengthens periods, so a glance at the latest will do.
            ring = ptr32(second_ring if pickup else first_ring)
            last = state[_CAPTURED + pickup] - 1
            mask = state[_RING_MASK + pickup]
            span = (ring[last & mask] - ring[(last - state[_STRIDE + pickup]) & mask]) & _MASK
            waiting = (last + 1 - state[_DRAINED + pickup]) & _MASK
            if waiting == 0:  # A silence is timed twice as finely.
                looks = state[_LOOK_OWED] >= _LOOK_STEPS >> 1
            elif waiting > mask * 3 >> 4:  # A quarter of what would lap the ring.
                looks = True
            else:
                looks = was == state[_ARMED] and span <= state[_SHORT_TICKS + pickup]
            pickup += 1
        if looks:
            self._look(state, was == state[_ARMED])
        while state[_SAMPLE_OWED] >= _LOOK_STEPS and latch[0] == was:
            state[_SAMPLE_OWED] -= _LOOK_STEPS
            contacts = int(sample(inputs))
            if contacts | state[_CONTACTS]:
                state[_CONTACTS] = contacts
                self._obey(contacts)
        # Slow work may not come between a trip and the relay, or just before one.
        put_off = (_PUT_OFF_STEPS << 1 if state[_NEARING] else _PUT_OFF_STEPS) if looks else 0
        waiting = (state[_KEPT] - state[_MEASURED]) | (state[_KEPT + 1] - state[_MEASURED + 1])
        reads = state[_READING_OWED] >= state[_READING_STEPS] + put_off
        if latch[0] == was and (reads or waiting & _MASK >= _BATCH_EDGES):
            self._measure(state)
            put_off = _PUT_OFF_STEPS << 1
        if latch[0] == was and state[_SURVEY_OWED] >= state[_SURVEY_STEPS] + put_off:
            self._survey()
        if latch[0] != was:
            self._note_change()
        return (RUN + HURRY if state[_NEARING] else RUN) if latch[0] == state[_ARMED] else 0

    @micropython.viper
    def _look(self, state: ptr32, armed: bool):
        steps = state[_DRAIN_OWED]
        state[_DRAIN_OWED] = unlooked = 0
        # Once tripped, an overspeed that goes on is no news.
        news = state[_NEWS] | state[_OVERSPEED] if armed else state[_NEWS]
        for pickup in range(state[_PICKUPS]):
            drain, filtered, read = self._chains[pickup]
            state[_DRAINED + pickup] = state[_CAPTURED + pickup]
            kept = int(drain(state[_CAPTURED + pickup], steps))
            if state[_KEPT + pickup] == state[_LOOKED + pickup]:
                state[_LATE_STEPS + pickup] = ptr32(filtered)[0]
            else:
                state[_LATE_STEPS + pickup] += steps
            if kept < 0:
                self._kernel.trip(causes.INTERNAL)
                self._kernel.ceilings[pickup].forget()  # Or it would bar a reset at speed.
            elif kept != state[_KEPT + pickup]:
                state[_KEPT + pickup] = kept
                found = int(read(kept))
                state[_NEARING] &= 2 >> pickup
                if found == state[_NEAR]:
                    state[_NEARING] |= 1 << pickup
                elif found & news:
                    if self.on_overspeed:
                        self.on_overspeed()
                    self._kernel.hear(pickup, found)
            unlooked |= (state[_KEPT + pickup] - state[_LOOKED + pickup]) & _MASK
        steps = state[_LOOK_OWED]
        if state[_NEARING] and steps < _LOOK_STEPS + _PUT_OFF_STEPS and unlooked < _FEW_EDGES:
            return  # The ceilings too can wait a little, for a run of short periods to end.
        state[_LOOK_OWED] = 0
        for pickup in range(state[_PICKUPS]):
            state[_LOOKED + pickup] = kept = state[_KEPT + pickup]
            found = int(self._steps[pickup](kept, state[_LATE_STEPS + pickup], steps))
            if found & news:
                self._kernel.hear(pickup, found)

    @micropython.viper
    def _measure(self, state: ptr32):
        steps = state[_READING_OWED]
        state[_READING_OWED] = state[_NEARING] = 0
        for pickup in range(state[_PICKUPS]):
            state[_MEASURED + pickup] = state[_KEPT + pickup]
            dropped, survey = self._readers[pickup]
            found = int(survey(state[_KEPT + pickup], dropped(), steps))
            if found > 1 or (found > 0 and state[_READING_STEPS] == _LOOK_STEPS):
                self._hear_tachometer(pickup, found)

    def _survey(self) -> None:
        state = self._state
        while state[_SURVEY_OWED] >= state[_SURVEY_STEPS]:
            state[_SURVEY_OWED] -= state[_SURVEY_STEPS]
            self._kernel.survey(state[_KEPT], state[_KEPT + 1])
            if self._standby_watch:
                self._watch_standby()

    def _obey(self, contacts: int) -> None:
        self._kernel.obey(contacts, contacts & RESET_PRESSED > 0 and self._bars_reset())

    def _hear_tachometer(self, pickup: int, found: int) -> None:
        tachometer = self.tachometers[pickup]
        if found == TOO_FAST:
            self._kernel.overspeed(pickup, tachometer.turn_ticks())
        if self._accelerations:
            self._accelerations[pickup].compare(tachometer.turns[0], tachometer.turns[1])
            if self._accelerations[pickup].exceeded():
                self._kernel.trip(causes.ACCELERATION)

    def _bars_reset(self) -> bool:
        for pickup in range(len(self.tachometers)):
            turn_ticks = self.tachometers[pickup].turn_ticks()
            if turn_ticks and turn_ticks < self.plan.pickups[pickup].turn_ticks:
                return True
            if turn_ticks and self._accelerations and self._accelerations[pickup].exceeded():
                return True
        return False

    def arm(self) -> None:
        """Clear the latch and the peak, as an accepted reset does."""
        self._kernel.arm()
        self._note_change()

    def trip(self, cause: int) -> None:
        """Latch a cause found outside the guard, unless there is one already."""
        latch = self._kernel.latch
        if latch[0] == causes.NONE:
            latch[0] = cause
        elif latch[0] == ARMED:
            self._kernel.trip(cause)
            self._note_change()

    def skip_to(self, head: int, second_head: int = 0) -> None:
        """Pass over edges that another guard has had. Not while this one is being stepped."""
        for pickup, each in enumerate(self._filters):
            self._state[_CAPTURED + pickup] = second_head if pickup else head
            each.skip_to(self._state[_CAPTURED + pickup])
            self._kernel.ceilings[pickup].forget()
            self.tachometers[pickup].stop()

    def edges(self, pickup: int = 0) -> int:
        """Return the number of edges captured, modulo 2**30."""
        return self._state[_CAPTURED + pickup]

    def rejected_edges(self, pickup: int = 0) -> int:
        """Return how many of them were ringing, stray or lost, modulo 2**30."""
        strays = self.tachometers[pickup].teeth.stray_edges()
        return (self._filters[pickup].dropped() + strays) & _MASK
