"""When a guard first gave up on each of its pickups."""

from rimguard.guard import causes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard_host.rig._board import MonitorBoard
    from rimguard_host.rig.channel import Channel


class FailureWatch:
    def __init__(self, channel: "Channel | MonitorBoard") -> None:
        self._channel = channel
        self._failed_s: list[float | None] = [None] * len(channel.guard.plan.pickups)
        self._blamed = 0

    def look(self) -> None:
        channel, guard = self._channel, self._channel.guard
        if channel.first_release is not None:
            self._blame(guard.trip_pickups(), channel.first_release)
            if self._blamed:
                return  # The tripped rotor slows, and a stuck pickup would now outrun a sound one.
        if guard.alarms() & causes.ALARM_PICKUPS_DISAGREE:
            self._blame(guard.failed_pickups(), channel.now)

    def _blame(self, pickups: int, time: int) -> None:
        for number in range(len(self._failed_s)):
            if (pickups & ~self._blamed) >> number & 1:
                self._failed_s[number] = time / self._channel.clock_hz
        self._blamed |= pickups

    def result(self) -> "list[dict[str, Any]]":
        self.look()
        guard = self._channel.guard
        return [
            {"edges": guard.edges(n), "rejected_edges": guard.rejected_edges(n), "failed_s": at_s}
            for n, at_s in enumerate(self._failed_s)
        ]
