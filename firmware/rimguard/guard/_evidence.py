"""No news is bad news: above the least speed, the shaft must keep showing that it is slow enough.

A witness reports each speed that lost pulses cannot have caused. That buys the time which the
drive needs from there to the setpoint, and the delay that `check` allows. Then the guard trips.

What runs in every survey at speed is viper. The rest is plain Python, and smaller.
"""

from array import array

from rimguard.guard._ticks import speed, speed_scale
from rimguard.guard.plan import Plan
from rimguard.native import const, micropython, ptr32

_SETPOINT = const(1 << 14)  # Speeds here are on the scale of `_ticks.speed`.
_OLDEST_MS = const(65_000)
_NEVER = const(1 << 28)
_DEEPEST_TROUGH = const(3)  # As a shift: an eighth under the mean speed.
_HUM_MEMORY = const(32)  # Reports. A stray pulse in the hum spoils no more than a few.
_HUM_SIX_HUNDREDTHS = (5, 6, 10, 12)  # Of a second: the periods of 120, 100, 60 and 50 Hz.

_TICKS_A_MS = const(0)
_RUN_UP_MS = const(1)  # From rest to the setpoint, at what the drive gains from the last speed.
_GRACE_MS = const(2)
_HIGHEST_SPEED = const(3)
_STOPPING_TICKS = const(4)  # From any faster turn, no shaft stops between two reports.
_SEEN_TICKS = const(5)  # Of the latest report; 0 if there has been none since a silence.
_TURN_TICKS = const(6)
_SPEED = const(7)
_AGE_MS = const(8)
_LEFT_MS = const(9)
_UNDER_WAY = const(10)
_ROLLING = const(11)
_STOP_PERIODS = const(12)  # Until the least speed, by the latest report,
_EARLIER_STOP_PERIODS = const(13)  # and by the one before: the last before a doubt may be spoilt.
_RUN_UPS_MS = const(14)  # From here on, the same for each sixteenth of the setpoint.


class Evidence:
    def __init__(self, plan: Plan) -> None:
        self._scale = speed_scale(plan.turn_ticks)
        self._least_speed = speed(self._scale, plan.crawl_turn_ticks)
        self._horizon_periods = plan._horizon_periods
        self._six_hundredth_ticks = plan.clock_hz // 600
        self._humming = 0
        self._state = state = array("i", [0] * _RUN_UPS_MS + plan._run_ups_ms)
        state[_TICKS_A_MS] = plan.clock_hz // 1000
        state[_GRACE_MS] = plan._grace_ms
        # `check` allows for this much, which keeps the error of a few pitches from tripping.
        state[_HIGHEST_SPEED] = _SETPOINT + (_SETPOINT // 400 if plan._reads_pitches else 0)
        least_ticks = plan.crawl_turn_ticks
        state[_STOPPING_TICKS] = min(least_ticks // 2, max(least_ticks // 6, 2 * plan.turn_ticks))
        self.forget()

    @micropython.viper
    def report(self, seen_ticks: int, turn_ticks: int, lag_ticks: int, ripple_ticks: int):
        """Take the speed that was seen `lag_ticks` ago, and the most that it may really have been.

        If that may be a trough of ripple, the mean speed is known only as of `ripple_ticks` ago.
        """
        state = ptr32(self._state)
        state[_SEEN_TICKS] = seen_ticks
        state[_TURN_TICKS] = turn_ticks
        state[_SPEED] = int(speed(self._scale, turn_ticks))
        sixteenths = state[_SPEED] >> 10 if state[_SPEED] < _SETPOINT else 15
        state[_RUN_UP_MS] = state[_RUN_UPS_MS + sixteenths]
        state[_AGE_MS] = 0
        state[_EARLIER_STOP_PERIODS] = state[_STOP_PERIODS]
        state[_STOP_PERIODS] = _NEVER
        trough_ms = (state[_SPEED] >> _DEEPEST_TROUGH) * state[_RUN_UP_MS] >> 14
        ripple_ms = ripple_ticks // state[_TICKS_A_MS]
        rise_ms = (_SETPOINT - state[_SPEED]) * state[_RUN_UP_MS] >> 14
        rise_ms -= trough_ms if trough_ms < ripple_ms else ripple_ms
        left_ms = state[_GRACE_MS] - lag_ticks // state[_TICKS_A_MS]
        if rise_ms > 0:
            left_ms += rise_ms
        too_fast = state[_SPEED] > state[_HIGHEST_SPEED] and state[_UNDER_WAY] > 0
        if not too_fast or left_ms < state[_LEFT_MS]:  # Too fast buys no time, but may cost some.
            state[_LEFT_MS] = left_ms if left_ms > 0 else 0
        state[_UNDER_WAY] = 1

    @micropython.viper
    def near_rest(self, turn_ticks: int) -> bool:
        """Return whether a report of this turn should be followed by `judge_slow`."""
        return turn_ticks > ptr32(self._state)[_STOPPING_TICKS]

    @micropython.viper
    def age(self, elapsed_ms: int) -> bool:
        """Let time pass; return whether the evidence has run out."""
        state = ptr32(self._state)
        if state[_AGE_MS] + elapsed_ms < _OLDEST_MS:
            state[_AGE_MS] += elapsed_ms
        if state[_LEFT_MS] > elapsed_ms:
            state[_LEFT_MS] -= elapsed_ms
            return False
        state[_LEFT_MS] = 0
        return state[_UNDER_WAY] > 0

    @micropython.viper
    def seen_turning(self) -> bool:
        """Return whether the shaft is under way, or has been seen to roll since the last call."""
        state = ptr32(self._state)
        turning = state[_ROLLING] | state[_UNDER_WAY]
        state[_ROLLING] = 0
        return turning > 0

    def note_trend(self, turn_ticks: int, earlier_ticks: int, periods_apart: int) -> None:
        """Work out in how many periods the shaft will be at the least speed, braking as it is."""
        now = speed(self._scale, turn_ticks)
        before = speed(self._scale, earlier_ticks)
        # Under even braking, the square of the speed falls in step with the angle.
        fall = (before * before - now * now) // periods_apart
        if now < self._least_speed:
            self._state[_STOP_PERIODS] = 0
        elif fall > 0:
            periods = (now * now - self._least_speed * self._least_speed) // fall
            self._state[_STOP_PERIODS] = min(periods, self._state[_STOP_PERIODS])

    def judge_slow(self, period: int) -> None:
        """Ask no more of a shaft that will be under the least speed before its next report."""
        state = self._state
        if state[_STOP_PERIODS] >= self._horizon_periods:
            return
        state[_UNDER_WAY] = 0
        if self.is_hum(period):
            self._humming = _HUM_MEMORY
        elif self._humming:
            self._humming -= 1
        else:
            state[_ROLLING] = 1

    def is_hum(self, period: int) -> bool:
        """Return whether pulses this far apart are within 1.6 % of the mains or its double."""
        unit = self._six_hundredth_ticks
        multiple = (period + (unit >> 1)) // unit
        return multiple in _HUM_SIX_HUNDREDTHS and abs(period - multiple * unit) <= period >> 6

    def stops_within(self, periods: int) -> bool:
        soonest = min(self._state[_STOP_PERIODS], self._state[_EARLIER_STOP_PERIODS])
        return soonest < periods + self._horizon_periods

    def reach(self, unseen_ticks: int) -> int:
        """Return the last speed over the most that it can have grown to since, in 256ths.

        The time since the last report is lengthened by `unseen_ticks`, which may be negative.
        Return 0 if the shaft was not under way.
        """
        state = self._state
        if not state[_UNDER_WAY]:
            return 0
        blind_ms = max(min(state[_AGE_MS] + unseen_ticks // state[_TICKS_A_MS], _OLDEST_MS), 0)
        gain = (blind_ms << 14) // state[_RUN_UP_MS]
        # Beyond a quarter over the setpoint, the relay has long been released.
        most = state[_SPEED] + max(min(gain, _SETPOINT * 5 // 4 - state[_SPEED]), 0)
        return min((state[_SPEED] << 8) // (most + 1) + 1, 256)

    def forget(self) -> None:
        state = self._state
        state[_SEEN_TICKS] = state[_TURN_TICKS] = state[_SPEED] = state[_UNDER_WAY] = 0
        state[_STOP_PERIODS] = state[_EARLIER_STOP_PERIODS] = _NEVER

    def turn_ticks(self) -> int:
        return self._state[_SEEN_TICKS]

    def fastest_turn_ticks(self) -> int:
        return self._state[_TURN_TICKS]

    def under_way(self) -> bool:
        return self._state[_UNDER_WAY] > 0

    def too_fast(self) -> bool:
        return speed(self._scale, self._state[_SEEN_TICKS]) > _SETPOINT

    def spent(self) -> bool:
        return self.under_way() and not self._state[_LEFT_MS]
