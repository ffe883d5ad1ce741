"""Rim speed, and the free thin ring that gives it meaning.

Arms and joints make a real wheel weaker than a free ring: see spoked_wheel.
Sources: Hanocq (1946), ch. I; Saïdani (1988), annex 5.
"""

from math import sqrt

from rimguard.formulas import require


def rim_speed_m_s(diameter_m: float, speed_rad_s: float) -> float:
    """Return the speed of the surface: w D / 2, by definition and for any wheel.

    >>> round(rim_speed_m_s(0.5, 120))
    30
    """
    require.positive(diameter_m=diameter_m)
    require.not_negative(speed_rad_s=speed_rad_s)
    return speed_rad_s * diameter_m / 2


def speed_limit_rad_s(diameter_m: float, rim_speed_m_s: float) -> float:
    """Return the shaft speed at which the rim reaches `rim_speed_m_s`.

    w = 2 v / D. Valid for any wheel. Source: Hanocq (1946), ch. I.

    >>> speed_limit_rad_s(0.5, 30.0)
    120.0
    """
    require.positive(diameter_m=diameter_m, rim_speed_m_s=rim_speed_m_s)
    return 2 * rim_speed_m_s / diameter_m


def largest_diameter_m(speed_rad_s: float, rim_speed_m_s: float) -> float:
    """Return the diameter that reaches `rim_speed_m_s`. Give the highest speed, not the mean.

    D = 2 v / w. Valid for any wheel. Source: Saïdani (1988), ch. IV.

    >>> largest_diameter_m(120, 30)
    0.5
    """
    require.positive(speed_rad_s=speed_rad_s, rim_speed_m_s=rim_speed_m_s)
    return 2 * rim_speed_m_s / speed_rad_s


def hoop_stress_pa(density_kg_m3: float, rim_speed_m_s: float) -> float:
    """Return the stress in a free ring: rho v^2.

    Valid for a thin ring with no arms or joints. Source: Hanocq (1946), ch. I.

    >>> round(hoop_stress_pa(7200, 50) / 1e6)
    18
    """
    require.positive(density_kg_m3=density_kg_m3)
    require.not_negative(rim_speed_m_s=rim_speed_m_s)
    return density_kg_m3 * rim_speed_m_s**2


def rim_speed_at_stress_m_s(density_kg_m3: float, stress_pa: float) -> float:
    """Return the rim speed for a hoop stress: with the tensile strength, the burst speed.

    v = sqrt(stress / rho). Valid for a thin, free ring. Source: Hanocq (1946), ch. I.

    >>> round(rim_speed_at_stress_m_s(7200, 18e6))
    50
    """
    require.positive(density_kg_m3=density_kg_m3, stress_pa=stress_pa)
    return sqrt(stress_pa / density_kg_m3)
