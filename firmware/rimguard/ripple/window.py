"""A private copy of a few whole turns of tooth periods, taken while an interrupt adds more."""

from array import array

from rimguard.guard.wheel import Wheel
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.tachometer.teeth import Teeth

_WRAP = const(0x3FFFFFFF)  # Edge numbers and timestamps keep 30 bits.
_LEAST_PITCH = const(1 << 16)  # Rescaled, a tooth place lasts from this to twice this...
_LONGEST = const(1 << 22)  # ...and every period less than this, whatever the clock.
_RATIO_BITS = const(6)
_STEP = const(4)  # A ratio that changes by over one part in this is a step.
_RING_SPARE = const(8)  # One part in this of the ring is left for edges that come meanwhile.
_MOST_CLEAN = const(0x10000)  # The guard counts clean edges no further.


def words(count: int) -> "array[int]":
    """Return `count` zeroed 32-bit words."""
    return array("i", bytearray(4 * count))


def at_hand(teeth: "Teeth", first: int) -> int:
    """Return how many edges have come from `first` on; -1 if any is in doubt or nearly gone."""
    edges, length = (teeth.head() - first) & _WRAP, len(teeth.ring)
    return edges if edges <= min(teeth.clean_edges(), length - length // 32) else -1


@micropython.viper
def _copy(periods: ptr32, start: int, stop: int, ring: ptr32, mask: int, first: int):
    for i in range(start, stop):
        edge = first + i
        periods[i] = (ring[(edge + 1) & mask] - ring[edge & mask]) & _WRAP


@micropython.viper
def total(periods: ptr32, start: int, stop: int) -> int:
    """Return the sum of some periods, saturating at 2**30 - 1."""
    ticks = 0
    for i in range(start, stop):
        ticks += periods[i]
        if ticks > _WRAP:
            return _WRAP
    return ticks


@micropython.viper
def _rescale(periods: ptr32, count: int, edges: int, up: int, down: int) -> bool:
    """Shift the periods, and return whether each turn has the same shape as the one before.

    Speed changes smoothly, so a sudden step in the ratio between turns is a lost or stray tooth.
    """
    before = 0
    for i in range(count):
        period = periods[i] >> down
        if period == 0 or period >= _LONGEST >> up:
            return False
        period <<= up
        periods[i] = period
        if i >= edges:
            ratio = (period << _RATIO_BITS) // periods[i - edges]
            if before != 0 and (
                (ratio - before) * _STEP > before or (before - ratio) * _STEP > ratio
            ):
                return False
            before = ratio
    return True


class Window:
    """`turns` turns of the wheel, moving on by `stride` turns at a time, or a multiple if late.

    So it always starts on the same tooth, for as long as none is lost.
    """

    def __init__(self, teeth: "Teeth", wheel: Wheel, turns: int, stride: int) -> None:
        self.periods = words(turns * wheel.edges)
        self.turns_moved = 0  # Since the window before.
        self.turn_ticks = 0  # Of the first turn, before rescaling.
        self.sound = False  # No tooth was lost or added within it.
        self._teeth = teeth
        self._wheel = wheel
        self._stride = stride * wheel.edges
        self._first = self._before = teeth.head()  # Where it and the window before it begin.
        self._copied = 0

    def fill(self) -> bool:
        """Copy the edges that have come, and return whether that completes a new window."""
        teeth, length = self._teeth, len(self.periods)
        mask = len(teeth.ring) - 1
        if self._copied == length:
            self._before = self._first
            self._advance(1)
        if not self._copied:
            too_old = self._behind() - min(length + self._stride, mask - mask // _RING_SPARE)
            if too_old > 0:
                self._advance(too_old // self._stride + 1)
        start, stop = self._copied, min(self._behind() - 1, length)
        if stop <= start:
            return False
        _copy(self.periods, start, stop, teeth.ring, mask, self._first & mask)
        overtaken = self._behind() - start > mask
        self._copied = 0 if overtaken else stop
        if self._copied < length:
            return False
        self.turns_moved = ((self._first - self._before) & _WRAP) // self._wheel.edges
        self.sound = (
            teeth.clean_edges() >= min(self._behind() - 1, _MOST_CLEAN) and self._normalise()
        )
        return True

    def _behind(self) -> int:
        """Return how many edges have come from the window's first on: negative if it is ahead."""
        edges = (self._teeth.head() - self._first) & _WRAP
        return edges - _WRAP - 1 if edges > _WRAP - self._stride else edges

    def _advance(self, count: int) -> None:
        """Move on by `count` strides."""
        # Subtracting the complement keeps the sum within a board's small integers.
        self._first = (self._first - _WRAP - 1 + count * self._stride) & _WRAP
        self._copied = 0

    def _normalise(self) -> bool:
        wheel = self._wheel
        self.turn_ticks = total(self.periods, 0, wheel.edges)
        pitch = self.turn_ticks // wheel.places or 1
        up = down = 0
        while pitch << up < _LEAST_PITCH:
            up += 1
        while pitch >> down >= 2 * _LEAST_PITCH:
            down += 1
        return _rescale(self.periods, len(self.periods), wheel.edges, up, down)
