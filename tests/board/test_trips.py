"""The whole firmware, armed at 3000 rpm on 60 teeth with a trip at 3300, seen from its pins."""

import itertools

import pytest

from plant import (
    COLLECT_GARBAGE,
    MANUAL_TRIP,
    RELAY,
    RESET,
    STANDBY,
    Plant,
    StandInPlant,
    deployed_files,
    machine_settings,
    steady,
)
from rimguard_host.machine import load_machine


def bounce(plant, pin, level):
    for flip in range(6):
        plant.drive(pin, level ^ (flip & 1))
        plant.run(0.0007)
    plant.drive(pin, level)


@pytest.mark.any_board
def test_it_runs_at_rated_speed_and_prints_nothing(armed):
    armed.run(0.05)
    assert armed.energised
    # So a computer that stops reading cannot hold it up. The restart comes before it arms.
    assert armed.usb.text.removeprefix("MPY: soft reboot\r\n") == ""
    assert armed.evaluate("device.guard.speed_rad_s()") == pytest.approx(314.159, rel=2e-3)


@pytest.mark.any_board
def test_overspeed_trips_within_2_ms_while_garbage_is_collected(armed):
    armed.start_service(COLLECT_GARBAGE)
    armed.step_to(3630)
    assert armed.time_to_release(0.01) < 0.002
    assert armed.cause() == "overspeed"


def test_the_backstop_trips_within_3_ms_with_interrupts_off(armed):
    armed.interrupts_off()
    armed.step_to(3630)
    assert armed.time_to_release(0.01) < 0.003
    armed.turn(steady(3000)).run(0.002)
    armed.interrupts_on()
    armed.run(0.02)
    assert len(armed.changes(RELAY)) == 2


@pytest.mark.any_board
def test_a_hung_interpreter_trips_within_10_ms_and_stays_tripped_when_it_wakes(armed):
    armed.interrupts_off()
    assert armed.time_to_release(0.02) < 0.010
    armed.interrupts_on()
    assert armed.cause() == "internal"
    assert len(armed.changes(RELAY)) == 2
    armed.run(0.03)
    armed.press_reset().run(0.02)
    assert armed.energised


@pytest.mark.any_board
def test_a_stall_of_8_ms_loses_no_edge_and_does_not_trip(armed):
    armed.interrupts_off()
    armed.run(0.008)
    armed.interrupts_on()
    armed.run(0.03)
    assert armed.energised
    armed.cut_cable()
    assert armed.evaluate("device.guard.edges()") == len(armed.edges)


def test_a_lapped_ring_trips(armed):
    armed.interrupts_off()
    armed.turn(itertools.chain([1.5e-6] * 600, steady(3000))).run(0.0015)
    assert armed.energised  # To the backstop that was a burst of noise.
    armed.interrupts_on()
    assert armed.time_to_release(0.01) < 0.001
    assert armed.cause() == "internal"


def test_a_jump_to_160_khz_trips(armed):
    armed.step_to(160_000)
    assert armed.time_to_release(0.01) < 0.003


@pytest.mark.any_board
def test_noise_trips_neither_guard_nor_backstop(armed):
    pitch = 1 / (0.995 * 3300)
    ringing, stray, burst = [15e-6, pitch - 15e-6], [0.6 * pitch, 0.4 * pitch], [pitch / 9] * 27
    noisy = [[pitch] * 7 + noise for noise in (ringing, stray, ringing, burst, stray)]
    armed.turn(itertools.chain(*noisy, itertools.repeat(pitch))).run(0.04)
    assert armed.energised


@pytest.mark.any_board
def test_an_open_manual_loop_trips_within_20_ms_and_refuses_a_reset(armed):
    opened = armed.now
    bounce(armed, MANUAL_TRIP, 1)
    assert armed.time_to_release(0.03, since=opened) < 0.020
    assert armed.cause() == "manual"
    armed.drive(RESET, 0)
    armed.run(0.06)
    assert len(armed.changes(RELAY)) == 2


@pytest.mark.any_board
def test_a_cut_cable_trips_within_40_ms(armed):
    armed.cut_cable()
    assert armed.time_to_release(0.06) < 0.040
    assert armed.cause() == "signal-loss"


@pytest.mark.any_board
def test_a_pickup_that_gives_every_second_pulse_trips_before_the_setpoint_could_be_passed(armed):
    # With no drive described, 3000 rpm becomes 3300 in 0.2 s. The guard may take half, and 45 ms.
    assert 0.1 < armed.turn(steady(1500)).time_to_release(0.3) < 0.145
    assert armed.cause() == "signal-fault"


@pytest.mark.parametrize("rpm", [7000, 10_000, 20_000, 50_000, 220_000])
def test_a_cut_cable_trips_at_any_edge_rate(rpm):
    plant = StandInPlant(deployed_files(machine_settings(rpm, 1.1 * rpm))).boot().press_reset()
    plant.turn(steady(rpm)).run(0.05)
    plant.cut_cable()
    assert 0.02 < plant.time_to_release(0.06) < 0.028
    assert plant.cause() == "signal-loss"


@pytest.mark.parametrize(
    ("wheel", "pitches"),
    [
        ("60", [1]),
        ("60-2", [1] * 57 + [3]),
        ("60", [1] * 700 + [2]),
        ("60", [1] * 700 + [0.4, 0.6]),
        ("60", [0.1, 0.9]),
    ],
    ids=["even", "gap", "lost teeth", "strays", "ringing"],
)
def test_edges_that_come_hundreds_at_a_time_are_still_read_truly(wheel, pitches):
    plant = StandInPlant(deployed_files(machine_settings(60_000, 66_000, wheel))).boot()
    plant.press_reset().turn(itertools.cycle(pitch / 60_000 for pitch in pitches)).run(0.1)
    assert plant.energised
    speeds = plant.evaluate("device.guard.speed_rad_s(), device.guard.peak_rad_s()")
    assert speeds == pytest.approx((6283.2, 6283.2), rel=1e-3)


@pytest.fixture(scope="module")
def standby_set(image):
    settings = machine_settings(wheel="4")
    settings["version"] = 2
    settings["speed"] |= {"standby_contact": True, "start_timeout_s": 0.1}
    return Plant(deployed_files(settings)).boot()


def test_the_standby_contact_holds_off_the_start_timeout(standby_set):
    standby_set.drive(STANDBY, 0)
    standby_set.press_reset().run(0.2)
    assert standby_set.energised and standby_set.evaluate("device.guard.standby()")
    standby_set.drive(STANDBY, 1)
    # The contact's 24 ms of debounce, and a timeout that is counted in surveys of 20 ms.
    assert 0.1 < standby_set.time_to_release(0.2) < 0.024 + 0.1 + 0.021
    assert standby_set.cause() == "start-timeout"


def test_a_coarse_wheel_is_guarded_through_noise_with_nothing_allocated(standby_set):
    standby_set.drive(STANDBY, 0)
    noisy_turns = [0.005] * 17 + [0.002, 0.003] + [0.005] * 13 + [0.01]
    standby_set.press_reset().turn(itertools.cycle(noisy_turns)).run(0.1)
    assert standby_set.bytes_allocated_by_interrupts(0.2) == 0
    standby_set.drive(STANDBY, 1)  # Closed, it would forgive what follows.
    standby_set.run(0.03)
    assert standby_set.energised
    assert standby_set.turn(steady(1500, teeth=4)).time_to_release(0.4) < 0.2 + 0.113
    assert standby_set.cause() == "signal-fault"


@pytest.mark.any_board
def test_a_bouncing_press_of_100_ms_resets_once(booted):
    bounce(booted, RESET, 0)
    booted.run(0.096)
    bounce(booted, RESET, 1)
    booted.run(0.02)
    assert [level for _, level in booted.changes(RELAY)] == [1]


@pytest.mark.any_board
def test_a_held_button_cannot_defeat_the_latch(armed):
    armed.drive(RESET, 0)
    armed.run(0.03)
    armed.step_to(3630).time_to_release(0.01)
    armed.turn(steady(3000)).run(0.08)
    assert len(armed.changes(RELAY)) == 2


def test_capture_and_guard_allocate_nothing(armed):
    assert armed.bytes_allocated_by_interrupts(0.03) == 0
    assert armed.energised


def test_a_described_rotor_is_checked_on_the_board_and_then_protected(image, examples):
    plant = Plant(deployed_files(load_machine(examples / "djebali-turbine.toml"))).boot(within=20)
    plant.press_reset().turn(steady(3250)).run(0.05)
    assert plant.energised
    assert plant.step_to(3350).time_to_release(0.01) < 0.003
    assert plant.cause() == "overspeed"


def test_a_gap_in_the_wheel_delays_the_backstop_by_little(image):
    def gapped(rpm):
        return itertools.cycle([1 / rpm] * 3 + [3 / rpm] + [1 / rpm] * 54)

    plant = Plant(deployed_files(machine_settings(wheel="60-2"))).boot()
    plant.press_reset().turn(gapped(3250)).run(0.05)
    assert plant.energised
    plant.interrupts_off()
    assert plant.turn(gapped(3630)).time_to_release(0.01) < 0.003 + 3 / 3630


@pytest.fixture(scope="module")
def fast(image):
    files = deployed_files(machine_settings(227_000, 250_000))
    return Plant(files).boot().press_reset().turn(steady(227_000))


def test_a_setpoint_of_250_000_edges_a_second_runs_and_trips_within_2_ms(fast):
    fast.run(0.03)
    assert fast.energised
    assert fast.step_to(275_000).time_to_release(0.01) < 0.002


def test_the_guard_trips_on_that_step_without_the_backstop(fast):
    fast.run(0.03)
    fast.blind_backstop()
    fast.step_to(275_000).time_to_release(within=0.012)
    fast.cut_cable()
    # Judging a jump that no rotor could make may take so long that edges are lost.
    assert fast.cause() in ("overspeed", "internal")


def test_the_guard_alone_names_a_rise_to_that_speed_as_an_overspeed(fast):
    fast.run(0.03)
    fast.blind_backstop()
    fast.turn(1 / min(227_000 + 10 * edge, 275_000) for edge in itertools.count())
    assert fast.time_to_release(within=0.02) > 0.009  # It reaches the setpoint at 9.6 ms.
    fast.cut_cable()
    assert fast.cause() == "overspeed"


def test_the_backstop_keeps_up_with_that_setpoint_too(fast):
    fast.run(0.005)
    fast.interrupts_off()
    fast.turn(steady(250_000)).run(0.004)
    assert fast.energised
    assert fast.step_to(275_000).time_to_release(0.01) < 0.003


# The drivers of a Pyboard, and its priorities: the pin's interrupt goes before the timer's.
AS_A_PYBOARD = b"""
import machine
from rimguard import boards
boards._Pico.capture = boards.HARD_IRQ
machine.mem32[0xE000E40C] = 0x80800080
"""


@pytest.fixture(scope="module")
def without_pio(image):
    files = deployed_files()
    return Plant(files | {"main.py": AS_A_PYBOARD + files["main.py"]}).boot()


def test_a_board_without_pio_trips_too(without_pio):
    without_pio.turn(steady(3250)).press_reset().run(0.08)
    assert without_pio.energised
    assert without_pio.step_to(3630).time_to_release(0.05) < 0.002
    assert without_pio.cause() == "overspeed"
