"""One disc at the middle of a light shaft, on two like bearings that damp it. No gyroscopics."""

from math import pi, sqrt

from rimguard.formulas import require
from rimguard.formulas.bisection import last_true


def first_mode(
    mass_kg: float, shaft_n_m: float, stiffness_n_m: float, damping_n_s_m: float
) -> "tuple[float, float] | None":
    """Return the frequency in rad/s and the log decrement, or None if the disc cannot swing.

    `shaft_n_m` is the shaft's stiffness at the disc, and the other two are one bearing's. With K =
    2 (k + sc), the disc obeys m s^2 + shaft K / (shaft + K) = 0. The shaft shields it from the
    damping: past a best value, more only makes the bearings rigid. Valid for a shaft much lighter
    than its disc. Source: derived.

    >>> [round(figure, 2) for figure in first_mode(50, 3e6, 1e6, 3e3)]
    [157.65, 0.88]
    """
    require.positive(mass_kg=mass_kg, shaft_n_m=shaft_n_m, stiffness_n_m=stiffness_n_m)
    require.positive(damping_n_s_m=damping_n_s_m)
    rigid_rad_s = sqrt(shaft_n_m / mass_kg)
    # In units of that speed: (s + creep)(s^2 + 1) + relief s^2 = 0.
    creep = stiffness_n_m / damping_n_s_m / rigid_rad_s
    relief = shaft_n_m / (2 * damping_n_s_m) / rigid_rad_s

    def is_short(share: float) -> bool:
        return share < 1 / (1 + 1 / (creep + share * relief) ** 2)

    # One root is real, at -(creep + share x relief). The sum and product give the other two.
    real = creep + last_true(is_short, 0, 1) * relief
    decay, squared = relief / (1 + real * real) / 2, creep / real
    if squared <= decay * decay:
        return None
    frequency = sqrt(squared - decay * decay)
    return frequency * rigid_rad_s, 2 * pi * decay / frequency
