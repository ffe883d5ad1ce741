"""The speed that a rotor reaches after its trip."""

from math import sqrt

from rimguard.guard import _allowance
from rimguard.guard.wheel import Wheel

_USUAL_SENSOR: dict = {"wheel": "60", "ratio": 1.0}


def peak_rad_s(settings: dict, trip_rad_s: float, mean_torque_n_m: float = 0.0) -> float | None:
    """Return the highest mean speed once all load is lost, or None if the drive is not described.

    There is no friction. Full torque acts until the guard has acted, even on a failing pickup,
    and the valve starts to move. Then it falls linearly, and any trapped energy follows.
    """
    gain_rad_s2 = _drive_rad_s2(settings, mean_torque_n_m)
    drive = settings.get("drive")
    if not drive or gain_rad_s2 is None or drive.get("closing_time_s") is None:
        return None
    sensor = settings.get("sensor") or _USUAL_SENSOR
    wheel = Wheel(sensor["wheel"])
    driven_s = _allowance.delay_s(wheel, trip_rad_s * sensor["ratio"])
    driven_s += drive["shutoff_delay_s"] + drive["closing_time_s"] / 2
    shut_rad_s = trip_rad_s * (1 + _allowance.reading_error(wheel)) + gain_rad_s2 * driven_s
    return sqrt(shut_rad_s**2 + 2 * drive.get("trapped_energy_j", 0.0) / drive["inertia_kg_m2"])


def _drive_rad_s2(settings: dict, mean_torque_n_m: float) -> float | None:
    """Return the unloaded drive's acceleration, or None if nothing gives its torque."""
    drive = settings.get("drive")
    if not drive or (drive.get("power_w") is None and mean_torque_n_m <= 0):
        return None
    rated_n_m = (drive.get("power_w") or 0.0) / settings["speed"]["rated_rad_s"]
    return max(rated_n_m, mean_torque_n_m) / drive["inertia_kg_m2"]
