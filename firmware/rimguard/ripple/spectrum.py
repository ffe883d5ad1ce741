"""One cycle's ripple as harmonics of the cycle, and the curve that those above the noise make."""

import math
from array import array

from rimguard.native import const, micropython, ptr16, ptr32
from rimguard.ripple.window import words

POINTS = const(256)  # In the curve of one cycle.
LEVEL = const(1 << 24)  # The offset of the curve.
_NO_RIPPLE = const(1 << 18)  # The offset of the ripple, which is also its bound.
_UNIT = const(2048)  # The sine's amplitude, and its offset: viper reads 16 bits unsigned.
SINE = array("H", (round(_UNIT * (1 + math.sin(math.pi * i / 256))) for i in range(512)))
_CLEARANCE = const(3)  # Noise alone reaches this many times its mean once in a thousand.
_QUARTER = const(128)
_TABLE_MASK = const(511)
_PHASE_BITS = const(20)  # Of a phase, below those that index the table.
_CIRCLE = const(512 << 20)
_UNIT_BITS = const(11)
_NOISE_BITS = const(8)
_LEAN_BITS = const(6)
_ROUNDING = const(2)  # In the unit of the ripple.
_NOISE_DECAY = const(8)  # The estimate of noise falls by at most one part in this a cycle.


@micropython.viper
def _correlate(ripple: ptr32, count: int, sine: ptr16, step: int, phase: int, shift: int) -> int:
    """Return the sum of ripple times sine, over 2**shift: below 2**29 if count <= 2**shift."""
    total = count >> 1  # What rounding down will lose.
    for i in range(count):
        total += ((ripple[i] - _NO_RIPPLE) * (sine[phase >> _PHASE_BITS] - _UNIT)) >> shift
        phase = (phase + step) & (_CIRCLE - 1)
    return total


@micropython.viper
def _add_wave(curve: ptr32, sine: ptr16, step: int, along_sine: int, along_cosine: int):
    angle = 0
    for i in range(POINTS):
        wave = along_sine * (sine[angle & _TABLE_MASK] - _UNIT)
        wave += along_cosine * (sine[(angle + _QUARTER) & _TABLE_MASK] - _UNIT)
        curve[i] += wave >> _UNIT_BITS
        angle += step


@micropython.viper
def _crest(curve: ptr32, sign: int) -> int:
    """Return the greatest of sign times the curve, from a parabola through the top points."""
    top = 0
    for i in range(POINTS):
        if sign * (curve[i] - curve[top]) > 0:
            top = i
    left = sign * (curve[top] - curve[(top - 1) & (POINTS - 1)])
    right = sign * (curve[top] - curve[(top + 1) & (POINTS - 1)])
    lean = ((left - right) << _LEAN_BITS) // (left + right + 1)
    return sign * curve[top] + ((lean * (left - right)) >> _LEAN_BITS) // 8


@micropython.viper
def _clear(curve: ptr32):
    for i in range(POINTS):
        curve[i] = LEVEL


class Spectrum:
    """Harmonics 1 to `highest` of a cycle of `count` places, in the unit of the ripple.

    Jitter and misplaced teeth are errors of angle, so in speed they grow with the harmonic.
    `probes`, harmonics too high for real ripple, give that slope, and `noise` is 256 times it.
    """

    def __init__(self, count: int, highest: int, probes: "range") -> None:
        self.sines = words(highest + 1)
        self.cosines = words(highest + 1)
        self.curve = words(POINTS)
        self.noise = 0
        self.start = 0  # The place where the curve begins.
        self.count, self.highest, self.probes = count, highest, probes
        self._shift = 0
        while 1 << self._shift < count:
            self._shift += 1
        self._divisors = words(highest + 1 + len(probes))  # The probes' are last, in reverse.
        for slot in range(-len(probes), highest + 1):
            harmonic = probes[-1 - slot] if slot < 0 else slot or 1
            # A period averages the speed over one place, which flattens the high harmonics.
            half_place = math.pi * harmonic / count
            gain = _UNIT / 2 * count / (1 << self._shift) * math.sin(half_place) / half_place
            self._divisors[slot] = round(gain)

    def clear(self) -> None:
        _clear(self.curve)
        self.noise = 0

    def probe(self, ripple: "array[int]", number: int) -> None:
        """Add one of the probes to the estimate of noise."""
        harmonic = self.probes[number]
        size = self._measure(ripple, harmonic, -1 - number)
        self.noise += (size << _NOISE_BITS) // (harmonic * len(self.probes))

    def steady_noise(self, noise: int) -> None:
        """Lean on an earlier cycle's `noise`, since so few probes may all be low by chance."""
        self.noise = max(self.noise, min(noise - noise // _NOISE_DECAY, 3 * self.noise // 2))

    def add(self, ripple: "array[int]", harmonic: int, few_teeth: int) -> int:
        """Add a harmonic unless enough teeth show that it may be noise. Return its amplitude."""
        size = self._measure(ripple, harmonic, harmonic)
        floor = _ROUNDING + (_CLEARANCE * harmonic * self.noise >> _NOISE_BITS)
        if size <= floor and not few_teeth:
            self.sines[harmonic] = self.cosines[harmonic] = size = 0
        else:
            _add_wave(self.curve, SINE, 2 * harmonic, self.sines[harmonic], self.cosines[harmonic])
        return size

    def swing(self) -> int:
        """Return the curve's maximum less its minimum."""
        return _crest(self.curve, 1) + _crest(self.curve, -1)

    def _measure(self, ripple: "array[int]", harmonic: int, slot: int) -> int:
        """Keep a harmonic's two parts, and return its amplitude to within 7 %."""
        count, shift, divisor = self.count, self._shift, self._divisors[slot]
        step = _CIRCLE // count * harmonic
        phase = (step >> 1) + (1 << _PHASE_BITS >> 1)  # The place's middle; round to an entry.
        sine = _correlate(ripple, count, SINE, step, phase, shift) // divisor
        cosine = _correlate(ripple, count, SINE, step, phase + (_CIRCLE >> 2), shift) // divisor
        if slot > 0:  # Not a probe.
            self.sines[slot], self.cosines[slot] = sine, cosine
        sine, cosine = abs(sine), abs(cosine)
        return max(sine, cosine) + 3 * min(sine, cosine) // 8  # No square root: no float.
