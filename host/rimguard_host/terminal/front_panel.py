"""Show the simulated board's frame buffer in the terminal, with keys for its buttons."""

import json
import os
import re
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

import numpy as np
import numpy.typing as npt
from rich.console import Group
from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from rimguard_host.errors import InputError
from rimguard_host.runs import GuardedMachine
from rimguard_host.runs.interpreter import rig_micropython, started_rig
from rimguard_host.terminal import out
from rimguard_host.terminal.serving import pseudo_terminal

Pixels = npt.NDArray[np.uint8]  # 64 rows of 128; 1 is lit.

_WIDTH, _HEIGHT = 128, 64
_FRAME_S = 0.08
_USB_BYTES = 64
_ACTIONS = {
    b"\x1b[A": "up",
    b"\x1b[B": "down",
    b"\x1b[C": "ok",
    b"\x1b[D": "back",
    b"\n": "ok",
    b"\x7f": "back",
    b"r": "reset",
    b"t": "trip",
    b"c": "coast",
    b"l": "drop-load",
    b"+": "faster",
    b"-": "slower",
}
_KEY = re.compile(rb"\x1b\[[0-9;]*.|.", re.DOTALL)
_LEGEND = (
    "↑ ↓ up, down   → Enter OK   ← Backspace back   q quit\n"
    "r reset   t manual trip   c coast   l drop load   + - speed"
)
_LEGEND_ROWS = 2
_BORDER = 2
_HALF_BLOCKS = np.array(list(" ▀▄█"))
_BRAILLE_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_BRAILLE = np.array([chr(0x2800 + dots) for dots in range(256)])


class SimulatedPanel:
    """Simulated time passes only in `run`. `port` stands for a handheld's USB port."""

    def __init__(self, rig: subprocess.Popen[bytes], usb: tuple[int, str] | None) -> None:
        self._rig = rig
        self._usb = usb[0] if usb else None
        self.port = usb[1] if usb else None
        self._unsent = b""

    def run(self, duration_s: float, action: str | None = None) -> Pixels:
        """Work a button or the machine, let time pass, and return the screen."""
        assert self._rig.stdin and self._rig.stdout
        order = [action, duration_s, self._take_from_usb().hex()]
        self._rig.stdin.write(json.dumps(order).encode() + b"\n")
        self._rig.stdin.flush()
        answer = self._rig.stdout.readline().decode(errors="replace")
        try:
            frame, sent = map(bytes.fromhex, answer.split(" "))
            pixels = unpack_frame(frame)
        except ValueError:
            raise RuntimeError(f"the simulated board has stopped: {answer}") from None
        self._unsent += sent
        if self._usb is not None and self._unsent:
            with suppress(BlockingIOError):
                self._unsent = self._unsent[os.write(self._usb, self._unsent) :]
        return pixels

    def _take_from_usb(self) -> bytes:
        if self._usb is None or not select.select([self._usb], [], [], 0)[0]:
            return b""
        self._unsent = b""  # Whoever asked for that has gone.
        return os.read(self._usb, _USB_BYTES)


def unpack_frame(frame: bytes) -> Pixels:
    """Return the pixels of an SSD1306's eight pages."""
    pages = np.frombuffer(frame, np.uint8).reshape(_HEIGHT // 8, _WIDTH)
    return np.unpackbits(pages, axis=0, bitorder="little")


@contextmanager
def simulated_panel(
    machine: GuardedMachine, scenario: str, handheld: bool
) -> Iterator[SimulatedPanel]:
    if not rig_micropython():
        raise InputError(
            "The screen is drawn by MicroPython's framebuf:"
            " put the unix port, 1.28 or later, on the PATH as `micropython`."
        )
    with tempfile.TemporaryDirectory(prefix="rimguard-") as folder:
        job = machine.job(scenario=scenario, handheld=handheld, folder=folder)
        port = pseudo_terminal() if handheld else nullcontext()
        with started_rig("front_panel", job) as rig, port as usb:
            yield SimulatedPanel(rig, usb)


def picture(pixels: Pixels, columns: int, rows: int) -> str:
    """Return the screen in half blocks if they fit, or else in Braille at half the size."""
    if columns >= _WIDTH and rows >= _HEIGHT // 2:
        cells = _HALF_BLOCKS[pixels[0::2] + 2 * pixels[1::2]]
    else:
        blocks = pixels.reshape(_HEIGHT // 4, 4, _WIDTH // 2, 2)
        cells = _BRAILLE[np.einsum("rycx,yx->rc", blocks, _BRAILLE_DOTS)]
    return "\n".join("".join(line) for line in cells)


def operate(machine: GuardedMachine, scenario: str, handheld: bool) -> None:
    """Run in real time until q or Ctrl-C."""
    if os.name != "posix" or not (sys.stdin.isatty() and out.is_terminal):
        raise InputError(
            "The panel needs keys and a screen: run it in a terminal, on Linux or in WSL."
        )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        simulated_panel(machine, scenario, handheld) as panel,
        _keyboard() as keyboard,
        Live(console=out, screen=True, auto_refresh=False) as live,
    ):
        while True:
            due_s = time.monotonic() + _FRAME_S
            pixels = panel.run(_FRAME_S)
            live.update(_view(pixels, panel.port), refresh=True)
            for key in _keys(keyboard, max(due_s - time.monotonic(), 0)):
                if key == b"q":
                    return
                if key in _ACTIONS:
                    panel.run(0, _ACTIONS[key])


def _view(pixels: Pixels, port: str | None) -> Group | Text:
    columns, rows = out.width - _BORDER, out.height - _BORDER - _LEGEND_ROWS
    if columns < _WIDTH // 2 or rows < _HEIGHT // 4:
        return Text("Make the terminal at least 66 by 20, or press q.")
    screen = Text(picture(pixels, columns, rows), style="bright_cyan on black", no_wrap=True)
    fetch = Text(f"USB: rimguard log {port}") if port else None
    return Group(Panel.fit(screen, padding=0, subtitle=fetch), Text(_LEGEND))


@contextmanager
def _keyboard() -> Iterator[int]:
    import termios  # Windows has neither.
    import tty

    keyboard = sys.stdin.fileno()
    before = termios.tcgetattr(keyboard)
    try:
        tty.setcbreak(keyboard)
        yield keyboard
    finally:
        with suppress(termios.error):  # The terminal may have gone.
            termios.tcsetattr(keyboard, termios.TCSAFLUSH, before)


def _keys(keyboard: int, wait_s: float) -> list[bytes]:
    if not select.select([keyboard], [], [], wait_s)[0]:
        return []
    typed = os.read(keyboard, 1024) or b"q"
    return _KEY.findall(typed.replace(b"\x1bO", b"\x1b[").replace(b"\r", b"\n"))
