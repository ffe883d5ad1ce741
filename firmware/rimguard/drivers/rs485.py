"""A UART with an RS-485 transceiver's direction pin. It works as well with no transceiver."""

from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.stubs.hardware import Hardware

_BUFFER_BYTES = const(512)
_PARITY_CODES = {"even": 0, "odd": 1, "none": None}

_UART0_INTERRUPT_MASK = const(0x40034038)
_RECEIVE_INTERRUPTS = const(0x50)


class Rs485:
    """The line of a Modbus server. Only on a Pyboard does `send` wait for the last byte."""

    def __init__(self, board: "Board", baud: int, parity: str, character_bits: int) -> None:
        hardware = board.hardware
        self._driving = hardware.Pin(board.rs485_direction, hardware.Pin.OUT, value=0)
        self._uart = _open_uart(hardware, board, baud, _PARITY_CODES[parity])
        self._character_us = 1_000_000 * character_bits // baud + 1
        # The master may speak again sooner than the main loop comes round.
        self._timer = hardware.Timer() if board.platform == "rp2" else None
        self._on_timer = self._let_go  # Bound now, so that no collection can delay the timer.

    def receive(self) -> bytes:
        self._let_go()
        waiting = self._uart.any()
        return self._uart.read(waiting) if waiting else b""

    def send(self, frame: bytes) -> None:
        self._driving.on()
        self._uart.write(frame)
        if self._timer:
            self._timer.init(
                mode=self._timer.ONE_SHOT,
                period=(len(frame) + 1) * self._character_us,
                tick_hz=1_000_000,
                callback=self._on_timer,
                hard=True,
            )
        self._let_go()

    def _let_go(self, _timer: object = None) -> None:
        if self._driving() and self._uart.txdone():
            self._driving.off()


def _open_uart(hardware: "Hardware", board: "Board", baud: int, parity: "int | None") -> "Any":
    options = {"parity": parity, "stop": 2 if parity is None else 1, "rxbuf": _BUFFER_BYTES}
    if board.platform == "pyboard":
        return hardware.UART(board.uart, baud, **options)  # Its pins are fixed.
    # Pulled up, because a transceiver lets the pin float while it transmits.
    pins = hardware.Pin
    options.update(
        tx=pins(board.tx), rx=pins(board.rx, pins.IN, pins.PULL_UP), txbuf=_BUFFER_BYTES
    )
    if board.name != "pico-emulator":
        return hardware.UART(board.uart, baud, **options)
    # rp2040py sends at once, and raises the transmit interrupt without end.
    interrupts = hardware.disable_irq()
    uart = hardware.UART(board.uart, baud, **options)
    hardware.mem32[_UART0_INTERRUPT_MASK] = _RECEIVE_INTERRUPTS
    hardware.enable_irq(interrupts)
    return uart
