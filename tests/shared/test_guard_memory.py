"""The guard allocates nothing, so it can run in a hard interrupt."""

from checks import MICROPYTHON, Random
from pulses import RPM, Bench, braking, ramp, sample
from rimguard.guard import causes
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED, STANDBY_CLOSED
from rimguard.native import micropython


class HeapLocked:
    """A guard whose every step would raise MemoryError if it allocated. CPython cannot tell."""

    def __init__(self, guard):
        self.guard = guard

    def step(self, head, inputs):
        if not MICROPYTHON:
            return self.guard.step(head, inputs)
        micropython.heap_lock()
        try:
            return self.guard.step(head, inputs)
        finally:
            micropython.heap_unlock()


def test_every_rule_runs_with_the_heap_locked():
    random = Random(4)
    bench = Bench("60-2", stamp=-1000, acceleration_rad_s2=2000 * RPM, start_timeout_s=0.1)
    guard, bench.guard = bench.guard, HeapLocked(bench.guard)

    def strays(bench, period):
        return (random.below(period),) if bench.tooth % 47 == 0 else ()

    def lap_the_ring():
        bench.head += 1000
        bench.wait(1)

    def hold(inputs):
        bench.inputs = inputs
        bench.wait(30)

    events = (
        lambda: (bench.turn(ramp(2400, 3000, bench.time), ms=130), bench.wait(8)),
        lambda: bench.wait(40),
        lambda: (bench.turn(3000, ms=70, noise=strays), bench.turn(1500, ms=250)),
        lambda: bench.turn(3400, ms=10),
        lap_the_ring,
        lambda: hold(MANUAL_OPEN),
        lambda: (hold(0), hold(RESET_PRESSED), bench.wait(130)),
    )
    seen = []
    for event in events:
        guard.arm()
        event()
        seen.append(causes.NAMES[guard.cause()])
    expected = "acceleration signal-loss signal-fault overspeed internal manual start-timeout"
    assert seen == expected.split()


def test_coarse_wheels_and_the_standby_contact_run_with_the_heap_locked():
    random = Random(5)

    def strays(bench, period):
        return (random.below(period),) if bench.tooth % 29 == 0 else ()

    for wheel in sample(("1 odd", "12+1", "4 uneven")):
        bench = Bench(wheel, gain_rpm_s=300, standby_contact=True, start_timeout_s=0.3)
        guard, bench.guard = bench.guard, HeapLocked(bench.guard)
        bench.inputs = STANDBY_CLOSED
        bench.turn(1000, ms=1600, noise=strays, lost=lambda bench: bench.tooth % 43 == 0)
        assert guard.alarms() & causes.ALARM_STANDBY
        bench.turn(*braking(bench, 1000, 6))
        bench.wait(500)
        assert guard.armed(), wheel
