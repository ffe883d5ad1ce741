"""Play one runaway to the real guard with every pattern of lost teeth, on the unix port."""

import json
import sys
from array import array

from rimguard.guard.kernel.ceiling import BOUNDED, SETPOINT
from rimguard_host.rig.channel import Channel, plan_for


class Snapshot:
    """All that an object holds, however deep, so that each pattern can begin at the same point."""

    def __init__(self, root):
        self._sequences, self._attributes, self._seen = [], [], set()
        self._note(root)

    def _note(self, thing):
        if id(thing) in self._seen:
            return
        self._seen.add(id(thing))
        if isinstance(thing, (array, list)):
            self._sequences.append((thing, thing[:]))
        if isinstance(thing, (list, tuple)):
            for each in thing:
                self._note(each)
        elif getattr(type(thing), "__module__", "").startswith("rimguard"):
            for name, value in thing.__dict__.items():
                if name != "plan":  # It never changes.
                    self._attributes.append((thing, name, value))
                    self._note(value)

    def restore(self):
        for sequence, items in self._sequences:
            sequence[:] = items
        for thing, name, value in self._attributes:
            setattr(thing, name, value)


def search(job):
    """Return the runs, and the worst pattern for the time of the trip and for the invariant.

    An edge is its time, its pickup, for each ending the bits that lose it, and the least that its
    pickup's ceiling may then be.
    """
    channel = Channel(plan_for(job), -job["wraps_at"])
    assert channel.guard._hear_tachometer
    channel.guard._hear_tachometer = lambda *_: None  # The kernel must need no help.
    ceilings = channel.guard._kernel.ceilings
    for time, pickup in job["steady_edges"]:
        channel.capture(time, pickup)
    assert channel.energised and all(each.level() == BOUNDED for each in ceilings), "no start"
    start, runs, latest, highest = Snapshot(channel), 0, (0, 0, 0), (0, 0, 0)
    for ending in job["endings"]:
        for lost in range(1 << job["bits"], 2 << job["bits"]):  # So that -1 always meets a bit.
            start.restore()
            runs += 1
            for time, pickup, bits, floor in job["edges"]:
                if bits[ending] & lost:
                    channel.run_until(time)
                else:
                    channel.capture(time, pickup)
                if channel.first_release:
                    break
                share = floor * SETPOINT / ceilings[pickup].now()
                if share > highest[0] and ceilings[pickup].level() == BOUNDED:
                    highest = share, lost, ending
            if (channel.first_release or time) > latest[0]:
                latest = channel.first_release or time, lost, ending
    return {"runs": runs, "latest": latest, "highest": highest}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(search(json.loads(line))))
