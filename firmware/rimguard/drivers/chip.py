"""The real hardware. All else is handed this module, or a stand-in that has the same names."""

import gc
import sys
from time import ticks_add, ticks_diff, ticks_ms, ticks_us  # type: ignore[attr-defined]

import machine
from machine import I2C, UART, WDT, WDT_RESET, Pin, Timer, freq, mem32, reset_cause
from rimguard.modules import unload
from rimguard.native import const
from rimguard.storage import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    # For the linter's sake: a board would spend heap on the list.
    __all__ = ["I2C", "UART", "WDT", "WDT_RESET", "Pin", "Store", "Timer", "freq", "mem32"]
    __all__ += ["reset_cause", "ticks_add", "ticks_diff", "ticks_ms", "ticks_us", "unload"]

_PIO1 = const(0x50300000)  # The same on both chips.
_TIM7_PRIORITY = const(0xE000E400 + 55)
_LOWEST_PRIORITY = const(0xF0)

platform = sys.platform
version = sys.implementation.version
model = sys.implementation._machine  # noqa: SLF001
limit_garbage = gc.threshold  # type: ignore[attr-defined]
disable_irq, enable_irq = machine.disable_irq, machine.enable_irq
free_bytes = gc.mem_free  # type: ignore[attr-defined]


def idle() -> None:
    """Called in every loop that waits. It must not sleep: the emulator would stop the PIO."""


def flatten_imports() -> None:
    from rimguard.drivers import _flat_imports

    _flat_imports.install()


def open_pwm(pin: int, rate_hz: int) -> "Any":
    return machine.PWM(Pin(pin), freq=rate_hz, duty_u16=0)


def open_pio_capture(*arguments: "Any") -> "Any":
    from rimguard.drivers.pio_capture import PioCapture

    return PioCapture(*arguments)


def backstop_pio() -> "tuple[Any, Any, Any]":
    """Return the class of the state machines, their programs and their registers."""
    from rp2 import StateMachine

    from rimguard.drivers import pio_programs

    return StateMachine, pio_programs, _PIO1


def start_pyboard_timer(rate_hz: int, tick: "Callable[[Any], object]") -> "Any":
    import pyb  # Its machine.Timer counts whole milliseconds.

    timer = pyb.Timer(7, freq=rate_hz, callback=tick)
    machine.mem8[_TIM7_PRIORITY] = _LOWEST_PRIORITY  # So that no edge waits for a tick to end.
    return timer
