"""The report's pictures of whirl and torsion. templates/dynamics.html.jinja draws them."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from rimguard.formulas.damped_modes import damped_modes
from rimguard.formulas.shaft_whirl import MAX_MODES, modes_below
from rimguard.limits.assessment import Assessment
from rimguard.limits.dynamics.damped_rotor import UNSTABLE, Rotor
from rimguard.limits.dynamics.damped_search import REACH, lowest_rad_s
from rimguard.limits.dynamics.shaft import build_shaft
from rimguard.limits.running import running_rad_s
from rimguard_host.remarks.train import LISTED_REACH
from rimguard_host.report.chart import LEFT, RIGHT, TOP, Point, Scale
from rimguard_host.units.formats import in_rpm
from rimguard_host.units.imperial import axis

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

_BOTTOM = 280
_CAMPBELL_PARTS = 600  # Speeds times the shaft's parts: a long shaft gets fewer speeds.
_DECADES = 3
_SHAPES_DRAWN = 3
_MOST_RAYS = 8
_TAG_GAP = 11


class Dot(NamedTuple):
    x: float
    y: float
    shape: str  # "forward", "backward" or anything else for a circle.
    style: str
    size: float = 4.0


@dataclass
class Plot:
    """Places are in the axes' units. Each style is a class of page.css."""

    title: str
    x_title: str
    y_title: str
    x: Scale
    y: Scale
    bands: list[tuple[str, float, float]] = field(default_factory=list)
    curves: list[tuple[str, list[Point]]] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    tags: list[tuple[float, float, str, str]] = field(default_factory=list)  # On the drawing.
    legend: list[tuple[str, str]] = field(default_factory=list)
    x_names: list[str] = field(default_factory=list)  # In place of numbers, from 0 on.

    def tag(self, at: Point, text: str, anchor: str = "middle") -> bool:
        """Write above a point, unless an earlier tag is in the way."""
        x = self.x.at(at[0]) + {"start": 4, "end": -4}.get(anchor, 0)
        y = max(self.y.at(at[1]) - 7, TOP + 11)
        if any(abs(x - u) < 7 * len(text) and abs(y - v) < _TAG_GAP for u, v, *_ in self.tags):
            return False
        self.tags.append((x, y, text, anchor))
        return True


def _against_speed(
    title: str, y_title: str, y: Scale, top_rad_s: float, settings: "Settings"
) -> Plot:
    plot = Plot(title, "Speed (rpm)", y_title, Scale(0, in_rpm(top_rad_s), LEFT, RIGHT), y)
    minimum, maximum = running_rad_s(settings)
    plot.bands.append(("range", in_rpm(minimum), in_rpm(maximum)))
    return plot


def _rotor(settings: "Settings", result: Assessment) -> Rotor:
    part = result.judged_shaft or settings["shaft"]
    return Rotor(settings, part, build_shaft(part))


def campbell(settings: "Settings", result: Assessment) -> Plot | None:
    """Return each mode's frequency against the speed, or None for a shaft with too many."""
    rotor = _rotor(settings, result)
    shaft, ratio = rotor.shaft.shaft, rotor.ratio
    fastest_rad_s = max(LISTED_REACH * rotor.maximum / ratio, result.peak_rad_s or 0)
    first_rad_s = next(iter(result.critical_rad_s), 0)
    highest_rad_s = max(REACH * rotor.maximum / ratio, 1.3 * first_rad_s)
    if modes_below(shaft, ratio * highest_rad_s) > MAX_MODES:
        return None
    y = Scale(0, in_rpm(highest_rad_s), _BOTTOM, TOP)
    plot = _against_speed("Campbell diagram", "Whirl (rpm)", y, fastest_rad_s, settings)
    end_rpm = min(plot.x.high, y.high)
    plot.curves.append(("ray", [(0, 0), (end_rpm, end_rpm)]))
    plot.legend.append(("ray", "once a turn"))
    steps = min(max(_CAMPBELL_PARTS // (len(shaft.sections) + len(shaft.masses)), 8), 30)
    for step in range(steps):
        spin_rad_s = fastest_rad_s * (step + 0.5) / steps
        for own_rad_s, decrement, whirl in damped_modes(
            rotor.shaft, ratio * spin_rad_s, ratio * highest_rad_s
        ):
            style = "bad" if decrement < UNSTABLE else "sound"
            style += " hollow" * (whirl == "backward")
            plot.dots.append(Dot(in_rpm(spin_rad_s), in_rpm(own_rad_s / ratio), whirl, style))
    plot.dots.sort(key=lambda dot: dot.shape != "backward")  # So that none hides its twin.
    return plot


def response(settings: "Settings", result: Assessment, imperial: bool) -> Plot:
    """Return the amplitude against the speed, and the margin that each side's peaks need."""
    rotor, peaks = _rotor(settings, result), result.unbalance_peaks
    low_rad_s = lowest_rad_s(rotor, result.shaft_found["modes"] if result.shaft_found else [])
    samples = rotor.response.scan(low_rad_s, REACH * rotor.maximum, 0.01)
    title, per_um = axis("Amplitude", "µm", imperial)
    per_m = 1e6 * per_um
    points = [
        (in_rpm(own_rad_s / rotor.ratio), per_m * height_m) for own_rad_s, height_m in samples
    ]
    tops = [(in_rpm(peak.speed_rad_s), per_m * peak.amplitude_m) for peak in peaks]
    limit = per_m * (rotor.part.get("amplitude_limit_m") or 0)
    heights = [height for _, height in tops] + [limit] * bool(limit)
    least = min(min(heights) / 3, max(heights) / 10**_DECADES)
    y = Scale(least, 3 * max(heights), _BOTTOM, TOP, logarithmic=True)
    top_rad_s = REACH * rotor.maximum / rotor.ratio
    plot = _against_speed("Unbalance response", title, y, top_rad_s, settings)
    plot.curves.append(("line line1", sorted(p for p in points + tops if p[1] >= least / 3)))
    _, minimum_rpm, maximum_rpm = plot.bands[0]
    for edge_rpm, side in ((minimum_rpm, -1), (maximum_rpm, 1)):
        beyond = [p for p in peaks if side * (in_rpm(p.speed_rad_s) - edge_rpm) > 0]
        needs = [peak.required_margin for peak in beyond[::side] if peak.required_margin]
        clear_rpm = edge_rpm * (1 + side * next(iter(needs), 0))
        plot.bands.append(("band", min(edge_rpm, clear_rpm), max(edge_rpm, clear_rpm)))
    for number, (peak, top) in enumerate(zip(peaks, tops), 1):
        plot.dots.append(Dot(*top, "peak", "sound" if peak.ok else "bad"))
        plot.tag(top, str(number))
    if limit:
        plot.curves.append(("rule", [(0, limit), (plot.x.high, limit)]))
        plot.tag((plot.x.high, limit), "limit, " + result.quantity(limit / per_um, "µm"), "end")
    return plot


def twists(result: Assessment) -> Plot:
    """Return the lowest torsional mode shapes, each station joined to the one it is linked to."""
    shaken, *_ = result.workings["train"]
    x = Scale(-0.5, len(shaken.names) - 0.5, LEFT, RIGHT)
    y = Scale(-1.15, 1.15, _BOTTOM - 80, TOP)
    plot = Plot("Torsional mode shapes", "", "Relative twist", x, y, x_names=shaken.names)
    plot.curves.append(("rule", [(x.low, 0), (x.high, 0)]))
    for mode, frequency_rad_s in enumerate(result.torsional_rad_s[:_SHAPES_DRAWN], 1):
        shape, style = shaken.train.mode_shape(frequency_rad_s), f"line line{mode}"
        plot.legend.append((style, f"mode {mode}, {frequency_rad_s / math.tau:.4g} Hz"))
        for index, station in enumerate(shaken.train.stations):
            plot.dots.append(Dot(index, shape[index], "station", "mass", 2))
            if station.link:
                along = _along(station.link, frequency_rad_s, shape[station.link.to], shape[index])
                span = index - station.link.to
                plot.curves.append((style, [(index - span * (1 - at), y) for at, y in along]))
    tallest = max(abs(twist) for _, points in plot.curves for _, twist in points)
    plot.y = Scale(-1.15 * tallest, 1.15 * tallest, y.start, y.end)
    return plot


def _along(link: Any, frequency_rad_s: float, first: float, last: float) -> list[Point]:
    """A link with inertia carries a standing wave between its ends."""
    phase = frequency_rad_s * math.sqrt(link.inertia_kg_m2 / link.stiffness_n_m_rad)
    if phase < 0.1:
        return [(0, first), (1, last)]
    sine = math.sin(phase)
    # Near half a wave the ends say nothing of its middle, and both are as good as free.
    lean = (last - first * math.cos(phase)) / sine if abs(sine) > 1e-3 else 0.0
    shares = [step / 40 for step in range(41)]
    return [(at, first * math.cos(phase * at) + lean * math.sin(phase * at)) for at in shares]


def order_diagram(settings: "Settings", result: Assessment) -> Plot:
    """Return where the strongest orders meet the natural frequencies."""
    met, (minimum, maximum) = result.torsional_resonances, running_rad_s(settings)
    ratios = {each["name"]: each["ratio"] for each in settings["train"]["stations"]}
    felt_n_m = {each: each.torque_n_m * ratios[each.link] for each in met}
    top_rad_s = max(LISTED_REACH * maximum, met[-1].speed_rad_s * 1.02)
    frequencies_hz = [result.torsional_rad_s[each.mode - 1] / math.tau for each in met]
    y = Scale(0, 1.25 * max(frequencies_hz), _BOTTOM, TOP)
    plot = _against_speed("Order diagram", "Frequency (Hz)", y, top_rad_s, settings)
    margin = settings["train"]["margin"]
    plot.bands.append(("band", in_rpm(minimum) * (1 - margin), in_rpm(minimum)))
    plot.bands.append(("band", in_rpm(maximum), in_rpm(maximum) * (1 + margin)))
    for mode, hz in sorted({(each.mode, hz) for each, hz in zip(met, frequencies_hz)}):
        plot.curves.append(("line line1", [(0, hz), (plot.x.high, hz)]))
        plot.tag((0, hz), f"mode {mode}", "start")
    strongest = sorted(met, key=lambda each: -felt_n_m[each])
    for order in list(dict.fromkeys(each.order for each in strongest))[:_MOST_RAYS]:
        end_rpm = min(plot.x.high, 60 * y.high / order)
        if plot.tag((end_rpm, order * end_rpm / 60), f"{order:.4g}×", "end"):
            plot.curves.append(("ray", [(0, 0), (end_rpm, order * end_rpm / 60)]))
    for each, hz in zip(met, frequencies_hz):
        near = minimum * (1 - margin) <= each.speed_rad_s <= maximum * (1 + margin)
        size = 2 + 7 * math.sqrt(felt_n_m[each] / (felt_n_m[strongest[0]] or 1))
        style = "hollow bad" if near else "hollow"
        plot.dots.append(Dot(in_rpm(each.speed_rad_s), hz, "resonance", style, round(size, 1)))
    plot.dots.sort(key=lambda dot: -dot.size)
    return plot
