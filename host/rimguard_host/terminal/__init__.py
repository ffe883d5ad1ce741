"""Where output goes, and how users' text is kept from being read as anything else."""

import json
from collections.abc import Iterable
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ImperialFlag = Annotated[bool, typer.Option("--imperial", help="Answer in inches and pounds.")]

# Markup and emoji codes are off, so that a name like "[red]" or ":fire:" prints as typed.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def printable(text: str) -> str:
    """Return `text` with control characters spelled out, so it cannot steer the terminal."""
    return "".join(
        char if char.isprintable() or char in "\n\u00a0\u202f" else ascii(char)[1:-1]
        for char in text
    )


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False))


def _print_error(message: str) -> None:
    err.print(Text.assemble(("error: ", "bold red"), printable(message)), soft_wrap=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        out.print(Text.assemble(("warning: ", "yellow"), printable(warning)))
