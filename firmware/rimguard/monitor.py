"""The fixed monitor: wires the trip loop together, and runs all that can wait.

The trip loop runs from a timer and only ever needs this main loop in order to energise the
relay. The main loop is also the only writer of flash, so no write can find the relay energised.
"""

from time import ticks_diff, ticks_ms  # type: ignore[attr-defined]

from machine import Pin

from rimguard import storage
from rimguard.drivers import watchdog
from rimguard.drivers.select import open_capture, open_relay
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
    from rimguard.limits import Assessment

_PEAK_PAST_MS = const(200)  # The peak is past once it has gained no more than
_PEAK_GAIN = 1.001  # this for so long.
_WAITING_BLINK_MS = const(512)
_TRIPPED_BLINK_MS = const(128)


class Monitor:
    """Each of `services` has its `poll()` called once a pass, and any `close()` at the end.

    Their errors are kept in `service_error` and change nothing about protection.
    """

    def __init__(
        self, board: "Board", store: storage.Store, settings: dict, limits: "Assessment"
    ) -> None:
        self.board = board
        self.store = store
        self.settings = settings
        self.limits = limits
        self.services: list[Any] = []
        self.service_error: Exception | None = None  # The latest, for a look from the prompt.
        self.alarms: set[str] = set()  # Services name theirs here while they stand.
        self.recorder: Any = None  # These are services that others read.
        self.meter: Any = None
        self.trials: Any = None

        capture = open_capture(board, settings["sensor"], limits.trip_rad_s)
        plan = Plan(settings, limits.trip_rad_s, capture.clock_hz, limits.drive_rad_s2)
        self.guard = Guard(plan, capture.ring)
        self.loop = TripLoop(board, capture, self.guard, open_relay(board, plan))
        self._led = Pin(board.led, Pin.OUT, value=0)
        self._alarm = Pin(board.alarm, Pin.OUT, value=0)
        self._peak_rad_s = 0.0
        self._peak_ms = ticks_ms()
        self._peak_past = True
        self._stored_cause = self._read_latch()
        self.guard.trip(self._stored_cause)
        self.after_watchdog = watchdog.caused_reset()
        if self.after_watchdog:
            self.guard.trip(causes.INTERNAL)

    def may_write(self) -> bool:
        """Say whether flash may be written now. The answer holds until `poll()` returns."""
        return self._peak_past and not self.loop.permitted()

    def run(self) -> None:
        """Protect until Ctrl-C or an error, and leave the relay released."""
        cause = causes.NONE
        try:
            self.loop.start()
            started_ms = ticks_ms()
            # No sleeping between passes: the emulator stops the PIO while the processor sleeps.
            while True:
                self._pass()
                self._show(ticks_diff(ticks_ms(), started_ms))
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

    def _close(self, cause: int) -> None:
        self._led.off()
        self._alarm.on()
        if cause:
            self.attempt(self.guard.trip, cause)  # It may be the guard that has failed.
        self._store_latch(self.attempt(self.guard.cause) or cause)
        for service in self.services:
            if hasattr(service, "close"):
                self.attempt(service.close)

    def _pass(self) -> None:
        loop = self.loop
        loop.check_in()
        reset = loop.guard.armed() and not loop.permitted()
        if reset:
            self._peak_past = True  # This pass is the last chance to write.
        elif not loop.permitted():
            self._follow_peak()
        for service in self.services:
            try:  # Not through `attempt`, which would allocate.
                service.poll()
            except Exception as error:
                self.service_error = error
        if self.may_write():
            self._store_latch(self.guard.cause())
        if reset:
            self._peak_past = False
            self._peak_rad_s = -1.0
            loop.permit()

    def _follow_peak(self) -> None:
        peak_rad_s = self.loop.guard.peak_rad_s()
        if peak_rad_s > self._peak_rad_s * _PEAK_GAIN:
            self._peak_rad_s, self._peak_ms, self._peak_past = peak_rad_s, ticks_ms(), False
        elif ticks_diff(ticks_ms(), self._peak_ms) > _PEAK_PAST_MS:
            self._peak_past = True

    def _show(self, running_ms: int) -> None:
        guard = self.loop.guard
        blink_ms = _TRIPPED_BLINK_MS if guard.cause() else _WAITING_BLINK_MS
        self._led.value(self.loop.permitted() or not running_ms & blink_ms)
        self._alarm.value(guard.alarms() or len(self.alarms))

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
        except OSError as error:
            # Only the cause is lost: every start-up waits for a reset, latch or no latch.
            self.service_error = error
