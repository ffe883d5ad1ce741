"""The protocol: frames, the two functions that read, and exception replies.

Follows the Modbus over Serial Line guide V1.02, except that a polled UART cannot time the gaps
within a frame. There the CRC decides.
"""

import struct

from rimguard.modbus import CHARACTER_BITS
from rimguard.native import const, micropython, ptr8

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

MOST_REGISTERS = const(125)

_READ_HOLDING_REGISTERS = const(3)
_READ_INPUT_REGISTERS = const(4)
_LAST_SHORT_FUNCTION = const(6)  # Requests for functions 1 to 6 are all of one length.
_SHORT_REQUEST_BYTES = const(8)
_SHORTEST_FRAME_BYTES = const(4)
_LONGEST_FRAME_BYTES = const(256)
_EXCEPTION = const(0x80)
_ILLEGAL_FUNCTION = const(1)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)
_SHORTEST_SILENCE_US = const(1750)
_MASK = const(0x3FFFFFFF)


@micropython.viper
def _crc(frame: ptr8, length: int) -> int:
    """Return the CRC-16, which is 0 over a frame that ends in its own."""
    crc = 0xFFFF
    for i in range(length):
        crc ^= frame[i]
        for _ in range(8):
            crc = (crc >> 1) ^ (0xA001 * (crc & 1))
    return crc


def _is_whole(frame: bytes) -> bool:
    size = len(frame)
    return _SHORTEST_FRAME_BYTES <= size <= _LONGEST_FRAME_BYTES and not _crc(frame, size)


def _frame_in(heard: bytes) -> "bytes | None":
    """Return the frame that `heard` ends in, or None if it has no good one.

    A transceiver that turns round can add a zero byte at either end. One after a frame leaves
    its CRC good, and the CRC may itself end in zeros, so a request's length has to decide.
    """
    first_end = len(heard.rstrip(b"\0"))
    whole = heard.lstrip(b"\0")
    is_whole = _is_whole(whole)
    for end in range(first_end, min(first_end + 2, len(heard)) + 1):
        # A slow pass of the main loop hides the silence between two frames.
        request = heard[max(end - _SHORT_REQUEST_BYTES, 0) : end]
        is_short = len(request) == _SHORT_REQUEST_BYTES and request[1] <= _LAST_SHORT_FUNCTION
        if is_short and _is_whole(request) and (whole.startswith(request) or not is_whole):
            return request
    return whole if is_whole else heard if _is_whole(heard) else None


class Server:
    """Answers as `unit` on `line`, which has `receive()` and `send(frame)` and never waits.

    `read(address, count)` returns those registers' bytes, or fewer if some do not exist.
    """

    def __init__(
        self,
        line: "Any",
        unit: int,
        baud: int,
        read: "Callable[[int, int], bytes]",
        clock_us: "Callable[[], int]",
    ) -> None:
        self.requests = 0  # Both modulo 2**30.
        self.bad_frames = 0
        self._line = line
        self._unit = unit
        self._read = read
        self._clock_us = clock_us
        self._silence_us = max(3_500_000 * CHARACTER_BITS // baud + 1, _SHORTEST_SILENCE_US)
        self._heard = b""
        self._heard_us = 0
        self._sent = b""

    def poll(self) -> None:
        # The clock is read on the side of `receive` that can only understate a silence.
        now_us = self._clock_us()
        if arrived := self._line.receive():
            self._heard = (self._heard + arrived)[-_LONGEST_FRAME_BYTES - 2 :]
            self._heard_us = self._clock_us()
        elif self._heard and (now_us - self._heard_us) & _MASK >= self._silence_us:
            frame, self._heard = self._heard, b""
            self._take(frame)

    def _take(self, heard: bytes) -> None:
        said = heard.strip(b"\0")
        if not said or (self._sent and said.endswith(self._sent.rstrip(b"\0"))):
            return  # Some transceivers hear themselves.
        frame = _frame_in(heard)
        if frame is None:
            self.bad_frames = (self.bad_frames + 1) & _MASK
        elif frame[0] == self._unit and frame[1] < _EXCEPTION:
            self.requests = (self.requests + 1) & _MASK
            reply = frame[:1] + self._answer(frame)
            self._sent = reply + struct.pack("<H", _crc(reply, len(reply)))
            self._line.send(self._sent)

    def _answer(self, request: bytes) -> bytes:
        function = request[1]
        if function not in (_READ_HOLDING_REGISTERS, _READ_INPUT_REGISTERS):
            return bytes((function | _EXCEPTION, _ILLEGAL_FUNCTION))
        address, count = 0, 0
        if len(request) == _SHORT_REQUEST_BYTES:
            address, count = struct.unpack_from(">HH", request, 2)
        if not 1 <= count <= MOST_REGISTERS:
            return bytes((function | _EXCEPTION, _ILLEGAL_VALUE))
        registers = self._read(address, count)
        if len(registers) < 2 * count:
            return bytes((function | _EXCEPTION, _ILLEGAL_ADDRESS))
        return bytes((function, 2 * count)) + registers
