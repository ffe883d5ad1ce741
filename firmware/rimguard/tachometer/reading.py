"""Speed and peak over one turn, as they are shown."""

from array import array

from rimguard.native import const, micropython, ptr32
from rimguard.tachometer.teeth import Teeth

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.tachometer._types import Figures

NEW_TEETH = const(1)  # What `survey` finds: a new reading,
TOO_FAST = const(2)  # or one that has stayed over the setpoint.

_MASK = const(0x3FFFFFFF)
_PATIENT_TURNS = const(4)
_SPARKS = const(5)  # The most in a turn of an odd-firing engine,
_IDLING_TURN_MS = const(85)  # and its slowest turn.

_TURN_TICKS = const(0)  # The reading; 0 at rest.
_LAST_TURN_TICKS = const(1)  # The same, but it outlasts a silence.
_PEAK_TURN_TICKS = const(2)  # The shortest turn; 0 if none.
_EDGES = const(3)  # The counts at the last survey: of edges, teeth and rejected edges.
_TEETH = const(4)
_REJECTED = const(5)
_RINGING = const(6)  # Counts down while a tooth may be a stray that came just ahead of it.
_QUIET_STEPS = const(7)
_HELD_TEETH = const(8)  # Teeth since a whole turn was last accounted for,
_IRREGULAR_TEETH = const(9)  # in turns that were not clean, since three last were,
_FAST_TEETH = const(10)  # and since one was last under the setpoint.
_CYCLE_TURNS = const(11)  # After which few teeth repeat; 0 until that has been seen.
_TURN_EDGES = const(12)  # The rest is fixed.
_RING_MASK = const(13)
_LAG_EDGES = const(14)
_PATIENT_TEETH = const(15)
_FAST_LIMIT = const(16)
_SETPOINT_TICKS = const(17)
_FEW_TEETH = const(18)
_IDLING_TICKS = const(19)
_DROPOUT_STEPS = const(20)
_SIZE = const(21)


class Tachometer:
    """Holds its reading while the teeth are in doubt, but for four turns at most.

    `turns` are the turn some whole cycles ago, or 0 if that is unknown, and the latest one.
    """

    def __init__(self, plan: "Figures", edges: ptr32) -> None:
        self.teeth = Teeth(plan, edges, self._read)
        self.turns = array("i", (0, 0))
        self._plan = plan
        self._state = state = array("i", [0] * _SIZE)
        teeth = plan.wheel.edges
        state[_TURN_EDGES], state[_RING_MASK] = teeth, len(self.teeth.ring) - 1
        state[_LAG_EDGES], state[_SETPOINT_TICKS] = plan.lag_edges, plan.turn_ticks
        state[_PATIENT_TEETH] = _PATIENT_TURNS * (teeth + 2)
        state[_FAST_LIMIT] = (
            state[_PATIENT_TEETH] + 8 * plan.burst_ticks * teeth // plan.turn_ticks
        )
        state[_FEW_TEETH], state[_DROPOUT_STEPS] = plan.few_teeth, plan.dropout_steps
        state[_IDLING_TICKS] = plan.clock_hz * _IDLING_TURN_MS // 1000 if teeth <= _SPARKS else 0

    def turn_ticks(self) -> int:
        return self._state[_TURN_TICKS]

    def last_turn_ticks(self) -> int:
        return self._state[_LAST_TURN_TICKS]

    def peak_turn_ticks(self) -> int:
        return self._state[_PEAK_TURN_TICKS]

    def irregular(self) -> bool:
        """Return whether the pulses have not fitted the wheel for four turns."""
        return self._state[_IRREGULAR_TEETH] >= self._state[_PATIENT_TEETH]

    def clear_peak(self) -> None:
        self._state[_PEAK_TURN_TICKS] = self._state[_LAST_TURN_TICKS] = self._state[_TURN_TICKS]

    def stop(self) -> None:
        state = self._state
        state[_TURN_TICKS] = state[_HELD_TEETH] = state[_IRREGULAR_TEETH] = 0
        state[_CYCLE_TURNS] = self.turns[0] = 0
        self.teeth.forget()

    @micropython.viper
    def survey(self, edges: int, dropped: int, steps: int) -> int:
        """Take the filter's counts after so many steps. Return NEW_TEETH, TOO_FAST or 0."""
        state = ptr32(self._state)
        found = int(self.teeth.take(edges, dropped))
        if edges != state[_EDGES]:
            state[_EDGES] = edges
            state[_QUIET_STEPS] = 0
        elif state[_TURN_TICKS] > 0:
            state[_QUIET_STEPS] += steps
            if state[_QUIET_STEPS] >= state[_DROPOUT_STEPS]:
                self._listen()
        return found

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
    def _read(
        self, ring: ptr32, head: int, known: int, counted: int, clean: int, rejected: int
    ) -> int:
        state = ptr32(self._state)
        edges = state[_TURN_EDGES]
        mask = state[_RING_MASK]
        new = (head - state[_TEETH]) & _MASK
        state[_TEETH] = head
        state[_RINGING] = 2 if rejected != state[_REJECTED] else state[_RINGING] >> 1
        state[_REJECTED] = rejected
        turns = ptr32(self.turns)
        turns[0] = 0
        if known < edges:
            state[_TURN_TICKS] = state[_HELD_TEETH] = state[_IRREGULAR_TEETH] = 0
            return NEW_TEETH
        turn = turns[1] = (ring[(head - 1) & mask] - ring[(head - 1 - edges) & mask]) & _MASK
        if counted - edges > state[_LAG_EDGES]:
            end = head - 1 - state[_LAG_EDGES]
            turns[0] = (ring[end & mask] - ring[(end - edges) & mask]) & _MASK
        if counted > edges and clean > 3 * edges:
            state[_IRREGULAR_TEETH] = 0
        elif (counted <= edges or clean < edges) and state[_IRREGULAR_TEETH] < state[
            _PATIENT_TEETH
        ]:
            state[_IRREGULAR_TEETH] += new
        # A turn counts for the peak once the next tooth has come. A stray that was taken for the
        # tooth behind it shortens one turn, but never two running.
        paired = 0 if state[_FEW_TEETH] > 0 and state[_RINGING] == 0 else 1
        sound = counted - edges - 1 - paired
        peak = _MASK
        back = 0
        while back < new and back < sound:
            end = head - 2 - back
            one = (ring[end & mask] - ring[(end - edges) & mask]) & _MASK
            other = (ring[(end - paired) & mask] - ring[(end - paired - edges) & mask]) & _MASK
            if one < peak and other < peak:
                peak = one if one > other else other
            back += 1 + (new >> 3)  # On a fast wheel, neighbouring turns barely differ.
        if peak < _MASK and state[_IDLING_TICKS] > 0:
            peak = turn = int(self._of_sparks(peak, sound))
        fast = peak < state[_SETPOINT_TICKS] and turn < state[_SETPOINT_TICKS] and clean >= edges
        state[_FAST_TEETH] = (state[_FAST_TEETH] + new) & _MASK if fast else 0
        if peak < _MASK:
            state[_HELD_TEETH] = 0
        elif state[_HELD_TEETH] < state[_PATIENT_TEETH]:
            state[_HELD_TEETH] += new
            return NEW_TEETH
        else:
            peak = turn = turns[1]
        state[_TURN_TICKS] = state[_LAST_TURN_TICKS] = turn if turn > peak else peak
        if state[_PEAK_TURN_TICKS] == 0 or peak < state[_PEAK_TURN_TICKS]:
            state[_PEAK_TURN_TICKS] = peak
        return TOO_FAST if state[_FAST_TEETH] >= state[_FAST_LIMIT] else NEW_TEETH

    def _of_sparks(self, peak: int, sound: int) -> int:
        """Return the mean of two turns if they alternate, or _MASK if that cannot be told yet."""
        state = self._state
        edges = state[_TURN_EDGES]
        turn = self.teeth.turn_ticks(1)
        before = self.teeth.turn_ticks(1 + edges)
        if sound > edges and abs(turn - before) <= turn >> 3:
            state[_CYCLE_TURNS] = 1
        elif sound > 2 * edges:
            again = abs(turn - self.teeth.turn_ticks(1 + 2 * edges)) < abs(turn - before) >> 1
            state[_CYCLE_TURNS] = 2 if again else 1
        if state[_CYCLE_TURNS] == 1 or peak >= state[_IDLING_TICKS]:
            return peak
        return (turn + before) >> 1 if state[_CYCLE_TURNS] and sound > edges else _MASK
