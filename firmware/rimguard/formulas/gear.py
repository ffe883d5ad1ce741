"""A gear of one stage."""

from collections import namedtuple

from rimguard.formulas import require

Gear = namedtuple(
    "Gear", ("ratio", "rating_n_m", "pitch_line_m_s", "tooth_force_n", "referred_kg_m2")
)


def reduction(
    power_w: float,
    input_speed_rad_s: float,
    output_speed_rad_s: float,
    centres_m: float,
    factor: float = 1,
    load_inertia_kg_m2: float = 0,
) -> Gear:
    """Return the rating needed at the output, factor x P / w2, and what the teeth see.

    With i = w1 / w2, the pitch line runs at w1 a / (1 + i), and the input feels J / i^2. `factor`
    is the product of the maker's service and speed factors. Valid for one lossless stage of
    outside gears. Source: Djebali (1968); all but the rating is derived.

    >>> gear = reduction(85.3e3, 314.16, 100.53, 0.165, 1.335 * 1.24)
    >>> round(gear.rating_n_m), round(gear.pitch_line_m_s, 1)
    (1405, 12.6)
    """
    require.positive(power_w=power_w, centres_m=centres_m, factor=factor)
    require.positive(input_speed_rad_s=input_speed_rad_s, output_speed_rad_s=output_speed_rad_s)
    require.not_negative(load_inertia_kg_m2=load_inertia_kg_m2)
    ratio = input_speed_rad_s / output_speed_rad_s
    pitch_line_m_s = input_speed_rad_s * centres_m / (1 + ratio)
    rating_n_m, force_n = factor * power_w / output_speed_rad_s, power_w / pitch_line_m_s
    return Gear(ratio, rating_n_m, pitch_line_m_s, force_n, load_inertia_kg_m2 / ratio**2)
