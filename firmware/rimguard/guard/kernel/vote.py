"""Two pickups: when one may stand in for the other, and whether their angles agree."""

from rimguard.guard.kernel.ceiling import BOUNDED, FOUND, SLOWED, Ceiling
from rimguard.guard.plan import SURVEY_HZ
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.guard.plan import Plan

_MASK = const(0x3FFFFFFF)
_MOST_EDGES = const(0x3FFFF)  # Over twice a window's, and still a small integer as an angle.
_WINDOW = const(256)  # Angles are in so many parts of the window over which they are compared.
_MISSES = const(3)  # One dropout can spoil two windows running,
_MISSED_SURVEYS = SURVEY_HZ // 10  # or on a fast shaft all within its 20 ms. These last 100 ms.


class Vote:
    """`slower` is the bit of the pickup that counts less, or 0 while they agree."""

    def __init__(self, plan: "Plan", ceilings: "list[Ceiling]") -> None:
        self.slower = 0
        self._ceilings = ceilings
        self._tops = [BOUNDED if pickup.watched_from[1] else 1 for pickup in plan.pickups]
        self._sixteenths = plan.window_sixteenths  # Of an edge, that each gives in a window.
        # Where in its turn a wheel stands moves its count by its marks, and by a tooth and a half.
        self._slack = sum(
            _WINDOW * (24 + 16 * (sum(each.wheel.gaps) + each.wheel.index_teeth)) // sixteenths
            for each, sixteenths in zip(plan.pickups, plan.window_sixteenths)
        )
        self._first_from = self._second_from = 0
        self._misses = self._missed_surveys = 0
        self._starting = True

    def restart(self) -> None:
        self.slower = self._misses = 0
        self._starting = True

    def hear(self, pickup: int, found: int) -> None:
        """Pass on to the other pickup what this one has found."""
        ceiling = self._ceilings[pickup]
        other = self._ceilings[1 - pickup]
        if found & FOUND and ceiling.level() == other.level() == BOUNDED:
            speed = other.now()
            other.heed(ceiling.now(), ceiling)
            if not other.failure():
                ceiling.heed(speed, other)
        # A true reading under the least speed ends the promise, so the other need not follow.
        trusted = self._tops[pickup] >= other.level()
        if found & SLOWED and trusted and (other.failure() or not self._misses):
            other.forget()

    def covers(self, pickup: int) -> bool:
        """Return whether the other pickup keeps the promise alone, should this one fail."""
        other = self._ceilings[1 - pickup]
        return other.level() >= self._tops[pickup] and not other.failure()

    def survey(self, first_edges: int, second_edges: int) -> bool:
        """Take the counts of kept edges. Return whether the pickups disagree in a start."""
        first = self._ceilings[0]
        second = self._ceilings[1]
        if first.failure() and self.covers(0):
            first.borrow(second.now())
        if second.failure() and self.covers(1):
            second.borrow(first.now())
        self._missed_surveys = min(self._missed_surveys + 1, _MISSED_SURVEYS)
        if first.level() or second.level():
            first_angle = self._angle(0, first_edges - self._first_from)
            second_angle = self._angle(1, second_edges - self._second_from)
            if first_angle < _WINDOW and second_angle < _WINDOW:
                return False
            self._compare(first_angle, second_angle)
        else:
            self._starting = True
            self._misses = self._missed_surveys = 0
        self._first_from = first_edges
        self._second_from = second_edges
        return self._starting and self._disagree()

    def _angle(self, pickup: int, edges: int) -> int:
        return min(edges & _MASK, _MOST_EDGES) * 16 * _WINDOW // self._sixteenths[pickup]

    def _compare(self, first_angle: int, second_angle: int) -> None:
        # A sixteenth bears lone strays and lost pulses, and shows most wrong tooth counts.
        if abs(first_angle - second_angle) <= self._slack + (max(first_angle, second_angle) >> 4):
            self.slower = self._misses = self._missed_surveys = 0
            self._starting = False
            return
        self._misses = min(self._misses + 1, _MISSES)
        if self._disagree():
            self.slower = 1 if first_angle < second_angle else 2

    def _disagree(self) -> bool:
        return self._misses == _MISSES and self._missed_surveys == _MISSED_SURVEYS
