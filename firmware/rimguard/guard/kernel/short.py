"""Overspeed by short periods: the quickest rule, which needs no figure for the drive."""

from array import array

from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.plan import PickupPlan

NEAR = const(1)  # What `read` finds: a run that could trip within a millisecond,
OVER = const(2)  # or one that does.

_MASK = const(0x3FFFFFFF)
_MOST_READ = const(16)  # In one step. Unread periods neither end a run nor add to it.

_TAIL = const(0)
_RUN_PERIODS = const(1)  # The short periods in a row,
_RUN_TICKS = const(2)
_LIKELY_PERIODS = const(3)  # and the latest of them that a shaft could have made.
_LIKELY_TICKS = const(4)
_OVER_TICKS = const(5)  # A turn at their speed, while the run stands as an overspeed; else 0.
_RING_MASK = const(6)
_STRIDE = const(7)
_PLACES = const(8)
_LIMIT_TICKS = const(9)
_GAP_TICKS = const(10)
_LIKELY_FROM = const(11)
_QUICK_PERIODS = const(12)
_QUICK_TICKS = const(13)
_PATIENT_TICKS = const(14)
_NEAR_TICKS = const(15)
_SIZE = const(16)


class ShortPeriods:
    """A period is short if it is under a pitch or, on few teeth, if it ends a short turn."""

    def __init__(self, plan: "PickupPlan", stamps: ptr32) -> None:
        wheel, pitch = plan.wheel, plan.pitch_ticks
        self._stamps = stamps
        self._state = state = array("i", [0] * _SIZE)
        state[_RING_MASK] = len(stamps) - 1
        if plan.few_teeth:
            state[_STRIDE], state[_LIMIT_TICKS] = wheel.edges, plan.turn_ticks
            state[_LIKELY_FROM] = pitch // 4
            # A stray shortens a turn's worth and one more; between a twin's sparks, four.
            state[_QUICK_PERIODS] = wheel.edges + 2 if wheel.edges > 1 else 5
            patient_ticks = 3 * plan.turn_ticks
        else:
            state[_STRIDE], state[_LIMIT_TICKS] = 1, pitch + 1
            state[_PLACES], state[_GAP_TICKS] = wheel.places, wheel.widest * pitch
            state[_LIKELY_FROM] = pitch // 8 * 5  # One piece of a split period is always less.
            state[_QUICK_PERIODS] = 5  # A stray between misplaced teeth can shorten four.
            patient_ticks = 16 * pitch
        state[_QUICK_TICKS] = plan.burst_ticks
        state[_PATIENT_TICKS] = max(patient_ticks, 4 * plan.burst_ticks)
        # On a slower wheel a millisecond more is of no account.
        state[_NEAR_TICKS] = plan.burst_ticks // 8 if pitch < plan.burst_ticks else _MASK

    @micropython.viper
    def read(self, head: int) -> int:
        """Read the edges up to `head`, and return NEAR, OVER or 0."""
        state = ptr32(self._state)
        stamps = ptr32(self._stamps)
        mask = state[_RING_MASK]
        count = (head - state[_TAIL]) & _MASK
        state[_TAIL] = head
        for edge in range(head - (count if count < _MOST_READ else _MOST_READ), head):
            span = (stamps[edge & mask] - stamps[(edge - state[_STRIDE]) & mask]) & _MASK
            if span < state[_LIMIT_TICKS]:
                period = (stamps[edge & mask] - stamps[(edge - 1) & mask]) & _MASK
                if state[_OVER_TICKS] == 0 and _completes_run(state, period, span):
                    return OVER
            elif state[_RUN_PERIODS] > 0:
                before = (stamps[(edge - 1) & mask] - stamps[(edge - 2) & mask]) & _MASK
                # The wheel's own gap only pauses a run.
                if span >= state[_GAP_TICKS] or span < before + (before >> 1):
                    state[_RUN_PERIODS] = state[_RUN_TICKS] = state[_OVER_TICKS] = 0
                    state[_LIKELY_PERIODS] = state[_LIKELY_TICKS] = 0
        return OVER if state[_OVER_TICKS] > 0 else int(state[_RUN_TICKS] >= state[_NEAR_TICKS])

    def over_turn_ticks(self) -> int:
        return self._state[_OVER_TICKS]


@micropython.viper
def _completes_run(state: ptr32, period: int, span: int) -> bool:
    """Likely periods trip quickly. Shorter ones are more often noise, so they must outlast any."""
    state[_RUN_PERIODS] += 1
    state[_RUN_TICKS] += period
    state[_LIKELY_PERIODS] += 1
    state[_LIKELY_TICKS] += period
    if period < state[_LIKELY_FROM]:
        state[_LIKELY_PERIODS] = state[_LIKELY_TICKS] = 0
    lasting = state[_LIKELY_TICKS] >= state[_QUICK_TICKS]
    if lasting and state[_LIKELY_PERIODS] >= state[_QUICK_PERIODS]:
        period = state[_LIKELY_TICKS] // state[_LIKELY_PERIODS]
    elif state[_RUN_TICKS] >= state[_PATIENT_TICKS]:
        period = state[_RUN_TICKS] // state[_RUN_PERIODS]
    else:
        return False
    state[_OVER_TICKS] = 1 + (period * state[_PLACES] if state[_PLACES] > 0 else span)
    return True
