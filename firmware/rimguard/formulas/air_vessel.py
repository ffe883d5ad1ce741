"""The air vessel that evens out a piston pump's flow. Source: Hanocq (1946), ch. VI.

Sinusoidal strokes, evenly spaced, against a steady outflow; pipe resonance is not covered.
"""

from math import pi, sin

from rimguard.formulas import require
from rimguard.formulas.irregularity import cycle_work


def stored_share(deliveries: int) -> float:
    """Return the share of one stroke's volume that enters and leaves the vessel.

    It is max - min of the integral of the flow less its mean. Valid for 1 to 24 even, sinusoidal
    deliveries a turn. Source: Hanocq (1946), ch. VI.

    >>> round(stored_share(2), 4)
    0.2105
    """
    require.whole(1, 24, deliveries=deliveries)
    period_rad = 2 * pi / deliveries

    def flow(angle_rad: float) -> float:
        total = 0.0
        for index in range(deliveries):  # A generator would take stack that the trip loop needs.
            total += max(0, sin(angle_rad + index * period_rad))
        return total / 2

    # The vessel stores flow above the mean just as a flywheel stores torque.
    return cycle_work(flow, period_rad, 360).excess_work_j


def air_volume_m3(
    stroke_volume_m3: float, deliveries: int, pressure_swing: float, exponent: float = 1.4
) -> float:
    """Return the largest volume of air, for a small swing given as a share of the top pressure.

    The air is adiabatic by default. Hanocq's is isothermal, `exponent` 1, and needs less room. V =
    exponent x stored share x stroke volume / swing. Valid for a swing of up to a half.
    Source: Hanocq (1946), ch. VI.

    >>> round(air_volume_m3(0.006, 2, 0.025, 1), 4)
    0.0505
    """
    require.positive(stroke_volume_m3=stroke_volume_m3, pressure_swing=pressure_swing)
    require.within(0, 0.5, pressure_swing=pressure_swing)
    require.within(1, 2, exponent=exponent)
    return exponent * stored_share(deliveries) * stroke_volume_m3 / pressure_swing
