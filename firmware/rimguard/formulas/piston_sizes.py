"""The sizes that a piston pump or compressor needs for a flow."""

from math import sqrt

from rimguard.formulas import piston_pump, pump_valve, require

_SEAT_PA = {"bronze": 14.7e6, "iron": 7.8e6}


def bore_m(
    flow_m3_s: float,
    stroke_m: float,
    speed_rad_s: float,
    deliveries: int = 1,
    efficiency: float = 1,
) -> float:
    """Return the bore D, from Q = efficiency x deliveries x pi D^2 / 4 x stroke x w / (2 pi).

    Valid for a thin piston rod. For a compressor, Q is the free air and the efficiency is its
    filling. Source: Hanocq (1946), ch. VI and VII.

    >>> round(bore_m(0.012, 0.3, 6.283, 2), 4)
    0.1596
    """
    require.positive(flow_m3_s=flow_m3_s, speed_rad_s=speed_rad_s, efficiency=efficiency)
    return sqrt(
        flow_m3_s / piston_pump.flow_m3_s(1, stroke_m, speed_rad_s, deliveries, efficiency)
    )


def filling(
    free_air_m3_s: float, bore_m: float, stroke_m: float, speed_rad_s: float, deliveries: int = 1
) -> float:
    """Return a compressor's true volumetric efficiency: the free air over the swept flow.

    Valid for the first stage, with the air from `compressor.receiver_test`.
    Source: Hanocq (1946), ch. VII.

    >>> round(filling(0.009, 0.1596, 0.3, 6.283, 2), 2)
    0.75
    """
    require.positive(free_air_m3_s=free_air_m3_s, speed_rad_s=speed_rad_s)
    return free_air_m3_s / piston_pump.flow_m3_s(bore_m, stroke_m, speed_rad_s, deliveries)


def valve_perimeter_m(
    bore_m: float,
    stroke_m: float,
    speed_rad_s: float,
    closing_speed_m_s: float = 0.1,
    head_m: float = 1,
) -> float:
    """Return the length of seat m that closes no faster: w^2 r s / (closing speed x gap speed).

    Valid for a massless valve under a constant head. Source: Hanocq (1946), ch. VI, eq. 18.

    >>> round(valve_perimeter_m(0.1596, 0.3, 6.283), 3)
    0.446
    """
    require.positive(speed_rad_s=speed_rad_s)
    metre_rad_s = pump_valve.speed_limit_rad_s(bore_m, stroke_m, 1, closing_speed_m_s, head_m)
    return (speed_rad_s / metre_rad_s) ** 2


def seat_width_m(
    pressure_pa: float, valve_area_m2: float, perimeter_m: float, metal: str = "bronze"
) -> float:
    """Return the least width of a valve's seat: pressure x area / (perimeter x what it bears).

    Valid for "bronze", at 14.7 MPa, and cast "iron", at 7.8 MPa, with the pressure across the
    shut valve. Source: Hanocq (1946), ch. VI.

    >>> round(seat_width_m(14.7e5, 0.015, 0.6), 4)
    0.0025
    """
    require.positive(pressure_pa=pressure_pa, valve_area_m2=valve_area_m2, perimeter_m=perimeter_m)
    require.one_of(_SEAT_PA, metal=metal)
    return pressure_pa * valve_area_m2 / (perimeter_m * _SEAT_PA[metal])
