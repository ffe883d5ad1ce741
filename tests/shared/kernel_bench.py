"""One rule of the kernel by itself, on a machine of round numbers.

A step is 1000 ticks and a burst 4800. At the setpoint a turn is 80,000 ticks, and the speed is
16384. The drive adds 1 to that in each step.
"""

from array import array
from math import pi

from rimguard.guard.plan import Plan

MASK = 0x3FFFFFFF
CLOCK_HZ = 4_000_000
_TRIP_RAD_S = 2 * pi * CLOCK_HZ / 80_000.5


def plan(*wheels, least=0.0, run_up_s=4.0961, **speed):
    """`least` is a share of the setpoint."""
    sensor = {"ratio": 1.0, "signal_loss": "trip", "least_speed_rad_s": least * _TRIP_RAD_S}
    settings = {"speed": dict(speed, cycle_turns=2)}
    for key, wheel in zip(("sensor", "second_sensor"), wheels):
        settings[key] = dict(sensor, wheel=wheel)
    return Plan(settings, _TRIP_RAD_S, CLOCK_HZ, _TRIP_RAD_S / run_up_s)


class Ring:
    """Its first edge ends a long silence. The stamps wrap soon after it."""

    def __init__(self):
        self.stamps = array("i", [MASK // 2] * 256)
        self.head, self._time = 0, MASK - 50_000
        self.add([0])

    def add(self, periods):
        for period in periods:
            self._time = (self._time + period) & MASK
            self.stamps[self.head % 256] = self._time
            self.head += 1
        return self.head
