"""The swing of a cycle that is too long for its harmonics to hold its sharp parts.

A press's stroke, or a ripple within each turn, is read from the speeds themselves.
"""

from array import array

from rimguard.native import const, micropython, ptr32

_PARTS = const(24)  # Of a turn, over which the speeds are averaged.
_NOISE_BITS = const(8)  # As in a spectrum.


@micropython.viper
def _swing(ripple: ptr32, count: int, width: int) -> int:
    """Return max - min of the mean over `width` places. Each is under 2**19."""
    total = most = 0
    least = 1 << 29
    for i in range(count + width):
        total += ripple[i % count]
        if i >= width:
            total -= ripple[i - width]
            most = total if total > most else most
            least = total if total < least else least
    return (most - least) // width


class LongCycle:
    """Call `swing` with each cycle. `risk` is then what it adds to the uncertainty."""

    def __init__(self, count: int, turns: int) -> None:
        self.risk = 0
        self.count = count
        self._width = max(count // (_PARTS * turns), 1)
        # What tooth errors add to the plain swing, over a spectrum's noise: five deviations.
        self._grain = round(0.64 * turns * (count / turns) ** 1.5 / self._width)

    def swing(self, ripple: "array[int]", of_harmonics: int, noise: int) -> int:
        """Return the harmonics' swing, unless the speeds themselves show it to be wrong."""
        plain = _swing(ripple, self.count, self._width)
        # Averaging twice as far halves the noise, and at least doubles what a crest loses.
        blur = 2 * abs(plain - _swing(ripple, self.count, 2 * self._width))
        miss = plain - of_harmonics
        if -blur // 4 <= miss <= blur // 4 + (noise * self._grain >> _NOISE_BITS):
            self.risk = abs(miss) + blur // 4
            return of_harmonics
        self.risk = blur
        return plain
