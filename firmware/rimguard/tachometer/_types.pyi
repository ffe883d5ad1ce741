"""What the tachometer reads of the guard's plan."""

from typing import Protocol

class _Wheel(Protocol):
    places: int
    gaps: tuple[int, ...]
    index_teeth: int
    edges: int
    widest: int

class Figures(Protocol):
    @property
    def wheel(self) -> _Wheel: ...
    few_teeth: bool
    clock_hz: int
    step_ticks: int
    turn_ticks: int
    longest_ticks: int
    burst_ticks: int
    dropout_steps: int
    lag_edges: int
    allowed_gain: float
    acceleration_above: float
