"""A turbine that loses its load, and the bolt that trips it. After Djebali (1968), VI-1."""

from math import cos, pi, sqrt

from rimguard.formulas import require


def trip_bolt(mass_kg: float, offset_m: float, preload_n: float) -> "tuple[float, float]":
    """Return the speed in rad/s at which a sprung eccentric bolt moves, and a rate in N/m.

    With a spring softer than that rate the bolt snaps out; with a stiffer one it only creeps. They
    are sqrt(F / (m e)) and F / e. Valid with no friction. Source: derived for Djebali (1968).

    >>> [round(figure) for figure in trip_bolt(0.1, 0.005, 45)]
    [300, 9000]
    """
    require.positive(mass_kg=mass_kg, offset_m=offset_m, preload_n=preload_n)
    return sqrt(preload_n / (mass_kg * offset_m)), preload_n / offset_m


def time_to_trip_s(
    inertia_kg_m2: float, power_w: float, speed_rad_s: float, trip_speed_rad_s: float
) -> float:
    """Return the time from a loss of load to the trip speed, at constant torque.

    t = J w (trip - w) / P. Valid with no load or friction. Source: derived for Djebali (1968).

    >>> round(time_to_trip_s(11, 537e3, 314.16, 345.58), 3)
    0.202
    """
    require.positive(inertia_kg_m2=inertia_kg_m2, power_w=power_w)
    require.positive(speed_rad_s=speed_rad_s, trip_speed_rad_s=trip_speed_rad_s)
    require.below(trip_speed_rad_s, "trip_speed_rad_s", speed_rad_s=speed_rad_s)
    return inertia_kg_m2 * speed_rad_s * (trip_speed_rad_s - speed_rad_s) / power_w


def runaway_rad_s(
    jet_speed_m_s: float, nozzle_angle_rad: float, blade_radius_m: float, rows: int = 1
) -> float:
    """Return the speed at which a lossless impulse wheel with `rows` moving rows has no torque.

    It is no upper bound: a real wheel can pass it. w = c cos(angle) / (rows x r). Valid for 1 to 4
    rows; `impulse_wheel` allows for losses. Source: derived for Djebali (1968).

    >>> round(runaway_rad_s(725, 0.24725, 0.35, 2))
    1004
    """
    require.positive(jet_speed_m_s=jet_speed_m_s, blade_radius_m=blade_radius_m)
    require.not_negative(nozzle_angle_rad=nozzle_angle_rad)
    require.below(pi / 2, "a right angle", nozzle_angle_rad=nozzle_angle_rad)
    require.whole(1, 4, rows=rows)
    return jet_speed_m_s * cos(nozzle_angle_rad) / (rows * blade_radius_m)
