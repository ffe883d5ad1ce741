"""Has each new record held against the settings. Only this much stays loaded."""

from rimguard import modules
from rimguard.native import const
from rimguard.records.record import OVERSPEED_TEST, PROOF_TEST, SUMMARY, TRIP
from rimguard.trials import CAUSES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from rimguard.trials._types import Tested

_RETRY_S = const(8)


class Evidence:
    """A service of the monitor. Poll it after the recorder.

    `found` is what review.py stores. `line` tells of the latest trip, for the screen.
    """

    def __init__(
        self, monitor: "Tested", verdict: "Any", unload: "Callable[[list[str]], None]"
    ) -> None:
        self.monitor, self.verdict, self._unload = monitor, verdict, unload
        self.found: dict[str, int] = {}
        self.line = ""
        self._trip = self._test = b"?"  # So that the first poll reads the file.
        self._retry_s = 0

    def poll(self) -> None:
        if not self._take_news():
            return
        self._retry_s = 0
        before = modules.loaded("rimguard.")
        review = None
        try:
            from rimguard.trials.review import Review

            review, settings = Review(self.monitor, self), self.monitor.settings
            for points in review.traces():
                from rimguard.limits.drive.measured import Measured, record_series

                series = record_series(settings, points)
                review.take(Measured(settings, self.verdict.drive_rad_s2, *series))
        except MemoryError:  # An open calculator leaves too little, until it is closed.
            self._retry_s = self.monitor.recorder.counters.uptime_s + _RETRY_S
            raise
        finally:
            if review:
                review.close()
            self._unload(modules.loaded("rimguard.", since=before))

    def _take_news(self) -> bool:
        """Return whether a review is due. Loading one for nothing would hold up a reset."""
        recorder = self.monitor.recorder
        newest = recorder.log.newest_packed
        is_news = newest(TRIP) is not self._trip or newest(OVERSPEED_TEST) is not self._test
        is_owed = 0 < self._retry_s <= recorder.counters.uptime_s
        if not (is_news or is_owed) or recorder.kind == PROOF_TEST or not self.monitor.may_write():
            return False
        seen = self._trip, self._test
        self._trip, self._test = newest(TRIP), newest(OVERSPEED_TEST)
        news = [each for each in (self._trip, self._test) if each and each not in seen]
        can_fit = any(SUMMARY.unpack(each)["cause"] in CAUSES for each in news)
        return is_owed or can_fit or not self.found
