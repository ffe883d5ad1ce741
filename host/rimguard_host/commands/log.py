from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from rimguard_host.commands._flags import ForceFlag, JsonFlag
from rimguard_host.commands._handheld_log import log_handheld
from rimguard_host.commands._line_flags import BaudOption, ParityOption, TimeoutOption
from rimguard_host.errors import InputError
from rimguard_host.remote.board import RemoteBoard, Values, time_of
from rimguard_host.remote.download import download_all, download_one
from rimguard_host.remote.line import (
    DEFAULT_BAUD,
    DEFAULT_PARITY,
    DEFAULT_TIMEOUT_S,
    Line,
    parse_addresses,
)
from rimguard_host.remote.sheets import records_csv, trace_csv
from rimguard_host.report.certificate import Certificate
from rimguard_host.runs import GuardedMachine
from rimguard_host.runs.stored import add_figures
from rimguard_host.runs.trips import is_of_speed
from rimguard_host.terminal import out, print_json, print_warnings
from rimguard_host.terminal.evidence_view import print_contradictions, print_figures
from rimguard_host.terminal.log_view import (
    print_approval,
    print_list,
    print_record,
    print_valve_times,
)
from rimguard_host.terminal.progress import progress_bar
from rimguard_host.textfiles.writing import write_new_file
from rimguard_host.units.formats import printable

_HEADING = ("boot", "running_s", "powered_s", "untested_s", "settings_checksum", "approved")


def log(
    board: Annotated[
        str | None,
        typer.Argument(
            metavar="PORT[@UNIT]",
            help="An adapter's port and unit, as in /dev/ttyUSB0@2. In place of the port,"
            " tcp://HOST is a Modbus TCP gateway and rtu+tcp://HOST:PORT a serial server."
            " Default: the handheld on USB.",
        ),
    ] = None,
    number: Annotated[
        int | None, typer.Argument(help="The record to plot. Default: list them all.")
    ] = None,
    whole: Annotated[
        bool, typer.Option("--whole", help="Plot the half minute before the trip too.")
    ] = False,
    csv: Annotated[
        Path | None, typer.Option(help="Write the list, or the record's trace, to this file.")
    ] = None,
    force: ForceFlag = False,
    baud: BaudOption = DEFAULT_BAUD,
    parity: ParityOption = DEFAULT_PARITY,
    as_json: JsonFlag = False,
    machine: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The machine file to hold the board and each trip against."
        ),
    ] = None,
    certificate: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.html", help="Write a page to sign for that proof test, or the newest."
        ),
    ] = None,
    timeout: TimeoutOption = DEFAULT_TIMEOUT_S,
) -> None:
    """Show, plot or export a board's trip records, over Modbus. --json has the traces too.

    On a handheld's USB port, fetch its saved readings.
    """
    if certificate and (csv or as_json or board is None):
        raise InputError("--certificate needs a monitor's port, and neither --csv nor --json.")
    if (not certificate and log_handheld(board, number, csv, force, as_json)) or board is None:
        return
    output = csv or certificate
    if output and machine and output.resolve() == machine.resolve():
        raise InputError(f"{output}: is the machine file: choose another name.")
    address, *others = parse_addresses(board)
    if others:
        raise InputError(f'"{board}" names several boards: log reads one at a time.')
    guarded = GuardedMachine.load(machine) if machine else None
    approved = {guarded.checksum(): machine.name} if machine and guarded else {}
    with closing(Line(address.port, baud, parity, timeout)) as line:
        remote = RemoteBoard(line, address, approved)
        if certificate:
            raise typer.Exit(0 if _certify(remote, number, guarded, certificate, force) else 1)
        status, now = remote.status(), datetime.now().astimezone()
        records, warnings = _download(remote, number, as_json)
    for entry in records:
        entry["time"] = time_of(entry, status, now)
    findings = add_figures(guarded, records)
    if csv:
        text = records_csv(records) if number is None else trace_csv(records[0]["trace"])
        write_new_file(csv, text, force)
    if as_json:
        counters = {key: status[key] for key in _HEADING}
        heading = {"board": str(address), "name": remote.name, **counters}
        print_json(heading | {"records": records, "warnings": warnings} | findings)
    elif number is None:
        print_list(remote.name, status, records)
        print_valve_times(records, findings["drift"], bool(guarded))
        print_warnings(warnings)
        if records:
            out.print("Add a record's number to see its trace.", style="dim")
    else:
        print_record(records[0], whole)
        print_figures(records[0], bool(guarded))
    if not as_json:
        print_approval(status)
        print_contradictions(findings)


def _download(
    remote: RemoteBoard, number: int | None, with_traces: bool
) -> tuple[list[Values], list[str]]:
    if number is not None:
        return [download_one(remote, number)], []
    with progress_bar("Reading records") as progress:
        records, warnings = download_all(remote, with_traces, progress)
        return [_with_its_trace(remote, *each) for each in enumerate(records)], warnings


def _certify(
    remote: RemoteBoard,
    number: int | None,
    guarded: GuardedMachine | None,
    path: Path,
    force: bool,
) -> bool:
    """Write the page, and return whether the test holds for the board as it is now."""
    records, warnings = download_all(remote, with_traces=False)
    status, now = remote.status(), datetime.now().astimezone()
    dated = [entry | {"time": time_of(entry, status, now)} for entry in records]
    certificate = Certificate(status, dated, number, warnings)
    settings = guarded.settings if guarded else None
    write_new_file(path, certificate.render(str(remote.address), remote.name, settings), force)
    out.print(printable(f"Wrote {path}: the proof test {certificate.headline}."), soft_wrap=True)
    print_warnings(certificate.objections + warnings)
    return certificate.holds


def _with_its_trace(remote: RemoteBoard, age: int, entry: Values) -> Values:
    """A trace takes a second of the line, so a list fetches only those that can be fitted."""
    if "trace" in entry or not is_of_speed(entry["cause"]):
        return entry
    found = remote.record(age, with_trace=True)
    if not found:
        return entry  # Its trace is damaged.
    return found if found["number"] == entry["number"] else download_one(remote, entry["number"])
