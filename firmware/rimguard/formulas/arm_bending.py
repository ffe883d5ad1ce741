"""The arms of a wheel that is braked or drives a belt. Source: Hanocq (1946), ch. I §4."""

from rimguard.formulas import require


def arm_load(
    arms: int,
    rim_mass_kg: float,
    radius_m: float,
    hub_radius_m: float,
    acceleration_rad_s2: float,
    torque_n_m: float = 0,
) -> "tuple[float, float]":
    """Return the sideways force on an arm's tip in N, and the moment at its root in N m.

    The tip is taken as pinned. A rigid one eases the root a little, but bends tip and rim. Q = (m
    R acceleration + T / R) / arms, and M = Q (R - r). Valid for 3 to 64 equal arms.
    Source: Hanocq (1946), ch. I §4.

    >>> [round(figure) for figure in arm_load(6, 2430, 2.4285, 0.2, 1)]
    [984, 2192]
    """
    require.whole(3, 64, arms=arms)
    require.positive(rim_mass_kg=rim_mass_kg, radius_m=radius_m)
    require.not_negative(hub_radius_m=hub_radius_m)
    require.below(radius_m, "radius_m", hub_radius_m=hub_radius_m)
    require.finite(acceleration_rad_s2=acceleration_rad_s2, torque_n_m=torque_n_m)
    inertia_n = rim_mass_kg * radius_m * abs(acceleration_rad_s2)
    force_n = (inertia_n + abs(torque_n_m) / radius_m) / arms
    return force_n, force_n * (radius_m - hub_radius_m)
