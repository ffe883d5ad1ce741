"""The proof test's hardware: pulses in place of a pickup's, and the watch kept meanwhile."""

from time import ticks_diff, ticks_us  # type: ignore[attr-defined]

from rp2 import StateMachine

from machine import Pin, Timer, freq
from rimguard.drivers import pio_programs
from rimguard.guard import causes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.drivers.trip_loop import TripLoop

_EXTRA_CYCLES = 6  # A period of `pio_programs.oscillator` is these and twice its word.


class Oscillator:
    """`interrupted` names what tripped the test from outside, once something has."""

    def __init__(self, board: "Board", loop: "TripLoop") -> None:
        # Interrupts write to this object, so no attribute is added after these.
        self.interrupted = ""
        self._board: Any = board
        self._loop = loop
        self._clock_hz = freq() // board.pio_divider
        self._machine = StateMachine(2)
        self._timer = Timer()
        self._pickups = (board.pickup, board.second_pickup)[: len(loop.captures)]
        self._relay, self._feedback = Pin(board.relay), Pin(board.feedback)
        self._released_us: int | None = None
        self._contact_us: int | None = None

    def connect(self, time_limit_ms: int) -> None:
        """Begin to watch every real pickup and the time."""
        for pickup in self._pickups:
            Pin(pickup).irq(self._on_real_pulse, Pin.IRQ_RISING | Pin.IRQ_FALLING, hard=True)
        self._timer.init(
            mode=Timer.ONE_SHOT, period=time_limit_ms, callback=self._on_time_limit, hard=True
        )
        self._relay.irq(self._on_release, Pin.IRQ_FALLING, hard=True)
        self._feedback.irq(self._on_contact, Pin.IRQ_FALLING, hard=True)

    def feed(self, channel: "int | None") -> None:
        """Fall silent, and switch that pickup's capture and backstop over, and any other back."""
        output = Pin(self._board.oscillator)
        self._machine.init(pio_programs.oscillator, self._clock_hz, sideset_base=output)
        loop: Any = self._loop  # With PIO captures and a backstop, or there is no oscillator.
        for number, pickup in enumerate(self._pickups):
            pin = self._board.oscillator if number == channel else pickup
            loop.captures[number].listen(pin)
            loop.relay.pins[number] = pin

    def disconnect(self) -> None:
        self.feed(None)
        Pin(self._board.oscillator, Pin.OUT, value=0)
        self._timer.deinit()
        for pin in self._pickups + (self._board.relay, self._board.feedback):
            Pin(pin).irq(None)

    def resolution(self, rate_hz: float) -> float:
        """Return the step between the rates that can be played near this one, as a share."""
        return 2 * rate_hz / self._clock_hz

    def play(self, rate_hz: float) -> float:
        """Change to the nearest rate that can be played, and return it."""
        word = round((self._clock_hz / rate_hz - _EXTRA_CYCLES) / 2)
        self._machine.put(word)
        self._machine.active(1)
        return self._clock_hz / (2 * word + _EXTRA_CYCLES)

    def time_the_release(self) -> None:
        self._released_us = self._contact_us = None
        self._loop.guard.on_overspeed = self._release

    def release_time_s(self) -> "float | None":
        """Return the time from the relay pin's fall to the contact's first touch, if both came."""
        if self._released_us is None or self._contact_us is None:
            return None
        return ticks_diff(self._contact_us, self._released_us) / 1e6

    def _release(self) -> None:
        """Note the time here, since the pin's interrupt has to wait for the rest of the tick."""
        self._on_release(None)
        self._loop.release()

    def _on_real_pulse(self, _pin: object) -> None:
        self.interrupted = "Real pulse seen"
        self._loop.guard.trip(causes.TEST)

    def _on_time_limit(self, _timer: object) -> None:
        self.interrupted = "Out of time"
        self._loop.guard.trip(causes.TEST)
        self._machine.active(0)

    def _on_release(self, _pin: object) -> None:
        if self._released_us is None:
            self._released_us = ticks_us()

    def _on_contact(self, _pin: object) -> None:
        if self._released_us is not None and self._contact_us is None:
            self._contact_us = ticks_us()
