"""A flywheel's half section as SVG, with its stresses beside it on the same radial scale."""

from collections.abc import Sequence
from importlib.resources import files

import jinja2

from rimguard.formulas.criteria import equivalent_stress_pa
from rimguard.formulas.disc import Disc
from rimguard_host.calculator.measures import spelled

# The page, in pixels.
_AXIS_Y = 500
_RADIUS_PX = 380
_SECTION_X = 270  # The diameters are written to the left of it.
_THICKNESS_LABEL_PX = 170
_ALLOWABLE_PX = 240


def half_section_svg(
    wheel: Disc, top_speed_rad_s: float, allowable_pa: float, notes: Sequence[str], imperial: bool
) -> str:
    """Draw a wheel of flat rings to scale. The first of the `notes` is the title."""
    px_per_m = _RADIUS_PX / (wheel.rings[-1][0] / 2)
    width_px = px_per_m * max(thickness_m for _, thickness_m in wheel.rings)
    plot_x = round(_SECTION_X + width_px + _THICKNESS_LABEL_PX)

    def height(radius_m: float) -> float:
        return round(_AXIS_Y - radius_m * px_per_m, 2)

    rings, inner_m = [], wheel.bore_m
    for diameter_m, thickness_m in wheel.rings:
        half_px = thickness_m / 2 * px_per_m
        rings.append(
            dict(
                left=round(_SECTION_X + width_px / 2 - half_px, 2),
                right=round(_SECTION_X + width_px / 2 + half_px, 2),
                top=height(diameter_m / 2),
                bottom=height(inner_m / 2),
                diameter=spelled("length", diameter_m, imperial),
                thickness=spelled("length", thickness_m, imperial),
            )
        )
        inner_m = diameter_m

    material = wheel.material
    stresses = [
        (equivalent_stress_pa(radial, hoop, material.criterion, material.poisson), radius_m)
        for radius_m, radial, hoop in wheel.stresses(top_speed_rad_s)
    ]
    template = files(__package__).joinpath("half_section.svg.jinja").read_text(encoding="utf-8")
    return jinja2.Template(template, autoescape=True, trim_blocks=True).render(
        notes=notes,
        rings=rings,
        bore=spelled("length", wheel.bore_m, imperial),
        curve=[
            (round(plot_x + _ALLOWABLE_PX * stress_pa / allowable_pa, 2), height(radius_m))
            for stress_pa, radius_m in stresses
        ],
        peak=spelled("stress", max(stresses)[0], imperial),
        allowable=spelled("stress", allowable_pa, imperial),
        criterion=material.criterion,
        axis_y=_AXIS_Y,
        plot_x=plot_x,
        allowable_x=plot_x + _ALLOWABLE_PX,
    )
