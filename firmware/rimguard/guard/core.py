"""The guard: timestamps in, relay decision out.

    capture -> filter -+-> kernel: short periods, ceiling, vote, latch -> relay
                       +-> tachometer, which may ask for a trip

`advance` and all that it calls keep integers in fixed buffers, fit for a hard interrupt. The
readings in floats are for the main loop.
"""

from array import array

from rimguard.guard import causes
from rimguard.guard.filter import Filter
from rimguard.guard.kernel.contacts import RESET_PRESSED
from rimguard.guard.kernel.latch import ARMED, Kernel
from rimguard.guard.kernel.short import NEAR
from rimguard.guard.plan import SURVEY_HZ, TICK_HZ, Plan
from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.reading import Tachometer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import OrNone
    from rimguard.tachometer.acceleration import AccelerationWatch
    from rimguard.tachometer.standby import StandbyWatch

RUN = const(1)  # What `advance` returns, as bits: the relay may be in;
HURRY = const(2)  # a trip may be near, so look again within a step.

_MASK = const(0x3FFFFFFF)
_BATCH_EDGES = const(128)  # With so many waiting, the tachometer does not wait for its survey.

_ARMED = const(0)  # The first three are constants of other modules, which viper reads slowly.
_NEAR = const(1)
_SURVEY_STEPS = const(2)
_PICKUPS = const(3)
_KERNEL_STEPS = const(4)  # Since the kernel's last survey,
_READING_STEPS = const(5)  # and since the tachometers'.
_NEARING = const(6)  # A bit for each pickup.
_KEPT = const(7)  # Two words: each pickup's count of kept edges,
_MEASURED = const(9)  # and two: that which its tachometer last had.
_SIZE = const(11)


class Guard:
    """Starts released. Edge n of a capture is at `ring[n % len(ring)]`, in a rising clock."""

    def __init__(self, plan: Plan, ring: ptr32, second_ring: ptr32 = None) -> None:
        rings = [ring] if second_ring is None else [ring, second_ring]
        if len(rings) != len(plan.pickups):
            raise ValueError("each pickup needs a ring")
        self.plan = plan
        self._filters = filters = [Filter(*each) for each in zip(plan.pickups, rings)]
        kept = [each.kept for each in filters]
        self._kernel = kernel = Kernel(plan, kept)
        self.tachometers = [Tachometer(*each) for each in zip(plan.pickups, kept)]
        self.teeth = self.tachometers[0].teeth
        self._accelerations: list[AccelerationWatch] = []
        if plan.pickups[0].allowed_gain:
            from rimguard.tachometer import acceleration

            self._accelerations = [acceleration.AccelerationWatch(p) for p in plan.pickups]
        self._standby_watch: StandbyWatch | OrNone = None
        if plan.standby_contact:
            from rimguard.tachometer import standby

            self._standby_watch = standby.StandbyWatch(plan.start_timeout_surveys())
        self._state = state = array("i", [ARMED, NEAR, TICK_HZ // SURVEY_HZ] + [0] * (_SIZE - 3))
        state[_PICKUPS] = len(rings)
        state[_READING_STEPS] = state[_SURVEY_STEPS] // 2  # So that no tick has both surveys.
        chains = zip(filters, kernel.shorts, kernel.ceilings)
        # Bound now: on a Pico each look-up would cost the tick 2 to 4 microseconds.
        self._parts = (
            state,
            kernel.latch,
            [(f.drain, f.state, s.read, c.step) for f, s, c in chains],
        )
        self._trips = self._trip_cause = self._trip_pickups = self._trip_pickup = 0
        self._trip_turn_ticks = self._trip_earlier_ticks = self._trip_later_ticks = 0

    def step(self, head: int, inputs: int, second_head: int = 0) -> int:
        """Take the count of captured edges and the contacts; return 1 to energise the relay.

        Call it TICK_HZ times a second: the guard keeps time by counting calls.
        """
        return self.advance(head, second_head, inputs, 1) & RUN

    @micropython.viper
    def advance(self, head: int, second_head: int, inputs: int, steps: int) -> int:
        """The same for so many steps at once; with none, it only looks at the edges."""
        shared, latch_word, chains = self._parts
        state = ptr32(shared)
        latch = ptr32(latch_word)
        was = latch[0]
        for pickup in range(state[_PICKUPS]):
            drain, filtered, read, step = chains[pickup]
            kept = int(drain(second_head if pickup else head, steps))
            if kept < 0:
                self._kernel.trip(causes.INTERNAL)
                kept = state[_KEPT + pickup]
            found = 0
            if kept != state[_KEPT + pickup]:
                state[_KEPT + pickup] = kept
                found = int(read(kept))
                state[_NEARING] &= 2 >> pickup
                if found == state[_NEAR]:
                    state[_NEARING] |= 1 << pickup
                    found = 0
            found |= int(step(kept, ptr32(filtered)[0], steps))
            if found:
                self._kernel.hear(pickup, found)
        state[_KERNEL_STEPS] += steps
        state[_READING_STEPS] += steps
        # A survey is long, so none may come between a trip and the relay, or just before one.
        due = state[_SURVEY_STEPS] + (state[_SURVEY_STEPS] >> 1 if state[_NEARING] else 0)
        if latch[0] == was and state[_KERNEL_STEPS] >= due:
            self._survey(inputs)
        waiting = (state[_KEPT] - state[_MEASURED]) | (state[_KEPT + 1] - state[_MEASURED + 1])
        if latch[0] == was and (state[_READING_STEPS] >= due or waiting & _MASK >= _BATCH_EDGES):
            self._measure()
        if latch[0] != was:
            self._note_change()
        return (RUN + HURRY if state[_NEARING] else RUN) if latch[0] == state[_ARMED] else 0

    @micropython.viper
    def _survey(self, inputs: int):
        state = ptr32(self._state)
        while state[_KERNEL_STEPS] >= state[_SURVEY_STEPS]:
            state[_KERNEL_STEPS] -= state[_SURVEY_STEPS]
            barred = inputs & int(RESET_PRESSED) > 0 and bool(self._bars_reset())
            self._kernel.survey(inputs, barred, state[_KEPT], state[_KEPT + 1])
            if self._standby_watch:
                self._watch_standby()

    @micropython.viper
    def _measure(self):
        state = ptr32(self._state)
        steps = state[_READING_STEPS]
        state[_READING_STEPS] = state[_NEARING] = 0
        for pickup in range(state[_PICKUPS]):
            state[_MEASURED + pickup] = state[_KEPT + pickup]
            dropped = self._filters[pickup].dropped()
            if self.tachometers[pickup].survey(state[_KEPT + pickup], dropped, steps):
                if self._accelerations:
                    self._watch_acceleration(pickup)

    def _watch_acceleration(self, pickup: int) -> None:
        turns = self.tachometers[pickup].turns
        self._accelerations[pickup].compare(turns[0], turns[1])
        if self._accelerations[pickup].exceeded():
            self._kernel.trip(causes.ACCELERATION)

    def _watch_standby(self) -> None:
        pickup = self._shown()
        running = self._kernel.standby and self._kernel.ceilings[pickup].level()
        self._standby_watch.survey(self.tachometers[pickup].turn_ticks() if running else 0)

    def _bars_reset(self) -> bool:
        for pickup in range(len(self.tachometers)):
            turn_ticks = self.tachometers[pickup].turn_ticks()
            if turn_ticks and turn_ticks < self.plan.pickups[pickup].turn_ticks:
                return True
            if turn_ticks and self._accelerations and self._accelerations[pickup].exceeded():
                return True
        return False

    def _note_change(self) -> None:
        """Keep what a trip was decided on, or clear the peak after a reset."""
        kernel = self._kernel
        cause = kernel.latch[0]
        if cause == ARMED:
            for tachometer in self.tachometers:
                tachometer.clear_peak()
            return
        self._trips += 1
        self._trip_cause = cause
        self._trip_pickups = self.failed_pickups() | (kernel.failed if kernel.vote else 0)
        self._trip_pickup = kernel.over_pickup if cause == causes.OVERSPEED else self._shown()
        tachometer = self.tachometers[self._trip_pickup]
        self._trip_turn_ticks = tachometer.turn_ticks()
        if cause == causes.OVERSPEED and kernel.over_turn_ticks:
            self._trip_turn_ticks = kernel.over_turn_ticks
        elif cause == causes.SIGNAL_LOSS:
            self._trip_turn_ticks = tachometer.last_turn_ticks()
        self._trip_earlier_ticks = tachometer.turns[0]
        self._trip_later_ticks = tachometer.turns[1]

    def _shown(self) -> int:
        """Return the pickup whose reading is shown: the first, unless it is the slower or dead."""
        if not self._kernel.vote:
            return 0
        dead = not self.tachometers[0].turn_ticks() and self.tachometers[1].turn_ticks()
        return 1 if dead or self.failed_pickups() == 1 else 0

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
            each.skip_to(second_head if pickup else head)
            self._kernel.ceilings[pickup].forget()
            self.tachometers[pickup].stop()

    def armed(self) -> bool:
        return self._kernel.latch[0] == ARMED

    def cause(self) -> int:
        """Return the first cause since the last reset, or causes.NONE."""
        latch = self._kernel.latch[0]
        return causes.NONE if latch == ARMED else latch

    def trips(self) -> int:
        """Return how often the guard has gone from armed to tripped."""
        return self._trips

    def trip_cause(self) -> int:
        """Return the cause of the latest of those trips, even after a reset."""
        return self._trip_cause

    def failed_pickups(self) -> int:
        """Return a bit for each of two pickups that has failed, or else that counts less."""
        kernel = self._kernel
        return (kernel.failures() or kernel.vote.slower) if kernel.vote else 0

    def trip_pickups(self) -> int:
        return self._trip_pickups

    def unseen(self) -> bool:
        """Return whether pulses go on above the least speed, but the reading cannot be trusted."""
        return self._kernel.ceilings[self._shown()].unseen()

    def alarms(self) -> int:
        """Return the causes.ALARM_* bits that stand now."""
        pickup = self._shown()
        tachometer = self.tachometers[pickup]
        warning_ticks = self.plan.pickups[pickup].alarm_turn_ticks
        irregular = self.tachometers[0].irregular() or self.tachometers[-1].irregular()
        return (
            causes.ALARM_SPEED * (0 < tachometer.turn_ticks() < warning_ticks)
            | causes.ALARM_SIGNAL_LOSS * self._kernel.signal_lost
            | causes.ALARM_SIGNAL_IRREGULAR * irregular
            | causes.ALARM_STANDBY * bool(self._standby_watch and self._standby_watch.disobeyed)
            | causes.ALARM_PICKUPS_DISAGREE * (self.failed_pickups() > 0)
        )

    def standby(self) -> bool:
        """Return whether the standby contact is closed."""
        return self._kernel.standby

    def edges(self, pickup: int = 0) -> int:
        """Return the number of edges captured, modulo 2**30."""
        return self._filters[pickup].captured()

    def rejected_edges(self, pickup: int = 0) -> int:
        """Return how many of them were ringing, stray or lost, modulo 2**30."""
        strays = self.tachometers[pickup].teeth.stray_edges()
        return (self._filters[pickup].dropped() + strays) & _MASK

    def speed_rad_s(self) -> float:
        """Return the mean speed over the latest turn of the wheel."""
        pickup = self._shown()
        return self.plan.pickups[pickup].speed_rad_s(self.tachometers[pickup].turn_ticks())

    def peak_rad_s(self) -> float:
        """Return the highest such mean since the last reset."""
        peak_rad_s = 0.0
        for pickup in range(len(self.tachometers)):
            turn_ticks = self.tachometers[pickup].peak_turn_ticks()
            peak_rad_s = max(peak_rad_s, self.plan.pickups[pickup].speed_rad_s(turn_ticks))
        return peak_rad_s

    def acceleration_rad_s2(self) -> float:
        """Return the mean acceleration over the latest cycles, or 0 if they were not clean."""
        pickup = self._shown()
        return self.plan.pickups[pickup].acceleration_rad_s2(*self.tachometers[pickup].turns)

    def trip_speed_rad_s(self) -> float:
        """Return the speed that the latest trip was decided on."""
        return self.plan.pickups[self._trip_pickup].speed_rad_s(self._trip_turn_ticks)

    def trip_acceleration_rad_s2(self) -> float:
        plan = self.plan.pickups[self._trip_pickup]
        return plan.acceleration_rad_s2(self._trip_earlier_ticks, self._trip_later_ticks)
