"""Where one pickup cannot keep the promise for this machine."""

from math import pi

from rimguard.guard import _allowance, _law
from rimguard.guard.plan import DEFAULT_START_TIMEOUT_S
from rimguard.guard.wheel import Wheel
from rimguard.limits.assessment import ROUNDING, Assessment, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import SensorSettings, Settings

_MAINS_HZ = (50, 60, 100, 120)
_RUN_UP_STEPS = 20
_FIRST_PULSES = 10  # The most that the guard needs to see that a shaft has started.
_MAINS_SPREAD = 1.02  # The grid wanders, and so does the guard's reading of it.


def check(settings: "Settings", result: Assessment) -> None:
    """Fill in the least speed, and warn of each gap in the promise."""
    sensor, speed = settings["sensor"], settings["speed"]
    result.least_rad_s = _allowance.least_rad_s(settings, result.trip_rad_s, result.drive_rad_s2)
    _check_least_speed(settings, result, result.least_rad_s)
    _warn_of_mains(sensor, result, result.least_rad_s)
    timeout_s = speed.get("start_timeout_s") or DEFAULT_START_TIMEOUT_S
    _warn_of_a_blind_start(settings, result, timeout_s)
    _warn_of_a_slow_start(sensor, result, timeout_s)
    if sensor.get("signal_loss") == "alarm":
        result.warnings.append(
            'with sensor.signal_loss = "alarm" the peak is no promise: after a cut cable the '
            "machine runs unguarded until the start timeout"
        )
    if speed.get("standby_contact"):
        result.warnings.append(
            "with speed.standby_contact the promise of the peak has an exception: while the "
            "contact is closed, a machine that starts with a dead pickup is never tripped"
        )
    above_rad_s = speed.get("acceleration_above_rad_s")
    if above_rad_s and not speed.get("acceleration_rad_s2"):
        result.warnings.append("speed.acceleration_above does nothing: add speed.acceleration")
    elif above_rad_s and above_rad_s >= result.trip_rad_s:
        result.warnings.append(
            "the acceleration trip can never act: set speed.acceleration_above below the setpoint"
        )


def _check_least_speed(settings: "Settings", result: Assessment, least_rad_s: float) -> None:
    sensor = settings["sensor"]
    if (sensor.get("least_speed_rad_s") or 0) >= result.rated_rad_s:
        result.problems.append(
            "a pickup that failed in normal running would go unnoticed: "
            f"set sensor.least_speed below the rated {rpm(result.rated_rad_s)}"
        )
        return
    if 0 < (sensor.get("least_speed_rad_s") or 0) * ROUNDING < least_rad_s:
        result.warnings.append(
            f"sensor.least_speed is raised to {rpm(least_rad_s)}: the guard times nothing slower "
            "than a twentieth of the setpoint"
        )
    if least_rad_s > _allowance.HIGHEST_USUAL_LEAST * result.rated_rad_s * ROUNDING:
        result.warnings.append(
            f"a pickup that fails in a dip below {rpm(least_rad_s)} goes unnoticed until the "
            "start timeout: lower sensor.least_speed"
        )
    forgiving_rad_s = _allowance.forgiving_rad_s(settings, result.trip_rad_s, result.drive_rad_s2)
    if forgiving_rad_s >= result.rated_rad_s:
        result.warnings.append(
            "pulses are so far apart that one lost pulse may trip the machine even at rated "
            "speed, whatever sensor.least_speed is: use more teeth"
        )
    elif forgiving_rad_s > least_rad_s * ROUNDING:
        result.warnings.append(
            f"below {rpm(forgiving_rad_s)} one lost pulse may trip the machine or go unnoticed: "
            "raise sensor.least_speed to that, or use more teeth"
        )


def _warn_of_mains(sensor: "SensorSettings", result: Assessment, least_rad_s: float) -> None:
    wheel = Wheel(sensor["wheel"])
    pulses = wheel.places if _allowance.reads_pitches(wheel) else wheel.edges
    for hz in _MAINS_HZ:
        hum_rad_s = 2 * pi * hz / (pulses * sensor["ratio"])
        if least_rad_s / _MAINS_SPREAD <= hum_rad_s <= result.trip_rad_s * _MAINS_SPREAD:
            result.warnings.append(
                f"mains hum of {hz} Hz on a dead pickup would pass for running at "
                f"{rpm(hum_rad_s)}: screen the cable and use a pickup with a switched output, "
                "or use more teeth"
            )
            return


def _run_up_s(settings: "Settings", trip_rad_s: float, drive_rad_s2: float) -> float:
    """Return the time from rest to the setpoint, erring low."""
    step_rad_s = trip_rad_s / _RUN_UP_STEPS
    shares = (_law.torque_share(settings, step * step_rad_s) for step in range(_RUN_UP_STEPS))
    return sum(step_rad_s / max(drive_rad_s2 * share, 1e-9) for share in shares)


def _warn_of_a_slow_start(sensor: "SensorSettings", result: Assessment, timeout_s: float) -> None:
    pulse_s = 2 * pi / (Wheel(sensor["wheel"]).edges * sensor["ratio"] * result.rated_rad_s)
    if _FIRST_PULSES * pulse_s > timeout_s * ROUNDING:
        result.warnings.append(
            f"a healthy start may trip: even at rated speed the guard needs up to "
            f"{_FIRST_PULSES * pulse_s:.3g} s of pulses. Lengthen speed.start_timeout, or use "
            "more teeth"
        )


def _warn_of_a_blind_start(settings: "Settings", result: Assessment, timeout_s: float) -> None:
    if result.drive_rad_s2 is None:
        reach = "may pass the setpoint"
    elif not _law.torque_share(settings, result.trip_rad_s):
        return
    elif (run_up_s := _run_up_s(settings, result.trip_rad_s, result.drive_rad_s2)) < timeout_s:
        reach = f"can pass the setpoint in {run_up_s:.2g} s,"
    else:
        return
    result.warnings.append(
        f"with a dead pickup the drive {reach} before the start_timeout of {timeout_s:g} s ends: "
        "at each start, wait to see a speed reading at low throttle before opening up"
    )
