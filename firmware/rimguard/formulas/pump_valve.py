"""The lift valve of a piston pump, which closes late and knocks if driven too fast.

A massless valve under a constant load of `head_m`. Source: Hanocq (1946), ch. VI, eqs 8 to 15.
"""

from math import atan, cos, pi, sqrt

from rimguard.formulas import GRAVITY_M_S2, require


def gap_speed_m_s(head_m: float = 1, discharge_coefficient: float = 0.6) -> float:
    """Return the flow per unit area of the gap under the valve.

    It is k sqrt(2gH). Valid for a small lift. Source: Hanocq (1946), ch. VI.

    >>> round(gap_speed_m_s(), 2)
    2.66
    """
    require.positive(head_m=head_m, discharge_coefficient=discharge_coefficient)
    require.within(0, 1, discharge_coefficient=discharge_coefficient)
    return discharge_coefficient * sqrt(2 * GRAVITY_M_S2 * head_m)


def motion(
    bore_m: float,
    stroke_m: float,
    perimeter_m: float,
    valve_area_m2: float,
    speed_rad_s: float,
    head_m: float = 1,
    discharge_coefficient: float = 0.6,
) -> "tuple[float, float, float]":
    """Return the lag behind the crank in rad, the highest lift in m and the closing m/s.

    With C = perimeter x gap speed, tan(lag) = w area / C, and the lift is s r w cos(lag) / C.
    Valid for a massless valve. Source: Hanocq (1946), ch. VI, eqs 8 to 15.

    >>> [round(figure, 3) for figure in motion(0.16, 0.3, 0.6, 0.015, 2 * pi)]
    [0.059, 0.012, 0.075]
    """
    require.positive(bore_m=bore_m, stroke_m=stroke_m, perimeter_m=perimeter_m)
    require.not_negative(valve_area_m2=valve_area_m2, speed_rad_s=speed_rad_s)
    flow_per_lift = perimeter_m * gap_speed_m_s(head_m, discharge_coefficient)
    lag_rad = atan(speed_rad_s * valve_area_m2 / flow_per_lift)
    lift_m = pi * bore_m**2 / 8 * stroke_m * speed_rad_s * cos(lag_rad) / flow_per_lift
    return lag_rad, lift_m, lift_m * speed_rad_s


def speed_limit_rad_s(
    bore_m: float,
    stroke_m: float,
    perimeter_m: float,
    closing_speed_m_s: float = 0.1,
    head_m: float = 1,
    discharge_coefficient: float = 0.6,
) -> float:
    """Return the speed at which the valve meets its seat that fast. Ignoring the lag errs low.

    w^2 r s = closing speed x perimeter x gap speed. Valid for a massless valve.
    Source: Hanocq (1946), ch. VI.

    >>> round(speed_limit_rad_s(0.16, 0.3, 0.6), 2)
    7.27
    """
    require.positive(closing_speed_m_s=closing_speed_m_s)
    unit_m_s = motion(bore_m, stroke_m, perimeter_m, 0, 1, head_m, discharge_coefficient)[2]
    return sqrt(closing_speed_m_s / unit_m_s)
