"""The fixed monitor: wires the trip loop together, and runs all that can wait.

The trip loop runs from a timer and only ever needs this main loop in order to energise the
relay. The main loop is also the only writer of flash, so no write can find the relay energised.
"""

from rimguard import modules, storage
from rimguard.drivers import watchdog
from rimguard.drivers.select import open_captures, open_relay
from rimguard.drivers.trip_loop import TripLoop
from rimguard.guard import causes
from rimguard.guard.core import Guard
from rimguard.guard.plan import Plan
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from rimguard.boards import Board
    from rimguard.records.recorder import Recorder
    from rimguard.ripple.meter import Meter
    from rimguard.stubs.service import Service
    from rimguard.stubs.settings import OrNone, Settings
    from rimguard.trials.evidence import Evidence
    from rimguard.trials.service import Trials
    from rimguard.verdict import Verdict

_PLANNING = ("rimguard.guard.allowance", "rimguard.guard.law")
_PEAK_PAST_MS = const(200)  # The peak is past once it has gained no more than
_PEAK_GAIN = const(1.001)  # this for so long.
_WAITING_BLINK_MS = const(512)
_TRIPPED_BLINK_MS = const(128)
_FAULT_SHOWN_MS = const(10_000)  # After the last error of any service.
_OTHER_FAULT = "service failed"
_CLOCK_MASK = const(0x3FFFFFFF)


class Monitor:
    """Each of `services` has its `poll()` called once a pass, and any `close()` at the end.

    Their errors raise an alarm, are kept in `service_error`, and change nothing about protection.
    """

    def __init__(
        self, board: "Board", store: storage.Store, settings: "Settings", limits: "Verdict"
    ) -> None:
        self.board = board
        self.store = store
        self.settings = settings
        self.limits = limits
        self.services: list[Service] = []
        self.service_error: Exception | None = None  # The latest, for a look from the prompt.
        self.alarms: set[str] = set()  # Services name theirs here while they stand.
        self.recorder: Recorder | OrNone = None  # These are services that others read.
        self.meter: Meter | OrNone = None
        self.trials: Trials | OrNone = None
        self.evidence: Evidence | OrNone = None
        self._hardware = hardware = board.hardware
        self._clock_ms = hardware.ticks_ms
        self._fault_names: dict[int, str] = {}  # The alarm for each service, by its id.
        self._faulted_ms: int | None = None
        self._started_ms = 0

        captures = open_captures(board, settings, limits.trip_rad_s)
        plan = Plan(settings, limits.trip_rad_s, captures[0].clock_hz, limits.drive_rad_s2)
        hardware.unload(modules.loaded(_PLANNING))  # A Pyboard has no room for both.
        self.guard = Guard(plan, *[capture.ring for capture in captures])
        feedback = None
        if (settings.get("proof_test") or {}).get("feedback"):
            feedback = hardware.Pin(board.feedback, hardware.Pin.IN, hardware.Pin.PULL_UP)
        self.loop = TripLoop(board, captures, self.guard, open_relay(board, plan), feedback)
        self._led = hardware.Pin(board.led, hardware.Pin.OUT, value=0)
        # Low holds the alarm contact closed, so only a pass of the main loop may make it so.
        self._alarm = hardware.Pin(board.alarm, hardware.Pin.OUT, value=1)
        self._peak_rad_s = 0.0
        self._peak_ms = self._clock_ms()
        self._peak_past = True
        self._stored_cause = self._read_latch()
        self.guard.trip(self._stored_cause)
        self.after_watchdog = watchdog.caused_reset(hardware)
        if self.after_watchdog:
            self.guard.trip(causes.INTERNAL)

    def may_write(self) -> bool:
        """Say whether flash may be written now. The answer holds until `poll()` returns."""
        return self._peak_past and not self.loop.permitted()

    def run(self) -> None:
        """Protect until Ctrl-C or an error, and leave the relay released."""
        cause = causes.NONE
        try:
            self.start()
            while True:
                self.run_once()
                self._hardware.idle()
        except Exception:
            cause = causes.INTERNAL
            raise
        finally:
            self.loop.stop()
            self._close(cause)

    def attempt(self, action: "Callable[..., Any]", *arguments: object) -> "Any":
        """Return what the action returns, or None if it fails."""
        try:
            return action(*arguments)
        except Exception as error:
            self.service_error = error

    def add_service(self, name: str, service: "Service") -> None:
        self._fault_names[id(service)] = name + causes.FAILED
        self.services.append(service)

    def leave_out(self, name: str, error: Exception) -> None:
        self.service_error = error
        self.alarms.add(name + causes.LEFT_OUT)

    def start(self) -> None:
        self.loop.start()
        self._started_ms = self._clock_ms()

    def _close(self, cause: int) -> None:
        self._led.off()
        self._alarm.on()
        if cause:
            self.attempt(self.guard.trip, cause)  # It may be the guard that has failed.
        self._store_latch(self.attempt(self.guard.cause) or cause)
        for service in self.services:
            if hasattr(service, "close"):
                self.attempt(service.close)

    def run_once(self) -> None:
        loop = self.loop
        loop.check_in()
        # In this order: a tick can end a permit, but only this loop can give one.
        released = not loop.permitted()
        reset = released and loop.guard.armed()
        if reset:
            self._peak_past = True  # This pass is the last chance to write.
        elif released:
            self._follow_peak()
        for service in self.services:
            try:  # Not through `attempt`, which would allocate.
                service.poll()
            except Exception as error:
                self._note_fault(self._fault_names.get(id(service)), error)
        if self.may_write():
            self._store_latch(self.guard.cause())
        if reset:
            if self.recorder:
                self.attempt(self.recorder.save_before_arming)
            self._peak_past = False
            self._peak_rad_s = -1.0
            loop.permit()
        self._show()

    def _note_fault(self, name: str | None, error: Exception) -> None:
        self.service_error, self._faulted_ms = error, self._clock_ms()
        self.attempt(self.alarms.add, name or _OTHER_FAULT)  # The heap may be what has failed.

    def _clear_faults(self) -> None:
        self._faulted_ms = None
        for name in [name for name in self.alarms if name.endswith(causes.FAILED)]:
            self.alarms.discard(name)

    def _ms_since(self, then_ms: int) -> int:
        return (self._clock_ms() - then_ms) & _CLOCK_MASK

    def _follow_peak(self) -> None:
        peak_rad_s = self.loop.guard.peak_rad_s()
        if peak_rad_s > self._peak_rad_s * _PEAK_GAIN:
            self._peak_rad_s, self._peak_ms, self._peak_past = peak_rad_s, self._clock_ms(), False
        elif self._ms_since(self._peak_ms) > _PEAK_PAST_MS:
            self._peak_past = True

    def _show(self) -> None:
        if self._faulted_ms is not None and self._ms_since(self._faulted_ms) > _FAULT_SHOWN_MS:
            self._clear_faults()
        guard, faulted = self.loop.guard, self._faulted_ms is not None
        blink_ms = _TRIPPED_BLINK_MS if guard.cause() else _WAITING_BLINK_MS
        self._led.value(self.loop.permitted() or not self._ms_since(self._started_ms) & blink_ms)
        self._alarm.value(guard.alarms() or len(self.alarms) or faulted)

    def _read_latch(self) -> int:
        try:
            return causes.NAMES.index(self.store.read(storage.LATCH)["cause"])
        except storage.MissingError:
            return causes.NONE
        except ValueError:
            return causes.INTERNAL

    def _store_latch(self, cause: int) -> None:
        if cause == self._stored_cause:
            return
        self._stored_cause = cause
        try:
            if cause:
                self.store.write(storage.LATCH, {"cause": causes.NAMES[cause]})
            else:
                self.store.remove(storage.LATCH)
        except (OSError, MemoryError) as error:
            # Only the cause is lost: every start-up waits for a reset, latch or no latch.
            self._note_fault("latch failed", error)
