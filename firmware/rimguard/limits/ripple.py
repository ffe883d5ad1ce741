"""The drive's torque over a cycle, and the ripple of speed that it causes."""

from math import pi

from rimguard.limits import _drive
from rimguard.limits.assessment import ROUNDING, Assessment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def drive_torque(settings: dict) -> "tuple[Callable[[float, float], float], float] | None":
    """Return torque_n_m(angle_rad, speed_rad_s) and its cycle in radians, if described.

    All are referred to the rotor.
    """
    if settings.get("engine"):
        from rimguard.limits.engine import build_engine

        engine, ratio = build_engine(settings["engine"]), settings["engine"].get("ratio", 1.0)
        return (
            lambda angle_rad, rad_s: ratio * engine.torque_n_m(ratio * angle_rad, ratio * rad_s)
        ), engine.cycle_rad / ratio
    table = (settings.get("drive") or {}).get("torque")
    if table:
        curve, ratio = tabulated(table), settings["drive"].get("ratio", 1.0)
        return (lambda angle_rad, _: ratio * curve(ratio * angle_rad)), table["cycle_rad"] / ratio
    return None


def tabulated(table: dict) -> "Callable[[float], float]":
    """Return the function of angle that the settings hold as whole numbers of steps."""
    from rimguard.formulas.curve import Curve

    curve = Curve(table["angles"], table["values"], table["angle_steps"])
    first_rad, value_step = table["first_rad"], table["value_step"]
    steps_per_rad = table["angle_steps"] / table["cycle_rad"]
    return lambda angle_rad: value_step * curve((angle_rad - first_rad) * steps_per_rad)


def check(settings: dict, result: Assessment) -> tuple[float, float]:
    """Predict the irregularity. Return the crest over the mean speed, and the mean torque."""
    drive = settings.get("drive")
    if not (drive and (drive.get("torque") or settings.get("engine"))):
        return 1.0, 0.0
    from rimguard.formulas import irregularity

    speed, rated_rad_s = settings["speed"], result.rated_rad_s
    inertia_kg_m2 = _drive.inertia_kg_m2(drive)
    ratio = (settings.get("engine") or drive).get("ratio", 1.0)
    if settings.get("engine"):
        from rimguard.limits.engine import build_engine

        engine = build_engine(settings["engine"])
        work, cycle_rad = engine.work(ratio * rated_rad_s), engine.cycle_rad
    else:
        cycle_rad = drive["torque"]["cycle_rad"]
        work = irregularity.cycle_work(tabulated(drive["torque"]), cycle_rad)
    mean_n_m = ratio * work.mean_torque_n_m
    result.irregularity = irregularity.predicted(work.excess_work_j, inertia_kg_m2, rated_rad_s)
    allowed = speed.get("irregularity_limit")
    if allowed and result.irregularity > allowed * ROUNDING:
        needed_kg_m2 = irregularity.inertia_needed_kg_m2(work.excess_work_j, rated_rad_s, allowed)
        needed_kg_m2 /= drive.get("ratio", 1.0) ** 2
        result.problems.append(
            f"the irregularity of {100 * result.irregularity:.3g} % is over its limit of "
            f"{100 * allowed:g} %: raise the inertia above {needed_kg_m2:.4g} kg*m^2"
        )
    power_w = drive.get("power_w")
    if power_w is not None and mean_n_m * rated_rad_s > 1.1 * power_w + 1:
        result.warnings.append("the mean torque gives more than drive.power, so it sets the peak")
    cycles = speed.get("cycle_turns", 2) * 2 * pi * ratio / cycle_rad
    if abs(cycles - round(cycles)) > 0.01:
        result.warnings.append("speed.cycle_turns is not a whole number of the torque's cycles")
    crest_rad_s = irregularity.crest_rad_s(work, inertia_kg_m2, rated_rad_s)
    return crest_rad_s / rated_rad_s, mean_n_m
