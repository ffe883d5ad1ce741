"""The guard: timestamps in, relay decision out.

    every step:    capture ring -> Debouncer -> periods -> PitchWatch
    every survey:  periods -> Teeth -> TurnWatch, AccelerationWatch, Signal; StartWatch, Contacts

`step` and all that it calls keep integers in fixed buffers, fit for a hard interrupt. The
readings in floats are for the main loop.
"""

from array import array

from rimguard.guard import causes
from rimguard.guard._signal import Signal
from rimguard.guard._start import StartWatch
from rimguard.guard.acceleration import AccelerationWatch
from rimguard.guard.contacts import MANUAL_OPEN, RESET_PRESSED, STANDBY_CLOSED, Contacts
from rimguard.guard.debounce import Debouncer
from rimguard.guard.overspeed import PitchWatch, TurnWatch
from rimguard.guard.plan import SURVEY_HZ, TICK_HZ, Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

_MASK = const(0x3FFFFFFF)
_BATCH_EDGES = const(120)  # A few batches fit in the debouncer's ring.
_SURVEY_PHASES = const(6)
_UNSORTED_PERIODS = const(4)  # Usually the most that have come since the latest tooth.
_MOST_DEFERRED_STEPS = const(8)  # As long as the quick rule needs.
_ARMED = const(0xFF)

_STEPS = const(0)  # A trip loop may set how many steps pass in the next call of `step`,
_HURRIES = const(1)  # and read whether a run of short periods could trip within a millisecond.
_LATCH = const(2)  # _ARMED, or the cause. One word, so that a change cannot be half made.
_LAPPED_EDGES = const(3)
_PHASE_MASK = const(4)
_SURVEY_TICKS = const(5)
_LONGEST_TICKS = const(6)
_SURVEY_MS = const(7)
_TURN_EDGES = const(8)
_FEW_TEETH = const(9)
_PHASE = const(10)
_CAPTURE_HEAD = const(11)
_PERIODS_HEAD = const(12)
_SORTED_PERIODS = const(13)
_SORTING_BEHIND = const(14)
_SURVEYED_PERIODS = const(15)
_SURVEYED_TEETH = const(16)
_NEW_TEETH = const(17)
_COUNTED_TEETH = const(18)
_LATEST_TURN_TICKS = const(19)
_SILENCE_TICKS = const(20)
_ODD_FIRING = const(21)  # Then a stray pulse can make a run of short periods.
_SIGNAL_LOST = const(22)
_TRIPS = const(23)
_TRIP_CAUSE = const(24)  # Of the latest trip; unlike the latch, it outlives a reset.
_TRIP_TURN_TICKS = const(25)  # The speed at the trip,
_TRIP_EARLIER_TICKS = const(26)  # and the two turns that give its acceleration.
_TRIP_LATER_TICKS = const(27)
_HURRY_TICKS = const(28)
_OWED_STEPS = const(29)
_CATCHING_UP = const(30)  # On several surveys at once, during which edges have come.
_SIZE = const(31)


class Guard:
    """Starts released. Edge n of the capture is at `ring[n % len(ring)]`, in a rising clock."""

    def __init__(self, plan: Plan, ring: ptr32) -> None:
        self.plan = plan
        self._debouncer = Debouncer(plan, ring)
        pitch_watch = PitchWatch(plan, self._debouncer.periods)
        self.teeth = Teeth(plan, self._debouncer.periods)
        self._turn_watch = TurnWatch(plan, self.teeth)
        self._signal = Signal(plan, self.teeth)
        self._reading = self._signal.reading
        self._start_watch = StartWatch(plan, self._signal)
        self._acceleration = AccelerationWatch(plan, self.teeth)
        self._contacts = Contacts()
        # Looked up only once.
        self._each_step = self._debouncer.drain, pitch_watch.watch, pitch_watch._state
        self._state = state = array("i", [0] * _SIZE)
        state[_STEPS] = 1
        state[_HURRY_TICKS] = plan._hurry_ticks
        # The capture goes on writing while we read, so the last quarter is as good as lost.
        state[_LAPPED_EDGES] = len(ring) * 3 // 4
        state[_PHASE_MASK] = TICK_HZ // SURVEY_HZ - 1
        state[_SURVEY_TICKS] = plan._survey_ticks
        state[_LONGEST_TICKS] = plan.longest_ticks
        state[_SURVEY_MS] = 1000 // SURVEY_HZ
        state[_TURN_EDGES] = plan.wheel.edges
        state[_FEW_TEETH] = plan.few_teeth

    @micropython.viper
    def step(self, head: int, inputs: int) -> int:
        """Take the count of captured edges and the contacts; return 1 to energise the relay.

        Call it TICK_HZ times a second: the guard keeps time by counting calls.
        """
        state = ptr32(self._state)
        pending = (head - state[_CAPTURE_HEAD]) & _MASK
        state[_CAPTURE_HEAD] = head & _MASK
        if pending > state[_LAPPED_EDGES]:
            self._trip(causes.INTERNAL)
            self._debouncer.restart(state[_CAPTURE_HEAD])
            pending = 0
        trips = state[_TRIPS]
        state[_CATCHING_UP] = pending if state[_STEPS] > state[_PHASE_MASK] + 1 else 0
        while pending > 0:
            drain, watch, run = self._each_step
            pending -= _BATCH_EDGES
            if pending < 0:
                pending = 0
            state[_PERIODS_HEAD] = int(drain((head - pending) & _MASK))
            fast_turn_ticks = int(watch(state[_PERIODS_HEAD]))
            state[_HURRIES] = int(ptr32(run)[0] >= state[_HURRY_TICKS])
            if fast_turn_ticks and state[_ODD_FIRING] == 0:
                self._trip_at(causes.OVERSPEED, fast_turn_ticks)
            if (state[_PERIODS_HEAD] - state[_SORTED_PERIODS]) & _MASK >= _BATCH_EDGES:
                self._sort_teeth()
        state[_OWED_STEPS] += state[_STEPS]
        # A survey is long, so none may come between a trip and the relay.
        deferred = state[_HURRIES] > 0 and state[_STEPS] != 1
        if deferred and state[_OWED_STEPS] <= _MOST_DEFERRED_STEPS:
            return int(state[_LATCH] == _ARMED)
        while state[_OWED_STEPS] > 0 and state[_TRIPS] == trips:
            state[_OWED_STEPS] -= 1
            state[_PHASE] = (state[_PHASE] + 1) & state[_PHASE_MASK]
            if state[_PHASE] < _SURVEY_PHASES:
                self._survey(inputs)
            elif state[_SORTING_BEHIND] > 0:
                self._sort_teeth()
        return int(state[_LATCH] == _ARMED)

    def arm(self) -> None:
        """Clear the latch and the peak, as an accepted reset does."""
        self._reading.clear_peak()
        self._start_watch.restart()
        if self._signal.evidence.spent():
            self._signal.forget()
        self._state[_LATCH] = _ARMED

    @micropython.viper
    def trip(self, cause: int):
        """Latch a cause found outside the guard, unless there is one already."""
        if ptr32(self._state)[_LATCH] == 0:
            ptr32(self._state)[_LATCH] = cause
        else:
            self._trip(cause)

    @micropython.viper
    def _survey(self, inputs: int):
        """Do one phase of the slower work, which is spread out so that no step is long."""
        state = ptr32(self._state)
        if state[_PHASE] == 0:
            self._survey_signal()
        elif state[_PHASE] == 1:
            self._survey_turn()
        elif state[_PHASE] == 2:
            if state[_NEW_TEETH] > 0 and self._acceleration.watch():
                self._trip(causes.ACCELERATION)
        elif state[_PHASE] == 3:
            self._survey_operator(inputs)
        elif state[_PHASE] == 4:
            if self._signal.judge(state[_SURVEYED_PERIODS], state[_SURVEY_MS]):
                self._trip_unseen()
        elif state[_NEW_TEETH] > 0:
            early_ticks = self._debouncer._early_ticks(state[_NEW_TEETH] + _UNSORTED_PERIODS)
            counted = state[_COUNTED_TEETH]
            self._reading.update(
                state[_NEW_TEETH], state[_LATEST_TURN_TICKS], counted, early_ticks
            )

    @micropython.viper
    def _sort_teeth(self):
        state = ptr32(self._state)
        state[_SORTED_PERIODS] = state[_PERIODS_HEAD]
        state[_SORTING_BEHIND] = int(not self.teeth.take(state[_PERIODS_HEAD]))

    @micropython.viper
    def _survey_signal(self):
        state = ptr32(self._state)
        if state[_PERIODS_HEAD] != state[_SURVEYED_PERIODS]:
            state[_SURVEYED_PERIODS] = state[_PERIODS_HEAD]
            state[_SILENCE_TICKS] = 0
            self._sort_teeth()
        elif state[_SILENCE_TICKS] < state[_LONGEST_TICKS] and state[_CATCHING_UP] == 0:
            state[_HURRIES] = 0
            state[_SILENCE_TICKS] += state[_SURVEY_TICKS]
            if self._signal.ended(state[_SILENCE_TICKS]):
                self._note_end()

    def _note_end(self) -> None:
        state = self._state
        signal = self._signal
        self._debouncer.restart(state[_CAPTURE_HEAD])
        last_turn_ticks = self._reading.turn_ticks() or signal.evidence.turn_ticks()
        state[_ODD_FIRING] = 0
        if signal.stop():
            state[_SIGNAL_LOST] = 1
            if self.plan.loss_trips:
                self._trip_at(causes.SIGNAL_LOSS, last_turn_ticks)

    def _trip_unseen(self) -> None:
        cause = self._signal.cause(self._state[_SILENCE_TICKS])
        if cause:
            self._trip_at(cause, self._signal.evidence.turn_ticks())

    @micropython.viper
    def _survey_turn(self):
        state = ptr32(self._state)
        teeth = self.teeth
        head = int(teeth.head())
        state[_NEW_TEETH] = (head - state[_SURVEYED_TEETH]) & _MASK
        if state[_NEW_TEETH] == 0:
            return
        state[_SURVEYED_TEETH] = head
        state[_COUNTED_TEETH] = int(teeth._counted_edges())
        if state[_COUNTED_TEETH] > state[_TURN_EDGES]:
            state[_LATEST_TURN_TICKS] = int(teeth._mean_turn_ticks())
        else:
            state[_LATEST_TURN_TICKS] = int(self._signal.turn_ticks_in_doubt())
        if state[_FEW_TEETH] > 0:
            state[_ODD_FIRING] = int(teeth._odd_firing() and self._signal.evidence.under_way())
        if self._turn_watch.watch(state[_LATEST_TURN_TICKS]):
            self._trip_at(causes.OVERSPEED, state[_LATEST_TURN_TICKS])

    @micropython.viper
    def _survey_operator(self, inputs: int):
        """See to the start timeout, the manual trip and the reset button."""
        state = ptr32(self._state)
        if state[_SIGNAL_LOST] > 0 and self._reading.turn_ticks():
            state[_SIGNAL_LOST] = 0
        if self._start_watch.watch(inputs & int(STANDBY_CLOSED)):
            self._trip(causes.START_TIMEOUT)
        events = int(self._contacts.sample(inputs))
        if events == int(MANUAL_OPEN):
            self._trip(causes.MANUAL)
        elif events == int(RESET_PRESSED):
            self._reset(self._reading.turn_ticks())

    def _reset(self, turn_ticks: int) -> None:
        """Arm, unless armed already, too fast, accelerating too hard or running unseen."""
        if self.armed() or (
            turn_ticks
            and (
                turn_ticks < self.plan.turn_ticks
                or self._acceleration.exceeded()
                or self._unseen()
            )
        ):
            return
        self.arm()

    def _unseen(self) -> bool:
        """Return whether the pulses go on above the least speed, but show nothing of it."""
        turning = 0 < self._reading.turn_ticks() < self.plan.crawl_turn_ticks
        return turning and self._signal.evidence.spent()

    def _trip(self, cause: int) -> None:
        self._trip_at(cause, self._reading.turn_ticks())

    @micropython.viper
    def _trip_at(self, cause: int, turn_ticks: int):
        state = ptr32(self._state)
        if state[_LATCH] == _ARMED:
            state[_LATCH] = state[_TRIP_CAUSE] = cause
            state[_TRIPS] += 1
            state[_TRIP_TURN_TICKS] = turn_ticks
            turns = ptr32(self._acceleration.turns)
            state[_TRIP_EARLIER_TICKS] = turns[0]
            state[_TRIP_LATER_TICKS] = turns[1]

    def skip_to(self, head: int) -> None:
        """Pass over edges that another guard has had. Not while this one is being stepped."""
        self._state[_CAPTURE_HEAD] = head
        self._debouncer.restart(head)
        self._signal.forget()

    def armed(self) -> bool:
        return self._state[_LATCH] == _ARMED

    def cause(self) -> int:
        """Return the first cause since the last reset, or causes.NONE."""
        latch = self._state[_LATCH]
        return causes.NONE if latch == _ARMED else latch

    def trips(self) -> int:
        """Return how often the guard has gone from armed to tripped."""
        return self._state[_TRIPS]

    def trip_cause(self) -> int:
        """Return the cause of the latest of those trips, even after a reset."""
        return self._state[_TRIP_CAUSE]

    def alarms(self) -> int:
        """Return the causes.ALARM_* bits that stand now."""
        return (
            causes.ALARM_SPEED * (0 < self._reading.turn_ticks() < self.plan.alarm_turn_ticks)
            | causes.ALARM_SIGNAL_LOSS * self._state[_SIGNAL_LOST]
            | causes.ALARM_SIGNAL_IRREGULAR * self._reading.irregular()
            | causes.ALARM_STANDBY * self._start_watch.disobeyed
        )

    def standby(self) -> bool:
        """Return whether the standby contact is holding off the start timeout."""
        return self._start_watch.standby

    def edges(self) -> int:
        """Return the number of edges captured, modulo 2**30."""
        return self._state[_CAPTURE_HEAD]

    def rejected_edges(self) -> int:
        """Return how many of them were ringing, stray or lost, modulo 2**30."""
        return (self._debouncer.dropped_edges() + self.teeth.stray_edges()) & _MASK

    def speed_rad_s(self) -> float:
        """Return the mean speed over the latest turn of the wheel."""
        return self.plan.speed_rad_s(self._reading.turn_ticks())

    def peak_rad_s(self) -> float:
        """Return the highest such mean since the last reset."""
        return self.plan.speed_rad_s(self._reading.peak_turn_ticks())

    def acceleration_rad_s2(self) -> float:
        """Return the mean acceleration over the latest cycles, or 0 if they were not clean."""
        if not self._reading.turn_ticks():
            return 0.0
        return self._acceleration_between(*self._acceleration.turns)

    def trip_speed_rad_s(self) -> float:
        """Return the speed that the latest trip was decided on."""
        return self.plan.speed_rad_s(self._state[_TRIP_TURN_TICKS])

    def trip_acceleration_rad_s2(self) -> float:
        state = self._state
        if not state[_TRIP_TURN_TICKS]:
            return 0.0
        return self._acceleration_between(state[_TRIP_EARLIER_TICKS], state[_TRIP_LATER_TICKS])

    def _acceleration_between(self, earlier_turn_ticks: int, turn_ticks: int) -> float:
        if not earlier_turn_ticks:
            return 0.0
        before = self.plan.speed_rad_s(earlier_turn_ticks)
        now = self.plan.speed_rad_s(turn_ticks)
        return (now - before) * (now + before) / (2 * self.plan.lag_rad)
