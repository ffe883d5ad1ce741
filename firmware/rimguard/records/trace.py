"""Speed against time around a trip, in fixed memory."""

from array import array
from math import pi

from rimguard.native import const
from rimguard.records.record import POINT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rimguard.guard.core import Guard

CLOCK_MASK = const(0x3FFFFFFF)  # A board's ticks_ms wraps here.

_FINE_POINTS = const(40)
_COARSE_POINTS = const(30)
_AFTER_POINTS = const(48)  # With the peak and the end, 120 in all.
_SHORTEST_INTERVAL_MS = const(20)
_LEAST_WAIT_MS = const(500)
_WAIT_TURNS = const(3)
_LONGEST_AFTERMATH_MS = const(600_000)
_RENEWAL_MS = const(14)  # The guard's reading is renewed within this, if the teeth come so often.
_RISING = const(1.0002)
_GAIN = const(1.001)  # Anything less is taken for ripple.


def _turn_ms(guard: "Guard") -> int:
    """Return the time of one turn of the wheel at the setpoint."""
    return round(2000 * pi / (guard.plan.trip_rad_s * guard.plan.ratio))


def _edges(guard: "Guard") -> list[int]:
    return [guard.edges(pickup) for pickup in range(len(guard.plan.pickups))]


def _packed(time_ms: int, speed_rad_s: float) -> bytes:
    return POINT.pack({"time_s": time_ms / 1000, "speed_rad_s": speed_rad_s})


class _Ring:
    def __init__(self, points: int) -> None:
        self._times_ms = array("i", [-1] * points)
        self._speeds_rad_s = array("f", [0] * points)
        self._next = 0

    def add(self, now_ms: int, speed_rad_s: float) -> bool:
        """Return whether the ring has come round."""
        self._times_ms[self._next] = now_ms
        self._speeds_rad_s[self._next] = speed_rad_s
        self._next = (self._next + 1) % len(self._times_ms)
        return not self._next

    def newest_first(self, now_ms: int) -> "Iterator[tuple[int, float]]":
        """Yield (age in ms, speed)."""
        for back in range(1, len(self._times_ms) + 1):
            time_ms = self._times_ms[self._next - back]
            if time_ms >= 0:
                yield (now_ms - time_ms) & CLOCK_MASK, self._speeds_rad_s[self._next - back]


class History:
    """The last moments closely, and thirty times as long coarsely."""

    def __init__(self, guard: "Guard") -> None:
        # The speed is a mean over one turn, so closer samples would add nothing.
        self.interval_ms = self._spacing_ms = max(_SHORTEST_INTERVAL_MS, _turn_ms(guard) // 4)
        self._speed_rad_s = 0.0
        self._waits_from_ms = -1
        self._fine = _Ring(_FINE_POINTS)
        self._coarse = _Ring(_COARSE_POINTS)

    def add(self, now_ms: int, speed_rad_s: float) -> None:
        """While the speed rises, wait for a fresh reading: an old one would blur the gain."""
        last_rad_s, self._speed_rad_s = self._speed_rad_s, speed_rad_s
        if self._waits_from_ms < 0:
            if speed_rad_s > last_rad_s * _RISING:
                self._waits_from_ms, self.interval_ms = now_ms, 1
                return
            self.interval_ms = self._spacing_ms
        elif speed_rad_s == last_rad_s and (
            (now_ms - self._waits_from_ms) & CLOCK_MASK < _RENEWAL_MS
        ):
            return
        else:
            self._waits_from_ms, self.interval_ms = -1, self._spacing_ms - _RENEWAL_MS // 2
        if self._fine.add(now_ms, speed_rad_s):
            self._coarse.add(now_ms, speed_rad_s)

    def points(self, now_ms: int) -> bytes:
        """Return the packed points that came before now, the oldest first."""
        points = []
        reached_ms = 0
        for ring in (self._fine, self._coarse):
            for age_ms, speed_rad_s in ring.newest_first(now_ms):
                if age_ms > reached_ms:
                    reached_ms = age_ms
                    points.append(_packed(-age_ms, speed_rad_s))
        return b"".join(reversed(points))


class Aftermath:
    """Follows the speed from a trip on. `earlier_peak_rad_s` is the guard's from before it."""

    def __init__(self, guard: "Guard", trip_ms: int, earlier_peak_rad_s: float) -> None:
        self.peak_rad_s = 0.0
        self.peak_ms = 0
        self.news = True  # The speed has gained since the recorder last cleared this.
        self._guard = guard
        self._trip_ms = trip_ms
        self._earlier_peak_rad_s = earlier_peak_rad_s
        self._trip_edges = _edges(guard)
        self._least_wait_ms = max(_LEAST_WAIT_MS, _WAIT_TURNS * _turn_ms(guard))
        self._interval_ms = _SHORTEST_INTERVAL_MS // 2
        self._gained_rad_s = 0.0
        self._gained_ms = self._amend_ms = 0
        self._latest = (0, guard.speed_rad_s())
        self._points = [self._latest]

    def follow(self, now_ms: int) -> None:
        after_ms = (now_ms - self._trip_ms) & CLOCK_MASK
        last_rad_s, self._latest = self._latest[1], (after_ms, self._guard.speed_rad_s())
        # The guard's peak misses no turn, but it may date from before the trip.
        highest_rad_s = self._guard.peak_rad_s()
        if highest_rad_s <= self._earlier_peak_rad_s:
            # A reading outlasts the last pulse a little, and is then no news of the shaft.
            highest_rad_s = self._latest[1] if _edges(self._guard) != self._trip_edges else 0.0
        if highest_rad_s > self.peak_rad_s:
            self.peak_rad_s, self.peak_ms = highest_rad_s, after_ms
        if highest_rad_s > self._gained_rad_s * _GAIN:
            self._gained_rad_s, self._gained_ms, self.news = highest_rad_s, after_ms, True
            self._amend_ms = 3 * after_ms if 3 * after_ms > _LEAST_WAIT_MS + after_ms else 0
        elif 0 < self._amend_ms < after_ms:  # A slow valve's fit needs the coast after it.
            self._amend_ms, self.news = 0, True
        stale_ms = _RENEWAL_MS if self._latest[1] == last_rad_s else 0
        if after_ms - self._points[-1][0] >= self._interval_ms + stale_ms:
            if len(self._points) == _AFTER_POINTS:
                self._points = self._points[::2]
                self._interval_ms *= 2
            self._points.append(self._latest)

    def peak_is_past(self) -> bool:
        """The slower the rise the longer the wait, so a creeping rotor causes few writes."""
        return self._latest[0] - self._gained_ms >= max(self._least_wait_ms, self._gained_ms // 2)

    def is_over(self) -> bool:
        """Say whether a later rise would be another story."""
        after_ms, speed_rad_s = self._latest
        slowed = not self.news and speed_rad_s <= self.peak_rad_s / 2
        return slowed or after_ms > _LONGEST_AFTERMATH_MS

    def points(self) -> bytes:
        """Return the packed points so far, with the peak and the latest among them."""
        speeds = dict(self._points + [self._latest, (self.peak_ms, self.peak_rad_s)])
        return b"".join(_packed(time_ms, speeds[time_ms]) for time_ms in sorted(speeds))
