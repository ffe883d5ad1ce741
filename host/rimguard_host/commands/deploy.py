"""`rimguard deploy`: install the firmware and a machine's settings."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich import progress

from rimguard import boards
from rimguard_host.commands._flags import JsonFlag
from rimguard_host.deploy.fitness import check_machine, keeps_the_promise, unproven, weaknesses_of
from rimguard_host.deploy.folder import write_folder
from rimguard_host.deploy.image import Image, build_image, with_findings
from rimguard_host.deploy.install import UNFINISHED, Changes, install
from rimguard_host.deploy.ports import find_port
from rimguard_host.errors import InputError
from rimguard_host.machine.verdict import unaccepted, verdict_json
from rimguard_host.terminal import err, out, print_json, print_warnings
from rimguard_host.terminal.verdict_view import print_verdict
from rimguard_host.units.formats import printable

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

_INTERRUPTED_STATUS = 130


def deploy(
    machine: Annotated[
        Path | None, typer.Argument(help="The machine file. Leave it out with --handheld.")
    ] = None,
    board: Annotated[str, typer.Option(help=f"One of {', '.join(boards.NAMES)}.")] = "pico",
    port: Annotated[
        str | None, typer.Option(help="The board's serial port. Default: the only one on USB.")
    ] = None,
    to_dir: Annotated[
        Path | None, typer.Option(help="Write the board's filesystem to this folder instead.")
    ] = None,
    handheld: Annotated[
        bool, typer.Option("--handheld", help="Install the handheld, which protects nothing.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before starting.")] = False,
    as_json: JsonFlag = False,
    pulsed_relay: Annotated[
        bool,
        typer.Option("--pulsed-relay", help="Drive a charge pump, on a board with no backstop."),
    ] = False,
) -> None:
    """Install rimguard on a board that runs MicroPython 1.28."""
    _check_usage(machine, board, port, to_dir, handheld)
    profile = boards.profile(board)
    if pulsed_relay and (handheld or profile.capture == boards.PIO):
        raise InputError("--pulsed-relay is for a monitor on an ESP32 or a Pyboard: leave it out.")
    profile.pulsed_relay = pulsed_relay
    settings, report = _check(machine, profile, as_json)
    changes = Changes()
    if report["ok"]:
        image = build_image(profile, settings)
        if to_dir:
            changes = write_folder(image, to_dir)
        else:
            port = port or find_port(profile)
            _warn(port, handheld, ask=not (yes or as_json) and sys.stdin.isatty())
            changes = _upload(image, profile, port)
        if not as_json:
            _print_changes(changes, len(image), str(to_dir or port))
        if not as_json and not to_dir:
            _print_next_step(handheld)
    if as_json:
        print_json(report | {"board": board} | asdict(changes))
    raise typer.Exit(0 if report["ok"] else 1)


def _check_usage(
    machine: Path | None, board: str, port: str | None, to_dir: Path | None, handheld: bool
) -> None:
    if board not in boards.NAMES:
        raise InputError(f"--board must be one of {', '.join(boards.NAMES)}, not '{board}'.")
    if handheld and machine:
        raise InputError("a handheld takes no machine file: leave out the file or --handheld.")
    if not handheld and not machine:
        raise InputError("name a machine file, or install the handheld with --handheld.")
    if port is not None and to_dir:
        raise InputError("give --port or --to-dir, not both.")
    if board == "pico-emulator" and not (port or to_dir):
        raise InputError("give --port the emulator's pseudo-terminal: it is not on USB.")
    if port == "":  # An unset shell variable must not send us to whichever board is plugged in.
        raise InputError("--port is empty: name a port, or leave the option out.")


def _check(
    machine: Path | None, board: boards.Board, quiet: bool
) -> tuple["Settings | None", dict[str, Any]]:
    """Return the settings, which a handheld has none of, and the verdict as JSON."""
    if machine is None:
        if not quiet:
            print_warnings([unproven(board)])
        return None, {"ok": True, "problems": [], "exceptions": [], "warnings": [unproven(board)]}
    settings, result = check_machine(machine, board)
    result.warnings = [*weaknesses_of(board), *result.warnings, unproven(board)]
    deployable = result.ok and not unaccepted(result)
    result.peak_proven = result.peak_proven and keeps_the_promise(board)
    if not quiet:
        print_verdict(settings, result)
        if not deployable:
            why = "a problem stands" if result.problems else "cure or accept each exception first"
            out.print(f"Nothing was deployed: {why}.", style="bold red")
    return with_findings(settings, result), verdict_json(settings, result) | {"ok": deployable}


def _warn(port: str, handheld: bool, ask: bool) -> None:
    until = "for good: a handheld protects nothing" if handheld else "until you press reset"
    warning = f"Protection by the board on {port} stops now, {until}. Its relay will release."
    err.print(printable(warning), style="bold yellow", soft_wrap=True)
    try:
        if ask and not typer.confirm("Go on?", err=True):
            raise InputError("cancelled; the board was not touched.")
    except typer.Abort:  # Left alone, it would exit with 1.
        raise typer.Exit(_INTERRUPTED_STATUS) from None


def _upload(image: Image, board: boards.Board, port: str) -> Changes:
    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(),
    )
    try:
        with progress.Progress(*columns, console=err, redirect_stdout=False) as bar:
            task = bar.add_task("Preparing", total=None)

            def show(sent_bytes: int, total_bytes: int) -> None:
                bar.update(task, description="Uploading", completed=sent_bytes, total=total_bytes)

            return install(image, board, port, show)
    except KeyboardInterrupt:
        err.print(f"Interrupted. {UNFINISHED}", soft_wrap=True)
        raise typer.Exit(_INTERRUPTED_STATUS) from None


def _print_changes(changes: Changes, files: int, destination: str) -> None:
    for path in changes.set_aside:
        out.print(printable(f"A file of yours was in the way, and is kept as {path}."))
    counts = f"{files - len(changes.written)} unchanged, {len(changes.removed)} removed"
    report = f"Wrote {len(changes.written)} of {files} files to {destination} ({counts})."
    out.print(printable(report), soft_wrap=True)


def _print_next_step(handheld: bool) -> None:
    step = "It is a handheld now." if handheld else "When its LED flashes, press reset to arm it."
    out.print(f"Verified, and the board is restarting. {step}", style="green", soft_wrap=True)
