"""A stand-in for a board's chip, with the names of `rimguard.drivers.chip` and its own clock.

Code takes no time here. Time passes in `run_until`, which is also where interrupts come.
"""

import gc

from rimguard_host.rig import peripherals as parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_MODELS = {
    "rp2": "Raspberry Pi Pico with RP2040",
    "esp32": "Generic ESP32 module with ESP32",
    "pyboard": "PYBv1.1 with STM32F405RG",
}
_MASK = 0x3FFFFFFF
_NEVER_US = 1 << 60
_IDLE_US = 1000
_FIRST_US = _MASK - 500_000  # So that every run crosses the wrap of ticks_us.
_SOFT_QUEUE = 8
_WATCHDOG_CONTROL, _WATCHDOG_SCRATCH, _TIMED_OUT = 0x40058000, 0x4005801C, 0x6AB73121


class Hardware:
    """`inputs` are the levels that the world puts on pins; `outputs` are those that it drives."""

    PWRON_RESET, WDT_RESET, SOFT_RESET = 1, 3, 5
    version = (1, 28, 0)

    def __init__(self, platform: str = "rp2", flash: "Any" = None, screen: bool = False) -> None:
        self.platform, self.model = platform, _MODELS[platform]
        self.flash = flash or parts.Flash()
        self.screen = parts.Screen(screen)
        self.Pin, self.Timer, self.UART = (
            type(kind.__name__, (kind,), {"hardware": self})
            for kind in (parts.Pin, parts.Timer, parts.Uart)
        )
        self.now_us = 0
        self.inputs: dict[object, int] = {}
        self.outputs: dict[object, int] = {}
        self.on_output: Callable[[object, int], None] | None = None
        self.received = self.sent = b""
        self.mem32 = parts.Memory()
        self.reset(self.PWRON_RESET)

    def reset(self, cause: int) -> None:
        """Stop all that the firmware started. An ESP32's watchdog leaves its pins as they are."""
        self._reset_cause = cause
        if cause == self.PWRON_RESET:
            self.mem32 = parts.Memory()
        self.timers: list[Any] = []
        self.on_edge: Callable[[], None] | None = None
        self.captures: list[parts.Capture] = []  # In the order of the pickups.
        self.backstop = parts.Backstop(self)
        self.pwm = parts.Pwm()
        self.masked = False  # Interrupts are off.
        self.soft_queue: list | None = None  # A list while soft callbacks have to wait.
        self.mem32[_WATCHDOG_CONTROL] = self._watchdog_us = self._fed_us = self._next_us = 0
        if self.platform != "esp32" or cause != self.WDT_RESET:
            for name in list(self.outputs):
                self.drive(name, 0)
                del self.outputs[name]

    def soft_reset(self) -> None:
        """Only an rp2 goes on reporting the hard reset before it."""
        if self.platform != "rp2":
            self._reset_cause = self.SOFT_RESET

    def drive(self, name: object, level: object) -> None:
        before, self.outputs[name] = self.outputs.get(name, 0), 1 if level else 0
        if self.on_output and before != self.outputs[name]:
            self.on_output(name, self.outputs[name])

    def interrupt(self, handler: "Callable[[Any], object]", source: object, hard: bool) -> None:
        if hard or self.soft_queue is None:
            handler(source)
            self.backstop.hear()
        elif len(self.soft_queue) < _SOFT_QUEUE:
            self.soft_queue.append((handler, source))

    def add_timer(self, timer: "Any") -> None:
        self.timers.append(timer)
        self._next_us = 0

    def run_until(self, end_us: int) -> None:
        while self._next_us <= end_us:
            self.now_us = max(self.now_us, self._next_us)
            self._do_what_is_due()
        self.now_us = max(self.now_us, end_us)

    def wake(self) -> None:
        """Call after `masked` has been cleared."""
        self._next_us = 0

    def _do_what_is_due(self) -> None:
        now_us = self.now_us
        if (self.backstop.due_us or _NEVER_US) <= now_us:
            self.backstop.miss_a_beat()
        if self._bites_us() <= now_us:
            self.reset(self.WDT_RESET)
        for timer in () if self.masked else self.timers:
            if timer.due_us <= now_us:
                timer.due_us += timer.period_us
                if not timer.repeats:
                    timer.deinit()
                self.interrupt(timer.callback, timer, timer.hard)
                break
        next_us = min(self.backstop.due_us or _NEVER_US, self._bites_us())
        for timer in () if self.masked else self.timers:
            next_us = min(next_us, timer.due_us)
        self._next_us = next_us

    def _bites_us(self) -> int:
        return self._fed_us + self._watchdog_us if self.mem32[_WATCHDOG_CONTROL] else _NEVER_US

    # The rest is what the firmware calls.

    def ticks_us(self) -> int:
        return (_FIRST_US + self.now_us) & _MASK

    def ticks_ms(self) -> int:
        return self.now_us // 1000 & _MASK

    def ticks_add(self, ticks: int, more: int) -> int:
        return (ticks + more) & _MASK

    def ticks_diff(self, later: int, earlier: int) -> int:
        return ((later - earlier + (_MASK >> 1)) & _MASK) - (_MASK >> 1)

    def idle(self) -> None:
        self.run_until(self.now_us + _IDLE_US)

    def disable_irq(self) -> bool:
        was_masked, self.masked = self.masked, True
        return was_masked

    def enable_irq(self, was_masked: bool) -> None:
        self.masked = was_masked

    def freq(self) -> int:
        return 125_000_000

    def reset_cause(self) -> int:
        return self._reset_cause

    def limit_garbage(self, _threshold_bytes: int) -> None:
        """The heap is the rig's, and far larger than a board's."""

    def unload(self, _modules: list[str]) -> None:
        """The rig shares the firmware's modules, and still needs them."""

    def flatten_imports(self) -> None:
        """There is stack to spare."""

    def free_bytes(self) -> int:
        return gc.mem_free() if hasattr(gc, "mem_free") else _MASK

    def Store(self) -> "Any":  # noqa: N802
        return self.flash

    def I2C(self, _bus: int, **_options: object) -> parts.Screen:  # noqa: N802
        return self.screen

    def WDT(self, timeout: int) -> "Hardware":  # noqa: N802
        self.mem32[_WATCHDOG_CONTROL], self.mem32[_WATCHDOG_SCRATCH] = 1, _TIMED_OUT
        self._watchdog_us, self._next_us = 1000 * timeout, 0
        self.feed()
        return self

    def feed(self) -> None:
        self._fed_us = self.now_us

    def open_pwm(self, _pin: int, _rate_hz: int) -> parts.Pwm:
        return self.pwm

    def open_pio_capture(
        self, number: int, pin: int, _falling: bool, divider: int, _rate_hz: float
    ) -> "Any":
        self.captures[number:] = [parts.Capture(pin, self.freq() // divider // 2)]
        return self.captures[number]

    def backstop_pio(self) -> "tuple[Any, Any, Any]":
        return self.backstop.state_machine, self.backstop, self.backstop.registers

    def start_pyboard_timer(self, rate_hz: int, tick: "Callable[[Any], object]") -> "Any":
        return self.Timer(freq=rate_hz, callback=tick, hard=True)
