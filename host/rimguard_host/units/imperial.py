"""Figures and axes in inches and pounds."""

from rimguard.limits.running import metric
from rimguard_host.units import unit_in_si

# Each metric unit as we write it, and the one to show in its place.
_IMPERIAL = {
    **{"mm": "in", "m": "ft", "um": "mil", "µm": "mil", "m/s": "ft/min"},
    **{"cm²": "in²", "cm³": "in³", "cm⁴": "in⁴", "m³/s": "ft³/s"},
    **{"kg": "lb", "kg/m³": "lb/in³", "kg·m²": "lb·ft²", "kg*m^2": "lb*ft^2", "g·mm": "oz·in"},
    **{"N": "lbf", "kN": "lbf", "MPa": "psi", "bar": "psi", "kW": "hp", "kJ": "ft·lbf"},
    **{"N·m": "lbf·ft", "N*m": "lbf*ft", "MN/m": "lbf/in", "kN·s/m": "lbf·s/in"},
    **{"N·m/rad": "lbf·in/rad", "N·m·s/rad": "lbf·in·s/rad", "K": "°F"},
}
_LEAST_DIGITS, _MOST_DIGITS = 3, 5


def in_imperial(value: float, unit: str, form: str = "", named: bool = True) -> str:
    """Write a figure as `metric` would, and about as finely, but converted.

    >>> in_imperial(78, "MPa"), in_imperial(254, "mm", ".1f"), in_imperial(3000, "rpm")
    ('11300 psi', '10 in', '3000 rpm')
    """
    if unit == "mm/s":  # A balance grade has no imperial form, so it goes by its name.
        return f"G {value:g}"
    if unit not in _IMPERIAL:
        return metric(value, unit, form, named)
    given = metric(value, unit, form, named=False).partition("e")[0].replace(".", "").lstrip("-0")
    digits = min(max(len(given), _LEAST_DIGITS), _MOST_DIGITS)
    value = value if given else 0  # What rounds to nothing may be only noise.
    value = 1.8 * value - 459.67 if unit == "K" else value * _factor(unit)
    return metric(float(f"{value:.{digits}g}"), _IMPERIAL[unit], ".12g", named)


def axis(name: str, unit: str, imperial: bool) -> tuple[str, float]:
    """Return a title like "Radius (mm)", and the factor for its figures."""
    if imperial and unit in _IMPERIAL:
        return f"{name} ({_IMPERIAL[unit]})", _factor(unit)
    return f"{name} ({unit})" if unit else name, 1.0


def _factor(unit: str) -> float:
    return unit_in_si(unit, _IMPERIAL[unit].translate(str.maketrans("²³⁴·", "234*")))
