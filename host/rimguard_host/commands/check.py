from pathlib import Path
from typing import Annotated

import typer

from rimguard.limits import assess
from rimguard_host.machine import load_machine
from rimguard_host.terminal import ImperialFlag, JsonFlag, print_json
from rimguard_host.verdict import print_verdict, verdict_json


def check(
    machine: Annotated[Path, typer.Argument(help="The machine file.")],
    as_json: JsonFlag = False,
    imperial: ImperialFlag = False,
) -> None:
    """Work out how fast a machine may turn, and whether its trip keeps it there.

    Exits with 1 if the machine fails.
    """
    settings = load_machine(machine)
    result = assess(settings)
    if as_json:
        print_json(verdict_json(settings, result))
    else:
        print_verdict(settings, result, imperial)
    raise typer.Exit(0 if result.ok else 1)
