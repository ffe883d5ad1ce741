"""The report's figures. Every number in them comes from the firmware's formulas."""

import cmath
import math
from typing import TYPE_CHECKING, Any, NamedTuple

from rimguard.formulas import irregularity
from rimguard.formulas.criteria import equivalent_stress_pa
from rimguard.formulas.disc import MAX_RINGS
from rimguard.formulas.shaft_modes import mode_shapes
from rimguard.formulas.simpson import running_integral
from rimguard.limits.assessment import Assessment, rpm
from rimguard.limits.drive.peak import inertia_kg_m2
from rimguard.limits.drive.ripple import drive_torque
from rimguard.limits.dynamics.shaft import build_shaft
from rimguard.limits.parts.discs import build_disc, build_fit
from rimguard.limits.running import clear_band_rad_s
from rimguard_host.machine.verdict import Mark, marks
from rimguard_host.report.chart import LEFT, RIGHT, Chart, Line, Point, Scale
from rimguard_host.units import RPM_PER_RAD_S
from rimguard_host.units.formats import format_rpm

if TYPE_CHECKING:
    from rimguard.stubs.settings import DiscSettings, RingSettings, Settings, ShaftSettings

_SPEED_LINE_ENDS = 410, 704
_IN_SIGHT = 2.0
_MODES_DRAWN = 3
_CYCLE_STEPS = 720


class SpeedLine(NamedTuple):
    marks: list[Mark]
    scale: Scale
    band_rpm: tuple[float, float] | None  # Where no critical speed may lie.


class ShaftFigure(NamedTuple):
    """Lengths are in mm. A step is (start, end, diameter, bore); a mass is (place, kg)."""

    steps: list[tuple[float, float, float, float]]
    bearings: list[float]
    masses: list[Point]
    scale: Scale
    modes: Chart | None


class DiscFigure(NamedTuple):
    """The outline is (radius, thickness) in mm, from the bore outward."""

    caption: str
    outline: list[Point]
    stresses: Chart


def speed_line(settings: "Settings", result: Assessment) -> SpeedLine:
    """A speed that lies far from the running ones is left off the scale, and drawn as an arrow."""
    shown = marks(result)
    speeds_rpm = [mark.rpm for mark in shown if mark.kind == "running"]
    reach_rpm = min(speeds_rpm) / _IN_SIGHT, max(speeds_rpm) * _IN_SIGHT
    speeds_rpm += [mark.rpm for mark in shown if reach_rpm[0] <= mark.rpm <= reach_rpm[1]]
    band_rpm = None
    if settings["shaft"] and not result.unbalance_peaks:
        low_rad_s, high_rad_s = clear_band_rad_s(settings)
        band_rpm = low_rad_s * RPM_PER_RAD_S, high_rad_s * RPM_PER_RAD_S
        speeds_rpm += band_rpm
    scale = Scale(0.9 * min(speeds_rpm), 1.1 * max(speeds_rpm), *_SPEED_LINE_ENDS)
    return SpeedLine(shown, scale, band_rpm)


def shaft_figure(part: "ShaftSettings") -> ShaftFigure:
    steps, start_mm = [], 0.0
    for section in part["sections"]:
        end_mm = start_mm + 1e3 * section["length_m"]
        steps.append((start_mm, end_mm, 1e3 * section["diameter_m"], 1e3 * section["bore_m"]))
        start_mm = end_mm
    lines = [
        Line(
            f"mode {mode}, {rpm(speed_rad_s / part.get('ratio', 1))}",
            [(1e3 * at_m, deflection) for at_m, deflection in zip(places_m, deflections)],
        )
        for mode, (speed_rad_s, places_m, deflections) in enumerate(
            mode_shapes(build_shaft(part), _MODES_DRAWN, points=121), 1
        )
    ]
    modes = Chart("Distance along the shaft", "Relative deflection", lines, x_unit="mm")
    return ShaftFigure(
        steps,
        [1e3 * bearing["at_m"] for bearing in part["bearings"]],
        [(1e3 * mass["at_m"], mass["mass_kg"]) for mass in part["masses"]],
        Scale(0, start_mm, LEFT, RIGHT),
        modes if lines else None,
    )


def disc_figure(part: "DiscSettings", result: Assessment) -> DiscFigure:
    ratio = part.get("ratio", 1.0)
    speed_rad_s = ratio * result.top_rad_s
    geared = f", when the disc turns at {rpm(speed_rad_s)},"
    disc, criterion = build_disc(_finely_cut(part)), part["criterion"]
    fit = part["shrink_fit"]
    pressure_pa = build_fit(disc, fit).pressure_pa(speed_rad_s) if fit else 0.0
    points = [
        (1e3 * radius_m, radial_pa / 1e6, hoop_pa / 1e6)
        for radius_m, radial_pa, hoop_pa in disc.stresses(speed_rad_s, pressure_pa)
    ]
    poisson = part["material"]["poisson"]
    equivalent = [
        (radius, equivalent_stress_pa(radial, hoop, criterion, poisson))
        for radius, radial, hoop in points
    ]
    lines = [
        Line("equivalent", equivalent),
        Line("hoop", [(radius, hoop) for radius, _, hoop in points]),
        Line("radial", [(radius, radial) for radius, radial, _ in points]),
    ]
    allowable_mpa = part["allowable_stress_pa"] / 1e6
    radius_mm, peak_mpa = max(equivalent, key=lambda point: point[1])
    caption = (
        f"At the {'peak' if result.peak_rad_s else 'setpoint'} of {rpm(result.top_rad_s)}"
        f"{geared * (ratio != 1)} the highest stress ({criterion}) is "
        f"{result.quantity(peak_mpa, 'MPa', '.1f')}, {100 * peak_mpa / allowable_mpa:.0f} % of "
        f"the allowable, at a radius of {result.quantity(radius_mm, 'mm', '.0f')}."
    )
    if radial_pa := part["material"].get("radial_allowable_stress_pa"):
        across = result.quantity(max(radial for _, radial, _ in points), "MPa", ".1f")
        allowed = result.quantity(radial_pa / 1e6, "MPa", ".4g")
        caption += f" Across the fibres it is {across}, of {allowed}."
    label = "allowable, " + result.quantity(allowable_mpa, "MPa", ".4g")
    chart = Chart("Radius", "Stress", lines, allowable_mpa, label, x_unit="mm", y_unit="MPa")
    return DiscFigure(caption, _outline(part), chart)


def _finely_cut(part: "DiscSettings") -> "DiscSettings":
    """Return the same disc with its flat rings split, so that its stresses draw as curves."""
    pieces = MAX_RINGS // len(part["rings"])
    rings: list[RingSettings] = []
    inner_m = part["bore_m"]
    for ring in part["rings"]:
        width_m = ring["outer_diameter_m"] - inner_m
        for piece in range(1, 1 if ring["outer_thickness_m"] else pieces):
            rings.append({**ring, "outer_diameter_m": inner_m + width_m * piece / pieces})
        rings.append(ring)
        inner_m = ring["outer_diameter_m"]
    return {**part, "rings": rings}


def _outline(part: "DiscSettings") -> list[Point]:
    outline, inner_mm = [], 500 * part["bore_m"]
    for ring in part["rings"]:
        outer_mm = 500 * ring["outer_diameter_m"]
        outline.append((inner_mm, 1e3 * ring["thickness_m"]))
        outline.append((outer_mm, 1e3 * (ring["outer_thickness_m"] or ring["thickness_m"])))
        inner_mm = outer_mm
    return outline


def cycle_charts(settings: "Settings", result: Assessment) -> list[Chart]:
    """Return the torque over one cycle at rated speed and, if the inertia is known, the speed."""
    if not (torque := drive_torque(settings)):
        return []
    torque_n_m, cycle_rad = torque
    rated_rad_s, cycle_deg = result.rated_rad_s, math.degrees(cycle_rad)
    angles_deg = [cycle_deg * step / _CYCLE_STEPS for step in range(_CYCLE_STEPS + 1)]

    def at_rated(angle_rad: float) -> float:
        return torque_n_m(angle_rad, rated_rad_s)

    def chart(title: str, values: list[float], level: float, label: str, unit: str) -> Chart:
        line, step = Line("predicted", list(zip(angles_deg, values))), _angle_step(cycle_deg)
        return Chart("Shaft angle (°)", title, [line], level, label, x_step=step, y_unit=unit)

    mean_n_m = irregularity.cycle_work(at_rated, cycle_rad).mean_torque_n_m
    torques_n_m = [at_rated(math.radians(angle)) for angle in angles_deg]
    mean = "mean, " + result.quantity(round(mean_n_m, 4), "N·m", ".5g")
    charts = [chart("Torque", torques_n_m, mean_n_m, mean, "N·m")]
    rated_rpm = rated_rad_s * RPM_PER_RAD_S
    if settings.get("train"):
        shaken, pickup, _ = result.workings["train"]
        terms = shaken.vibration.speed_swings(pickup, rated_rad_s)
        shares = [
            sum(share * cmath.rect(1, order * math.radians(angle)) for order, share in terms).real
            for angle in angles_deg
        ]
        speeds_rpm = [rated_rpm * (1 + share) for share in shares]
        charts.append(chart("Speed at the pickup", speeds_rpm, rated_rpm, "rated", "rpm"))
    elif settings["drive"]:
        excess = running_integral(lambda at: at_rated(at) - mean_n_m, 0, cycle_rad, _CYCLE_STEPS)
        works_j = [0.0, *excess]
        mean_j = sum(works_j) / len(works_j)
        share_per_j = irregularity.predicted(1, inertia_kg_m2(settings["drive"]), rated_rad_s)
        speeds_rpm = [rated_rpm * (1 + share_per_j * (work_j - mean_j)) for work_j in works_j]
        charts.append(chart("Speed", speeds_rpm, rated_rpm, "rated", "rpm"))
    return charts


def _angle_step(cycle_deg: float) -> float:
    return next((step for step in (15, 45, 90, 180) if 8 * step >= cycle_deg - 1), 360)


def recording_chart(summary: dict[str, Any], trace: list[Point]) -> Chart:
    trip, setpoint_rpm = summary["trip"], summary["setpoint_rpm"]
    # A logger's clock may count from 1970, and such labels would overlap.
    start_s = math.floor(trace[0][0]) if abs(trace[0][0]) > 1e4 else 0
    return Chart(
        f"Time (s) after {start_s} s" if start_s else "Time (s)",
        "Speed (rpm)",
        [Line("mean over a turn", [(time_s - start_s, speed) for time_s, speed in trace])],
        setpoint_rpm,
        f"setpoint, {format_rpm(setpoint_rpm)} rpm",
        trip and (trip["time_s"] - start_s, trip["rpm"]),
        f"trip: {trip['cause']}" if trip else "",
    )


def measured_ripple_chart(summary: dict[str, Any]) -> Chart | None:
    curve, cycle_deg = summary["ripple"]["curve"], 360 * summary["ripple"]["cycle_turns"]
    if not curve:
        return None
    closed = enumerate([*curve, curve[0]])
    line = Line(
        "measured", [(cycle_deg * step / len(curve), 100 * share) for step, share in closed]
    )
    step_deg = _angle_step(cycle_deg)
    return Chart("Shaft angle (°)", "Speed about its mean (%)", [line], x_step=step_deg)
