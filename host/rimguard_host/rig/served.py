"""A simulation in real time, with the last board's UART on standard input and output.

The first byte out says that it is ready.
"""

import select
import sys
import time

from rimguard.guard.plan import TICK_HZ
from rimguard_host.rig.simulation import Simulation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard_host.rig.types import Job

_STEPS_AT_ONCE = TICK_HZ // 500
_BYTES_AT_ONCE = 512
_LONGEST_WARM_UP_S = 30
_LONGEST_LAG_S = 0.5  # A busy computer loses time, rather than racing to make it up.
_MASK = 0x3FFFFFFF


def _clock_us() -> int:
    if sys.implementation.name == "micropython":
        return time.ticks_us()  # type: ignore[attr-defined]
    return time.monotonic_ns() // 1000


def main(job: "Job") -> None:
    simulation = Simulation(job)
    guard, hardware = simulation.channels[-1].guard, simulation.channels[-1].hardware
    # The very first request should find a turning machine's speed already measured.
    while simulation.rotor.motion[2] and simulation.time_s < _LONGEST_WARM_UP_S:
        if guard.speed_rad_s():
            break
        simulation.step()
    requests, replies = open(0, "rb", 0), open(1, "wb", 0)  # noqa: SIM115
    poller = select.poll()
    poller.register(requests, select.POLLIN)
    replies.write(b"\n")
    due_s, then_us = simulation.time_s, _clock_us()
    while True:
        now_us = _clock_us()
        due_s += ((now_us - then_us) & _MASK) / 1e6
        due_s = min(due_s, simulation.time_s + _LONGEST_LAG_S)
        then_us = now_us
        if simulation.time_s >= due_s:
            poller.poll(1)
        for _ in range(_BYTES_AT_ONCE):
            if not poller.poll(0):
                break
            byte = requests.read(1)  # MicroPython would wait for all of a longer read.
            if not byte:
                sys.exit()  # The host has gone.
            hardware.received += byte
        for _ in range(_STEPS_AT_ONCE if simulation.time_s < due_s else 0):
            simulation.step()
        if hardware.sent:
            replies.write(hardware.sent)
            hardware.sent = b""
