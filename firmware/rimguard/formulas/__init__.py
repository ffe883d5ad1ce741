"""Rotor formulas: floats in SI, no I/O. Import only the subject that you need.

A material is a `Material` or its name, such as "steel" or "S355". Give it where a formula asks for
one, or in the place of its density, modulus, allowable stress or rim speed limit.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from typing_extensions import TypeIs

    from rimguard.formulas.materials import AnyMaterial, Material

GRAVITY_M_S2 = 9.80665
ATMOSPHERE_PA = 101325

SINGLE_PRECISION = 1.0 + 1e-10 == 1.0  # As on a board.
WATER_BAROMETER_M = 10.33
# Heads lost by cold water: to vapour pressure, and on suction to a valve and a pipe too.
VAPOUR_M = 0.24
SUCTION_LOSSES_M = 1.33
FIT_FRICTION = 0.06  # Low for steel on steel, since oil finds its way into a shrink fit.


def as_material(given: "Any", name: str = "material") -> "Material":
    """Return the Material that an argument of this name gives."""
    if hasattr(given, "poisson"):  # Not isinstance: a board loads `materials` only for a name.
        return given
    from rimguard.formulas._by_name import material

    return material(given, name)


def is_material(given: object) -> "TypeIs[AnyMaterial]":
    """Say whether a material stands in a figure's place."""
    return isinstance(given, str) or hasattr(given, "poisson")


def figure_of(given: "Any", name: str) -> float:
    """Return an argument as it is or, if it is a material, its figure of that name."""
    if not is_material(given):
        return given
    if (figure := getattr(as_material(given, name), name)) is None:
        raise ValueError(name + " is needed: the material has none")
    return figure
