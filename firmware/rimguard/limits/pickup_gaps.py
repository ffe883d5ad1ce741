"""Where this machine's pickups cannot keep the promise. No board loads this."""

from math import pi

from rimguard.guard import allowance, law
from rimguard.guard.plan import start_timeout_s
from rimguard.guard.wheel import Wheel, sensors
from rimguard.limits.assessment import Assessment, Gap, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rimguard.stubs.settings import PickupSettings, Settings

LOST_PULSES = "lost pulses can let the rotor pass the peak"

_MAINS_HZ = (50, 60, 100, 120)
_MAINS_SPREAD = 1.02  # The grid wanders, and so does the guard's reading of it.
_RUN_UP_STEPS = 20
_SECOND = "fit a second pickup, and describe it under [second_sensor]"


def find(settings: "Settings", result: Assessment) -> "Iterator[Gap]":
    if not settings.get("sensor"):
        yield Gap("one-pickup", "no pickup is described", "add [sensor] and [second_sensor]")
        return
    watched = allowance.watched_from(settings, result.trip_rad_s, result.drive_rad_s2)
    unbounded = _without_ceiling(settings, result, any(least for _, least in watched))
    if settings.get("second_sensor"):
        if unbounded:
            yield Gap("no-ceiling", unbounded[0] + " if both pickups lose them", unbounded[1])
        return
    sensor = settings["sensor"]
    risks = [
        unbounded and unbounded[0],
        _blind_start(settings, result),
        _hum(sensor, result, watched[0][0]) or "a false signal passes for running",
        sensor["ratio"] != 1 and "a gear or belt before the pickup can fail unseen",
    ]
    cure = _SECOND + ("; " + unbounded[1] if unbounded else "")
    yield Gap("one-pickup", "; ".join(risk for risk in risks if risk), cure)


def _without_ceiling(
    settings: "Settings", result: Assessment, is_kept: bool
) -> "tuple[str, str] | None":
    """Return the risk and its cure, if the guard cannot bound the speed between pulses."""
    if not is_kept:
        return "with so few teeth for this drive, " + LOST_PULSES, "use more teeth, evenly spaced"
    indexed = any(Wheel(sensor["wheel"]).index_teeth for sensor in sensors(settings))
    ripple = allowance.INDEX_RIPPLE if indexed else allowance.RIPPLE
    if result.trough >= 1 - ripple:
        return None
    return (
        f"the speed dips by over {100 * ripple:g} % in each cycle, so " + LOST_PULSES,
        "add inertia" + ", or use a wheel with no index tooth" * indexed,
    )


def _blind_start(settings: "Settings", result: Assessment) -> str | None:
    timeout_s = start_timeout_s(settings)
    unseen = f"a dead pickup goes unseen for {timeout_s:g} s at a start"
    if result.drive_rad_s2 is None:
        return unseen
    limit_rad_s = result.governing[1] if result.governing else 0
    for speed_rad_s, what in ((limit_rad_s, "a limit"), (result.trip_rad_s, "the setpoint")):
        if speed_rad_s and law.torque_share(settings, speed_rad_s):
            run_up_s = _run_up_s(settings, speed_rad_s, result.drive_rad_s2)
            if run_up_s < timeout_s:
                return f"{unseen}, and the rotor can pass {what} in {int(10 * run_up_s) / 10:g} s"
    return None


def _run_up_s(settings: "Settings", speed_rad_s: float, drive_rad_s2: float) -> float:
    """Return the time from rest to this speed, erring low."""
    step_rad_s = speed_rad_s / _RUN_UP_STEPS
    shares = (law.torque_share(settings, step * step_rad_s) for step in range(_RUN_UP_STEPS))
    return sum(step_rad_s / max(drive_rad_s2 * share, 1e-9) for share in shares)


def _hum(sensor: "PickupSettings", result: Assessment, least_rad_s: float) -> str | None:
    wheel = Wheel(sensor["wheel"])
    pulses = wheel.places if allowance.row(wheel) else wheel.edges
    for hz in _MAINS_HZ:
        hum_rad_s = 2 * pi * hz / (pulses * sensor["ratio"])
        if least_rad_s / _MAINS_SPREAD <= hum_rad_s <= result.trip_rad_s * _MAINS_SPREAD:
            return f"mains hum of {hz} Hz passes for running at {rpm(hum_rad_s)}"
    return None
