"""Questions about the latest teeth. `state` begins with the five words below, as in `Teeth`.

Those that only coarse wheels ask are plain Python, a fifth the size of viper.
"""

from rimguard.guard._ticks import near, ratio, scaled
from rimguard.native import const, micropython, ptr32

_MASK = const(0x3FFFFFFF)
_MOST_SCANNED = const(48)  # Bounds the periods that are looked at one by one.

_RING_MASK = const(0)
_TURN_EDGES = const(1)
_REPEAT_EDGES = const(2)
_HEAD = const(3)
_KNOWN = const(4)


@micropython.viper
def span(state: ptr32, ring: ptr32, periods: int, back: int) -> int:
    """Return the length of `periods` periods that ended `back` teeth ago, or 0 if unknown."""
    if periods + back > state[_KNOWN]:
        return 0
    end = state[_HEAD] - 1 - back
    return (ring[end & state[_RING_MASK]] - ring[(end - periods) & state[_RING_MASK]]) & _MASK


@micropython.viper
def shortest_turn(state: ptr32, ring: ptr32, count: int, early_ticks: int) -> int:
    """Return the shortest of the turns that end at the latest `count` teeth.

    A stray pulse taken for the tooth just behind it shortens one turn, never two running, and by
    no more than `early_ticks`.
    """
    mask = state[_RING_MASK]
    edges = state[_TURN_EDGES]
    shortest = _MASK
    end = state[_HEAD] - 1
    while end >= state[_HEAD] - count:
        turn = (ring[end & mask] - ring[(end - edges) & mask]) & _MASK
        before = (ring[(end - 1) & mask] - ring[(end - 1 - edges) & mask]) & _MASK
        if before > turn:
            turn = before if before < turn + early_ticks else turn + early_ticks
        if turn < shortest:
            shortest = turn
        end -= 1 + (count >> 3)  # On a fast wheel, neighbouring turns barely differ.
    return shortest


@micropython.viper
def longest_period(state: ptr32, ring: ptr32, count: int, back: int) -> int:
    """Return the longest of `count` periods that ended `back` teeth ago."""
    end = state[_HEAD] - 1 - back
    longest = 0
    for tooth in range(end - (count if count < _MOST_SCANNED else _MOST_SCANNED), end):
        period = (ring[(tooth + 1) & state[_RING_MASK]] - ring[tooth & state[_RING_MASK]]) & _MASK
        if period > longest:
            longest = period
    return longest


@micropython.viper
def shortest_pair(state: ptr32, ring: ptr32) -> int:
    """Return the shortest period that one lost pulse would have left in the turn a tooth ago."""
    end = state[_HEAD] - 3
    count = state[_TURN_EDGES]
    shortest = _MASK
    for tooth in range(end - (count if count < _MOST_SCANNED else _MOST_SCANNED), end):
        pair = (ring[(tooth + 2) & state[_RING_MASK]] - ring[tooth & state[_RING_MASK]]) & _MASK
        if pair < shortest:
            shortest = pair
    return shortest


def foretold(state: ptr32, ring: ptr32) -> int:
    """Return the next period as it was last time, at the present speed; or 0 if unknown."""
    repeat = state[_REPEAT_EDGES]
    change = ratio(span(state, ring, 1, 0), span(state, ring, 1, repeat))
    return scaled(span(state, ring, 1, repeat - 1), change)


def note_repeat(state: ptr32, ring: ptr32, sound_periods: int) -> None:
    """Note whether the pulses repeat each turn or, like odd-firing sparks, each second one."""
    edges = state[_TURN_EDGES]
    starting = state[_KNOWN] <= 3 * edges  # Then any turns must do, for the first reading's sake.
    if starting:
        sound_periods = state[_KNOWN]
    elif sound_periods < 3 * edges:
        return
    total = from_last_turn = from_last_cycle = 0
    for back in range(min(edges, sound_periods - edges)):
        period = span(state, ring, 1, back)
        total += period
        from_last_turn += abs(period - span(state, ring, 1, back + edges))
        if back + 2 * edges < sound_periods:
            from_last_cycle += abs(period - span(state, ring, 1, back + 2 * edges))
    if from_last_turn > total >> 3 and from_last_cycle < from_last_turn >> 2:
        state[_REPEAT_EDGES] = 2 * edges
    elif starting or from_last_turn <= total >> 4 or from_last_cycle > from_last_turn:
        state[_REPEAT_EDGES] = edges


def changing(state: ptr32, ring: ptr32, sound_periods: int) -> bool:
    """Return whether the latest period is far from both that of a turn and of a cycle before."""
    edges = state[_TURN_EDGES]
    period = span(state, ring, 1, 0)
    if sound_periods <= edges or near(span(state, ring, 1, edges), period, 2):
        return False
    return not near(span(state, ring, 1, 2 * edges), period, 2)


def follows(state: ptr32, ring: ptr32, period: int) -> bool:
    """Return whether a surge may have given this period, and neither a lost nor a stray pulse.

    A lost pulse leaves a period as long as the two before it, less what the shaft is gaining.
    """
    edges = state[_TURN_EDGES]
    pair = span(state, ring, 2, 0)
    if period <= pair >> 2:
        return False
    slowing = pair > span(state, ring, 2, 2) + (pair >> 4)
    if edges == 1:
        pair -= 2 * max(span(state, ring, 1, 1) - span(state, ring, 1, 0), 0)
        # The two turns of an odd-firing engine hide what it gains, so there the margin is wider.
        return period < pair - pair // (5 if state[_REPEAT_EDGES] == 1 else 3)
    # How this pair compared with the last in each of two turns: the wheel's shape, and any gain.
    shape = max(
        ratio(span(state, ring, 2, edges - 2), span(state, ring, 2, edges)),
        ratio(span(state, ring, 2, 2 * edges - 2), span(state, ring, 2, 2 * edges)),
    )
    pair = scaled(pair, min(shape, 256))
    return period < pair - pair // (8 if slowing else 5)


def unsplit_turn(state: ptr32, ring: ptr32, back: int) -> int:
    """Return the turn `back` teeth ago, or 0 if a period in or beside it is a mere splinter."""
    for each in range(back - 1, back + state[_TURN_EDGES] + 1):
        before = span(state, ring, 1, each + 1)
        if not before or span(state, ring, 1, each) < (before >> 2) + (before >> 3):
            return 0
    return span(state, ring, state[_TURN_EDGES], back)
