"""From a window of periods to one speed for each tooth place, with the trend taken out."""

from rimguard.native import const, micropython, ptr8, ptr32
from rimguard.ripple.window import total, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from rimguard.ripple.profile import Profile

_PITCH = const(1 << 17)  # As in a profile, which puts the mean speed between 2**18 and 2**19.
_RECIPROCAL = const(0x3FFFFFFF)
_WIDEST_SWING = const(1 << 18)  # Half the mean speed or more. Also the offset of stored ripple.
# A speed is width over time, with 18 more bits. They are added in two halves, to stay in a word.
_HALF_BITS = const(9)
_LONGEST_BITS = const(22)  # Of a width or a time.
_FASTEST_BITS = const(3)  # No place is passed in under an eighth of the mean time,
_SLOWEST_BITS = const(2)  # nor in four times it.
_MEAN_BITS = const(2)  # Kept against rounding.
_STEADY = const(32)  # A steady speed drifts by less than one part in this over a cycle.


@micropython.viper
def _spread(
    speeds: ptr32,
    count: int,
    periods: ptr32,
    first: int,
    spans: ptr8,
    edges: int,
    widths: ptr32,
    tooth: int,
) -> bool:
    """Give each place the mean speed of the period over it; return whether all are plausible.

    `tooth` is the width that goes with period 0, or -1 to take the wheel as true.
    """
    place = 0
    ticks = 0
    width = 0
    while place < count:
        span = spans[first % edges]
        ticks += periods[first]
        width += span * _PITCH if tooth < 0 else widths[(first + tooth) % edges]
        first += 1
        if span:
            if (
                ticks <= width >> _FASTEST_BITS
                or ticks >> _SLOWEST_BITS >= width
                or (ticks | width) >> _LONGEST_BITS
            ):
                return False
            width <<= _HALF_BITS
            speed = ((width // ticks) << _HALF_BITS) + ((width % ticks) << _HALF_BITS) // ticks
            while span != 0 and place < count:
                speeds[place] = speed
                place += 1
                span -= 1
            ticks = 0
            width = 0
    return True


@micropython.viper
def _mean(speeds: ptr32, start: int, count: int) -> int:
    """Return angle over time, which is the harmonic mean of the places' speeds."""
    time = 0
    for i in range(start, start + count):
        time += _RECIPROCAL // speeds[i]
    return (_RECIPROCAL // ((time << _MEAN_BITS) // count)) << _MEAN_BITS


@micropython.viper
def _level(speeds: ptr32, start: int, count: int, mean: int, drift: int) -> bool:
    """Move a cycle to the front, less its mean and drift; return whether its swing is in range."""
    for i in range(count):
        ripple = speeds[start + i] - mean - drift * (2 * i - count) // (2 * count)
        if ripple >= _WIDEST_SWING or ripple <= 0 - _WIDEST_SWING:
            return False
        speeds[i] = _WIDEST_SWING + ripple
    return True


class Speeds:
    """A cycle of `count` places and a wheel turn of `places`, whose overlap shows the trend."""

    def __init__(self, count: int, places: int) -> None:
        self.values = words(count + places)
        self.count, self.places = count, places
        self.mean = 0
        self.drift = 0  # The speed gained in one cycle.

    def spread(
        self, periods: "array[int]", first: int, spans: bytearray, profile: "Profile | None"
    ) -> bool:
        """Fill in the speeds from period `first` on; return whether plausible and steady."""
        values, count, places = self.values, self.count, self.places
        widths = profile.widths if profile else periods
        tooth = profile.tooth if profile else -1
        if not _spread(values, len(values), periods, first, spans, len(spans), widths, tooth):
            return False
        self.mean = _mean(values, places // 2, count)
        self.drift = (total(values, count, count + places) - total(values, 0, places)) // places
        return abs(self.drift) * _STEADY <= self.mean

    def level(self) -> bool:
        """Leave the middle cycle's ripple at the front of `values`; return whether in range."""
        return _level(self.values, self.places // 2, self.count, self.mean, self.drift)
