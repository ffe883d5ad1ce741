"""The board's own USB port, as a running handheld uses it. Ctrl-C still stops the program."""

import select
import sys


class Console:
    def __init__(self) -> None:
        self._input, self._output = select.poll(), select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._output.register(sys.stdout, select.POLLOUT)

    def take(self) -> bytes:
        """Return a byte if one has come."""
        return sys.stdin.buffer.read(1) if self._input.poll(0) else b""

    def has_room(self) -> bool:
        """Without room, each write to a port that is open but unread would wait half a second."""
        return bool(self._output.poll(0))

    def send(self, data: bytes) -> bool:
        """Return whether all of it went."""
        return sys.stdout.buffer.write(data) == len(data)
