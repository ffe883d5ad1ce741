"""The head at a water turbine while its gate closes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class Surge:
    """Plays a course of times and heads forwards, in straight lines between them."""

    def __init__(self, course: "Iterator[tuple[float, float]]") -> None:
        self._course = course
        self._last, self._next = (0.0, 1.0), next(course)

    def head(self, time_s: float) -> float:
        if self._next[0] < time_s:
            for point in self._course:
                self._last, self._next = self._next, point
                if point[0] >= time_s:
                    break
        (last_s, last), (next_s, following) = self._last, self._next
        share = min((time_s - last_s) / (next_s - last_s), 1)
        return max(last + share * (following - last), 0)
