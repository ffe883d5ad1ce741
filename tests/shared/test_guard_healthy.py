"""Healthy machines start, surge, stop and restart. Unless stated, the trip is at 3300 rpm."""

from math import cos, pi

from checks import Random, close
from pulses import CLOCK_HZ, MS, Bench, braking, ramp, running, sample
from rimguard.guard import causes
from rimguard.guard.kernel.contacts import STANDBY_CLOSED

WHEELS = ("60", "1", "1 odd", "2", "4 uneven", "6", "12+1", "20", "36-2-1", "360", "60-2")
EVEN_WHEELS = ("60", "2", "4", "6", "12+1", "24", "36-1", "142", "360", "60-2")


def play_ms(bench, periods_ms):
    bench.edge(bench.time)
    for period_ms in periods_ms:
        bench.time += int(period_ms * MS)
        bench.edge(bench.time)
    bench.wait(16)


def test_starts_stops_and_restarts_do_not_trip():
    for wheel in sample(WHEELS):
        for stop_turns, rest_ms in sample(((40, 500), (12, 30), (25.4, 2000))):
            bench = Bench(wheel)
            for _ in range(2):
                bench.turn(ramp(30, 1500, bench.time), ms=1000)
                bench.turn(*braking(bench, 1550, stop_turns))
                bench.wait(rest_ms)
            assert bench.cause() == "none", (wheel, stop_turns)


def test_a_lost_pulse_anywhere_in_a_coast_does_not_trip():
    for wheel in sample(("60", "1", "2", "4 uneven", "12+1", "60-2")):
        for turns_left in sample((0.3, 1.2, 2.5, 4, 6, 9)):
            bench = running(wheel, 1200)
            speed, teeth = braking(bench, 1200, 16)
            lost = bench.tooth + teeth - int(turns_left * len(bench.places))
            bench.turn(speed, teeth, lost=lambda bench, lost=lost: bench.tooth == lost)
            bench.wait(1500)
            assert bench.cause() == "none", (wheel, turns_left)


def test_an_engine_that_fires_and_falls_back_does_not_trip():
    cranking = [73.3, 46.7] * 8
    firing = [61.1, 32.4, 35.3, 23.3, 42.6, 30.7, 59.1, 29.9, 35.9, 25.4, 44.7, 31.5, 63.2, 38.3]
    bench = Bench("4", trip_rpm=1000)
    play_ms(bench, cranking + firing + [70.5, 42.4] + cranking * 4)
    assert bench.cause() == "none"
    close(bench.peak_rpm(), 60_000 / (35.3 + 23.3 + 42.6 + 30.7), rel=1e-4)


def test_a_surging_shaft_with_one_tooth_does_not_trip():
    bench = Bench("1", trip_rpm=363)
    play_ms(bench, [469, 324, 333, 500, 652, 750, 400, 316, 308, 444, 577, 732] * 3)
    assert bench.cause() == "none"
    close(bench.peak_rpm(), 60_000 / 308, rel=1e-4)


def test_the_peak_is_the_fastest_whole_turn_on_one_tooth():
    for rpm, shares in ((272, (1.3, 1.19, 1.09, 1, 1.1, 1.5)), (30_000, (1.03, 1.02, 1, 1.03))):
        bench = Bench("1", trip_rpm=1.5 * rpm)
        turn_ms = 60_000 / rpm
        play_ms(bench, [share * turn_ms for share in (shares[0],) * 9 + shares + shares[-1:] * 3])
        close(bench.peak_rpm(), rpm, rel=1e-4)


def test_the_peak_is_the_faster_turn_of_a_cranking_engine():
    bench = Bench("4")
    play_ms(bench, [19.5, 32.3, 23.0, 39.4, 30.0, 52.1, 44.7, 42.6] * 6)
    close(bench.peak_rpm(), 60_000 / (19.5 + 32.3 + 23.0 + 39.4), rel=1e-4)


def test_the_peak_includes_the_turns_in_which_an_engine_fires():
    bench = Bench("4")
    firing = [40.1, 43.8, 37.6, 16.4, 27.5, 19.9, 30.1, 16.8, 28.8, 21.4, 37.2, 28.8, 49.4]
    play_ms(bench, [65.2, 52.7] * 7 + firing)
    close(bench.peak_rpm(), 60_000 / (16.4 + 27.5 + 19.9 + 30.1), rel=1e-4)


def test_an_odd_firing_engine_reads_right_through_strays_and_lost_pulses():
    def strays(bench, period):
        return (period * (1 + bench.tooth % 8) // 9,) if bench.tooth % 13 == 0 else ()

    for wheel in ("1 odd", "1 odder"):
        for rpm in (3000, 30_000):
            bench = Bench(wheel, trip_rpm=1.1 * rpm)
            bench.turn(rpm, teeth=12)
            bench.turn(rpm, teeth=sample((30, 110, 30))[1], noise=strays)
            bench.turn(rpm, teeth=30, lost=lambda bench: bench.tooth % 11 == 3)
            bench.turn(rpm, teeth=8)
            assert bench.cause() == "none", (wheel, rpm)
            close(bench.rpm(), rpm, rel=1e-4)
            close(bench.peak_rpm(), rpm, rel=1e-2)


def test_a_gap_under_20_ms_does_not_trip():
    for wheel in sample(WHEELS):
        for ms in sample((2, 8, 14, 19.9)):
            bench = running(wheel)
            bench.turn(3000, ms=200)
            end = bench.time + int(ms * MS)
            bench.turn(3000, ms=400, lost=lambda bench, end=end: bench.time < end)
            assert bench.cause() == "none", (wheel, ms)
            close(bench.rpm(), 3000, rel=1e-4)


def switching(first, every):
    """A motor drive's bursts: 20 edges in 0.95 ms."""

    def noise(bench, period):
        start = bench.time - period
        bursts = range(max((start - first) // every, 0), (bench.time - first) // every + 1)
        edges = (
            first + burst * every + n * MS // 20 - start for burst in bursts for n in range(20)
        )
        return [edge for edge in edges if 0 < edge < period]

    return noise


def test_a_burst_in_every_turn_neither_trips_nor_spoils_the_reading():
    for wheel in sample(EVEN_WHEELS):
        for rpm in sample((3000, 1500)):
            bench = running(wheel, rpm)
            turn = 60 * CLOCK_HZ // rpm
            # The bursts drift right round the wheel.
            noise = switching(bench.time + turn, turn + turn // 37)
            bench.turn(rpm, teeth=sample((5, 40, 5))[1] * len(bench.places), noise=noise)
            assert bench.cause() == "none", (wheel, rpm)
            # A burst can hide a tooth in the dead time, or pass for a few of 360.
            close(bench.rpm(), rpm, rel=0.03)
            close(bench.peak_rpm(), rpm, rel=0.05)


def test_bursts_at_rest_are_no_speed():
    for wheel in sample(("60", "360", "6")):
        bench = Bench(wheel)
        for edge in switching(0, 20 * MS)(Wait(200 * MS), 200 * MS):
            bench.edge(edge)
        bench.wait(300)
        assert bench.cause() == "none", wheel


class Wait:
    def __init__(self, time):
        self.time = time


def test_a_chipped_tooth_is_counted_in_wherever_it_is():
    for wheel in sample(("60", "12", "36-1", "36-2-1", "60-2")):
        for chipped in sample((5, 0, 10, -1, -3)):
            for from_turn in (0, 3):
                bench = Bench(wheel)
                edges = len(bench.places)
                bench.turn(3000, teeth=from_turn * edges + 2)
                gone = chipped % edges
                bench.turn(3000, 8 * edges, lost=lambda b, g=gone, e=edges: b.tooth % e == g)
                assert bench.cause() == "none"
                assert bench.guard.alarms() == causes.ALARM_SIGNAL_IRREGULAR, (wheel, chipped)
                close(bench.rpm(), 3000, rel=1e-4)


def test_a_pulse_lost_in_the_first_turn_is_not_taken_for_the_gap():
    for wheel, lost in sample((("36-1", 10), ("60-2", 20), ("12+1", 5))):
        bench = Bench(wheel)
        bench.turn(3000, 8 * len(bench.places), lost=lambda bench, n=lost: bench.tooth == n)
        assert (bench.cause(), bench.guard.alarms()) == ("none", 0)
        assert bench.guard.teeth.clean_edges() > 3 * len(bench.places)
        close(bench.peak_rpm(), 3000, rel=0.03)


def test_a_passive_pickup_may_come_and_go_below_the_least_speed():
    for wheel in sample(("113", "4", "12+1", "60-2")):
        bench = Bench(wheel, trip_rpm=1650, least_rpm=450)
        for start_rpm, gain in ((250, 150), (550, -150)):
            speed = ramp(start_rpm, gain, bench.time)

            def mute(bench, speed=speed):
                return (
                    speed(bench) * (1 + 0.1 * cos(2 * pi * bench.tooth / len(bench.places))) < 300
                )

            bench.turn(speed, ms=2000, lost=mute)
        bench.wait(700)
        assert bench.cause() == "none", wheel


def test_a_rough_wheel_runs_close_to_its_setpoint():
    bench = Bench("36", gain_rpm_s=30_000)
    bench.misplace_teeth(Random(4), 0.15)
    bench.turn(2900, ms=500)
    assert bench.cause() == "none"


def rolls(wheel, period):
    """Return whether pulses so far apart hold off a start timeout."""
    bench = Bench(
        wheel,
        trip_rpm=30_000 if wheel == "1" else 3300,
        least_rpm=9000 * (wheel == "1"),
        start_timeout_s=0.5,
    )
    while bench.released is None and bench.time < 1200 * MS:
        bench.time += period()
        bench.edge(bench.time)
    assert bench.cause() in ("none", "start-timeout")
    return bench.released is None or bench.released > 560 * MS


def test_mains_hum_below_the_least_speed_does_not_hold_off_the_start_timeout():
    for wheel in sample(("60", "1", "24", "36-2-1")):
        for hz in sample((50, 60, 100, 120, 49.5, 60.5)):
            assert not rolls(wheel, lambda hz=hz: int(CLOCK_HZ / hz)), (wheel, hz)


def test_a_regular_slow_roll_at_any_other_rate_does():
    for wheel in sample(("60", "1", "24")):
        for hz in sample((30, 48, 55, 75, 110, 125)):
            assert rolls(wheel, lambda hz=hz: CLOCK_HZ // hz), (wheel, hz)


def test_irregular_pulses_do_not():
    random = Random(6)
    for wheel in sample(("60", "1", "4", "12+1")):
        assert not rolls(wheel, lambda: 2 * MS + random.below(9 * MS) * random.below(9)), wheel


def test_a_start_in_the_last_moment_of_the_timeout_is_given_its_first_turns():
    bench = Bench("12", start_timeout_s=0.2)
    bench.wait(120)
    bench.turn(650, ms=400)
    assert bench.cause() == "none"


def standing_by(**options):
    bench = Bench(standby_contact=True, start_timeout_s=0.1, **options)
    bench.inputs = STANDBY_CLOSED
    return bench


def test_the_standby_contact_holds_off_the_start_timeout_until_it_opens():
    bench = standing_by()
    bench.wait(300)
    assert (bench.guard.armed(), bench.guard.standby(), bench.guard.alarms()) == (True, True, 0)
    bench.inputs = 0
    bench.wait(170)
    assert (bench.cause(), bench.guard.standby()) == ("start-timeout", False)
    close(bench.ms_to_trip(300 * MS), 132, absolute=12)


def test_the_contact_is_ignored_unless_it_is_wired_and_so_are_glitches():
    unwired, glitching = Bench(start_timeout_s=0.1), standing_by()
    unwired.inputs = STANDBY_CLOSED
    unwired.wait(130)
    for glitching.inputs in (STANDBY_CLOSED, 0, 0) * 3:
        glitching.wait(15)
    assert unwired.cause() == glitching.cause() == "start-timeout"


def test_standby_forgives_an_abrupt_stop_but_no_overspeed():
    fast, stopped, unforgiven = standing_by(), standing_by(), standing_by()
    fast.turn(3400, ms=40)
    unforgiven.inputs = 0
    for bench in (stopped, unforgiven):
        bench.turn(3000, ms=40)
        bench.turn(1000, ms=300)
        bench.wait(40)
    assert (stopped.cause(), stopped.guard.alarms()) == ("none", 0)
    assert (fast.cause(), unforgiven.cause()) == ("overspeed", "signal-fault")


def test_a_machine_that_keeps_running_in_standby_raises_an_alarm():
    bench = standing_by()
    bench.turn(3000, ms=100)
    assert bench.guard.alarms() == 0
    bench.turn(3000, ms=100)
    assert bench.guard.alarms() == causes.ALARM_STANDBY
    bench.turn(ramp(3000, -2000, bench.time), ms=150)
    for _ in range(5):
        bench.turn(ramp(2700, -2000, 350 * MS), ms=60)
        assert (bench.cause(), bench.guard.alarms()) == ("none", 0)


def test_a_gap_that_comes_just_before_each_look_does_not_starve_the_ceiling():
    for first_tooth in sample(range(58)):
        bench = Bench("60-2", trip_rpm=15_500, gain_rpm_s=30_000)
        bench.tooth = first_tooth
        bench.turn(15_000, ms=80)  # A turn in 4 ms.
        assert (bench.cause(), bench.guard.unseen()) == ("none", False), first_tooth
