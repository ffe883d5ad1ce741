"""The rule of short periods at its edges. kernel_bench.py explains the numbers."""

from kernel_bench import MASK, Ring, plan
from rimguard.guard.kernel.short import NEAR, OVER, ShortPeriods


def read(wheel, periods, at_once=False):
    """Return what the last edge finds, and the turn that an overspeed was decided on."""
    ring = Ring()
    rule = ShortPeriods(plan(wheel).pickups[0], ring.stamps)
    for batch in [periods] if at_once else [[period] for period in periods]:
        found = rule.read(ring.add(batch) & MASK)
    return found, rule.over_turn_ticks()


def needs(count, wheel, period, turn_ticks):
    assert read(wheel, [period] * (count - 1))[0] != OVER
    assert read(wheel, [period] * count) == (OVER, turn_ticks + 1)


def test_on_few_teeth_a_turn_and_two_more_periods_must_each_end_a_short_turn():
    needs(5, "1", 30_000, 30_000)
    needs(1 + 4, "2", 35_000, 70_000)
    needs(3 + 6, "4", 5000, 20_000)


def test_periods_under_a_quarter_of_a_pitch_must_last_three_turns():
    needs(3 + 49, "4", 4999, 19_996)
    needs(1 + 30, "2", 8000, 16_000)


def test_on_a_fine_wheel_unlikely_periods_must_last_four_bursts():
    needs(4 * 4800 // 50, "800", 50, 40_000)


def test_an_overspeed_stands_until_a_period_is_long():
    assert read("20", [3000] * 5 + [3500]) == (OVER, 60_001)
    assert read("20", [3000] * 5 + [4001]) == (0, 0)
    assert read("20", [3000] + [4001] + [3000] * 4)[0] == NEAR
    assert read("20", [3000] * 5 + [4001] + [2000] * 32) == (OVER, 40_001)
    assert read("20", [3000, 2000] + [3000] * 5) == (OVER, 60_001)


def test_a_run_is_near_after_an_eighth_of_a_burst_unless_a_pitch_outlasts_one():
    assert [read("800", [100] * count)[0] for count in (5, 6)] == [0, NEAR]
    assert read("800", [100] * 6 + [200] + [100] * 5 + [99])[0] == 0
    assert [read(wheel, [3000] * 4)[0] for wheel in ("16", "17")] == [0, NEAR]


def test_of_many_periods_only_the_last_16_are_read():
    assert read("20", [3000] * 5 + [5000] * 11, at_once=True)[0] == OVER
    assert read("20", [3000] * 5 + [5000] * 12, at_once=True)[0] == 0


def test_a_turn_of_over_half_the_range_of_the_stamps_is_not_short():
    assert read("4", [134_220_000] * 12) == (0, 0)
