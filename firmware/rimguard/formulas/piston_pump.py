"""How fast a piston pump may run before its column of liquid parts.

The column is rigid, and ends at the air vessel if there is one. Heads are metres of the liquid.
Source: Hanocq (1946), ch. VI, with the rod's obliquity added (`crank_to_rod`; his is 0).
"""

from math import cos, pi, radians, sin, sqrt

from rimguard.formulas import GRAVITY_M_S2, SUCTION_LOSSES_M, VAPOUR_M, WATER_BAROMETER_M, require


def swept_m3(bore_m: float, stroke_m: float) -> float:
    """Return the volume of one stroke: pi D^2 / 4 x stroke, by definition.

    Valid for a face with no rod.

    >>> round(swept_m3(0.2, 0.5), 4)
    0.0157
    """
    require.positive(bore_m=bore_m, stroke_m=stroke_m)
    return pi * bore_m**2 / 4 * stroke_m


def flow_m3_s(
    bore_m: float, stroke_m: float, speed_rad_s: float, deliveries: int = 1, efficiency: float = 1
) -> float:
    """Return the mean flow; `deliveries` counts the delivery strokes of a turn, all cylinders.

    Q = efficiency x deliveries x swept volume x turns a second. Valid for like cylinders.
    Source: Hanocq (1946), ch. VI.

    >>> round(flow_m3_s(0.2, 0.5, 2 * pi, 2), 4)
    0.0314
    """
    require.not_negative(speed_rad_s=speed_rad_s)
    require.whole(1, 24, deliveries=deliveries)
    require.within(0, 1, efficiency=efficiency)
    return efficiency * deliveries * swept_m3(bore_m, stroke_m) * speed_rad_s / (2 * pi)


def column_head_m(
    bore_m: float,
    stroke_m: float,
    pipe_bore_m: float,
    pipe_length_m: float,
    speed_rad_s: float,
    crank_to_rod: float = 0.2,
    port_area_m2: "float | None" = None,
) -> float:
    """Return the head that the liquid needs to follow the piston, at the worst of the stroke.

    That is dead centre, unless a narrow port takes more further on. There it is w^2 r (1 + crank
    to rod) l (D / d)^2 / g. Valid for a rigid column. Source: Hanocq (1946), ch. VI.

    >>> round(column_head_m(0.2, 1, 0.2, 1, 2 * pi), 2)
    2.42
    """
    require.positive(
        bore_m=bore_m, stroke_m=stroke_m, pipe_bore_m=pipe_bore_m, pipe_length_m=pipe_length_m
    )
    require.not_negative(speed_rad_s=speed_rad_s)
    require.within(0, 0.5, crank_to_rod=crank_to_rod)
    require.positive_if_given(port_area_m2=port_area_m2)
    pin_m_s = speed_rad_s * stroke_m / 2
    inertia_m = pin_m_s * speed_rad_s * pipe_length_m * (bore_m / pipe_bore_m) ** 2 / GRAVITY_M_S2
    port_m_s = pin_m_s * pi * bore_m**2 / 4 / port_area_m2 if port_area_m2 else 0
    return max(
        inertia_m * (cos(angle) + crank_to_rod * cos(2 * angle))
        + (port_m_s * sin(angle) * (1 + crank_to_rod * cos(angle))) ** 2 / (2 * GRAVITY_M_S2)
        for angle in map(radians, range(91))
    )


def suction_limit_rad_s(
    bore_m: float,
    stroke_m: float,
    pipe_bore_m: float,
    pipe_length_m: float,
    lift_m: float,
    crank_to_rod: float = 0.2,
    losses_m: float = SUCTION_LOSSES_M,
    atmosphere_m: float = WATER_BAROMETER_M,
    port_area_m2: "float | None" = None,
) -> float:
    """Return the speed at which the suction column parts from the piston.

    `losses_m` holds the vapour, valve and steady heads. A flooded inlet has a lift below 0. There
    `column_head_m` is atmosphere - losses - lift. Valid for a rigid column. Source: Hanocq (1946),
    ch. VI.

    >>> round(suction_limit_rad_s(0.2, 1, 0.2, 1, 6.585), 2)
    6.28
    """
    require.finite(lift_m=lift_m)
    require.not_negative(losses_m=losses_m)
    require.positive(atmosphere_m=atmosphere_m)
    require.below(atmosphere_m - losses_m, "atmosphere_m less losses_m", lift_m=lift_m)
    unit_m = column_head_m(
        bore_m, stroke_m, pipe_bore_m, pipe_length_m, 1, crank_to_rod, port_area_m2
    )
    return sqrt((atmosphere_m - losses_m - lift_m) / unit_m)


def delivery_limit_rad_s(
    bore_m: float,
    stroke_m: float,
    pipe_bore_m: float,
    pipe_length_m: float,
    height_m: float,
    crank_to_rod: float = 0.2,
    vapour_m: float = VAPOUR_M,
    atmosphere_m: float = WATER_BAROMETER_M,
) -> float:
    """Return the speed at which the delivery column runs on and parts.

    Friction is no help: the flow is nil just then. There `column_head_m` is atmosphere - vapour +
    height. Valid for a rigid column. Source: Hanocq (1946), ch. VI.

    >>> round(delivery_limit_rad_s(0.16, 0.3, 0.113, 30, 20), 2)
    5.22
    """
    require.not_negative(height_m=height_m, vapour_m=vapour_m)
    require.positive(atmosphere_m=atmosphere_m)
    require.below(atmosphere_m, "atmosphere_m", vapour_m=vapour_m)
    unit_m = column_head_m(bore_m, stroke_m, pipe_bore_m, pipe_length_m, 1, crank_to_rod)
    return sqrt((atmosphere_m - vapour_m + height_m) / unit_m)
