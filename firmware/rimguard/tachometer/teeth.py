"""Tell teeth from noise, count lost ones in, and keep their timestamps for all that measures."""

from array import array

from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.ticks import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.tachometer._types import Figures

_MASK = const(0x3FFFFFFF)
_COUNT_LIMIT = const(0x10000)  # Counts of past edges stop here, far beyond any ring.
_LEAST_RING_EDGES = const(256)
_SPARE_EDGES = const(192)  # For the meter, which copies teeth while more come.
_JUDGEMENTS_A_CALL = const(4)  # Bounds the time that noise can take from the kernel.
_BLOCK = const(16)  # Of many waiting periods, so many are judged as one.
_MOST_PERIODS = const(48)  # In a burst.
_MOST_TEETH = const(24)  # Counted in at one stroke.
_SURGING_TURN_MS = const(40)  # A faster shaft cannot change its speed by a third between teeth.

_HEAD = const(0)  # Teeth written so far.
_TAIL = const(1)  # Edges read so far.
_KNOWN = const(2)  # Periods since the last standstill,
_COUNTED = const(3)  # since the last one in doubt,
_CLEAN = const(4)  # and since the last that was in doubt or counted in.
_DOUBT_STAMP = const(5)
_STRAYS = const(6)
_GAPS_HEAD = const(7)  # Until the wheel's pattern is known: in the turn from this tooth on,
_GAPS_LEFT = const(8)  # so many more empty places are taken for its gaps.
_RING_MASK = const(9)  # The rest is fixed.
_EDGE_MASK = const(10)
_TURN_EDGES = const(11)
_REPEAT = const(12)  # The periods repeat after so many.
_GAP_PLACES = const(13)
_INDEX_TEETH = const(14)
_SURGING_TICKS = const(15)  # On few teeth, a period from which on the shaft may surge; else 0.
_LONGEST_TICKS = const(16)
_BURST_TICKS = const(17)
_SIZE = const(18)


class Teeth:
    """Tooth n is at `ring[n % len(ring)]`. An odd period waits for those that explain it.

    `read` is given the ring and the counts whenever there are new teeth.
    """

    def __init__(self, plan: "Figures", edges: ptr32, read: "Callable[..., int]") -> None:
        wheel, length = plan.wheel, _LEAST_RING_EDGES
        while (
            length
            < max(plan.lag_edges, 3 * wheel.edges * plan.few_teeth) + wheel.edges + _SPARE_EDGES
        ):
            length *= 2
        self.ring = array("i", bytearray(4 * length))
        self._due = array("i", [0] * (_MOST_TEETH + 2))  # When each coming tooth is due.
        self._state = state = array("i", [0] * _SIZE)
        self._parts = state, self.ring, edges, read
        state[_RING_MASK], state[_EDGE_MASK] = length - 1, len(edges) - 1
        state[_TURN_EDGES], state[_INDEX_TEETH] = wheel.edges, wheel.index_teeth
        state[_REPEAT] = wheel.edges if wheel.gaps or wheel.index_teeth else 1
        if plan.few_teeth:  # An engine's sparks may repeat only every second turn.
            state[_REPEAT] = 2 * wheel.edges
            state[_SURGING_TICKS] = plan.clock_hz * _SURGING_TURN_MS // 1000 // wheel.edges
        state[_GAP_PLACES] = state[_GAPS_LEFT] = sum(wheel.gaps)
        state[_LONGEST_TICKS], state[_BURST_TICKS] = plan.longest_ticks, plan.burst_ticks

    def head(self) -> int:
        """Return the number of teeth so far, modulo 2**30."""
        return self._state[_HEAD]

    def clean_edges(self) -> int:
        """Return how many of the latest periods came with no lost or stray tooth suspected."""
        return self._state[_CLEAN]

    def stray_edges(self) -> int:
        return self._state[_STRAYS]

    def forget(self) -> None:
        """Let no period from before a silence be part of a turn after it."""
        self._state[_KNOWN] = self._state[_COUNTED] = self._state[_CLEAN] = 0

    def turn_ticks(self, back: int) -> int:
        """Return the length of the turn that ended `back` teeth ago."""
        return _span(self._state, self.ring, self._state[_TURN_EDGES], back)

    @micropython.viper
    def take(self, head: int, dropped: int) -> int:
        """Sort the edges up to `head`, or as many as there is time for, and have them read."""
        shared, stamps, edges, read = self._parts
        state = ptr32(shared)
        if head == state[_TAIL]:
            return 0
        teeth = state[_HEAD]
        ring = ptr32(stamps)
        waiting = (head - state[_TAIL]) & _MASK
        if waiting > 6 * _BLOCK and waiting <= state[_EDGE_MASK] * 3 >> 2:
            _take_blocks(state[_TAIL], state, ring, edges, waiting)
        for _ in range(_JUDGEMENTS_A_CALL):
            waiting = int(_take_familiar(state[_TAIL], state, ring, edges, head))
            if waiting < 2 or not _take_odd(shared, stamps, edges, self._due, waiting):
                break
        if teeth == state[_HEAD]:
            return 0
        # The pulses of a burst are like each other too, so teeth count only once they outlast one.
        stamp = ring[(state[_HEAD] - 1) & state[_RING_MASK]]
        counted = 0
        if (stamp - state[_DOUBT_STAMP]) & _MASK >= 4 * state[_BURST_TICKS]:
            state[_DOUBT_STAMP] = (stamp - 4 * state[_BURST_TICKS]) & _MASK  # Clear of the wrap.
            counted = state[_COUNTED]
        rejected = (dropped + state[_STRAYS]) & _MASK
        return int(read(ring, state[_HEAD], state[_KNOWN], counted, state[_CLEAN], rejected))


@micropython.viper
def _take_blocks(tail: int, state: ptr32, ring: ptr32, edges: ptr32, waiting: int):
    """Accept blocks while each is within a quarter of a period of its counterpart."""
    back = (_BLOCK // state[_REPEAT] + 1) * state[_REPEAT]
    first = tail
    to_tooth = state[_HEAD] - tail
    mask = state[_RING_MASK]
    edge_mask = state[_EDGE_MASK]
    shift = ring[(state[_HEAD] - 1) & mask] - edges[(tail - 1) & edge_mask]
    while tail + _BLOCK < first + waiting and state[_COUNTED] > back:
        end = tail + _BLOCK
        then = end + to_tooth - back - 1
        span = (edges[(end - 1) & edge_mask] - edges[(tail - 1) & edge_mask]) & _MASK
        change = ((ring[then & mask] - ring[(then - _BLOCK) & mask]) & _MASK) - span
        if ((span >> 6) - change) | ((span >> 6) + change) < 0:
            break
        while tail < end:
            ring[(tail + to_tooth) & mask] = (edges[tail & edge_mask] + shift) & _MASK
            tail += 1
    _advance(state, ring, tail - first, tail - first, True)


@micropython.viper
def _take_familiar(tail: int, state: ptr32, ring: ptr32, edges: ptr32, head: int) -> int:
    """Accept periods while each is within 3/16 of its counterpart; return how many are left.

    Viper keeps the first two arguments in registers.
    """
    first = tail
    end = tail + ((head - tail) & _MASK)
    judging = end - tail <= state[_EDGE_MASK] * 3 >> 2  # Too far behind, all is doubt.
    to_tooth = state[_HEAD] - tail
    history = state[_COUNTED] - 1 if state[_GAP_PLACES] else state[_KNOWN]
    to_then = to_tooth - (state[_REPEAT] if history >= state[_REPEAT] else 1)
    last = edges[(tail - 1) & state[_EDGE_MASK]]
    shift = ring[(state[_HEAD] - 1) & state[_RING_MASK]] - last
    before = ring[(tail + to_then - 1) & state[_RING_MASK]]
    while tail < end and state[_KNOWN] > 0:
        stamp = edges[tail & state[_EDGE_MASK]]
        then = ring[(tail + to_then) & state[_RING_MASK]]
        period = (stamp - last) & _MASK
        change = ((then - before) & _MASK) - period
        margin = period * 3 >> 4
        # Negative if either is: a comparison costs far more than an "or".
        if (margin - change) | (margin + change) < 0 and judging:
            # A rough wheel's period is still like its own of a turn ago.
            ago = tail + to_tooth - state[_TURN_EDGES]
            change = (ring[ago & state[_RING_MASK]] - ring[(ago - 1) & state[_RING_MASK]]) & _MASK
            known = state[_REPEAT] == 1 and state[_KNOWN] >= state[_TURN_EDGES]
            if not known or (margin + change - period) | (margin + period - change) < 0:
                break
        ring[(tail + to_tooth) & state[_RING_MASK]] = (stamp + shift) & _MASK
        last = stamp
        before = then
        tail += 1
    if tail > first:
        _advance(state, ring, tail - first, tail - first, judging)
    return end - tail


@micropython.viper
def _advance(state: ptr32, ring: ptr32, periods: int, teeth: int, sound: bool):
    state[_TAIL] = (state[_TAIL] + periods) & _MASK
    state[_HEAD] = (state[_HEAD] + teeth) & _MASK
    for count in range(_KNOWN, _CLEAN + 1):
        if state[count] < _COUNT_LIMIT:
            state[count] += teeth
    if not sound:
        state[_COUNTED] = state[_CLEAN] = 0
        state[_DOUBT_STAMP] = ring[(state[_HEAD] - 1) & state[_RING_MASK]]
        state[_GAPS_LEFT] = state[_GAP_PLACES]


@micropython.viper
def _span(state: ptr32, ring: ptr32, periods: int, back: int) -> int:
    end = state[_HEAD] - 1 - back
    return (ring[end & state[_RING_MASK]] - ring[(end - periods) & state[_RING_MASK]]) & _MASK


@micropython.viper
def _ahead(state: ptr32, edges: ptr32, periods: int) -> int:
    """Return the time from the last edge that was read to so many edges later."""
    last = state[_TAIL] - 1
    return (edges[(last + periods) & state[_EDGE_MASK]] - edges[last & state[_EDGE_MASK]]) & _MASK


@micropython.viper
def _write(state: ptr32, ring: ptr32, ahead: int, ticks: int):
    last = state[_HEAD] - 1
    ring[(last + ahead) & state[_RING_MASK]] = (ring[last & state[_RING_MASK]] + ticks) & _MASK


# What follows is rarely run, so it is plain Python, a fifth the size of viper.


def _take_odd(state: ptr32, ring: ptr32, edges: ptr32, due: ptr32, waiting: int) -> bool:
    """Judge the next period; return False if that must wait for one more edge."""
    period = _ahead(state, edges, 1)
    stride = state[_REPEAT]
    if state[_COUNTED] <= stride:  # A wrong mend would recur, so only a sound pattern is a guide.
        stride = 0 if state[_SURGING_TICKS] else 1
    if stride and state[_KNOWN] > 1 and period < state[_LONGEST_TICKS] >> 1:
        periods = _match(state, ring, edges, due, waiting, stride)
        if periods < 0:
            return False
        if periods and _mend(state, ring, edges, due, periods, stride):
            return True
    sound = _may_be_a_tooth(state, ring, period)
    _write(state, ring, 1, period)
    _advance(state, ring, 1, 1, sound)
    if period >= state[_LONGEST_TICKS]:
        state[_KNOWN] = state[_COUNTED] = state[_CLEAN] = 0
    return True


def _expected(state: ptr32, ring: ptr32, stride: int, ahead: int) -> int:
    """Return a coming period as it was last time, at the present speed; 0 if that is unknown."""
    then = _span(state, ring, 1, stride - 1 - ahead % stride)
    if state[_KNOWN] < stride + 2:
        return then
    if stride == 1:  # The middle one of three, since a gap or a displaced edge may be among them.
        before = _span(state, ring, 1, 1)
        return max(min(then, before), min(max(then, before), _span(state, ring, 1, 2)))
    return scaled(then, _span(state, ring, 2, 0), _span(state, ring, 2, stride))


def _match(state: ptr32, ring: ptr32, edges: ptr32, due: ptr32, waiting: int, stride: int) -> int:
    """Return how many periods end where a tooth was due, and leave the teeth's count in `due[0]`.

    The period after them must be as expected again, which a real change of speed never is.
    Return 0 if there is no match, and -1 if it must wait for one more edge.
    """
    first = _ahead(state, edges, 1)
    due[1] = step = _expected(state, ring, stride, 0)
    periods = teeth = 1
    while (
        0 < step < state[_LONGEST_TICKS] >> 1 and periods < _MOST_PERIODS and teeth < _MOST_TEETH
    ):
        if periods == waiting:
            return -1
        took = _ahead(state, edges, periods)
        following = _ahead(state, edges, periods + 1) - took
        step = _expected(state, ring, stride, teeth)
        on_time = abs(took - due[teeth]) <= min(due[1], step) >> 2
        if on_time and abs(following - step) <= step >> 3 and not 1 < periods <= teeth:
            due[0] = teeth
            return periods
        if took > due[teeth]:
            due[teeth + 1] = due[teeth] + step
            teeth += 1
        elif took - first <= state[_BURST_TICKS] and following < state[_LONGEST_TICKS] >> 1:
            periods += 1  # Noise leaves a piece of a period, a burst at most, and another piece.
        else:
            break
    return 0


def _mend(state: ptr32, ring: ptr32, edges: ptr32, due: ptr32, periods: int, stride: int) -> bool:
    """Write the matched teeth in place of so many periods, unless they may be the wheel's own."""
    teeth = due[0]
    if periods > 1 and state[_CLEAN] <= state[_REPEAT] > 1:
        # The pattern is unknown or was itself mended, so these may be an index or true teeth.
        previous = _span(state, ring, 1, 0)
        like_a_tooth = abs(_ahead(state, edges, 1) - previous) < previous >> 3
        if periods <= 3 and (state[_INDEX_TEETH] or like_a_tooth):
            return False
    # Where the pattern is unknown, a gap is told from lost teeth only by the wheel's count.
    empty = _take_for_gaps(state, teeth - 1) if stride < state[_REPEAT] else 0
    error = _ahead(state, edges, periods) - due[teeth]
    for tooth in range(1 + empty, teeth + 1):
        _write(state, ring, tooth - empty, due[tooth] + error - error // teeth * (teeth - tooth))
    _advance(state, ring, periods, teeth - empty, True)
    state[_STRAYS] = (state[_STRAYS] - _MASK - 1 + max(periods - teeth, 0)) & _MASK
    if teeth - empty > 1:
        state[_CLEAN] = 0
    return True


def _take_for_gaps(state: ptr32, empty_places: int) -> int:
    """Return how many of these are the wheel's own. Which ones does not matter to the speed."""
    if (state[_HEAD] - state[_GAPS_HEAD]) & _MASK >= state[_TURN_EDGES]:
        state[_GAPS_LEFT] = state[_GAP_PLACES]
    if state[_GAPS_LEFT] == state[_GAP_PLACES]:
        state[_GAPS_HEAD] = state[_HEAD]
    empty_places = min(empty_places, state[_GAPS_LEFT])
    state[_GAPS_LEFT] -= empty_places
    return empty_places


def _may_be_a_tooth(state: ptr32, ring: ptr32, period: int) -> bool:
    previous = _span(state, ring, 1, 0)
    surging = state[_SURGING_TICKS]
    if surging and period >= surging and period >= (previous >> 2) + (previous >> 3):
        return state[_KNOWN] > 0  # An engine that fires does this; a stray leaves a splinter.
    stride = state[_REPEAT] if state[_KNOWN] >= state[_REPEAT] else 1
    expected = _expected(state, ring, stride, 0)
    leeway = (expected >> 2) + (0 if surging else expected >> 3)
    return state[_KNOWN] > 0 and abs(period - expected) <= leeway
