"""The questions most often asked at a machine."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM
from rimguard.formulas import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.formulas.materials import Material

_STEEL = Field("material", "material", "steel")
_ALLOWABLE = Option("allowable_stress", "stress")
_EXCESS_WORK = Field("excess_work", "energy", 500)
_SPEED = Field("speed", "speed", 1500 * RPM)
_MAX_SPEED = Field("max_speed", "speed")


@Calculator(
    (
        Field("diameter", "length", 0.7),
        Field("material", "material", "cast iron"),
        Option("speed", "speed"),
        Option("rim_speed", "velocity"),
    ),
    (
        _MAX_SPEED,
        Field("max_rim_speed", "velocity"),
        Field("rim_speed_now", "velocity"),
        Field("hoop_stress", "stress"),
        Field("within_limit", "text"),
    ),
)
def rim_speed(
    diameter_m: float, material: "Material", speed_rad_s: "float | None", limit_m_s: "float | None"
) -> tuple:
    """How fast a wheel may turn, by the speed of its rim.

    Give a speed to check it, or a rim speed to replace the material's limit.
    """
    from rimguard.formulas import rim

    if limit_m_s is None:
        limit_m_s = rim.allowed_speed_m_s(material)
    max_rad_s = rim.speed_limit_rad_s(diameter_m, limit_m_s)
    if speed_rad_s is None:
        return max_rad_s, limit_m_s, None, None, None
    now_m_s = rim.rim_speed_m_s(diameter_m, speed_rad_s)
    stress_pa = rim.hoop_stress_pa(material, now_m_s)
    return max_rad_s, limit_m_s, now_m_s, stress_pa, "yes" if now_m_s <= limit_m_s else "NO"


@Calculator(
    (
        Field("diameter", "length", 0.5),
        Field("bore", "length", 0.1),
        _STEEL,
        _ALLOWABLE,
        Option("criterion", "criterion"),
        Option("edge_thickness", "share", 1),
    ),
    (_MAX_SPEED, Field("rim_speed", "velocity"), Field("peak_at_radius", "length")),
)
def disc_limit(
    diameter_m: float,
    bore_m: float,
    material: "Material",
    allowable_stress_pa: "float | None",
    criterion: "str | None",
    edge_thickness: float,
) -> tuple:
    """How fast a flat or tapered disc may turn, by its stress.

    A bore of 0 is a solid disc. The edge thickness is a share of the thickness at the bore.
    The allowable stress and the criterion are the material's unless given.
    """
    from rimguard.formulas import rim
    from rimguard.formulas.disc import Disc

    disc = Disc(material, bore_m, [(diameter_m, 1, edge_thickness)])
    max_rad_s = disc.speed_limit_rad_s(allowable_stress_pa, criterion)
    return max_rad_s, rim.rim_speed_m_s(diameter_m, max_rad_s), disc.peak_stress(1, criterion)[1]


@Calculator(
    (
        Field("span", "length", 1),
        Field("diameter", "length", 0.05),
        _STEEL,
        Option("mass", "mass", 0),
        Option("position", "length"),
        Option("bore", "length", 0),
    ),
    (Field("first", "speed"), Field("second", "speed"), Field("oil_whip_from", "speed")),
)
def critical_speed(
    span_m: float,
    diameter_m: float,
    material: "Material",
    mass_kg: float,
    position_m: "float | None",
    bore_m: float,
) -> tuple:
    """The forward critical speeds of a shaft between two rigid bearings, with one mass.

    The mass sits at midspan unless given a position. Oil whip concerns plain bearings.
    """
    from rimguard.formulas.shaft import Shaft
    from rimguard.formulas.shaft_estimates import oil_whip_rad_s
    from rimguard.formulas.shaft_whirl import critical_speeds

    require.positive(span_m=span_m, diameter_m=diameter_m)
    if position_m is None:
        position_m = span_m / 2
    require.below(span_m, "span_m", position_m=position_m)
    require.not_negative(position_m=position_m, mass_kg=mass_kg, bore_m=bore_m)
    require.below(diameter_m, "diameter_m", bore_m=bore_m)
    shaft = Shaft(
        [(span_m, diameter_m, bore_m)],
        [(0, None), (span_m, None)],
        [(position_m, mass_kg, 0, 0)],
        material,
    )
    first_rad_s, second_rad_s = critical_speeds(shaft, 2)
    return first_rad_s, second_rad_s, oil_whip_rad_s(first_rad_s)


@Calculator(
    (_EXCESS_WORK, Field("inertia", "inertia", 2), _SPEED),
    (Field("irregularity", "share"), Field("one_part_in", "number"), Field("swing", "speed")),
)
def irregularity(excess_work_j: float, inertia_kg_m2: float, speed_rad_s: float) -> tuple:
    """The cyclic irregularity of a shaft, from the excess work of its engine.

    The inertia is that of all that turns. The engine calculators give the excess work.
    """
    from rimguard.formulas.irregularity import predicted

    share = predicted(excess_work_j, inertia_kg_m2, speed_rad_s)
    if share >= 2:
        raise ValueError("inertia is too small: the shaft would stall")
    return share, 1 / share if share else None, share * speed_rad_s


@Calculator(
    (
        _EXCESS_WORK,
        _SPEED,
        Field("irregularity", "share", 0.02),
        Option("other_inertia", "inertia", 0),
        Field("top_speed", "speed", 1800 * RPM),
        _STEEL,
        Field("bore", "length", 0.05),
        Option("max_diameter", "length"),
        Option("rim_speed", "velocity"),
        _ALLOWABLE,
    ),
    (
        Field("inertia", "inertia"),
        Field("diameter", "length"),
        Field("width", "length"),
        Field("mass", "mass"),
        Field("limited_by", "text"),
    ),
)
def flywheel_size(*entries: "Any") -> tuple:
    """The solid flywheel for a wanted irregularity; `rimguard size` also draws it.

    The speed is the lowest that must run evenly, the top speed the highest ever reached.
    """
    from rimguard.formulas.flywheel import for_irregularity

    wheel, limit = for_irregularity(*entries)
    diameter_m, width_m = wheel.rings[-1]
    return wheel.inertia_kg_m2, diameter_m, width_m, wheel.mass_kg, limit


CALCULATORS = (rim_speed, disc_limit, critical_speed, irregularity, flywheel_size)
