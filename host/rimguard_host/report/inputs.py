"""The settings as rimguard understood them, defaults included, in everyday units."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rimguard_host.machine.fields import without_units
from rimguard_host.units import RPM_PER_RAD_S

_HOUR_S, _DAY_S = 3600, 86400
_SHARES = ("margin", "_below", "_above", "irregularity_limit", "ballast", "cutoff", "clearance")
# By the end of a setting's name: its unit, and how many of those make the SI one.
_UNITS = {
    "flow_m3_s": ("m³/s", 1),
    "_rad_s": ("rpm", RPM_PER_RAD_S),
    "_rad_s2": ("rpm/s", RPM_PER_RAD_S),
    "_n_m_rad": ("N·m/rad", 1),
    "_n_m_s": ("N·m·s/rad", 1),
    "_n_s_m": ("kN·s/m", 1e-3),
    "_kg_m": ("g·mm", 1e6),
    "amplitude_n_m": ("N·m", 1),
    "torque_limit_n_m": ("N·m", 1),
    "grade_m_s": ("mm/s", 1e3),
    "_rad": ("°", 6 * RPM_PER_RAD_S),
    "_kg_m2": ("kg·m²", 1),
    "_kg_m3": ("kg/m³", 1),
    "_kg": ("kg", 1),
    "_n_m": ("MN/m", 1e-6),
    "_m_s": ("m/s", 1),
    "_m": ("mm", 1e3),
    "_m2": ("cm²", 1e4),
    "_m3": ("cm³", 1e6),
    "_m4": ("cm⁴", 1e8),
    "life_s": ("h", 1 / _HOUR_S),
    "_s": ("s", 1),
    "_pa": ("MPa", 1e-6),
    "_k": ("K", 1),
    "_hz": ("Hz", 1),
    "_w": ("kW", 1e-3),
    "_j": ("kJ", 1e-3),
    "_n": ("N", 1),
    **dict.fromkeys(_SHARES, ("%", 100)),
}
_OF_A_PENSTOCK = {"head_m": ("m", 1), "length_m": ("m", 1), "friction": ("%", 100)} | _UNITS
_ONE_OF = {"discs": "disc", "stated_limits": "limit", "masses": "mass", "coefficients": "row"}


def input_rows(table: Mapping, quantity: Callable, place: str = "") -> Iterator[tuple[str, list]]:
    """Yield the name of each table, and its figures as "key value unit"."""
    figures, inner = [], []
    units = _OF_A_PENSTOCK if place.startswith("penstock") else _UNITS
    for key, value in table.items():
        is_overruled = key == "law" and table.get("runaway_speed_rad_s")
        if key in ("assumed", "half_order") or is_overruled:
            continue
        if isinstance(value, dict) and "values" in value:
            figures.append(f"{key} table of {len(value['values'])} points")
        elif isinstance(value, dict) and "xx" in value:
            each = ", ".join(f"{axes} {_shown(key, value[axes], quantity)}" for axes in value)
            figures.append(f"{without_units(key)} {each}")
        elif isinstance(value, dict):
            inner.append((key, value))
        elif isinstance(value, list) and all(isinstance(each, dict) for each in value):
            one = _ONE_OF.get(key, key.removesuffix("s"))
            inner += [(f"{one} {number}", each) for number, each in enumerate(value, 1)]
        elif value is not None:
            name = without_units(key).replace("_", " ")
            figures.append(f"{name} {_shown(key, value, quantity, units)}")
    if place:
        yield place.replace("_", " "), figures
    for key, value in inner:
        yield from input_rows(value, quantity, f"{place}, {key}" if place else key)


def _shown(key: str, value: Any, quantity: Callable, units: dict = _UNITS) -> str:
    if isinstance(value, list):
        return ", ".join(_shown(key, each, quantity) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if key == "wave_speed_m_s":  # In ft/s, though other speeds are in ft/min.
        return quantity(value, "m", ".6g") + "/s"
    unit, factor = next((units[end] for end in units if key.endswith(end)), ("", 1))
    if unit == "s" and value >= _HOUR_S:
        unit, factor = ("days", 1 / _DAY_S) if value >= 2 * _DAY_S else ("h", 1 / _HOUR_S)
    return quantity(value * factor, unit, ".6g").rstrip()
