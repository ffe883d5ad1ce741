"""Oil whip: a plain bearing's film whirls at half speed, and locks on to the first mode."""

from rimguard.formulas.shaft import Shaft
from rimguard.formulas.shaft_estimates import oil_whip_rad_s
from rimguard.formulas.shaft_whirl import critical_speeds, modes_below
from rimguard.limits.assessment import ROUNDING, Assessment, rpm
from rimguard.limits.running import running_rad_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import BearingSettings, Settings


def check(settings: "Settings", shaft: Shaft, result: Assessment) -> None:
    if not whips(settings, shaft, "plain", result.top_rad_s):
        return
    whip_rad_s = oil_whip_rad_s(critical_speeds(shaft, 1)[0]) / settings["shaft"].get("ratio", 1.0)
    whip = f"oil whip can start in the plain bearings near {rpm(whip_rad_s)}"
    if whip_rad_s * ROUNDING**5 > running_rad_s(settings)[1]:
        result.warnings.append(whip + ", which a trip passes for a moment")
        return
    result.problems.append(
        whip + ", and it lasts at any higher speed: stiffen the shaft, use tilting pads, or show "
        "that it is stable with the bearings' coefficients, xy and yx among them"
    )


def whips(settings: "Settings", shaft: Shaft, kind: str | None, speed_rad_s: float) -> bool:
    """Return whether bearings of this kind may whip by this speed, unseen by the damped check."""
    part = settings["shaft"]
    if not any(each["kind"] == kind and not _is_crossed(each) for each in part["bearings"]):
        return False
    return bool(modes_below(shaft, part.get("ratio", 1.0) * speed_rad_s / oil_whip_rad_s(1)))


def _is_crossed(bearing: "BearingSettings") -> bool:
    """An oil film whips through its cross terms, so without them it only looks stable."""
    rows = bearing.get("coefficients") or ()
    return any(row["stiffness_n_m"]["xy"] != row["stiffness_n_m"]["yx"] for row in rows)
