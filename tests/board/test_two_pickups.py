"""The whole firmware with two pickups: 60 teeth and 24, at 3000 rpm with a trip at 3300."""

import itertools

import pytest

from plant import (
    COLLECT_GARBAGE,
    RELAY,
    Plant,
    StandInPlant,
    deployed_files,
    machine_settings,
    second_sensor,
    steady,
)
from rimguard.boards import profile
from rimguard.guard.causes import ALARM_PICKUPS_DISAGREE

MASK = 2**30 - 1
either = pytest.mark.parametrize("number", [0, 1], ids=["first", "second"])


def paired_files(wheel="24", more=""):
    return deployed_files(machine_settings(more=second_sensor(wheel, more)))


def _running(kind):
    plant = kind(paired_files()).boot(5)
    plant.pickups[1].teeth = 24
    plant.turn_both(3000).press_reset().run(0.12)
    assert plant.energised
    return plant


@pytest.fixture(scope="module")
def paired_pico(image):
    return _running(Plant)


@pytest.fixture
def paired(emulated, request):
    return request.getfixturevalue("paired_pico") if emulated else _running(StandInPlant)


def disagreeing(plant):
    """Return whether that alarm stands, and the pickups that are blamed."""
    alarms, failed = plant.evaluate("device.guard.alarms(), device.guard.failed_pickups()")
    return bool(alarms & ALARM_PICKUPS_DISAGREE), failed


@pytest.mark.any_board
def test_each_pickup_has_its_own_ring_on_the_one_clock(paired):
    assert disagreeing(paired) == (False, 0)
    paired.cut_cable()
    for number, pickup in enumerate(paired.pickups):
        count, ticks, clock_hz = paired.evaluate(
            "(lambda n, c: (n, c.ring[n % len(c.ring) - 1] - c.ring[n % len(c.ring) - 11],"
            " c.clock_hz))"
            f"(device.guard.edges({number}), device.loop.captures[{number}])"
        )
        assert count == len(pickup.edges)
        assert (ticks & MASK) / clock_hz == pytest.approx(10 / 50 / pickup.teeth, rel=1e-3)


@pytest.mark.any_board
def test_overspeed_trips_within_2_ms_while_garbage_is_collected(paired):
    paired.start_service(COLLECT_GARBAGE)
    assert paired.step_to(3630).time_to_release(0.01) < 0.002
    assert paired.cause() == "overspeed"


@pytest.mark.any_board
@either
def test_with_one_cable_cut_it_alarms_and_runs_on_and_the_other_trips(paired, number):
    paired.pickups[number].cut_cable()
    paired.run(0.15)
    assert paired.energised and paired.level(paired.pins.alarm)
    assert disagreeing(paired) == (True, 1 << number)
    assert paired.evaluate("device.guard.speed_rad_s()") == pytest.approx(314.159, rel=2e-3)
    assert paired.step_to(3630).time_to_release(0.01) < 0.006
    assert paired.evaluate("device.guard.trip_pickups()") == 1 << number
    assert paired.cause() == "overspeed"


@pytest.mark.any_board
@either
def test_a_pickup_whose_rate_sticks_hides_no_overspeed(paired, number):
    paired.pickups[1 - number].step_to(3630)
    assert paired.time_to_release(0.01) < 0.006
    assert paired.cause() == "overspeed"


@pytest.mark.any_board
def test_both_cables_cut_trip_within_40_ms(paired):
    paired.cut_cable()
    assert paired.time_to_release(0.06) < 0.040
    assert paired.cause() == "signal-loss"


@either
def test_the_backstop_watches_each_pickup(paired, number):
    paired.interrupts_off()
    paired.pickups[number].step_to(3630)
    assert paired.time_to_release(0.01) < (0.003, 0.007)[number]  # The heartbeat takes over 8 ms.
    paired.step_to(3000).interrupts_on()
    paired.run(0.02)
    assert len(paired.changes(RELAY)) == 2


def test_nothing_is_allocated_as_one_pickup_fails_and_comes_back(paired):
    paired.pickups[1].turn(itertools.cycle([1 / 1200] * 60 + [0.05]))
    assert paired.bytes_allocated_by_interrupts(0.2) == 0
    assert paired.energised


@either
def test_a_trip_by_either_backstop_latches(number):
    plant = _running(StandInPlant)
    plant.hardware.backstop.trip(number)
    plant.run(0.02)
    assert (plant.energised, plant.cause()) == (False, "backstop")


@either
def test_a_pickup_that_is_dead_from_the_start_trips(number):
    plant = StandInPlant(paired_files("60")).boot().press_reset()
    plant.pickups[1 - number].turn(steady(1500))
    plant.time_to_release(1)
    assert plant.cause() == "signal-fault"
    assert plant.evaluate("device.guard.trip_pickups()") == 1 << number


def test_a_slow_second_wheel_divides_both_clocks_and_still_trips():
    plant = StandInPlant(paired_files("60", "ratio = 0.005")).boot()  # A turn takes 3.6 s.
    assert [capture.clock_hz for capture in plant.hardware.captures] == [62_500_000 // 15] * 2
    plant.pickups[1].teeth = 0.3
    plant.turn_both(3000).press_reset().run(1)
    assert plant.energised
    plant.pickups[1].step_to(3630)
    plant.time_to_release(1)
    assert plant.cause() == "overspeed"


def test_ctrl_c_stops_both_captures():
    plant = _running(StandInPlant)
    plant.usb.send(b"\x03")
    plant.run(0.01)
    assert [capture.running for capture in plant.hardware.captures] == [False, False]


@pytest.mark.parametrize("name", ["esp32", "pyboard"])
def test_a_board_with_no_second_input_refuses_to_start(name):
    settings = machine_settings(300, 330, more=second_sensor())
    plant = StandInPlant(deployed_files(settings, profile(name)), name)
    plant.run(0.05)
    assert "cannot take a second pickup" in plant.usb.text and not plant.level(plant.pins.led)


def test_the_overspeed_test_lowers_the_setpoint_of_both():
    plant = StandInPlant(paired_files("60")).boot()
    for number in (0, 1):
        plant.execute("device.trials.start_overspeed_test(200)")  # 1910 rpm.
        plant.turn_both(1850).run(0.1)
        plant.press_reset().run(0.3)
        assert plant.energised
        plant.pickups[number].step_to(1930)
        plant.time_to_release(0.01)
        plant.run(3.3)
        assert plant.evaluate("device.trials.lines[0]") == "TEST TRIPPED"
    plant.turn_both(2100).run(0.1)
    plant.press_reset().run(0.3)
    assert plant.energised
