"""What a replay or a simulation finds out by looking at the guard from time to time."""

import sys

from rimguard.guard import causes
from rimguard_host.rig.failure_watch import FailureWatch
from rimguard_host.rig.ripple_probe import RippleProbe
from rimguard_host.rig.sample import EvenSample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard_host.rig._board import MonitorBoard
    from rimguard_host.rig.channel import Channel
    from rimguard_host.rig.types import Job

TRACE_POINTS = 1024
_EARLY_LOOK_HZ = 100  # For the plot of a short run.
_LATE_LOOK_HZ = 25
_LOOK_PITCHES = 128  # Often enough that the ripple meter misses no tooth.


class Observer:
    """Call `look` once the channel reaches `due`."""

    def __init__(self, channel: "Channel | MonitorBoard", job: "Job") -> None:
        self._channel = channel
        pitches_ticks = _LOOK_PITCHES * channel.guard.plan.pickups[0].pitch_ticks
        late_ticks = channel.clock_hz // _LATE_LOOK_HZ
        self._longest_interval = max(min(late_ticks, pitches_ticks), int(channel.step_ticks))
        self._ripple = RippleProbe(job["settings"], channel.guard, job.get("ripple"))
        self._failures = FailureWatch(channel)
        self._trace = EvenSample(TRACE_POINTS)
        self._alarm_times_s: dict[str, float] = {}
        self.due = 0

    def look(self) -> None:
        channel = self._channel
        interval = max(channel.clock_hz // _EARLY_LOOK_HZ, channel.now // (4 * TRACE_POINTS))
        self.due = channel.now + min(interval, self._longest_interval)
        time_s = channel.now / channel.clock_hz
        self._ripple.look()
        if self._ripple.uneven_firing:
            self._alarm_times_s.setdefault(causes.UNEVEN_FIRING, time_s)
        if self._trace.wants_next():
            self._trace.add((time_s, channel.guard.speed_rad_s()))
        if alarms := channel.guard.alarms():
            self._failures.look()
            for bit, name in enumerate(causes.ALARM_NAMES):
                if alarms >> bit & 1:
                    self._alarm_times_s.setdefault(name, time_s)

    def result(self) -> "dict[str, Any]":
        self.look()
        channel, guard = self._channel, self._channel.guard
        return {
            "runtime": sys.implementation.name,
            "edges": channel.edges,
            "pickups": self._failures.result(),
            "peak_rad_s": guard.peak_rad_s(),
            "last_rad_s": guard.speed_rad_s(),
            "trip": describe_trip(channel),
            "alarms": self._alarm_times_s,
            "trace": self._trace.items() + [(channel.now / channel.clock_hz, guard.speed_rad_s())],
            "ripple": self._ripple.result(),
        }


def describe_trip(channel: "Channel | MonitorBoard") -> "dict[str, Any] | None":
    if channel.first_release is None:
        return None
    return {
        "cause": causes.NAMES[channel.guard.cause()],
        "time_s": channel.first_release / channel.clock_hz,
        "speed_rad_s": channel.guard.trip_speed_rad_s(),
    }
