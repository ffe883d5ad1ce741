"""Turn a machine's settings into the guard's integers, once, before it starts.

A pitch is the time from one tooth place to the next at the setpoint. "Ticks" are counts of the
capture clock; the guard's own fixed tick is called a step.
"""

from math import pi

from rimguard.guard.wheel import Wheel, sensors
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import PickupSettings, Settings

TICK_HZ = 4000
SURVEY_HZ = 50  # For the start timeout and the vote.

# Of the delay that `check` allows: for the next look at the edges, and its end.
_KEPT_BACK_S = const(0.008)
_ACCELERATION_SPAN_S = const(0.01)
_WINDOW_TURNS, _WINDOW_EDGES = 2, 6  # Two pickups are compared over so much of each wheel.

_TICK_RANGE = const(0x3FFFFFFF)  # Timestamps wrap here, which keeps them small ints on a board.
_MIN_PITCH_TICKS = const(16)
_MIN_RUN_UP_TICKS = const(1 << 14)
_MAX_LAG_EDGES = const(4096)
_MAX_WINDOW_EDGES = const(100_000)
_MAX_START_TIMEOUT_S = const(86400)
_DEFAULT_START_TIMEOUT_S = const(30.0)


def start_timeout_s(settings: "Settings") -> float:
    return settings["speed"].get("start_timeout_s") or _DEFAULT_START_TIMEOUT_S


class Plan:
    """The figures for one machine, one setpoint and one capture clock.

    `drive_rad_s2` is the unloaded drive's acceleration at rated speed, as `assess` finds it.
    Without it, the drive is taken to reach rated speed in 2 s.
    """

    def __init__(
        self,
        settings: "Settings",
        trip_rad_s: float,
        clock_hz: int,
        drive_rad_s2: float | None = None,
    ) -> None:
        from rimguard.guard import allowance  # Not at the top, so that start-up can unload it.

        speed, tables = settings["speed"], sensors(settings)
        if not (trip_rad_s > 0 and all(table["ratio"] > 0 for table in tables)):
            raise ValueError("the setpoint and the sensor's ratio must be positive")
        self.trip_rad_s, self.clock_hz, self.drive_rad_s2 = trip_rad_s, clock_hz, drive_rad_s2
        self.loss_trips = settings["sensor"]["signal_loss"] == "trip"
        self.standby_contact = bool(speed.get("standby_contact"))
        timeout_s = start_timeout_s(settings)
        if not 0 < timeout_s <= _MAX_START_TIMEOUT_S:
            raise ValueError("start_timeout must be positive and at most 24 h")
        self.start_timeout_ms = max(round(timeout_s * 1000), 1)  # A program may set 0, for none.

        watched = allowance.watched_from(settings, trip_rad_s, drive_rad_s2)
        least_rad_s = max(least or 0 for _, least in watched) or trip_rad_s
        run_up_s = trip_rad_s / allowance.gain_rad_s2(
            settings, trip_rad_s, drive_rad_s2, least_rad_s
        )
        self.pickups = [PickupPlan(self, settings, table) for table in tables]
        for pickup, table, (heard, least) in zip(self.pickups, tables, watched):
            pickup.row = allowance.row(pickup.wheel)
            pickup.blind_pitches = allowance.blind_pitches(pickup.wheel)
            pickup.few_teeth = allowance.few_teeth(pickup.wheel)
            # Rows are short, so the kernel can time what would wrap a fine wheel's turn.
            pickup.timed_ticks = pickup.longest_ticks if pickup.few_teeth else _TICK_RANGE // 10
            pickup.watched_from = heard / trip_rad_s, least and least / trip_rad_s
            pickup.trough = 1 - allowance.RIPPLE * allowance.sees_troughs(settings, table)
            pickup.run_up_ticks = int(run_up_s * clock_hz) if least else _MIN_RUN_UP_TICKS
            if pickup.run_up_ticks < _MIN_RUN_UP_TICKS:
                raise ValueError("the drive is too strong for this clock")
            delay_s = allowance.delay_s(pickup.wheel, trip_rad_s * pickup.ratio)
            pickup.grace_steps = int((delay_s - _KEPT_BACK_S) * TICK_HZ)
            pickup.burst_ticks = int(allowance.BURST_S * clock_hz)
            pickup.dropout_steps = int(allowance.DROPOUT_S * TICK_HZ) + 4
        self.wheel, self.ratio = self.pickups[0].wheel, self.pickups[0].ratio
        turns = max(
            max(_WINDOW_TURNS, _WINDOW_EDGES / p.wheel.edges) / p.ratio for p in self.pickups
        )
        self.window_sixteenths = [
            round(16 * turns * p.ratio * p.wheel.edges) for p in self.pickups
        ]
        if max(self.window_sixteenths) > 16 * _MAX_WINDOW_EDGES:
            raise ValueError("one pickup gives too few pulses to be compared with the other")

    def start_timeout_surveys(self) -> int:
        return -(-self.start_timeout_ms * SURVEY_HZ // 1000)


class PickupPlan:
    """The same for one pickup. The allowance says what each of the following means."""

    row: int
    blind_pitches: int
    few_teeth: bool
    timed_ticks: int  # The filter cuts any longer period down to this.
    watched_from: "tuple[float, float | None]"  # As shares of the setpoint.
    trough: float  # The least share of the mean speed that a reading can be.
    run_up_ticks: int  # From rest to the setpoint, at the ceiling's gain.
    grace_steps: int
    burst_ticks: int
    dropout_steps: int

    def __init__(self, plan: Plan, settings: "Settings", sensor: "PickupSettings") -> None:
        speed = settings["speed"]
        self.wheel = wheel = Wheel(sensor["wheel"])
        self.ratio = sensor["ratio"]
        self.clock_hz = plan.clock_hz
        self.step_ticks = plan.clock_hz // TICK_HZ or 1
        self.turn_ticks = self._turn_ticks(plan.trip_rad_s)
        self.pitch_ticks = self.turn_ticks // wheel.places
        if self.pitch_ticks < _MIN_PITCH_TICKS:
            raise ValueError("the setpoint is too fast for this clock: use fewer teeth")
        # Any longer period counts as a standstill, so that a whole turn never wraps.
        self.longest_ticks = _TICK_RANGE // (wheel.edges + 2)
        if 4 * self.pitch_ticks * wheel.widest > self.longest_ticks or self.turn_ticks >> 28:
            raise ValueError("the setpoint is too slow for this clock: sense a faster shaft")
        alarm_rad_s = speed.get("alarm_rad_s")
        self.alarm_turn_ticks = self._turn_ticks(alarm_rad_s) if alarm_rad_s else 0
        self._plan_acceleration(speed["cycle_turns"], speed.get("acceleration_rad_s2"), plan)
        self.acceleration_above = (speed.get("acceleration_above_rad_s") or 0) / plan.trip_rad_s

    def speed_rad_s(self, turn_ticks: float) -> float:
        """Return the rotor's speed when the wheel turns once in `turn_ticks`; 0 means at rest."""
        return 2 * pi * self.clock_hz / (self.ratio * turn_ticks) if turn_ticks else 0.0

    def acceleration_rad_s2(self, earlier_turn_ticks: int, turn_ticks: int) -> float:
        """Return the acceleration between two turns `lag_edges` apart; 0 if the first is."""
        before, now = self.speed_rad_s(earlier_turn_ticks), self.speed_rad_s(turn_ticks)
        return (now - before) * (now + before) / (2 * self.lag_rad) if before else 0.0

    def _turn_ticks(self, speed_rad_s: float) -> int:
        return int(min(2 * pi * self.clock_hz / (self.ratio * speed_rad_s), _TICK_RANGE // 2))

    def _plan_acceleration(self, cycle_turns: int, limit_rad_s2: float | None, plan: Plan) -> None:
        # Speeds are compared whole cycles apart, so that ripple cancels.
        cycle_edges = max(round(cycle_turns * self.ratio * self.wheel.edges), 1)
        if cycle_edges > _MAX_LAG_EDGES:
            if limit_rad_s2:
                raise ValueError("too many teeth in a cycle for an acceleration trip")
            cycle_edges = self.wheel.edges  # Only the reading suffers.
        span_edges = int(_ACCELERATION_SPAN_S * self.clock_hz) // self.pitch_ticks
        self.lag_edges = cycle_edges * (1 + min(span_edges, _MAX_LAG_EDGES // 2) // cycle_edges)
        self.lag_rad = 2 * pi * self.lag_edges / (self.wheel.edges * self.ratio)
        # Over that angle the square of the speed may gain this share of the setpoint's square.
        self.allowed_gain = 2 * (limit_rad_s2 or 0) * self.lag_rad / plan.trip_rad_s**2
