"""A random machine: its settings, its wheel and its motion. Speeds are in turns a second."""

from array import array
from math import exp, log, pi, sin, sqrt

from rimguard.guard import causes
from rimguard.guard.wheel import Wheel
from rimguard.limits import assess
from rimguard_host.rig.channel import STAMP_MASK, Channel, _plan_for
from rimguard_host.rig.pickup import Random, tooth_places

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    from rimguard._settings import Settings

DRIVEN_S = 0.07  # After the relay: 20 ms of delay, and half of 100 ms to close.

# "odd" is a V-twin's sparks, and "uneven" is four teeth at 70 and 110 degrees.
_COARSE = ("1", "1", "odd", "2", "3", "4", "uneven", "6", "8", "9", "12", "12+1", "20")
_MARKED = ("36-1", "36-2", "36-2-1", "36-2-2-2", "60-2", "60-2")
_WHEELS = _COARSE + _MARKED + ("24", "60", "60", "113", "142", "360", "1024")
_HIGHEST_EDGE_RATE_HZ = 150_000
_MOST_RUN_UP_EDGES = 3000
_BLOCK_EDGES = 64


def spread(random: Random, low: float, high: float) -> float:
    return exp(random.uniform(log(low), log(high)))


def choice(random: Random, options: "Sequence[Any]") -> "Any":
    return options[int(random.uniform(0, len(options)))]


class Motion:
    """Stretches of even acceleration."""

    def __init__(self, speed: float) -> None:
        self.stretches: list[tuple[float, float, float, float]] = []
        self.time_s, self.turns, self.speed = 0.0, 0.0, speed  # At the end of the last.

    def go(self, speed: float, duration_s: float) -> None:
        if duration_s > 0:
            gain = (speed - self.speed) / duration_s
            self.stretches.append((self.time_s, self.turns, self.speed, gain))
            self.time_s += duration_s
            self.turns += (self.speed + speed) / 2 * duration_s
        self.speed = speed

    def ramp(self, speed: float, gain: float) -> None:
        self.go(speed, abs(speed - self.speed) / gain)

    def speed_at(self, time_s: float) -> float:
        from_s, _, speed, gain = [each for each in self.stretches if each[0] <= time_s][-1]
        return speed + gain * (min(time_s, self.time_s) - from_s)

    def passing(self, angles: "Iterator[float]") -> "Iterator[tuple[float, float]]":
        """Yield the time and the speed at each of these angles, until the motion ends."""
        ends = [stretch[1] for stretch in self.stretches[1:]] + [self.turns]
        angle = next(angles)
        for (from_s, from_turns, speed, gain), end in zip(self.stretches, ends):
            while angle < end:
                ahead = angle - from_turns
                then = sqrt(max(speed * speed + 2 * gain * ahead, 1e-18))
                yield from_s + 2 * ahead / (speed + then), then
                angle = next(angles)


class Machine:
    """Its unloaded drive reaches the setpoint in 0.3 to 20 s, and in 10 to 2000 turns."""

    def __init__(self, random: Random, lowest_edge_rate_hz: float = 0.0) -> None:
        self.random = random
        self.name = choice(random, _WHEELS)
        self.wheel = Wheel({"odd": "1", "uneven": "4"}.get(self.name, self.name))
        places = self.wheel.places
        self.setpoint = 0.0
        while not max(1.2, lowest_edge_rate_hz / places) <= self.setpoint <= self._fastest():
            run_up_s = spread(random, 0.3, 20)
            run_up_turns = spread(random, 10, max(min(2000, _MOST_RUN_UP_EDGES / places), 16))
            self.setpoint = 2 * run_up_turns / run_up_s
        self.rated, self.gain = self.setpoint / 1.1, self.setpoint / run_up_s
        self.tooth_error = choice(random, (0.005, 0.005, 0.02))  # Of a pitch, at most.
        self.angles = self._cycle_angles()
        self._wraps_at = random.uniform(0, 1)  # Of the run: the moment that the clock wraps.
        self.settings: Settings = {
            "speed": {
                "rated_rad_s": 2 * pi * self.rated,
                "trip_rad_s": 2 * pi * self.setpoint,
                "cycle_turns": 2,
            },
            "sensor": {"wheel": self.wheel.text, "ratio": 1.0, "signal_loss": "trip"},
            "drive": {
                "inertia_kg_m2": 1.0,
                "power_w": 4 * pi**2 * self.rated * self.gain,
                "shutoff_delay_s": 0.02,
                "closing_time_s": 0.1,
            },
        }
        self.check()

    def check(self) -> None:
        """Work out what follows from the settings, as `check` and a board do."""
        self.limits = limits = assess(self.settings)
        self.least = (limits.least_rad_s or 0) / (2 * pi)
        self.plan = _plan_for(
            {
                "settings": self.settings,
                "trip_rad_s": limits.trip_rad_s,
                "drive_rad_s2": limits.drive_rad_s2,
            }
        )

    def warns_of(self, words: str) -> bool:
        return any(words in warning for warning in self.limits.warnings)

    def teeth(self, motion: Motion, ripple: float) -> "Iterator[tuple[float, float, int]]":
        """Yield each tooth's time, the mean speed then, and its number within two turns."""
        order = choice(self.random, (0.5, 1, 1.5, 2))
        phase, start = self.random.uniform(0, 2 * pi), self.random.uniform(1, 2)
        swing = ripple / (2 * pi * order)
        shifted = (at + swing * sin(2 * pi * order * at + phase) + start for at in self.angles)
        cycle = sorted(at % 2 for at in shifted)

        def angles() -> "Iterator[float]":
            turns = 0
            while True:
                for at in cycle:
                    yield turns + at
                turns += 2

        for count, (time_s, speed) in enumerate(motion.passing(angles())):
            yield time_s, speed, count % len(cycle)

    def play(self, times_s: "Iterable[float]", end_s: float) -> "tuple[str, float]":
        """Return the cause and the time of the trip on these edges, or "none" and the end."""
        clock_hz = self.plan.clock_hz
        wrap_ticks = int(self._wraps_at * end_s * clock_hz)
        self.channel = channel = Channel(self.plan, -wrap_ticks)
        stamps, count, last = array("i", range(_BLOCK_EDGES)), 0, 0
        for time_s in times_s:
            ticks = int(time_s * clock_hz)
            if count == _BLOCK_EDGES or ticks - last > clock_hz // 10:
                channel.capture_all(stamps, 0, count)
                channel.run_until(ticks)
                count = 0
                if not channel.energised:
                    break
            stamps[count], last = ticks & STAMP_MASK, ticks
            count += 1
        channel.capture_all(stamps, 0, count)
        while channel.energised and channel.now < end_s * clock_hz:
            channel.run_until(channel.now + clock_hz // 250)
        released = channel.first_release
        return causes.NAMES[channel.guard.cause()], released / clock_hz if released else end_s

    def describe(self) -> "dict[str, Any]":
        return {"wheel": self.name, "setpoint_rpm": 60 * self.setpoint, "gain": 60 * self.gain}

    def _fastest(self) -> float:
        return min(_HIGHEST_EDGE_RATE_HZ / self.wheel.places, 2000)

    def _cycle_angles(self) -> list[float]:
        """Return where the teeth pass in two turns."""
        if self.name == "odd":
            return [0, choice(self.random, (270, 300, 315)) / 360]
        error = self.tooth_error
        turn = [
            (at + self.random.uniform(-error, error)) / self.wheel.places
            for at in tooth_places(self.wheel)
        ]
        if self.name == "uneven":
            turn = [0, 70 / 360, 180 / 360, 250 / 360]
        return turn + [1 + at for at in turn]
