"""What the pulses say of the shaft, and whether they can still be believed.

What runs in every survey is viper. What runs only when pulses fail is plain Python, and smaller.
"""

from array import array

from rimguard.guard import causes
from rimguard.guard._evidence import Evidence
from rimguard.guard._reading import Reading
from rimguard.guard._turns import TurnWitness
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard._pitches import PitchWitness

_MASK = const(0x3FFFFFFF)
_STARTING_RUN = const(5)  # Sound periods in a row, which a report is about to follow.
_NOISY_PERIODS = const(48)  # As many as a burst may give.
_BUSY_PERIODS = const(256)  # With so many in a survey, the survey after a report takes a rest.

_WATCHED_PERIODS = const(0)
_REPORTED_PERIODS = const(1)
_RESTING = const(2)


class Signal:
    def __init__(self, plan: Plan, teeth: Teeth) -> None:
        self.reading = Reading(plan, teeth)
        self.evidence = Evidence(plan)
        self._plan = plan
        self._teeth = teeth
        self._witness: PitchWitness | TurnWitness
        if plan._reads_pitches:
            from rimguard.guard import _pitches

            self._witness = _pitches.PitchWitness(plan, teeth, self.evidence)
        else:
            self._witness = TurnWitness(plan, teeth, self.evidence)
        self._state = array("i", (0, 0, 0))
        self._each_survey = self._state, self._witness.watch, self.evidence.age

    @micropython.viper
    def judge(self, periods_head: int, elapsed_ms: int) -> bool:
        """Weigh any new periods; return whether the evidence has run out."""
        shared, watch, age = self._each_survey
        state = ptr32(shared)
        new_periods = (periods_head - state[_WATCHED_PERIODS]) & _MASK
        if state[_RESTING] > 0:
            state[_RESTING] = 0
        elif new_periods > 0:
            state[_WATCHED_PERIODS] = periods_head
            if watch(periods_head):
                state[_REPORTED_PERIODS] = periods_head
                state[_RESTING] = int(new_periods > _BUSY_PERIODS)
        return bool(age(elapsed_ms))

    def cause(self, silence_ticks: int) -> int:
        """Return what to trip on now that the evidence has run out, or 0 for nothing."""
        if self.evidence.too_fast():
            return causes.OVERSPEED
        if not self._plan.loss_trips:
            # A dropout only alarms, so the pulses after it get their chance of a report.
            return causes.SIGNAL_FAULT if self._unreported() > self._plan._report_periods else 0
        if silence_ticks >> 1 > self.evidence.turn_ticks() // self._plan.wheel.edges:
            return causes.SIGNAL_LOSS
        return causes.SIGNAL_FAULT

    def ended(self, silence_ticks: int) -> bool:
        """Take the time since the last edge; return whether the pulses have ended."""
        plan = self._plan
        if not plan.least_silence_ticks <= silence_ticks < plan.longest_ticks:
            return silence_ticks >= plan.longest_ticks
        turn_ticks = max(self.evidence.turn_ticks(), self.reading.turn_ticks())
        if plan.wheel.edges == 1:
            # The next turn may be longer: the slow one of two sparks, or that of a braking shaft.
            longer = _MASK if self._teeth._odd_firing() else self._teeth._unsorted_ticks()
            turn_ticks += min(max(longer - turn_ticks, 0), turn_ticks >> 1)
        if not turn_ticks or silence_ticks // plan.silence_sixteenths < turn_ticks >> 4:
            return False
        # The longest gap that is forgiven also swallows the period at each of its ends.
        period = turn_ticks // plan.wheel.places * plan._widest_places or 1
        forgiven = (plan.least_silence_ticks - 1) // period + 2
        return (silence_ticks - (period >> 1)) // period >= forgiven

    def stop(self) -> bool:
        """Read zero from now on; return whether the shaft was under way."""
        # A doubt in its last turns keeps a braking shaft from reporting that it has stopped.
        unreported = self._unreported()
        stopped = unreported <= self._plan._stop_periods and self.evidence.stops_within(
            unreported + 1
        )
        under_way = self.evidence.under_way() and not stopped
        self.forget()
        self._teeth._forget()
        self.reading.stop()
        return under_way

    def forget(self) -> None:
        self.evidence.forget()
        self._witness.forget()

    def turn_ticks_in_doubt(self) -> int:
        """Return the witness's figure for the latest turn if it has one, or else the teeth's."""
        plan = self._plan
        fresh = self._unreported() < plan.wheel.edges + _NOISY_PERIODS
        if plan._reads_pitches and fresh and self.evidence.under_way():
            return self.evidence.turn_ticks()
        return self._teeth._mean_turn_ticks()

    def starting(self) -> bool:
        """Return whether the pulses look like a shaft's, so that the timeout should wait."""
        beyond = self._teeth._counted_edges() - _STARTING_RUN
        if not 0 <= beyond <= self._plan._report_periods:
            return False
        return not self.evidence.is_hum(self._teeth.span_ticks(1, 0))

    def _unreported(self) -> int:
        return (self._state[_WATCHED_PERIODS] - self._state[_REPORTED_PERIODS]) & _MASK
