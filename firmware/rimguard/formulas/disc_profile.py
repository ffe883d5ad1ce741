"""The solid disc of uniform strength. Source: Hanocq (1946), ch. II §1."""

from math import exp

from rimguard.formulas import as_material, figure_of, require
from rimguard.formulas.criteria import equivalent_stress_pa

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.materials import AnyMaterial

_MAX_EXPONENT = 7  # A centre a thousand times as thick as the edge is no disc.


def uniform_strength_taper(
    material: "AnyMaterial",
    diameter_m: float,
    speed_rad_s: float,
    allowable_stress_pa: "float | AnyMaterial | None" = None,
    criterion: "str | None" = None,
) -> float:
    """Return the thickness at the centre over the thickness at `diameter_m`.

    Both stresses are then the same everywhere, provided that there is no bore and that a rim or
    blades pull on the edge with that stress. It is exp(rho w^2 D^2 / (8 stress)). Valid up to a
    thousand. Source: Hanocq (1946), ch. II §1.

    >>> round(uniform_strength_taper("steel", 1, 400, 157e6), 2)
    2.72
    """
    material = as_material(material)
    require.not_negative(diameter_m=diameter_m, speed_rad_s=speed_rad_s)
    severity = equivalent_stress_pa(1, 1, criterion or material.criterion, material.poisson)
    given_pa = figure_of(allowable_stress_pa, "allowable_stress_pa")
    stress_pa = material.allowable_pa(given_pa) / severity
    exponent = material.density_kg_m3 * (speed_rad_s * diameter_m) ** 2 / (8 * stress_pa)
    if exponent > _MAX_EXPONENT:
        raise ValueError("speed_rad_s is too high for any profile")
    return exp(exponent)
