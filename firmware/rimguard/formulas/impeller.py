"""The inside of a centrifugal pump: impeller, volute and wear ring. Heads are of the liquid."""

from collections import namedtuple
from math import pi, sqrt

from rimguard.formulas import GRAVITY_M_S2, require
from rimguard.formulas.units import to_rpm

Impeller = namedtuple(
    "Impeller",
    (
        "tip_speed_m_s",
        "head_coefficient",
        "flow_coefficient",
        "exit_whirl_m_s",
        "exit_meridian_m_s",
        "eye_speed_m_s",
    ),
)

_WITH_LEAKS = 1.01
_BLOCKAGE = 1.03  # By the vanes.


def impeller(
    flow_m3_s: float,
    head_m: float,
    speed_rad_s: float,
    diameter_m: float,
    width_m: float,
    eye_m: float,
    hub_m: float = 0,
    efficiency: float = 0.9,
) -> Impeller:
    """Return the speeds in an impeller, and its coefficients 2gH / u^2 and Q / (u D^2).

    The flow is that of one eye, and the efficiency the hydraulic one. The exit whirl is
    gH / (efficiency x u). Valid at the design point with no whirl at the inlet, where the first
    coefficient is usually 0.6 to 1.2 and the second near 0.1. Source: Djebali (1968).

    >>> round(impeller(0.18, 10, 99.48, 0.33, 0.047, 0.28, 0.1).head_coefficient, 2)
    0.73
    """
    require.positive(flow_m3_s=flow_m3_s, head_m=head_m, speed_rad_s=speed_rad_s)
    require.positive(diameter_m=diameter_m, width_m=width_m, eye_m=eye_m, efficiency=efficiency)
    require.within(0, 1, efficiency=efficiency)
    require.not_negative(hub_m=hub_m)
    require.below(diameter_m, "diameter_m", eye_m=eye_m)
    require.below(eye_m, "eye_m", hub_m=hub_m)
    tip_m_s, through_m3_s = speed_rad_s * diameter_m / 2, _WITH_LEAKS * flow_m3_s
    return Impeller(
        tip_m_s,
        2 * GRAVITY_M_S2 * head_m / tip_m_s**2,
        flow_m3_s / (tip_m_s * diameter_m**2),
        GRAVITY_M_S2 * head_m / (efficiency * tip_m_s),
        _BLOCKAGE * through_m3_s / (pi * diameter_m * width_m),
        4 * through_m3_s / (pi * (eye_m**2 - hub_m**2)),
    )


def specific_speed(flow_m3_s: float, head_m: float, speed_rad_s: float) -> float:
    """Return 3.65 rpm sqrt(Q) / H^0.75. The usual metric nq is this over 3.65.

    Valid for one eye and one stage at the best point. Source: Djebali (1968).

    >>> round(specific_speed(0.18, 10, 99.48))
    262
    """
    require.positive(flow_m3_s=flow_m3_s, head_m=head_m, speed_rad_s=speed_rad_s)
    return 3.65 * to_rpm(speed_rad_s) * sqrt(flow_m3_s) / head_m**0.75


def highest_specific_speed(head_m: float, available_head_m: float) -> float:
    """Return the most that does not cavitate: (available / H / 1.84e-4)^0.75.

    Valid as a rule of thumb for cold water. Source: Djebali (1968).

    >>> round(highest_specific_speed(10, 2.19))
    203
    """
    require.positive(head_m=head_m, available_head_m=available_head_m)
    return (available_head_m / head_m / 1.84e-4) ** 0.75


def volute_bore_m(
    flow_m3_s: float, diameter_m: float, exit_whirl_m_s: float, angle_rad: float
) -> float:
    """Return the bore of a round volute at an angle from its tongue, for the whole flow.

    It is (x + sqrt(x^2 + 4xD)) / 2, with x = 2 angle Q / (pi^2 D whirl). Valid for a free vortex,
    up to one turn. Source: Djebali (1968), in closed form.

    >>> round(volute_bore_m(0.36, 0.33, 6.45, pi), 3)
    0.25
    """
    require.positive(flow_m3_s=flow_m3_s, diameter_m=diameter_m, exit_whirl_m_s=exit_whirl_m_s)
    require.within(0, 6.284, angle_rad=angle_rad)
    x = 2 * angle_rad * flow_m3_s / (pi * pi * diameter_m * exit_whirl_m_s)
    return (x + sqrt(x * x + 4 * x * diameter_m)) / 2


def ring_head_m(tip_speed_m_s: float, ring_speed_m_s: float, exit_whirl_m_s: float) -> float:
    """Return the head across a wear ring: (0.75 u2^2 + 0.25 u0^2 - (u2 - whirl)^2) / 2g.

    Valid where the liquid beside the shroud turns at half its speed. Source: Djebali (1968).

    >>> round(ring_head_m(16.5, 14.1, 6.65), 1)
    8.0
    """
    require.positive(tip_speed_m_s=tip_speed_m_s, ring_speed_m_s=ring_speed_m_s)
    require.positive(exit_whirl_m_s=exit_whirl_m_s)
    require.below(tip_speed_m_s, "tip_speed_m_s", exit_whirl_m_s=exit_whirl_m_s)
    squares = 0.75 * tip_speed_m_s**2 + 0.25 * ring_speed_m_s**2
    return (squares - (tip_speed_m_s - exit_whirl_m_s) ** 2) / (2 * GRAVITY_M_S2)


def ring_leak_m3_s(
    head_m: float,
    diameter_m: float,
    clearance_m: float,
    length_m: float,
    grooves: int = 0,
    friction: float = 0.025,
) -> float:
    """Return one new ring's leak: pi D j sqrt(2gH / (f l / 2j + 1.5 + 1.1 grooves)).

    Valid for a narrow radial clearance j. Djebali divides it by 1.5 for a ring with a chamber,
    and adds half for wear. Source: Djebali (1968).

    >>> round(ring_leak_m3_s(8, 0.306, 0.3e-3, 0.034, 2) * 1000, 1)  # Litres a second.
    1.6
    """
    require.positive(head_m=head_m, diameter_m=diameter_m, clearance_m=clearance_m)
    require.not_negative(length_m=length_m, friction=friction)
    require.whole(0, 100, grooves=grooves)
    resistance = friction * length_m / (2 * clearance_m) + 1.5 + 1.1 * grooves
    return pi * diameter_m * clearance_m * sqrt(2 * GRAVITY_M_S2 * head_m / resistance)


def volumetric_efficiency(flow_m3_s: float, leak_m3_s: float) -> float:
    """Return the share of the impeller's flow that is delivered: Q / (Q + leak).

    Valid with the leaks of all its rings. Source: Djebali (1968).

    >>> round(volumetric_efficiency(0.36, 0.0032), 3)
    0.991
    """
    require.positive(flow_m3_s=flow_m3_s)
    require.not_negative(leak_m3_s=leak_m3_s)
    return flow_m3_s / (flow_m3_s + leak_m3_s)
