"""The hardware watchdog, which resets the board. On all but an ESP32 that releases the relay."""

from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.stubs.hardware import Hardware

_TIMEOUT_MS = const(2000)  # Longer than any flash erase.
_LONGEST_MS = const(8000)

# On rp2, machine.reset() also uses the watchdog. Only a real timeout leaves this mark.
_TIMED_OUT = const(0x6AB73121)
_SCRATCH_4 = const(0x1C)


def control_address(hardware: "Hardware") -> int:
    return 0x400D8000 if "RP2350" in hardware.model else 0x40058000


def caused_reset(hardware: "Hardware") -> bool:
    """Say whether this start follows a timeout. Ask before `start`."""
    if (
        hardware.platform == "rp2"
        and hardware.mem32[control_address(hardware) + _SCRATCH_4] != _TIMED_OUT
    ):
        return False
    return hardware.reset_cause() == hardware.WDT_RESET


def start(hardware: "Hardware") -> "Any":
    return hardware.WDT(timeout=_TIMEOUT_MS)


def stop(hardware: "Hardware") -> None:
    """Leave the prompt in peace: for good on rp2, and for as long as can be elsewhere."""
    if hardware.platform == "rp2":
        control = control_address(hardware)
        hardware.mem32[control] = hardware.mem32[control + _SCRATCH_4] = 0
    else:
        hardware.WDT(timeout=_LONGEST_MS)
