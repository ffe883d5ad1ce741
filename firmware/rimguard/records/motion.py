"""What the speed says of the machine's day: its starts, its coast-downs and its ordinary stops.

Nothing here bears on the relay.
"""

from rimguard.guard import causes
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.core import Guard
    from rimguard.records.counters import Counters

_STEP = const(0.95)  # A change of speed by this factor is more than ripple.
_JUMP = const(0.8)  # No shaft falls so far from one reading to the next: pulses were lost.
_REST, _RUNNING = 0.1, 0.5  # Shares of rated speed. A start leads from one to the other,
_COAST_FROM, _COAST_TO = 0.8, 0.4  # and a coast-down is timed between these.
_LONGEST_STEP_SHARE = const(0.185)  # 2.5 of a coast-down's 13.5 steps. Drag alone gives under 2.
_REST_MS = const(2000)  # Any shorter silence may be a dropout, or the board's own start.
_SLOWEST_STEP_MS = const(60_000)
_LONGEST_MS = const(86_400_000)


class Motion:
    """Keeps `counters.starts` and `coast_down_s`. The speed is sampled every `interval_ms`."""

    def __init__(self, counters: "Counters", rated_rad_s: float, interval_ms: int) -> None:
        self.rested = False  # And has not started since.
        self._counters = counters
        self._rated_rad_s = rated_rad_s
        self._slack_ms = 12 * interval_ms  # Three turns, or a stall of the main loop.
        self._share = self._mark = 0.0  # The latest speed, and that at the latest step.
        self._still_ms = self._step_ms = self._longest_step_ms = 0
        self._slowing_ms = 0  # While it runs down, the next step is due within this.
        self._coast_ms: float | None = None

    def add(self, speed_rad_s: float, elapsed_ms: int, irregular: int = 0) -> bool:
        """Return whether this sample ends an unbroken coast-down. Pulses may be `irregular`."""
        before, share = self._share, speed_rad_s / self._rated_rad_s
        self._share = share
        if share:
            self._follow_steps(share, elapsed_ms, irregular)
        else:  # The steps stay as they are, so that `is_stop` knows how the pulses ended.
            self._still_ms = min(self._still_ms + elapsed_ms, _REST_MS)
        if 0 < share < _REST or self._still_ms == _REST_MS:
            self.rested = True
        elif self.rested and share >= _RUNNING:
            self.rested = False
            self._counters.starts += 1
        if irregular or share <= before * _JUMP:
            self._coast_ms = None
        elif before > _COAST_FROM >= share:
            self._coast_ms = elapsed_ms * (_COAST_FROM - share) / (before - share)
            self._step_ms = self._longest_step_ms = 0
        elif self._coast_ms is not None:
            self._coast_ms += elapsed_ms
            if share <= _COAST_TO:
                coast_ms = self._coast_ms - elapsed_ms * (_COAST_TO - share) / (before - share)
                self._coast_ms = None
                if self._longest_step_ms <= coast_ms * _LONGEST_STEP_SHARE + self._slack_ms:
                    self._counters.coast_down_s = coast_ms / 1000
                    return True
        return False

    def is_stop(self, guard: "Guard") -> bool:
        """Say whether the guard's latest trip only ended an ordinary stop. In doubt it did not."""
        cause, speed_rad_s = guard.trip_cause(), guard.trip_speed_rad_s()
        ran_down = self._step_ms < self._slowing_ms and (
            max(speed_rad_s, self._mark * self._rated_rad_s) < slow_rad_s(guard)
        )
        if guard.plan.standby_contact and cause != causes.MANUAL:
            return False  # Told to stand, such a set stays armed. So this one was told to run.
        if cause in (causes.SIGNAL_LOSS, causes.SIGNAL_FAULT):
            return ran_down and guard.trip_pickups() in (0, 3)  # A stop is the same to both.
        if cause in (causes.START_TIMEOUT, causes.MANUAL):
            lost = guard.alarms() & causes.ALARM_SIGNAL_LOSS
            return ran_down or (not lost and speed_rad_s < slow_rad_s(guard) / 2)
        return False

    def _follow_steps(self, share: float, elapsed_ms: int, irregular: int) -> None:
        stood, self._still_ms = self._still_ms == _REST_MS, 0
        self._step_ms = min(self._step_ms + elapsed_ms, _LONGEST_MS)
        self._longest_step_ms = max(self._longest_step_ms, self._step_ms)
        if stood or share * _STEP > self._mark:
            self._slowing_ms, self._coast_ms = 0, None
        elif self._mark * _JUMP < share < self._mark * _STEP and not irregular:
            self._slowing_ms = 2 * min(self._step_ms, _SLOWEST_STEP_MS) + self._slack_ms
        else:
            return
        self._mark, self._step_ms = share, 0


def slow_rad_s(guard: "Guard") -> float:
    """Return the speed under which a stop may end: twice the least, or half the setpoint."""
    heard, least = guard.plan.pickups[0].watched_from
    return guard.plan.trip_rad_s * min(2 * (least or heard), 0.5)
