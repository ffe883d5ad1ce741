"""Drop ringing from captured timestamps, and hand on the periods between the edges that remain."""

from array import array

from rimguard.guard.plan import Plan
from rimguard.native import const, micropython, ptr32

_PERIOD_MASK = const(511)

_MASK = const(0x3FFFFFFF)

_CAPTURE_MASK = const(0)
_DEAD_TICKS = const(1)
_CROWDED_LIMIT = const(2)
_LONGEST_TICKS = const(3)
_TAIL = const(4)  # Captured edges read so far.
_HEAD = const(5)  # Periods written so far.
_LAST_STAMP = const(6)
_LAST_STAMP_VALID = const(7)
_CROWDED_TICKS = const(8)  # How long kept edges have come about as fast as the dead time allows.
_ECHO_TICKS = const(9)  # The latest that a dropped edge has come after a kept one, of late,
_ECHO_HEAD = const(10)  # and the number of periods by then.
_SIZE = const(11)


class Debouncer:
    """Ignores edges for a dead time after each one that it keeps.

    The dead time is fixed, at most a quarter of a pitch. Whatever the input, kept edges of a
    fast signal come less than half a pitch apart, so it still reads as overspeed. When that goes
    on, the dead time is lifted and the true rate shows.
    """

    def __init__(self, plan: Plan, capture: ptr32) -> None:
        if len(capture) & (len(capture) - 1):
            raise ValueError("the capture ring's length must be a power of two")
        self.periods = array("i", range(_PERIOD_MASK + 1))
        self._capture = capture
        self._state = state = array("i", [0] * _SIZE)
        state[_CAPTURE_MASK] = len(capture) - 1
        state[_DEAD_TICKS] = plan.dead_ticks
        state[_CROWDED_LIMIT] = plan.crowded_ticks
        state[_LONGEST_TICKS] = plan.longest_ticks

    def dropped_edges(self) -> int:
        return (self._state[_TAIL] - self._state[_HEAD]) & _MASK

    @micropython.viper
    def restart(self, capture_head: int):
        """Skip to `capture_head`, and forget the last timestamp before the clock laps it."""
        state = ptr32(self._state)
        state[_TAIL] = capture_head
        state[_LAST_STAMP_VALID] = 0

    @micropython.viper
    def _early_ticks(self, periods: int) -> int:
        """Return how early any of the latest kept edges was, if the dropped one was the tooth."""
        state = ptr32(self._state)
        if (state[_HEAD] - state[_ECHO_HEAD]) & _MASK > periods:
            state[_ECHO_TICKS] = 0
        return state[_ECHO_TICKS]

    @micropython.viper
    def drain(self, capture_head: int) -> int:
        """Read up to `capture_head`; return the number of periods written so far."""
        state = ptr32(self._state)
        tail = state[_TAIL]
        last_stamp = state[_LAST_STAMP]
        capture = ptr32(self._capture)
        periods = ptr32(self.periods)
        head = state[_HEAD]
        crowded = state[_CROWDED_TICKS]
        if state[_LAST_STAMP_VALID] == 0:
            state[_LAST_STAMP_VALID] = 1
            last_stamp = (capture[tail & state[_CAPTURE_MASK]] & _MASK) - state[_LONGEST_TICKS]
        end = tail + ((capture_head - tail) & _MASK)
        while tail < end:
            stamp = capture[tail & state[_CAPTURE_MASK]] & _MASK
            period = (stamp - last_stamp) & _MASK
            tail += 1
            if period >> 1 >= state[_DEAD_TICKS]:
                crowded = 0
            elif crowded < state[_CROWDED_LIMIT]:
                if period < state[_DEAD_TICKS]:
                    if period >= state[_ECHO_TICKS]:
                        state[_ECHO_TICKS] = period
                        state[_ECHO_HEAD] = head & _MASK
                    continue
                crowded += period
            periods[head & _PERIOD_MASK] = period
            head += 1
            last_stamp = stamp
        state[_TAIL] = capture_head
        state[_HEAD] = head & _MASK
        state[_LAST_STAMP] = last_stamp & _MASK
        state[_CROWDED_TICKS] = crowded
        return head & _MASK
