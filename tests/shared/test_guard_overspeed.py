"""An overspeed trips, soon and at the right speed. Unless stated: 60 teeth, trip at 3300 rpm."""

from checks import Random, close
from pulses import CLOCK_HZ, MS, RPM, STEP, Bench, ramp, ringing, sample
from rimguard.guard.allowance import detection_time_s


def step_response_ms(wheel, teeth_before, share, offset, rpm=3630):
    """Step up from 3000 rpm when `share` of a period is left; return the time to the relay."""
    bench = Bench(wheel)
    bench.time = offset
    bench.turn(3000, teeth=teeth_before)
    period = bench.next_period(3000)
    stepped_at = bench.time - int(share * period)
    bench.time = stepped_at + int(share * period * 3000 / rpm)
    bench.edge(bench.time)
    bench.turn(rpm, ms=4)
    assert bench.cause() == "overspeed"
    close(bench.trip_rpm(), rpm, rel=0.025)
    return bench.ms_to_trip(stepped_at)


def test_a_step_trips_within_2_ms_at_any_phase():
    for phase in sample(range(100)):
        assert step_response_ms("60", 20, phase % 10 / 10, phase // 10 * STEP // 10) <= 2


def test_a_step_trips_within_3_ms_wherever_the_gap_is():
    for tooth in sample(range(52, 110)):
        for share in sample((0.1, 0.3, 0.5, 0.9)):
            assert step_response_ms("60-2", tooth, share, tooth * 997) <= 3


def test_a_fast_ramp_trips_within_half_a_percent():
    for wheel in sample(("60", "60-2", "36-2-1", "256")):
        bench = Bench(wheel)
        bench.turn(ramp(3200, 3000), ms=45)
        assert 3300 <= 3200 + 3 * bench.ms_to_trip(0) <= 3316.5
        close(bench.trip_rpm(), 3300, rel=0.005)


def slow_ramp_error(wheel, setpoint, gain_per_turn):
    bench = Bench(wheel, setpoint)
    rpm = setpoint * (1 - 12 * gain_per_turn)
    while bench.released is None and rpm < 1.002 * setpoint:
        rpm *= 1 + gain_per_turn
        bench.turn(rpm, teeth=len(bench.places))
    assert bench.cause() == "overspeed"
    return max(abs(rpm / setpoint - 1), abs(bench.trip_rpm() / setpoint - 1))


def test_a_slow_ramp_trips_at_the_setpoint():
    for setpoint in sample((3300, 70, 900, 30_000, 120_000)):
        assert slow_ramp_error("60", setpoint, 2e-5) <= 0.0005


def test_a_slow_ramp_with_one_pulse_a_turn_trips_at_the_setpoint():
    for setpoint in sample((3300, 70, 900, 120_000)):
        assert slow_ramp_error("1", setpoint, 5e-5) <= 0.001


def test_any_sustained_overspeed_trips_within_10_ms():
    multiples = [3300 * n for n in (2, 3, 4, 5, 8, 16)]
    for rpm in sample([3399, 3500, 5270, 5290, 6000, 13_100, 13_300] + multiples + [160_000]):
        for wheel in sample(("60", "60-2")):
            for noise in (None, ringing):
                bench = Bench(wheel)
                bench.turn(3000, teeth=57, noise=noise)
                since = bench.time
                bench.turn(rpm, ms=10, noise=noise)
                assert bench.ms_to_trip(since) <= 10
                assert bench.cause() == "overspeed"
                assert bench.trip_rpm() > 3300


def test_a_jump_reads_true_or_beyond_the_dead_time_as_twice_the_setpoint_at_least():
    for rpm in sample((6600, 9900, 16_500, 40_000, 160_000)):
        bench = Bench()
        bench.turn(3000, ms=30)
        for _ in range(40):
            bench.turn(rpm, ms=2)
            assert bench.rpm() >= 2999
        if rpm < 4 * 3300:
            close(bench.rpm(), rpm, rel=0.001)
        assert bench.peak_rpm() >= bench.rpm() >= min(rpm, 2 * 3300) - 1


def test_starting_up_into_an_overspeed_trips_on_the_first_teeth():
    bench = Bench()
    bench.turn(3400, teeth=8)
    assert bench.cause() == "overspeed"


def test_an_uneven_wheel_is_judged_over_whole_turns():
    bench = Bench("4 uneven")
    bench.turn(3290, teeth=24)  # Its short pitches alone would read 4230 rpm.
    assert bench.cause() == "none"
    bench.turn(3310, teeth=14)
    assert bench.cause() == "overspeed"
    assert 3300 < bench.trip_rpm() < 3311


def test_teeth_that_are_too_rough_for_a_row_cannot_hide_an_overspeed():
    bench = Bench("24")
    bench.places = [place + tooth % 2 * 0.15 / 24 for tooth, place in enumerate(bench.places)]
    bench.turn(3310, teeth=9 * 24)
    assert bench.cause() == "overspeed"


def test_the_stated_detection_time_is_never_exceeded():
    random = Random(1)
    wheels = ("60", "1", "2", "8", "9", "12", "1024")
    for wheel in sample(wheels):
        for _ in range(len(sample(range(8))) - 1):
            setpoint = random.uniform(2000, 9000)
            bench = Bench(wheel, setpoint)
            allowed_ms = 1000 * detection_time_s(bench.plan.wheel, setpoint * RPM)
            crossing = int(random.uniform(2, 3) * 60 / setpoint * CLOCK_HZ)
            resolved = setpoint * (
                1 + 1 / bench.plan.pickups[0].pitch_ticks
            )  # One tick in a pitch.
            bench.turn(ramp(resolved, setpoint / 4, crossing), ms=crossing / MS + allowed_ms)
            bench.wait(1)
            assert bench.cause() == "overspeed", wheel
            assert bench.released <= crossing + allowed_ms * MS, wheel


def test_no_pulse_train_that_is_over_speed_goes_untripped():
    random = Random(2)

    def noise(bench, period):
        return sorted(random.below(period) for _ in range(3) if random.below(100) < density)

    for _ in sample(range(150)):
        wheel = random.choice(("1", "3", "4 uneven", "6", "12+1", "36-2-1", "60", "60-2", "200"))
        setpoint, density = random.uniform(2000, 20_000), random.choice((0, 1, 10, 50))
        bench = Bench(wheel, setpoint, stamp=-random.below(40 * MS))
        bench.misplace_teeth(random, random.choice((0.005, 0.05)))
        sound_turns = 20 if density > 1 else random.below(3)  # Heavy noise gives no first reading.
        bench.turn(setpoint * random.uniform(0.9, 0.99), teeth=sound_turns * len(bench.places))
        rpm = setpoint * (1 + 0.01 * 2 ** random.uniform(0, 9))
        # The deadline of a drive that needs 2 s; 37 turns for a reading that was never sound.
        end = bench.time + int((140 + 37 * 60_000 / rpm) * MS)
        while bench.released is None and bench.time < end:
            bench.turn(rpm, teeth=5, noise=noise)
        allowed = ("overspeed", "signal-fault") if density > 1 else ("overspeed",)
        assert bench.cause() in allowed, (wheel, setpoint, rpm, density)
