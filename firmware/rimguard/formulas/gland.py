"""The steam that leaks through a labyrinth gland. Pressures are absolute."""

from math import pi, sqrt

from rimguard.formulas import require


def leak_kg_s(
    inlet_pa: float, volume_m3_kg: float, rings: int, diameter_m: float, clearance_m: float
) -> float:
    """Return the leak past n rings of radial clearance j: pi d j sqrt(p / ((n + 1.5) v)).

    Valid for an outside pressure under `choking_pa`; above that it errs high.
    Source: Djebali (1968).

    >>> round(leak_kg_s(15.69e5, 0.17, 6, 0.084, 1e-4), 4)
    0.0293
    """
    require.positive(inlet_pa=inlet_pa, volume_m3_kg=volume_m3_kg)
    require.positive(diameter_m=diameter_m, clearance_m=clearance_m)
    require.whole(1, 100, rings=rings)
    return pi * diameter_m * clearance_m * sqrt(inlet_pa / ((rings + 1.5) * volume_m3_kg))


def choking_pa(inlet_pa: float, rings: int) -> float:
    """Return the outside pressure under which the last ring chokes: 0.85 p / sqrt(n + 1.5).

    Valid for like rings. Source: Djebali (1968).

    >>> round(choking_pa(15.69e5, 6) / 1e5, 2)
    4.87
    """
    require.positive(inlet_pa=inlet_pa)
    require.whole(1, 100, rings=rings)
    return 0.85 * inlet_pa / sqrt(rings + 1.5)
