"""The acceleration rule, which can catch a runaway well below the setpoint."""

from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.tachometer._types import Figures

_SETPOINT = const(1 << 14)
_FASTEST = const(0x7FFF)  # Under twice the setpoint, so that a square is a small integer.
_CONFIRMATIONS = const(3)  # One displaced edge can spoil two comparisons running.


class AccelerationWatch:
    """Over a fixed angle, acceleration is proportional to the gain in the square of the speed."""

    def __init__(self, plan: "Figures") -> None:
        self._shift = 0
        while plan.turn_ticks >> self._shift >= 0x10000:
            self._shift += 1
        self._numerator = (plan.turn_ticks >> self._shift) * _SETPOINT
        self._least_speed = int(min(plan.acceleration_above, 2) * _SETPOINT)
        self._allowed_gain = int(min(plan.allowed_gain, 3.99) * _SETPOINT**2) + 1
        self._excesses = 0

    def compare(self, earlier_turn_ticks: int, turn_ticks: int) -> None:
        now = self._speed(turn_ticks)
        before = self._speed(earlier_turn_ticks)
        gained = earlier_turn_ticks and now * now - before * before > self._allowed_gain
        excess = gained and now > self._least_speed
        self._excesses = min(self._excesses + 1, _CONFIRMATIONS) if excess else 0

    def exceeded(self) -> bool:
        return self._excesses == _CONFIRMATIONS

    def _speed(self, turn_ticks: int) -> int:
        return min(self._numerator // ((turn_ticks >> self._shift) + 1), _FASTEST)
