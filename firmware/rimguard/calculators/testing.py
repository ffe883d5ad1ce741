"""Calculators that turn a workshop's readings into a figure."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


@Calculator(
    (
        Field("forward_mark", "angle", 30 * DEGREE),
        Field("reverse_mark", "angle", 90 * DEGREE),
        Field("above_resonance", "yes-no", "no"),
    ),
    (Field("heavy_spot", "angle"),),
)
def heavy_spot(forward_mark_rad: float, reverse_mark_rad: float, above_resonance: str) -> tuple:
    """Where a rotor's unbalance lies, from its high spot marked in each direction of turning.

    Make both marks at one speed. Confirm the answer with a trial mass before you balance it.
    """
    from rimguard.formulas.balancing import heavy_spot_rad

    return (heavy_spot_rad(forward_mark_rad, reverse_mark_rad, above_resonance == "yes"),)


@Calculator(
    (
        Field("arm", "length", 0.5),
        Field("at_0", "mass", 0.05),
        Field("at_90", "mass", 0.07),
        Field("at_180", "mass", 0.05),
        Field("at_270", "mass", 0.03),
    ),
    (Field("unbalance", "unbalance"), Field("heaviest_at", "angle")),
)
def balance_beam(
    arm_m: float, at_0_kg: float, at_90_kg: float, at_180_kg: float, at_270_kg: float
) -> tuple:
    """A disc's unbalance, from the mass that levels a balance beam at each quarter turn.

    Turned to the angle in the answer, its heavy spot points straight away from the pan.
    """
    from rimguard.formulas.balancing import on_a_beam

    return on_a_beam((at_0_kg, at_90_kg, at_180_kg, at_270_kg), arm_m)


@Calculator(
    (
        Field("model_frequency", "frequency", 1200),
        Field("model_diameter", "length", 0.2),
        Field("model_material", "material", "steel"),
        Field("diameter", "length", 0.7),
        Field("material", "material", "steel"),
    ),
    (Field("frequency", "frequency"),),
)
def scaled_disc(*entries: "Any") -> tuple:
    """A disc's natural frequency, from that of a model which is similar in every dimension."""
    from rimguard.formulas.disc_vibration import scaled_frequency_hz

    return (scaled_frequency_hz(*entries),)


@Calculator(
    (
        Field("free_air", "air flow", 0.005),
        Field("bore", "length", 0.16),
        Field("stroke", "length", 0.3),
        Field("speed", "speed", 60 * RPM),
        Option("deliveries", "count", 1),
    ),
    (Field("filling", "share"),),
)
def true_filling(*entries: "Any") -> tuple:
    """A compressor's measured volumetric efficiency, from the free air of receiver-test."""
    from rimguard.formulas.piston_sizes import filling

    share = filling(*entries)
    if share > 1:
        raise ValueError("deliveries are too few to sweep that much air")
    return (share,)


CALCULATORS = (heavy_spot, balance_beam, scaled_disc, true_filling)
