"""Evidence from a wheel of many teeth: eight even pitches, whatever lies between them.

A lost pulse at least doubles a period, and no such wheel slows by half in one pitch. So a chain
of periods, each like the last, holds single pitches if its first link did.
"""

from array import array

from rimguard.guard._evidence import Evidence
from rimguard.guard._ticks import scaled
from rimguard.guard._turns import TurnWitness
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

_MASK = const(0x3FFFFFFF)
_WINDOW = const(8)  # Pitches in a measurement.
_KEPT_MASK = const(31)  # The latest even pitches are kept, and after them the time of each.
_TIMES = const(32)
_STREAK = const(3)  # Even pitches in a row before a measurement ends.
_BRIDGED = const(3)  # Odd periods in a row that leave the chain whole: a gap, a stray, a burst.
_REGULAR_SCORE = const(16)  # An even pitch scores 2 and an odd one -1, so static stays near 0.
_TOP_SCORE = const(20)
_ROUGH_LEVEL = const(14)  # An uneven pitch adds 4, and any other period takes 1 away.
_LEEWAY = const(416)  # In 256ths: how slow a new chain may be. Every second tooth gives 512.
_SAMPLE = const(8)  # Periods read in a survey. A fast wheel gives far more than are needed,
_SEARCH = const(96)  # but the latest may be noise.

_PERIOD_MASK = const(0)
_PLACES = const(1)
_LONGEST_TICKS = const(2)
_SURVEY_TICKS = const(3)
_NOISE_TICKS = const(4)
_BURST_TICKS = const(5)
_OVERSPEED_TICKS = const(6)  # A turn that is too fast for any error of the wheel's.
_MOST_HOLES = const(7)  # That the wheel's gaps, and one lost pulse, account for.
_TAIL = const(8)
_BUDGET = const(9)
_CLOCK = const(10)
_PITCH = const(11)  # The chain's latest link.
_LINKS = const(12)  # Even pitches kept from this chain,
_LASTED_TICKS = const(13)  # and how long it has gone on without a pause.
_EVEN_RUN = const(14)
_ODD_RUN = const(15)
_SHORT_RUN_TICKS = const(16)
_SCORE = const(17)
_HOLES = const(18)  # Periods of two pitches or more since it was last fit to measure.
_ROUGHNESS = const(19)
_TRUSTED = const(20)  # This chain is known to hold single pitches.
_BLINDED = const(21)  # Since the last report, pulses have been lost for a stretch.
_MEAN_TURN_TICKS = const(22)  # Over about a cycle; 0 until a chain has been trusted.
_LAG_TICKS = const(23)
_MEAN_TAIL = const(24)
_SIZE = const(25)


class PitchWitness:
    """Whole turns serve until it finds even pitches, which a badly spaced wheel never gives."""

    def __init__(self, plan: Plan, teeth: Teeth, evidence: Evidence) -> None:
        self._evidence = evidence
        self._reserve = TurnWitness(plan, teeth, evidence)
        self._kept = array("i", range(2 * _TIMES))
        self._state = state = array("i", [0] * _SIZE)
        state[_PERIOD_MASK] = len(teeth._periods) - 1
        state[_PLACES] = plan.wheel.places
        state[_LONGEST_TICKS] = _MASK // (plan.wheel.places + 2)
        state[_SURVEY_TICKS] = plan._survey_ticks
        state[_NOISE_TICKS] = plan._noise_ticks
        state[_BURST_TICKS] = plan.burst_ticks
        state[_OVERSPEED_TICKS] = plan.turn_ticks - plan.turn_ticks // 32
        state[_MOST_HOLES] = min(len(plan.wheel.gaps) + 1, _BRIDGED)
        state[_BUDGET] = _SEARCH
        self._each_survey = state, teeth._periods, self._kept, evidence.report, evidence.near_rest

    @micropython.viper
    def watch(self, periods_head: int) -> bool:
        """Read the periods up to `periods_head`; return whether they gave a report."""
        shared, periods, kept, report, near_rest = self._each_survey
        state = ptr32(shared)
        end = int(_follow(shared, periods, kept, periods_head))
        state[_BUDGET] = _SEARCH
        turn_ticks = int(_measure(shared, kept, end)) if end >= _WINDOW else 0
        if turn_ticks == 0 or not (state[_TRUSTED] > 0 or self._holds_single_pitches(turn_ticks)):
            return state[_MEAN_TURN_TICKS] == 0 and bool(self._reserve.watch(periods_head))
        state[_TRUSTED] = 1
        state[_BUDGET] = _SAMPLE
        cycle_ticks = 2 * turn_ticks if turn_ticks <= _MASK >> 1 else _MASK
        report(turn_ticks, _without_troughs(shared, turn_ticks), state[_LAG_TICKS], cycle_ticks)
        if near_rest(turn_ticks):
            self._judge_slow(turn_ticks, end)
        return True

    def forget(self) -> None:
        state = self._state
        state[_PITCH] = state[_LINKS] = state[_SCORE] = 0
        state[_TRUSTED] = state[_BLINDED] = state[_MEAN_TURN_TICKS] = 0
        self._reserve.forget()

    def _judge_slow(self, turn_ticks: int, end: int) -> None:
        apart = min(end - _WINDOW, _WINDOW)
        earlier_ticks = _measure(self._state, self._kept, end - apart)
        self._evidence.note_trend(turn_ticks, earlier_ticks, max(apart, _STREAK))
        self._evidence.judge_slow(turn_ticks // self._state[_PLACES])

    def _holds_single_pitches(self, turn_ticks: int) -> bool:
        """Judge a new chain: not a burst of noise, and too fast to be every second tooth."""
        evidence = self._evidence
        reach = evidence.reach(0)
        last_ticks = evidence.fastest_turn_ticks()
        if reach:
            if turn_ticks >= scaled(last_ticks, reach * _LEEWAY >> 8):
                return False
            if turn_ticks > last_ticks - (last_ticks >> 2):
                return True
        return self._state[_LASTED_TICKS] >= self._state[_BURST_TICKS]


@micropython.viper
def _follow(state: ptr32, periods: ptr32, kept: ptr32, head: int) -> int:
    """Extend the chain; return how many links it had when last fit to measure, or 0."""
    tail = head - ((head - state[_TAIL]) & _MASK)
    state[_TAIL] = head
    if head - tail > state[_BUDGET] + _SAMPLE:
        tail = head - state[_BUDGET]
        # A busy guard comes here only in every second survey.
        state[_CLOCK] = (state[_CLOCK] - _MASK + 2 * state[_SURVEY_TICKS] - 1) & _MASK
        state[_LASTED_TICKS] += state[_SURVEY_TICKS] >> 1
    end = 0
    while tail < head:
        period = periods[tail & state[_PERIOD_MASK]]
        tail += 1
        state[_CLOCK] = (state[_CLOCK] - _MASK + period - 1) & _MASK  # A sum that stays small.
        change = period - state[_PITCH]
        if change < 0:
            change = 0 - change
        if state[_ROUGHNESS] > 0:
            state[_ROUGHNESS] -= 1
        if change <= period >> 3 and period < state[_LONGEST_TICKS]:
            state[_PITCH] = period
        elif not _links_loosely(state, period, change):
            if _breaks_chain(state, period):
                end = 0
            continue
        elif state[_ROUGHNESS] < _ROUGH_LEVEL:  # On a true wheel it is noise, and would misread.
            continue
        kept[state[_LINKS] & _KEPT_MASK] = period
        kept[_TIMES + (state[_LINKS] & _KEPT_MASK)] = state[_CLOCK]
        state[_LINKS] += 1
        state[_EVEN_RUN] += 1
        state[_SCORE] += 2
        state[_ODD_RUN] = state[_SHORT_RUN_TICKS] = 0
        if state[_LASTED_TICKS] < state[_BURST_TICKS]:
            state[_LASTED_TICKS] += period
        if state[_EVEN_RUN] >= _STREAK and state[_SCORE] >= _REGULAR_SCORE:
            end = state[_LINKS]
            state[_HOLES] = 0
    return int(_wound_back(state, end))


@micropython.viper
def _links_loosely(state: ptr32, period: int, change: int) -> bool:
    """Follow a period that is uneven, but far from any that a lost pulse leaves."""
    shorter = period if period < state[_PITCH] else state[_PITCH]
    if change > (shorter >> 2) + (shorter >> 3) or period >= state[_LONGEST_TICKS]:
        return False
    state[_PITCH] = (state[_PITCH] + period) >> 1
    state[_ODD_RUN] = state[_SHORT_RUN_TICKS] = 0
    if state[_ROUGHNESS] < 2 * _ROUGH_LEVEL:
        state[_ROUGHNESS] += 5
    return True


@micropython.viper
def _breaks_chain(state: ptr32, period: int) -> bool:
    """Take a period that is no pitch; return whether a new chain starts with it."""
    state[_EVEN_RUN] = 0
    if state[_SCORE] > _TOP_SCORE:
        state[_SCORE] = _TOP_SCORE
    if state[_LINKS] == 0:  # It may have begun with a gap, and would take the teeth for a burst.
        state[_ODD_RUN] = _BRIDGED
    elif period < state[_PITCH] >> 1 and state[_SHORT_RUN_TICKS] < state[_NOISE_TICKS]:
        in_a_burst = state[_SHORT_RUN_TICKS] > 0
        state[_SHORT_RUN_TICKS] += period
        if in_a_burst:
            return False
    elif period >= state[_PITCH] >> 1:
        state[_SHORT_RUN_TICKS] = 0
    if state[_TRUSTED] > 0 and period >> 1 > state[_PITCH] - (state[_PITCH] >> 3):
        state[_HOLES] += 1
        if state[_HOLES] > state[_MOST_HOLES]:
            state[_BLINDED] = 1
    if period >> 3 > state[_PITCH]:
        state[_LASTED_TICKS] = 0
    if state[_SCORE] > 0:
        state[_SCORE] -= 1
    state[_ODD_RUN] += 1
    if state[_ODD_RUN] <= _BRIDGED:
        return False
    state[_PITCH] = period
    state[_ODD_RUN] = state[_SHORT_RUN_TICKS] = 0
    state[_LINKS] = state[_LASTED_TICKS] = state[_TRUSTED] = 0
    state[_SCORE] = state[_ROUGHNESS] = state[_HOLES] = 0
    return True


@micropython.viper
def _wound_back(state: ptr32, end: int) -> int:
    """Keep the counts from growing for ever, and return `end` on the new count if still kept."""
    if state[_SCORE] > _TOP_SCORE:
        state[_SCORE] = _TOP_SCORE
    if state[_EVEN_RUN] > _STREAK:
        state[_EVEN_RUN] = _STREAK
    if state[_LASTED_TICKS] > state[_BURST_TICKS]:
        state[_LASTED_TICKS] = state[_BURST_TICKS]
    since_end = state[_LINKS] - end
    if state[_LINKS] >= 2 * _TIMES:
        state[_LINKS] = _TIMES + (state[_LINKS] & _KEPT_MASK)
    return state[_LINKS] - since_end if end > 0 and since_end <= _WINDOW else 0


@micropython.viper
def _measure(state: ptr32, kept: ptr32, end: int) -> int:
    """Return a turn at the speed of the window that ends there, and note its mean age."""
    ticks = lag_ticks = 0
    for link in range(end - _WINDOW, end):
        ticks += kept[link & _KEPT_MASK]
        lag_ticks += ((state[_CLOCK] - kept[_TIMES + (link & _KEPT_MASK)]) & _MASK) >> 3
    half_pitch = state[_PITCH] >> 1
    state[_LAG_TICKS] = lag_ticks + half_pitch if lag_ticks < _MASK - half_pitch else _MASK
    return (ticks >> 3) * state[_PLACES] + ((ticks & 7) * state[_PLACES] >> 3)


@micropython.viper
def _without_troughs(state: ptr32, turn_ticks: int) -> int:
    """Return this turn or the mean of the last cycle, whichever is the faster."""
    teeth = (state[_TAIL] - state[_MEAN_TAIL]) & _MASK
    state[_MEAN_TAIL] = state[_TAIL]
    cycle = 2 * state[_PLACES]
    mean = state[_MEAN_TURN_TICKS]
    braking = turn_ticks - mean > turn_ticks >> 2  # No ripple is that deep at speed.
    if braking or (turn_ticks < state[_OVERSPEED_TICKS] and turn_ticks < mean):
        mean = turn_ticks
    else:
        change = turn_ticks - mean
        if state[_BLINDED] > 0:  # A failing pickup may show the troughs and hide the crests.
            change -= (turn_ticks >> 3) + (turn_ticks >> 4)
        if teeth > cycle:
            teeth = cycle
        mean += change // cycle * teeth + change % cycle * teeth // cycle
    state[_BLINDED] = 0
    state[_MEAN_TURN_TICKS] = mean
    return turn_ticks if turn_ticks < mean else mean
