"""The hardware that the panel works through: screen, buttons and a clock."""

from rimguard.drivers.ssd1306 import Ssd1306
from rimguard.native import const, micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.boards import Board

_BUS_HZ = const(400_000)
_BUS_TIMEOUT_US = const(20_000)  # A page takes 3 ms, and more for the trip loop's share.
_TIMER_MS = const(4)
_BETWEEN_ERRANDS_MS = const(3)  # So that errands which have queued up cannot starve the main loop.
# On top of the main loop, a Pico's stack of 7.9 KB must hold an errand, 1.9 KB, and then the trip
# loop's tick, up to 2.7 KB. A tick that finds no room stops the firmware.
_DEEPEST_ERRAND_BYTES = const(3000)


def open_display(board: "Board") -> Ssd1306:
    hardware = board.hardware
    # A Pyboard's buses have fixed pins, and refuse to be told them.
    pins = {}
    if board.platform != "pyboard":
        pins = {"sda": hardware.Pin(board.sda), "scl": hardware.Pin(board.scl)}
    return Ssd1306(lambda: hardware.I2C(board.i2c, freq=_BUS_HZ, timeout=_BUS_TIMEOUT_US, **pins))


class Front:
    def __init__(self, board: "Board", display: Ssd1306) -> None:
        from rimguard.drivers.buttons import Buttons

        self.display = display
        self._hardware = hardware = board.hardware
        hardware.flatten_imports()
        pins = hardware.Pin
        self.buttons = Buttons([pins(pin, pins.IN, pins.PULL_UP) for pin in board.buttons])
        self.clock_ms = hardware.ticks_ms
        self._timer = hardware.Timer(1 if board.platform == "esp32" else -1)

    def start_errands(self, errand: "Callable[[], None]") -> None:
        """Interrupt the main loop for `errand` over and over, until `stop_errands`."""
        hardware = self._hardware
        due_ms = hardware.ticks_ms()

        def interrupt(_timer: object) -> None:
            nonlocal due_ms
            if (
                hardware.ticks_diff(hardware.ticks_ms(), due_ms) < 0
                or micropython.stack_use() > _DEEPEST_ERRAND_BYTES
            ):
                return
            try:
                errand()
            except Exception:
                pass  # If it lasts, the main loop will meet it too.
            due_ms = hardware.ticks_add(hardware.ticks_ms(), _BETWEEN_ERRANDS_MS)

        self._timer.init(period=_TIMER_MS, callback=interrupt)

    def stop_errands(self) -> None:
        self._timer.deinit()
