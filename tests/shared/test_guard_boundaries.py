"""The guard's counts and thresholds at their exact edges, as docs/guard.md gives them."""

from checks import close, refuses
from pulses import CLOCK_HZ, MS, RPM, Bench
from rimguard.guard.causes import ALARM_SIGNAL_IRREGULAR
from rimguard.guard.core import Guard
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED, Contacts

PITCH = CLOCK_HZ // 3300  # Of 60 teeth at the setpoint.


def after(periods, wheel="60", **options):
    bench = Bench(wheel, **options)
    bench.edge(0)
    for period in periods:
        bench.time += period
        bench.edge(bench.time)
    bench.wait(16)
    return bench


def trips(periods, wheel="60", **options):
    return after(periods, wheel, **options).cause() == "overspeed"


def test_five_short_periods_trip_and_four_do_not():
    assert trips([PITCH] * 5)
    assert not trips([PITCH] * 4 + [PITCH + 1] + [PITCH] * 4)


def test_the_quick_run_must_last_1_2_ms():
    assert trips([15_000] * 5)
    assert not trips([15_000] * 4 + [14_999])


def test_periods_under_five_eighths_of_a_pitch_must_last_16_pitches():
    plausible = PITCH // 8 * 5
    assert trips([plausible] * 7)
    assert not trips([plausible - 1] * 7)
    assert trips([6000, 10_000] * 18 + [6000, 9024])
    assert not trips([6000, 10_000] * 18 + [6000, 9023])


def test_only_the_wheels_own_gap_pauses_a_run():
    short = 18_000
    for gap, pauses in (
        (26_999, False),
        (27_000, True),
        (3 * PITCH - 1, True),
        (3 * PITCH, False),
    ):
        assert trips([short] * 3 + [gap] + [short] * 2, "60-2") == pauses
    assert not trips([short] * 3 + [3 * short] + [short] * 2, "60")
    assert not trips([short] * 3 + [3 * short] * 2 + [short] * 2, "60-2")


def test_a_turn_exactly_at_the_setpoint_is_not_over_it():
    turn = 60 * CLOCK_HZ // 3300
    for ticks, over in ((turn, False), (turn - 1, True)):
        assert trips([ticks // 3, ticks - ticks // 3] * 6, "2") == over


def test_the_dead_time_is_a_quarter_of_a_pitch():
    assert after([PITCH // 4 - 1]).guard.rejected_edges() == 1
    assert after([PITCH // 4]).guard.rejected_edges() == 0


def test_eight_teeth_may_be_uneven_and_nine_may_not():
    for teeth, tripped in ((8, False), (9, True)):
        turn = CLOCK_HZ // 50
        short = turn // teeth * 4 // 5
        assert trips([short] * (teeth - 1) + [turn - (teeth - 1) * short], str(teeth)) == tripped


def test_the_first_reading_needs_a_turn_and_four_teeth():
    assert after([20_000] * 63).rpm() == 0
    close(after([20_000] * 64).rpm(), 3125)


def test_two_halves_of_a_turn_are_not_believed_with_one_pulse_a_turn():
    bench = after([40 * MS, 20 * MS, 20 * MS] + [40 * MS] * 6, "1")
    close(bench.peak_rpm(), 1500)


def test_the_contacts_count_their_samples():
    contacts = Contacts()
    assert [contacts.sample(MANUAL_OPEN) for _ in range(4)] == [0, 0, MANUAL_OPEN, MANUAL_OPEN]
    for _ in range(3):
        contacts.sample(0)
    assert [contacts.sample(RESET_PRESSED) for _ in range(7)] == [0] * 5 + [RESET_PRESSED, 0]


def test_a_replay_may_switch_the_start_timeout_off():
    bench = Bench()
    bench.plan.start_timeout_ms = 0
    bench.guard = Guard(bench.plan, bench.ring)
    bench.guard.arm()
    bench.wait(20)
    assert bench.guard.armed()


def test_rest_raises_no_speed_alarm():
    assert Bench(alarm_rad_s=3150 * RPM).guard.alarms() == 0


def test_a_long_stall_leaves_the_teeth_in_order():
    bench = Bench()
    bench.turn(3000, teeth=100)
    for rpm in range(3000, 2300, -1):
        bench.next_period(rpm)
        bench.capture(bench.time)
    bench.stepped = bench.time
    bench.wait(16)
    assert bench.guard.teeth.clean_edges() > 790
    close(bench.rpm(), 2332, rel=0.001)


def test_the_plan_refuses_only_what_is_out_of_range():
    assert Bench(start_timeout_s=86_400).plan.start_timeout_ms == 86_400_000
    refuses("start_timeout", Bench, start_timeout_s=86_401)
    refuses("ratio", Bench, ratio=0)
    assert Bench("1000", 234_000).plan.pickups[0].pitch_ticks == 16
    assert Bench("1024", 100, ratio=4).plan.pickups[0].lag_edges == 1024
    assert Bench("1024", 100, ratio=2, acceleration_rad_s2=1).plan.pickups[0].lag_edges == 4096
    refuses("too many teeth", Bench, "1024", 100, ratio=4, acceleration_rad_s2=1)


def test_a_false_edge_in_the_gap_of_every_turn_is_no_overspeed():
    def in_the_gap(bench, period):
        return (period // 3,) if bench.tooth % 58 == 0 else ()

    bench = Bench("60-2")
    bench.turn(3283.5, teeth=40 * 58, noise=in_the_gap)
    assert (bench.cause(), bench.guard.alarms()) == ("none", ALARM_SIGNAL_IRREGULAR)


def test_a_coarse_wheel_may_slow_by_a_quarter_in_one_turn():
    assert after([20 * MS] * 8 + [26 * MS] * 5, "1").cause() == "none"
