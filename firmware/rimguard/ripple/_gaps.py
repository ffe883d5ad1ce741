"""Speeds within a wheel's gaps, and whether to believe the two edges of each.

A hole is a run of tooth places with no edge, or none that can be trusted. It is filled from the
curve through the nearest edges on both sides.

Most pickups shift a gap's edges by part of a pitch. Left out, they cannot spoil the figure, but
the hole is wider and hides the highest orders. So a cycle is read both ways, and they are left out
if that takes off more noise than it costs.
"""

from rimguard.native import const, micropython, ptr8, ptr32
from rimguard.ripple.marks import Marks
from rimguard.ripple.window import words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from rimguard.guard.wheel import Wheel
    from rimguard.ripple.profile import Profile

_LEAST_OTHER_EDGES = const(8)
_SIDE = const(4)  # Edges on each side of a hole.
_NODES = const(2 * _SIDE)
_FINE = const(2)  # Bits kept against rounding.
_WAVE_BITS = const(6)
_BLIND = const(100)  # With so many 64ths of a wave in its reach, nothing is known of a hole.

# Each node's place from the start of the hole, the running sum of speed there, and a working row.
_PLACE = const(0)
_SUM = const(_NODES)
_ROW = const(2 * _NODES)
_BIAS = const(1 << 29)  # Viper reads words as unsigned on a 64-bit host.


@micropython.viper
def _widen(wide: ptr8, spans: ptr8, edges: int):
    """Fill `wide` with the spans that pass over both edges of each gap too."""
    places = 0
    for lap in range(2 * edges):  # The first lap only finds what is carried into the second.
        period = lap % edges
        places += spans[period]
        wide[period] = 0
        if spans[period] == 1 and spans[(period + 1) % edges] <= 1:
            wide[period] = places
            places = 0


@micropython.viper
def _find_side(
    work: ptr32,
    speeds: ptr32,
    count: int,
    start: int,
    spans: ptr8,
    edges: int,
    period: int,
    way: int,
) -> bool:
    """Note the nodes after `start` (`way` 1) or before it (-1); False if the window ends first."""
    place = start
    total = 0
    node = _SIDE if way > 0 else _SIDE - 2
    while 0 <= node < _NODES:
        span = spans[period]
        period = (period + edges + way) % edges
        if not 0 <= place + way * span <= count:
            return False
        for _ in range(span):
            total += speeds[place if way > 0 else place - 1] - speeds[start]
            place += way
        if span:
            work[_PLACE + node] = _BIAS + place - start
            work[_SUM + node] = _BIAS + (way * total << _FINE)
            node += way
    return True


@micropython.viper
def _sum_at(work: ptr32, place: int) -> int:
    """Return _BIAS plus the running sum at a place in the hole, by Neville's scheme."""
    for node in range(_NODES):
        work[_ROW + node] = work[_SUM + node]
    for reach in range(1, _NODES):
        for node in range(_NODES - reach):
            left = work[_PLACE + node]
            width = work[_PLACE + node + reach] - left
            rise = (work[_ROW + node + 1] - work[_ROW + node]) * (_BIAS + place - left)
            work[_ROW + node] += (rise + (width >> 1)) // width
    return work[_ROW]


class Gaps:
    """Call `start`, then read by `spans` from period `first` for as long as `wants_another`.

    `spans` has a byte for each period of a turn: the places that it closes, or 0 if its last edge
    is passed over. `lead` is the places from the first period of the marks to this `first`.
    """

    def __init__(self, wheel: "Wheel", marks: Marks, count: int) -> None:
        self.cost = 0  # As a noise: what the wider hole would have hidden of the last cycle.
        self.count = count  # Places in a cycle.
        self._marks = marks
        self._can_spare = 2 * len(wheel.gaps) <= wheel.edges - _LEAST_OTHER_EDGES
        self._wide = bytearray(wheel.edges)
        self._work = words(3 * _NODES)
        self._ways_left = self._first_noise = 0
        self._reach = 0  # Of the worst hole, in places: its width, and how far off its nodes are.
        self._choose(False)

    def _choose(self, skipped: bool) -> None:
        """Pass over both edges of each gap, or else believe them."""
        marks, self.skipped = self._marks, skipped
        self.spans, self.first, self.lead = marks.spans, marks.first, 0
        if skipped:
            self.spans = spans = self._wide
            _widen(spans, marks.spans, len(spans))
            while not spans[self.first - 1]:  # Begin on an edge that counts.
                self.lead += marks.spans[self.first]
                self.first = (self.first + 1) % len(spans)

    def start(self, profile: "Profile | None") -> None:
        """A learned wheel holds the shifts, so its edges are believed."""
        in_doubt = self._can_spare and not profile
        self._ways_left = 2 if in_doubt else 0
        # The last cycle's choice goes second, so that it seldom has to be read again.
        self._choose(in_doubt and not self.skipped)

    def wants_another(self, noise: int) -> bool:
        """Take the noise of a reading; return False if that reading is the one to keep."""
        if not self.skipped:
            noise -= self.cost
        self._ways_left -= 1
        if self._ways_left == 1:
            self._first_noise = noise
        elif self._ways_left or noise <= self._first_noise:
            return False
        self._choose(not self.skipped)
        return True

    def bridge(self, speeds: "array[int]") -> None:
        """Fill each hole in `speeds`. It keeps its mean."""
        work, spans, period = self._work, self.spans, self.first
        count, edges = len(speeds), len(spans)
        work[_PLACE + _SIDE - 1] = work[_SUM + _SIDE - 1] = _BIAS
        start = reach = 0
        while start < count:
            span = spans[period]
            if (
                span > 1
                and _find_side(work, speeds, count, start, spans, edges, period, 1)
                and _find_side(work, speeds, count, start, spans, edges, (period - 1) % edges, -1)
            ):
                reach = max(reach, (span + work[_PLACE + _NODES - 2] - work[_PLACE + 1]) // 2)
                mean, before = speeds[start], _BIAS
                for place in range(span):
                    after = _sum_at(work, place + 1)
                    speeds[start + place] = mean + (after - before >> _FINE)
                    before = after
            start += span
            period = (period + 1) % edges
        self._reach = reach

    def risk(self, size: int, harmonic: int, wide: bool) -> int:
        """Return the error that bridging may leave in a harmonic: as read, or if `wide`.

        The curve through the nodes fails steeply, as a whole wave comes to fit within the reach.
        """
        reach = self._reach + 2 * (wide and not self.skipped)
        waves = min((harmonic * reach << _WAVE_BITS) // self.count, _BLIND)
        for _ in range(6):
            size = size * waves // _BLIND
        return size
