"""The start of a noisy machine's run, through the backstop's PIO program, cycle by cycle."""

import sys
from math import pi
from pathlib import Path

from campaign.cases import noisy_edges, seeded

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "board"))

from pio_bench import backstop, programs, run

_CYCLES = 100_000
_LEAST_CLOCK_HZ = 200_000  # Ten cycles from one edge of a burst to the next.
_LEAST_PITCH_CYCLES = 150
_PULSE_CYCLES = 4


def trips_backstop(seed: int) -> bool:
    machine, times_s, _ = noisy_edges(seeded(seed), 1000)
    wheel = machine.pickups[0].wheel
    most_hz = max(_LEAST_CLOCK_HZ, int(_LEAST_PITCH_CYCLES * machine.setpoint * wheel.places))
    wheels = [(wheel, 2 * pi * machine.setpoint)]
    arguments, ((word, clock_hz),) = backstop.overspeed_settings(wheels, most_hz)
    edges_s = list(times_s)
    skipped_s = max(edges_s[-1] - _CYCLES / clock_hz, 0)
    pulses: list[tuple[int, int]] = []
    for time_s in edges_s:
        rise = round((time_s - skipped_s) * clock_hz)
        if rise >= (pulses[-1][1] if pulses else 0) + _PULSE_CYCLES:
            pulses.append((rise, rise + _PULSE_CYCLES))
    return bool(run(programs.overspeed(*arguments), _CYCLES, pulses, sent=[(0, word)]).words)
