"""Capture to guard to relay, on every tick of a timer that interrupts all else."""

from array import array

from machine import Pin

from rimguard.drivers import watchdog
from rimguard.drivers.select import start_timer
from rimguard.guard.contacts import MANUAL_OPEN, RESET_PRESSED, STANDBY_CLOSED
from rimguard.guard.plan import TICK_HZ
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.drivers.relay import Relay
    from rimguard.drivers.select import Capture
    from rimguard.guard.core import Guard

# A main loop that stays away for longer is taken to be hung, and the watchdog is left to bite.
_PATIENCE_TICKS = 30 * TICK_HZ
_SETTLING_TICKS = TICK_HZ // 500
_CHORE_TICKS = const(4)  # The contacts and the watchdog can wait a millisecond.

_PERMITTED = const(0)
_PATIENCE = const(1)
_FAILED = const(2)
_TICKS = const(3)
_INPUTS = const(4)


class TripLoop:
    """Energises the relay while the guard is armed and the main loop's permit stands.

    Any release ends the permit.
    """

    def __init__(self, board: "Board", capture: "Capture", guard: "Guard", relay: "Relay") -> None:
        # The tick may interrupt at any time, so no attribute is added after these.
        self.capture = capture
        self.guard = guard
        self.relay = relay
        self._board = board
        self._state = array("i", (0, 0, 0, 0, 0))
        self._parts: tuple = ()
        self._chore_parts: tuple = ()
        self._timer: Any = None

    def start(self) -> None:
        """Return once the guard has seen the contacts at rest, and so would accept a press."""
        self.use(self.guard)
        self.check_in()
        self.capture.start()
        self._timer = start_timer(self._board, self._tick)
        while self._state[_PATIENCE] > _PATIENCE_TICKS - _SETTLING_TICKS:
            self._raise_failure()

    def use(self, guard: "Guard") -> None:
        """Release the relay, and from now on step this guard."""
        self._release()
        self.guard = guard
        # Bound beforehand: on a Pico each look-up would cost the tick 2 to 4 microseconds.
        self._parts = (
            self._state,
            self.capture.head,
            guard.step,
            self.relay.hold,
            self.relay.release,
        )
        self._chore_parts = (
            self._state,
            Pin(self._board.reset, Pin.IN, Pin.PULL_UP),
            Pin(self._board.manual_trip, Pin.IN, Pin.PULL_UP),
            guard.plan._standby_contact and Pin(self._board.standby, Pin.IN, Pin.PULL_UP),
            watchdog.start().feed,
        )

    def check_in(self) -> None:
        """Show that the main loop is alive, and raise RuntimeError if the tick is not."""
        self._state[_PATIENCE] = _PATIENCE_TICKS
        self._raise_failure()

    def permit(self) -> None:
        self.relay.prepare()
        self._state[_PERMITTED] = 1

    def permitted(self) -> int:
        return self._state[_PERMITTED]

    def stop(self) -> None:
        self._release()
        if self._timer:
            self._timer.deinit()
        self.capture.close()
        watchdog.stop()

    def _raise_failure(self) -> None:
        if self._state[_FAILED]:
            raise RuntimeError("the trip loop failed")

    def _release(self) -> None:
        self._state[_PERMITTED] = 0
        self.relay.release()

    @micropython.viper
    def _tick(self, _timer: object):
        shared, head, step, hold, release = self._parts
        state = ptr32(shared)
        finished = False
        try:
            run = int(step(head(), state[_INPUTS]))
            if state[_PERMITTED]:
                cause = 0
                if run:
                    cause = int(hold())
                if cause != 0 or run == 0:
                    release()
                    state[_PERMITTED] = 0
                    self.guard.trip(cause)
            if state[_TICKS] == 0:
                self._do_chores()
            state[_TICKS] = (state[_TICKS] + 1) & (_CHORE_TICKS - 1)
            finished = True
        finally:
            if not finished:  # MicroPython goes on to print the error and stop the timer.
                state[_FAILED] = 1
                self._release()

    @micropython.viper
    def _do_chores(self):
        shared, reset_open, manual_open, standby_open, feed = self._chore_parts
        state = ptr32(shared)
        state[_INPUTS] = 0
        if not reset_open():
            state[_INPUTS] = int(RESET_PRESSED)
        if manual_open():
            state[_INPUTS] |= int(MANUAL_OPEN)
        if standby_open and not standby_open():
            state[_INPUTS] |= int(STANDBY_CLOSED)
        if state[_PATIENCE] >= _CHORE_TICKS:
            state[_PATIENCE] -= _CHORE_TICKS
            feed()
