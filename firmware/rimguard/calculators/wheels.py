"""Calculators for rims and spoked wheels."""

from math import sqrt

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM
from rimguard.formulas import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.formulas.materials import Material

_IRON = Field("material", "material", "cast iron")
_RIM = (
    Field("radius", "length", 1.5),
    Field("area", "area", 0.02),
    Field("second_moment", "moment", 6.7e-5),
)
_ARMS = (
    Field("arms", "count", 6),
    Field("arm_area", "area", 0.008),
    _IRON,
    Field("speed", "speed", 150 * RPM),
    Option("hub_radius", "length", 0),
)


@Calculator(
    (Field("diameter", "length", 0.7), _IRON, Field("stress", "stress", 120e6)),
    (Field("speed", "speed"), Field("rim_speed", "velocity")),
)
def free_ring(diameter_m: float, material: "Material", stress_pa: float) -> tuple:
    """The speed at which a thin free ring reaches a stress.

    With the tensile strength this is its burst speed. Arms and joints lower it greatly.
    """
    from rimguard.formulas import rim

    rim_m_s = rim.rim_speed_at_stress_m_s(material, stress_pa)
    return rim.speed_limit_rad_s(diameter_m, rim_m_s), rim_m_s


@Calculator(
    _RIM
    + (Field("inner_fibre", "length", 0.1), Field("outer_fibre", "length", 0.1))
    + _ARMS
    + (Option("ballast", "share", 0), Option("model", "model", "elastic")),
    (
        Field("max_speed", "speed"),
        Field("rim_stress", "stress"),
        Field("arm_stress", "stress"),
        Field("joint_tension", "force"),
        Field("joint_moment", "torque"),
    ),
)
def spoked_wheel(
    radius_m: float,
    area_m2: float,
    second_moment_m4: float,
    inner_fibre_m: float,
    outer_fibre_m: float,
    arms: int,
    arm_area_m2: float,
    material: "Material",
    speed_rad_s: float,
    hub_radius_m: float,
    ballast: float,
    model: str,
) -> tuple:
    """Stresses in the rim and arms of a wheel, and the loads on a joint between two arms.

    The first five inputs describe the rim's section, from its centroid. Ballast is a share of
    the rim's mass. The max speed is that of an unbroken rim: check any joint with rim-joint.
    """
    from rimguard.formulas.spoked_wheel import MAX_ARMS, Arms, Rim, SpokedWheel

    require.whole(3, MAX_ARMS, arms=arms)
    require.positive(arm_area_m2=arm_area_m2)
    rim = Rim(material, radius_m, area_m2, second_moment_m4, inner_fibre_m, outer_fibre_m, ballast)
    wheel = SpokedWheel(rim, Arms(material, arms, arm_area_m2, hub_radius_m), model)
    max_rad_s = sqrt(material.allowable_pa() / max(wheel.rim_stress_pa(1), wheel.arm_stress_pa(1)))
    hoop_n, _, moment_n_m = wheel.rim_loads(speed_rad_s, 0.5)
    rim_pa, arm_pa = wheel.rim_stress_pa(speed_rad_s), wheel.arm_stress_pa(speed_rad_s)
    return max_rad_s, rim_pa, arm_pa, hoop_n, abs(moment_n_m)


@Calculator(
    (
        Field("hoop", "force", 100e3),
        Field("moment", "torque", 3000),
        Field("centroid_lever", "length", 0.15),
        Field("bolt_lever", "length", 0.1),
    ),
    (Field("bolt_force", "force"),),
)
def rim_joint(*entries: float) -> tuple:
    """The force on all the bolts of a rim's flange, from the hoop tension and moment there.

    The levers run from the flange's inner edge to the rim's centroid and to the bolts.
    """
    from rimguard.formulas.rim_joint import flange_force_n

    return (flange_force_n(*entries),)


@Calculator(
    (
        Field("arms", "count", 6),
        Field("rim_mass", "mass", 2400),
        Field("radius", "length", 2.4),
        Field("hub_radius", "length", 0.2),
        Field("acceleration", "acceleration", 10 * RPM),
        Option("torque", "torque", 0),
    ),
    (Field("arm_force", "force"), Field("root_moment", "torque")),
)
def arm_bending(*entries: "Any") -> tuple:
    """The bending of a wheel's arms when it is braked or drives a belt."""
    from rimguard.formulas.arm_bending import arm_load

    return arm_load(*entries)


@Calculator(
    (
        Field("radius", "distance", 2.4),
        Field("arc", "angle", 50 * DEGREE),
        Field("landing", "distance", 78),
        Field("mark_distance", "distance", 9.4),
        Field("mark_height", "distance", 16),
    ),
    (Field("burst_speed", "speed"), Field("elevation", "angle")),
)
def burst_fragment(
    radius_m: float, arc_rad: float, landing_m: float, mark_distance_m: float, mark_height_m: float
) -> tuple:
    """The speed at which a wheel burst, from the flight of an arc of its rim.

    The radius is that of the rim's centroid. The landing, and a mark that the piece left on its
    way, are measured from the shaft's axis.
    """
    from rimguard.formulas import fragment

    centre_m = fragment.centre_radius_m(radius_m, arc_rad)
    return fragment.burst(centre_m, landing_m, mark_distance_m, mark_height_m)


@Calculator(
    (
        Field("unbalance", "unbalance", 0.002),
        Field("angle", "angle", 0),
        Option("position", "length", 0),
        Option("other_unbalance", "unbalance", 0),
        Option("other_angle", "angle", 0),
        Option("other_position", "length", 0),
        Option("plane_b", "length"),
    ),
    (
        Field("add_in_a", "unbalance"),
        Field("angle_in_a", "angle"),
        Field("add_in_b", "unbalance"),
        Field("angle_in_b", "angle"),
    ),
)
def balance(
    unbalance_kg_m: float,
    angle_rad: float,
    position_m: float,
    other_unbalance_kg_m: float,
    other_angle_rad: float,
    other_position_m: float,
    plane_b_m: "float | None",
) -> tuple:
    """The corrections for one or two unbalances, in one plane or two.

    Positions count from plane A. Without the position of plane B, all is corrected in plane A.
    """
    from rimguard.formulas import balancing

    first = unbalance_kg_m, angle_rad, position_m
    other = other_unbalance_kg_m, other_angle_rad, other_position_m
    require.not_negative(other_unbalance=other_unbalance_kg_m)
    if plane_b_m is None:
        return balancing.one_plane((first, other)) + (None, None)
    require.positive(plane_b_m=plane_b_m)
    in_a, in_b = balancing.two_planes((first, other), 0, plane_b_m)
    return in_a + in_b


@Calculator(_RIM + _ARMS + (Option("half_hub", "unbalance", 0),), (Field("bolt_force", "force"),))
def split_hub(
    radius_m: float,
    area_m2: float,
    second_moment_m4: float,
    arms: int,
    arm_area_m2: float,
    material: "Material",
    speed_rad_s: float,
    hub_radius_m: float,
    half_hub_kg_m: float,
) -> tuple:
    """The force on all the bolts of a spoked wheel's hub that is split between its arms.

    The first three inputs are the rim's. Half hub is one half's mass times its centre's radius.
    """
    from rimguard.formulas.rim_joint import hub_force_n
    from rimguard.formulas.spoked_wheel import MAX_ARMS, Arms, Rim, SpokedWheel

    require.whole(4, MAX_ARMS, arms=arms)
    require.positive(radius_m=radius_m, arm_area_m2=arm_area_m2)
    if arms % 2:
        raise ValueError("arms must be even")
    fibre_m = radius_m / 2  # The arms' pull does not depend on it.
    rim = Rim(material, radius_m, area_m2, second_moment_m4, fibre_m, fibre_m)
    wheel = SpokedWheel(rim, Arms(material, arms, arm_area_m2, hub_radius_m))
    return (hub_force_n(wheel, speed_rad_s, half_hub_kg_m),)


CALCULATORS = (free_ring, spoked_wheel, rim_joint, split_hub, arm_bending, burst_fragment, balance)
