"""Arithmetic on lengths of time under 2**30 ticks that never outgrows a board's 32-bit words."""

from array import array

from rimguard.native import const, micropython, ptr32

_LONGEST = const(0x3FF00000)
_SPEED_BITS = const(14)
_FASTEST = const(0x7FFF)  # Under twice the setpoint, so that a square fits in 30 bits.

_SHIFT = const(0)
_NUMERATOR = const(1)


def speed_scale(setpoint_turn_ticks: int) -> "array[int]":
    """Return what `speed` needs to know of the setpoint."""
    shift = 0
    while setpoint_turn_ticks >> shift >= 0x10000:
        shift += 1
    return array("i", (shift, setpoint_turn_ticks >> shift << _SPEED_BITS))


@micropython.viper
def speed(scale: ptr32, turn_ticks: int) -> int:
    """Return the speed of that turn, where the setpoint is 2**14."""
    share = scale[_NUMERATOR] // ((turn_ticks >> scale[_SHIFT]) + 1)
    return share if share < _FASTEST else _FASTEST


@micropython.viper
def ratio(ticks: int, other_ticks: int) -> int:
    """Return the first over the second in 256ths, or 0 if that is 4 or more."""
    if ticks >> 2 >= other_ticks:
        return 0
    while other_ticks >> 16:
        ticks >>= 1
        other_ticks >>= 1
    return (ticks << 8) // other_ticks


@micropython.viper
def scaled(ticks: int, in_256ths: int) -> int:
    product = (ticks >> 8) * in_256ths
    return _LONGEST if product >= _LONGEST else product + ((ticks & 0xFF) * in_256ths >> 8)


@micropython.viper
def near(ticks: int, expected: int, eighths: int) -> bool:
    margin = (expected >> 3) * eighths
    return ticks > expected - margin and ticks < expected + margin
