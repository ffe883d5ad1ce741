"""Centrifugal and gear pumps against speed. Source: Djebali (1968), pump I-4 and VIII."""

from math import sqrt

from rimguard.formulas import GRAVITY_M_S2, require


def affinity(
    flow_m3_s: float, head_m: float, power_w: float, speed_rad_s: float, new_speed_rad_s: float
) -> "tuple[float, float, float]":
    """Return flow, head and power at the point of equal efficiency at a new speed.

    Against a static lift the working point moves differently. They go as the speed, its square and
    its cube. Valid until it cavitates. Source: Djebali (1968).

    >>> affinity(1.0, 10.0, 100.0, 50.0, 100.0)
    (2.0, 40.0, 800.0)
    """
    require.not_negative(flow_m3_s=flow_m3_s, head_m=head_m, power_w=power_w)
    require.positive(speed_rad_s=speed_rad_s, new_speed_rad_s=new_speed_rad_s)
    ratio = new_speed_rad_s / speed_rad_s
    return flow_m3_s * ratio, head_m * ratio**2, power_w * ratio**3


def suction_head_m(inflow_m_s: float, blade_speed_m_s: float) -> float:
    """Return the net head that an impeller's inlet needs so as not to cavitate.

    It is (1.2 v^2 + 0.2 u^2) / 2g. Valid as an empirical rule at the design point.
    Source: Djebali (1968).

    >>> round(suction_head_m(3.38, 14), 2)
    2.7
    """
    require.positive(inflow_m_s=inflow_m_s, blade_speed_m_s=blade_speed_m_s)
    return (1.2 * inflow_m_s**2 + 0.2 * blade_speed_m_s**2) / (2 * GRAVITY_M_S2)


def cavitation_speed_rad_s(
    inflow_m_s: float, blade_speed_m_s: float, speed_rad_s: float, available_head_m: float
) -> float:
    """Return the speed at which the head runs out, given the inlet's speeds at `speed_rad_s`.

    It is w sqrt(available / needed). Valid for a head that stays available;
    `pump_duty.suction_limit` lets the pipe's loss grow. Source: derived for Djebali (1968).

    >>> round(cavitation_speed_rad_s(3.38, 14, 99.5, 2.19), 1)
    89.7
    """
    require.positive(speed_rad_s=speed_rad_s, available_head_m=available_head_m)
    return speed_rad_s * sqrt(available_head_m / suction_head_m(inflow_m_s, blade_speed_m_s))


def gear_flow_m3_s(
    diameter_m: float, module_m: float, width_m: float, speed_rad_s: float
) -> float:
    """Return a gear pump's flow at 95 % volumetric efficiency; the diameter is the pitch's.

    Q = 0.95 D x module x width x w. Valid for two like gears. Source: Djebali (1968).

    >>> round(gear_flow_m3_s(0.048, 0.0024, 0.0155, 314.16) * 1000, 3)
    0.533
    """
    require.positive(diameter_m=diameter_m, module_m=module_m, width_m=width_m)
    require.not_negative(speed_rad_s=speed_rad_s)
    return 0.95 * diameter_m * module_m * width_m * speed_rad_s
