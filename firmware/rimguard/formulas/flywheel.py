"""A solid flywheel of hub, web and rim, for a wanted inertia. Source: Saïdani (1988), ch. IV."""

from math import pi

from rimguard.formulas import as_material, figure_of, require, rim
from rimguard.formulas.bisection import last_true
from rimguard.formulas.disc import Disc
from rimguard.formulas.irregularity import inertia_needed_kg_m2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from rimguard.formulas.materials import AnyMaterial, Material

# Rim and web keep the proportions of Saïdani's wheel. His hub is thinner than the web, just
# where the stress peaks. Ours is thicker, but not so long that plane stress would flatter it.
_HUB_LENGTH = 0.5  # Of the width.
_RIM_BORE = 0.85  # Of the diameter.
_WEB_THICKNESS = 1 / 3  # Of the width.
_NARROWEST = 0.1  # Of the diameter: a larger wheel would be lighter, but flimsy.
_WIDEST = 0.5  # Of the diameter: past this it is a drum, and plane stress fails.


def from_mass_shares(
    material: "AnyMaterial", mass_kg: float, bore_m: float, shares: "Sequence[tuple[float, float]]"
) -> Disc:
    """Return the wheel whose rings are given as (outer_diameter_m, share of the mass).

    A ring's width is its mass over its density and area. Valid for shares that add up to 1.
    Source: Saïdani (1988), ch. IV.

    >>> from_mass_shares("steel", 40, 0.05, [(0.3, 0.4), (0.4, 0.6)])
    Disc(bore_m=0.05, mass_kg=40, inertia_kg_m2=0.935)
    """
    material = as_material(material)
    require.positive(mass_kg=mass_kg, density_kg_m3=material.density_kg_m3)
    require.not_negative(bore_m=bore_m)
    require.listed((2,), shares=shares)
    for diameter_m, share in shares:
        require.positive(diameter_m=diameter_m, shares=share)
    if not abs(sum(share for _, share in shares) - 1) < 1e-4:
        raise ValueError("shares must add up to 1")
    rings, inner_m = [], bore_m
    for diameter_m, share in shares:
        require.below(diameter_m, "diameter_m", bore_m=inner_m)
        area_m2 = pi * (diameter_m**2 - inner_m**2) / 4
        rings.append((diameter_m, share * mass_kg / (material.density_kg_m3 * area_m2)))
        inner_m = diameter_m
    return Disc(material, bore_m, rings)


def _wheel(material: "Material", inertia_kg_m2: float, bore_m: float, diameter_m: float) -> Disc:
    hub_m = max(2 * bore_m, diameter_m / 4)
    shape = ((hub_m, _HUB_LENGTH), (_RIM_BORE * diameter_m, _WEB_THICKNESS), (diameter_m, 1))
    width_m = inertia_kg_m2 / Disc(material, bore_m, shape).inertia_kg_m2
    return Disc(material, bore_m, [(outer_m, share * width_m) for outer_m, share in shape])


def for_irregularity(
    excess_work_j: float,
    speed_rad_s: float,
    irregularity: float,
    other_inertia_kg_m2: float,
    top_speed_rad_s: float,
    material: "AnyMaterial",
    bore_m: float,
    max_diameter_m: "float | None" = None,
    rim_speed_m_s: "float | AnyMaterial | None" = None,
    allowable_stress_pa: "float | AnyMaterial | None" = None,
) -> "tuple[Disc, str]":
    """Return the largest and so the lightest wheel, and what keeps it from being larger.

    That is "rim speed", "stress", "diameter" or "proportion". `speed_rad_s` is the lowest that
    must run evenly, `top_speed_rad_s` the highest ever reached. Limits default to the material's.
    It supplies J = excess work / (irregularity w^2). Valid for a wheel no wider than half its
    diameter. Source: Saïdani (1988), ch. IV.

    >>> for_irregularity(500, 100, 0.02, 0, 120, "steel", 0.05)
    (Disc(bore_m=0.05, mass_kg=53.41, inertia_kg_m2=2.5), 'proportion')
    """
    material = as_material(material)
    require.positive(excess_work_j=excess_work_j, top_speed_rad_s=top_speed_rad_s, bore_m=bore_m)
    require.not_negative(other_inertia_kg_m2=other_inertia_kg_m2)
    needed_kg_m2 = inertia_needed_kg_m2(excess_work_j, speed_rad_s, irregularity)
    if needed_kg_m2 <= other_inertia_kg_m2:
        raise ValueError("other_inertia_kg_m2 is enough already")
    if top_speed_rad_s < speed_rad_s:
        raise ValueError("top_speed_rad_s cannot be less than speed_rad_s")
    require.positive_if_given(max_diameter_m=max_diameter_m)
    if rim_speed_m_s is None:
        rim_speed_m_s = rim.allowed_speed_m_s(material, allowable_stress_pa)
    rim_m = rim.largest_diameter_m(top_speed_rad_s, rim_speed_m_s)
    allowable_pa = material.allowable_pa(figure_of(allowable_stress_pa, "allowable_stress_pa"))
    wanted_kg_m2 = needed_kg_m2 - other_inertia_kg_m2

    def strong(diameter_m: float) -> bool:
        wheel = _wheel(material, wanted_kg_m2, bore_m, diameter_m)
        return wheel.peak_stress(top_speed_rad_s)[0] <= allowable_pa

    def stout(diameter_m: float) -> bool:
        wheel = _wheel(material, wanted_kg_m2, bore_m, diameter_m)
        return wheel.rings[-1][1] >= _NARROWEST * diameter_m

    smallest_m = 3 * bore_m  # Room for a hub and a web.
    diameter_m, limit = rim_m, "rim speed"
    if max_diameter_m and max_diameter_m < rim_m:
        diameter_m, limit = max_diameter_m, "diameter"
    if diameter_m < smallest_m or not strong(smallest_m):
        raise ValueError("bore_m leaves no room for a wheel within the limits")
    for holds, name in ((stout, "proportion"), (strong, "stress")):
        if not holds(diameter_m):
            diameter_m, limit = last_true(holds, smallest_m, diameter_m), name
    disc = _wheel(material, wanted_kg_m2, bore_m, diameter_m)
    if disc.rings[-1][1] > _WIDEST * diameter_m:
        raise ValueError(f"irregularity needs too wide a wheel at the {limit} limit")
    return disc, limit
