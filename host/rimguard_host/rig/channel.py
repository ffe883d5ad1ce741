"""A bare guard with a capture ring, for replays and long campaigns, which need the speed."""

from array import array

from rimguard.boards import profile
from rimguard.guard.core import Guard
from rimguard.guard.plan import TICK_HZ, Plan
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard._settings import Settings
    from rimguard_host.rig._types import Job

CLOCK_HZ = 62_500_000  # A Pico's capture clock.
STEP_TICKS = CLOCK_HZ // TICK_HZ

_RING_EDGES = const(2048)
STAMP_MASK = const(0x3FFFFFFF)


def _clock_hz(settings: "Settings", trip_rad_s: float) -> int:
    """Return the clock for this machine: divided as a Pico's is, and on until a step is whole."""
    least_divider = profile("pico").divider(trip_rad_s * settings["sensor"]["ratio"])
    divider = 1
    while divider < least_divider and STEP_TICKS % (5 * divider) == 0:
        divider *= 5
    return CLOCK_HZ // divider


def _plan_for(job: "Job") -> Plan:
    settings, trip_rad_s = job["settings"], job["trip_rad_s"]
    return Plan(settings, trip_rad_s, _clock_hz(settings, trip_rad_s), job.get("drive_rad_s2"))


class Channel:
    """Starts armed. Times are ticks of the plan's clock since the start."""

    def __init__(self, plan: Plan, first_stamp: int = 0) -> None:
        self._ring = array("i", range(_RING_EDGES))
        self._first_stamp = first_stamp & STAMP_MASK
        self.clock_hz = plan.clock_hz
        self.step_ticks = plan.clock_hz // TICK_HZ
        self.guard = Guard(plan, self._ring)
        self.guard.arm()
        self.edges = 0
        self.inputs = 0  # The guard's RESET_PRESSED, MANUAL_OPEN and STANDBY_CLOSED bits.
        self.now = 0  # The time of the latest step.
        self.first_release: int | None = None

    @property
    def energised(self) -> bool:
        return self.guard.armed()

    def capture(self, time: int) -> None:
        """Take an edge, after running the steps that come before it."""
        self.run_until(time)
        self._ring[self.edges & (_RING_EDGES - 1)] = (self._first_stamp + time) & STAMP_MASK
        self.edges += 1

    def run_until(self, time: int) -> None:
        while self.now + self.step_ticks <= time:
            self.now += self.step_ticks
            if not self.guard.step(self.edges, self.inputs) and self.first_release is None:
                self.first_release = self.now

    def capture_all(self, stamps: "array[int]", first: int, end: int) -> None:
        """Capture `stamps[first:end]`: the low 30 bits of times less than 2**30 ticks apart."""
        stepped: Any = self._capture_quickly(stamps, first, end, self.now & STAMP_MASK)
        steps, release_step = stepped
        if release_step and self.first_release is None:
            self.first_release = self.now + release_step * self.step_ticks
        self.now += steps * self.step_ticks
        self.edges += end - first

    @micropython.viper
    def _capture_quickly(self, stamps: ptr32, first: int, end: int, now: int) -> object:
        """Return the number of steps run, and the first that released the relay, or 0."""
        step, inputs = self.guard.step, self.inputs
        step_ticks = int(self.step_ticks)
        ring = ptr32(self._ring)
        first_stamp = int(self._first_stamp)
        head = int(self.edges) & STAMP_MASK
        steps = release_step = 0
        while first < end:
            stamp = stamps[first]
            while (stamp - now) & STAMP_MASK >= step_ticks:
                now = (now + step_ticks) & STAMP_MASK
                steps += 1
                if int(step(head, inputs)) == 0 and release_step == 0:
                    release_step = steps
            ring[head & (_RING_EDGES - 1)] = (first_stamp + stamp) & STAMP_MASK
            head += 1
            first += 1
        return steps, release_step
