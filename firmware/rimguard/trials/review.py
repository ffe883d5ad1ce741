"""Fits the records that are new, and keeps what they contradict through a power cut.

The file holds the checksum of the `settings` that it is about, the bits of measured.py
that `stand`, and the number of the last `record` that was fitted, with its `points`' checksum.
"""

from binascii import crc32

from rimguard import storage
from rimguard.guard import causes
from rimguard.records.record import POINT, SUMMARY
from rimguard.trials import CAUSES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from rimguard.limits.drive.measured import Measured
    from rimguard.trials._types import Tested

FILE = "contradicted"
VERSION = 1

_EVERYTHING = 7


class Review:
    """Make one only while flash may be written. `evidence` is the service, which it updates.

    That service makes each fit itself: from here, the calls would nest too deep for a monitor.
    """

    def __init__(self, monitor: "Tested", evidence: "Any") -> None:
        self._monitor, self._evidence = monitor, evidence
        self._stored = dict(evidence.found)
        if not self._stored:
            self._stored = _read(monitor.store)
            checksum = monitor.settings.get("checksum", 0)
            last_number = monitor.recorder.log.last_number
            evidence.found = _for_these_settings(checksum, self._stored, last_number)

    def traces(self) -> "Iterator[Iterator[tuple[float, float]]]":
        """Yield the points of each record that is new. `take` its fit before asking for more."""
        found = self._evidence.found
        for number, packed in _unfitted(self._monitor.recorder.log, found):
            self._evidence.line = ""
            from rimguard.limits.drive.peak import load_laws

            load_laws(self._monitor.settings)
            places = range(SUMMARY.size, len(packed), POINT.size)
            points = (POINT.unpack(packed, at) for at in places)
            yield ((point["time_s"], point["speed_rad_s"]) for point in points)
            found["record"], found["points"] = number, crc32(packed)

    def take(self, fit: "Measured") -> None:
        from rimguard.limits.drive.measured import PEAK, VALVE, drive_of

        verdict, found = self._evidence.verdict, self._evidence.found
        if verdict.drive_rad_s2:
            # The crests are not kept, so take them and the troughs to be each the whole swing.
            swing = min(verdict.irregularity or 0, 0.5)
            drive = drive_of(self._monitor.settings, verdict.drive_rad_s2, 1 - swing)
            if fit.peak_rad_s > drive.peak_rad_s(verdict.trip_rad_s) * (1 + swing):
                fit.contradicts, fit.vouches = fit.contradicts | PEAK, 0
        found["stand"] = found["stand"] & ~fit.vouches | fit.contradicts
        line = "SLOW  " if fit.contradicts & VALVE else "Shut  "
        if fit.shutoff_s is not None:
            line += f"{1000 * fit.shutoff_s:7.0f} ms"
        else:
            line += "shut-off" if fit.contradicts & VALVE else "not timed"
        self._evidence.line = line

    def close(self) -> None:
        monitor, found = self._monitor, self._evidence.found
        (monitor.alarms.add if found["stand"] else monitor.alarms.discard)(
            causes.FILE_CONTRADICTED
        )
        if found != self._stored:
            try:
                monitor.store.write(FILE, found, VERSION)
            except OSError as error:
                # The alarm stands all the same, and the next start fits those records again.
                monitor.service_error = error


def _read(store: storage.Store) -> "dict[str, int]":
    try:
        return store.read(FILE, VERSION)
    except storage.MissingError:
        return {}
    except ValueError:
        return {"stand": _EVERYTHING}  # Nobody knows what it said.


def _for_these_settings(
    checksum: int, stored: "dict[str, int]", last_number: int
) -> "dict[str, int]":
    """Records from before new settings say nothing of them."""
    found = {"settings": checksum, "stand": 0, "record": last_number, "points": 0}
    if stored.get("settings", checksum) == checksum:
        found.update(stored)
    if found["record"] > last_number:  # The log has been lost, and counts from 1 again.
        found["record"], found["points"] = last_number, 0
    return found


def _unfitted(log: "Any", found: "dict[str, int]") -> "Iterator[tuple[int, bytes]]":
    """Yield the oldest first. A record that has been amended is fitted again."""
    ages = []
    for age in range(len(log)):
        if packed := log.read(age):
            summary = SUMMARY.unpack(packed)
            is_amended = summary["number"] == found["record"] and found["points"]
            if summary["number"] <= found["record"] and not is_amended:
                break
            if summary["cause"] in CAUSES and crc32(packed) != found["points"]:
                ages.append((summary["number"], age))
    for number, age in reversed(ages):
        yield number, log.read(age)
