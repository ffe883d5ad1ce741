"""Evidence from whole turns, for wheels whose teeth are few or uneven.

`Teeth` doubts a period that may hide a lost pulse. A run of teeth with no doubt therefore holds
true turns if its first one was true.

Such wheels give few edges, so this is plain Python, a fifth the size of viper. Every value stays
under 2**30, as a larger one would be allocated.
"""

from rimguard.guard._evidence import Evidence
from rimguard.guard._history import longest_period, shortest_pair
from rimguard.guard._ticks import ratio, scaled
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth
from rimguard.native import const

_MASK = const(0x3FFFFFFF)
_LEAST_RUN = const(4)
# Static hardly ever gives so many likely periods in a row, or so many exact ones.
_REGULAR_RUN = const(14)
_EXACT_RUN = const(3)
_SLOWING_RUN = const(4)  # Fewer long periods may be noise, so their trend is not projected.
_LONGEST_RUN = const(0x10000)
_TURN_LEEWAY = const(368)  # In 256ths. Two teeth lost of every six make a turn half as long again.


class TurnWitness:
    def __init__(self, plan: Plan, teeth: Teeth, evidence: Evidence) -> None:
        self._teeth = teeth
        self._span = teeth.span_ticks
        self._evidence = evidence
        self._edges = plan.wheel.edges
        self._run_edges = max(2 * self._edges, _LEAST_RUN)
        self._surging_ticks = plan._surging_turn_ticks
        self._shows_index = plan.wheel.index_teeth and not plan.few_teeth
        # A lost pulse doubles a pitch of an even wheel, but may add little on an uneven one.
        self._period_leeway = 320 if plan.few_teeth else 384
        self._few_teeth = plan.few_teeth
        self._seen_head = 0
        self._unsuspected = 0  # Teeth since one that `Teeth` may have been wrong to accept.
        self._trusted_head = -1  # The latest tooth reported, while its run lasts.
        self._unsorted_ticks = 0  # How long before that report its last tooth had passed.
        self._turn_limit = self._period_limit = 0  # What a run with no lost pulse stays under.
        self._pair_limit = 0  # No period under this can hide one.
        self._gaining = 256  # The speed reported over the speed by then, in 256ths.

    def watch(self, _periods_head: int) -> bool:
        """Look at any new teeth; return whether they gave a report."""
        head = self._teeth.head()
        if head == self._seen_head:
            return False
        new_teeth = (head - self._seen_head) & _MASK
        self._seen_head = head
        self._unsuspected = min(self._unsuspected + new_teeth, _LONGEST_RUN)
        if self._few_teeth and self._edges > 1:
            for back in range(min(new_teeth, 2)):
                if self._may_hide_a_tooth(back):
                    self._unsuspected = min(back, self._unsuspected)
        counted = min(self._teeth._counted_edges(), self._unsuspected)
        if self._trusted_head >= 0 and counted < (head - self._trusted_head) & _MASK:
            self._trusted_head = -1
        if counted < self._run_edges:
            return False
        if self._trusted_head < 0 and not self._holds_true_turns(counted):
            return False
        self._trusted_head = head
        self._report(counted - 2 * self._edges)
        self._note_limits()
        return True

    def forget(self) -> None:
        self._trusted_head = -1

    def _may_hide_a_tooth(self, back: int) -> bool:
        """Return whether a long pitch and a short one, on a gaining shaft, may have made this."""
        span = self._span
        turn_ago = back + self._edges
        period = span(1, back)
        if period <= scaled(span(1, turn_ago), 288) or period < scaled(span(2, turn_ago - 1), 192):
            return False
        gaining = span(1, back + 1) < scaled(span(1, turn_ago + 1), 240)
        falling_back = span(2, back + 1) > scaled(span(2, back + 3), 272)
        return gaining and not falling_back and not self._teeth._odd_firing()

    def _stumbles(self) -> bool:
        """Return whether a gaining shaft's latest pulse came late, as static in its place may."""
        span = self._span
        cycle = 2 * self._edges
        if span(1, 0) <= scaled(span(1, cycle), 264):
            return False
        return span(1, 1) < scaled(span(1, cycle + 1), 252)

    def _report(self, spare_teeth: int) -> None:
        """Report two turns, since the slow turn of an engine's cycle hides its mean speed."""
        edges = self._edges
        evidence = self._evidence
        cycle_mean = self._cycle_mean(0)
        self._unsorted_ticks = self._teeth._unsorted_ticks()
        lag_ticks = cycle_mean
        if self._few_teeth and self._stumbles():
            lag_ticks += min(self._span(1, 0), _MASK - lag_ticks)
        if edges == 1 and self._teeth.clean_edges() < 2:
            # Turns that were counted in share out an older speed.
            lag_ticks += min(cycle_mean >> 2, _MASK - lag_ticks)
        lag_ticks += min(self._unsorted_ticks, _MASK - lag_ticks)
        # The latest periods may be the beginning of a fault, so earlier cycles count too.
        earlier = self._cycle_mean(min(spare_teeth, edges + 1))
        fastest = min(cycle_mean, self._cycle_mean(min(spare_teeth, 1)), earlier)
        evidence.report(cycle_mean, fastest, lag_ticks, 0)
        near_rest = evidence.near_rest(cycle_mean)
        if near_rest or cycle_mean - earlier > cycle_mean >> 5:
            evidence.note_trend(cycle_mean, cycle_mean, 1)
            self._note_trend(2 * edges, self._cycle_mean(edges))
            if not self._teeth._odd_firing():
                self._note_trend(edges, self._span(edges, (edges + 1) >> 1))
        if near_rest:
            evidence.judge_slow(cycle_mean // edges)

    def _cycle_mean(self, back: int) -> int:
        before = self._span(self._edges, back + self._edges)
        return before and (before >> 1) + (self._span(self._edges, back) >> 1)

    def _note_trend(self, apart: int, then_ticks: int) -> None:
        """Compare the last periods with those `apart` before, when a turn took `then_ticks`."""
        span = self._span
        kept = _kept(span(1, apart), span(1, 0))
        if kept == 256 or not 0 < then_ticks // kept < _MASK >> 8:
            return
        now_ticks = then_ticks // kept << 8
        # Teeth that were counted in all slow alike, so they count for no more than one.
        counted_in = self._teeth.clean_edges() < _SLOWING_RUN
        for back in range(1, _SLOWING_RUN << counted_in):
            if 256 - _kept(span(1, apart + back), span(1, back)) <= (256 - kept) // 3:
                if back == 1:
                    return
                then_ticks = now_ticks
        self._evidence.note_trend(now_ticks, then_ticks, apart)

    def _note_limits(self) -> None:
        """The latest period is left out where it could tighten them: it may be a piece of one."""
        edges = self._edges
        teeth = self._teeth
        turn_ticks = self._span(edges, 1)
        before_ticks = self._span(edges, 1 + edges)
        if teeth._odd_firing():
            turn_ticks = max(turn_ticks, before_ticks)
        self._gaining = _kept(turn_ticks, before_ticks)
        longest = longest_period(teeth._state, teeth.ring, 2 * edges, 0)
        pair = shortest_pair(teeth._state, teeth.ring)
        self._pair_limit = pair - (pair >> 3)
        self._period_limit = scaled(longest, self._period_leeway)
        self._turn_limit = scaled(turn_ticks, _TURN_LEEWAY)

    def _holds_true_turns(self, counted: int) -> bool:
        """Judge a new run: regular, unless it may be surging, and too fast to hide lost pulses."""
        if self._shows_index and not self._has_index():
            return False
        span = self._span
        edges = self._edges
        # Its start is judged, as that is nearest in time to the last report.
        back = min(counted, max(_REGULAR_RUN, self._run_edges)) - self._run_edges
        first_ticks = span(edges, back + self._run_edges - edges)
        run_ticks = min(span(self._run_edges, back), _MASK >> 2) + min(span(back, 0), _MASK >> 2)
        unsorted_ticks = min(self._teeth._unsorted_ticks(), _MASK >> 2)
        unseen_ticks = self._unsorted_ticks - unsorted_ticks - run_ticks
        reach = self._evidence.reach(unseen_ticks)
        may_surge = reach and first_ticks >= self._surging_ticks
        if not (may_surge or counted >= _REGULAR_RUN or self._repeats_exactly()):
            return False
        if not reach:
            return True
        # A shaft that was gaining will have gone on, as far as its drive could take it.
        unseen_ticks += min(self._turn_limit, _MASK - max(unseen_ticks, 0))
        reach = max(_both(reach, self._gaining), self._evidence.reach(unseen_ticks))
        # And a run that gains was gaining in its first turn too.
        apart = 2 * edges if self._teeth._odd_firing() else edges
        if apart < self._run_edges:
            later_ticks = span(edges, back + self._run_edges - edges - apart)
            reach = reach * _kept(later_ticks, first_ticks) >> 8
        back += self._run_edges - 2 * edges
        longest = longest_period(self._teeth._state, self._teeth.ring, 2 * edges, back)
        if longest < scaled(self._pair_limit, reach):
            return True
        if longest >= scaled(self._period_limit, reach):
            return False
        return first_ticks < scaled(self._turn_limit, reach)

    def _has_index(self) -> bool:
        """Return whether two periods of the latest turn make only one pitch between them."""
        for back in range(1, min(self._edges, 64) + 1):
            pair = self._span(2, back)
            if pair < scaled(self._span(4, back - 1) - pair, 176):
                return True
        return self._edges > 64

    def _repeats_exactly(self) -> bool:
        """Return whether the latest periods are within 1/64 of what the last cycle foretells."""
        span = self._span
        cycle = 2 * self._edges
        for back in range(_EXACT_RUN):
            expected = ratio(span(1, back + 1), span(1, back + cycle + 1)) or 256
            if abs(ratio(span(1, back), span(1, back + cycle)) - expected) > 4:
                return False
        return True


def _kept(ticks: int, longer_ticks: int) -> int:
    """Return the first over the second in 256ths, from 1 to 256."""
    return ratio(ticks, longer_ticks) | 1 if 0 < ticks < longer_ticks else 256


def _both(kept: int, also_kept: int) -> int:
    """Return what is kept, in 256ths, against two gains of speed that add up."""
    return 65536 // (65536 // kept + 65536 // also_kept - 256)
