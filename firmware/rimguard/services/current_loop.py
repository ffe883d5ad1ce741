"""The speed as a 4-20 mA signal, through a PWM pin and the transmitter in boards/pico."""

from rimguard.guard import causes
from rimguard.native import const
from rimguard.records.record import PROOF_TEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.monitor import Monitor
    from rimguard.stubs.hardware import Hardware

_PWM_HZ = const(2000)
_UPDATE_MS = const(50)
_CLOCK_MASK = const(0x3FFFFFFF)
_FULL_SPEED = const(1.25)  # Of the setpoint: 20 mA.
_HIGHEST_MA = const(20.5)  # A receiver may take 21 mA and more for a fault.
_DUTY_A_MA = const(65535 / 24)  # The transmitter gives 24 mA with the pin high.


class CurrentLoop:
    """It gives no current while the speed is not known, as a dead board does."""

    def __init__(self, monitor: "Monitor", hardware: "Hardware") -> None:
        self._monitor = monitor
        self._pwm = hardware.open_pwm(monitor.board.current_loop, _PWM_HZ)
        self._clock_ms = hardware.ticks_ms
        self._updated_ms = 0

    def poll(self) -> None:
        now_ms = self._clock_ms()
        if (now_ms - self._updated_ms) & _CLOCK_MASK >= _UPDATE_MS:
            self._updated_ms = now_ms
            self._pwm.duty_u16(int(_DUTY_A_MA * self._milliamps()))

    def close(self) -> None:
        self._pwm.duty_u16(0)

    def _milliamps(self) -> float:
        monitor = self._monitor
        guard = monitor.loop.guard
        testing = monitor.recorder and monitor.recorder.kind == PROOF_TEST
        share = guard.speed_rad_s() / monitor.limits.trip_rad_s
        # Evidence also runs out over the setpoint, but there a reading is bad news in any case.
        doubtful = share < 1 and guard.unseen()
        if testing or doubtful or guard.alarms() & causes.ALARM_SIGNAL_LOSS:
            return 0.0
        return min(4 + 16 * share / _FULL_SPEED, _HIGHEST_MA)
