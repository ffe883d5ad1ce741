"""Speed and peak over one turn, as they are shown. No trip waits for them."""

from array import array

from rimguard.guard._history import shortest_turn, unsplit_turn
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

_DOUBTFUL_TURNS = const(4)
_SURGE_TURNS = const(4)  # The most that are looked at in one survey. A surging shaft gives fewer.

_TURN_EDGES = const(0)
_DOUBTFUL_LIMIT = const(1)
_IDLING_TICKS = const(2)  # Slower turns that differ are the shaft's own, not an engine's sparks.
_TURN_TICKS = const(3)  # The reading; 0 at rest.
_PEAK_TURN_TICKS = const(4)  # The shortest turn; 0 if none.
_HELD_EDGES = const(5)  # Teeth since a whole turn was last accounted for,
_IRREGULAR_EDGES = const(6)  # and since one last came with nothing to count in.
_SIZE = const(7)


class Reading:
    """Holds still while the teeth are in doubt, but for four turns at most."""

    def __init__(self, plan: Plan, teeth: Teeth) -> None:
        self._teeth = teeth
        self._plan = plan
        self._state = state = array("i", [0] * _SIZE)
        state[_TURN_EDGES] = plan.wheel.edges
        state[_DOUBTFUL_LIMIT] = _DOUBTFUL_TURNS * (plan.wheel.edges + 2)
        state[_IDLING_TICKS] = plan._idling_turn_ticks if plan.few_teeth else 0

    def turn_ticks(self) -> int:
        return self._state[_TURN_TICKS]

    def peak_turn_ticks(self) -> int:
        return self._state[_PEAK_TURN_TICKS]

    def irregular(self) -> bool:
        """Return whether the pulses have not fitted the wheel for four turns."""
        return self._state[_IRREGULAR_EDGES] >= self._state[_DOUBTFUL_LIMIT]

    def clear_peak(self) -> None:
        self._state[_PEAK_TURN_TICKS] = self._state[_TURN_TICKS]

    def stop(self) -> None:
        state = self._state
        state[_TURN_TICKS] = state[_HELD_EDGES] = state[_IRREGULAR_EDGES] = 0

    @micropython.viper
    def update(self, new_teeth: int, turn_ticks: int, counted: int, early_ticks: int):
        """Take the best figure for the latest turn, and how early a tooth in it may be stamped."""
        if turn_ticks == 0:
            self.stop()
            return
        state = ptr32(self._state)
        teeth = self._teeth
        sound_turns = counted - state[_TURN_EDGES]
        if sound_turns > 0 and int(teeth.clean_edges()) >= state[_TURN_EDGES]:
            state[_IRREGULAR_EDGES] = 0
        elif state[_IRREGULAR_EDGES] < state[_DOUBTFUL_LIMIT]:
            state[_IRREGULAR_EDGES] += new_teeth
        by_cycle = turn_ticks < state[_IDLING_TICKS] and bool(teeth._odd_firing())
        if by_cycle:
            sound_turns -= state[_TURN_EDGES]
        elif sound_turns <= new_teeth:
            self._note_surge(new_teeth)
        peak_ticks = turn_ticks
        if sound_turns > 0:
            state[_HELD_EDGES] = 0
            if not by_cycle:
                count = new_teeth if new_teeth < sound_turns else sound_turns
                peak_ticks = int(shortest_turn(teeth._state, teeth.ring, count, early_ticks))
        elif state[_HELD_EDGES] < state[_DOUBTFUL_LIMIT]:
            state[_HELD_EDGES] += new_teeth
            return
        state[_TURN_TICKS] = turn_ticks if turn_ticks > peak_ticks else peak_ticks
        if state[_PEAK_TURN_TICKS] == 0 or peak_ticks < state[_PEAK_TURN_TICKS]:
            state[_PEAK_TURN_TICKS] = peak_ticks

    def _note_surge(self, new_teeth: int) -> None:
        """An engine that fires puts a few teeth in doubt, yet those may be its fastest turns."""
        state = self._state
        teeth = self._teeth
        if state[_TURN_TICKS] and self._plan.few_teeth:
            for back in range(1, 1 + min(new_teeth, _SURGE_TURNS)):
                turn_ticks = unsplit_turn(teeth._state, teeth.ring, back)
                if self._plan._surging_turn_ticks < turn_ticks < state[_PEAK_TURN_TICKS]:
                    state[_PEAK_TURN_TICKS] = turn_ticks
