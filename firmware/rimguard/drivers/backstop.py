"""A second trip, in PIO, that releases the relay with no help from the interpreter.

It reads each pickup's pin for itself and shares neither code nor thresholds with the guard.
"""

from math import pi

from rimguard.drivers.relay import Relay
from rimguard.guard import causes
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.guard.wheel import Wheel

MARGIN = 1.04  # Above the setpoint, so that the guard, which keeps the records, trips first.

_BURST_S = const(0.00105)  # The longest burst of noise that is ignored.
_LEAST_PITCHES = const(6)
_FEW_PLACES = const(8)
_MOST_COUNTS = const(1 << 29)
_MOST_SLOWING = const(256)  # Of one pickup's clock, which must still see a narrow pulse.

_HEARTBEAT_HZ = const(300_000)
_BEAT = const(900)  # 9 ms, in counts of three cycles.
_PULL = const(0x8080)  # pull(noblock)

# PIO 1's registers, as words.
_FIFO_STATUS = const(1)
_HEARTBEAT_QUEUE = const(4)
_HEARTBEAT_SILENT = const(1 << 8)  # That machine has pushed nothing.
_OVERSPEED_SILENT = const(3 << 9)  # Nor has either of the next two.


def _needs(wheel: "Wheel", wheel_rad_s: float) -> tuple[float, bool, float]:
    """Return the pitch that trips, whether to excuse gaps, and the patience in counts a hertz."""
    # On a wheel with a gap after every tooth, the gaps are the only pitches.
    gaps = 0 < len(wheel.gaps) < wheel.edges
    places = wheel.edges if wheel.gaps and not gaps else wheel.places
    pitch_s = 2 * pi / (MARGIN * wheel_rad_s * places)
    # Few teeth may be very uneven: a stray pulse in the one long pitch shortens two turns' worth.
    pitches = max(_LEAST_PITCHES, 2 * wheel.edges + 2 if wheel.places <= _FEW_PLACES else 0)
    pitch_counts = 0.4 * pitch_s  # Two counts take five cycles.
    # A burst shortens the pitch at each of its ends, and the late ones after it count too.
    return pitch_s, gaps, max(pitches * pitch_counts, _BURST_S / 2 + (3 + gaps) * pitch_counts)


def overspeed_settings(wheels: "list[tuple[Wheel, float]]", most_hz: int) -> tuple[tuple, list]:
    """Return the arguments of `pio_programs.overspeed`, and a word and a clock for each wheel.

    `wheels` are each with their speed at the setpoint. PIO 1 holds one program, and so one count
    for the patience. The wheel that needs longer gets it from a slower clock.
    """
    needs = [_needs(*each) for each in wheels]
    counts = [most_hz * need[2] for need in needs]
    patience, shift = 1 + int(min(max(min(counts), max(counts) / _MOST_SLOWING), _MOST_COUNTS)), 0
    while patience > 31:  # An instruction holds five bits.
        patience, shift = (patience + 1) >> 1, shift + 1
    machines = []
    for pitch_s, gaps, counts_a_hertz in needs:
        clock_hz = min(most_hz, (patience << shift) / counts_a_hertz)
        word = int((pitch_s * clock_hz - 8) / 5)  # It takes 5 N + 8 cycles to give up a tooth.
        word -= (word ^ gaps) & 1
        # The clock makes up for the word's rounding.
        machines.append((word, min(most_hz, round((5 * word + 8) / pitch_s))))
    return (patience, shift), machines


class BackstoppedRelay(Relay):
    """Releases by itself on overspeed at any of `pins`, and 9 ms after the last `hold`."""

    def __init__(self, board: "Board", wheels: "list[tuple[Wheel, float]]") -> None:
        hardware = board.hardware
        super().__init__(board.relay, hardware)
        state_machine, programs, registers = hardware.backstop_pio()
        self._registers = registers
        self.pins = [board.pickup, board.second_pickup]  # Read by `prepare`.
        arguments, self._settings = overspeed_settings(
            wheels, hardware.freq() // board.pio_divider
        )
        self._program = programs.overspeed(*arguments)
        self._heartbeat_program = programs.heartbeat
        self._machines = [state_machine(4 + number) for number in range(1 + len(wheels))]

    def prepare(self) -> None:
        heartbeat, *watchers = self._machines
        heartbeat.init(self._heartbeat_program, _HEARTBEAT_HZ, sideset_base=self._pin)
        _start(heartbeat)
        for machine, pin, (word, clock_hz) in zip(watchers, self.pins, self._settings):
            machine.init(self._program, clock_hz, in_base=pin, jmp_pin=pin, sideset_base=self._pin)
            _start(machine)
            machine.put(word)

    @micropython.viper
    def hold(self) -> int:
        # Straight to the registers: StateMachine's methods would cost a tenth of the tick.
        pio = ptr32(self._registers)
        empty = pio[_FIFO_STATUS]
        if empty & _OVERSPEED_SILENT != _OVERSPEED_SILENT:
            return int(causes.BACKSTOP)
        if empty & _HEARTBEAT_SILENT == 0:
            return int(causes.INTERNAL)
        pio[_HEARTBEAT_QUEUE] = _BEAT
        return 0

    def release(self) -> None:
        Relay.release(self)
        for machine in self._machines:
            machine.active(0)


def _start(machine: "Any") -> None:
    # On silicon `init` empties the queues; on the emulator it does not.
    while machine.rx_fifo():
        machine.get()
    while machine.tx_fifo():
        machine.exec(_PULL)
    machine.active(1)
