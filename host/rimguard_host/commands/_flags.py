"""The flags that several commands share."""

from typing import Annotated

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ImperialFlag = Annotated[bool, typer.Option("--imperial", help="Answer in inches and pounds.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
