"""No news is bad news. Unless stated: 3000 rpm, trip at 3300, a drive that gains 1500 rpm/s."""

from math import pi, sin

from checks import Random, close
from pulses import CLOCK_HZ, MS, Bench, braking, ramp, running, sample
from rimguard.guard import causes
from rimguard.guard.kernel.contacts import RESET_PRESSED

WHEELS = ("60", "1", "1 odd", "2", "4 uneven", "6", "12+1", "36-2-1", "360", "60-2")
GAIN = 1500


def trusted(wheel="60", rpm=3000, **options):
    bench = running(wheel, rpm, gain_rpm_s=GAIN, **options)
    bench.turn(rpm, teeth=12)
    return bench


def least_rpm(wheel):
    return 3300 * Bench(wheel, gain_rpm_s=GAIN).plan.pickups[0].watched_from[1]


def promised_rpm(bench, ripple=0.0):
    """The most that docs/limits.md lets the shaft reach before the relay falls."""
    places = bench.plan.wheel.places
    error = 1.015 / (1 - ripple) if places > 8 else 1.01
    turns = 4 if places < 24 else (24.5 if len(bench.plan.wheel.gaps) > 1 else 16) / places
    return 3300 * error + GAIN * (0.04 + turns * 60 / 3300)


def run_away(bench, from_rpm, lost=None, ripple=0.0):
    """Lose the load now, and assert that the relay falls in time."""
    since, mean = bench.time, ramp(from_rpm, GAIN, bench.time)
    per_tooth = pi * bench.cycle / len(bench.places)

    def rpm(bench):
        return mean(bench) * (1 + ripple * sin(bench.tooth * per_tooth))

    while bench.released is None and mean(bench) < 4000:
        bench.turn(rpm, teeth=4, lost=lost)
    reached_rpm = from_rpm + GAIN * bench.ms_to_trip(since) / 1000
    assert reached_rpm <= promised_rpm(bench, ripple), (
        bench.plan.wheel.text,
        from_rpm,
        reached_rpm,
    )


def every_second(bench):
    return bench.tooth % 2


def test_a_pickup_that_gives_every_second_pulse_trips_in_time_from_any_speed():
    for wheel in sample(WHEELS):
        for rpm in sample((3000, 2200, 1.05 * least_rpm(wheel))):
            bench = trusted(wheel, rpm)
            run_away(bench, rpm, every_second)
            assert bench.cause() == "signal-fault", wheel
            close(bench.trip_rpm(), rpm, rel=0.03)


def test_every_third_pulse_lost_does_not_pass_for_an_odd_firing_engine():
    for phase in range(3):
        for rpm in (1750, 2200, 3000):
            run_away(trusted("1", rpm), rpm, lambda bench, n=phase: bench.tooth % 3 == n)


def test_a_fading_pickup_trips_in_time():
    random = Random(1)
    for wheel in sample(WHEELS):
        for fade_ms in sample((50, 200, 600, 2000)):
            bench = trusted(wheel, 2700)
            start = bench.time
            run_away(bench, 2700, lambda b, s=start, f=fade_ms: random.below(f * MS) < b.time - s)


def test_lost_pulses_never_pass_for_speed():
    random = Random(5)
    for wheel in sample(("60", "12", "4 uneven", "360", "60-2")):
        for percent in sample((5, 15, 25, 50)):
            bench = trusted(wheel)
            bench.turn(3000, ms=600, lost=lambda _, percent=percent: random.below(100) < percent)
            assert bench.cause() != "overspeed", (wheel, percent)
            close(bench.peak_rpm(), 3000, rel=0.04)


def test_lost_teeth_and_sectors_trip_in_time():
    for wheel, gone in sample(
        (
            ("6", (0,)),
            ("6", (0, 2)),
            ("4 uneven", (1,)),
            ("12", (0, 6)),
            ("12+1", (1,)),
            ("12+1", (1, 2, 3, 4, 5, 6, 7, 8)),
            ("60", range(0, 60, 3)),
            ("60-2", range(40)),
        )
    ):
        bench = trusted(wheel, 2700)
        run_away(bench, 2700, lambda b, gone=gone: b.tooth % len(b.places) in gone)


def saturating(limit_rpm):
    last = 0

    def lost(bench):
        nonlocal last
        if bench.time - last < 60 * CLOCK_HZ / limit_rpm / bench.plan.wheel.places:
            return True
        last = bench.time
        return False

    return lost


def test_a_saturating_pickup_that_shows_only_the_troughs_of_a_ripple_trips_in_time():
    for wheel in sample(("60", "12", "360")):
        for limit_rpm in sample((2800, 3000, 3150, 3280)):
            run_away(trusted(wheel, 2500), 2500, saturating(limit_rpm), ripple=0.08)


def test_crests_above_the_setpoint_count_though_every_fourth_pulse_is_lost():
    run_away(trusted("360", 2500), 2500, lambda bench: bench.tooth % 4 == 0, ripple=0.08)


def test_an_odd_firing_engine_trips_on_its_mean_speed():
    for wheel in ("1 odd", "1 odder"):
        bench = trusted(wheel)
        run_away(bench, 3000)
        assert bench.cause() == "overspeed"
        assert bench.trip_rpm() >= 3300


def test_a_reading_buys_half_the_time_that_the_drive_needs_to_reach_the_setpoint():
    for teeth, rpm, gain in sample(((60, 3000, 1500), (12, 1650, 3300), (60, 1650, 3300))):
        bench = running(str(teeth), rpm, gain_rpm_s=gain)
        since = bench.time
        bench.turn(rpm / 2, ms=700)
        delay_ms = 40 + (16 / 60 if teeth == 60 else 4) * 60_000 / 3300
        latest_ms = 500 * (3300 - rpm) / gain + delay_ms - 4.5 / teeth * 60_000 / rpm
        assert latest_ms - 22 < bench.ms_to_trip(since) < latest_ms


def test_hum_or_static_in_place_of_the_teeth_is_a_fault():
    random = Random(2)
    for wheel in sample(("60", "360", "60-2")):
        for period in (lambda: 10 * MS, lambda: 1 + random.below(MS) * random.below(MS) // MS * 3):
            bench = trusted(wheel, 1500)
            since = bench.time
            while bench.released is None and bench.time < since + 1300 * MS:
                bench.time += period()
                bench.edge(bench.time)
            assert bench.cause() in ("signal-fault", "signal-loss")


def test_a_cut_trips_wherever_a_rippling_engine_is_in_its_cycle():
    def rpm(bench):
        return 650 * (1 + 0.08 * sin(bench.tooth * pi / 60))

    for teeth in sample(range(120, 240, 10)):
        bench = Bench(trip_rpm=800, gain_rpm_s=30)
        bench.turn(rpm, teeth=teeth)
        bench.wait(40)
        assert bench.cause() == "signal-loss"


def test_a_cut_just_after_dropouts_is_a_loss_of_signal():
    random = Random(3)
    for wheel in sample(WHEELS):
        bench = running(wheel, gain_rpm_s=100)
        bench.turn(3000, ms=300)
        bench.turn(3000, ms=300, lost=lambda _: random.below(10) == 0)
        bench.wait(150)
        assert bench.cause() == "signal-loss", wheel


def test_a_cut_while_coasting_trips_until_the_least_speed_is_near():
    for wheel in sample(("60", "1", "4 uneven", "12+1", "60-2")):
        for cut_rpm, cause in ((610, "signal-loss"), (480, "none")):
            bench = running(wheel, 1200, least_rpm=600, gain_rpm_s=150)
            speed, teeth = braking(bench, 1200, 60)
            bench.turn(speed, teeth=int(teeth * (1 - (cut_rpm / 1200) ** 2)))
            bench.wait(400)
            assert bench.cause() == cause, (wheel, cut_rpm)


def test_with_an_alarm_a_dropout_of_any_length_does_not_trip():
    for wheel in sample(WHEELS):
        for ms in sample((3, 10, 19, 25, 45, 70, 300)):
            bench = trusted(wheel, 3100, loss="alarm")
            bench.turn(3100, ms=ms, lost=lambda _: True)
            bench.turn(3100, ms=400)
            assert (bench.cause(), bench.guard.alarms()) == ("none", 0), (wheel, ms)


def test_with_an_alarm_pulses_that_cannot_be_trusted_still_trip():
    for wheel in sample(("60", "1", "12+1")):
        bench = trusted(wheel, loss="alarm")
        bench.turn(1500, ms=500)
        assert bench.cause() == "signal-fault"


def test_an_old_speed_never_comes_back_after_a_silence():
    for wheel in sample(WHEELS):
        bench = trusted(wheel, loss="alarm", start_timeout_s=0.6)
        since = bench.time
        for _ in range(3):
            bench.wait(200)
            bench.edge(bench.time)
            bench.wait(10)
            assert bench.rpm() == 0
        assert bench.guard.alarms() == causes.ALARM_SIGNAL_LOSS
        bench.wait(120)
        assert bench.cause() == "start-timeout"
        close(bench.ms_to_trip(since), 665, absolute=45)


def press_reset(bench, rpm):
    for bench.inputs in (0, RESET_PRESSED, 0):
        bench.turn(rpm, ms=40)


def test_reset_is_refused_while_the_pulses_cannot_be_trusted():
    bench = trusted()
    bench.turn(1500, ms=300)
    press_reset(bench, 1500)
    assert bench.cause() == "signal-fault"
    bench.wait(40)
    press_reset(bench, 3000)
    bench.turn(3000, ms=300)
    assert bench.guard.armed()


def test_reset_is_accepted_once_such_pulses_are_below_the_least_speed():
    bench = trusted()
    bench.turn(1500, ms=300)
    bench.turn(braking(bench, 1500, 10)[0], teeth=580)
    bench.turn(270, teeth=70)
    press_reset(bench, 270)
    bench.turn(270, ms=100)
    assert bench.guard.armed()


def test_two_narrow_pitches_do_not_pass_for_a_wide_one():
    for lost in range(4):
        run_away(trusted("4 paired"), 3000, lambda bench, n=lost: bench.tooth % 4 == n)


def test_a_twin_whose_sparks_are_a_quarter_of_a_cycle_apart_runs_and_trips():
    bench = trusted("1 oddest")
    bench.turn(3000, ms=1000)
    run_away(bench, 3000)
    assert bench.cause() == "overspeed"


def test_a_cut_in_a_trough_under_the_least_speed_trips_if_the_mean_is_over_it():
    def rpm(bench):
        return 505 * (1 + 0.12 * sin(bench.tooth * pi / 36))

    for teeth in sample(range(144, 216, 6)):
        bench = Bench("36", trip_rpm=1650, least_rpm=500, gain_rpm_s=375)
        bench.turn(rpm, teeth=teeth)
        bench.wait(60)
        assert bench.cause() == "signal-loss"


def test_a_cut_in_a_hard_coast_does_not_pass_for_a_stop():
    for wheel in sample(("24", "4", "60-2")):
        bench = trusted(wheel)
        speed, teeth = braking(bench, 3000, 15)
        bench.turn(speed, teeth=int(teeth * (1 - (1.1 * least_rpm(wheel) / 3000) ** 2)))
        bench.wait(300)
        assert bench.cause() == "signal-loss", wheel


def test_where_no_ceiling_can_be_kept_silence_and_short_periods_still_trip():
    cut, fast = (running("1", 300, trip_rpm=330) for _ in range(2))
    assert cut.plan.pickups[0].watched_from[1] is None
    cut.wait(600)
    fast.turn(340, teeth=5)
    fast.wait(5)
    assert (cut.cause(), fast.cause()) == ("signal-loss", "overspeed")
