"""More hand methods for a shaft's first critical speed, on rigid bearings."""

from rimguard.calculators._shaft_form import LOADED_SHAFT, build_beam
from rimguard.calculators.form import Calculator, Field, Option
from rimguard.formulas import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.materials import Material


def _require_in_span(span_m: float, position_m: float) -> None:
    require.positive(span_m=span_m)
    require.within(span_m / 1000, span_m * 0.999, position_m=position_m)


@Calculator(
    LOADED_SHAFT + (Option("overhang", "length", 0), Option("end_mass", "mass", 0)),
    (Field("critical_speed", "speed"),),
)
def rayleigh(
    span_m: float,
    diameter_m: float,
    material: "Material",
    mass_kg: float,
    position_m: float,
    overhang_m: float,
    end_mass_kg: float,
) -> tuple:
    """Rayleigh's estimate of the first critical speed, from the sag. It errs high.

    One mass lies between the bearings. Another may sit at the end of an overhang.
    """
    from rimguard.formulas.shaft import Shaft
    from rimguard.formulas.shaft_statics import rayleigh_rad_s

    _require_in_span(span_m, position_m)
    require.positive(diameter_m=diameter_m)
    require.not_negative(mass_kg=mass_kg, overhang_m=overhang_m, end_mass_kg=end_mass_kg)
    if end_mass_kg:
        require.positive(overhang_m=overhang_m)
    length_m = span_m + overhang_m
    shaft = Shaft(
        [(length_m, diameter_m, 0)],
        [(0, None), (span_m, None)],
        [(position_m, mass_kg, 0, 0), (length_m, end_mass_kg, 0, 0)],
        material,
    )
    return (rayleigh_rad_s(shaft),)


@Calculator(
    LOADED_SHAFT + (Option("lumps", "count", 5),),
    (Field("at_middles", "speed"), Field("at_joints", "speed")),
)
def tache_lumps(
    span_m: float,
    diameter_m: float,
    material: "Material",
    mass_kg: float,
    position_m: float,
    lumps: int,
) -> tuple:
    """The first critical speed with the shaft's mass in equal lumps, by Tâche's two systems."""
    from rimguard.formulas.shaft_tache import lumped_rad_s

    _require_in_span(span_m, position_m)
    _, stiffness_n_m2, metre_kg = build_beam(span_m, diameter_m, material)
    loads = [(position_m, mass_kg)]
    return (
        lumped_rad_s(span_m, stiffness_n_m2, metre_kg, loads, lumps, "A"),
        lumped_rad_s(span_m, stiffness_n_m2, metre_kg, loads, lumps, "B"),
    )


@Calculator(
    LOADED_SHAFT,
    (
        Field("both_pinned", "speed"),
        Field("left_clamped", "speed"),
        Field("both_clamped", "speed"),
        Field("shaft_left_out", "mass"),
    ),
)
def clamped_shaft(
    span_m: float, diameter_m: float, material: "Material", mass_kg: float, position_m: float
) -> tuple:
    """The critical speed of one mass on a light shaft whose ends are pinned or clamped.

    No real bearing clamps a shaft, so the clamped figures are upper bounds. All err high unless
    the shaft's own mass, which is left out, is small beside the other.
    """
    from rimguard.formulas.shaft_estimates import jeffcott_rad_s

    _require_in_span(span_m, position_m)
    _, stiffness_n_m2, metre_kg = build_beam(span_m, diameter_m, material)
    if metre_kg * span_m > mass_kg > 0:
        raise ValueError("mass_kg is less than the shaft's own: use critical-speed")
    return tuple(
        jeffcott_rad_s(span_m, stiffness_n_m2, mass_kg, position_m, ends) for ends in (0, 1, 2)
    ) + (metre_kg * span_m,)


CALCULATORS = (rayleigh, tache_lumps, clamped_shaft)
