"""The two overspeed rules: one over a few pitches, one over whole turns. Either trips."""

from array import array

from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

_MASK = const(0x3FFFFFFF)

_RUN_TICKS = const(0)  # Of the short periods in a row. The guard reads it too.
_PITCH_TICKS = const(1)
_GAP_TICKS = const(2)
_PLAUSIBLE_TICKS = const(3)
_QUICK_PERIODS = const(4)
_QUICK_TICKS = const(5)
_QUICK_PITCHES = const(6)
_PATIENT_TICKS = const(7)
_PLACES = const(8)
_TAIL = const(9)
_LAST_SHORT = const(10)  # The previous period if it was short, else 0.
_PERIOD_MASK = const(11)
_RUN_PERIODS = const(12)  # Those periods,
_PLAUSIBLE_RUN_PERIODS = const(13)  # and the latest of them that a shaft could have made.
_PLAUSIBLE_RUN_TICKS = const(14)
_PITCH_WATCH_SIZE = const(15)


class PitchWatch:
    """Finds runs of periods shorter than the setpoint's pitch. It needs no sync and no history.

    A run of plausible periods, no shorter than 5/8 of a pitch, counts quickly. Shorter ones are
    more often noise than speed, so a run that holds them has to outlast any burst.
    """

    def __init__(self, plan: Plan, periods: ptr32) -> None:
        self._periods = periods
        self._state = state = array("i", [0] * _PITCH_WATCH_SIZE)
        state[_PERIOD_MASK] = len(periods) - 1
        state[_PITCH_TICKS] = plan.pitch_ticks
        state[_GAP_TICKS] = plan.gap_ticks
        state[_PLAUSIBLE_TICKS] = plan.pitch_ticks // 8 * 5
        state[_QUICK_PERIODS] = plan.quick_periods
        state[_QUICK_TICKS] = plan.quick_ticks
        state[_QUICK_PITCHES] = plan.quick_ticks // plan.pitch_ticks
        state[_PATIENT_TICKS] = plan.patient_ticks
        state[_PLACES] = plan.wheel.places

    @micropython.viper
    def watch(self, head: int) -> int:
        """Read the periods up to `head`. Return a turn's ticks at any overspeed found, or 0."""
        state = ptr32(self._state)
        tail = state[_TAIL]
        period = 0
        periods = ptr32(self._periods)
        state[_TAIL] = head
        end = tail + ((head - tail) & _MASK)
        turn_ticks = 0
        if end - tail > 2 and state[_RUN_PERIODS] + end - tail < state[_QUICK_PITCHES]:
            # Too few to complete a run. Two long ones end any run, so the rest may need no look.
            last = periods[(end - 1) & state[_PERIOD_MASK]]
            before = periods[(end - 2) & state[_PERIOD_MASK]]
            if last > state[_PITCH_TICKS] and before > state[_PITCH_TICKS]:
                tail = end - 2
        while tail < end:
            period = periods[tail & state[_PERIOD_MASK]]
            tail += 1
            if period > state[_PITCH_TICKS]:
                # The wheel's own gap pauses a run; any other long period ends it.
                short = state[_LAST_SHORT]
                if short == 0 or period >= state[_GAP_TICKS] or period < short + (short >> 1):
                    state[_RUN_PERIODS] = state[_RUN_TICKS] = 0
                    state[_PLAUSIBLE_RUN_PERIODS] = state[_PLAUSIBLE_RUN_TICKS] = 0
                state[_LAST_SHORT] = 0
                continue
            state[_LAST_SHORT] = period
            state[_RUN_PERIODS] += 1
            state[_RUN_TICKS] += period
            state[_PLAUSIBLE_RUN_PERIODS] += 1
            state[_PLAUSIBLE_RUN_TICKS] += period
            if period < state[_PLAUSIBLE_TICKS]:
                state[_PLAUSIBLE_RUN_PERIODS] = state[_PLAUSIBLE_RUN_TICKS] = 0
            if (
                state[_PLAUSIBLE_RUN_TICKS] >= state[_QUICK_TICKS]
                and state[_PLAUSIBLE_RUN_PERIODS] >= state[_QUICK_PERIODS]
            ):
                turn_ticks = int(self._end_run(_PLAUSIBLE_RUN_PERIODS, _PLAUSIBLE_RUN_TICKS))
            elif state[_RUN_TICKS] >= state[_PATIENT_TICKS]:
                turn_ticks = int(self._end_run(_RUN_PERIODS, _RUN_TICKS))
        return turn_ticks

    @micropython.viper
    def _end_run(self, periods_slot: int, ticks_slot: int) -> int:
        """Return a turn at the run's mean speed, never 0. Start afresh, so that no sum grows."""
        state = ptr32(self._state)
        periods = state[periods_slot]
        ticks = state[ticks_slot]
        state[_RUN_PERIODS] = state[_RUN_TICKS] = 0
        state[_PLAUSIBLE_RUN_PERIODS] = state[_PLAUSIBLE_RUN_TICKS] = 0
        return ticks // periods * state[_PLACES] + ticks % periods * state[_PLACES] // periods + 1


_TURN_EDGES = const(0)
_TURN_TICKS = const(1)
_CONFIRM_TICKS = const(2)
_DOUBT_SHIFT = const(3)
_FEW_TEETH = const(4)
_FAST = const(5)
_FAST_TICKS = const(6)
_LAST_STAMP = const(7)
_TURN_WATCH_SIZE = const(8)


class TurnWatch:
    """Finds whole turns shorter than the setpoint's, which is exact however the teeth lie.

    Noise in one place shortens the turns that hold it, and those all end within one turn of it.
    So fast turns count once they have gone on for longer than that.
    """

    def __init__(self, plan: Plan, teeth: Teeth) -> None:
        self._teeth = teeth
        self._state = state = array("i", [0] * _TURN_WATCH_SIZE)
        state[_TURN_EDGES] = plan.wheel.edges
        state[_TURN_TICKS] = plan.turn_ticks
        state[_CONFIRM_TICKS] = plan.confirm_turn_ticks
        # As the pitch watch's reserve, it waits 8 times longer if stray pulses may be the cause.
        state[_FEW_TEETH] = plan.few_teeth
        state[_DOUBT_SHIFT] = 0 if plan.few_teeth else 3

    @micropython.viper
    def watch(self, turn_ticks: int) -> bool:
        """Take the latest turn (0 if unknown); return whether it is overspeed."""
        state = ptr32(self._state)
        if turn_ticks == 0 or turn_ticks >= state[_TURN_TICKS]:
            state[_FAST] = state[_FAST_TICKS] = 0
            return False
        stamp = int(self._teeth.stamp())
        if state[_FAST] > 0 and state[_FAST_TICKS] < state[_CONFIRM_TICKS]:
            elapsed = (stamp - state[_LAST_STAMP]) & _MASK
            if state[_FEW_TEETH] > 0 and elapsed - turn_ticks > turn_ticks >> 1:
                # A turn has gone unseen, and on an odd-firing engine it was the slow one.
                edges = state[_TURN_EDGES]
                if int(self._teeth.span_ticks(edges, edges)) >= state[_TURN_TICKS]:
                    state[_FAST_TICKS] = elapsed = 0
            slightly = state[_TURN_TICKS] - turn_ticks < turn_ticks >> 3
            if slightly and int(self._teeth._counted_edges()) < state[_TURN_EDGES]:
                elapsed >>= state[_DOUBT_SHIFT]
            state[_FAST_TICKS] += elapsed
        state[_FAST] = 1
        state[_LAST_STAMP] = stamp
        return state[_FAST_TICKS] >= state[_CONFIRM_TICKS]
