"""A second trip, in PIO, that releases the relay with no help from the interpreter.

It reads the pickup's pin for itself and shares neither code nor thresholds with the guard.
"""

from math import pi

from rimguard.drivers import _or_real
from rimguard.drivers.relay import Relay
from rimguard.guard import causes
from rimguard.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.boards import Board
    from rimguard.guard.wheel import Wheel

MARGIN = 1.04  # Above the setpoint, so that the guard, which keeps the records, trips first.

_BURST_S = 0.00105  # The longest burst of noise that is ignored.
_LEAST_PITCHES = const(6)
_FEW_PLACES = const(8)

_HEARTBEAT_HZ = const(300_000)
_BEAT = const(900)  # 9 ms, in counts of three cycles.
_PULL = const(0x8080)  # pull(noblock)

# PIO 1's registers, as words.
_FIFO_STATUS = const(1)
_HEARTBEAT_QUEUE = const(4)
_HEARTBEAT_SILENT = const(1 << 8)  # That machine has pushed nothing.
_OVERSPEED_SILENT = const(1 << 9)


def overspeed_settings(wheel: "Wheel", wheel_rad_s: float, clock_hz: int) -> tuple[int, tuple]:
    """Return the word for `pio_programs.overspeed`, and the arguments that build it."""
    # On a wheel with a gap after every tooth, the gaps are the only pitches.
    gaps = 0 < len(wheel.gaps) < wheel.edges
    places = wheel.edges if wheel.gaps and not gaps else wheel.places
    pitch_cycles = 2 * pi * clock_hz / (MARGIN * wheel_rad_s * places)
    word = round((pitch_cycles - 8) / 5)  # The program takes 5 N + 8 cycles to give up a tooth.

    # Few teeth may be very uneven: a stray pulse in the one long pitch shortens two turns' worth.
    pitches = max(_LEAST_PITCHES, 2 * wheel.edges + 2 if wheel.places <= _FEW_PLACES else 0)
    pitch_counts = 2 * (word + 1)
    # A burst shortens the pitch at each of its ends, and the late ones after it count too.
    burst_counts = int(_BURST_S * clock_hz / 2) + (3 + gaps) * pitch_counts
    patience, shift = max(pitches * pitch_counts, burst_counts), 0
    while patience > 31:  # An instruction holds five bits.
        patience, shift = (patience + 1) >> 1, shift + 1
    return word, (patience, shift, gaps)


class BackstoppedRelay(Relay):
    """Releases by itself on overspeed at `pickup`, and 9 ms after the last `hold`."""

    def __init__(self, board: "Board", wheel: "Wheel", wheel_rad_s: float, divider: int) -> None:
        hardware = _or_real(board._hardware)
        super().__init__(board.relay, hardware)
        state_machine, programs, registers = hardware.backstop_pio()
        self._registers = registers
        self.pickup = board.pickup  # Read by `prepare`.
        self._clock_hz = hardware.freq() // divider
        self._word, arguments = overspeed_settings(wheel, wheel_rad_s, self._clock_hz)
        self._program = programs.overspeed(*arguments)
        self._heartbeat_program = programs.heartbeat
        self._heartbeat = state_machine(4)
        self._overspeed = state_machine(5)

    def prepare(self) -> None:
        self._heartbeat.init(self._heartbeat_program, _HEARTBEAT_HZ, sideset_base=self._pin)
        self._overspeed.init(
            self._program,
            self._clock_hz,
            in_base=self.pickup,
            jmp_pin=self.pickup,
            sideset_base=self._pin,
        )
        for machine in (self._heartbeat, self._overspeed):
            # On silicon `init` empties the queues; on the emulator it does not.
            while machine.rx_fifo():
                machine.get()
            while machine.tx_fifo():
                machine.exec(_PULL)
            machine.active(1)
        self._overspeed.put(self._word)

    @micropython.viper
    def hold(self) -> int:
        # Straight to the registers: StateMachine's methods would cost a tenth of the tick.
        pio = ptr32(self._registers)
        empty = pio[_FIFO_STATUS]
        if empty & _OVERSPEED_SILENT == 0:
            return int(causes.BACKSTOP)
        if empty & _HEARTBEAT_SILENT == 0:
            return int(causes.INTERNAL)
        pio[_HEARTBEAT_QUEUE] = _BEAT
        return 0

    def release(self) -> None:
        Relay.release(self)
        self._heartbeat.active(0)
        self._overspeed.active(0)
