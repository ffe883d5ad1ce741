"""Match a few odd periods to the teeth that were due, so that the count of teeth stays true.

A stray pulse is two periods for one tooth, a lost pulse one period for two, and a burst of noise
many for some. Each is believed only if the period after it is as expected again. A shaft that has
really changed its speed fails that test, so it is never read slow.
"""

from array import array

from rimguard.guard._history import span
from rimguard.guard._ticks import ratio, scaled
from rimguard.guard.plan import Plan
from rimguard.native import const, micropython, ptr32

_MOST_PERIODS = const(48)
_SECTOR_STRIDE = const(10)  # With more teeth, three periods give the speed as promptly as one.
_UNDECIDED = const(-1)

_PERIOD_MASK = const(0)
_LONGEST_TICKS = const(1)
_NOISE_TICKS = const(2)
_MOST_TEETH = const(3)
_MARKS = const(4)  # Extra teeth to expect, since the last period may have been a long one.
_EXPECTED_TEETH = const(5)
_TEETH = const(6)  # What a match found.
_DUE_TICKS = const(7)
_TOTAL_TICKS = const(8)
_DUE = const(9)  # From here on, the periods expected.


def workspace(plan: Plan, periods: ptr32) -> "array[int]":
    work = array("i", [0] * (_DUE + plan._mended_teeth + 1))
    work[_PERIOD_MASK] = len(periods) - 1
    work[_LONGEST_TICKS] = plan.longest_ticks
    work[_NOISE_TICKS] = plan._noise_ticks
    work[_MOST_TEETH] = plan._mended_teeth
    work[_MARKS] = 2 * (plan.few_teeth or plan.wheel.edges != plan.wheel.places)
    return work


@micropython.viper
def expect(work: ptr32, history: ptr32, ring: ptr32, stride: int, first: int) -> bool:
    """Expect the last `stride` periods again, at the present speed. Return False if unknown.

    Only as many are worked out as the `first` odd period, or a burst after it, could reach.
    """
    count = 2 + (first + work[_NOISE_TICKS]) // (int(span(history, ring, 1, 0)) + 1) + work[_MARKS]
    if count > work[_MOST_TEETH]:
        count = work[_MOST_TEETH]
    scale = 256
    if stride > 1:
        sector = 3 if stride > _SECTOR_STRIDE else 1  # One edge may be a little out.
        scale = int(ratio(span(history, ring, sector, 0), span(history, ring, sector, stride)))
    for ahead in range(count + 1):
        if ahead < stride:
            work[_DUE + ahead] = int(scaled(span(history, ring, 1, stride - 1 - ahead), scale))
        else:
            work[_DUE + ahead] = work[_DUE + ahead - stride]
    work[_EXPECTED_TEETH] = count
    return scale > 0


@micropython.viper
def match(work: ptr32, periods: ptr32, tail: int, waiting: int) -> int:
    """Return how many periods from `tail` on end at a tooth that was due, or 0.

    Return a negative number if that must wait for one more edge.
    """
    first = last = total = periods[tail & work[_PERIOD_MASK]]
    step = due = work[_DUE]
    teeth = count = 1
    while count < _MOST_PERIODS:
        while teeth < work[_EXPECTED_TEETH] and total - due > work[_DUE + teeth] >> 1:
            step = work[_DUE + teeth]
            due += step
            teeth += 1
        leeway = (step >> 3) + (work[_DUE] >> 3)
        # Taking out a lone edge slows the reading, so that is done only if it ends nearly on time.
        on_time = due - total < leeway and total - due < (leeway >> 1 if count == 2 else leeway)
        # Noise leaves a piece of a period, a burst at the most, and another piece.
        in_noise = first < work[_DUE] and total - first <= work[_NOISE_TICKS]
        in_noise = in_noise and (count == 1 or last < work[_DUE] >> 1)
        if not (on_time or in_noise):
            break
        if count == waiting:
            return _UNDECIDED
        following = periods[(tail + count) & work[_PERIOD_MASK]]
        # An edge at either end of a burst may be the burst's own, so the next tooth is taken.
        begins_burst = following < work[_DUE + teeth] >> 1 and due - total > step >> 5
        suspect = in_noise and (count > 2 or begins_burst)
        nearest = due - total <= following >> 1 and total - due <= last >> 1
        if on_time and nearest and not suspect and (count == 1 or count > teeth):
            error = following - work[_DUE + teeth]
            margin = work[_DUE + teeth] >> 2
            if count * teeth == 1 or (error < margin and 0 - error < margin):
                work[_TEETH] = teeth
                work[_DUE_TICKS] = due
                work[_TOTAL_TICKS] = total
                return count
        if not in_noise or following >= work[_LONGEST_TICKS] - total:
            break
        total += following
        last = following
        count += 1
    return 0


@micropython.viper
def matched_teeth(work: ptr32) -> int:
    return work[_TEETH]


@micropython.viper
def offset_of(work: ptr32, tooth: int) -> int:
    """Return when that one of the matched teeth passed: as expected, stretched to fit."""
    due = 0
    for each in range(tooth + 1):
        due += work[_DUE + each]
    share = ratio(due, work[_DUE_TICKS])
    if work[_TOTAL_TICKS] > work[_DUE_TICKS]:
        return due + int(scaled(work[_TOTAL_TICKS] - work[_DUE_TICKS], share))
    return due - int(scaled(work[_DUE_TICKS] - work[_TOTAL_TICKS], share))
