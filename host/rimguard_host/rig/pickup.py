"""A toothed wheel passing a pickup, and the noise on its cable."""

from math import pi, sqrt

from rimguard.guard.wheel import Wheel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard_host.rig.rotor import Motion

_RINGING_S = 15e-6
_RINGING_EVERY = 7
_JITTER_S = 30e-9
_INDEX_OFFSET = 1 / 3  # Of a pitch, after a tooth.


class Random:
    """A 48-bit linear congruential generator: the same noise on every interpreter."""

    def __init__(self, seed: int) -> None:
        self._state = seed << 16 | 0x330E

    def uniform(self, low: float, high: float) -> float:
        self._state = (self._state * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF
        return low + (high - low) * self._state / (1 << 48)


def tooth_places(wheel: Wheel) -> list[float]:
    """Return where the teeth sit, in pitches. Gaps and index teeth are spread evenly."""
    places: list[float] = list(range(wheel.places))
    teeth = wheel.places - sum(wheel.gaps)
    for number, missing in enumerate(wheel.gaps):
        first = (number + 1) * teeth // len(wheel.gaps)
        del places[first : first + missing]
    for number in range(wheel.index_teeth):
        places.append(places[number * teeth // wheel.index_teeth] + _INDEX_OFFSET)
    return sorted(places)


class Pickup:
    """Turns the rotor's motion into edge times. `phase` is where it is mounted, in pitches."""

    def __init__(self, wheel: Wheel, ratio: float, phase: float, noise: Random | None) -> None:
        self._turn_rad = 2 * pi / ratio
        pitch_rad = self._turn_rad / wheel.places
        self._angles_rad = [(place + phase) * pitch_rad for place in tooth_places(wheel)]
        self._noise = noise
        self._teeth = 0
        self._next_rad = self._angles_rad[0]
        self._last_tooth_s = 0.0
        self._next_stray = 3 * wheel.edges
        self._echoes_s: list[float] = []  # Noise that is due after the tooth that caused it.
        # Once it has begun to fail: whether the tooth that passes at that time gives its pulse.
        self.gives: Callable[[float], bool] | None = None
        self.connected = True
        self.false_period_s = 0.0  # If set, pulses go on at this period, whatever the shaft does.
        self._last_pulse_s = 0.0

    def edges_s(self, start: "Motion", end: "Motion") -> list[float]:
        """Return the edges between two states of the rotor, at even acceleration."""
        start_s, start_rad, start_rad_s = start
        end_s, end_rad, end_rad_s = end
        if self.false_period_s:
            return self._false_edges_s(start_s, end_s) if self.connected else []
        acceleration = (end_rad_s - start_rad_s) / (end_s - start_s)
        edges_s = []
        while self._next_rad < end_rad:
            ahead_rad = self._next_rad - start_rad
            speed_rad_s = sqrt(max(start_rad_s**2 + 2 * acceleration * ahead_rad, 1e-18))
            tooth_s = start_s + 2 * ahead_rad / (start_rad_s + speed_rad_s)
            if self._noise:
                tooth_s = self._disturb(tooth_s, self._noise)
            if self.gives is None or self.gives(tooth_s):
                self._last_pulse_s = tooth_s
                edges_s.append(min(tooth_s, end_s))
            self._teeth += 1
            turns, tooth = divmod(self._teeth, len(self._angles_rad))
            self._next_rad = turns * self._turn_rad + self._angles_rad[tooth]
        if self._echoes_s:
            edges_s = sorted(edges_s + [echo for echo in self._echoes_s if echo < end_s])
            self._echoes_s = [echo for echo in self._echoes_s if echo >= end_s]
        return edges_s if self.connected else []

    def _false_edges_s(self, start_s: float, end_s: float) -> list[float]:
        edges_s = []
        while self._last_pulse_s + self.false_period_s < end_s:
            self._last_pulse_s = max(self._last_pulse_s + self.false_period_s, start_s)
            edges_s.append(self._last_pulse_s)
        return edges_s

    def _disturb(self, tooth_s: float, noise: Random) -> float:
        """Return a tooth's time with jitter, and queue any ringing or stray pulse after it."""
        period_s, self._last_tooth_s = tooth_s - self._last_tooth_s, tooth_s
        if self._teeth % _RINGING_EVERY == _RINGING_EVERY - 1:
            self._echoes_s.append(tooth_s + min(_RINGING_S, period_s / 20))
        if self._teeth == self._next_stray:
            self._echoes_s.append(tooth_s + noise.uniform(0, period_s))
            self._next_stray += int(noise.uniform(4, 8) * (len(self._angles_rad) + 1))
        return tooth_s + noise.uniform(0, _JITTER_S)
