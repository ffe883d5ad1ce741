"""The boards that rimguard runs on: what is wired where, and what each can keep up with."""

from math import pi

from rimguard.guard.wheel import Wheel, sensors
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rimguard.stubs.hardware import Hardware
    from rimguard.stubs.settings import PickupSettings, Settings

NAMES = ("pico", "pico-emulator", "pico2", "esp32", "pyboard")
MICROPYTHONS = ((1, 28),)  # The releases on which the board's tests have passed.

# How edges get their timestamps.
PIO = "pio"
HARD_IRQ = "hard-irq"
SOFT_IRQ = "soft-irq"

_FULL_CLOCK_TURN_S = const(0.25)
_GAP_EFFORT = const(17)  # Both from the loads that tools/bench_board.py measures.
_UNEVEN_EFFORT = const(20)


class Board:
    """A profile. Each pin is a value for `machine.Pin`, or None where the board has no use for it.

    Buttons and contacts close to ground; outputs are active high.
    """

    name: str
    model: str  # Of the stock image. A look-alike may have a radio or memory on our pins.
    platform: str  # As sys.platform has it.
    architecture: str  # As mpy-cross has it.
    capture: str
    max_edge_rate_hz: int  # Of both pickups together, on even teeth.
    stock_clock_hz = 1_000_000  # Of the timestamps, undivided.
    pio_divider = 1  # The least that may be used.
    tested_on: "str | None" = None  # None: this profile has never been run.

    pickup: "int | str"
    second_pickup: "int | None" = None
    relay: "int | str"
    reset: "int | str"
    manual_trip: "int | str"
    standby: "int | str | None" = None  # None where no pin is safe to ground at boot.
    led: "int | str"
    alarm: "int | str"
    feedback: "int | str"  # The relay's normally closed contact: low once it has released.
    buttons: "tuple[int | str, ...]"  # Up, down, OK, back.
    i2c: int
    sda: "int | str"
    scl: "int | str"
    uart: int
    tx: "int | str"
    rx: "int | str"
    rs485_direction: "int | str"
    oscillator: "int | None" = None  # The proof test's pulses. It is left unconnected.
    current_loop: "int | None" = None  # PWM for a 4-20 mA transmitter.
    pulsed_relay = False
    hardware: "Hardware"  # The chip or a stand-in, once the board has been opened.

    def mismatch(self, model: str, version: tuple) -> "str | None":
        """Return why this profile may not run there. Both are as `sys.implementation` has them."""
        if version[:2] not in MICROPYTHONS or "preview" in version:
            listed = " or ".join(f"{major}.{minor}" for major, minor in MICROPYTHONS)
            found = ".".join(map(str, version)).rstrip(".")
            return f"the board runs MicroPython {found}, and rimguard needs the {listed} release"
        if model != self.model:
            return f"the board is a {model}, not a {self.model}"
        return None

    def pickups(self, settings: "Settings") -> tuple:
        """Return the pins of this machine's one or two pickups."""
        return (self.pickup, self.second_pickup)[: len(sensors(settings))]

    def divider(self, settings: "Settings", trip_rad_s: float) -> int:
        """Return the divider for a setpoint: the slower wheel's turn must fit in the counters."""
        if self.capture != PIO:
            return 1
        wheel_rad_s = trip_rad_s * min(sensor["ratio"] for sensor in sensors(settings))
        return max(self.pio_divider, 1 + int(2 * pi / wheel_rad_s / _FULL_CLOCK_TURN_S))

    def clock_hz(self, settings: "Settings", trip_rad_s: float) -> int:
        """Return the rate of the timestamps, with the processor at its stock speed."""
        return self.stock_clock_hz // self.divider(settings, trip_rad_s)

    def objections(self, settings: "Settings", trip_rad_s: float) -> "Iterator[str]":
        """Yield each reason why this board cannot protect that machine."""
        if not settings["sensor"]:
            yield "the machine has no sensor"
        if settings["speed"].get("standby_contact") and self.standby is None:
            yield f"the {self.name} has no pin for a standby contact: remove it or use a Pico"
        if None in self.pickups(settings):
            yield f"the {self.name} cannot take a second pickup: remove it or use a Pico"
        # A lost edge reads as lower speed. A setpoint exactly at the stated rate is accepted.
        rate_hz = load_hz = 0.0
        for sensor in sensors(settings):
            own_hz = edge_rate_hz(sensor, trip_rad_s)
            rate_hz += own_hz
            load_hz += own_hz * (_effort(Wheel(sensor["wheel"])) if self.capture == PIO else 1)
        if round(load_hz) > self.max_edge_rate_hz:
            most_hz = round(self.max_edge_rate_hz * rate_hz / load_hz)
            yield (
                f"{round(rate_hz):,} edges a second in all, at the setpoint, are too fast for "
                f"this board, which keeps up with {most_hz:,} from such wheels: use fewer teeth"
                + ("" if self.capture == PIO else " or a Pico")
            )


class _Pico(Board):
    model = "Raspberry Pi Pico with RP2040"
    platform = "rp2"
    architecture = "armv6m"
    capture = PIO
    max_edge_rate_hz = 250_000
    stock_clock_hz = 62_500_000
    tested_on: "str | None" = "an emulator"

    pickup, relay, reset, manual_trip, led = 2, 3, 6, 7, 25
    second_pickup, alarm, feedback, standby = 18, 14, 9, 16
    buttons = (10, 11, 12, 13)
    i2c, sda, scl = 0, 4, 5
    uart, tx, rx, rs485_direction = 0, 0, 1, 8
    oscillator, current_loop = 15, 17


class _PicoEmulator(_Pico):
    pio_divider = 10  # rp2040py drops PIO cycles at anything faster.


class _Pico2(_Pico):
    model = "Raspberry Pi Pico2 with RP2350"
    architecture = "armv7m"
    stock_clock_hz = 75_000_000
    tested_on = None


class _Esp32(Board):
    model = "Generic ESP32 module with ESP32"
    platform = "esp32"
    architecture = "xtensawin"
    capture = SOFT_IRQ
    max_edge_rate_hz = 1000  # Edges wait in a queue of eight, which overflows silently.

    pickup, relay, reset, manual_trip, led = 27, 26, 32, 33, 2
    alarm, feedback = 23, 25
    buttons = (13, 14, 18, 19)
    i2c, sda, scl = 0, 21, 22
    uart, tx, rx, rs485_direction = 2, 17, 16, 4


class _Pyboard(Board):
    model = "PYBv1.1 with STM32F405RG"
    platform = "pyboard"
    architecture = "armv7emsp"
    capture = HARD_IRQ
    max_edge_rate_hz = 5000

    pickup, relay, reset, manual_trip, led = "X1", "X2", "X3", "X4", "LED_GREEN"
    alarm, feedback, standby = "X5", "Y4", "X6"
    buttons = ("Y5", "Y6", "Y7", "Y8")
    i2c, sda, scl = 1, "X10", "X9"
    uart, tx, rx, rs485_direction = 6, "Y1", "Y2", "Y3"


def profile(name: str) -> Board:
    if name not in NAMES:
        raise ValueError("board must be one of " + ", ".join(NAMES))
    board = (_Pico, _PicoEmulator, _Pico2, _Esp32, _Pyboard)[NAMES.index(name)]()
    board.name = name
    return board


def _effort(wheel: Wheel) -> float:
    """Return a Pico's work for each place on this wheel, as a multiple of an even tooth's."""
    from rimguard.guard import allowance  # Not at the top, so that start-up can unload it.

    if wheel.index_teeth or allowance.few_teeth(wheel):
        return _UNEVEN_EFFORT
    return (wheel.edges + _GAP_EFFORT * len(wheel.gaps)) / wheel.places


def edge_rate_hz(sensor: "PickupSettings", speed_rad_s: float) -> float:
    """Return the rate of the edges between a wheel's gaps, where it is highest."""
    wheel = Wheel(sensor["wheel"])
    return (wheel.places + wheel.index_teeth) * sensor["ratio"] * speed_rad_s / (2 * pi)
