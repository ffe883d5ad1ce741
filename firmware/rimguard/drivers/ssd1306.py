"""A 128x64 SSD1306 on I2C, written a page at a time so that no pass of the main loop is long."""

from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_ADDRESSES = (0x3C, 0x3D)
_SETUP = (
    b"\x00"  # Commands follow.
    b"\x20\x02"  # Addressing by page.
    b"\x40\xd3\x00\xa8\x3f\xda\x12"  # All 64 rows, from the first, wired alternately.
    b"\xa1\xc8"  # Upright with the connector at the top.
    b"\xd5\x80\xd9\xf1\xdb\x30\x81\x7f"  # Clock, precharge, deselect level and contrast.
    b"\xa4\xa6\x8d\x14\xaf"  # Show the RAM, not inverted; charge pump on; display on.
)
_PAGE_HEADER = b"\x80\xb0\x80\x00\x80\x10\x40"  # Go to a page's first column; pixels follow.
_SELECT_PAGE = const(0xB0)
_PAGE_BYTES = const(128)
_SKIPPED_PAGES = const(48)  # About a second's, so that a stuck bus takes little of our time.


class Ssd1306:
    """A screen that fails raises nothing, and is set up afresh when it answers again."""

    def __init__(self, open_bus: "Callable[[], Any]") -> None:
        self.answers = False
        self._open_bus = open_bus
        self._packet = bytearray(_PAGE_HEADER + bytes(_PAGE_BYTES))
        self._pixels = memoryview(self._packet)[len(_PAGE_HEADER) :]
        self._addresses: tuple[int, ...] = _ADDRESSES  # Only its own, once it has answered.
        self._skipping = 0
        self._connect()

    def send(self, page: int, pixels: memoryview) -> None:
        if self.answers:
            self._packet[1] = _SELECT_PAGE | page
            self._pixels[:] = pixels
            self._write(self._addresses[0], self._packet)
        elif self._skipping:
            self._skipping -= 1
        else:
            self._connect()

    def _connect(self) -> None:
        self._skipping = _SKIPPED_PAGES
        # A transfer that timed out leaves stale flags in the old one.
        self._bus = self._open_bus()
        for address in self._addresses:
            self._write(address, _SETUP)
            if self.answers:
                self._addresses = (address,)
                return

    def _write(self, address: int, data: "bytes | bytearray") -> None:
        try:
            self.answers = self._bus.writeto(address, data) == len(data)
        except OSError:
            self.answers = False
