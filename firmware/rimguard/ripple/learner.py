"""Learn a wheel's tooth errors from a coast-down, when the true speed has no ripple.

The coast is cut in stages of 1 % of speed. A stage counts only if the wheel slowed through it at
about the rate of the stage before, so no loaded running before or after the coast gets in.
Short coasts add up, for as long as the teeth stay counted.
"""

from rimguard.guard.wheel import Wheel
from rimguard.native import const
from rimguard.ripple.profile import PITCH, Profile
from rimguard.ripple.window import Window, total, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from rimguard.guard.core import Guard
    from rimguard.stubs.settings import Settings

_STAGE = const(100)  # A stage ends when a turn takes one part in this longer.
_EARLY_STAGES = const(2)
_LEAST_STAGES = const(4)
_ALL_STAGES = const(32)
_TURNS_SUMMED = const(128)  # Of one stage: more could overflow.
_TEETH_PER_POLL = const(32)
_RATE_UNIT = const(16)  # The rate of slowing is in sixteenths of a turn to a stage.
_MOST_TURNS = const(1 << 20)  # More would overflow in that unit.
_RISE = const(8)  # Jitter may shorten a turn by one part in this of a stage.
_JITTER = const(512)  # One part in this of a turn.
_EIGHTHS_FORETOLD = const(5)  # Less slowing than so many eighths means that the drive is back.
# The pitch has 17 bits. A period is shifted by them in two steps, so as to stay within a word.
_FIRST_BITS = const(8)
_OTHER_BITS = const(9)
# A tooth may seem to move by a 300th of a pitch, and by 0.5 mrad, which is a 12,000th of a turn.
_PITCH_PARTS = const(300)
_TURN_PARTS = const(12_000)
_MOST_CLEAN = const(0x10000)  # The guard counts clean edges no further.


class Learner:
    """Watches for a coast-down, and sets `profile` once it has seen one."""

    def __init__(self, settings: "Settings", guard: "Guard") -> None:
        self.profile: Profile | None = None
        self.status = "not coasting"
        self.busy = False
        self._guard = guard
        self._wheel = wheel = Wheel(settings["sensor"]["wheel"])
        self._window = Window(guard.teeth, wheel, 3, 1)
        self._stage = words(wheel.edges)  # Sums of widths over this stage's turns,
        self._early = words(wheel.edges)  # over the first stages' means,
        self._coast = words(wheel.edges)  # over all the stages of this coast,
        self._kept = words(wheel.edges)  # and over those of the free coasts before it.
        self._stages = self._kept_stages = 0
        self._coast_ticks = 0  # One turn, when the coast began.
        self._rate = 0  # Turns that the last stage took for each 1 % lost, in _RATE_UNIT.
        self._begin_stage()
        self._work = self._learn_for_ever()

    def poll(self) -> bool:
        """Do a little of the work, and return whether the wheel is learned."""
        if not self.profile:
            next(self._work)
        return self.profile is not None

    def progress(self) -> float:
        """Return from 0 to 1. A coast that ends early may still be enough."""
        return 1.0 if self.profile else min(1, (self._kept_stages + self._stages) / _ALL_STAGES)

    def finish(self) -> "Profile | None":
        """Stop here, and return the profile if the coast so far was long and free enough."""
        while self.busy:
            next(self._work)
        self._end_coast(last=True)
        return self.profile

    def _learn_for_ever(self) -> "Iterator[None]":
        window = self._window
        while True:
            self.busy = False
            yield
            if window.fill():
                self.busy = True
                self._turns += window.turns_moved
                yield from self._take_turn()

    def _take_turn(self) -> "Iterator[None]":
        window = self._window
        lost = window.turn_ticks - self._stage_ticks
        stage = self._stage_ticks // _STAGE
        counted = self._teeth_counted()
        if not (counted and stage and lost > -stage // _RISE and self._slowing()):
            self._end_coast(last=not counted)
            return
        if self._summed < _TURNS_SUMMED:
            yield from self._add_widths()
        if lost >= stage:
            stages_lost = lost // (stage // _RATE_UNIT + 1)
            rate = min(self._turns, _MOST_TURNS) * _RATE_UNIT * _RATE_UNIT // stages_lost + 1
            if self._rate < 2 * rate < 4 * self._rate:  # Within a factor of two.
                yield from self._keep_stage()
            elif self._stages:
                self._end_coast(last=False)
            self._rate = rate
            self._begin_stage()

    def _teeth_counted(self) -> bool:
        """Return whether no tooth went astray, in this window or in turns skipped before it."""
        edges = (self._window.turns_moved + 2) * self._wheel.edges
        return self._window.sound and self._guard.teeth.clean_edges() >= min(edges, _MOST_CLEAN)

    def _slowing(self) -> bool:
        """Return whether the window's turns lose most of what the last stage's rate foretells."""
        periods, edges = self._window.periods, self._wheel.edges
        first = total(periods, 0, edges)
        foretold = first // _STAGE * 2 * _RATE_UNIT // self._rate if self._stages else 0
        slowing = total(periods, 2 * edges, 3 * edges) - first
        return foretold * _EIGHTHS_FORETOLD // 8 - first // _JITTER < slowing < first

    def _add_widths(self) -> "Iterator[None]":
        """Compare each period of the middle turn with the two turns centred on it."""
        periods, edges = self._window.periods, self._wheel.edges
        two_turns = total(periods, 0, 2 * edges)
        for tooth in range(edges):
            moved_on = two_turns + periods[tooth + 2 * edges] - periods[tooth]
            pitch = (two_turns + moved_on) // 4 // self._wheel.places
            period = periods[tooth + edges] << _FIRST_BITS
            width = (period // pitch << _OTHER_BITS) + (period % pitch << _OTHER_BITS) // pitch
            self._stage[tooth] = width + (self._stage[tooth] if self._summed else 0)
            two_turns = moved_on
            if tooth % _TEETH_PER_POLL == _TEETH_PER_POLL - 1:
                yield
        self._summed += 1

    def _keep_stage(self) -> "Iterator[None]":
        if not self._stages:
            self._coast_ticks = self._stage_ticks
        for tooth in range(self._wheel.edges):
            width = self._stage[tooth] // self._summed
            self._coast[tooth] = width + (self._coast[tooth] if self._stages else 0)
            if self._stages < _EARLY_STAGES:
                self._early[tooth] = self._coast[tooth]
            if tooth % _TEETH_PER_POLL == _TEETH_PER_POLL - 1:
                yield
        self._stages += 1
        self.status = "coasting" if self._stages < _LEAST_STAGES else "enough to finish"
        halved = self._window.turn_ticks // 2 > self._coast_ticks
        enough = halved or self._kept_stages + self._stages >= _ALL_STAGES
        if enough and self._stages >= _LEAST_STAGES:
            self._end_coast(last=True)

    def _begin_stage(self) -> None:
        self._stage_ticks = self._window.turn_ticks
        self._turns = self._summed = 0

    def _end_coast(self, last: bool) -> None:
        if self._stages >= _LEAST_STAGES and self._same_at_every_speed():
            self._kept_stages += self._stages
            for tooth, width in enumerate(self._coast):
                self._kept[tooth] += width
        elif self._stages:
            self.status = "coast too short" if self._stages < _LEAST_STAGES else "not a free coast"
        if last and self._kept_stages and not self.profile:
            self.profile = Profile(self._wheel.text, self._one_turn(self._kept))
            self.status = "learned"
        self._stages = self._rate = 0
        self._begin_stage()

    def _same_at_every_speed(self) -> bool:
        """Return whether the teeth stayed put, since ripple from a torque grows as speed falls."""
        late = [every - early for early, every in zip(self._early, self._coast)]
        moved = least = most = 0
        for before, after in zip(self._one_turn(self._early), self._one_turn(late)):
            moved += after - before
            least, most = min(least, moved), max(most, moved)
        return most - least < PITCH // _PITCH_PARTS + PITCH * self._wheel.places // _TURN_PARTS

    def _one_turn(self, sums: "Any") -> list[int]:
        """Scale summed widths to make one turn: a steep coast shrinks them all a little."""
        turn, summed = PITCH * self._wheel.places, sum(sums)
        return [(width * turn + summed // 2) // summed for width in sums]
