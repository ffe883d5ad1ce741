"""The boot count and the hour meters. A board has no calendar, so these date its records."""

from rimguard import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FILE = "counters"


class Counters:
    """Counts this boot. If the file is lost, it carries on from the newest record."""

    def __init__(self, store: storage.Store, newest: "dict[str, Any]") -> None:
        self._store = store
        try:
            stored = store.read(_FILE)
        except ValueError:
            stored = {}
        self.boots = max(stored.get("boot", 0), newest.get("boot", 0)) + 1
        self.running_s = max(stored.get("running_s", 0), newest.get("running_s", 0))
        self.powered_s = max(stored.get("powered_s", 0), newest.get("powered_s", 0))
        # When in doubt a test is due sooner, never later.
        self.untested_s = self.powered_s - stored.get("tested_s", 0)
        self.uptime_s = 0
        self._spare_ms = 0

    def advance(self, elapsed_ms: int, running: bool) -> None:
        self._spare_ms += elapsed_ms
        seconds = self._spare_ms // 1000
        self._spare_ms %= 1000
        self.uptime_s += seconds
        self.powered_s += seconds
        self.untested_s += seconds
        if running:
            self.running_s += seconds

    def stamp(self) -> "dict[str, Any]":
        """Return the fields that date a record."""
        return {
            "boot": self.boots,
            "uptime_s": self.uptime_s,
            "running_s": self.running_s,
            "powered_s": self.powered_s,
        }

    def save(self) -> None:
        self._save_ahead(0)

    def _save_ahead(self, ahead_s: int) -> None:
        """Store the last proof test as so much older, until the next save puts that right."""
        tested_s = self.powered_s - self.untested_s - ahead_s
        self._store.write(_FILE, self.stamp() | {"tested_s": tested_s})
