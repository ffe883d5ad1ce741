"""Fetch records from a board on which a new trip may shift them all at any time."""

from collections.abc import Callable

from rimguard_host.errors import InputError
from rimguard_host.remote.board import RemoteBoard, Values

_ATTEMPTS = 3


def download_all(
    board: RemoteBoard, with_traces: bool, progress: Callable[[float], object] = lambda done: None
) -> tuple[list[Values], list[str]]:
    """Return the records, the newest first, and warnings."""
    for _ in range(_ATTEMPTS):
        status = board.status()
        found = []
        for age in range(status["records"]):
            found.append(board.record(age, with_traces))
            progress(len(found) / status["records"])
        if board.status()["last_record"] == status["last_record"]:
            records = [entry for entry in found if entry]
            damaged = len(found) - len(records)
            return records, [f"damaged records on the board: {damaged}"] if damaged else []
    raise _busy(board)


def download_one(board: RemoteBoard, number: int) -> Values:
    """Return the record of that number, with its trace."""
    for _ in range(_ATTEMPTS):
        status = board.status()
        for age in range(status["records"]):
            summary = board.record(age, with_trace=False)
            if summary and summary["number"] == number:
                entry = board.record(age, with_trace=True)
                if entry and entry["number"] == number:
                    return entry
        if board.status()["last_record"] == status["last_record"]:
            raise InputError(
                f"{board.address} has no record {number}: leave the number out to list them."
            )
    raise _busy(board)


def _busy(board: RemoteBoard) -> InputError:
    return InputError(f"{board.address} keeps adding records: try again.")
