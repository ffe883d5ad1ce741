"""Timestamps from a PIO counter, carried into a ring by DMA. The processor takes no part."""

import sys
from array import array

from rp2 import DMA, StateMachine
from uctypes import addressof

from machine import freq, mem32
from rimguard.drivers import pio_programs
from rimguard.native import const, micropython, ptr32

_LEAST_RING_BITS = const(11)  # The ring has 2**bits bytes.
_MOST_RING_BITS = const(13)  # Enough for 8 ms at 250,000 edges a second.
_RING_S = const(0.1)  # Room for a flash erase, where that can be had.
_PIO0_RX0_REQUEST = const(4)
_DMA = const(0x50000000)
_CHANNEL_WORDS = const(16)
_COUNT = const(2)  # A channel's register TRANS_COUNT,
_COUNT_AND_START = const(7)  # and its alias AL1_TRANS_COUNT_TRIG.
_INVERT_INPUT = const(1 << 16)
_IO_BANK0 = 0x40028000 if "RP2350" in sys.implementation._machine else 0x40014000  # noqa: SLF001
_MASK = const(0x3FFFFFFF)

_BATCH = const(0)  # DMA reads this word.
_REMAINING = const(1)
_HEAD = const(2)
_CHANNEL = const(3)


def _aligned_words(count: int) -> memoryview:
    """DMA wraps only the low bits of an address, so a ring must be aligned to its own size."""
    space = array("i", range(2 * count))
    first = -addressof(space) // 4 % count
    return memoryview(space)[first : first + count]


class PioCapture:
    """Edge n is at `ring[n % len(ring)]`, in counts of `clock_hz`.

    `number` is the pickup's, 0 or 1, and so is its state machine's.

    A DMA channel stops after `batch` edges, a power of two. A second channel then starts it
    again within a few cycles. An RP2350 can count no further than 2**28.
    """

    def __init__(
        self,
        number: int,
        pin: int,
        falling: bool,
        divider: int,
        edge_rate_hz: float,
        batch: int = 1 << 27,
    ) -> None:
        self._number = number
        self._pin = pin
        self._pio_hz = freq() // divider
        self.clock_hz = self._pio_hz // 2
        self._ring_bits = _LEAST_RING_BITS
        while (
            self._ring_bits < _MOST_RING_BITS and 1 << self._ring_bits < 4 * edge_rate_hz * _RING_S
        ):
            self._ring_bits += 1
        self.ring = _aligned_words((1 << self._ring_bits) // 4)
        self._machine = StateMachine(number)
        self._carrier = DMA()
        self._restarter = DMA()
        self._state = array("i", (batch, batch, 0, self._carrier.channel))
        if falling:
            mem32[_IO_BANK0 + 8 * pin + 4] |= _INVERT_INPUT  # For the backstop too.

    def start(self) -> None:
        carrier, restarter = self._carrier, self._restarter
        restarter.config(
            read=self._state,
            write=carrier.registers[_COUNT_AND_START:],
            count=1,
            ctrl=restarter.pack_ctrl(inc_read=False, inc_write=False),
        )
        control = carrier.pack_ctrl(
            inc_read=False,
            ring_sel=True,
            ring_size=self._ring_bits,
            treq_sel=_PIO0_RX0_REQUEST + self._number,
            chain_to=restarter.channel,
        )
        batch = self._state[_BATCH]
        carrier.config(read=self._machine, write=self.ring, count=batch, ctrl=control)
        carrier.active(1)
        self.listen(self._pin)

    def listen(self, pin: int) -> None:
        """Take the edges from this pin from now on. The clock loses some microseconds."""
        self._machine.init(pio_programs.timestamps, self._pio_hz, jmp_pin=pin)
        self._machine.active(1)

    @micropython.viper
    def head(self) -> int:
        """Return the number of edges so far, modulo 2**30. Ask at least once a batch."""
        state = ptr32(self._state)
        remaining = ptr32(_DMA)[state[_CHANNEL] * _CHANNEL_WORDS + _COUNT]
        head = (state[_HEAD] + ((state[_REMAINING] - remaining) & (state[_BATCH] - 1))) & _MASK
        state[_REMAINING] = remaining
        state[_HEAD] = head
        return head

    def close(self) -> None:
        self._machine.active(0)
        self._restarter.close()
        self._carrier.close()
