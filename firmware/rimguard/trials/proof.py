"""The proof test: an oscillator sweeps up until the guard trips, and again for the backstop.

With two pickups it does so on each one's channel in turn.
"""

from math import pi

from rimguard.guard import allowance, causes
from rimguard.guard.wheel import sensors
from rimguard.records import record
from rimguard.trials import WELDED_AFTER_MS
from rimguard.wording import RPM, digits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from rimguard.guard.core import Guard
    from rimguard.stubs.settings import Settings
    from rimguard.trials._types import Bench

# A name; the guard's setpoint, which stands aside for the backstop; a speed that must not trip,
# one that must have, and the step; the cause; the fault. Speeds are shares of the setpoint.
STAGES = (
    ("Guard", 1.0, (0.989, 1.01, 0.002), causes.OVERSPEED, record.GUARD_FAILED),
    ("Backstop", 1.25, (1.0, 1.08, 0.005), causes.BACKSTOP, record.BACKSTOP_FAILED),
)
_MOST_STEPS = 64  # In both sweeps of a channel.
_PULL_IN_MS = 60
_DEFAULT_RELAY_LIMIT_S = 0.05


class _AbortedError(Exception):
    pass


class ProofTest:
    """The relay is energised blind to a pickup, so the oscillator's driver keeps its own watch:
    a real pulse or the time limit trips from an interrupt, even if the main loop has hung.
    """

    def __init__(self, trials: "Bench", oscillator: "Any") -> None:
        self._trials = trials
        self._oscillator = oscillator
        self._plan = plan = trials.monitor.guard.plan
        # Long enough at each step for either trip to act, so that the step is the speed.
        self._dwells_ms = [
            5 + int(2000 * allowance.detection_time_s(each.wheel, plan.trip_rad_s * each.ratio))
            for each in plan.pickups
        ]
        self._faults = 0
        self._failed_pickups = 0
        self._speeds_rad_s: dict[str, float] = {}  # By stage: the higher of the two channels'.
        self._relay_time_s: float | None = None

    def run(self) -> "Generator[None, None, None]":
        finished = False
        try:
            waits_ms = 2 * (_PULL_IN_MS + WELDED_AFTER_MS)
            self._oscillator.connect(
                2 * sum(_MOST_STEPS * ms + waits_ms for ms in self._dwells_ms)
            )
            self._trials.lines = ("PROOF TEST",)
            yield  # The menu that starts this is too deep in the stack to build a guard from.
            for channel in range(len(self._plan.pickups)):
                self._oscillator.feed(channel)
                for stage in STAGES:
                    yield from self._prove(channel, stage)
            finished = True
        except _AbortedError:
            pass
        finally:
            self._trials.monitor.loop.guard.trip(causes.TEST)
            self._oscillator.disconnect()
            self._trials.restore(causes.TEST)
            self._report(finished)

    def _prove(self, channel: int, stage: tuple) -> "Generator[None, None, None]":
        name, setpoint_share, (lowest, highest, step), cause, fault = stage
        trials, plan, dwell_ms = self._trials, self._plan, self._dwells_ms[channel]
        pickup, paired = plan.pickups[channel], len(plan.pickups) > 1
        setpoint_hz = plan.trip_rad_s * pickup.ratio * pickup.wheel.places / (2 * pi)
        trials.lines = ("PROOF TEST", name + f" {channel + 1}" * paired + "...", "Relay is live")
        slack = self._oscillator.resolution(setpoint_hz)
        share = first_share = lowest - slack
        guard = trials.make_guard(self._alone(channel), setpoint_share * plan.trip_rad_s, channel)
        trials.use(guard, channel)
        played_hz = self._oscillator.play(share * setpoint_hz)
        yield
        guard.arm()
        yield from self._wait(guard, dwell_ms + (_PULL_IN_MS if trials.feedback else 0))
        if trials.feedback and guard.armed() and not trials.feedback():
            self._faults |= record.RELAY_UNMOVED
        self._oscillator.time_the_release()
        while guard.armed() and share < highest + slack:
            share += max(step, slack / 2)
            played_hz = self._oscillator.play(share * setpoint_hz)
            yield from self._wait(guard, dwell_ms)
        if guard.cause() == causes.MANUAL:
            raise _AbortedError
        if guard.cause() == cause:
            speed_rad_s = plan.trip_rad_s * played_hz / setpoint_hz
            self._speeds_rad_s[name] = max(speed_rad_s, self._speeds_rad_s.get(name, 0))
        if guard.cause() != cause or share == first_share:
            self._faults |= fault
            self._failed_pickups |= paired << channel
        guard.trip(causes.TEST)
        if trials.feedback:
            yield from self._await_contact()

    def _alone(self, channel: int) -> "Settings":
        """Return settings with that pickup alone, for even pulses and a sudden start."""
        settings = self._trials.monitor.settings
        even = {"wheel": str(self._plan.pickups[channel].wheel.places)}
        sensor: Any = settings["sensor"] | sensors(settings)[channel] | even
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
        guard_rad_s, backstop_rad_s = [self._speeds_rad_s.get(stage[0]) for stage in STAGES]
        self._trials.monitor.recorder.record_proof_test(
            faults, guard_rad_s, backstop_rad_s, self._relay_time_s, self._failed_pickups
        )
        names = [name for bit, name in enumerate(record.FAULT_NAMES) if faults >> bit & 1]
        lines = ["TEST FAILED" if faults else "TEST PASSED"]
        if self._failed_pickups:
            lines.append(("Channel 1", "Channel 2", "Both channels")[self._failed_pickups - 1])
        lines += names
        if self._oscillator.interrupted:
            lines.append(self._oscillator.interrupted)
        for label, speed_rad_s in (("Guard", guard_rad_s), ("Backstop", backstop_rad_s)):
            if speed_rad_s:
                lines.append(f"{label:9}{digits(speed_rad_s / RPM, 0):>7}")
        if self._relay_time_s is not None:
            lines.append(f"Relay {1000 * self._relay_time_s:7.1f} ms")
        self._trials.lines = tuple(lines[:4])
