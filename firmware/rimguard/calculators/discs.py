"""Calculators for discs and shrink fits. A machine file takes a disc of any profile."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM
from rimguard.formulas import _FIT_FRICTION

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
        Option("friction", "number", _FIT_FRICTION),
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

    return pressures_pa(*entries[:-1] + (entries[-1] == "yes",))


@Calculator(
    (
        Field("frequency", "frequency", 400),
        Field("nodal_diameters", "count", 2),
        Option("stiffening", "number", 0),
    ),
    (Field("resonant_speed", "speed"),),
)
def disc_vibration(*entries: "Any") -> tuple:
    """The speed at which a steady push excites a disc's mode, from its frequency at rest.

    The stiffening is B in f² = f0² + B N². With enough of it there is no such speed.
    """
    from rimguard.formulas.disc_vibration import synchronous_speed_rad_s

    return (synchronous_speed_rad_s(*entries),)


CALCULATORS = (uniform_strength, shrink_fit, shrunk_ring, disc_vibration)
