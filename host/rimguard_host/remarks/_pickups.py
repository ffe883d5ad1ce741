"""Warnings of how the pickups and their timeouts are set."""

from math import pi, sqrt

from rimguard.guard import allowance
from rimguard.guard.plan import start_timeout_s
from rimguard.guard.wheel import Wheel, sensors
from rimguard.limits import pulse_rate
from rimguard.limits.assessment import ROUNDING, Assessment, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import PickupSettings, Settings

_FIRST_PULSES = 10  # The guard needs so many to see that a shaft has started,
_FIRST_TURNS = 7  # and on few teeth so many turns, and as many pulses.
_GENTLE_SHARE = 1 / 6  # Of the drive's gain. It also stands for the last turns of a stop.


def add(settings: "Settings", result: Assessment) -> None:
    sensor, speed, tables = settings["sensor"], settings["speed"], sensors(settings)
    _on_the_least_speed(sensor.get("least_speed_rad_s") or 0, result)
    _on_a_slow_start(tables, result, start_timeout_s(settings))
    if any(allowance.row(Wheel(each["wheel"])) for each in tables):
        result.assumptions.append(
            f"apart from its gaps, a wheel's teeth are within {100 * allowance.TOOTH_ERROR:g} % "
            "of a pitch of their places"
        )
    result.assumptions += [
        f"no top_frequency in {name}: its pickup, cable and input are quick enough, where "
        + pulse_rate.needed(table, result)
        for name, table in zip(pulse_rate.TABLES, tables)
        if not table.get("top_frequency_hz")
    ]
    if sensor.get("signal_loss") == "alarm":
        result.warnings.append(
            'with sensor.signal_loss = "alarm" the peak is no promise: after a cut cable the '
            "machine runs unguarded until the start timeout"
        )
    if speed.get("standby_contact"):
        result.warnings.append(
            "with speed.standby_contact the peak is no promise while the contact is closed: "
            "then a pickup that is dead or fails never trips the machine"
        )
    above_rad_s = speed.get("acceleration_above_rad_s")
    if above_rad_s and not speed.get("acceleration_rad_s2"):
        result.warnings.append("speed.acceleration_above does nothing: add speed.acceleration")
    elif above_rad_s and above_rad_s >= result.trip_rad_s:
        result.warnings.append(
            "the acceleration trip can never act: set speed.acceleration_above below the setpoint"
        )


def _on_the_least_speed(given_rad_s: float, result: Assessment) -> None:
    least_rad_s = result.least_rad_s or 0
    if 0 < given_rad_s * ROUNDING < least_rad_s:
        result.warnings.append(
            f"sensor.least_speed is raised to {rpm(least_rad_s)}: any slower, the guard cannot "
            "follow this drive on this wheel"
        )
    elif allowance.HIGHEST_USUAL_LEAST * ROUNDING < least_rad_s / result.rated_rad_s < 1:
        result.warnings.append(
            f"a pickup that fails in a dip below {rpm(least_rad_s)} goes unnoticed until the "
            "start timeout: lower sensor.least_speed"
        )


def _first_pulses_rad(sensor: "PickupSettings") -> float:
    wheel = Wheel(sensor["wheel"])
    turns = _FIRST_PULSES / wheel.edges
    if not allowance.row(wheel):
        turns = _FIRST_TURNS * (1 + 1 / wheel.edges)
    return 2 * pi * turns / sensor["ratio"]


def _on_a_slow_start(tables: "list[PickupSettings]", result: Assessment, timeout_s: float) -> None:
    angle_rad = min(map(_first_pulses_rad, tables))
    needed_s = angle_rad / result.rated_rad_s
    if result.drive_rad_s2:
        needed_s = max(needed_s, sqrt(2 * angle_rad / (_GENTLE_SHARE * result.drive_rad_s2)))
    if needed_s > timeout_s * ROUNDING:
        result.warnings.append(
            f"a healthy start may trip: in a gentle one the guard needs {needed_s:.3g} s of "
            "pulses. Lengthen speed.start_timeout, or use more teeth"
        )
