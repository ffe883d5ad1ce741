"""Read boards again and again, each port on its own thread so that a dead one delays no other."""

import itertools
import queue
import threading
import time
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from datetime import datetime

from rimguard_host.remote.board import RemoteBoard, Values
from rimguard_host.remote.line import Address, Line, Parity, UnreachableError

_Results = queue.SimpleQueue[Values | Exception | None]  # None: a port has had its last round.


def readings(
    addresses: list[Address],
    baud: int,
    parity: Parity,
    interval_s: float,
    rounds: int | None,
    timeout_s: float,
    approved: Mapping[str, str],
) -> Generator[Values, None, None]:
    """Yield each reading as it comes. That of an unreachable board has an "error"."""
    ports: dict[str, list[Address]] = {}
    for address in addresses:
        ports.setdefault(address.port, []).append(address)
    results: _Results = queue.SimpleQueue()
    stop = threading.Event()

    def poll(line: Line, boards: list[RemoteBoard]) -> None:
        try:
            with closing(line):
                silent: dict[RemoteBoard, Values] = {}
                for _ in _beats(interval_s, rounds, stop):
                    if rounds:  # A script wants each of its few readings to be fresh.
                        silent.clear()
                    for reading in _round(boards, silent):
                        results.put(reading)
        except Exception as error:
            results.put(error)
        results.put(None)

    try:
        for port, on_port in ports.items():
            line = Line(port, baud, parity, timeout_s)
            boards = [RemoteBoard(line, address, approved) for address in on_port]
            threading.Thread(target=poll, args=(line, boards), daemon=True).start()
        for _ in ports:
            for result in iter(results.get, None):
                if isinstance(result, Exception):
                    raise result
                yield result
    finally:
        stop.set()


def _beats(interval_s: float, rounds: int | None, stop: threading.Event) -> Iterator[None]:
    due_s = time.monotonic()
    for _ in itertools.islice(itertools.count(), rounds):
        if stop.wait(due_s - time.monotonic()):
            return
        yield
        due_s = max(due_s + interval_s, time.monotonic())


def _round(boards: list[RemoteBoard], silent: dict[RemoteBoard, Values]) -> Iterator[Values]:
    """Read the boards that answered last time. The `silent` take turns, since each is slow."""
    waiting = list(silent)
    for board in boards:
        if board not in silent:
            yield _read(board, silent)
    while waiting:
        yield (reading := _read(waiting.pop(0), silent))
        if "error" in reading:
            break
    for board in waiting:
        yield silent[board] | {"time": _now()}


def _read(board: RemoteBoard, silent: dict[RemoteBoard, Values]) -> Values:
    silent.pop(board, None)  # If it fails again, it goes to the back of the queue.
    try:
        status = board.status()
    except UnreachableError as error:
        status = {"state": error.state, "error": str(error)}
    reading = {"time": _now(), "board": str(board.address), "name": board.name, **status}
    if "error" in reading:
        silent[board] = reading
    return reading


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")
