"""The flags that several commands share."""

from typing import Annotated, Any

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ImperialFlag = Annotated[bool, typer.Option("--imperial", help="Answer in inches and pounds.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]


def listening(help_text: str) -> Any:
    """Return the option for an address to serve on."""
    local = "With no host, only to this computer."
    return typer.Option(metavar="[HOST:]PORT", help=f"{help_text} {local}")
