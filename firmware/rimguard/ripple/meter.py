"""The irregularity meter: polled from the main loop, it only reads what the guard has seen."""

import math

from rimguard.guard.wheel import Wheel
from rimguard.native import const
from rimguard.ripple import doubts
from rimguard.ripple.marks import Marks
from rimguard.ripple.profile import PITCH, Profile
from rimguard.ripple.repeat import Repeat
from rimguard.ripple.spectrum import LEVEL, POINTS, Spectrum
from rimguard.ripple.speeds import Speeds
from rimguard.ripple.surge import SCALE, Surge
from rimguard.ripple.window import Window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rimguard.guard.core import Guard
    from rimguard.stubs.settings import Settings

_LEAST_TEETH = const(4)  # In a rotor turn, for any figure.
_ENOUGH_TEETH = const(24)  # For a figure that holds the orders up to 8.
_HIGHEST_ORDER = const(16)
_HIGHEST_HARMONIC = const(32)  # The curve has eight points to its wave.
_PROBES = const(8)
_PLACES_PER_POLL = const(256)
_ALARM_CYCLES = const(3)
# Shares are in fixed point, with so many bits. A mean speed has 19, so it is shifted down first.
_LIMIT_BITS = const(16)
_MEAN_SPARE_BITS = const(6)
_DRIFT_BITS = const(14)
_NOISE_BITS = const(8)  # As in a spectrum.
_COST_BITS = const(5)  # A risk counts a quarter: shifted edges err by more than their noise.
_LEAST_STEP = const(8)  # Of drift from one cycle to the next. Less is noise.
_METHOD_ERROR = const(64)  # One part in this of the swing.
_ROUNDING = const(4)  # In the unit of the speeds.
_NO_READING = const(0x3FFFFFFF)  # In place of a noise, and more than any.


class Meter:
    """Measures (max - min) / mean speed over a cycle, skipping cycles when it is polled late."""

    def __init__(
        self, settings: "Settings", guard: "Guard", profile: "Profile | None" = None
    ) -> None:
        self.profile = profile
        self.highest_order = 0.0
        self.busy = False  # Between copying a cycle and judging it.
        self._guard = guard
        self._turns = turns = settings["speed"]["cycle_turns"]
        limit = settings["speed"].get("irregularity_limit")
        self._limit = round(min(limit, 1) * (1 << _LIMIT_BITS)) if limit else 0
        wheel = Wheel(settings["sensor"]["wheel"])
        count = round(wheel.places * settings["sensor"]["ratio"] * turns)  # Places in a cycle.
        self.few_teeth = doubts.FEW_TEETH if count < _ENOUGH_TEETH * turns else 0
        self._doubts = doubts.WAITING
        self._alarm = False
        self.surge = Surge()
        self._contrary_cycles = self._drift = 0
        self._mean = self._swing = self._uncertainty = self._passes = 0
        self.repeat = self._firing = None
        if "half_order" in (settings.get("engine") or ()):
            from rimguard.ripple.firing import Firing

            self._firing = Firing(settings["engine"]["half_order"], guard)
        if count < _LEAST_TEETH * turns:
            self._doubts = 0
            return
        self.repeat = Repeat(guard.teeth, wheel.edges, settings["sensor"]["ratio"], turns)
        real = min(count // 3, _HIGHEST_ORDER * turns)  # Any higher harmonic is taken for noise.
        highest = min(real, _HIGHEST_HARMONIC)
        self._long_cycle = None
        if highest < real:
            from rimguard.ripple._long_cycle import LongCycle

            self._long_cycle = LongCycle(count, turns)
        self.highest_order = highest / turns
        # Whole orders, since that is where a wheel's own errors fall.
        probes = range((real // turns + 1) * turns, count // 2 + 1, turns)[:_PROBES]
        self._noise_gain = round(math.sqrt(sum(h * h for h in range(highest + 1))))
        self._marks = Marks(wheel)
        stride = -(-count // wheel.places)
        spare = 2 if self._marks.wanted else 1  # A turn for the trend, one to reach the origin.
        self._window = Window(guard.teeth, wheel, stride + spare, stride)
        self._speeds = Speeds(count, wheel.places)
        self._shown = Spectrum(count, highest, probes)
        self._next = Spectrum(count, highest, probes)
        self._gaps = None
        if wheel.gaps:
            from rimguard.ripple._gaps import Gaps

            self._gaps = Gaps(wheel, self._marks, count)
        self._learned: Profile | None = None  # The profile, if it fits this window.
        self._start = wheel.places // 2  # The place where the curve begins.
        self._passes = max(1, _PLACES_PER_POLL // max(count, POINTS // 2))
        # Both are made once, since a generator takes heap.
        self._work = self._measure_for_ever(self._probe_for_ever())

    def poll(self) -> bool:
        """Do a little of the work, and return whether that finished judging a cycle."""
        self.follow()
        for _ in range(self._passes):
            if next(self._work):
                return True
            if not self.busy:
                break
        return False

    def follow(self) -> None:
        """Do only the small part of `poll` that must see every turn."""
        if self.repeat:
            self.repeat.follow()
        if self._firing:
            self._firing.follow()

    def doubts(self) -> int:
        """Return the bits of `rimguard.ripple.doubts` that apply now."""
        return (self._doubts if self._guard.speed_rad_s(0) else doubts.WAITING) | self.few_teeth

    def irregularity(self) -> "float | None":
        """Return the latest cycle's figure, or None for a reason that `doubts` gives."""
        return self._swing / self._mean if self._has_figure() else None

    def uncertainty(self) -> "float | None":
        """Return how far either way the figure may be out, from the noise in this cycle."""
        return self._uncertainty / self._mean if self._has_figure() else None

    def alarm(self) -> bool:
        """Return whether the last steady cycles were surely over the limit."""
        return self._alarm and not self.doubts() & doubts.WAITING

    def firing_loss(self) -> "float | None":
        """Return the share of one cylinder's work at full load that seems lost, if it is known."""
        return self._firing.loss if self._firing and self._guard.speed_rad_s(0) else None

    def firing_alarm(self) -> bool:
        """Return whether the engine surely fires unevenly."""
        return self._firing is not None and self._firing.alarm

    def orders(self) -> "list[tuple[float, float]]":
        """Return (waves in a rotor turn, amplitude / mean speed), the strongest first."""
        orders = []
        for harmonic in range(1, self._shown.highest + 1) if self._has_figure() else ():
            sine = self._shown.sines[harmonic] / self._mean
            cosine = self._shown.cosines[harmonic] / self._mean
            if sine or cosine:
                orders.append((harmonic / self._turns, math.sqrt(sine**2 + cosine**2)))
        return sorted(orders, key=lambda order: -order[1])

    def curve(self, points: int) -> "list[float]":
        """Return speed / mean - 1 at even angles over a cycle, from the gap or index if any."""
        if not self._has_figure():
            return []
        curve, start = self._shown.curve, self._shown.start * POINTS // self._shown.count
        values = (curve[(i * POINTS // points - start) % POINTS] for i in range(points))
        return [(value - LEVEL) / self._mean for value in values]

    def _has_figure(self) -> bool:
        return self._mean > 0 and not self.doubts() & doubts.NO_FIGURE

    def _measure_for_ever(self, probes: "Iterator[int | None]") -> "Iterator[bool]":
        """Yield after each pass over the window: True when that ends a cycle."""
        window, marks = self._window, self._marks
        speeds, gaps = self._speeds, self._gaps
        while True:
            while not window.fill():
                yield False
            self.busy = True
            self._start = (self._start + window.turns_moved * speeds.places) % speeds.count
            if not window.sound:
                yield self._end_cycle(doubts.BROKEN)
                continue
            self.surge.note(window.turn_ticks, window.turns_moved)
            for mark in range(len(marks.wanted)):
                marks.find(window.periods, mark)
                yield False
            if profile := self.profile:
                for attempt in range(len(marks.spans)):
                    profile.try_tooth(window.periods, attempt)
                    yield False
            self._learned = profile if profile and profile.fits() else None
            caveat = 0 if self._learned else doubts.MISFIT if profile else doubts.UNLEARNED
            while (noise := next(probes)) is None:
                yield False
            if noise == _NO_READING:
                yield self._end_cycle(caveat | doubts.UNSTEADY | self._wrong_cycle())
                continue
            self._next.steady_noise(self._shown.noise)
            risk = wide_risk = 0
            for harmonic in range(1, self._next.highest + 1):
                size = self._next.add(speeds.values, harmonic, self.few_teeth)
                if size and gaps:
                    risk += gaps.risk(size, harmonic, False)
                    wide_risk += gaps.risk(size, harmonic, True)
                yield False
            if gaps:
                gaps.cost = (wide_risk << _COST_BITS) // self._noise_gain
            yield self._end_cycle(caveat | self._show(profile, risk))

    def _probe_for_ever(self) -> "Iterator[int | None]":
        """Turn each window into ripple. Yield None after each pass, and at last its noise."""
        periods, speeds, gaps = self._window.periods, self._speeds, self._gaps
        layout = gaps or self._marks
        while True:
            if gaps:
                gaps.start(self._learned)
            another = True
            while another:
                steady = speeds.spread(periods, layout.first, layout.spans, self._learned)
                yield None
                if steady and gaps:
                    gaps.bridge(speeds.values)
                    yield None
                noise = _NO_READING
                if steady and speeds.level():
                    self._next.clear()
                    for number in range(len(self._next.probes)):
                        self._next.probe(speeds.values, number)
                        yield None
                    noise = self._next.noise
                another = gaps is not None and gaps.wants_another(noise)
            yield noise

    def _end_cycle(self, doubts: int) -> bool:
        self._doubts = doubts
        self.busy = False
        return True

    def _show(self, profile: "Profile | None", risk: int) -> int:
        """Show the spectrum just made, and return the doubts that it raises."""
        self._shown, self._next = self._next, self._shown
        self._shown.start = self._start + (self._gaps.lead if self._gaps else 0)
        first = not self._mean
        self._mean = mean = self._speeds.mean
        swing = self._shown.swing()
        if long_cycle := self._long_cycle:
            swing = long_cycle.swing(self._speeds.values, swing, self._shown.noise)
            risk += long_cycle.risk
        self._swing = swing
        # Twice the noise on a difference of two points.
        twice_noise = self._shown.noise * self._noise_gain >> _NOISE_BITS - 1
        if self._gaps and self._gaps.skipped:
            risk += twice_noise // 2  # A wide bridge moves noise down from where it is probed.
        self._uncertainty = twice_noise + risk + swing // _METHOD_ERROR + _ROUNDING
        if profile and not self._marks.wanted:
            self._uncertainty += profile.risk() * (mean >> _DRIFT_BITS) // (PITCH >> _DRIFT_BITS)
        # A step in speed passes for drift, and leaves a sawtooth as tall as the change in drift.
        drift = (self._speeds.drift << _DRIFT_BITS) // mean
        step, self._drift = abs(drift - self._drift), drift
        sawtooth = step * (mean >> _DRIFT_BITS - 1)  # Doubled: half of the swing is too much.
        stepped = not first and step > _LEAST_STEP and sawtooth > swing
        surging = self.surge.size * (mean // SCALE) > swing
        if spoiled := doubts.UNSTEADY * (stepped or surging) | self._wrong_cycle():
            return spoiled
        allowed = (mean >> _MEAN_SPARE_BITS) * self._limit >> _LIMIT_BITS - _MEAN_SPARE_BITS
        self._weigh(swing - self._uncertainty > allowed)
        return 0

    def _wrong_cycle(self) -> int:
        """A cycle with no swing of its own is held to the last that had one."""
        swing = (self._swing + self._uncertainty << 8) // ((self._mean >> 8) + 1)
        return doubts.WRONG_CYCLE if self.repeat and self.repeat.fits_another(swing) else 0

    def _weigh(self, is_over: bool) -> None:
        """Change the alarm once enough cycles in a row disagree with it."""
        contrary = self._limit > 0 and is_over != self._alarm
        self._contrary_cycles = self._contrary_cycles + 1 if contrary else 0
        if self._contrary_cycles == _ALARM_CYCLES:
            self._alarm, self._contrary_cycles = is_over, 0
