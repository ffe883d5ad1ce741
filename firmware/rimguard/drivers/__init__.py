"""The only code that touches hardware."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _or_real(hardware: "Any") -> "Any":
    if hardware:
        return hardware
    from rimguard.drivers import _chip

    return _chip
