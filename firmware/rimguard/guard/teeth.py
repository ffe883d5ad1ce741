"""Tell teeth from noise, count lost ones in, and keep their timestamps for all that measures.

The work is in plain functions, since viper calls those in less than half the time of a method.
Those that call plain Python take arrays as objects, since it cannot use a pointer.
"""

from array import array

from rimguard.guard._history import changing, follows, foretold, note_repeat, span
from rimguard.guard._mend import expect, match, matched_teeth, offset_of, workspace
from rimguard.guard._ticks import near
from rimguard.guard.plan import Plan
from rimguard.native import const, micropython, ptr32

_MASK = const(0x3FFFFFFF)
_COUNT_LIMIT = const(0x10000)  # Counts of past edges stop here, far beyond any ring.
_SPARE_EDGES = const(64)
_LEAST_RING_EDGES = const(512)
_JUDGEMENTS_A_CALL = const(2)  # Bounds the time that noise can take from the other rules.
_BACKLOG_LIMIT = const(256)  # Past it, periods are let through unjudged, as doubtful.
_COARSE_EDGES = const(24)  # With more, the guard does not take its evidence from whole turns.
_SPARKS = const(5)  # The most in a turn of an odd-firing engine.
_CLOSE = const(2)  # Tolerances, in eighths.
_LOOSE = const(3)

_RING_MASK = const(0)  # `_history` reads these five.
_TURN_EDGES = const(1)
_REPEAT_EDGES = const(2)  # One turn's, or two.
_HEAD = const(3)  # Teeth written so far.
_KNOWN = const(4)  # Periods since the last standstill,
_COUNTED = const(5)  # since the last one in doubt,
_CLEAN = const(6)  # and since the last that was in doubt or counted in.
_PERIOD_MASK = const(7)
_LONGEST_TICKS = const(8)
_BURST_TICKS = const(9)
_SURGING_TICKS = const(10)  # Only a shaft with periods this long can surge from one to the next.
_FEW_TEETH = const(11)
_INDEX_TEETH = const(12)
_GAP_PLACES = const(13)
_TAIL = const(14)  # Periods read so far.
_STAMP = const(15)  # Of the latest tooth,
_DOUBT_STAMP = const(16)  # and of the latest in doubt.
_CHANGING = const(17)  # The speed, so quickly that the last turn is no guide as it stands.
_STRAYS = const(18)
_GAPS_HEAD = const(19)  # Until the wheel's pattern is known: in the turn from this tooth on,
_GAPS_LEFT = const(20)  # so many more empty places are taken for its gaps.
_PERIODS_HEAD = const(21)
_SIZE = const(22)


class Teeth:
    """Accepts each tooth one edge late, or later if the periods around it need mending.

    Tooth n is at `ring[n % len(ring)]`.
    """

    def __init__(self, plan: Plan, periods: ptr32) -> None:
        ring_edges = _LEAST_RING_EDGES
        while ring_edges < plan.history_edges + _SPARE_EDGES:
            ring_edges *= 2
        self.ring = array("i", range(ring_edges))
        self._periods = periods
        self._work = workspace(plan, periods)
        self._state = state = array("i", [0] * _SIZE)
        state[_PERIOD_MASK] = len(periods) - 1
        state[_RING_MASK] = ring_edges - 1
        state[_TURN_EDGES] = state[_REPEAT_EDGES] = plan.wheel.edges
        state[_LONGEST_TICKS] = plan.longest_ticks
        state[_BURST_TICKS] = plan.burst_ticks
        state[_SURGING_TICKS] = plan._surging_turn_ticks // plan.wheel.edges
        state[_FEW_TEETH] = plan.few_teeth
        state[_INDEX_TEETH] = plan.wheel.index_teeth
        state[_GAP_PLACES] = state[_GAPS_LEFT] = sum(plan.wheel.gaps)

    def head(self) -> int:
        """Return the number of teeth so far, modulo 2**30."""
        return self._state[_HEAD]

    def stamp(self) -> int:
        """Return the latest tooth's timestamp."""
        return self._state[_STAMP]

    def clean_edges(self) -> int:
        """Return how many of the latest periods came with no lost or stray tooth suspected."""
        return self._state[_CLEAN]

    def stray_edges(self) -> int:
        return self._state[_STRAYS]

    @micropython.viper
    def span_ticks(self, periods: int, back: int) -> int:
        """Return the length of `periods` periods that ended `back` teeth ago, or 0 if unknown."""
        state = ptr32(self._state)  # Not through `span`: this is where the stack is deepest.
        if periods + back > state[_KNOWN]:
            return 0
        ring = ptr32(self.ring)
        end = state[_HEAD] - 1 - back
        return (ring[end & state[_RING_MASK]] - ring[(end - periods) & state[_RING_MASK]]) & _MASK

    def settled(self) -> bool:
        """Return whether the latest turn came as the wheel has it, and has outlasted any burst."""
        edges = self._state[_TURN_EDGES]
        return self._state[_CLEAN] >= edges and self._counted_edges() > edges

    @micropython.viper
    def take(self, periods_head: int) -> bool:
        """Sort the periods up to `periods_head`; return False if some need another call."""
        state = self._state
        ring = self.ring
        periods = self._periods
        ptr32(state)[_PERIODS_HEAD] = periods_head
        done = False
        for _ in range(_JUDGEMENTS_A_CALL):
            tail = ptr32(state)[_TAIL]
            waiting = int(_take_familiar(tail, state, ring, periods, periods_head))
            if waiting < 2 or not _take_unfamiliar(state, ring, periods, waiting, self._work):
                done = True
                break
        if ptr32(state)[_TURN_EDGES] <= _SPARKS:
            note_repeat(state, ring, ptr32(state)[_COUNTED])
        return done

    @micropython.viper
    def _mean_turn_ticks(self) -> int:
        """Return the latest turn or, if the pulses repeat only over two, half of those."""
        state = ptr32(self._state)
        ticks = int(span(self._state, self.ring, state[_TURN_EDGES], 0))
        if state[_REPEAT_EDGES] == state[_TURN_EDGES]:
            return ticks
        before = int(self.span_ticks(state[_TURN_EDGES], state[_TURN_EDGES]))
        if state[_COUNTED] < state[_REPEAT_EDGES] and before > 0:  # A stray may be in either.
            return ticks if ticks > before else before
        return (ticks + before) >> 1 if before > 0 else 0

    def _odd_firing(self) -> bool:
        """Return whether the pulses repeat only every second turn."""
        return self._state[_REPEAT_EDGES] > self._state[_TURN_EDGES]

    @micropython.viper
    def _counted_edges(self) -> int:
        """Return how many of the latest periods are one tooth's each, if they outlast a burst."""
        state = ptr32(self._state)
        if (state[_STAMP] - state[_DOUBT_STAMP]) & _MASK < state[_BURST_TICKS]:
            return 0
        state[_DOUBT_STAMP] = (state[_STAMP] - state[_BURST_TICKS]) & _MASK  # Clear of the wrap.
        edges = state[_TURN_EDGES]
        if state[_COUNTED] == edges and edges > 1:
            # The doubted period was a tooth after all if it has just come round again.
            return edges + int(near(self.span_ticks(1, 0), self.span_ticks(1, edges), _CLOSE))
        return state[_COUNTED]

    def _periods_head(self) -> int:
        return self._state[_PERIODS_HEAD]

    @micropython.viper
    def _unsorted_ticks(self) -> int:
        """Return the time from the latest tooth to the latest edge."""
        state = ptr32(self._state)
        periods = ptr32(self._periods)
        ticks = 0
        for waiting in range((state[_PERIODS_HEAD] - state[_TAIL]) & _MASK):
            ticks += periods[(state[_TAIL] + waiting) & state[_PERIOD_MASK]]
            if ticks > _MASK:
                return _MASK
        return ticks

    def _forget(self) -> None:
        """Let no period from before a silence be part of a turn after it."""
        state = self._state
        state[_KNOWN] = state[_COUNTED] = state[_CLEAN] = 0


@micropython.viper
def _take_familiar(tail: int, state: ptr32, ring: ptr32, periods: ptr32, periods_head: int) -> int:
    """Accept periods while each is like the one a turn ago; return how many are left.

    This loop sets the highest edge rate. Viper keeps the first two arguments in registers.
    """
    last = tail + ((periods_head - tail) & _MASK) - 1
    if state[_KNOWN] == 0 or (state[_CHANGING] > 0 and last - tail <= _BACKLOG_LIMIT):
        return last + 1 - tail
    judging = last - tail <= _BACKLOG_LIMIT
    to_tooth = state[_HEAD] - tail
    to_turn_ago = to_tooth - (1 if state[_KNOWN] < state[_REPEAT_EDGES] else state[_REPEAT_EDGES])
    then = ring[(tail + to_turn_ago - 1) & state[_RING_MASK]]
    period = periods[tail & state[_PERIOD_MASK]]
    while tail < last and period < state[_LONGEST_TICKS]:
        following = periods[(tail + 1) & state[_PERIOD_MASK]]
        before_then = then
        then = ring[(tail + to_turn_ago) & state[_RING_MASK]]
        change = ((then - before_then) & _MASK) - period
        margin = period >> 2
        # Negative if any of the three is: a comparison costs far more than an "or".
        if (margin - change) | (margin + change) | ((following >> 1) - margin) < 0 and judging:
            break
        state[_STAMP] = (state[_STAMP] + period) & _MASK
        ring[(tail + to_tooth) & state[_RING_MASK]] = state[_STAMP]
        period = following
        tail += 1
    _advance(state, tail - state[_TAIL], tail - state[_TAIL], judging)
    return last + 1 - tail


@micropython.viper
def _take_unfamiliar(
    shared: object, stamps: object, periods: ptr32, waiting: int, work: ptr32
) -> bool:
    """Judge the next period; return False if that must wait for one more edge."""
    state = ptr32(shared)
    ring = ptr32(stamps)
    period = periods[state[_TAIL] & state[_PERIOD_MASK]]
    following = periods[(state[_TAIL] + 1) & state[_PERIOD_MASK]]
    expected = int(span(state, ring, 1, state[_REPEAT_EDGES] - 1))
    if state[_CHANGING] > 0:
        expected = int(foretold(shared, stamps))
    count = 0
    early = expected - period
    fits = early <= following >> 1 and early <= period >> 4 and 0 - early < period >> 2
    if not fits and period < state[_LONGEST_TICKS]:
        count = int(_match_pattern(state, ring, periods, waiting, work))
        fits = count == 1 and int(matched_teeth(work)) == 1
        if count == 0:
            count = int(_match_neighbours(shared, stamps, periods, waiting, work))
        if count < 0:
            return False
        lost = count == 1 and int(matched_teeth(work)) > 1
        if count > 1 or (lost and bool(not _may_be_a_surge(shared, stamps, period))):
            _accept_matched(shared, stamps, work, count)
            return True
        fits = fits or bool(_may_be_a_tooth(shared, stamps, period, following))
    ring[state[_HEAD] & state[_RING_MASK]] = state[_STAMP] = (state[_STAMP] + period) & _MASK
    _advance(state, 1, 1, fits)
    if state[_TURN_EDGES] < _COARSE_EDGES:
        state[_CHANGING] = int(changing(shared, stamps, state[_COUNTED]))
    if period >= state[_LONGEST_TICKS]:
        state[_KNOWN] = state[_COUNTED] = state[_CLEAN] = state[_CHANGING] = 0
    return True


@micropython.viper
def _match_pattern(state: ptr32, ring: ptr32, periods: ptr32, waiting: int, work: ptr32) -> int:
    """Match to the last turn or cycle, but only to a sound one: a wrong mend would recur."""
    stride = state[_REPEAT_EDGES] if state[_REPEAT_EDGES] > 1 else 2
    period = periods[state[_TAIL] & state[_PERIOD_MASK]]
    if state[_COUNTED] <= stride or not expect(work, state, ring, stride, period):
        return 0
    count = int(match(work, periods, state[_TAIL], waiting))
    if count == 1 and state[_FEW_TEETH] > 0:
        then = span(state, ring, 1, stride)
        if not _counts_alike(then, span(state, ring, 1, 0), matched_teeth(work)):
            return 0
    if count <= 0 or state[_CLEAN] > stride:
        return count
    # Some of the pattern was counted in, so it may be wrong.
    if count == 1:  # A few teeth cannot vouch for each other turn after turn.
        most = 1 if state[_FEW_TEETH] > 0 else state[_TURN_EDGES] // 3
        return 0 if int(matched_teeth(work)) > most else count
    if count == 2 and state[_INDEX_TEETH] > 0:  # It may have lost its index tooth.
        return 0
    # Teeth in its gap show that the gap was a lost pulse.
    return 0 if state[_GAP_PLACES] > 0 and near(period, span(state, ring, 1, 0), 1) else count


@micropython.viper
def _match_neighbours(
    shared: object, stamps: object, periods: ptr32, waiting: int, work: ptr32
) -> int:
    """Match to the last period, if the teeth are even here."""
    state = ptr32(shared)
    ring = ptr32(stamps)
    previous = span(state, ring, 1, 0)
    if not near(span(state, ring, 1, 1), previous, _CLOSE):
        return 0
    expect(work, state, ring, 1, periods[state[_TAIL] & state[_PERIOD_MASK]])
    count = int(match(work, periods, state[_TAIL], waiting))
    if count <= 0 or (count > 3 and (state[_GAP_PLACES] == 0 or bool(not _knows_marks(shared)))):
        return count
    if count > 1 and state[_INDEX_TEETH] > 0:  # An index tooth would pass for a stray pulse.
        return 0
    if state[_FEW_TEETH] > 0 and not _turn_is_even(shared, stamps, matched_teeth(work)):
        return 0
    # On an uneven wheel, or at a known gap, a long period may be right.
    if int(matched_teeth(work)) > 1 and (state[_FEW_TEETH] > 0 or bool(_knows_marks(shared))):
        return 0
    return count


def _turn_is_even(state: ptr32, ring: ptr32, teeth: int) -> bool:
    previous = span(state, ring, 1, 0)
    for back in range(1, 1 + state[_TURN_EDGES]):
        other = span(state, ring, 1, back)
        if other and not (near(other, previous, _CLOSE) and _counts_alike(other, previous, teeth)):
            return False
    return True


def _counts_alike(period: int, other: int, teeth: int) -> bool:
    """Return whether both count so many lost teeth to within half a tooth. Ripple may not."""
    return teeth <= 2 or abs(period - other) < other // (2 * teeth)


def _knows_marks(state: ptr32) -> bool:
    """Return whether the last turn shows where the wheel's gaps and index teeth are."""
    marks = state[_GAP_PLACES] + state[_INDEX_TEETH]
    return marks > 0 and state[_COUNTED] > state[_TURN_EDGES]


def _may_be_a_tooth(state: ptr32, ring: ptr32, period: int, following: int) -> bool:
    edges = state[_TURN_EDGES]
    few = state[_FEW_TEETH]
    steady = not state[_CHANGING]
    previous = span(state, ring, 1, 0)
    turn_ago = span(state, ring, 1, edges - 1)
    if not turn_ago:
        return following > period >> 2 and near(period, previous, _LOOSE)
    if steady and near(period, turn_ago, _CLOSE if few else _LOOSE):
        return True
    if few:
        if steady and near(period, span(state, ring, 1, 2 * edges - 1), _CLOSE):
            return True
        return _may_be_a_surge(state, ring, period)
    if period < min(turn_ago, span(state, ring, 1, edges) or turn_ago) >> 1:
        return False  # The pulses of a burst are like each other too.
    if near(period, previous, _LOOSE) and not _knows_marks(state):
        return True
    return near(period, foretold(state, ring), _LOOSE)


def _may_be_a_surge(state: ptr32, ring: ptr32, period: int) -> bool:
    slow = state[_FEW_TEETH] and span(state, ring, 1, 0) > state[_SURGING_TICKS]
    return bool(slow) and follows(state, ring, period)


@micropython.viper
def _accept_matched(shared: object, stamps: object, work: ptr32, periods: int):
    state = ptr32(shared)
    ring = ptr32(stamps)
    places = int(matched_teeth(work))
    empty = int(_take_for_gap(shared, places - 1)) if periods == 1 else 0
    start = state[_STAMP]
    for place in range(empty, places):
        state[_STAMP] = (start + int(offset_of(work, place))) & _MASK
        ring[(state[_HEAD] + place - empty) & state[_RING_MASK]] = state[_STAMP]
    _advance(state, periods, places - empty, True)
    if periods > places:
        state[_STRAYS] = (state[_STRAYS] + periods - places) & _MASK
    if places > 1:
        state[_CLEAN] = 0


def _take_for_gap(state: ptr32, empty_places: int) -> int:
    """Return how many of these are the wheel's own. Which ones does not matter to the speed."""
    if state[_COUNTED] > state[_TURN_EDGES]:
        return 0
    if (state[_HEAD] - state[_GAPS_HEAD]) & _MASK >= state[_TURN_EDGES]:
        state[_GAPS_LEFT] = state[_GAP_PLACES]
    if state[_GAPS_LEFT] == state[_GAP_PLACES]:
        state[_GAPS_HEAD] = state[_HEAD]
    empty_places = min(empty_places, state[_GAPS_LEFT])
    state[_GAPS_LEFT] -= empty_places
    return empty_places


@micropython.viper
def _advance(state: ptr32, periods: int, teeth: int, sound: bool):
    state[_TAIL] = (state[_TAIL] + periods) & _MASK
    state[_HEAD] = (state[_HEAD] + teeth) & _MASK
    if state[_KNOWN] < _COUNT_LIMIT:
        state[_KNOWN] += teeth
    if state[_COUNTED] < _COUNT_LIMIT:
        state[_COUNTED] += teeth
    if state[_CLEAN] < _COUNT_LIMIT:
        state[_CLEAN] += teeth
    if sound:
        return
    state[_COUNTED] = state[_CLEAN] = 0
    state[_DOUBT_STAMP] = state[_STAMP]
    state[_GAPS_LEFT] = state[_GAP_PLACES]
