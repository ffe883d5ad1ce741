"""The only code that touches hardware."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._hardware import Hardware


def _or_real(hardware: "Hardware | None") -> "Hardware":
    if hardware:
        return hardware
    from rimguard.drivers import _chip

    return _chip  # type: ignore[return-value]  # MicroPython's own modules have no types here.
