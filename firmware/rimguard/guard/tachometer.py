"""Speed, peak and the signal's health in one object, for programs that sort their own teeth.

The guard uses the parts themselves, each in its own step, so no board loads this.
"""

from rimguard.guard._signal import Signal
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth

_MASK = 0x3FFFFFFF


class Tachometer:
    """Holds its reading while the teeth are in doubt, but for four turns at most."""

    def __init__(self, plan: Plan, teeth: Teeth) -> None:
        self._teeth = teeth
        self._signal = Signal(plan, teeth)
        self._ticks_a_ms = plan.clock_hz // 1000
        self._stamp = teeth.stamp()

    def peak_turn_ticks(self) -> int:
        return self._signal.reading.peak_turn_ticks()

    def irregular(self) -> bool:
        """Return whether the reading comes from teeth that do not fit the wheel."""
        return self._signal.reading.irregular()

    def turn_ticks(self) -> int:
        return self._signal.reading.turn_ticks()

    def clear_peak(self) -> None:
        self._signal.reading.clear_peak()

    def update(self, new_teeth: int, turn_ticks: int) -> bool:
        """Take the latest turn; return whether the pulses can no longer be believed."""
        elapsed_ms = ((self._teeth.stamp() - self._stamp) & _MASK) // self._ticks_a_ms
        self._stamp = (self._stamp + elapsed_ms * self._ticks_a_ms) & _MASK
        self._signal.reading.update(new_teeth, turn_ticks, self._teeth._counted_edges(), 0)
        spent = self._signal.judge(self._teeth._periods_head(), elapsed_ms)
        return spent and not self._signal.evidence.too_fast()

    def listen(self, silence_ticks: int) -> bool:
        """Take the time since the last edge; return whether the pulses ended as no shaft stops."""
        return self._signal.ended(silence_ticks) and self._signal.stop()
