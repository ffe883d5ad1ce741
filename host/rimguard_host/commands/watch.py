import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer
from rich.live import Live

from rimguard_host.commands._flags import JsonFlag, listening
from rimguard_host.commands._line_flags import BaudOption, ParityOption, TimeoutOption
from rimguard_host.errors import InputError
from rimguard_host.remote.board import Values
from rimguard_host.remote.endpoints import to_listen_on, to_reach
from rimguard_host.remote.line import (
    DEFAULT_BAUD,
    DEFAULT_PARITY,
    DEFAULT_TIMEOUT_S,
    Address,
    parse_addresses,
)
from rimguard_host.remote.polling import readings
from rimguard_host.remote.sheets import readings_log
from rimguard_host.runs import GuardedMachine
from rimguard_host.terminal import out, print_json
from rimguard_host.terminal.live_view import LiveView, describe

_SHORTEST_INTERVAL_S, _LONGEST_INTERVAL_S = 0.01, 86400


def watch(
    boards: Annotated[
        list[str],
        typer.Argument(
            metavar="PORT[@UNITS]...",
            help="An adapter's port and units, as in /dev/ttyUSB0@1,4-6. In place of the port,"
            " tcp://HOST is a Modbus TCP gateway and rtu+tcp://HOST:PORT a serial server.",
        ),
    ],
    baud: BaudOption = DEFAULT_BAUD,
    parity: ParityOption = DEFAULT_PARITY,
    interval: Annotated[float, typer.Option(help="Seconds between readings.")] = 0.5,
    count: Annotated[
        int | None, typer.Option(min=1, max=10**9, help="Stop after so many of each board.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(help="Add every reading to this file.")] = None,
    as_json: JsonFlag = False,
    metrics: Annotated[str | None, listening("Serve the readings to Prometheus.")] = None,
    machine: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Say whether each board runs this machine file. Repeat for more."
        ),
    ] = None,
    timeout: TimeoutOption = DEFAULT_TIMEOUT_S,
) -> None:
    """Show boards live, over Modbus, until Ctrl-C. With --json, read each once."""
    if not _SHORTEST_INTERVAL_S <= interval <= _LONGEST_INTERVAL_S:
        raise InputError(
            f"--interval must be from {_SHORTEST_INTERVAL_S} to {_LONGEST_INTERVAL_S} seconds."
        )
    if metrics is not None and as_json:
        raise InputError(
            "--json reads each board once, so there is nothing to scrape: leave it out."
        )
    addresses = _distinct([address for text in boards for address in parse_addresses(text)])
    approved = {GuardedMachine.load(path).checksum(): path.name for path in machine or ()}
    rounds = count or (1 if as_json else None)
    view = LiveView([str(address) for address in addresses])
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        takers: list[Callable[[Values], object]] = []
        if metrics is not None:
            serving = _serving(metrics, list(view.latest), interval, timeout)
            takers.append(stack.enter_context(serving))
        if csv:
            takers.append(stack.enter_context(readings_log(csv)))
        takers.append(view.take if as_json else stack.enter_context(_shown(view, metrics is None)))
        source = readings(addresses, baud, parity, interval, rounds, timeout, approved)
        for reading in stack.enter_context(closing(source)):
            for take in takers:
                take(reading)
    if as_json:
        print_json({"boards": list(view.latest.values())})
    # A run that ends by itself is a script's, which needs to know.
    errors = [reading["error"] for reading in view.latest.values() if "error" in reading]
    if rounds and len(errors) == len(addresses):
        raise InputError(errors[0])
    if rounds and approved and not all(each.get("approved") for each in view.latest.values()):
        raise typer.Exit(1)


@contextmanager
def _serving(
    where: str, boards: list[str], interval_s: float, timeout_s: float
) -> Iterator[Callable[[Values], None]]:
    from rimguard_host.remote.metrics import BoardMetrics, served

    metrics = BoardMetrics(boards, interval_s, timeout_s=timeout_s)
    with served(metrics, to_listen_on(where, "--metrics")) as address:
        out.print(f"Serving metrics at {address}", soft_wrap=True)
        yield metrics.take


@contextmanager
def _shown(view: LiveView, every_reading: bool) -> Iterator[Callable[[Values], None]]:
    """A terminal gets the table. A pipe gets a line for every reading, or for each change."""

    def print_line(reading: Values) -> None:
        if every_reading or view.is_news(reading):
            out.print(describe(reading), soft_wrap=True)
        view.take(reading)

    if out.is_terminal:
        with Live(console=out, get_renderable=view.render):
            yield view.take
    else:
        yield print_line


def _distinct(addresses: list[Address]) -> list[Address]:
    """Drop repeats, and give a port one name: it can be opened only once."""
    names: dict[object, str] = {}
    renamed = []
    for address in addresses:
        place = to_reach(address.port) or os.path.realpath(address.port)
        renamed.append(Address(names.setdefault(place, address.port), address.unit))
    return list(dict.fromkeys(renamed))
