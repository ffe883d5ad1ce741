"""A calculation as JSON and for the terminal, in the units that the board shows."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from rimguard.calculators.form import Calculator, Field
from rimguard.calculators.units import unit
from rimguard_host.terminal import out

ImperialFlag = Annotated[bool, typer.Option("--imperial", help="Answer in inches and pounds.")]

_ANSWER_DIGITS = 4
_ENTRY_DIGITS = 6


def measure(field: Field, value: Any, imperial: bool = False) -> dict[str, Any]:
    """Return the value and its unit. A word has no unit; what does not apply has no value."""
    if field.choices or field.kind == "text":
        return {"value": value, "unit": ""}
    label, size = unit(field.kind, imperial)
    return {"value": None if value is None else float(f"{value / size:.9g}"), "unit": label}


def spelled(field: Field, value: Any, imperial: bool = False, digits: int = _ANSWER_DIGITS) -> str:
    shown, label = measure(field, value, imperial).values()
    if not isinstance(shown, str):
        whole = 10**digits <= abs(shown) + 0.5 < 1e9  # 12000 reads better than 1.2e+04.
        shown = f"{shown:.0f}" if whole else f"{shown:.{digits}g}"
    return f"{shown} {label}".rstrip()


def calculation_json(
    calculator: Calculator, entries: Sequence[Any], answers: Sequence[Any], imperial: bool
) -> dict[str, Any]:
    def measures(fields: Sequence[Field], values: Sequence[Any]) -> dict[str, Any]:
        return {f.name: measure(f, value, imperial) for f, value in zip(fields, values)}

    return {
        "calculator": calculator.name,
        "inputs": measures(calculator.inputs, entries),
        "outputs": measures(calculator.outputs, answers),
    } | ({"caution": calculator._caution} if calculator._caution else {})


def print_calculation(
    calculator: Calculator, entries: Sequence[Any], answers: Sequence[Any], imperial: bool
) -> None:
    """Print the entries as they were understood, defaults included, and then the answers."""
    width = max(len(field.name) for field in (*calculator.inputs, *calculator.outputs))
    for heading, fields, values, digits, style in (
        ("Given", calculator.inputs, entries, _ENTRY_DIGITS, None),
        (calculator.title, calculator.outputs, answers, _ANSWER_DIGITS, "bold"),
    ):
        out.print(heading, style=style)
        rows = [(field, value) for field, value in zip(fields, values) if value is not None]
        for field, value in rows:
            label = field.name.replace("_", " ")
            out.print(
                f"  {label:<{width}}  {spelled(field, value, imperial, digits)}", style=style
            )
        if not rows:
            out.print("  none", style=style)
    if calculator._caution:
        out.print(f"  This is {calculator._caution}: never waive a trip on it.", style="yellow")
