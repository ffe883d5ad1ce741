"""Torque curves and pressure traces, from the user's file to a table that fits on a board."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from rimguard_host.errors import InputError
from rimguard_host.textfiles import Curve, read_curve
from rimguard_host.units import unit_in_si

MAX_POINTS = 720
MOST_CYCLE_TURNS = 32
_WIDEST_STEP_RAD = math.radians(4)
_WORK_ERROR = 0.03  # The most that thinning a curve may change its excess work.
_STEPS = 1_000_000  # Whole numbers of steps take a fifth of the heap that floats do.
_SHEET = re.compile(r"(.*?\.(?:xls[xmb]?|ods))#(.+)", re.IGNORECASE)
_TURN = 2 * math.pi
_USUAL_FIRINGS_RAD = [2 * _TURN / firings for firings in (3, 4, 5, 6, 8, 10, 12, 16)]
_WHOLE_TURNS_RAD = [turns * _TURN for turns in range(1, MOST_CYCLE_TURNS + 1)]


def named(folder: Path, name: str) -> tuple[Path, str | None]:
    """Return the file that a machine file names, and the sheet after any #."""
    in_book = _SHEET.fullmatch(name)
    name, sheet = in_book.groups() if in_book else (name, None)
    return folder / name.replace("\\", "/"), sheet


def _table(path: Path, curve: Curve, quantity: str) -> dict[str, Any]:
    angles_rad, values = curve.angles_rad, curve.values
    largest = max(map(abs, values))
    if not 1e-9 < largest < 1e11:
        raise InputError(f"{path}: the {quantity} is all zero or out of range: check its unit")
    cycle_rad = _cycle_rad(path, angles_rad, values)
    if len(values) > MAX_POINTS + 1:
        angles_rad, values = _thinned(path, *_averaged(angles_rad, values, cycle_rad), cycle_rad)
    first_rad = angles_rad[0]
    steps = [round((angle - first_rad) / cycle_rad * _STEPS) for angle in angles_rad]
    points = {min(step, _STEPS): value for step, value in zip(steps, values)}
    return {
        "cycle_rad": cycle_rad,
        "first_rad": first_rad % cycle_rad,
        "angle_steps": _STEPS,
        "angles": list(points),
        "value_step": largest / _STEPS,
        "values": [round(value / largest * _STEPS) for value in points.values()],
    } | ({"was_gauge": True} if curve.was_gauge else {})  # [engine] takes this out again.


def _cycle_rad(path: Path, angles_rad: list[float], values: list[float]) -> float:
    """Return the cycle that the angles cover, whether or not the last row repeats the first."""
    span_rad = angles_rad[-1] - angles_rad[0]
    steps_rad = [b - a for a, b in zip(angles_rad, angles_rad[1:])]
    closed_rad = _closed_rad(span_rad, values)
    open_rad = _open_rad(span_rad, max(steps_rad), values)
    # Even rows that stop a step short of a cycle may, by chance, seem to close a rare one.
    is_a_step_short = open_rad and all(abs(open_rad - span_rad - s) < 0.01 * s for s in steps_rad)
    if is_a_step_short and closed_rad not in _WHOLE_TURNS_RAD + _USUAL_FIRINGS_RAD:
        closed_rad = None
    if cycle_rad := closed_rad or open_rad:
        return cycle_rad
    raise InputError(
        f"{path}: the angles cover {math.degrees(span_rad):.4g} degrees in {len(values)} rows: "
        "give one whole cycle, such as 0 to 360 or 0 to 720 degrees"
    )


def _closed_rad(span_rad: float, values: list[float]) -> float | None:
    """Return the cycle that the last row closes by repeating the first, as near as one types."""
    if abs(values[-1] - values[0]) > 0.02 * (max(values) - min(values)):
        return None
    cycles_rad = _WHOLE_TURNS_RAD + [2 * _TURN / firings for firings in range(3, 25)]
    return next((each for each in cycles_rad if abs(span_rad / each - 1) < 0.002), None)


def _open_rad(span_rad: float, widest_rad: float, values: list[float]) -> float | None:
    """Return a cycle that ends within a step of the last row."""
    cycles_rad = list(_WHOLE_TURNS_RAD)
    # One firing interval will do, but only if it ends as it began: else the file is cut short.
    largest_change = max(abs(b - a) for a, b in zip(values, values[1:]))
    if abs(values[-1] - values[0]) <= 1.5 * largest_change:
        cycles_rad += _USUAL_FIRINGS_RAD
    return next((c for c in cycles_rad if -1e-3 <= c - span_rad <= widest_rad + 1e-3), None)


def _averaged(
    angles_rad: list[float], values: list[float], cycle_rad: float
) -> tuple[list[float], list[float]]:
    """Return means at even steps of 4° or less, which keep the work and shed the noise."""
    import numpy as np

    cells = max(MAX_POINTS, round(cycle_rad / _WIDEST_STEP_RAD))
    cell_rad = cycle_rad / cells
    centres_rad = angles_rad[0] + cell_rad * np.arange(cells)
    samples = 8 * (1 + len(values) // MAX_POINTS)
    offsets_rad = cell_rad * ((np.arange(samples) + 0.5) / samples - 0.5)
    fine = np.interp(centres_rad[:, None] + offsets_rad, angles_rad, values, period=cycle_rad)
    return centres_rad.tolist(), fine.mean(axis=1).tolist()


def _thinned(
    path: Path, angles_rad: list[float], values: list[float], cycle_rad: float
) -> tuple[list[float], list[float]]:
    """Return MAX_POINTS of these even points, dropping first those that hold the least work."""
    import numpy as np

    at, kept = np.array(angles_rad), np.array(values)
    while len(at) > MAX_POINTS:
        steps, rises = np.diff(at), np.diff(kept)
        least = 1 + np.argmin(abs(steps[:-1] * rises[1:] - steps[1:] * rises[:-1]))
        at, kept = np.delete(at, least), np.delete(kept, least)
    curves = np.array([values, np.interp(angles_rad, at, kept, period=cycle_rad)])
    whole, thin = np.ptp(np.cumsum(curves - curves.mean(axis=1)[:, None], axis=1), axis=1)
    if abs(thin - whole) > _WORK_ERROR * max(whole, abs(kept).max()):
        raise InputError(
            f"{path}: the curve has too much detail for {MAX_POINTS} points:"
            " if it repeats in fewer turns, give only those"
        )
    return at.tolist(), kept.tolist()


def _curve_file(quantity: str, si_unit: str, default_unit: str | None) -> BeforeValidator:
    def load(name: object, info: ValidationInfo) -> dict[str, Any]:
        if not isinstance(name, str) or not name or "\0" in name:
            raise ValueError(f'must name a file, like "{quantity}.csv"')
        assert info.context is not None
        path, sheet = named(info.context["folder"], name)
        try:
            curve = read_curve(
                path, quantity, lambda unit: unit_in_si(unit, si_unit), default_unit, sheet
            )
            if curve.unit_is_assumed:
                info.context["assumed"].append(f"no unit in {path.name}: its {quantity} is in N·m")
            return _table(path, curve, quantity)
        except InputError as error:
            raise ValueError(str(error)) from None

    return BeforeValidator(load, json_schema_input_type=str)


TorqueCurve = Annotated[dict[str, Any], _curve_file("torque", "N*m", "N*m")]
PressureTrace = Annotated[dict[str, Any], _curve_file("pressure", "Pa", None)]
