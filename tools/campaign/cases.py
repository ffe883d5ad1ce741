"""The fault campaign's random machines. fault_campaign.py runs this on the unix port."""

import json
import sys
from array import array
from math import ceil, exp, log, pi, sin, sqrt

from rimguard.guard import causes
from rimguard.guard.plan import Plan, detection_time_s
from rimguard_host.rig.channel import CLOCK_HZ, STAMP_MASK, Channel
from rimguard_host.rig.pickup import Random, tooth_places

_WHEELS = "1 2 4 6 8 12 12+1 24 36-1 36-2 36-2-1 60 60 60-2 60-2 142 360 1024".split()  # noqa: SIM905
_HIGHEST_EDGE_RATE_HZ = 150_000
_RINGING_TICKS = 15 * CLOCK_HZ // 1_000_000
_HEALTHY_EDGES_A_MACHINE = 50_000
_GIVE_UP_RATIO = 1.5
_STEEPEST_RISE_PER_S = 2.0  # Of the setpoint. A small steam turbine makes about 0.4.


def _spread(random: Random, low: float, high: float) -> float:
    return exp(random.uniform(log(low), log(high)))


class _Machine:
    """A random wheel with misplaced teeth on a noisy cable, and a clock about to wrap."""

    def __init__(self, random: Random, lowest_edge_rate_hz: float) -> None:
        self._random = random
        self.wheel = _WHEELS[int(random.uniform(0, len(_WHEELS)))]
        sensor = {"wheel": self.wheel, "ratio": 1.0, "signal_loss": "trip"}
        places = int(self.wheel.replace("+", "-").split("-")[0])
        slowest, fastest = max(lowest_edge_rate_hz / places, 1.2), _HIGHEST_EDGE_RATE_HZ / places
        self.setpoint_hz = _spread(random, slowest, min(fastest, 2000))
        settings = {"speed": {"cycle_turns": 2}, "sensor": sensor}
        self.plan = Plan(settings, 2 * pi * self.setpoint_hz, CLOCK_HZ)
        angles = [
            (at + random.uniform(-0.005, 0.005)) / places for at in tooth_places(self.plan.wheel)
        ]
        if self.wheel == "4":
            angles = [0, 70 / 360, 180 / 360, 250 / 360]
        self.pitches = [b - a for a, b in zip(angles, angles[1:] + [angles[0] + 1])]  # In turns.
        self.channel = Channel(self.plan, -int(random.uniform(0, 5) * self.plan.turn_ticks))
        self._stamp = 0
        self._teeth = 0
        # Ringing dies away within the dead time, or the pickup is too slow for its wheel.
        self._ringing = min(_RINGING_TICKS, self.plan.dead_ticks * 3 // 4)
        self._next_noise = 0
        self._schedule_noise()

    def _schedule_noise(self) -> None:
        """Keep noise lone: three turns apart on a coarse wheel, five teeth on a fine one."""
        edges = self.plan.wheel.edges
        least = 3 * edges + 3 if edges < 20 else 5
        self._next_noise += least + int(self._random.uniform(0, 2 * edges + 100))

    def pass_teeth(self, periods: list[int]) -> None:
        stamps, stamp, teeth, ringing = array("i"), self._stamp, self._teeth, self._ringing
        for period in periods:
            teeth += 1
            if teeth % 7 == 0:
                stamps.append((stamp + ringing) & STAMP_MASK)
            if teeth == self._next_noise:
                stamps.append((stamp + int(self._random.uniform(ringing, period))) & STAMP_MASK)
                self._schedule_noise()
            stamp = (stamp + period) & STAMP_MASK
            stamps.append(stamp)
        self._stamp, self._teeth = stamp, teeth
        self.channel.capture_all(stamps, 0, len(stamps))


def runaway(random: Random) -> dict:
    """Gain 0.1 to 3 % a turn through the setpoint, and return how late the relay fell."""
    machine = _Machine(random, 1.2)
    rise_per_s = min(_spread(random, 0.001, 0.03) * machine.setpoint_hz, _STEEPEST_RISE_PER_S)
    gain = 2 * rise_per_s * machine.setpoint_hz  # Of the speed's square, in a turn.
    speed_hz = sqrt(machine.setpoint_hz**2 - random.uniform(3, 8) * gain)
    crossing_s = (1 - speed_hz / machine.setpoint_hz) / rise_per_s
    channel = machine.channel
    while channel.energised and speed_hz < _GIVE_UP_RATIO * machine.setpoint_hz:
        periods = []
        for pitch in machine.pitches:
            next_hz = sqrt(speed_hz**2 + gain * pitch)
            periods.append(round(2 * pitch / (speed_hz + next_hz) * CLOCK_HZ))
            speed_hz = next_hz
        machine.pass_teeth(periods)
    case = {"wheel": machine.wheel, "setpoint_rpm": 60 * machine.setpoint_hz}
    if channel.first_release is None or channel.guard.cause() != causes.OVERSPEED:
        return dict(case, missed=True)
    late_s = channel.first_release / CLOCK_HZ - crossing_s
    allowed_s = detection_time_s(machine.plan.wheel, machine.plan.trip_rad_s)
    return dict(
        case,
        missed=False,
        late_s=late_s,
        late_turns=late_s * machine.setpoint_hz,
        above_setpoint=late_s * rise_per_s,
        above_allowance=(late_s - allowed_s) * rise_per_s,
    )


def healthy(random: Random) -> dict:
    """Run with ripple whose crests reach up to 99.5 % of the setpoint; return any trip."""
    machine = _Machine(random, 1000)
    ripple, crest = random.uniform(0, 0.02), min(random.uniform(0.7, 1.1), 0.995)
    turn_ticks = CLOCK_HZ / (machine.setpoint_hz * crest / (1 + ripple))
    periods, angle = [], 0.0
    for pitch in machine.pitches * 2:
        share = 1 + ripple * sin(3 * pi * (angle + pitch / 2))
        periods.append(ceil(pitch * turn_ticks / share))
        angle += pitch
    periods *= 1 + 500 // len(periods)
    while machine.channel.edges < _HEALTHY_EDGES_A_MACHINE:
        machine.pass_teeth(periods)
    return {
        "wheel": machine.wheel,
        "setpoint_rpm": 60 * machine.setpoint_hz,
        "edges": machine.channel.edges,
        "cause": causes.NAMES[machine.channel.guard.cause()],
    }


def main(kind: str, first_seed: str, count: str) -> None:
    case = runaway if kind == "runaway" else healthy
    for seed in range(int(first_seed), int(first_seed) + int(count)):
        random = Random(seed * 2654435761 % 0xFFFFFFFF)
        print(json.dumps(dict(case(random), seed=seed)))


if __name__ == "__main__":
    main(*sys.argv[1:])
