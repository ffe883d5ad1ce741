from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rimguard_host.bundled import bundled_file
from rimguard_host.commands._flags import JsonFlag, listening
from rimguard_host.errors import InputError
from rimguard_host.runs import GuardedMachine, simulate_machine
from rimguard_host.terminal import err, front_panel, print_json, serving
from rimguard_host.terminal.progress import spinner
from rimguard_host.terminal.run_view import print_run
from rimguard_host.units.formats import printable


class Scenario(StrEnum):
    STEADY = "steady"
    RUNAWAY = "runaway"
    START_STOP = "start-stop"
    CABLE_CUT = "cable-cut"
    NOISE = "noise"
    FADING = "fading"
    SATURATING = "saturating"
    STUCK = "stuck"
    HUM = "hum"
    DEAD_START = "dead-start"


class Failure(StrEnum):
    DEAD = "dead"
    WELDED = "welded"


def simulate(
    machine: Annotated[
        Path | None, typer.Argument(help="The machine file. With --handheld it may be left out.")
    ] = None,
    scenario: Annotated[
        Scenario | None,
        typer.Option(help="What happens.", show_default="runaway; steady with a panel"),
    ] = None,
    channels: Annotated[int, typer.Option(help="1 board, or 3 that vote two out of three.")] = 1,
    failure: Annotated[
        Failure | None, typer.Option(help="Channel 1 has lost its power, or its contact is stuck.")
    ] = None,
    serve: Annotated[
        bool, typer.Option("--serve", help="Run in real time, as a Modbus board on a terminal.")
    ] = False,
    panel: Annotated[
        bool, typer.Option("--panel", help="Show the monitor's screen, with keys for buttons.")
    ] = False,
    handheld: Annotated[
        bool, typer.Option("--handheld", help="The same, for a handheld at this machine.")
    ] = False,
    as_json: JsonFlag = False,
    listen: Annotated[str | None, listening("Serve Modbus TCP, not a terminal.")] = None,
) -> None:
    """Run the real firmware in a closed loop with a model of the machine."""
    if channels not in (1, 3):
        raise InputError("--channels must be 1, or 3 for a two-out-of-three vote.")
    serve = serve or listen is not None
    if serve and as_json:
        raise InputError("--serve prints a pseudo-terminal's path, not JSON: leave out --json.")
    panel = panel or handheld
    if panel and (serve or as_json or failure or channels != 1):
        raise InputError(
            "--panel and --handheld show one board's screen:"
            " leave out --serve, --json, --channels and --failure."
        )
    scenario = scenario or (Scenario.STEADY if panel else Scenario.RUNAWAY)
    if not (machine or handheld):
        raise InputError("name a machine file, or try the handheld with --handheld.")
    guarded = GuardedMachine.load(machine or bundled_file("examples/djebali-turbine.toml"))
    if panel and not handheld and (refusals := guarded.refusals()):
        err.print(printable("\n".join(refusals)), soft_wrap=True)
        raise typer.Exit(2 if guarded.assessment.ok else 1)
    if panel:
        return front_panel.operate(guarded, scenario, handheld)
    if serve:
        return serving.serve(guarded, scenario, channels, failure, listen)
    with spinner("Simulating. A machine that turns slowly can take a minute."):
        run = simulate_machine(guarded, scenario, channels, failure)
    if as_json:
        print_json(run.summary)
    else:
        print_run(run)
