"""Noise neither trips nor spoils the reading. Unless stated: 60 teeth, trip at 3300 rpm."""

from math import cos, pi

from checks import Random, close
from pulses import MASK, MS, Bench, ramp, ringing, sample
from rimguard.guard import causes

WHEELS = ("60", "1", "2", "4 uneven", "6", "12+1", "36-1", "36-2-1", "200", "60-2")


def stray_in(tooth, share):
    return lambda bench, period: (int(share * period),) if bench.tooth == tooth else ()


def test_ringing_is_rejected_and_counted():
    bench = Bench()
    bench.turn(3000, teeth=210, noise=ringing)
    bench.wait(5)
    assert bench.cause() == "none"
    close(bench.rpm(), 3000, rel=1e-5)
    close(bench.peak_rpm(), 3000, rel=1e-5)
    assert (bench.guard.edges(), bench.guard.rejected_edges()) == (240, 30)


def test_a_lone_stray_pulse_anywhere_changes_nothing():
    for wheel in sample(WHEELS):
        edges = len(Bench(wheel).places)
        last_of_turn = [tooth % edges for tooth in range(-3, 4)]
        for tooth in sample(set(last_of_turn)):
            for share in sample((0.02, 0.26, 0.333, 0.5, 0.667, 0.74, 0.9, 0.99)):
                bench = Bench(wheel)
                noise = stray_in(8 * edges + 4 + tooth, share)
                bench.turn(3283.5, teeth=11 * edges + 8, noise=noise)
                bench.wait(15)
                assert bench.cause() == "none", (wheel, tooth, share)
                close(bench.peak_rpm(), 3283.5, rel=1e-4)
                assert bench.guard.rejected_edges() == 1


def test_a_stray_pulse_among_the_first_edges_changes_nothing():
    for wheel in sample(WHEELS):
        for tooth in sample(range(2, 6)):
            for share in sample((0.1, 0.3, 0.5, 0.7, 0.9)):
                bench = Bench(wheel)
                bench.turn(3283.5, teeth=5 * len(bench.places) + 12, noise=stray_in(tooth, share))
                assert bench.cause() == "none", (wheel, tooth, share)
                close(bench.peak_rpm(), 3283.5, rel=1e-4)


def test_just_under_the_setpoint_with_every_fault_at_once():
    random = Random(3)

    def noise(bench, period):
        nonlocal next_stray
        stray = ()
        if bench.tooth == next_stray:
            stray = (random.below(period),)
            next_stray += 5 + random.below(spacing)
        return sorted(ringing(bench, period) + stray)

    for spacing in sample((10, 30, 100, 300)):
        for wheel in sample(("60", "60-2", "36-1")):
            bench, next_stray = Bench(wheel), 3
            bench.misplace_teeth(random, 0.005)
            bench.turn(3283.5, teeth=sample((600, 6000, 600))[1], noise=noise)
            assert bench.cause() == "none", (wheel, spacing)


def test_a_burst_of_noise_does_not_trip():
    def burst(bench, period):
        nonlocal ends
        start = bench.time - period
        if bench.tooth == 3 * len(bench.places) + 5:
            ends = start + MS
        return range(MS // 50, min(ends - start, period), MS // 45)

    for wheel in sample(WHEELS):
        ends = 0
        bench = Bench(wheel)
        bench.turn(3200, teeth=8 * len(bench.places) + 12, noise=burst)
        assert bench.cause() == "none", wheel
        close(bench.peak_rpm(), 3200, rel=0.01)


def test_spikes_at_rest_then_a_start_do_not_trip():
    for wheel in sample(WHEELS):
        for spikes, apart in sample(((2, MS // 10), (45, MS // 45))):
            bench = Bench(wheel)
            for spike in range(spikes):
                bench.edge(spike * apart)
            bench.wait(200)
            bench.turn(ramp(1500, 3000, since=bench.time), ms=250)
            assert bench.cause() == "none", wheel
            assert 1500 < bench.peak_rpm() < 2300


def test_a_gap_never_lifts_the_reading_whichever_tooth_comes_first():
    for first_tooth in sample(range(58)):
        bench = Bench("60-2")
        bench.tooth = first_tooth
        bench.turn(2000, teeth=3 * 58)
        close(bench.peak_rpm(), 2000, rel=1e-5)


def test_heavy_ripple_on_a_gap_wheel_gives_the_mean_and_leaves_the_watch_on():
    def cranking(mean_rpm):
        def rpm(bench):
            # The time that a tooth takes swings by 30 %, so the mean speed is exact.
            index = bench.tooth % 34
            middle = bench.places[index] + (1.5 if index == 33 else 0.5) / 36
            return mean_rpm / (1 + 0.3 * cos(4 * pi * middle))

        return rpm

    bench = Bench("36-2", trip_rpm=300)
    bench.turn(cranking(150), teeth=3 * 34)
    assert bench.cause() == "none"
    close(bench.rpm(), 150, rel=0.002)
    bench.turn(cranking(310), teeth=34)
    assert bench.cause() == "overspeed"


def test_the_clock_may_wrap_anywhere():
    for before_wrap in sample((1, 5 * MS, 25 * MS, 45 * MS)):
        bench = Bench("60-2", stamp=MASK - before_wrap)
        bench.turn(3290, ms=60)
        assert bench.cause() == "none"
        close(bench.peak_rpm(), 3290, rel=1e-5)


def test_a_rest_as_long_as_the_clock_is_not_taken_for_a_short_period():
    bench = Bench("1024", trip_rpm=300, loss="alarm")
    bench.turn(290, teeth=6)
    bench.wait(50)
    bench.clock_offset -= (
        50 * MS + bench.plan.pickups[0].pitch_ticks // 2
    )  # As if it had gone right round.
    bench.turn(290, teeth=1100)
    assert bench.cause() == "none"
    close(bench.peak_rpm(), 290, rel=1e-5)


def test_a_broken_tooth_raises_an_alarm_but_the_speed_is_still_read():
    bench = Bench()
    del bench.places[10]
    bench.turn(3000, teeth=6 * 59)
    assert bench.cause() == "none"
    assert bench.guard.alarms() == causes.ALARM_SIGNAL_IRREGULAR
    close(bench.rpm(), 3000, rel=1e-5)


def test_a_lost_pulse_is_forgotten():
    for wheel in sample(WHEELS):
        for lost in sample(range(3)):
            bench = Bench(wheel)
            bench.turn(3000, teeth=4 * len(bench.places) + 3 + lost - 3 % len(bench.places))
            bench.next_period(3000)
            bench.turn(3000, teeth=6 * len(bench.places) + 6)
            assert (bench.cause(), bench.guard.rejected_edges()) == ("none", 0), (wheel, lost)
            close(bench.rpm(), 3000, rel=1e-5)
