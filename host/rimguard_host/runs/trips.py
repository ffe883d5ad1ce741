"""Trips that really happened, from a replay or from a board's records, and their figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from rimguard.guard import causes
from rimguard.guard.wheel import sensors
from rimguard.limits.drive.measured import Measured, record_series
from rimguard.trials import CAUSES
from rimguard_host.recordings.exports import Record
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.textfiles.table import Floats
from rimguard_host.units import RPM_PER_RAD_S

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

_Measure = Callable[..., Measured]

_FIRST_END_S = 0.5
_NEAR_CYCLES = 8
_EVEN = 1e-4  # Of a speed.
_MEDIAN_TO_RMS = 1.5
# A stop that is so much later than the file's valve is the work of a governor or a hand.
_LATE_TIMES, _LATE_S = 10, 1.0


@dataclass(frozen=True)
class Trip:
    """`seen` says that a board saw its relay fall. A replay only takes it to have."""

    peak_rpm: float
    measured: Measured | None = None
    seen: bool = False
    number: int | None = None
    setpoint_rpm: float | None = None
    cause: str | None = None

    @property
    def is_blind(self) -> bool:
        """The signal was lost, so the true peak may be higher."""
        return self.cause in ("signal-loss", "signal-fault")


def of_stored(machine: GuardedMachine | None, record: Record) -> Trip:
    """Without a machine file, take a constant torque and a fine wheel on the rotor itself."""
    rated_rad_s = (record.setpoint_rpm or 1.0) / RPM_PER_RAD_S
    plain: Any = {"speed": {"rated_rad_s": rated_rad_s}, "sensor": {"wheel": "60", "ratio": 1.0}}
    settings = machine.settings if machine else plain
    full_rad_s2 = machine.assessment.drive_rad_s2 if machine else None
    points = [(point.time_s, point.speed_rpm / RPM_PER_RAD_S) for point in record.trace]
    after_rpm = [point.speed_rpm for point in record.trace if point.time_s >= 0]
    measured = None
    if record.cause is None or is_of_speed(record.cause):
        measured = Measured(settings, full_rad_s2, *record_series(settings, points))
    peak_rpm = record.peak_rpm or max([tripped_rpm(record), *after_rpm])
    return Trip(peak_rpm, measured, True, record.number, record.setpoint_rpm, record.cause)


def tripped_rpm(record: Record) -> float:
    """A trace alone has only the last reading before its trip."""
    read_rpm = [point.speed_rpm for point in record.trace if point.time_s <= 0 < point.speed_rpm]
    return record.speed_rpm or (read_rpm or [0.0])[-1]


def of_replay(
    settings: "Settings", full_rad_s2: float | None, trip_rad_s: float, result: dict[str, Any]
) -> Trip:
    """`result` is what rig/playback.py returns."""
    trip, fits = result["trip"], []
    if trip and is_of_speed(trip["cause"]):
        setpoint_rad_s = trip_rad_s if trip["cause"] == "overspeed" else None
        measure = partial(Measured, settings, full_rad_s2, setpoint_rad_s=setpoint_rad_s)
        traces = zip(sensors(settings), result["trip_turns"], result["pickups"])
        for sensor, turns, pickup in traces:
            if len(turns) > 2 and pickup["failed_s"] is None:
                ends_s, turns_s = np.transpose(turns)
                turn_rad = math.tau / sensor["ratio"]
                cycle_turns = max(round(settings["speed"]["cycle_turns"] * sensor["ratio"]), 1)
                series = _sound(ends_s - turns_s / 2 - trip["time_s"], turn_rad / turns_s)
                fits += _fits(measure, *series, turn_rad, cycle_turns)
    measured = min(fits, key=_vagueness, default=None)
    if measured and measured.file_shutoff_s is not None:
        latest_s = max(_LATE_TIMES * measured.file_shutoff_s, _LATE_S)
        if (measured.shutoff_s or 0) > latest_s:
            measured.shutoff_s, measured.longest_s, measured.lacks = None, 0.0, "late"
    return Trip(result["peak_rad_s"] * RPM_PER_RAD_S, measured, cause=trip and trip["cause"])


def is_of_speed(cause: str | None) -> bool:
    return cause in [causes.NAMES[each] for each in CAUSES]


def _vagueness(measured: Measured) -> tuple[bool, float]:
    if measured.shutoff_s is None:
        return True, -measured.shortest_s
    gain_share = measured.gain_doubt_rad_s2 / max(abs(measured.gain_rad_s2), 1e-9)
    return False, measured.longest_s - measured.shutoff_s + gain_share * measured.shutoff_s


def _sound(times_s: Floats, speeds_rad_s: Floats) -> tuple[Floats, Floats]:
    """Drop the lone points that a stray pulse has spoiled, by standing in for a tooth."""
    middle = np.median([speeds_rad_s[:-2], speeds_rad_s[1:-1], speeds_rad_s[2:]], axis=0)
    bends = np.abs(np.diff(speeds_rad_s, 2))
    is_sound = np.abs(middle - speeds_rad_s[1:-1]) <= 2 * np.median(bends) + _EVEN * middle
    is_sound &= np.diff(np.maximum.accumulate(times_s))[:-1] > 0
    return times_s[1:-1][is_sound], speeds_rad_s[1:-1][is_sound]


def _fits(
    measure: _Measure, times_s: Floats, speeds_rad_s: Floats, turn_rad: float, turns: int
) -> list[Measured]:
    """Fit means over a turn, which follow a quick rise, and over a cycle, which have no ripple."""
    if len(times_s) < 2:
        return []
    turn_s = turn_rad / float(np.interp(0, times_s, speeds_rad_s))
    shifts_s = np.outer(np.arange(turns) - (turns - 1) / 2, turn_rad / speeds_rad_s)
    cycle_rad_s = np.interp(times_s + shifts_s, times_s, speeds_rad_s).mean(axis=0)
    whole = (times_s + shifts_s[0] >= times_s[0]) & (times_s + shifts_s[-1] <= times_s[-1])
    near = whole & (times_s < 0) & (times_s > -_NEAR_CYCLES * turns * turn_s)
    if not near.any():
        return []
    # With the ripple's size known, a line need not outlast its cycle.
    ripple_rad_s = _MEDIAN_TO_RMS * float(np.median(np.abs(speeds_rad_s - cycle_rad_s)[near]))
    return [
        _soonest(measure, times_s, speeds_rad_s, turn_s, ripple_rad_s),
        _soonest(measure, times_s[whole], cycle_rad_s[whole], turns * turn_s, 0.0),
    ]


def _soonest(
    measure: _Measure, times_s: Floats, speeds_rad_s: Floats, window_s: float, noise_rad_s: float
) -> Measured:
    """Take no more of the coast than gives a figure. A long one curves, or holds a new start."""
    end_s = max(_FIRST_END_S, 6 * window_s)
    while True:
        count = int(times_s.searchsorted(end_s))
        series = times_s[:count].tolist(), speeds_rad_s[:count].tolist()
        measured = measure(*series, window_s, window_s, noise_rad_s)
        is_past = measured.shutoff_s is not None and 3 * measured.longest_s < end_s
        is_slowed = count and speeds_rad_s[count - 1] < measured.peak_rad_s / 2
        if is_past or is_slowed or count == len(times_s):
            return measured
        end_s *= 1.5
