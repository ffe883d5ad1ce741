"""A calculation, for the terminal."""

from collections.abc import Sequence
from typing import Any

from rimguard.calculators.form import Calculator
from rimguard_host.calculator.measures import ANSWER_DIGITS, ENTRY_DIGITS, spelled
from rimguard_host.terminal import out


def print_calculation(
    calculator: Calculator, entries: Sequence[Any], answers: Sequence[Any], imperial: bool
) -> None:
    """Print the entries as they were understood, defaults included, and then the answers."""
    width = max(len(field.name) for field in (*calculator.inputs, *calculator.outputs))
    for heading, fields, values, digits, style in (
        ("Given", calculator.inputs, entries, ENTRY_DIGITS, None),
        (calculator.title, calculator.outputs, answers, ANSWER_DIGITS, "bold"),
    ):
        out.print(heading, style=style)
        rows = [(field, value) for field, value in zip(fields, values) if value is not None]
        for field, value in rows:
            label = field.name.replace("_", " ")
            figure = spelled(field.kind, value, imperial, digits)
            out.print(f"  {label:<{width}}  {figure}", style=style)
        if not rows:
            out.print("  none", style=style)
    if calculator.caution:
        out.print(f"  This is {calculator.caution}: never waive a trip on it.", style="yellow")
