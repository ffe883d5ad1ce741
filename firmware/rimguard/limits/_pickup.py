"""Where the pickups cannot keep the promise for this machine."""

from math import pi, sqrt

from rimguard.guard import allowance, law
from rimguard.guard.plan import DEFAULT_START_TIMEOUT_S
from rimguard.guard.wheel import Wheel, sensors
from rimguard.limits.assessment import ROUNDING, Assessment, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import PickupSettings, SensorSettings, Settings

_MAINS_HZ = (50, 60, 100, 120)
_RUN_UP_STEPS = 20
_FIRST_PULSES = 10  # The guard needs so many to see that a shaft has started,
_FIRST_TURNS = 7  # and on few teeth so many turns, and as many pulses.
_GENTLE_SHARE = 1 / 6  # Of the drive's gain. It also stands for the last turns of a stop.
_MAINS_SPREAD = 1.02  # The grid wanders, and so does the guard's reading of it.


def check(settings: "Settings", result: Assessment) -> None:
    """Fill in the least speed, and warn of each gap in the promise."""
    sensor, speed, tables = settings["sensor"], settings["speed"], sensors(settings)
    watched = allowance.watched_from(settings, result.trip_rad_s, result.drive_rad_s2)
    bounded_rad_s = max(least or 0 for _, least in watched)
    result.least_rad_s = bounded_rad_s or max(heard for heard, _ in watched)
    _check_least_speed(sensor, result, result.least_rad_s, bool(bounded_rad_s))
    _warn_of_the_ceiling(tables, result, bool(bounded_rad_s))
    timeout_s = speed.get("start_timeout_s") or DEFAULT_START_TIMEOUT_S
    if len(tables) == 1:
        _warn_of_mains(sensor, result, watched[0][0])
        _warn_of_a_blind_start(settings, result, timeout_s)
    _warn_of_a_slow_start(tables, result, timeout_s)
    if sensor.get("signal_loss") == "alarm":
        result.warnings.append(
            'with sensor.signal_loss = "alarm" the peak is no promise: after a cut cable the '
            "machine runs unguarded until the start timeout"
        )
    if speed.get("standby_contact"):
        result.warnings.append(
            "with speed.standby_contact the promise of the peak has an exception: while the "
            "contact is closed, a pickup that is dead or fails never trips the machine"
        )
    above_rad_s = speed.get("acceleration_above_rad_s")
    if above_rad_s and not speed.get("acceleration_rad_s2"):
        result.warnings.append("speed.acceleration_above does nothing: add speed.acceleration")
    elif above_rad_s and above_rad_s >= result.trip_rad_s:
        result.warnings.append(
            "the acceleration trip can never act: set speed.acceleration_above below the setpoint"
        )


def _check_least_speed(
    sensor: "SensorSettings", result: Assessment, least_rad_s: float, bounded: bool
) -> None:
    given_rad_s = sensor.get("least_speed_rad_s") or 0
    if given_rad_s >= result.rated_rad_s:
        result.problems.append(
            "a pickup that failed in normal running would go unnoticed: "
            f"set sensor.least_speed below the rated {rpm(result.rated_rad_s)}"
        )
    elif 0 < given_rad_s * ROUNDING < least_rad_s:
        reason = "follow this drive on this wheel" if bounded else "time the wheel"
        result.warnings.append(
            f"sensor.least_speed is raised to {rpm(least_rad_s)}: any slower, the guard cannot "
            f"{reason}"
        )
    elif least_rad_s > allowance.HIGHEST_USUAL_LEAST * result.rated_rad_s * ROUNDING:
        result.warnings.append(
            f"a pickup that fails in a dip below {rpm(least_rad_s)} goes unnoticed until the "
            "start timeout: lower sensor.least_speed"
        )


def _warn_of_the_ceiling(
    tables: "list[PickupSettings]", result: Assessment, bounded: bool
) -> None:
    who = "a pickup that loses" if len(tables) == 1 else "pickups that both lose"
    indexed = any(Wheel(sensor["wheel"]).index_teeth for sensor in tables)
    ripple = allowance.INDEX_RIPPLE if indexed else allowance.RIPPLE
    if not bounded:
        result.warnings.append(
            "no ceiling can be kept on this wheel for this drive, so only short periods and plain "
            f"silence trip it. With {who} some pulses the rotor can pass the peak: use more "
            "teeth, evenly spaced"
        )
    elif result.trough < 1 - ripple:
        result.warnings.append(
            f"the speed dips by over {100 * ripple:g} % in each cycle, so a lost pulse "
            f"can pass for a dip. With {who} some pulses the rotor can pass the peak: add inertia"
            + ", or use a wheel with no index tooth"
            * indexed
        )


def _warn_of_mains(sensor: "PickupSettings", result: Assessment, least_rad_s: float) -> None:
    wheel = Wheel(sensor["wheel"])
    pulses = wheel.places if allowance.row(wheel) else wheel.edges
    for hz in _MAINS_HZ:
        hum_rad_s = 2 * pi * hz / (pulses * sensor["ratio"])
        if least_rad_s / _MAINS_SPREAD <= hum_rad_s <= result.trip_rad_s * _MAINS_SPREAD:
            result.warnings.append(
                f"mains hum of {hz} Hz on a dead pickup would pass for running at "
                f"{rpm(hum_rad_s)}: screen the cable and use a pickup with a switched output, "
                "use more teeth, or add a [second_sensor]"
            )
            return


def _run_up_s(settings: "Settings", trip_rad_s: float, drive_rad_s2: float) -> float:
    """Return the time from rest to the setpoint, erring low."""
    step_rad_s = trip_rad_s / _RUN_UP_STEPS
    shares = (law.torque_share(settings, step * step_rad_s) for step in range(_RUN_UP_STEPS))
    return sum(step_rad_s / max(drive_rad_s2 * share, 1e-9) for share in shares)


def _first_pulses_rad(sensor: "PickupSettings") -> float:
    wheel = Wheel(sensor["wheel"])
    turns = _FIRST_PULSES / wheel.edges
    if not allowance.row(wheel):
        turns = _FIRST_TURNS * (1 + 1 / wheel.edges)
    return 2 * pi * turns / sensor["ratio"]


def _warn_of_a_slow_start(
    tables: "list[PickupSettings]", result: Assessment, timeout_s: float
) -> None:
    angle_rad = min(map(_first_pulses_rad, tables))
    needed_s = angle_rad / result.rated_rad_s
    if result.drive_rad_s2:
        needed_s = max(needed_s, sqrt(2 * angle_rad / (_GENTLE_SHARE * result.drive_rad_s2)))
    if needed_s > timeout_s * ROUNDING:
        result.warnings.append(
            f"a healthy start may trip: in a gentle one the guard needs {needed_s:.3g} s of "
            "pulses. Lengthen speed.start_timeout, or use more teeth"
        )


def _warn_of_a_blind_start(settings: "Settings", result: Assessment, timeout_s: float) -> None:
    if result.drive_rad_s2 is None:
        reach = "may pass the setpoint"
    elif not law.torque_share(settings, result.trip_rad_s):
        return
    elif (run_up_s := _run_up_s(settings, result.trip_rad_s, result.drive_rad_s2)) < timeout_s:
        reach = f"can pass the setpoint in {run_up_s:.2g} s,"
    else:
        return
    result.warnings.append(
        f"with a dead pickup the drive {reach} before the start_timeout of {timeout_s:g} s ends: "
        "add a [second_sensor] or, at each start, wait to see a speed reading at low throttle"
    )
