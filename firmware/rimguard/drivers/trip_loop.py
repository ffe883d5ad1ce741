"""Capture to guard to relay, on every tick of a timer that interrupts all else.

Most of a tick's cost is in getting there, so it comes once a millisecond, and lets four of the
guard's steps pass at once. While the guard sees a run of short periods, a Pico's second timer
looks at the edges at every step.
"""

from array import array

from rimguard.boards import PIO, SOFT_IRQ
from rimguard.drivers import watchdog
from rimguard.drivers.select import start_timer, steps_a_tick
from rimguard.guard import causes
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RELAY_STUCK, RESET_PRESSED, STANDBY_CLOSED
from rimguard.guard.plan import TICK_HZ
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.drivers.relay import Relay
    from rimguard.drivers.select import Capture
    from rimguard.guard.core import Guard

_MASK = const(0x3FFFFFFF)
_STEP_US = 1_000_000 // TICK_HZ
_PATIENCE_STEPS = 30 * TICK_HZ  # A main loop that stays away for longer is taken to be hung.
_SURVEY_STEPS = const(16)  # The guard looks at the contacts no more often than this.
_SETTLING_STEPS = const(32)

_PERMITTED = const(0)
_PATIENCE = const(1)
_FAILED = const(2)
_UNREAD_STEPS = const(3)  # Since the contacts were read.
_INPUTS = const(4)
_TICK_STEPS = const(5)  # 0 where ticks may be late or lost, and the clock must say.
_HURRYING = const(6)
_SIZE = const(7)

_RUN = const(1)  # As in guard.core; a constant is inlined only in its own file.
_HURRY = const(2)


class TripLoop:
    """Energises the relay while the guard is armed and the main loop's permit stands.

    Any release ends the permit. While the pin `feedback` says that the relay has not followed it,
    a reset is refused.
    """

    def __init__(
        self,
        board: "Board",
        captures: "list[Capture]",
        guard: "Guard",
        relay: "Relay",
        feedback: "Any" = None,
    ) -> None:
        # The tick may interrupt at any time, so no attribute is added after these.
        self.captures = captures
        self.guard = guard
        self.relay = relay
        self.feedback = feedback
        self._board = board
        self._hardware = board.hardware
        self._state = array("i", [0] * _SIZE)
        self._parts: tuple = ()
        self._chore_parts: tuple = ()
        self._timer: Any = None
        self._hurry_timer: Any = self._hardware.Timer() if board.capture == PIO else None
        self._on_tick = self._tick  # Bound now, since a tick cannot allocate.
        self._stepped_us = 0

    def start(self) -> None:
        """Return once the guard has seen the contacts at rest, and so would accept a press."""
        steps = steps_a_tick(self._board)
        self._state[_TICK_STEPS] = 0 if self._board.capture == SOFT_IRQ else steps
        for capture in self.captures:
            capture.start()
        self.use(self.guard)
        self.check_in()
        self._stepped_us = self._hardware.ticks_us()
        self._timer = start_timer(self._board, self._on_tick, TICK_HZ // steps)
        while self._state[_PATIENCE] > _PATIENCE_STEPS - _SETTLING_STEPS:
            self._raise_failure()
            self._hardware.idle()

    def use(self, guard: "Guard", first: int = 0) -> None:
        """Release the relay, and give this guard the edges from now on, from that capture up."""
        self.release()
        heads: list = [each.head for each in self.captures[first:][: len(guard.plan.pickups)]]
        interrupts = self._hardware.disable_irq()  # The tick asks for them too.
        counts = [head() for head in heads]
        self._hardware.enable_irq(interrupts)
        guard.skip_to(*counts)
        self.guard = guard
        guard.on_overspeed = self.release
        board, pins, relay = self._board, self._hardware.Pin, self.relay
        # Bound beforehand: on a Pico each look-up would cost the tick 2 to 4 microseconds.
        self._parts = (
            self._state,
            self._hurry_timer,
            heads[0],
            heads[1] if heads[1:] else None,
            guard.advance,
            relay.hold,
        )
        self._chore_parts = (
            self._state,
            pins(board.reset, pins.IN, pins.PULL_UP),
            pins(board.manual_trip, pins.IN, pins.PULL_UP),
            guard.plan.standby_contact and pins(board.standby, pins.IN, pins.PULL_UP),
            watchdog.start(self._hardware).feed,
        )

    def check_in(self) -> None:
        """Show that the main loop is alive, and raise RuntimeError if the tick is not."""
        self._state[_PATIENCE] = _PATIENCE_STEPS
        self._raise_failure()

    def permit(self) -> None:
        self.relay.prepare()
        self._state[_PERMITTED] = 1

    def permitted(self) -> int:
        return self._state[_PERMITTED]

    def release(self) -> None:
        self._state[_PERMITTED] = 0
        self.relay.release()

    def stop(self) -> None:
        self.release()
        for timer in (self._timer, self._hurry_timer):
            if timer:
                timer.deinit()
        for capture in self.captures:
            capture.close()
        watchdog.stop(self._hardware)

    def _raise_failure(self) -> None:
        if self._state[_FAILED]:
            raise RuntimeError("the trip loop failed")

    @micropython.viper
    def _tick(self, timer: object):
        shared, hurry_timer, head, second_head, advance, hold = self._parts
        state = ptr32(shared)
        finished = False
        try:
            steps = 0
            if timer is not hurry_timer:
                steps = state[_TICK_STEPS] if state[_TICK_STEPS] else int(self._elapsed_steps())
            looks = 0
            while True:
                second = int(second_head()) if second_head else 0
                found = int(advance(head(), second, state[_INPUTS], steps))
                run = found & _RUN
                if state[_PERMITTED]:
                    cause = int(hold()) if run else 0
                    if cause != 0 or run == 0:
                        self.release()
                        self.guard.trip(cause)
                state[_UNREAD_STEPS] += steps
                hurry = state[_PERMITTED] if found & _HURRY else 0
                if hurry == state[_HURRYING] or looks == 2 or not hurry_timer:
                    break
                # Starting the second timer takes about a step, so look again before and after.
                if looks or not hurry:
                    self._hurry(hurry)
                if not hurry:
                    break
                steps = 0
                looks += 1
            if state[_UNREAD_STEPS] >= _SURVEY_STEPS:
                self._do_chores()
            finished = True
        finally:
            if not finished:  # MicroPython goes on to print the error and stop the timer.
                state[_FAILED] = 1
                self.release()

    def _elapsed_steps(self) -> int:
        steps = ((self._hardware.ticks_us() - self._stepped_us) & _MASK) // _STEP_US
        self._stepped_us = (self._stepped_us + steps * _STEP_US) & _MASK
        return steps

    def _hurry(self, hurry: int) -> None:
        """Start or stop the second timer."""
        self._state[_HURRYING] = hurry
        if hurry:
            self._hurry_timer.init(period=1, tick_hz=TICK_HZ, callback=self._on_tick, hard=True)
        else:
            self._hurry_timer.deinit()

    @micropython.viper
    def _do_chores(self):
        shared, reset_open, manual_open, standby_open, feed = self._chore_parts
        state = ptr32(shared)
        state[_INPUTS] = 0
        if not reset_open():
            state[_INPUTS] = int(RESET_PRESSED)
            if self.feedback and self.feedback():
                state[_INPUTS] |= int(RELAY_STUCK)
        if manual_open():
            state[_INPUTS] |= int(MANUAL_OPEN)
        if standby_open and not standby_open():
            state[_INPUTS] |= int(STANDBY_CLOSED)
        if state[_PATIENCE] >= state[_UNREAD_STEPS]:
            state[_PATIENCE] -= state[_UNREAD_STEPS]
            feed()
        else:  # The watchdog is left to bite, but an ESP32's would not release the relay.
            state[_PATIENCE] = 0
            self.guard.trip(causes.INTERNAL)
        state[_UNREAD_STEPS] = 0
