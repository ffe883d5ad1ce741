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
