"""Speed and peak over one turn, as they are shown."""

from array import array

from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.teeth import Teeth

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.tachometer._types import Figures

_MASK = const(0x3FFFFFFF)
_DOUBTFUL_TURNS = const(4)
_SPARKS = const(5)  # The most in a turn of an odd-firing engine,
_IDLING_TURN_MS = const(85)  # and its slowest turn.

_TURN_TICKS = const(0)  # The reading; 0 at rest.
_LAST_TURN_TICKS = const(1)  # The same, but it outlasts a silence.
_PEAK_TURN_TICKS = const(2)  # The shortest turn; 0 if none.
_EDGES = const(3)  # The counts at the last survey: of edges,
_TEETH = const(4)
_DROPPED = const(5)  # and of those that the filter dropped.
_RINGING_TEETH = const(
    6
)  # For so many more, a kept edge may have been a stray ahead of its tooth.
_QUIET_STEPS = const(7)
_HELD_TEETH = const(8)  # Since a whole turn was last accounted for,
_IRREGULAR_TEETH = const(9)  # and since one last came with nothing to count in.
_TURN_EDGES = const(10)  # The rest is fixed.
_LAG_EDGES = const(11)
_DOUBTFUL_TEETH = const(12)
_FEW_TEETH = const(13)
_IDLING_TICKS = const(14)
_DROPOUT_STEPS = const(15)
_SIZE = const(16)


class Tachometer:
    """Holds its reading while the teeth are in doubt, but for four turns at most.

    `turns` are the latest turn and, before it, that whole cycles earlier, or 0 if it is unknown.
    """

    def __init__(self, plan: "Figures", edges: ptr32) -> None:
        self.teeth = Teeth(plan, edges)
        self.turns = array("i", (0, 0))
        self._plan = plan
        self._state = state = array("i", [0] * _SIZE)
        state[_TURN_EDGES], state[_LAG_EDGES] = plan.wheel.edges, plan.lag_edges
        state[_DOUBTFUL_TEETH] = _DOUBTFUL_TURNS * (plan.wheel.edges + 2)
        state[_FEW_TEETH], state[_DROPOUT_STEPS] = plan.few_teeth, plan.dropout_steps
        if plan.wheel.edges <= _SPARKS:
            state[_IDLING_TICKS] = plan.clock_hz * _IDLING_TURN_MS // 1000

    def turn_ticks(self) -> int:
        return self._state[_TURN_TICKS]

    def last_turn_ticks(self) -> int:
        return self._state[_LAST_TURN_TICKS]

    def peak_turn_ticks(self) -> int:
        return self._state[_PEAK_TURN_TICKS]

    def irregular(self) -> bool:
        """Return whether the pulses have not fitted the wheel for four turns."""
        return self._state[_IRREGULAR_TEETH] >= self._state[_DOUBTFUL_TEETH]

    def clear_peak(self) -> None:
        self._state[_PEAK_TURN_TICKS] = self._state[_LAST_TURN_TICKS] = self._state[_TURN_TICKS]

    def stop(self) -> None:
        state = self._state
        state[_TURN_TICKS] = state[_HELD_TEETH] = state[_IRREGULAR_TEETH] = self.turns[0] = 0
        self.teeth.forget()

    @micropython.viper
    def survey(self, edges: int, dropped: int, steps: int) -> bool:
        """Take the filter's counts after so many steps; return whether there are new teeth."""
        state = ptr32(self._state)
        head = int(self.teeth.take(edges))
        if edges != state[_EDGES]:
            state[_EDGES] = edges
            state[_QUIET_STEPS] = 0
        elif state[_TURN_TICKS] > 0:
            state[_QUIET_STEPS] += steps
            if state[_QUIET_STEPS] >= state[_DROPOUT_STEPS]:
                self._listen()
        if dropped != state[_DROPPED]:
            state[_DROPPED] = dropped
            state[_RINGING_TEETH] = 2
        new = (head - state[_TEETH]) & _MASK
        state[_TEETH] = head
        if new > 0:
            self._read(head, new)
        return new > 0

    def _listen(self) -> None:
        """Read zero after eight of the widest pitches, or two and a half turns."""
        plan = self._plan
        turn_steps = self._state[_TURN_TICKS] // plan.step_ticks
        widest_steps = turn_steps * plan.wheel.widest // plan.wheel.places
        quiet_steps = self._state[_QUIET_STEPS]
        borne = quiet_steps < plan.dropout_steps + 2 * widest_steps
        if not borne and quiet_steps >= min(8 * widest_steps, 5 * turn_steps >> 1):
            self.stop()

    @micropython.viper
    def _read(self, head: int, new: int):
        state = ptr32(self._state)
        teeth = self.teeth
        turn = int(teeth.turn_ticks(0))
        if turn == 0:
            state[_TURN_TICKS] = state[_HELD_TEETH] = state[_IRREGULAR_TEETH] = 0
            return
        sound = int(teeth.counted_edges()) - state[_TURN_EDGES]  # Turns that end at a new tooth.
        turns = ptr32(self.turns)
        turns[0] = int(teeth.turn_ticks(state[_LAG_EDGES])) if sound > state[_LAG_EDGES] else 0
        turns[1] = turn
        if sound > 0 and int(teeth.clean_edges()) >= state[_TURN_EDGES]:
            state[_IRREGULAR_TEETH] = 0
        elif state[_IRREGULAR_TEETH] < state[_DOUBTFUL_TEETH]:
            state[_IRREGULAR_TEETH] += new
        exact = state[_FEW_TEETH] > 0 and state[_RINGING_TEETH] == 0
        state[_RINGING_TEETH] >>= 1
        sound -= 0 if exact else 1
        peak = 0
        if sound > 0:
            count = new if new < sound else sound
            peak = int(_shortest(teeth.ring, int(len(teeth.ring)) - 1, head, state, count, exact))
            if peak < state[_IDLING_TICKS]:
                peak = int(self._of_sparks(peak, sound))
        if peak > 0:
            state[_HELD_TEETH] = 0
        elif state[_HELD_TEETH] < state[_DOUBTFUL_TEETH]:
            state[_HELD_TEETH] += new
            return
        else:
            peak = turn
        if peak < state[_IDLING_TICKS] or peak > turn:
            turn = peak
        state[_TURN_TICKS] = state[_LAST_TURN_TICKS] = turn
        if state[_PEAK_TURN_TICKS] == 0 or peak < state[_PEAK_TURN_TICKS]:
            state[_PEAK_TURN_TICKS] = peak

    def _of_sparks(self, peak: int, sound: int) -> int:
        """Return the mean of two turns if they alternate, or 0 if that cannot be told yet."""
        edges = self._state[_TURN_EDGES]
        turn = self.teeth.turn_ticks(1)
        before = self.teeth.turn_ticks(1 + edges)
        if sound > edges and abs(turn - before) <= turn >> 3:
            return peak
        if sound <= 2 * edges:
            return 0
        alternate = abs(turn - self.teeth.turn_ticks(1 + 2 * edges)) < abs(turn - before) >> 1
        return (turn + before) >> 1 if alternate else peak


@micropython.viper
def _shortest(ring: ptr32, mask: int, head: int, state: ptr32, count: int, exact: bool) -> int:
    """Return the shortest of so many turns, the latest ending a tooth ago.

    A stray that was taken for the tooth just behind it shortens one turn, but never two running.
    """
    edges = state[_TURN_EDGES]
    shortest = _MASK
    end = head - 2
    while end > head - 2 - count:
        turn = (ring[end & mask] - ring[(end - edges) & mask]) & _MASK
        before = (ring[(end - 1) & mask] - ring[(end - 1 - edges) & mask]) & _MASK
        if before > turn and not exact:
            turn = before
        if turn < shortest:
            shortest = turn
        end -= 1 + (count >> 2)  # On a fast wheel, neighbouring turns barely differ.
    return shortest
