"""Which pulses of a fine wheel are evidence. Periods are in hundredths of a pitch.

The wheel has so many teeth that none of these runs makes two turns.
"""

from checks import close
from pulses import CLOCK_HZ, Bench


def played(periods, rpm=300, **options):
    bench = Bench("360", 2 * rpm, **options)
    bench.edge(0)
    for period in periods:
        bench.time += period * CLOCK_HZ // (600 * rpm)
        bench.edge(bench.time)
    return bench


def trusted(periods, **options):
    """Only a shaft that has given evidence is missed when its pulses end."""
    bench = played(periods, **options)
    bench.wait(40)
    return bench.cause() == "signal-loss"


def test_a_dozen_even_pitches_are_needed():
    assert trusted([100] * 14) and not trusted([100] * 9)


def test_they_must_outlast_a_burst():
    assert trusted([100] * 150, rpm=3000) and not trusted([100] * 50, rpm=3000)


def test_a_rough_wheel_is_followed_but_not_one_that_may_be_losing_pulses():
    assert trusted([88, 112] * 20) and not trusted([70, 100, 145, 210] * 20)


def test_the_teeth_between_close_gaps_are_not_taken_for_bursts():
    for before_gap in range(1, 10):
        bench = Bench("36-2-2-2", 16_500, gain_rpm_s=40_000)
        bench.turn(15_000, teeth=300 + before_gap)
        for pitches in (5, 2, 7):
            bench.time += pitches * CLOCK_HZ // 9000
            bench.edge(bench.time)
        bench.turn(15_000, ms=120)
        assert bench.cause() == "none"


def test_even_pitches_among_static_are_not_enough():
    static = [100, 170, 55, 260] * 12
    assert not trusted([100] * 6 + static + [100] * 4)
    assert trusted([100] * 6 + static + [100] * 12)


def test_three_odd_periods_in_a_row_are_passed_over_and_four_are_not():
    assert trusted(([100] * 6 + [60] * 3) * 8)
    assert not trusted(([100] * 6 + [60] * 4) * 8)


def test_a_burst_counts_as_one_odd_period():
    assert trusted(([100] * 6 + [60] + [20] * 7 + [150]) * 8)


def test_a_displaced_tooth_stays_out_of_the_measurement():
    bench = played([100] * 30 + [125, 100, 100, 100, 100, 100])
    bench.wait(40)
    close(bench.trip_rpm(), 300, rel=1e-3)


def lasts_ms(periods):
    """Return how long the evidence of these periods lasts once every second pulse is lost."""
    bench = played(periods, gain_rpm_s=1000)
    since = bench.time
    bench.turn(100, ms=500)
    return bench.ms_to_trip(since)


def test_a_new_chain_counts_if_it_is_too_fast_to_be_every_second_tooth():
    steady, noise = [100] * 30, [55, 170, 55, 170, 300]
    for period, believed in ((140, True), (180, False)):
        bench = played(steady + noise + [period] * 30, gain_rpm_s=1000)
        bench.wait(40)
        close(bench.trip_rpm(), 300 * 100 / period if believed else 300, rel=1e-3)


def test_a_trough_buys_no_more_time_than_the_mean_speed():
    steady, trough = [100] * 100, [102, 104, 106, 108] + [110] * 20
    close(lasts_ms(steady + trough), lasts_ms(steady), absolute=6)


def test_pitches_between_lost_pulses_buy_less_time():
    clean = [100] * 400
    holed = [100] * 100 + ([100] * 10 + [200] * 2) * 25 + [100] * 10
    one_lost = [100] * 100 + ([100] * 10 + [200]) * 25 + [100] * 10
    close(lasts_ms(one_lost), lasts_ms(clean), absolute=6)
    assert lasts_ms(holed) < lasts_ms(clean) - 10


def test_a_new_chain_that_is_much_faster_must_outlast_a_burst():
    steady, noise = [100] * 300, [55, 170, 55, 170, 300]
    for period, believed in ((90, True), (70, False)):
        bench = played(steady + noise + [period] * 25, rpm=3000)
        bench.wait(40)
        close(bench.trip_rpm(), 3000 * 100 / period if believed else 3000, rel=1e-2)
