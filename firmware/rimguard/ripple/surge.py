"""A speed that keeps rising and falling over many cycles, as a hit-and-miss engine's does.

Each cycle of it may look steady, yet the swing within a cycle is not that machine's irregularity.
"""

from rimguard.native import const

SCALE = const(1 << 12)  # Of `size`.
_LEAST_MOVE = const(5)  # A move is a change of speed by over one part in 2**this.
_MOVES = const(3)  # Up, down and up again; two are a load taken on and off.
_LONGEST_TURNS = const(128)  # A slower move is a change of duty.


class Surge:
    """`size` is (max - min) / mean speed over the last move, or 0 unless the moves go on."""

    def __init__(self) -> None:
        self._start_from(0)

    def _start_from(self, turn_ticks: int) -> None:
        self._start = self._furthest = turn_ticks  # The length of a turn, over the move under way.
        self._heading = self._moves = self._turns = self._last_turns = self.size = 0
        self._patience = _LONGEST_TURNS  # Turns to wait for the next move.

    def note(self, turn_ticks: int, turns: int) -> None:
        """Take the length of a turn that came `turns` after the one before."""
        self._turns = min(self._turns + turns, _LONGEST_TURNS)
        if not self._furthest or self._turns >= self._patience:
            self._start_from(turn_ticks)
        change = turn_ticks - self._furthest
        if change * self._heading > 0:
            self._furthest = turn_ticks
        elif abs(change) > self._furthest >> _LEAST_MOVE:  # The speed has turned back.
            self._moves = min(self._moves + 1, _MOVES)
            if self._moves == _MOVES:
                mean = (self._furthest >> 1) + (self._start >> 1)
                self.size = abs(self._furthest - self._start) // (mean // SCALE + 1)
                self._patience = min(3 * max(self._turns, self._last_turns), _LONGEST_TURNS)
            self._heading = 1 if change > 0 else -1
            self._start, self._furthest = self._furthest, turn_ticks
            self._last_turns, self._turns = self._turns, 0
