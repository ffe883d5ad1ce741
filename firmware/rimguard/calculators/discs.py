"""Calculators for discs and shrink fits. A machine file takes a disc of any profile."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM
from rimguard.formulas import FIT_FRICTION, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.formulas.materials import Material

_DIAMETER = Field("diameter", "length", 0.5)
_MATERIAL = Field("material", "material", "steel")


@Calculator(
    (
        _MATERIAL,
        _DIAMETER,
        Field("speed", "speed", 6000 * RPM),
        Option("allowable_stress", "stress"),
        Option("criterion", "criterion"),
    ),
    (Field("centre_to_edge", "number"),),
)
def uniform_strength(*entries: "Any") -> tuple:
    """How much thicker at its centre than at its edge a solid disc of even stress is."""
    from rimguard.formulas.disc_profile import uniform_strength_taper

    return (uniform_strength_taper(*entries),)


@Calculator(
    (
        _DIAMETER,
        Field("bore", "length", 0.1),
        Field("thickness", "length", 0.08),
        Field("interference", "length", 5e-5),
        _MATERIAL,
        Option("speed", "speed", 0),
        Option("friction", "number", FIT_FRICTION),
        Option("shaft_material", "material", "steel"),
    ),
    (
        Field("lets_go_at", "speed"),
        Field("pressure", "stress"),
        Field("slip_torque", "torque"),
        Field("peak_stress", "stress"),
    ),
)
def shrink_fit(
    diameter_m: float,
    bore_m: float,
    thickness_m: float,
    interference_m: float,
    material: "Material",
    speed_rad_s: float,
    friction: float,
    shaft_material: "Material",
) -> tuple:
    """The grip of a flat disc shrunk onto a solid shaft, and the speed at which it lets go.

    The interference is on the diameter.
    """
    from rimguard.formulas.disc import Disc
    from rimguard.formulas.shrink_fit import ShrinkFit

    disc = Disc(material, bore_m, [(diameter_m, thickness_m)])
    fit = ShrinkFit(disc, interference_m, shaft_material)
    return (
        fit.release_rad_s,
        fit.pressure_pa(speed_rad_s),
        fit.slip_torque_n_m(friction, speed_rad_s),
        fit.peak_stress_pa(speed_rad_s),
    )


@Calculator(
    (
        _MATERIAL,
        Field("hub_material", "material", "cast iron"),
        Field("shaft_diameter", "length", 0.2),
        Field("hub_diameter", "length", 0.36),
        Field("ring_diameter", "length", 0.46),
        Field("shaft_fit", "length", 3e-5),
        Field("ring_fit", "length", 2e-4),
        Option("split", "yes-no", "no"),
    ),
    (Field("ring_pressure", "stress"), Field("shaft_pressure", "stress")),
)
def shrunk_ring(*entries: "Any") -> tuple:
    """The pressures under a ring shrunk onto a hub, whole or split, that grips a shaft.

    Ring and shaft are of the first material. Each fit is an interference on the diameter.
    """
    from rimguard.formulas.shrunk_ring import pressures_pa

    *parts, split = entries
    arguments = parts + [split == "yes"]
    return pressures_pa(*arguments)


@Calculator(
    (
        Field("frequency", "frequency", 400),
        Field("nodal_diameters", "count", 2),
        Option("stiffening", "number", 0),
    ),
    (Field("resonant_speed", "speed"),),
)
def disc_vibration(frequency_hz: float, nodal_diameters: int, stiffening: float) -> tuple:
    """The speed at which a steady push excites a disc's mode, from its frequency at rest.

    The stiffening is B in f² = f0² + B N². With enough of it there is no such speed.
    """
    from rimguard.formulas.disc_vibration import synchronous_speed_rad_s

    return (synchronous_speed_rad_s(frequency_hz, nodal_diameters, stiffening),)


@Calculator(
    (
        _MATERIAL,
        _DIAMETER,
        Field("inner_diameter", "length", 0.15),
        Field("speed", "speed", 6000 * RPM),
        Field("edge_stress", "stress", 80e6),
        Field("inner_stress", "stress", 60e6),
    ),
    (
        Field("inner_to_edge", "number"),
        Field("middle_to_edge", "number"),
        Field("highest_hoop", "stress"),
        Field("lowest_hoop", "stress"),
        Field("tresca_stress", "stress"),
    ),
)
def disc_profile(
    material: "Material",
    diameter_m: float,
    inner_diameter_m: float,
    speed_rad_s: float,
    edge_stress_pa: float,
    inner_stress_pa: float,
) -> tuple:
    """The thickness of a web whose radial stress runs in a line between two chosen figures.

    The hoop stress equals the radial one at the edge. The answers are over the edge's thickness.
    A hoop stress below zero adds to the radial one: hold the Tresca stress to the allowable.
    """
    from rimguard.formulas.criteria import equivalent_stress_pa
    from rimguard.formulas.disc_design import profile

    require.positive(edge_stress_pa=edge_stress_pa, inner_stress_pa=inner_stress_pa)

    def radial_pa(at_m: float) -> float:
        inward = (diameter_m - at_m) / (diameter_m - inner_diameter_m)
        return edge_stress_pa + inward * (inner_stress_pa - edge_stress_pa)

    web = profile(material, diameter_m, inner_diameter_m, speed_rad_s, radial_pa, edge_stress_pa)
    hoops_pa = [each.hoop_pa for each in web]
    worst_pa = max(equivalent_stress_pa(each.radial_pa, each.hoop_pa, "tresca", 0) for each in web)
    return web[-1].thickness, web[len(web) // 2].thickness, max(hoops_pa), min(hoops_pa), worst_pa


@Calculator(
    (
        _MATERIAL,
        Field("radius", "length", 0.3),
        Field("area", "area", 0.002),
        Field("blade_mass", "mass", 10),
        Field("blade_radius", "length", 0.35),
        Field("speed", "speed", 3000 * RPM),
        Option("web_pull", "rate", 0),
    ),
    (Field("hoop_stress", "stress"),),
)
def bladed_rim(*entries: "Any") -> tuple:
    """The hoop stress in a rim that carries blades.

    The radii are those of centres of mass, and the mass is that of all the blades. The web's
    pull is its radial stress times its thickness, where it meets the rim.
    """
    from rimguard.formulas.disc_design import bladed_rim_stress_pa

    return (bladed_rim_stress_pa(*entries),)


@Calculator(
    (
        Field("pull", "force", 5e6),
        Field("diameter", "length", 0.6),
        Field("rim_area", "area", 0.002),
        Field("stress", "stress", 150e6),
        _MATERIAL,
    ),
    (Field("thickness", "length"),),
)
def disc_neck(*entries: "Any") -> tuple:
    """The thickness at which a disc must meet its rim, to carry it at a chosen stress.

    The pull is that of the whole rim and its blades. An answer of 0 means that it holds itself.
    """
    from rimguard.formulas.blade import neck_thickness_m

    return (max(neck_thickness_m(*entries), 0),)


CALCULATORS = (
    uniform_strength,
    shrink_fit,
    shrunk_ring,
    disc_vibration,
    disc_profile,
    bladed_rim,
    disc_neck,
)
