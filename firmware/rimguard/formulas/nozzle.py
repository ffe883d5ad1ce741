"""Steam nozzles, and the steam that a turbine uses. Pressures are absolute.

`steam.expansion` gives the inlet's volume and the isentropic drop, dh.
"""

from collections import namedtuple
from math import sqrt

from rimguard.formulas import require

Throat = namedtuple("Throat", ("pressure_pa", "volume_m3_kg", "speed_m_s"))

_EXPONENT = 1.3  # Of superheated steam.


def jet_speed_m_s(drop_j_kg: float, coefficient: float = 0.95) -> float:
    """Return the speed of the jet: coefficient x sqrt(2 dh).

    Valid for steam that enters slowly; a good nozzle has 0.94 to 0.97. Source: Djebali (1968).

    >>> round(jet_speed_m_s(297.3e3, 0.94))
    725
    """
    require.positive(drop_j_kg=drop_j_kg, coefficient=coefficient)
    require.within(0, 1, coefficient=coefficient)
    return coefficient * sqrt(2 * drop_j_kg)


def loss_j_kg(drop_j_kg: float, coefficient: float = 0.95) -> float:
    """Return what the nozzle turns back into heat: (1 - coefficient^2) dh.

    Valid as `jet_speed_m_s` is. Source: Djebali (1968).

    >>> round(loss_j_kg(300e3, 0.9))
    57000
    """
    return drop_j_kg - jet_speed_m_s(drop_j_kg, coefficient) ** 2 / 2


def throat(inlet_pa: float, volume_m3_kg: float) -> Throat:
    """Return the state in a choked throat: p = 0.5457 p0, and c^2 = 2k p0 v0 / (k + 1).

    Valid for k = 1.3 and an exhaust below that pressure, where the nozzle must diverge.
    Source: Djebali (1968), with his exponent of the volume corrected.

    >>> round(throat(15.69e5, 0.172).speed_m_s)
    552
    """
    require.positive(inlet_pa=inlet_pa, volume_m3_kg=volume_m3_kg)
    cooling = 2 / (_EXPONENT + 1)
    thinning = cooling ** (1 / (_EXPONENT - 1))
    speed_m_s = sqrt(_EXPONENT * cooling * inlet_pa * volume_m3_kg)
    return Throat(inlet_pa * thinning * cooling, volume_m3_kg / thinning, speed_m_s)


def choked_flow_kg_s(throat_area_m2: float, inlet_pa: float, volume_m3_kg: float) -> float:
    """Return what the throats pass wide open: 0.6673 A sqrt(p0 / v0). A failed governor gives it.

    Valid for an exhaust below the throat's pressure. It errs high above that, and by up to
    6.5 % for saturated steam. Source: derived from Djebali (1968).

    >>> round(choked_flow_kg_s(13.48e-4, 15.69e5, 0.1619), 2)
    2.8
    """
    require.positive(throat_area_m2=throat_area_m2)
    state = throat(inlet_pa, volume_m3_kg)
    return throat_area_m2 * state.speed_m_s / state.volume_m3_kg


def area_m2(flow_kg_s: float, volume_m3_kg: float, speed_m_s: float) -> float:
    """Return the area that passes a flow, at the throat or at the exit: flow x v / c.

    Valid for an even speed across it. Source: Djebali (1968).

    >>> round(area_m2(2.165, 0.2741, 552.3) * 1e4, 2)
    10.74
    """
    require.positive(flow_kg_s=flow_kg_s, volume_m3_kg=volume_m3_kg, speed_m_s=speed_m_s)
    return flow_kg_s * volume_m3_kg / speed_m_s


def steam_rate_kg_j(drop_j_kg: float, efficiency: float = 1) -> float:
    """Return the steam used for a joule at the shaft: 1 / (efficiency x dh).

    Valid at the load for which the efficiency holds. Source: Djebali (1968).

    >>> round(steam_rate_kg_j(297.3e3, 0.7) * 3.6e6, 1)  # kg/kWh
    17.3
    """
    require.positive(drop_j_kg=drop_j_kg, efficiency=efficiency)
    require.within(0, 1, efficiency=efficiency)
    return 1 / (efficiency * drop_j_kg)


def efficiencies(
    power_w: float, friction_w: float, flow_kg_s: float, drop_j_kg: float
) -> "tuple[float, float]":
    """Return a turbine's internal efficiency, (P + F) / (flow x dh), and its mechanical one.

    The second is P / (P + F), for a loss F in bearings and pumps. Valid in steady running.
    Source: Djebali (1968).

    >>> [round(share, 3) for share in efficiencies(537e3, 6e3, 2.612, 297.3e3)]
    [0.699, 0.989]
    """
    require.positive(power_w=power_w, flow_kg_s=flow_kg_s, drop_j_kg=drop_j_kg)
    require.not_negative(friction_w=friction_w)
    return (power_w + friction_w) / (flow_kg_s * drop_j_kg), power_w / (power_w + friction_w)
