"""Turn a machine's settings into the guard's integer thresholds, once, before it starts.

A pitch is the time from one tooth place to the next at the setpoint. "Ticks" are counts of the
capture clock; the guard's own fixed tick is called a step.
"""

from math import pi

from rimguard.guard.wheel import Wheel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import Settings

TICK_HZ = 4000
SURVEY_HZ = 250  # For the rules that look at whole turns, and the contacts.
DEFAULT_START_TIMEOUT_S = 30.0

_FEW_PLACES = 8  # Up to here a wheel may be very uneven, so only whole turns are believed.
_QUICK_PERIODS = 5  # A stray pulse between misplaced teeth can shorten four in a row.
_QUICK_S = 0.0012
_HURRIED_PITCH_S = 0.001
_BURST_S = 0.005  # No noise is taken for speed until it has lasted this long.
_PATIENT_PITCHES = 16
_CROWDED_S = 0.002
_SILENCE_S = 0.02
_NOISE_S = 0.00125  # The longest burst that is taken out from among the teeth.
_SURGING_TURN_S = 0.04  # A faster shaft cannot change its speed by a third between two pulses.
_IDLING_TURN_S = 0.085  # No spark-ignition engine runs any slower.
_LEAST_MENDED_TEETH = 6
_MOST_MENDED_TEETH = 24
_ACCELERATION_SPAN_S = 0.01
_SURVEYING_MS = 7  # An edge waits up to 5 ms to be weighed, and times are rounded down.

_TICK_RANGE = 0x3FFFFFFF  # Timestamps wrap here, which keeps them small ints on a board.
_MAX_TURN_TICKS = _TICK_RANGE // 4
_MIN_PITCH_TICKS = 16
_MAX_LAG_EDGES = 4096
_MAX_START_TIMEOUT_S = 86400


def _has_few_teeth(wheel: Wheel) -> bool:
    return wheel.places <= _FEW_PLACES


def _quick_periods(wheel: Wheel) -> int:
    # On an uneven wheel a stray pulse in the one long pitch shortens two turns' worth.
    return 2 * wheel.edges + 1 if _has_few_teeth(wheel) else _QUICK_PERIODS


def _confirming_turns(wheel: Wheel) -> int:
    # With many teeth the turn watch is only a reserve, so it can outwait repeated noise.
    return 1 if _has_few_teeth(wheel) else 4


def detection_time_s(wheel: Wheel, wheel_rad_s: float) -> float:
    """Return the longest time from a rising speed crossing the setpoint to the relay pin.

    `wheel_rad_s` is the setpoint at the wheel. Assumes a clean signal, and on a wheel of more
    than eight places that they are evenly spaced.
    """
    turn_s = 2 * pi / wheel_rad_s
    pitch_s = turn_s / wheel.places
    # A mean lags by half its span, and three edges are waited for, each maybe half a pitch late.
    by_turns_s = (_confirming_turns(wheel) + 0.5) * turn_s + 4.5 * pitch_s + _BURST_S
    by_turns_s += 2 / SURVEY_HZ + 1 / TICK_HZ
    if wheel.places > 1 and _has_few_teeth(wheel):
        return by_turns_s
    run_s = max(_quick_periods(wheel) * pitch_s, _QUICK_S + pitch_s)
    gaps_s = (sum(wheel.gaps) + len(wheel.gaps)) * pitch_s * (1 + run_s // turn_s)
    # An index tooth, or one gap straight after another, starts the run afresh.
    restarts = wheel.index_teeth + max(len(wheel.gaps) - 1, 0)
    if restarts and (restarts + 1) * (run_s + pitch_s) + gaps_s > turn_s:
        return by_turns_s
    return 0.5 * pitch_s + run_s + gaps_s + restarts * (run_s + pitch_s) + 1 / TICK_HZ


class Plan:
    """The thresholds for one machine, one setpoint and one capture clock.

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
        speed, sensor = settings["speed"], settings["sensor"]
        if not trip_rad_s > 0 or not sensor["ratio"] > 0:
            raise ValueError("the setpoint and the sensor's ratio must be positive")
        self.wheel = Wheel(sensor["wheel"])
        self.ratio = sensor["ratio"]
        self.trip_rad_s = trip_rad_s
        self.clock_hz = clock_hz
        self.loss_trips = sensor["signal_loss"] == "trip"
        self.few_teeth = _has_few_teeth(self.wheel)
        alarm_rad_s = speed.get("alarm_rad_s")
        self.alarm_turn_ticks = self._turn_ticks(alarm_rad_s) if alarm_rad_s else 0
        timeout_s = speed.get("start_timeout_s") or DEFAULT_START_TIMEOUT_S
        if not 0 < timeout_s <= _MAX_START_TIMEOUT_S:
            raise ValueError("start_timeout must be positive and at most 24 h")
        self.start_timeout_ms = max(round(timeout_s * 1000), 1)
        self._standby_contact = bool(speed.get("standby_contact"))
        self._acceleration_above = (speed.get("acceleration_above_rad_s") or 0) / trip_rad_s
        self._drive_rad_s2 = drive_rad_s2
        from rimguard.guard import _allowance  # Not at the top, so that start-up can unload it.

        self._plan_overspeed()
        self._plan_signal(_allowance.least_rad_s(settings, trip_rad_s, drive_rad_s2))
        self._plan_evidence(settings)
        self._plan_acceleration(speed["cycle_turns"], speed.get("acceleration_rad_s2"))

    def speed_rad_s(self, turn_ticks: float) -> float:
        """Return the rotor's speed when the wheel turns once in `turn_ticks`; 0 means at rest."""
        return 2 * pi * self.clock_hz / (self.ratio * turn_ticks) if turn_ticks else 0.0

    def _turn_ticks(self, speed_rad_s: float) -> int:
        return int(min(2 * pi * self.clock_hz / (self.ratio * speed_rad_s), _TICK_RANGE // 2))

    def _ticks(self, time_s: float) -> int:
        return int(time_s * self.clock_hz)

    def _plan_overspeed(self) -> None:
        wheel = self.wheel
        self.turn_ticks = self._turn_ticks(self.trip_rad_s)
        self.pitch_ticks = self.turn_ticks // wheel.places
        if self.pitch_ticks < _MIN_PITCH_TICKS:
            raise ValueError("the setpoint is too fast for this clock: use fewer teeth")
        self.gap_ticks = (max(wheel.gaps) + 1) * self.pitch_ticks if wheel.gaps else 0
        self.burst_ticks = self._ticks(_BURST_S)
        self.quick_periods = _quick_periods(wheel)
        self.quick_ticks = self._ticks(_QUICK_S)
        # On a slower wheel, a millisecond more is of no account.
        quick = self.pitch_ticks < self._ticks(_HURRIED_PITCH_S)
        self._hurry_ticks = self.quick_ticks // 8 if quick else _TICK_RANGE
        patient_pitches = 3 * wheel.places if self.few_teeth else _PATIENT_PITCHES
        self.patient_ticks = max(patient_pitches * self.pitch_ticks, self.burst_ticks)
        # Capped, so that adding one more period leaves a small int.
        turns_ticks = min(_confirming_turns(wheel) * self.turn_ticks, _TICK_RANGE // 2)
        self.confirm_turn_ticks = turns_ticks + self.burst_ticks

    def _plan_signal(self, least_rad_s: float) -> None:
        wheel = self.wheel
        # Under half a pitch, so that dropping edges cannot make a fast shaft look slow.
        close_teeth = self.few_teeth or wheel.index_teeth
        self.dead_ticks = self.pitch_ticks // (16 if close_teeth else 4)
        self.crowded_ticks = max(self._ticks(_CROWDED_S), 8 * self.dead_ticks)
        # Any longer period counts as a standstill, so that a whole turn never wraps.
        self.longest_ticks = _TICK_RANGE // (wheel.edges + 2)
        self._widest_places = widest_places = max(wheel.gaps) + 1 if wheel.gaps else 1
        slowest_turn_ticks = self.longest_ticks // widest_places * wheel.places
        if self.turn_ticks > min(_MAX_TURN_TICKS, slowest_turn_ticks // 4):
            raise ValueError("the setpoint is too slow for this clock: sense a faster shaft")
        # Pulses that end below the least speed are a shaft coming to rest.
        self.crawl_turn_ticks = min(self._turn_ticks(least_rad_s), slowest_turn_ticks // 8 * 7)
        self.least_silence_ticks = self._ticks(_SILENCE_S)
        # Eight of the widest pitches, or two and a half turns, in sixteenths of a turn.
        self.silence_sixteenths = min(128 * widest_places // wheel.places + 1, 40)
        self._idling_turn_ticks = self._ticks(_IDLING_TURN_S)
        self._noise_ticks = self._ticks(_NOISE_S)
        self._surging_turn_ticks = self._ticks(_SURGING_TURN_S)
        in_a_burst = min(self._noise_ticks // self.pitch_ticks, _MOST_MENDED_TEETH)
        self._mended_teeth = min(max(_LEAST_MENDED_TEETH, widest_places + 2, in_a_burst + 2), 64)

    def _plan_evidence(self, settings: "Settings") -> None:
        from rimguard.guard import _allowance

        wheel = self.wheel
        self._reads_pitches = _allowance.reads_pitches(wheel)
        # In periods: from the middle of one report to the next report; what a report needs after
        # a dropout; and the most that a doubt may leave unreported as the shaft stops.
        counts = (
            (10, 24, 24) if self._reads_pitches else (3, 3 * wheel.edges + 6, 5 * wheel.edges + 3)
        )
        self._horizon_periods, self._report_periods, self._stop_periods = counts
        self._survey_ticks = self.clock_hz // SURVEY_HZ
        # From rest to the setpoint, at what the drive can gain from each sixteenth of it.
        self._run_ups_ms = []
        for sixteenths in range(16):
            speed_rad_s = sixteenths * self.trip_rad_s / 16
            gain = _allowance.gain_rad_s2(
                settings, self.trip_rad_s, self._drive_rad_s2, speed_rad_s
            )
            self._run_ups_ms.append(max(int(1000 * self.trip_rad_s / gain), 1))
        grace_s = _allowance.grace_s(wheel, self.trip_rad_s * self.ratio)
        self._grace_ms = int(1000 * grace_s) - _SURVEYING_MS

    def _plan_acceleration(self, cycle_turns: int, limit_rad_s2: float | None) -> None:
        # Speeds are compared whole cycles apart, so that ripple cancels.
        cycle_edges = max(round(cycle_turns * self.ratio * self.wheel.edges), 1)
        if cycle_edges > _MAX_LAG_EDGES:
            if limit_rad_s2:
                raise ValueError("too many teeth in a cycle for an acceleration trip")
            cycle_edges = self.wheel.edges  # Only the reading suffers.
        span_edges = min(
            self._ticks(_ACCELERATION_SPAN_S) // self.pitch_ticks, _MAX_LAG_EDGES // 2
        )
        self.lag_edges = cycle_edges * (1 + span_edges // cycle_edges)
        self.lag_rad = 2 * pi * self.lag_edges / (self.wheel.edges * self.ratio)
        self.history_edges = max(self.lag_edges, self.wheel.edges) + self.wheel.edges
        # Over that angle the square of the speed may gain this share of the setpoint's square.
        self.allowed_gain = 2 * (limit_rad_s2 or 0) * self.lag_rad / self.trip_rad_s**2
