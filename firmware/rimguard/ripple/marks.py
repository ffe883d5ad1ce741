"""Where a wheel's gaps and index teeth are, found afresh in each window."""

from array import array

from rimguard.guard.wheel import Wheel
from rimguard.native import const, micropython, ptr8, ptr32

_LIKENESS_BITS = const(8)
_TIE_BITS = const(3)


@micropython.viper
def _claim(periods: ptr32, spans: ptr8, edges: int, span: int) -> int:
    """Give `span` to the unclaimed period that looks most like it, and return that period."""
    best = -1
    found = 0
    for i in range(edges, 2 * edges):
        period = periods[i]
        before = periods[i - 1]
        after = periods[i + 1]
        if span:
            # A gap dwarfs its shorter neighbour. The longer, maybe a gap too, only breaks ties.
            shorter = before if before < after else after
            likeness = (period << _LIKENESS_BITS) // (shorter + ((before + after) >> _TIE_BITS))
        else:
            # An index tooth splits a place in two periods that together match their neighbours.
            beyond = periods[i + 2]
            longer = before if before > beyond else beyond
            likeness = (longer << _LIKENESS_BITS) // (period + after)
        if likeness > best and spans[i - edges] == 1:
            best = likeness
            found = i - edges
    if span:
        # The wrong edge of a pickup's signal shares a gap out among its neighbours.
        for i in range(found - 1 + edges, found + 2 + edges):
            if periods[i] > periods[found + edges] and spans[i % edges] == 1:
                found = i - edges
    spans[found % edges] = span
    return found % edges


class Marks:
    """`spans[i]` is how many tooth places period i of a turn covers: 0 up to an index tooth."""

    def __init__(self, wheel: Wheel) -> None:
        self.spans = bytearray(b"\1" * wheel.edges)
        self.first = 0  # The period after the widest gap, or else that ending on an index tooth.
        gaps = sorted((min(gap + 1, 255) for gap in wheel.gaps), reverse=True)
        self.wanted = gaps + [0] * wheel.index_teeth
        self._found = [0] * len(self.wanted)

    def find(self, periods: "array[int]", number: int) -> None:
        """Find one of the marks in three turns or more. Call for each `number`, from 0."""
        spans, found = self.spans, self._found
        if not number:
            for period in found:
                spans[period] = 1
        found[number] = _claim(periods, spans, len(spans), self.wanted[number])
        self.first = (found[0] + (self.wanted[0] > 0)) % len(spans)
