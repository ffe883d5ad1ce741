"""Finding a board's serial port. Nothing here opens one: that would stop a running monitor."""

import os

from serial.tools import list_ports

from rimguard.boards import Board
from rimguard_host.errors import InputError

# USB vendor and product numbers. An ESP32 sits behind a CP210x, CH340, CH9102 or FT232 bridge.
_USB_IDS = {
    "rp2": {(0x2E8A, 0x0005)},
    "pyboard": {(0xF055, 0x9800), (0xF055, 0x9801), (0xF055, 0x9802)},
    "esp32": {(0x10C4, 0xEA60), (0x1A86, 0x7523), (0x1A86, 0x55D4), (0x0403, 0x6001)},
}


def find_port(board: Board) -> str:
    """Return the one port that can be this board's. Between several, never guess."""
    found = _ports_of(_USB_IDS[board.platform])
    if not found:
        raise InputError(
            f"no {board.name} running MicroPython is on USB. Check that MicroPython 1.28 is "
            "flashed and that the cable carries data, or name the port with --port."
        )
    if len(found) > 1:
        raise InputError(f"several boards are on USB ({', '.join(found)}): pick one with --port.")
    return found[0]


def board_consoles() -> list[str]:
    """Return the USB ports of Picos and Pyboards. An ESP32's looks like any serial adapter."""
    return _ports_of(_USB_IDS["rp2"] | _USB_IDS["pyboard"])


def _ports_of(usb_ids: set[tuple[int, int]]) -> list[str]:
    return sorted(port.device for port in list_ports.comports() if (port.vid, port.pid) in usb_ids)


def is_board_console(device: str) -> bool:
    """Say whether `device` is a board's own USB port, where a stray Ctrl-C ends protection."""
    return _plain_name(device) in map(_plain_name, board_consoles())


def _plain_name(device: str) -> str:
    r"""One port has many names: links, macOS's tty.X and cu.X, and Windows's com4 and \\.\COM4."""
    path = os.path.realpath(device.removeprefix("\\\\.\\"))
    return path.replace("/dev/tty.", "/dev/cu.").lower()


def serial_number(device: str) -> str | None:
    """Return what tells the board on `device` from all others, if USB gives such a thing."""
    numbers = {port.device: port.serial_number for port in list_ports.comports()}
    number = numbers.get(device)
    return number if list(numbers.values()).count(number) == 1 else None


def port_with(number: str) -> str | None:
    """Return where that board is now: a port's name can change when its board restarts."""
    ports = list_ports.comports()
    return next((port.device for port in ports if port.serial_number == number), None)
