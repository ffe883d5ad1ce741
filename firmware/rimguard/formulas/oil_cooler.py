"""The oil that carries a machine's heat away, and the cooler that takes it out again."""

from math import log, sqrt

from rimguard.formulas import require

_ARRANGEMENTS = ("counterflow", "parallel", "two-pass")


def oil_flow_m3_s(
    heat_w: float, rise_k: float, density_kg_m3: float = 880, heat_capacity_j_kg_k: float = 1900
) -> float:
    """Return the flow that carries the heat with this rise: heat / (rho c dT).

    Valid in steady running. The defaults are our round figures for a mineral oil. Djebali allows
    2 % of the power, and 10 K. Source: Djebali (1968).

    >>> round(oil_flow_m3_s(10.74e3, 10, 915, 2261) * 1000, 2)  # Litres a second.
    0.52
    """
    require.positive(heat_w=heat_w, rise_k=rise_k, density_kg_m3=density_kg_m3)
    require.positive(heat_capacity_j_kg_k=heat_capacity_j_kg_k)
    return heat_w / (density_kg_m3 * heat_capacity_j_kg_k * rise_k)


def pump_power_w(flow_m3_s: float, pressure_rise_pa: float, efficiency: float) -> float:
    """Return the oil pump's power, Q dp / efficiency. Valid for any pump. Source: Djebali (1968).

    >>> round(pump_power_w(0.588e-3, 1.96e5, 0.72))
    160
    """
    require.positive(flow_m3_s=flow_m3_s, pressure_rise_pa=pressure_rise_pa, efficiency=efficiency)
    require.within(0, 1, efficiency=efficiency)
    return flow_m3_s * pressure_rise_pa / efficiency


def overall_w_m2_k(
    oil_film_w_m2_k: float, water_film_w_m2_k: float, wall_m2_k_w: float = 0
) -> float:
    """Return U, from 1 / U = 1 / oil film + 1 / water film + wall.

    The wall's resistance is its thickness over its conductivity, plus any fouling. Valid for a
    thin wall. Source: Djebali (1968).

    >>> round(overall_w_m2_k(224.5, 196.5), 1)
    104.8
    """
    require.positive(oil_film_w_m2_k=oil_film_w_m2_k, water_film_w_m2_k=water_film_w_m2_k)
    require.not_negative(wall_m2_k_w=wall_m2_k_w)
    return 1 / (1 / oil_film_w_m2_k + 1 / water_film_w_m2_k + wall_m2_k_w)


def mean_difference_k(
    oil_in_k: float,
    oil_out_k: float,
    water_in_k: float,
    water_out_k: float,
    arrangement: str = "counterflow",
) -> float:
    """Return the log mean of the differences at the two ends: G / ln((S + G) / (S - G)).

    S is the sum of the two. G is the difference of the streams' changes for "counterflow", their
    sum for "parallel", and their hypotenuse for "two-pass": one shell pass and two tube passes.
    Valid for a constant U and G < S. Source: Djebali (1968), in closed form.

    >>> round(mean_difference_k(333.15, 323.15, 288.15, 318.15), 1)
    23.6
    """
    require.positive(oil_in_k=oil_in_k, oil_out_k=oil_out_k)
    require.positive(water_in_k=water_in_k, water_out_k=water_out_k)
    require.one_of(_ARRANGEMENTS, arrangement=arrangement)
    require.below(oil_in_k, "oil_in_k", oil_out_k=oil_out_k)
    require.below(water_out_k, "water_out_k", water_in_k=water_in_k)
    require.below(oil_out_k, "oil_out_k", water_in_k=water_in_k)
    fall_k, rise_k = oil_in_k - oil_out_k, water_out_k - water_in_k
    spreads_k = abs(fall_k - rise_k), fall_k + rise_k, sqrt(fall_k**2 + rise_k**2)
    total_k = (oil_in_k - water_out_k) + (oil_out_k - water_in_k)
    spread_k = spreads_k[_ARRANGEMENTS.index(arrangement)]
    if spread_k >= total_k:
        raise ValueError("water_out_k is too hot for such a cooler")
    if spread_k < 1e-3 * total_k:  # The ends are alike, and the log would lose its digits.
        return total_k / 2
    return spread_k / log((total_k + spread_k) / (total_k - spread_k))


def area_m2(heat_w: float, overall_w_m2_k: float, mean_difference_k: float) -> float:
    """Return the cooler's area, heat / (U dT). Valid for a constant U. Source: Djebali (1968).

    >>> round(area_m2(10.76e3, 104.8, 21.2), 2)
    4.84
    """
    require.positive(heat_w=heat_w, overall_w_m2_k=overall_w_m2_k)
    require.positive(mean_difference_k=mean_difference_k)
    return heat_w / (overall_w_m2_k * mean_difference_k)
