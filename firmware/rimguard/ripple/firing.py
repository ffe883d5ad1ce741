"""A weak cylinder, from the wave that it leaves once in each cycle of a four-stroke engine.

Each period is held against the same one a turn later, which leaves out the wheel's errors.
It reads the teeth for itself, so neither `cycle_turns` nor an unsteady speed stops it.
"""

from rimguard.native import const, micropython, ptr16, ptr32
from rimguard.ripple.spectrum import SINE
from rimguard.ripple.window import at_hand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.core import Guard
    from rimguard.stubs.settings import HalfOrder

_STAGES = const(4)  # Of sums of half cycles. Together they hold eight cycles.
_HALVES = const(16)  # Of a cycle, for one figure.
_STEADY = 0.75  # The share of the wave's power that must stand still, as a cylinder's does.
_ALARM_LOSS = 0.15  # Sound cylinders, a few per cent apart, add up to less.
# Each figure adds its excess over that to the evidence, so a near thing takes long to decide.
_MOST_STEP = 0.1
_PROOF = 0.24

_WRAP = const(0x3FFFFFFF)
_UNIT = const(2048)  # As in a spectrum.
_PHASE_BITS = const(19)
_CIRCLE = const(512 << 19)
_TIME_BITS = const(14)  # Two spans' ticks are shifted down to so many, to find a phase.
_MOST_GAIN = const(1 << 22)  # So that its product with nine bits of sine fits a word.


@micropython.viper
def _correlate(
    ring: ptr32, mask: int, edge: int, end: int, span: int, shift: int, phase: int, rate: int
) -> int:
    """Return the sum of a sine times the ticks that each period gains in `span` edges.

    The phase moves on with the two periods' time, so a gap counts for its true angle.
    """
    sine = ptr16(SINE)
    total = (end - edge) >> 1  # What rounding down will lose.
    time = 0
    while edge < end:
        period = (ring[(edge + 1) & mask] - ring[edge & mask]) & _WRAP
        later = (ring[(edge + span + 1) & mask] - ring[(edge + span) & mask]) & _WRAP
        middle = (phase + ((time + ((period + later) >> 1)) >> shift) * rate) & (_CIRCLE - 1)
        time += period + later
        later -= period
        if (later + _MOST_GAIN) >> 23 == 0:
            total += (later * ((sine[middle >> _PHASE_BITS] - _UNIT) >> 3)) >> 8
        edge += 1
    return total


class Firing:
    """`loss` is in shares of one cylinder's work at full load. Call `follow` as teeth come."""

    def __init__(self, expected: "HalfOrder", guard: "Guard") -> None:
        self.loss: float | None = None
        self.alarm = False
        self._guard = guard
        self._expected = expected
        self._span = expected["span"]
        self._cycle = round(self._span / expected["waves"])
        self._step = round(_CIRCLE * expected["waves"] / self._span)  # Of phase, for each edge.
        self._evidence = 0.0
        self._earlier = [0j] * _STAGES
        self._first = self._phase = self._halves = 0
        self._restart()

    def follow(self) -> None:
        """Take each half cycle that has come."""
        teeth, span = self._guard.teeth, self._span
        while (ready := at_hand(teeth, self._first)) > span + max(span, self._cycle + 1 >> 1):
            ring, mask = teeth.ring, len(teeth.ring) - 1
            first, count = self._first & mask, (self._cycle + self._halves % 2) // 2
            ticks, shift = (ring[(first + 2 * span) & mask] - ring[first]) & _WRAP, 0
            while ticks >> shift + _TIME_BITS:
                shift += 1
            phase, rate = self._phase, self._step * span // ((ticks >> shift) + 1)
            sine = _correlate(ring, mask, first, first + count, span, shift, phase, rate)
            self._phase = (phase + count * self._step) % _CIRCLE
            phase += _CIRCLE // 4
            cosine = _correlate(ring, mask, first, first + count, span, shift, phase, rate)
            self._first = (self._first - _WRAP - 1 + count) & _WRAP
            self._take(complex(sine, cosine), ticks + 1)
        if ready < 0 or (self.alarm and not self._guard.speed_rad_s(0)):
            self._restart()

    def _restart(self) -> None:
        self._first = self._guard.teeth.head()
        self._phase, self._halves = 0, -_STAGES
        if not self._guard.speed_rad_s(0):
            self.alarm, self._evidence = False, 0.0
        if not self.alarm:
            self.loss = None

    def _take(self, wave: complex, ticks: int) -> None:
        """Two halves make a cycle. Each further sum cancels more of a changing mean speed."""
        earlier = self._earlier
        for stage in range(_STAGES):
            wave, earlier[stage] = wave + earlier[stage], wave
        self._halves += 1
        if self._halves <= 1:
            self._sum, self._power = 0j, 0.0
        expected, rad_s = self._expected, self._guard.speed_rad_s(0)
        band = min(int(rad_s / expected["band_rad_s"]), len(expected["dead"]) - 1)
        scale = rad_s**2 / (expected["dead"][band] * ticks)
        self._sum += wave * scale / (_HALVES << _STAGES - 1)
        # The sum of two cycles still holds the slower waves of a load that pulses.
        self._power += (abs(earlier[2]) * scale / 2) ** 2 / _HALVES
        if self._halves == _HALVES:
            self._halves = 0
            self._weigh(abs(self._sum), expected["sound"][band])

    def _weigh(self, size: float, sound: float) -> None:
        loss = max(min(size - sound, 1.0), 0.0)
        wanders = loss > _ALARM_LOSS and size**2 < _STEADY * self._power
        step = max(
            min(0 if wanders else loss, _ALARM_LOSS + _MOST_STEP) - _ALARM_LOSS, -_MOST_STEP
        )
        self._evidence = max(min(self._evidence + step, _PROOF), 0.0)
        self.alarm = self._evidence >= _PROOF or (self.alarm and self._evidence > 0)
        hidden = not loss and sound > _ALARM_LOSS
        if not (wanders or hidden):
            self.loss = loss
        elif not self.alarm:
            self.loss = None
