"""The latch, the reset button and the manual trip."""

from checks import close
from pulses import Bench
from rimguard.guard import causes
from rimguard.guard.core import Guard
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED


def powered_up():
    bench = Bench()
    bench.guard = Guard(bench.plan, bench.ring)
    return bench


def tripped():
    bench = Bench()
    bench.turn(3400, ms=30)
    return bench


def hold(bench, inputs, ms, rpm=0):
    bench.inputs = inputs
    if rpm:
        bench.turn(rpm, ms=ms)
    else:
        bench.wait(ms)


def press(bench, rpm=0, also=0):
    hold(bench, also, 30, rpm)
    hold(bench, also | RESET_PRESSED, 30, rpm)


def test_it_starts_released_and_a_press_arms_it():
    bench = powered_up()
    hold(bench, 0, 5)
    assert (bench.guard.step(0, 0), bench.cause()) == (0, "none")
    hold(bench, RESET_PRESSED, 30)
    assert bench.guard.step(0, 0) == 1


def test_a_button_held_from_power_up_does_not_arm_it():
    bench = powered_up()
    hold(bench, RESET_PRESSED, 60)
    assert not bench.guard.armed()
    press(bench)
    assert bench.guard.armed()


def test_a_glitch_on_the_button_is_no_press():
    bench = powered_up()
    hold(bench, 0, 5)
    hold(bench, RESET_PRESSED, 15)
    hold(bench, 0, 5)
    assert not bench.guard.armed()


def test_a_stuck_or_bouncing_button_cannot_defeat_the_latch():
    bench = Bench()
    press(bench, 3000)
    hold(bench, RESET_PRESSED, 10, 3400)
    for _ in range(4):
        hold(bench, 0, 3, 3000)
        hold(bench, RESET_PRESSED, 25, 3000)
    assert bench.cause() == "overspeed"


def test_the_first_cause_is_kept_and_measuring_goes_on():
    bench = tripped()
    hold(bench, MANUAL_OPEN, 30, 3500)
    bench.guard.trip(causes.INTERNAL)
    hold(bench, 0, 30, 3000)
    assert (bench.cause(), bench.guard.step(bench.head, 0)) == ("overspeed", 0)
    close(bench.trip_rpm(), 3400, rel=1e-4)
    close(bench.peak_rpm(), 3500, rel=1e-4)
    close(bench.rpm(), 3000, rel=1e-4)


def test_reset_is_refused_above_the_setpoint_and_accepted_just_below():
    bench = tripped()
    press(bench, 3301)
    assert bench.cause() == "overspeed"
    hold(bench, RESET_PRESSED, 30, 3299)  # The refused press is spent.
    assert bench.cause() == "overspeed"
    press(bench, 3299)
    assert bench.guard.armed()
    close(bench.peak_rpm(), 3299, rel=1e-4)


def test_reset_is_refused_while_the_acceleration_stands():
    bench = Bench(acceleration_rad_s2=50)
    for inputs, ms in ((0, 120), (RESET_PRESSED, 30)):
        bench.inputs = inputs
        for _ in range(ms // 5):
            bench.turn(2400 + bench.time / 62_500, ms=5)  # 1000 rpm/s.
            assert bench.released is None or not bench.guard.armed()
    assert bench.cause() == "acceleration"


def test_an_open_manual_loop_trips_and_bars_the_reset():
    bench = Bench()
    hold(bench, 0, 5)
    since = bench.time
    hold(bench, MANUAL_OPEN, 15)
    assert bench.ms_to_trip(since) <= 12
    press(bench, also=MANUAL_OPEN)
    assert bench.cause() == "manual"
    press(bench)
    assert bench.guard.armed()


def test_a_loop_open_from_the_start_trips_an_armed_guard_too():
    bench = Bench()
    hold(bench, MANUAL_OPEN, 12)
    assert bench.cause() == "manual"


def test_a_glitch_in_the_manual_loop_does_not_trip():
    bench = Bench()
    for _ in range(5):
        hold(bench, 0, 10)
        hold(bench, MANUAL_OPEN, 7)
    assert bench.guard.armed()


def test_pressing_reset_while_armed_does_not_put_off_the_start_timeout():
    bench = Bench(start_timeout_s=1)
    hold(bench, 0, 500)
    press(bench)
    hold(bench, 0, 480)
    assert bench.cause() == "start-timeout"
    press(bench)
    hold(bench, 0, 950)
    assert bench.guard.armed()
    hold(bench, 0, 90)
    assert bench.cause() == "start-timeout"


def test_a_cause_from_outside_latches_even_before_arming():
    for bench in (powered_up(), Bench()):
        bench.guard.trip(causes.BACKSTOP)
        assert (bench.cause(), bench.guard.step(0, 0)) == ("backstop", 0)
