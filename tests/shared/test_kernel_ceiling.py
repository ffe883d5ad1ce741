"""The ceiling's counts and thresholds at their edges. kernel_bench.py explains the numbers."""

from kernel_bench import MASK, Ring, plan
from rimguard.guard.causes import SIGNAL_FAULT, SIGNAL_LOSS
from rimguard.guard.kernel.ceiling import BOUNDED, FAILED, FAST, FOUND, SLOWED, Ceiling

UNKNOWN = 0x7FFF


class Pickup(Ceiling):
    """No steps pass while it is given periods, so only `wait` uses up the time left."""

    def __init__(self, wheel="20", periods=(), **options):
        self.ring = Ring()
        super().__init__(plan(wheel, **options).pickups[0], self.ring.stamps)
        self.step(self.ring.head, 0, 0)
        self.found = self.give(periods)

    def give(self, periods, late=0):
        found = 0
        for period in periods:
            found |= self.step(self.ring.add([period]), late, 0)
        return found

    def wait(self, steps):
        return self.step(self.ring.head, 0, steps)

    def steps_to_silence(self):
        steps = 0
        while not self.silent():
            steps += 1
            found = self.wait(1)
        assert (found, self.wait(1)) == (FAILED, 0)
        return steps

    def steps_left(self):
        """Count them, while stray edges keep a silence away."""
        steps = 0
        while not self.failure():
            steps += 1
            self.step(self.ring.add([20_000 * (1 + steps % 3)]), 0, 1)
        assert self.failure() == SIGNAL_FAULT
        return steps


def steady(period=5000, **options):
    return Pickup("20", [period] * 12, **options)


def test_the_first_reading_needs_a_row_or_eight_periods_like_those_of_the_cycle_before():
    for wheel, period, needed in (("20", 5000, 8), ("1", 90_000, 10), ("4", 25_000, 17)):
        pickup = Pickup(wheel, [period] * (needed - 1))
        assert (pickup.found, pickup.level(), pickup.take_roll_ticks()) == (0, 0, 0)
        assert (pickup.give([period]), pickup.level()) == (FOUND, BOUNDED)
        assert (pickup.take_roll_ticks(), pickup.take_roll_ticks()) == (period, 0)
        assert pickup.give([period]) == 0


def test_a_reading_is_high_by_the_tooth_errors_and_little_more():
    assert 0 <= steady(5000).speed() - 16384 * 4000 / 5000 * 7.043 / 7 < 6
    assert 0 <= Pickup("2", [50_000] * 12).speed() - 16384 * 0.8 < 12
    assert Pickup("20", [1900] * 8).speed() == UNKNOWN
    assert Pickup("20", [2100] * 8).speed() < UNKNOWN


def test_a_cycle_near_the_setpoint_is_read_to_a_part_in_a_thousand():
    for period in range(80_000, 80_256, 16):
        assert 0 <= Pickup("1", [period] * 10).speed() - 16384 * 80_000 / period < 16


def test_periods_are_alike_down_to_49_in_64():
    assert Pickup("20", [6400, 4900] * 4).found == FOUND
    assert Pickup("20", [6400, 4899] * 4).found == 0


def test_a_row_is_fast_only_if_both_its_spans_are_beyond_their_tooth_errors():
    limit = 4000 * (7 * 256 - 11) // 256
    rest = limit - 6 * 3975
    for first, last, fast in ((rest - 1, rest - 1, 1), (rest, rest - 1, 0), (rest - 1, rest, 0)):
        pickup = Pickup("20", [first] + [3975] * 6 + [last])
        assert pickup.found == FOUND | FAST * fast
        assert pickup.over_turn_ticks() == (20 * 3975 + 1) * fast


def test_a_cycle_is_fast_under_two_turns_of_the_setpoint():
    assert Pickup("2", [39_999] * 12).found == FOUND | FAST
    assert Pickup("2", [40_000] * 12).found == FOUND


def test_the_ceiling_gains_with_the_drive_from_the_middle_of_the_row():
    pickup = Pickup("20", [5000] * 7)
    pickup.give([5000], late=3)
    pickup.wait(10)
    # 22.5 steps from the earlier span's middle, and 28 that the board may not have counted.
    assert pickup.now() - pickup.speed() == 23 + 3 + 10 + 28
    pickup = Pickup("2", [50_000] * 12)
    assert pickup.now() - pickup.speed() == 101 + 28
    pickup.steps_to_silence()
    assert pickup.now() == UNKNOWN


def test_a_reading_buys_the_grace_and_half_the_time_to_the_setpoint():
    grace = 4 * (40 + 80 - 8)  # 40 ms and four turns, less 8 ms.
    for late in (0, 7):
        pickup = steady(4200)
        pickup.give([4200], late)
        half = (16384 - pickup.speed()) // 16 * 8
        assert 0 <= grace + half - 19 - late - pickup.steps_left() <= 1
    assert steady(4000).steps_left() in (grace - 19, grace - 20)


def test_a_reading_beyond_the_tooth_errors_buys_no_time_unless_it_is_the_first():
    for period, buys in ((3975, True), (3970, False)):
        pickup = Pickup("20", [period] * 8)
        assert not pickup.failure()
        pickup.step(pickup.ring.add([period]), 0, 400)
        assert (pickup.steps_left() > 400) == buys


def test_a_reading_with_time_left_ends_a_failure_and_one_without_does_not():
    pickup = steady(4000)
    assert pickup.step(pickup.ring.add([9000]), 0, 1000) == FAILED
    assert pickup.give([4000] * 8, late=429) == 0 and pickup.failure() and pickup.unseen()
    assert pickup.give([4000], late=428) == 0 and not pickup.failure()
    assert pickup.wait(1) == FAILED and pickup.wait(1) == 0
    assert steady(4000).give([4000], late=999) == FAILED


def test_three_sound_periods_renew_the_ceiling_but_buy_no_time():
    pickup = steady(4000)
    speed = pickup.speed()
    pickup.step(pickup.ring.add([8000]), 0, 400)
    pickup.give([4400] * 2)
    assert pickup.speed() == speed
    pickup.give([4400])
    assert pickup.speed() < speed and pickup.steps_left() < 30


def test_a_period_is_sound_under_a_pitch_and_a_half_of_the_ceiling():
    for period, sound in ((7550, True), (7620, False)):
        pickup = steady()
        speed = pickup.speed()
        pickup.give([period] * 3)
        assert (pickup.speed() < speed) == sound


def test_a_short_row_far_over_the_ceiling_waits_until_it_is_a_full_one():
    for period, believed in ((6300, True), (5900, False)):
        pickup = steady(7000)
        speed = pickup.speed()
        assert pickup.give([14_000] + [period] * 3) == 0
        assert (pickup.speed() > speed) == believed
        assert pickup.give([period] * 5) == (0 if believed else FOUND)


def test_a_silence_is_the_longest_of_a_dropout_and_eight_periods_or_five_half_turns():
    assert steady(5000).steps_to_silence() == 84 + 2 * 6
    assert steady(16_000, run_up_s=40).steps_to_silence() == 8 * 17
    assert Pickup("20-2", [5000] * 12).steps_to_silence() == 8 * 3 * 6
    assert Pickup("2", [50_000] * 12).steps_to_silence() == 5 * 51
    pickup = steady(3900)
    assert pickup.wait(200) == FAILED and pickup.failure() == SIGNAL_LOSS
    assert not (pickup.unseen() or pickup.over_turn_ticks() or pickup.wait(200))


def test_watching_begins_at_the_least_speed_and_ends_a_trough_beneath_it():
    assert steady(8040, least=0.5).found == FOUND and steady(8060, least=0.5).found == 0
    pickup = steady(8000, least=0.5)
    assert pickup.give([9130] * 12) == 0 and pickup.level() == BOUNDED
    assert pickup.give([9170] * 12) == SLOWED and pickup.level() == 0
    assert pickup.give([8060] * 12) == 0 and pickup.wait(1000) == 0


def test_under_its_least_speed_a_coarse_wheel_is_watched_only_for_silence():
    pickup = Pickup("1", [300_000] * 10, least=0.1)
    assert (pickup.found, pickup.level()) == (FOUND, 1)
    assert pickup.give([400_000] * 12) == 0 and pickup.step(pickup.ring.add([1]), 0, 99_999) == 0
    assert pickup.wait(2000) == FAILED
    assert pickup.give([400_000] * 12) == 0 and not pickup.failure()


def test_each_level_begins_at_its_own_speed_and_ends_a_trough_beneath():
    least = int(4000 / plan("20", least=0.1, run_up_s=1).pickups[0].watched_from[1])
    pickup = Pickup("20", [39_000] * 8, least=0.1, run_up_s=1)
    for period, level in ((39_000, 1), (44_000, 1), (least + 400, 1), (least, BOUNDED)):
        pickup.give([period] * 12)
        assert pickup.level() == level


def test_quick_rows_must_keep_coming_for_longer_than_a_burst():
    def found(*periods):
        return Pickup("800", [200] * 8 + list(periods)).found

    assert found(*[200] * 24) == FOUND and found(*[200] * 23) == 0
    assert found(*[200] * 8, 1000, *[200] * 11) == FOUND  # The count goes on over a lost sector,
    assert found(*[200] * 8, 2400, *[200] * 11) == 0  # but not over a pause,
    for period, like in ((165, True), (155, False)):  # nor over a change of a quarter.
        assert found(*[200] * 8, 400, *[period] * 19) == FOUND * like
    assert Pickup("800", [685] * 8).found == 0 and Pickup("800", [686] * 8).found == FOUND
    assert Pickup("800", [685] * 7 + [690]).found == 0  # The shorter span counts.
    assert Pickup("800", [690] + [685] * 6 + [690]).found == FOUND
    assert Pickup("800", [100] * 99 + [99] * 30).found == FOUND


def test_of_more_than_32_periods_only_the_last_17_are_read():
    for before, after, found in ((8, 24, FOUND), (8, 25, 0), (40, 9, FOUND), (40, 10, 0)):
        pickup = Pickup()
        ragged = ([20_000, 40_000] * 13)[:after]
        assert pickup.step(pickup.ring.add([5000] * before + ragged), 0, 0) == found


def test_a_row_is_weighed_as_it_becomes_regular_or_sound_though_the_next_period_breaks_it():
    pickup = Pickup("2")
    assert pickup.step(pickup.ring.add([50_000] * 12 + [100_000]), 0, 0) == FOUND
    speed = pickup.speed()
    pickup.step(pickup.ring.add([52_000] * 4 + [104_000]), 0, 0)
    assert pickup.speed() < speed


def test_the_count_of_edges_wraps():
    pickup = Pickup()
    pickup.ring.head += MASK - 255
    pickup.step(pickup.ring.add([5000] * 252), 0, 0)
    for _ in range(8):
        pickup.step(pickup.ring.add([4500]) & MASK, 0, 0)
    assert pickup.speed() == steady(4500).speed()


def test_on_few_teeth_a_period_is_sound_under_seven_eighths_of_the_narrowest_pair():
    cycle = [20_000, 20_000, 30_000, 30_000]
    for period, sound in ((34_500, True), (35_300, False)):
        pickup = Pickup("4", cycle * 5, run_up_s=40)
        speed = pickup.speed()
        pickup.give([20_000, 20_000, 30_000, period])
        assert (pickup.speed() < speed) == sound


def test_a_pair_is_learned_afresh_only_from_a_steady_cycle():
    for last, learned in ((38_000, True), (36_000, False)):
        pickup = Pickup("2", [40_001] * 12, run_up_s=40)
        pickup.give([last])
        speed = pickup.speed()
        pickup.give([69_300 if learned else 68_000])
        assert (pickup.speed() < speed) != learned


def test_one_heeds_the_higher_ceiling_and_the_nearer_deadline():
    slow, quick = steady(8000), steady(4000)
    quick.heed(9000, slow)
    slow.heed(quick.now(), quick)
    assert slow.speed() > quick.speed() > 16384
    assert slow.steps_left() == quick.steps_left() < 448


def test_a_ceiling_is_borrowed_if_ours_is_half_as_high_again_and_two_periods_do_not_count():
    pickup = steady(5000)
    own = pickup.now() - 28
    pickup.borrow(own * 2 // 3 + 2)
    assert pickup.speed() > 13_000
    pickup.borrow(8000)
    assert pickup.now() == 8000 + 28 + 1
    pickup.give([10_000] * 4)
    assert pickup.speed() == 8000
    pickup.give([10_000])
    assert pickup.speed() < 7000


def test_after_forgetting_a_whole_row_is_needed_again():
    pickup = steady()
    pickup.forget()
    assert (pickup.level(), pickup.take_roll_ticks(), pickup.give([5000] * 7)) == (0, 0, 0)
    assert pickup.give([5000]) == FOUND
