"""What a horizontal shaft's weight and torque do to it and to its rolling bearings."""

from rimguard.formulas.shaft import Shaft
from rimguard.formulas.shaft_statics import Sag
from rimguard.limits.assessment import ROUNDING, Assessment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import ShaftSettings


def check(shaft: Shaft, part: "ShaftSettings", torque_n_m: float, result: Assessment) -> None:
    sag = Sag(shaft)
    stress_pa, at_m = sag.peak_stress(torque_n_m)
    allowable_pa = part["allowable_stress_pa"] or part["material"]["allowable_stress_pa"]
    if allowable_pa and stress_pa > allowable_pa * ROUNDING:
        # The torque is taken to act all along, so a mere default does not fail the machine.
        findings = result.problems if part["allowable_stress_pa"] else result.warnings
        findings.append(
            f"shaft stress is {stress_pa / 1e6:.1f} MPa at {1000 * at_m:.0f} mm, "
            f"over its {allowable_pa / 1e6:.1f} MPa: thicken the shaft there"
        )
    for number, bearing in enumerate(part["bearings"]):
        load_n = bearing["load_n"] or abs(sag.reactions_n[number])
        if bearing["life_s"] and load_n > 1e-3:
            from rimguard.formulas.bearings import ball_rating_needed_n

            speed_rad_s = result.rated_rad_s * part.get("ratio", 1.0)
            needed_n = ball_rating_needed_n(load_n, speed_rad_s, bearing["life_s"])
            if needed_n > bearing["rating_n"] * ROUNDING:
                result.problems.append(
                    f"bearing {number + 1} will wear out early: "
                    f"fit one rated above {needed_n / 1000:.3g} kN"
                )
