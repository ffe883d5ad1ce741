"""A calculation as JSON, in the units that the board shows."""

from collections.abc import Sequence
from typing import Any

from rimguard.calculators.form import Calculator, Field
from rimguard.calculators.units import UNITS, unit
from rimguard_host.units import unit_in_si

ANSWER_DIGITS = 4
ENTRY_DIGITS = 6
# Too long for the board's screen.
_LONG_IMPERIAL_UNITS = {
    "twist rate": "lbf in/rad",
    "heat capacity": "Btu/lb/degF",
    "conductance": "Btu/h/ft2/degF",
}


def measure(kind: str, value: Any, imperial: bool = False) -> dict[str, Any]:
    """Return the value and its unit. A word has no unit; what does not apply has no value."""
    if kind not in UNITS:
        return {"value": value, "unit": ""}
    if kind == "temperature":
        label = "degF" if imperial else "degC"
        return {"value": value and _degrees(value, imperial), "unit": label}
    label, size = unit(kind, imperial)
    if imperial and kind in _LONG_IMPERIAL_UNITS:
        label = _LONG_IMPERIAL_UNITS[kind]
        size = unit_in_si(label, UNITS[kind][0])
    return {"value": None if value is None else float(f"{value / size:.9g}"), "unit": label}


def _degrees(kelvins: float, imperial: bool) -> float:
    return round(1.8 * kelvins - 459.67 if imperial else kelvins - 273.15, 6)


def spelled(kind: str, value: Any, imperial: bool = False, digits: int = ANSWER_DIGITS) -> str:
    shown, label = measure(kind, value, imperial).values()
    if not isinstance(shown, str):
        whole = 10**digits <= abs(shown) + 0.5 < 1e9  # 12000 reads better than 1.2e+04.
        shown = f"{shown:.0f}" if whole else f"{shown:.{digits}g}"
    return f"{shown} {label}".rstrip()


def calculation_json(
    calculator: Calculator, entries: Sequence[Any], answers: Sequence[Any], imperial: bool
) -> dict[str, Any]:
    def measures(fields: Sequence[Field], values: Sequence[Any]) -> dict[str, Any]:
        return {f.name: measure(f.kind, value, imperial) for f, value in zip(fields, values)}

    return {
        "calculator": calculator.name,
        "inputs": measures(calculator.inputs, entries),
        "outputs": measures(calculator.outputs, answers),
    } | ({"caution": calculator.caution} if calculator.caution else {})
