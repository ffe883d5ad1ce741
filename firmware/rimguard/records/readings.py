"""The readings that a handheld has saved, and the answer that it gives a computer on USB.

Each has a file to itself, so a save writes little, and a damaged file loses one reading.
"""

from rimguard import storage
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

KEPT = const(32)
VERSION = const(1)
# It means nothing to a monitor, which only Ctrl-C stops, or to MicroPython's prompt.
REQUEST = b"?"
# The answer is a line with the first word and the version, a reading to a line, and a last line.
OPENING, DAMAGED, CLOSING = b"rimguard-readings", b"damaged", b"end"
_PIECE_BYTES = const(64)  # One packet, so that the buttons do not wait for the whole answer.


def _name(number: int) -> str:
    return f"reading-{number % KEPT}"


class Readings:
    """Numbered from 1. The only record of the next number is the readings themselves."""

    def __init__(self, store: storage.Store) -> None:
        self._store = store
        newest, damaged = 0, []
        for slot in range(KEPT):
            try:
                newest = max(newest, store.read(_name(slot), VERSION)["number"])
            except storage.DamagedError:
                damaged.append(slot)
            except storage.MissingError:
                pass
        self._next = newest + 1
        while self._next % KEPT in damaged:  # It may have been the newest, with this number.
            damaged.remove(self._next % KEPT)
            self._next += 1

    def save(self, reading: "dict[str, Any]") -> int:
        """Return its number, or raise OSError if the flash fails."""
        number = self._next
        self._store.write(_name(number), reading | {"number": number}, VERSION)
        self._next += 1
        return number

    def lines(self) -> "Iterator[bytes]":
        """Yield the answer. A reading is its file, checksum and all, made into one line."""
        yield b"\n" + OPENING + f" {VERSION}\n".encode()
        for slot in range(KEPT):
            name = _name(slot)
            try:
                whole = storage.encode(name, self._store.read_bytes(name, VERSION), VERSION)
                yield whole.replace(b"\n", b" ") + b"\n"
            except storage.DamagedError:
                yield DAMAGED + b"\n"
            except storage.MissingError:
                pass
        yield CLOSING + b"\n"


class Sender:
    """Answers each request on the console, a piece in each pass. A new one starts it afresh."""

    def __init__(self, readings: Readings, console: "Any") -> None:
        self._readings = readings
        self._console = console
        self._lines: Iterator[bytes] | None = None
        self._unsent = b""

    def poll(self) -> None:
        if self._console.take() == REQUEST:
            self._lines, self._unsent = self._readings.lines(), b""
        if self._lines and self._console.has_room():
            if not self._unsent:
                try:
                    self._unsent = next(self._lines)
                except StopIteration:
                    self._lines = None
                    return
            if not self._console.send(self._unsent[:_PIECE_BYTES]):
                self._lines = None  # The cable is out, and each further piece would wait too.
            self._unsent = self._unsent[_PIECE_BYTES:]
