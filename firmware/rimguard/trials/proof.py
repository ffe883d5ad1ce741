"""The proof test: an oscillator sweeps up until the guard trips, and again for the backstop."""

from math import pi

from rimguard._rpm import RPM, digits
from rimguard.guard import causes
from rimguard.guard.plan import detection_time_s
from rimguard.records import record
from rimguard.trials import WELDED_AFTER_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from rimguard._settings import Settings
    from rimguard.guard.core import Guard
    from rimguard.trials._types import Bench

# As shares of the setpoint: a speed that must not trip, one that must have, and the step.
_GUARD_SWEEP = (0.989, 1.01, 0.002)
_BACKSTOP_SWEEP = (1.0, 1.08, 0.005)
_STAND_ASIDE = 1.25  # The guard's setpoint while the backstop has its turn.
_MOST_STEPS = 64  # In both sweeps together.
_PULL_IN_MS = 60
_DEFAULT_RELAY_LIMIT_S = 0.05


class _AbortedError(Exception):
    pass


class ProofTest:
    """The relay is energised blind to the pickup, so the oscillator's driver keeps its own watch:
    a real pulse or the time limit trips from an interrupt, even if the main loop has hung.
    """

    def __init__(self, trials: "Bench", oscillator: "Any") -> None:
        self._trials = trials
        self._oscillator = oscillator
        self._plan = plan = trials.monitor.guard.plan
        self._setpoint_hz = plan.trip_rad_s * plan.ratio * plan.wheel.places / (2 * pi)
        # Long enough at each step for either trip to act, so that the step is the speed.
        self._dwell_ms = 5 + int(2000 * detection_time_s(plan.wheel, plan.trip_rad_s * plan.ratio))
        self._faults = 0
        self._speeds_rad_s: list[float | None] = [None, None]
        self._relay_time_s: float | None = None

    def run(self) -> "Generator[None, None, None]":
        finished = False
        try:
            waits_ms = 2 * (_PULL_IN_MS + WELDED_AFTER_MS)
            self._oscillator.connect(2 * (_MOST_STEPS * self._dwell_ms + waits_ms))
            self._trials.lines = ("PROOF TEST",)
            yield  # The menu that starts this is too deep in the stack to build a guard from.
            yield from self._prove(0, "Guard", 1.0, _GUARD_SWEEP, causes.OVERSPEED)
            yield from self._prove(1, "Backstop", _STAND_ASIDE, _BACKSTOP_SWEEP, causes.BACKSTOP)
            finished = True
        except _AbortedError:
            pass
        finally:
            self._trials.monitor.loop.guard.trip(causes.TEST)
            self._oscillator.disconnect()
            self._trials.restore(causes.TEST)
            self._report(finished)

    def _prove(
        self, stage: int, name: str, setpoint_share: float, sweep: tuple, cause: int
    ) -> "Generator[None, None, None]":
        trials = self._trials
        trials.lines = ("PROOF TEST", name + "...", "Relay is live")
        guard = trials.make_guard(self._stand_in(), setpoint_share * self._plan.trip_rad_s)
        trials.use(guard)
        lowest, highest, step = sweep
        slack = self._oscillator.resolution(self._setpoint_hz)
        share = first_share = lowest - slack
        played_hz = self._oscillator.play(share * self._setpoint_hz)
        yield
        guard.arm()
        yield from self._wait(guard, self._dwell_ms + (_PULL_IN_MS if trials.feedback else 0))
        if trials.feedback and guard.armed() and not trials.feedback():
            self._faults |= record.RELAY_UNMOVED
        self._oscillator.time_the_release()
        while guard.armed() and share < highest + slack:
            share += max(step, slack / 2)
            played_hz = self._oscillator.play(share * self._setpoint_hz)
            yield from self._wait(guard, self._dwell_ms)
        if guard.cause() == causes.MANUAL:
            raise _AbortedError
        if guard.cause() == cause:
            self._speeds_rad_s[stage] = self._plan.trip_rad_s * played_hz / self._setpoint_hz
        if guard.cause() != cause or share == first_share:
            self._faults |= (record.GUARD_FAILED, record.BACKSTOP_FAILED)[stage]
        guard.trip(causes.TEST)
        if trials.feedback:
            yield from self._await_contact()

    def _stand_in(self) -> "Settings":
        """Return the machine's settings, for the oscillator's even pulses and sudden start."""
        settings = self._trials.monitor.settings
        sensor = settings["sensor"] | {"wheel": str(self._plan.wheel.places)}
        speed = settings["speed"] | {"acceleration_rad_s2": None, "start_timeout_s": 3600}
        return {"sensor": sensor, "speed": speed}

    def _wait(self, guard: "Guard", duration_ms: int) -> "Generator[None, None, None]":
        since_ms = self._trials.now_ms()
        while True:
            if self._oscillator.interrupted:
                raise _AbortedError
            if not guard.armed() or self._trials.ms_since(since_ms) >= duration_ms:
                return
            yield

    def _await_contact(self) -> "Generator[None, None, None]":
        trials = self._trials
        since_ms = trials.now_ms()
        while trials.feedback and trials.feedback():
            if trials.ms_since(since_ms) > WELDED_AFTER_MS:
                self._faults |= record.CONTACT_WELDED
                return
            yield
        release_s = self._oscillator.release_time_s()
        if release_s is not None:
            self._relay_time_s = max(release_s, self._relay_time_s or 0)
            # The machine's peak speed was worked out with the relay inside this delay.
            drive = trials.monitor.settings.get("drive") or {}
            if release_s > (drive.get("shutoff_delay_s") or _DEFAULT_RELAY_LIMIT_S):
                self._faults |= record.RELAY_SLOW

    def _report(self, finished: bool) -> None:
        faults = self._faults | (0 if finished else record.ABORTED)
        guard_rad_s, backstop_rad_s = self._speeds_rad_s
        recorder = self._trials.monitor.recorder
        recorder.record_proof_test(faults, guard_rad_s, backstop_rad_s, self._relay_time_s)
        names = [name for bit, name in enumerate(record.FAULT_NAMES) if faults >> bit & 1]
        lines = ["TEST FAILED" if faults else "TEST PASSED"] + names
        if self._oscillator.interrupted:
            lines.append(self._oscillator.interrupted)
        for label, speed_rad_s in (("Guard", guard_rad_s), ("Backstop", backstop_rad_s)):
            if speed_rad_s:
                lines.append(f"{label:9}{digits(speed_rad_s / RPM, 0):>7}")
        if self._relay_time_s is not None:
            lines.append(f"Relay {1000 * self._relay_time_s:7.1f} ms")
        self._trials.lines = tuple(lines[:4])
