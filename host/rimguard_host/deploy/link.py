"""A connection to a board's raw REPL, through mpremote."""

import ast
import contextlib
import functools
import io
import struct
import time
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from rimguard_host.deploy import ports

_TIMEOUT_S = 10
_COMMAND_TIMEOUT_S = 60  # Now and then one write makes littlefs tidy up a whole folder.
_GREETINGS = 5
_RESTART_PAUSE_S = 1.0

# Once it has answered, Ctrl-C is off, so that reconnecting early cannot cancel the reset.
_RESTART = """
import machine, micropython, time
micropython.kbd_intr(-1)
print("restarting")
time.sleep_ms(100)
machine.reset()
"""


class LinkError(Exception):
    """The board cannot be reached, or did not do as asked. The message is for the user."""


class Link:
    """Opening one interrupts whatever the board is running. `patience` stretches its timeouts."""

    def __init__(self, port: str, patience: float = 1) -> None:
        self._port = port
        self._timeout_s = patience * _TIMEOUT_S
        self._command_timeout_s = patience * _COMMAND_TIMEOUT_S
        self._serial_number = ports.serial_number(port)
        self._open()

    def run(self, code: str) -> bytes:
        """Run code on the board, and return what it printed."""
        with self._explained():
            printed, traceback = self._transport.exec_raw(code, timeout=self._command_timeout_s)
        reason = traceback.decode(errors="replace").strip().rpartition("\n")[2]
        if "ENOSPC" in reason or reason == "OSError: 28":
            raise LinkError("the board's flash is full: remove files of your own")
        if reason:
            raise LinkError(f"the board reported {reason}")
        return printed

    def call(self, function: str, *arguments: object) -> Any:
        """Call a function on the board. Arguments and result are Python literals."""
        printed = self.run(f"print(repr({function}({','.join(map(repr, arguments))})))")
        with self._explained():
            return ast.literal_eval(printed.decode().strip())

    def restart(self) -> None:
        """Reset the board as its power switch would, and hang up."""
        with self._explained():
            self._transport.exec_raw_no_follow(_RESTART)
            answer = self._transport.read_until(1, b"restarting")
        self.close()
        if not answer.endswith(b"restarting"):
            raise LinkError("the board did not restart")

    def reopen(self) -> None:
        """Connect again after `restart`."""
        deadline = time.monotonic() + 3 * self._timeout_s
        while time.monotonic() < deadline:
            time.sleep(_RESTART_PAUSE_S)
            port = ports.port_with(self._serial_number) if self._serial_number else self._port
            if port:
                self._port = port
                with contextlib.suppress(LinkError):
                    return self._open()
        raise LinkError(f"the board did not come back on {self._port} after a restart")

    def close(self) -> None:
        # mpremote's own close sets the modem lines, and fails if the board has gone.
        with contextlib.suppress(OSError):
            self._transport.close()
        self._transport.serial.close()

    def _open(self) -> None:
        try:
            self._transport = SerialTransport(self._port, timeout=self._timeout_s)
        except (TransportError, ValueError):
            raise LinkError(
                f"cannot open {self._port}. Check the name, close any program that is using it, "
                "and on Linux join the group that owns it (often dialout)"
            ) from None
        # Within a command mpremote would otherwise wait a fixed ten seconds.
        read_until = functools.partial(self._transport.read_until, timeout=self._timeout_s)
        self._transport.read_until = read_until
        try:
            with self._explained():
                self._transport.serial.write_timeout = self._timeout_s
                self._enter_raw_repl()
        except LinkError:
            self.close()
            raise LinkError(
                f"MicroPython does not answer on {self._port}. Check that this is the board's "
                "own USB port, and that MicroPython 1.28 is flashed. Then switch the board off "
                "and on: one with unread input on its port does not hear Ctrl-C"
            ) from None

    def _enter_raw_repl(self) -> None:
        """Ask several times: a board that is still starting does not hear."""
        # A soft reset would only use up time, and a monitor's watchdog may be counting.
        enter = functools.partial(self._transport.enter_raw_repl, soft_reset=False)
        for _ in range(_GREETINGS):
            with contextlib.suppress(TransportError):
                enter(timeout_overall=self._timeout_s / _GREETINGS)
                break
        else:
            raise TransportError
        # Answers to the earlier tries may still come, and must not be taken for later ones.
        quiet_s = self._timeout_s / 100
        self._transport.read_until(1, b"\0", timeout=quiet_s, timeout_overall=self._timeout_s)
        enter(timeout_overall=self._timeout_s)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what confuses it.
                yield
        # The last three come of an answer that is cut short or garbled.
        except (TransportError, OSError, struct.error, SyntaxError, ValueError):
            raise LinkError(f"lost the board on {self._port}: check the cable") from None
