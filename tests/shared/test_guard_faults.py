"""The trips other than overspeed. Unless stated: 60 teeth, 3000 rpm, trip at 3300."""

from math import sin, sqrt

from checks import close, refuses
from pulses import MS, RPM, Bench, braking, ramp, running, sample
from rimguard.guard import causes


def test_pulses_that_stop_dead_trip_within_40_ms_and_read_zero():
    for wheel in sample(("60", "12+1", "36-2-1", "1024", "60-2")):
        bench = running(wheel)
        since = bench.time
        bench.wait(40)
        assert (bench.cause(), bench.rpm()) == ("signal-loss", 0)
        assert bench.ms_to_trip(since) <= 40
        close(bench.trip_rpm(), 3000, rel=1e-5)


def test_with_few_teeth_signal_loss_takes_about_three_turns():
    for wheel in sample(("1", "2", "4 uneven")):
        bench = running(wheel)
        bench.wait(66)
        assert bench.cause() == "signal-loss"


def test_signal_loss_is_seen_down_to_a_tenth_of_the_setpoint():
    for rpm, cause in ((340, "signal-loss"), (320, "none")):
        bench = Bench(gain_rpm_s=500)
        bench.turn(rpm, teeth=70)
        bench.wait(55)
        assert (bench.cause(), bench.rpm()) == (cause, 0)


def test_signal_loss_can_be_an_alarm_but_the_start_timeout_then_runs():
    bench = running(loss="alarm", start_timeout_s=0.1)
    bench.wait(40)
    assert (bench.cause(), bench.guard.alarms()) == ("none", causes.ALARM_SIGNAL_LOSS)
    bench.turn(3000, ms=50)
    assert bench.guard.alarms() == 0
    bench.wait(160)
    assert bench.cause() == "start-timeout"


def test_a_stop_twice_as_hard_as_the_drive_pulls_is_no_fault():
    def braked(bench):
        """Even deceleration: the square of the speed falls with the angle."""
        return 3000 * sqrt(1 - (bench.tooth + 0.5 - first) / teeth)

    for wheel, turns in sample(
        (("60", 23), ("1", 30), ("4 uneven", 23), ("12+1", 23), ("60", 100), ("60-2", 23))
    ):
        bench = running(wheel)
        first, teeth = bench.tooth, turns * len(bench.places)
        bench.turn(braked, teeth=teeth)
        bench.wait(sample((100, 2000, 100))[1])
        assert (bench.cause(), bench.rpm()) == ("none", 0), wheel


def test_a_pickup_that_never_pulses_trips_at_the_start_timeout():
    bench = Bench(start_timeout_s=0.1)
    bench.wait(130)
    assert bench.cause() == "start-timeout"
    close(bench.ms_to_trip(0), 110, absolute=11)


def test_stray_pulses_do_not_hold_off_the_start_timeout():
    bench = Bench(start_timeout_s=0.1)
    for _ in range(13):
        bench.edge(bench.time)
        bench.wait(10)
    assert bench.cause() == "start-timeout"


def test_the_start_timeout_is_on_unless_it_is_given():
    assert Bench().plan.start_timeout_ms == 30_000
    refuses("start_timeout", Bench, start_timeout_s=-1)


def test_a_stalled_reader_loses_no_edge():
    bench = running()
    stalled_until = bench.time + 8 * MS
    while bench.time < stalled_until:
        bench.next_period(3000)
        bench.capture(bench.time)
    bench.turn(3000, ms=30)
    assert (bench.cause(), bench.guard.rejected_edges()) == ("none", 0)
    close(bench.peak_rpm(), 3000, rel=1e-5)


def test_a_stall_is_survived_up_to_three_quarters_of_the_ring():
    for edges, cause in ((768, "none"), (769, "internal"), (1024, "internal"), (2048, "internal")):
        bench = running()
        bench.guard.advance(bench.head, 0, 0, 16)
        for _ in range(edges):
            bench.next_period(3000)
            bench.capture(bench.time)
        assert bench.guard.step(bench.head, 0) == (cause == "none")
        assert bench.cause() == cause


def test_acceleration_trips_well_below_the_setpoint():
    for wheel in sample(("60", "1", "60-2")):
        bench = Bench(wheel, acceleration_rad_s2=1000 * RPM)
        bench.turn(2400, ms=150)
        bench.turn(ramp(2400, 1100, bench.time), ms=200)
        assert bench.cause() == "acceleration", wheel
        close(bench.guard.trip_acceleration_rad_s2() / RPM, 1050, absolute=60)


def test_a_gentler_ramp_with_heavy_ripple_does_not_trip_on_acceleration():
    def rpm(bench):
        return ramp(2400, 900)(bench) * (1 + 0.05 * sin(bench.tooth * 0.05235988))  # Half order.

    bench = Bench(acceleration_rad_s2=1000 * RPM)
    bench.turn(rpm, ms=300)
    assert bench.cause() == "none"
    close(bench.guard.acceleration_rad_s2() / RPM, 900, rel=0.06)


def test_a_rare_lost_pulse_does_not_blind_the_acceleration_trip():
    for wheel, one_in in sample((("60", 170), ("1", 7), ("12+1", 31), ("60-2", 100))):
        bench = running(wheel, 2400, acceleration_rad_s2=1000 * RPM)
        bench.turn(ramp(2400, 2000, bench.time), ms=220, lost=lambda b, n=one_in: b.tooth % n == 0)
        assert bench.cause() == "acceleration", wheel


def test_the_acceleration_trip_acts_only_above_its_speed():
    bench = Bench(acceleration_rad_s2=1000 * RPM, acceleration_above_rad_s=2800 * RPM)
    bench.turn(ramp(2400, 2000), ms=250)
    assert bench.cause() == "acceleration"
    close(bench.trip_rpm(), 2815, absolute=15)


def test_the_acceleration_trip_is_off_until_it_is_set():
    bench = Bench()
    bench.turn(ramp(1500, 10_000), ms=150)
    assert bench.cause() == "none"


def test_the_speed_alarm_follows_the_speed():
    bench = running(alarm_rad_s=3150 * RPM)
    for rpm, alarms in ((3140, 0), (3160, causes.ALARM_SPEED), (3140, 0)):
        bench.turn(rpm, ms=25)
        assert (bench.cause(), bench.guard.alarms()) == ("none", alarms)


def test_a_geared_pickup_is_not_rounded():
    bench = Bench("1", trip_rpm=6600, ratio=1.75)
    bench.turn(175 * 60, teeth=12)
    close(bench.rpm(), 6000, rel=1e-5)
    bench.turn(1.75 * 6610, teeth=5)
    assert bench.cause() == "overspeed"


def test_a_setpoint_that_the_clock_cannot_time_is_refused():
    refuses("too slow", Bench, "1", 20)
    refuses("too fast", Bench, "1024", 300_000)
    refuses("positive", Bench, "60", 0)


def test_a_stop_that_the_pickup_cannot_follow_trips():
    bench = running(gain_rpm_s=1500)
    bench.turn(*braking(bench, 3000, 1))
    bench.wait(1500)
    assert bench.cause() in ("signal-loss", "signal-fault")
