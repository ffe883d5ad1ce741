"""Whether the speed repeats over some other number of turns than the stated cycle.

Twice a turn, note how much longer the last turn took than the one before it. Whole turns of the
wheel hold none of its errors, and a ramp adds the same to every note. An engine's chance
variations repeat over no cycle at all, so they are let be.
"""

from array import array

from rimguard.native import const, micropython, ptr16
from rimguard.ripple.window import at_hand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.tachometer.teeth import Teeth

NOTES = const(128)  # Two of the longest cycle.
_SCALE_BITS = const(16)
_LEVEL = const(1 << 15)  # The offset of a note.
# Another cycle must fit so many times better than the stated one: far better over few pairs of
# notes, which may match by chance.
_BETTER = const(3)
_FAR_BETTER = const(16)
_MANY_PAIRS = const(36)
_LEAST_PAIRS = const(14)
_FINE = const(64)  # Parts of an edge.
_WRAP = const(0x3FFFFFFF)


@micropython.viper
def _compare(notes: ptr16, newest: int, pairs: int, lag: int, enough: int) -> int:
    """Return the most by which notes `lag` apart differ; give up past `enough`."""
    most = 0
    while pairs > 0 and most <= enough:
        pairs -= 1
        miss = notes[(newest - pairs) & (NOTES - 1)] - notes[(newest - pairs - lag) & (NOTES - 1)]
        if miss < 0:
            miss = 0 - miss
        if miss > most:
            most = miss
    return most


class Repeat:
    """Call `follow` before the ring of teeth comes round. A lag is in half turns of the rotor."""

    def __init__(self, teeth: "Teeth", edges: int, ratio: float, turns: int) -> None:
        self.count = 0  # Notes in a row.
        self._teeth = teeth
        self._lag = 2 * turns
        self._span = edges * max(round(ratio), 1)
        self._cycle = round(_FINE * edges * ratio * turns)
        # A wheel that does not come round with the cycle is noted at other angles each time.
        self._slack = 1 if self._cycle % (_FINE * edges) else 3
        self._notes = array("H", bytearray(2 * NOTES))
        self._first = teeth.head()  # The next turn to be noted begins here.
        self._newest = self._carry = self._last = self._before = self._doubted = 0

    def follow(self) -> None:
        ring, span = self._teeth.ring, self._span
        mask = len(ring) - 1
        while (ready := at_hand(self._teeth, self._first)) > span:
            first = self._first & mask
            ticks = (ring[(first + span) & mask] - ring[first]) & _WRAP
            if self._before:
                self._take(ticks)
            self._before, self._last = self._last, ticks
            self._carry += self._cycle
            self._first = (self._first - _WRAP - 1 + self._carry // (_FINE * self._lag)) & _WRAP
            self._carry %= _FINE * self._lag
        if ready < 0:
            self._first = self._teeth.head()
            self.count = self._last = self._before = 0

    def _take(self, turn_ticks: int) -> None:
        gain = turn_ticks - self._before
        if abs(gain) >= turn_ticks >> 2:
            gain, turn_ticks = 1 if gain > 0 else -1, 4
        while abs(gain) >> 30 - _SCALE_BITS - 1:  # So as to stay a small integer.
            gain, turn_ticks = gain >> 1, turn_ticks >> 1
        self._newest = (self._newest + 1) % NOTES
        self._notes[self._newest] = _LEVEL + (gain << _SCALE_BITS) // turn_ticks
        self.count += self.count < NOTES
        self._doubted -= self._doubted > 0

    def mismatch(self, lag: int, enough: int = _WRAP) -> int:
        """Return how far the speed is from repeating, in 65536ths of it."""
        return _compare(self._notes, self._newest, self.count - lag, lag, enough)

    def longest_lag(self) -> int:
        return min(self.count // 2, self.count - _LEAST_PAIRS)

    def fits_another(self, swing: int) -> bool:
        """Return whether the stated cycle misses enough to spoil a `swing`, in 65536ths."""
        stated = self.mismatch(self._lag)
        if stated <= swing >> self._slack:
            self._doubted = 0
            return False
        parted = False
        for lag in range(1, self.longest_lag() + 1):
            enough = stated // (_BETTER if self.count - lag >= _MANY_PAIRS else _FAR_BETTER)
            if self.mismatch(lag, enough) >= enough:
                parted = True  # Any smooth speed is like itself a moment before.
            elif parted:
                self._doubted = NOTES  # A change of load then hides the fit for so long.
                break
        return self._doubted > 0
