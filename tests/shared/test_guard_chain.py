"""The bookkeeping of a chain of even pitches, and the two waits that follow from doubt."""

from array import array

from pulses import Bench
from rimguard.guard import _pitches
from rimguard.guard.overspeed import TurnWatch

# In the state of `PitchWitness`.
PLACES, NOISE_TICKS, BURST_TICKS, OVERSPEED_TICKS, PITCH, LINKS = 1, 4, 5, 6, 11, 12
LASTED_TICKS, EVEN_RUN, ODD_RUN, SHORT_RUN_TICKS, MEAN_TURN_TICKS, SIZE = 13, 14, 15, 16, 22, 25


def state_of(values):
    state = array("i", [0] * SIZE)
    for slot, value in values.items():
        state[slot] = value
    return state


def test_only_counts_that_have_grown_large_are_wound_back():
    for links, run, kept_links, kept_run in ((9, 1, 9, 1), (1000, 500, 40, 3)):
        state = state_of({LINKS: links, EVEN_RUN: run})
        assert _pitches._wound_back(state, links) == kept_links
        assert (state[LINKS], state[EVEN_RUN]) == (kept_links, kept_run)


def test_a_long_period_ends_a_burst_and_one_more_short_period_does_not_start_another():
    for period, short_run_ticks in ((200, 0), (10, 50)):
        state = state_of({PITCH: 100, LINKS: 9, NOISE_TICKS: 50, SHORT_RUN_TICKS: 50})
        _pitches._breaks_chain(state, period)
        assert (state[SHORT_RUN_TICKS], state[ODD_RUN]) == (short_run_ticks, 1)


def test_an_overspeed_becomes_the_mean_at_once_but_a_trough_within_it_does_not():
    for turn_ticks in (800, 950):
        state = state_of({PLACES: 60, OVERSPEED_TICKS: 1000, MEAN_TURN_TICKS: 900})
        assert _pitches._without_troughs(state, turn_ticks) == min(turn_ticks, 900)
        assert state[MEAN_TURN_TICKS] == min(turn_ticks, 900)


def test_a_new_chain_is_trusted_at_once_only_near_the_speed_of_the_last():
    bench = Bench()
    bench.turn(3000, teeth=200)
    witness = bench.guard._signal._witness
    turn_ticks = bench.guard._signal.evidence.fastest_turn_ticks()
    witness._state[LASTED_TICKS] = 0
    assert witness._holds_single_pitches(turn_ticks)
    assert not witness._holds_single_pitches(turn_ticks // 2)
    witness._state[LASTED_TICKS] = witness._state[BURST_TICKS]
    assert witness._holds_single_pitches(turn_ticks // 2)


class DoubtedTeeth:
    ticks = 0

    def stamp(self):
        return self.ticks

    def _counted_edges(self):
        return 0


def test_doubted_turns_wait_eight_times_as_long_only_if_they_are_slightly_fast():
    plan = Bench().plan
    for percent_fast, waits in ((5, 8), (25, 1)):
        teeth = DoubtedTeeth()
        watch = TurnWatch(plan, teeth)
        while not watch.watch(plan.turn_ticks // (100 + percent_fast) * 100):
            teeth.ticks += plan.confirm_turn_ticks // 10
        assert round(teeth.ticks / plan.confirm_turn_ticks - 0.1) == waits
