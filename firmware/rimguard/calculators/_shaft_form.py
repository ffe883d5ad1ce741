"""The uniform shaft that several subjects ask for."""

from math import pi

from rimguard.calculators.form import Field

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.materials import Material

SHAFT = (
    Field("span", "length", 1),
    Field("diameter", "length", 0.05),
    Field("material", "material", "steel"),
)
LOADED_SHAFT = SHAFT + (Field("mass", "mass", 50), Field("position", "length", 0.5))


def build_beam(
    span_m: float, diameter_m: float, material: "Material"
) -> "tuple[float, float, float]":
    """Return the span, the bending stiffness and the mass of a metre."""
    from rimguard.formulas.shaft_estimates import bending_stiffness_n_m2

    stiffness_n_m2 = bending_stiffness_n_m2(material, diameter_m)
    return span_m, stiffness_n_m2, material.density_kg_m3 * pi * diameter_m**2 / 4
