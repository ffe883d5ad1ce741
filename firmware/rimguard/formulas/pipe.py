"""The head that a liquid loses in a round pipe. Heads are metres of that liquid."""

from math import log, pi

from rimguard.formulas import GRAVITY_M_S2, require


def flow_speed_m_s(flow_m3_s: float, bore_m: float) -> float:
    """Return the mean speed, 4 Q / (pi d^2), by definition. Valid for a pipe that runs full.

    >>> round(flow_speed_m_s(0.3611, 0.5), 2)
    1.84
    """
    require.positive(flow_m3_s=flow_m3_s, bore_m=bore_m)
    return 4 * flow_m3_s / (pi * bore_m**2)


def friction_factor(bore_m: float, roughness_m: float) -> float:
    """Return Darcy's factor f, from 1 / sqrt(f) = 1.73 + 2 log10(d / (2 roughness)).

    Valid for fully rough flow. It errs low for a smooth pipe or a slow or thick liquid.
    Source: Djebali (1968).

    >>> round(friction_factor(0.5, 0.25e-3), 4)
    0.0167
    """
    require.positive(bore_m=bore_m, roughness_m=roughness_m)
    require.below(bore_m / 10, "a tenth of bore_m", roughness_m=roughness_m)
    return (1.73 + 2 * log(bore_m / (2 * roughness_m)) / log(10)) ** -2


def loss_m(
    flow_m3_s: float, bore_m: float, length_m: float, roughness_m: float, fittings: float = 0
) -> float:
    """Return the head lost, (f l / d + fittings) v^2 / 2g.

    `fittings` adds up their factors: 0.1 for a bend, 0.12 for a gate, 1 for a check valve and
    1.2 for a foot valve. Valid as `friction_factor` is. Source: Djebali (1968).

    >>> round(loss_m(0.3611, 0.5, 8.5, 0.25e-3, 1.31), 3)
    0.275
    """
    require.not_negative(length_m=length_m, fittings=fittings)
    speed_m_s = flow_speed_m_s(flow_m3_s, bore_m)
    factor = friction_factor(bore_m, roughness_m) * length_m / bore_m + fittings
    return factor * speed_m_s**2 / (2 * GRAVITY_M_S2)


def viscous_loss_m(
    flow_m3_s: float,
    bore_m: float,
    length_m: float,
    roughness_m: float,
    fittings: float,
    viscosity_m2_s: float,
) -> float:
    """Return the head lost in any flow of a liquid with that kinematic viscosity.

    1 / sqrt(f) = -1.8 log10((roughness / 3.7 d)^1.11 + 6.9 / Re), or f = 64 / Re below Re = 2000.
    Valid within 2 % of Colebrook's above Re = 4000, and errs high between. Source: Haaland (1983).

    >>> round(viscous_loss_m(1 / 3600, 0.025, 100, 1.5e-6, 0, 1e-6), 1)
    1.8
    """
    require.positive(viscosity_m2_s=viscosity_m2_s)
    require.not_negative(length_m=length_m, roughness_m=roughness_m, fittings=fittings)
    speed_m_s = flow_speed_m_s(flow_m3_s, bore_m)
    reynolds = speed_m_s * bore_m / viscosity_m2_s
    friction = 64 / reynolds
    if reynolds >= 2000:
        rough = (roughness_m / bore_m / 3.7) ** 1.11
        friction = (1.8 * log(rough + 6.9 / reynolds) / log(10)) ** -2
    return (friction * length_m / bore_m + fittings) * speed_m_s**2 / (2 * GRAVITY_M_S2)
