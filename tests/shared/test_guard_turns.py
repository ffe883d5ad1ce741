"""Which pulses of a coarse wheel are evidence. Periods are in hundredths of a pitch."""

from pulses import CLOCK_HZ, MS, RPM, Bench, braking, ramp, running

_LEFT_MS = 9  # In the state of `Evidence`.
JITTER = [100, 106, 97, 92, 103, 108, 95]


def played(wheel, periods, rpm=1500, **options):
    bench = Bench(wheel, 2 * rpm, **options)
    bench.edge(0)
    for period in periods:
        bench.time += period * 6 * CLOCK_HZ // (10 * rpm * bench.plan.wheel.places)
        bench.edge(bench.time)
    bench.wait(6)
    return bench


def missed(bench):
    """Only a shaft that is under way is missed when its pulses end."""
    bench.wait(900)
    return bench.cause() == "signal-loss"


def evidence_rpm(bench):
    return bench.plan.speed_rad_s(bench.guard._signal.evidence.turn_ticks()) / RPM


def test_a_few_exact_periods_are_trusted_and_so_are_many_likely_ones():
    assert missed(played("1", [100] * 7))
    assert not missed(played("1", JITTER * 2))
    assert missed(played("1", JITTER * 3))


def test_after_a_doubt_only_a_slow_shaft_is_believed_on_a_few_unsteady_periods():
    periods = [100] * 9 + [30, 35, 135] + [period * 115 // 100 for period in JITTER]
    for rpm, believed in ((600, True), (3000, False)):
        bench = played("1", periods, rpm, gain_rpm_s=50)
        assert (evidence_rpm(bench) < 0.95 * rpm) == believed


def test_a_wheel_that_shows_no_index_tooth_gives_no_evidence():
    assert not missed(played("12+1", [100] * 80))
    assert missed(played("12+1", ([33, 67] + [100] * 11) * 6))


def test_a_long_silence_is_not_counted_in_by_a_period_that_ripple_has_stretched():
    cycle = [92, 94, 99, 104, 108, 106, 101, 96]
    bench = played("4", cycle * 4 + [800 + 92, 30, 64] + cycle[2:] + cycle[:5] + [593, 104, 108])
    assert evidence_rpm(bench) > 1480


def test_a_gaining_shaft_cannot_hide_every_third_pulse_of_an_uneven_wheel():
    for phase in range(12):
        bench = Bench("4 uneven", 500, gain_rpm_s=120)
        bench.turn(150, teeth=40)
        since, first = bench.time, bench.tooth + phase

        def lost(bench, first=first):
            return bench.tooth > first and (bench.tooth - first) % 3 == 1

        bench.turn(ramp(150, 120, since), ms=3500, lost=lost)
        assert bench.ms_to_trip(since) < 3350


def test_even_teeth_may_come_back_much_slower_so_long_as_none_can_hide_a_lost_pulse():
    for period, believed in ((155, True), (185, False)):
        bench = played("4", [100] * 20 + [30, 35, 135] + [period] * 30, gain_rpm_s=50)
        assert (evidence_rpm(bench) < 1400) == believed


def test_a_late_pulse_on_a_gaining_shaft_buys_no_more_time():
    def lasts_ms(last_periods):
        bench = played("1", [100] * 12 + [98, 96] + last_periods, gain_rpm_s=3000)
        since = bench.time
        while bench.released is None:  # Static, which keeps plain silence from tripping.
            bench.time += (13 + bench.head * 7 % 23) * MS
            bench.edge(bench.time)
        return bench.ms_to_trip(since)

    assert lasts_ms([104, 50]) < lasts_ms([99, 50]) - 25


def test_a_turn_that_was_counted_in_buys_less_time_than_one_that_was_seen():
    def left_ms(wheel, periods):
        return played(wheel, [100] * 24 + periods).guard._signal.evidence._state[_LEFT_MS]

    assert 8 <= left_ms("1", [100, 100, 100]) - left_ms("1", [200, 100]) <= 14  # A quarter turn.
    assert abs(left_ms("4", [100, 100, 100]) - left_ms("4", [200, 100])) <= 4


def test_a_burst_in_every_turn_is_taken_out_again_after_one_that_was_not():
    burst = [60, 5, 5, 5, 25] + [100] * 5
    bench = played("6", [100] * 30 + [25, 45, 30] + [100] * 5 + burst * 30)
    assert bench.cause() == "none" and abs(bench.rpm() - 1500) < 5


def test_teeth_that_were_counted_in_are_no_trend():
    slowing = [100] * 20 + [220, 110, 110, 110]
    assert missed(played("4", slowing, least_rpm=1500 / 1.17))
    slowing[20:21] = [110, 110]
    assert not missed(played("4", slowing, least_rpm=1500 / 1.17))


def test_an_odd_firing_engine_may_lose_two_sparks_in_a_short_gap():
    bench = running("1 odder", 2850)
    bench.turn(2850, teeth=12)
    first = bench.tooth + 2 - bench.tooth % 2
    bench.turn(2850, teeth=20, lost=lambda bench: first <= bench.tooth <= first + 1)
    assert bench.cause() == "none"


def test_a_hard_stop_is_believed_though_its_last_turns_are_in_doubt():
    for wheel, turns, doubt_from in (("12", 4, 12), ("6", 12, 54)):
        bench = running(wheel, 2400)
        speed, teeth = braking(bench, 2400, turns)
        first = bench.tooth + doubt_from

        def static(bench, period, first=first):
            return (period // 3,) if bench.tooth > first else ()

        bench.turn(speed, teeth, noise=static)
        assert not missed(bench) and bench.cause() == "none", wheel


def test_the_fast_turn_of_a_cycle_is_no_overspeed_though_every_survey_sees_it():
    for turns_us in ((1900, 2100), (2100, 1900)):
        bench = Bench("1", 31_000)
        for turn_us in turns_us * 20:
            bench.time += turn_us * (CLOCK_HZ // 1000) // 1000
            bench.edge(bench.time)
        assert bench.cause() == "none"
