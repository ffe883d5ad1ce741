"""Starts and ends the operator's tests, and raises the alarms that call for one."""

from rimguard.guard import causes
from rimguard.guard.core import Guard
from rimguard.guard.plan import Plan
from rimguard.native import const
from rimguard.records import record
from rimguard.records.trace import CLOCK_MASK
from rimguard.trials import WELDED_AFTER_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

    from rimguard.stubs.settings import Settings
    from rimguard.trials._types import Tested

_CHECK_EVERY_MS = const(100)
_QUIET_MS = const(5000)  # With no pulse, before the machine counts as at rest.


class Trials:
    """A service of the monitor. `lines` tell the operator what to do, or how the last test went.

    A test is a generator that borrows the trip loop. However it ends, the machine's own guard is
    put back, latched. Any `feedback()` is true unless the relay's contact shows it released.
    """

    def __init__(
        self,
        monitor: "Tested",
        feedback: "Callable[[], int] | None",
        clock_ms: "Callable[[], int]",
    ) -> None:
        self.monitor = monitor
        self.feedback = feedback
        self.lines: tuple[str, ...] = ()
        self._clock_ms = clock_ms
        self._test: Generator[None, None, None] | None = None
        self._checked_ms = clock_ms()
        self._edges = self._count_edges()
        self._quiet_ms = _QUIET_MS
        self._unreleased_ms = 0

    @property
    def running(self) -> bool:
        return self._test is not None

    def start_proof_test(self, oscillator: "Any" = None) -> None:
        """Call this only once the operator has confirmed that the drive is isolated."""
        self._require_released()
        quiet = self._quiet_ms >= _QUIET_MS and self._count_edges() == self._edges
        if self.monitor.guard.speed_rad_s() or not quiet:
            raise ValueError("Not at rest")
        if self.monitor.board.oscillator is None:
            raise ValueError("Needs a Pico")
        from rimguard.trials.proof import ProofTest

        if oscillator is None:
            from rimguard.drivers.oscillator import Oscillator

            oscillator = Oscillator(self.monitor.board, self.monitor.loop)
        self._start(ProofTest(self, oscillator).run(), record.PROOF_TEST)

    def start_overspeed_test(self, trip_rad_s: float) -> None:
        self._require_released()
        if not 0 < trip_rad_s <= self.monitor.guard.plan.trip_rad_s:
            raise ValueError("Must be lower")
        try:
            guard = self.make_guard(self.monitor.settings, trip_rad_s)
        except ValueError:
            raise ValueError("Too low") from None
        from rimguard.trials.overspeed import overspeed_test

        self._start(overspeed_test(self, guard), record.OVERSPEED_TEST)

    def cancel(self) -> None:
        test, self._test = self._test, None
        if test:
            test.close()

    close = cancel

    def poll(self) -> None:
        test, self._test = self._test, None  # It stays ended if it raises.
        if test:
            try:
                next(test)
                self._test = test
            except StopIteration:
                pass
        elapsed_ms = self.ms_since(self._checked_ms)
        if elapsed_ms >= _CHECK_EVERY_MS:
            self._checked_ms = self._clock_ms()
            self._check(elapsed_ms)

    def now_ms(self) -> int:
        return self._clock_ms()

    def ms_since(self, then_ms: int) -> int:
        return (self._clock_ms() - then_ms) & CLOCK_MASK

    def make_guard(self, settings: "Settings", trip_rad_s: float, first: int = 0) -> Guard:
        """Return a guard whose pickups are the board's from that one up."""
        own = self.monitor.guard.plan
        plan = Plan(settings, trip_rad_s, own.clock_hz, own.drive_rad_s2)
        captures = self.monitor.loop.captures[first : first + len(plan.pickups)]
        return Guard(plan, *[capture.ring for capture in captures])

    def use(self, guard: Guard, first: int = 0) -> None:
        """Release the relay, and hand the trip loop and the recorder to this guard."""
        self.monitor.loop.use(guard, first)
        self.monitor.recorder.watch(guard)

    def restore(self, cause: int) -> None:
        """Give the trip loop back to the machine's guard, latched with this cause."""
        guard = self.monitor.guard
        if self.monitor.loop.guard is not guard:
            guard.arm()  # It is not being stepped, so this only clears its earlier cause.
            guard.trip(cause)
            self.use(guard)
        self.monitor.recorder.kind = record.TRIP
        self._edges = self._count_edges()

    def _count_edges(self) -> int:
        """Return a number that changes with each edge at either pickup."""
        guard = self.monitor.guard
        return (guard.edges() + guard.edges(len(guard.plan.pickups) - 1)) & CLOCK_MASK

    def _require_released(self) -> None:
        if self._test:
            raise ValueError("Test running")
        if self.monitor.guard.armed():
            raise ValueError("Trip it first")

    def _start(self, test: "Generator[None, None, None]", kind: int) -> None:
        monitor = self.monitor
        monitor.guard.trip(causes.TEST)  # So that a restart in mid-test finds a latch.
        monitor.recorder.poll()  # An earlier trip must not be taken for part of the test.
        monitor.recorder.kind = kind
        next(test)
        self._test = test

    def _check(self, elapsed_ms: int) -> None:
        monitor = self.monitor
        edges = self._count_edges()
        self._quiet_ms = min(self._quiet_ms + elapsed_ms, _QUIET_MS) if edges == self._edges else 0
        self._edges = edges
        unreleased = self.feedback and self.feedback() and not monitor.loop.permitted()
        unreleased_ms = min(self._unreleased_ms + _CHECK_EVERY_MS, WELDED_AFTER_MS + 1)
        self._unreleased_ms = unreleased_ms if unreleased else 0
        self._alarm(causes.WELDED_CONTACT, self._unreleased_ms > WELDED_AFTER_MS)
        self._alarm(causes.TEST_OVERDUE, not monitor.recorder.counters.test_due_in_s())

    def _alarm(self, name: str, standing: bool) -> None:
        if standing:
            self.monitor.alarms.add(name)
        else:
            self.monitor.alarms.discard(name)
