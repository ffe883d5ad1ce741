"""The acceleration rule, which can catch a runaway well below the setpoint."""

from array import array

from rimguard.guard._ticks import speed, speed_scale
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const, micropython, ptr32

_SETPOINT = const(1 << 14)  # Speeds here are on the scale of `_ticks.speed`.
_CONFIRMATIONS = const(3)  # One displaced edge can spoil two comparisons running.

_TURN_EDGES = const(0)
_LAG_EDGES = const(1)
_LEAST_SPEED = const(2)
_ALLOWED_GAIN = const(3)  # In the square of the speed; 0 when the rule is off.
_EXCESSES = const(4)
_SIZE = const(5)


class AccelerationWatch:
    """Compares the latest turn with the one a whole number of cycles before it.

    Over a fixed angle, acceleration is proportional to the gain in the square of the speed.
    """

    def __init__(self, plan: Plan, teeth: Teeth) -> None:
        self.turns = array("i", (0, 0))  # The two last compared; the earlier is 0 if none was.
        self._teeth = teeth
        self._scale = speed_scale(plan.turn_ticks)
        self._state = state = array("i", [0] * _SIZE)
        state[_TURN_EDGES] = plan.wheel.edges
        state[_LAG_EDGES] = plan.lag_edges
        state[_LEAST_SPEED] = int(min(plan._acceleration_above, 2) * _SETPOINT)
        if plan.allowed_gain:
            state[_ALLOWED_GAIN] = int(min(plan.allowed_gain, 3.99) * _SETPOINT**2) + 1

    def exceeded(self) -> bool:
        return self._state[_EXCESSES] >= _CONFIRMATIONS

    @micropython.viper
    def watch(self) -> bool:
        """Look at the latest turn; return whether the limit is exceeded."""
        state = ptr32(self._state)
        turn_ticks = int(self._teeth.span_ticks(state[_TURN_EDGES], 0))
        earlier = 0
        if int(self._teeth._counted_edges()) > state[_LAG_EDGES] + state[_TURN_EDGES]:
            earlier = int(self._teeth.span_ticks(state[_TURN_EDGES], state[_LAG_EDGES]))
        turns = ptr32(self.turns)
        turns[0] = earlier
        turns[1] = turn_ticks
        gain = 0
        if earlier > 0 and state[_ALLOWED_GAIN] > 0:
            now = int(speed(self._scale, turn_ticks))
            before = int(speed(self._scale, earlier))
            if now > state[_LEAST_SPEED]:
                gain = now * now - before * before
        if gain <= state[_ALLOWED_GAIN]:
            state[_EXCESSES] = 0
        elif state[_EXCESSES] < _CONFIRMATIONS:
            state[_EXCESSES] += 1
        return state[_EXCESSES] >= _CONFIRMATIONS
