"""What `Teeth` makes of odd periods. They are given in hundredths of a pitch."""

from array import array

from pulses import CLOCK_HZ, RPM
from rimguard.guard._history import follows, longest_period, shortest_pair, unsplit_turn
from rimguard.guard.plan import Plan
from rimguard.guard.teeth import Teeth

_COUNTED = 5  # In the state of `Teeth`: periods since the last doubt, however short.


class Sorted:
    def __init__(self, wheel, periods, rpm=3000):
        sensor = {"wheel": wheel, "ratio": 1.0, "signal_loss": "trip"}
        plan = Plan({"speed": {"cycle_turns": 2}, "sensor": sensor}, 1.1 * rpm * RPM, CLOCK_HZ)
        self.unit = plan.pitch_ticks * 11 // 1000
        ring = array("i", range(512))
        self.teeth = Teeth(plan, ring)
        for count, period in enumerate([plan.longest_ticks] + [p * self.unit for p in periods]):
            ring[count & 511] = period
            while not self.teeth.take(count + 1):
                pass
        self.history = self.teeth._state, self.teeth.ring

    def latest(self, count):
        return [round(self.teeth.span_ticks(1, back) / self.unit) for back in range(count)][::-1]

    def sound(self):
        return self.teeth._counted_edges()


def test_a_stray_is_taken_out_only_if_its_period_ends_nearly_on_time():
    steady = [100] * 70
    assert Sorted("60", steady + [50, 60, 100, 100]).latest(3) == [100, 110, 100]
    assert Sorted("60", steady + [50, 65, 100, 100]).latest(3) == [50, 65, 100]


def test_a_burst_that_begins_just_before_a_tooth_does_not_move_it():
    found = Sorted("4", [100] * 12 + [85] + [7] * 3 + [94, 100, 100], rpm=15_000 // 4)
    assert (found.latest(4), found.teeth.stray_edges()) == ([100] * 4, 3)


def test_a_stray_just_before_a_lost_tooth_and_one_just_after_are_both_taken_out():
    assert Sorted("60", [100] * 8 + [92, 24, 84] + [100] * 3, rpm=1500).latest(5) == [100] * 5


def test_pulses_lost_just_after_the_gap_are_counted_in():
    turn = [100] * 27 + [300] + [100] * 6
    found = Sorted("36-2", turn * 3 + turn[:28] + [400, 100, 100], rpm=600)
    assert found.latest(6) == [300] + [100] * 5
    assert found.sound() > 3 * 34


def test_after_two_upsets_the_sound_periods_are_the_wheels_own():
    uneven, indexed, two_gaps = [78, 122], [33, 67] + [100] * 11, [100] * 4 + [200]
    lost_then_split = indexed[:3] + [200, 70, 30] + indexed[6:]
    with_a_burst = indexed[:7] + [40, 8, 8, 8, 8, 28] + indexed[8:]
    for wheel, periods, sound in (
        ("4", uneven * 5 + [200, 78, 6, 116] + uneven + [78], uneven * 6),
        ("12", [100, 100, 300, 100, 100], [100] * 5),
        ("12-1-1", two_gaps * 2 + [100] * 4 + [300, 100, 100], two_gaps * 2 + [100, 100]),
        (
            "12+1",
            indexed * 3 + lost_then_split + with_a_burst + indexed[:4],
            indexed + indexed[:3],
        ),
    ):
        found = Sorted(wheel, periods, rpm=1500)
        assert found.sound() > 0 and found.teeth._state[_COUNTED] >= min(len(sound), 11), wheel
        assert sum(found.latest(len(sound))) == sum(sound), wheel


def test_a_burst_that_ends_at_the_gap_leaves_the_gap_in_its_place():
    turn = [100] * 10 + [200]
    periods = turn[1:10] + [60, 8, 8, 8, 16] + [200] + turn[:10] + [300, 85, 15] + [100] * 5
    found = Sorted("12-1", periods, rpm=1500)
    assert found.sound() > 11 and found.latest(7) == [200] + [100] * 6


def test_periods_that_no_tooth_can_have_made_stay_in_doubt():
    for wheel, periods in (
        ("6", [100] * 4 + [200, 200] + [100] * 9),
        ("4", [78, 122, 78, 103, 89, 8, 122, 78, 122]),
    ):
        found = Sorted(wheel, periods, rpm=600 if wheel == "6" else 1500)
        assert set(found.latest(found.teeth._state[_COUNTED])) <= {78, 100, 122}, wheel


def test_a_pulse_is_no_tooth_if_a_splinter_follows_it_or_it_is_one():
    assert Sorted("4", [100, 100, 100, 100], rpm=600).sound() == 2
    assert Sorted("4", [100, 100, 100, 10], rpm=600).sound() == 0
    turn = [100] * 10 + [200]
    assert Sorted("12-1", turn + [100, 41, 36, 32, 28, 25, 22, 20], rpm=600).sound() == 0


def test_counted_in_teeth_fill_the_time_that_passed():
    for period, each in ((216, 108), (184, 92)):
        assert Sorted("60", [100] * 70 + [period, 100, 100]).latest(3) == [each, each, 100]


def test_sparks_that_turn_uneven_and_even_again_are_followed():
    even, odd = [100] * 8, [89, 111] * 6
    assert not Sorted("1", even).teeth._odd_firing()
    assert Sorted("1", even + odd).teeth._odd_firing()
    assert not Sorted("1", even + odd + even).teeth._odd_firing()


def test_the_longest_period_and_shortest_pair_are_those_of_the_latest_turn():
    found = Sorted("4", [60] * 8 + [70, 80, 90, 100, 110, 120, 130, 140, 150])
    assert longest_period(*found.history, 4, 1) == 130 * found.unit
    assert shortest_pair(*found.history) == (90 + 100) * found.unit
    assert longest_period(*Sorted("4", [140] * 8 + [120] * 6).history, 4, 0) == 120 * found.unit


def surge_may_give(wheel, periods, period):
    found = Sorted(wheel, periods + [periods[-1]], rpm=300)
    return follows(*found.history, period * found.unit)


def test_a_surge_stays_short_of_the_period_that_a_lost_pulse_leaves():
    for wheel in ("1", "4"):
        verdicts = [surge_may_give(wheel, [100] * 12, period) for period in (49, 51, 159, 161)]
        assert verdicts == [False, True, True, False]
    # A shaft that is slowing may slow more, and one that is gaining may not.
    assert surge_may_give("4", [100] * 12 + [110, 120], 198)
    assert not surge_may_give("1", [100] * 12 + [90], 145)
    assert not surge_may_give("1", [88, 112] * 6, 140)


def test_a_turn_beside_a_splinter_is_no_peak():
    for middle, whole in (([40, 45], True), ([30, 45], False)):
        found = Sorted("4", [122, 78] * 4 + [100] + middle + [50, 60, 45])
        assert bool(unsplit_turn(*found.history, 1)) == whole


def test_a_period_far_too_short_is_in_doubt():
    assert Sorted("60", [100] * 90 + [55] + [100] * 20).sound() <= 20


def test_a_pulse_lost_in_a_violent_start_does_not_pass_for_the_period_a_turn_ago():
    gaining = [int(900 * 0.92**tooth) for tooth in range(22)]
    found = Sorted("6", gaining[:18] + [gaining[18] + gaining[19]] + gaining[20:])
    assert abs(found.latest(2)[0] - gaining[19]) <= 2


def test_a_tooth_a_little_early_in_a_hard_stop_is_no_doubt():
    slowing = [int(100 * 1.07**tooth) for tooth in range(9)]
    slowing[7] = slowing[7] * 9 // 10
    assert Sorted("4", [100] * 12 + slowing).sound() > 16


def test_a_few_teeth_count_one_in_only_once():
    once = [100] * 18 + [200, 100, 100, 100, 100]
    assert Sorted("6", once).sound() > 18
    assert Sorted("6", once + [200, 100, 100, 100, 100]).sound() < 6
