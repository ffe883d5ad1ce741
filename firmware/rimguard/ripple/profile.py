"""A learned wheel: the true width of each period, its stored form, and finding its phase."""

from array import array

from rimguard.guard.wheel import Wheel
from rimguard.native import const, micropython, ptr32
from rimguard.ripple.window import words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PITCH = const(1 << 17)  # The width of one tooth place.
_WIDEST = const(1 << 22)
_VERSION = const(1)
_ENDLESS = const(0x3FFFFFFF)
_SMOOTH = const(1 << 20)  # The offset of stored roughness.
_MARK = const(2047)  # Roughness beyond this is a gap or an index. Clipped, its squares fit a word.
# Roughness is a difference over a mean, times 2**14. Each takes part of that shift.
_DIFFERENCE_BITS = const(9)
_SUM_BITS = const(6)
_SQUARE_BITS = const(3)  # Dropped from each square of a distance,
_PRODUCT_BITS = const(8)  # and from each term of a fit.
_SURE_TEETH = const(24)  # With so many, a match is sure if it is as near as a true wheel would be.
_BLOCKS = const(16)


@micropython.viper
def _roughen(roughness: ptr32, periods: ptr32, edges: int):
    """Fill in the second difference of the periods' logarithms, around one turn, times 2**14.

    Misplaced teeth stand out in it, while smooth ripple nearly vanishes.
    """
    slope = 0
    for i in range(-1, edges):
        period = periods[(i + edges) % edges]
        after = periods[(i + 1) % edges]
        before = slope
        slope = ((after - period) << _DIFFERENCE_BITS) // (((after + period) >> _SUM_BITS) + 1)
        if i >= 0:
            roughness[i] = _SMOOTH + slope - before


@micropython.viper
def _distance(seen: ptr32, learned: ptr32, edges: int, tooth: int, enough: int) -> int:
    """Return the squared distance if the turn seen starts at `tooth`; give up past `enough`."""
    distance = 0
    for i in range(edges):
        miss = seen[i] - learned[tooth]
        if miss > _MARK or miss < 0 - _MARK:
            miss = _MARK
        distance += (miss * miss) >> _SQUARE_BITS
        if distance > enough:
            break
        tooth = tooth + 1 if tooth + 1 < edges else 0
    return distance


@micropython.viper
def _match(seen: ptr32, learned: ptr32, edges: int, tooth: int) -> bool:
    """Return whether the turn seen holds three quarters of the learned roughness.

    An eighth of what is seen is allowed for noise. Marks are left out, as any wheel has them.
    """
    shortfall = 0
    for i in range(edges):
        found = seen[i] - _SMOOTH
        known = learned[(tooth + i) % edges] - _SMOOTH
        if known < 0:
            found = 0 - found
            known = 0 - known
        if known > _MARK:
            if 2 * found < known:
                return False
        elif found <= 2 * _MARK and found >= -2 * _MARK:
            shortfall += (known * (12 * known - 16 * found) - found * found) >> _PRODUCT_BITS
    return shortfall <= edges


class Profile:
    """The angle from each edge of a wheel to the next, in `widths`, where a place is PITCH."""

    def __init__(self, wheel: str, widths: "Any") -> None:
        edges = len(widths)
        self.wheel = wheel
        self.widths = array("i", widths)
        self.tooth = 0  # The width that belongs to the first period seen.
        self._learned = words(edges)
        self._seen = array("i", [_SMOOTH] * edges)
        self._nearest = 0
        _roughen(self._learned, self.widths, edges)
        # The more teeth, the more ripple and noise it takes to make a wrong tooth fit best.
        from_true = _distance(self._seen, self._learned, edges, 0, _ENDLESS)
        self._sure_within = from_true * min(edges, 2 * _SURE_TEETH) ** 2 // _SURE_TEETH**2
        block = edges // _BLOCKS or 1  # Finer errors than this are filtered out in any case.
        sums = [sum(widths[i : i + block]) for i in range(0, edges - block + 1, block)]
        self._spread = (max(sums) - min(sums)) // block

    def to_record(self) -> "dict[str, Any]":
        """Return the stored form, fit for JSON."""
        return {"version": _VERSION, "wheel": self.wheel, "widths": list(self.widths)}

    @staticmethod
    def from_record(record: "Any", wheel: str) -> "Profile":
        """Return the profile that `record` stores, if it is sound and is for this wheel."""
        teeth = Wheel(wheel)
        if not isinstance(record, dict) or record.get("version") != _VERSION:
            raise ValueError("record is not a version 1 wheel: learn it again")
        widths = record.get("widths")
        if not (
            record.get("wheel") == teeth.text
            and isinstance(widths, list)
            and len(widths) == teeth.edges
            and all(isinstance(width, int) and 0 < width < _WIDEST for width in widths)
            and abs(sum(widths) // teeth.places - PITCH) < PITCH >> 4
        ):
            raise ValueError(f"record does not describe a {teeth.text} wheel: learn it again")
        return Profile(teeth.text, widths)

    def try_tooth(self, periods: "array[int]", attempt: int) -> None:
        """Move `tooth` if this attempt fits better. Call once for each edge, starting from 0.

        The last answer goes first, so that the others are given up after a few terms.
        """
        edges = len(self.widths)
        if not attempt:
            _roughen(self._seen, periods, edges)
            self._nearest = _distance(self._seen, self._learned, edges, self.tooth, _ENDLESS)
        distance = _distance(self._seen, self._learned, edges, attempt, self._nearest)
        if distance < self._nearest:
            self.tooth, self._nearest = attempt, distance

    def risk(self) -> int:
        """Return the error in speed, where 1 is PITCH, that `tooth` being wrong may cause.

        It may be wrong if the teeth are few, or so well cut that only run-out was learned.
        """
        return 2 * self._spread if self._nearest > self._sure_within else 0

    def fits(self) -> bool:
        """Return whether, at its best tooth, this is the wheel being seen."""
        return _match(self._seen, self._learned, len(self.widths), self.tooth)
