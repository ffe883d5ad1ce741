"""Arithmetic on lengths of time under 2**30 ticks that never outgrows a board's 32-bit words."""

from rimguard.native import const, micropython

_LONGEST = const(0x1FFFFFFF)


@micropython.viper
def scaled(ticks: int, now: int, before: int) -> int:
    """Return `ticks` times now / before, or 0 if that is four times as much or out of range."""
    if now >> 2 >= before or ticks > _LONGEST:
        return 0
    while before >> 16:
        now >>= 1
        before >>= 1
    ratio = (now << 8) // before
    product = (ticks >> 8) * ratio
    return product + ((ticks & 0xFF) * ratio >> 8) if product < _LONGEST else 0
