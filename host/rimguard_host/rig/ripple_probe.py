"""Run the firmware's irregularity meter, or its wheel learner, beside a replayed guard."""

from rimguard.ripple import doubts, repeat, surge
from rimguard.ripple.learner import Learner
from rimguard.ripple.meter import Meter
from rimguard.ripple.profile import Profile
from rimguard_host.rig.sample import EvenSample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.guard.core import Guard
    from rimguard.stubs.settings import Settings
    from rimguard_host.rig.types import RippleJob

_FIGURES = 1024  # For the median.
_WHOLE_CYCLES = 32  # To draw the one nearest the median.
_CURVE_POINTS = 128
# A cycle costs the meter as much as it costs the guard, so a long run is judged ever more thinly.
_CYCLES_PER_STRIDE = 100
_LONGEST_STRIDE = 8
_LEAST_REST_EDGES = 64


def _median(values: "list[float]") -> "float | None":
    values.sort()
    return (values[len(values) // 2] + values[(len(values) - 1) // 2]) / 2 if values else None


def _median_orders(cycles: "list[dict[float, float]]") -> "list[tuple[float, float]]":
    """An engine's orders differ from cycle to cycle. Return them strongest first."""
    orders = sorted({order for cycle in cycles for order in cycle})
    sizes = [_median([cycle.get(order, 0.0) for cycle in cycles]) for order in orders]
    found = [(order, size) for order, size in zip(orders, sizes) if size]
    return sorted(found, key=lambda order: -order[1])


def _fitting_turns(notes: "repeat.Repeat") -> int:
    """Return the shortest cycle that fits nearly as well as any, to the nearest turn."""
    misses = [notes.mismatch(lag) for lag in range(1, notes.longest_lag() + 1)]
    dips = [i for i in range(1, len(misses)) if misses[i] == min(misses[i - 1 : i + 2])]
    best = min([misses[i] for i in dips] + [max(misses + [0])])
    good = [i + 1 for i in dips if misses[i] <= best + (max(misses) - best) // 8]
    return (([lag for lag in good if not lag % 2] + good + [0])[0] + 1) // 2


class RippleProbe:
    """`job` is None, {"profile": record} to measure on a learned wheel, or {"learn": True}."""

    def __init__(self, settings: "Settings", guard: "Guard", job: "RippleJob | None") -> None:
        job = job or {}
        profile = None
        if "profile" in job:
            profile = Profile.from_record(job["profile"], settings["sensor"]["wheel"])
        self._learner = Learner(settings, guard) if job.get("learn") else None
        self._meter = Meter(settings, guard, profile)
        self._figures = EvenSample(_FIGURES)
        self._cycles = EvenSample(_WHOLE_CYCLES)
        self._surges = EvenSample(_WHOLE_CYCLES)
        self._fitting = EvenSample(_WHOLE_CYCLES)
        self._losses = EvenSample(_FIGURES)
        self._has_engine = bool(settings.get("engine"))
        self.uneven_firing = False  # At any time so far.
        self._doubts: dict[int, int] = {}
        self._alarm = False
        self._teeth = guard.teeth
        turns = settings["sensor"]["ratio"] * settings["speed"]["cycle_turns"]
        self._cycle_edges = max(round(turns * guard.plan.wheel.edges), _LEAST_REST_EDGES)
        self._unsure_cycles = repeat.NOTES // 2 // settings["speed"]["cycle_turns"]
        self._judged = self._steady = self._surging = self._resting_until = 0

    def look(self) -> None:
        """Let the firmware finish with the edges so far, as an idle board would."""
        if learner := self._learner:
            while not learner.poll() and learner.busy:
                pass
            return
        meter = self._meter
        if self._has_engine:
            self._note_firing(meter)
        if self._teeth.head() < self._resting_until:
            meter.follow()
            return
        judged = meter.poll()
        while meter.busy:
            judged = meter.poll()
        if judged:
            self._judged += 1
            stride = min(max(self._judged // _CYCLES_PER_STRIDE, 1), _LONGEST_STRIDE)
            if meter.surge.size:
                stride = 1  # Or every cycle judged might fall on the same part of the surge.
            self._note_cycle(meter, stride)
            self._resting_until = self._teeth.head() + (stride - 1) * self._cycle_edges

    def _note_firing(self, meter: Meter) -> None:
        """Once the alarm has risen, keep only the losses that go with it."""
        alarm, loss = meter.firing_alarm(), meter.firing_loss()
        if alarm and not self.uneven_firing:
            self.uneven_firing, self._losses = True, EvenSample(_FIGURES)
        if loss is not None and alarm == self.uneven_firing and self._losses.wants_next():
            self._losses.add(loss)

    def _note_cycle(self, meter: Meter, stands_for: int) -> None:
        bits = meter.doubts()
        if self._judged == 1 and bits & doubts.BROKEN:
            return  # It began before the guard had found the teeth.
        self._doubts[bits] = self._doubts.get(bits, 0) + 1
        if bits & doubts.NO_FIGURE:
            if bits & doubts.WRONG_CYCLE and meter.repeat and self._fitting.wants_next():
                self._fitting.add(_fitting_turns(meter.repeat))
            if meter.surge.size:
                self._surging += 1
                if self._surges.wants_next():
                    self._surges.add(meter.surge.size / surge.SCALE)
            return
        self._steady += 1
        self._alarm = self._alarm or meter.alarm()
        figures = (meter.irregularity(), meter.uncertainty())
        for _ in range(stands_for):
            if self._figures.wants_next():
                self._figures.add(figures)
            if self._cycles.wants_next():
                self._cycles.add((figures[0], meter.orders(), meter.curve(_CURVE_POINTS)))

    def result(self) -> "dict[str, Any]":
        if self._learner:
            profile = self._learner.finish()
            return {"status": self._learner.status, "profile": profile and profile.to_record()}
        # It takes some cycles to recognise a surge or a wrong cycle, and they are no better.
        surges = self._surging > self._steady
        wrong = self._fitting.offered > max(self._steady - self._unsure_cycles, 0)
        fitting = sorted(self._fitting.items())
        spoiled = surges or wrong
        meter, figures = self._meter, [] if spoiled else self._figures.items()
        figure = _median([figure for figure, _ in figures])
        cycles = [] if spoiled else self._cycles.items()
        cycles = sorted(cycles, key=lambda cycle: abs(cycle[0] - figure))
        return {
            "irregularity": figure,
            "uncertainty": _median([uncertainty for _, uncertainty in figures]),
            "orders": _median_orders([dict(orders) for _, orders, _ in cycles]),
            "curve": cycles[0][2] if cycles else [],
            "steady_cycles": 0 if spoiled else self._steady,
            "fitting_turns": fitting[len(fitting) // 2] if wrong else None,
            "firing_loss": _median(self._losses.items()),
            "uneven_firing": self.uneven_firing,
            "surge": _median(self._surges.items()) if surges else None,
            "cycles_by_doubts": list(self._doubts.items()),
            "few_teeth": bool(meter.few_teeth),
            "highest_order": meter.highest_order,
            "alarm": self._alarm,
            "profile": meter.profile and meter.profile.to_record(),
        }
