"""A bare guard with capture rings, for replays and long campaigns, which need the speed."""

from array import array

from rimguard.boards import profile
from rimguard.guard.core import HURRY, Guard
from rimguard.guard.plan import TICK_HZ, Plan
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.stubs.settings import Settings
    from rimguard_host.rig.types import Job

CLOCK_HZ = 62_500_000  # A Pico's capture clock.
STEP_TICKS = CLOCK_HZ // TICK_HZ
STAMP_MASK = const(0x3FFFFFFF)
SECOND = 1 << 30  # Set in a stamp of the second pickup.

_RING_EDGES = const(2048)
_TICK_STEPS = const(4)  # As on a Pico, which looks at each step between only if it must hurry.
_NO_INPUTS = const(0)  # Reset, manual trip and standby are all left alone.

_HEADS = const(0)  # Two words.
_OWED_STEPS = const(2)
_HURRYING = const(3)


def _clock_hz(settings: "Settings", trip_rad_s: float) -> int:
    """Return the clock for this machine: divided as a Pico's is, and on until a step is whole."""
    least_divider = profile("pico").divider(settings, trip_rad_s)
    divider = 1
    while divider < least_divider and STEP_TICKS % (5 * divider) == 0:
        divider *= 5
    return CLOCK_HZ // divider


def plan_for(job: "Job") -> Plan:
    settings, trip_rad_s = job["settings"], job["trip_rad_s"]
    return Plan(settings, trip_rad_s, _clock_hz(settings, trip_rad_s), job.get("drive_rad_s2"))


class Channel:
    """Starts armed. Times are ticks of the plan's clock since the start."""

    def __init__(self, plan: Plan, first_stamp: int = 0) -> None:
        self._rings = [array("i", bytearray(4 * _RING_EDGES)) for _ in plan.pickups]
        self._first_stamp = first_stamp & STAMP_MASK
        self._state = array("i", (0, 0, 0, 0))
        self._one = array("i", (0,))
        self.clock_hz = plan.clock_hz
        self.step_ticks = plan.clock_hz // TICK_HZ
        self.guard = Guard(plan, *self._rings)
        self.guard.arm()
        self.edges = 0  # Of both pickups together.
        self.now = 0  # The time of the latest step.
        self.first_release: int | None = None

    @property
    def energised(self) -> bool:
        return self.guard.armed()

    def capture(self, time: int, pickup: int = 0) -> None:
        """Take an edge, after running the steps that come before it."""
        self.run_until(time)
        self._one[0] = time & STAMP_MASK | SECOND * pickup
        self.capture_all(self._one, 0, 1)

    def run_until(self, time: int) -> None:
        while self.now + self.step_ticks <= time:
            self._one[0] = min(time, self.now + STAMP_MASK) & STAMP_MASK
            self._run(self._one, 0, 1, False)

    def capture_all(self, stamps: "array[int]", first: int, end: int) -> None:
        """Capture `stamps[first:end]`: the low 30 bits of times less than 2**30 ticks apart."""
        self._run(stamps, first, end, True)
        self.edges += end - first

    def _run(self, stamps: "array[int]", first: int, end: int, captures: bool) -> None:
        stepped: Any = self._run_quickly(stamps, first, end, self.now & STAMP_MASK, captures)
        steps, release_step = stepped
        if release_step and self.first_release is None:
            self.first_release = self.now + release_step * self.step_ticks
        self.now += steps * self.step_ticks

    @micropython.viper
    def _run_quickly(
        self, stamps: ptr32, first: int, end: int, now: int, captures: bool
    ) -> object:
        """Return the number of steps run, and the first that released the relay, or 0."""
        advance = self.guard.advance
        state = ptr32(self._state)
        first_ring = ptr32(self._rings[0])
        second_ring = ptr32(self._rings[-1])
        step_ticks = int(self.step_ticks)
        first_stamp = int(self._first_stamp)
        hurry = int(HURRY)
        steps = release_step = 0
        while first < end:
            stamp = stamps[first]
            while (stamp - now) & STAMP_MASK >= step_ticks:
                now = (now + step_ticks) & STAMP_MASK
                steps += 1
                state[_OWED_STEPS] = (state[_OWED_STEPS] + 1) & (_TICK_STEPS - 1)
                if state[_OWED_STEPS] == 0 or state[_HURRYING] > 0:
                    passed = 0 if state[_OWED_STEPS] else _TICK_STEPS
                    answer = int(advance(state[_HEADS], state[_HEADS + 1], _NO_INPUTS, passed))
                    state[_HURRYING] = answer & hurry
                    if answer == 0 and release_step == 0:
                        release_step = steps
            if captures:
                pickup = stamp >> 30
                ring = second_ring if pickup else first_ring
                ring[state[pickup] & (_RING_EDGES - 1)] = (first_stamp + stamp) & STAMP_MASK
                state[pickup] = (state[pickup] + 1) & STAMP_MASK
            first += 1
        return steps, release_step
