"""The peak, step by step, and water hammer. templates/peak.html.jinja shows them."""

from typing import TYPE_CHECKING, NamedTuple

from rimguard.formulas.water_hammer import Closure
from rimguard.guard import law
from rimguard.limits.assessment import Assessment
from rimguard.limits.drive import penstock
from rimguard_host.report.chart import Chart, Line
from rimguard_host.units.formats import format_rpm, in_rpm

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

# One for each speed of `Drive.steps_rad_s`, and the last for the peak.
_STEPS = {
    "reading": "The reading's error, and any trough of the ripple",
    "guard": "The guard's longest delay",
    "delay": "The valve's delay",
    "charge": "Cylinders already charged",
    "closing": "The valve's closing",
    "hammer": "Water hammer",
    "trapped": "Trapped energy",
    "crest": "The crest of the ripple",
}
_NOTHING = 1e-6  # Of the speed.


class Step(NamedTuple):
    label: str
    added_rpm: float
    rpm: float


def _build_up(result: Assessment) -> dict[str, float]:
    """Return the speed after each step."""
    if not result.peak_rad_s:
        return {}
    speeds_rad_s = result.workings["drive"].steps_rad_s(result.trip_rad_s)
    return dict(zip(_STEPS, (*speeds_rad_s, result.peak_rad_s), strict=True))


def steps(result: Assessment) -> list[Step]:
    """Return each step that adds to the speed."""
    found, last_rad_s = [], result.trip_rad_s
    for name, speed_rad_s in _build_up(result).items():
        if abs(speed_rad_s - last_rad_s) > _NOTHING * last_rad_s:
            found.append(Step(_STEPS[name], in_rpm(speed_rad_s - last_rad_s), in_rpm(speed_rad_s)))
        last_rad_s = speed_rad_s
    return found


def hammer_charts(settings: "Settings", result: Assessment) -> list[Chart]:
    """Return the head and the speed, from the relay's drop until the gate is shut."""
    column = penstock.build(settings)
    if not (column and result.drive_rad_s2 and result.peak_proven):
        return []
    part, drive, after = settings["penstock"], result.workings["drive"], _build_up(result)
    title = "Time after the relay drops (s)"

    static, unit = (part["head_m"], "m") if part["head_m"] else (100.0, "% of static")
    open_head = static * (1 - column.friction)
    heads = [(0.0, open_head), (drive.delay_s, open_head)]
    heads += [(drive.delay_s + t, open_head * h) for t, h in column.turbine_heads(drive.closing_s)]
    level, label = static, "static"
    if allowable_m := part["allowable_head_m"]:
        level, label = allowable_m, "allowable, " + result.quantity(allowable_m, "m", "g")
    head = Chart(title, "Head", [Line("at the gate", heads)], level, label, y_unit=unit)

    course = Closure(column, drive.closing_s).course(
        after["charge"], result.drive_rad_s2, result.rated_rad_s, law.runaway_rad_s(settings)
    )
    speeds = [(0.0, in_rpm(after["guard"])), (drive.delay_s, in_rpm(after["charge"]))]
    speeds += [(drive.delay_s + time_s, in_rpm(rad_s)) for time_s, rad_s in course]
    name, level_rad_s = (
        ("limit", result.governing[1]) if result.governing else ("setpoint", result.trip_rad_s)
    )
    level = in_rpm(level_rad_s)
    speed = Chart(
        title, "Speed (rpm)", [Line("at most", speeds)], level, f"{name}, {format_rpm(level)} rpm"
    )
    return [head, speed]
