"""Each of the trip loop's own safeguards, on stand-in hardware, with no other to cover for it."""

import pytest

from plant import STANDBY, StandInPlant, deployed_files, machine_settings, steady
from rimguard.guard import causes
from rimguard.guard.core import Guard, Plan
from rimguard.guard.plan import TICK_HZ

PATIENCE = 1  # In the loop's state: the steps for which the main loop may yet stay away.


@pytest.fixture
def plant():
    plant = StandInPlant(deployed_files()).boot().turn(steady(3000))
    plant.press_reset().run(0.05)
    assert plant.energised
    return plant


@pytest.fixture
def device(plant):
    return plant.globals["device"]


def test_the_permit_alone_bars_a_write(device):
    device._peak_past = True
    assert not device.may_write()


def test_a_main_loop_that_runs_never_uses_up_its_grace(plant, device):
    device.loop._state[PATIENCE] = TICK_HZ // 50
    plant.run(0.1)
    assert plant.energised


def test_another_guard_starts_with_the_relay_released_and_is_the_one_that_is_asked(plant, device):
    capture = device.loop.captures[0]
    other = Guard(Plan(device.settings, 500, capture.clock_hz), capture.ring)
    device.loop.use(other)
    assert not plant.energised and not device.loop.permitted() and device.loop.guard is other


def test_another_guard_takes_only_the_edges_that_come_after_it(plant, device):
    plant.step_to(1500).run(0.001)
    capture = device.loop.captures[0]
    other = Guard(Plan(device.settings, 500, capture.clock_hz), capture.ring)
    device.loop.use(other)
    plant.run(0.15)
    assert other.peak_rad_s() == pytest.approx(157.08, rel=1e-3)


def test_an_overspeed_releases_before_the_guard_has_done_its_bookkeeping(plant, device):
    *before, advance, hold = device.loop._parts
    held = []

    def noting_advance(*arguments):
        found = advance(*arguments)
        held.extend([] if found else [device.loop.permitted()])
        return found

    device.loop._parts = *before, noting_advance, hold
    plant.step_to(3630).time_to_release(0.003)
    assert held[0] == 0


def test_stopping_releases_at_once_and_leaves_nothing_running(plant, device):
    plant.step_to(3630).run_until(lambda: len(plant.hardware.timers) == 2, within=0.002)
    assert plant.energised
    device.loop.stop()
    assert not (plant.energised or plant.hardware.timers or plant.hardware.captures[0].running)


def test_the_second_timer_runs_only_while_periods_come_short(plant):
    plant.step_to(3630).run_until(lambda: len(plant.hardware.timers) == 2, within=0.002)
    plant.time_to_release(0.002)
    plant.run(0.002)
    assert len(plant.hardware.timers) == 1


def test_edges_that_come_while_the_second_timer_starts_are_seen_in_the_same_tick(plant, device):
    *before, advance, hold = device.loop._parts
    looks = []

    def noting_advance(head, second_head, inputs, steps):
        looks.append((plant.now, len(plant.hardware.timers), steps))
        return advance(head, second_head, inputs, steps)

    device.loop._parts = *before, noting_advance, hold
    plant.step_to(3630).time_to_release(0.002)
    first = [timers for _, timers, _ in looks].index(2)
    now = looks[first][0]
    assert looks[first - 2 : first + 1] == [(now, 1, 4), (now, 1, 0), (now, 2, 0)]


def test_a_tick_that_fails_releases_by_itself_and_ends_the_main_loop(plant, device):
    plant.hang_main_loop()
    device.loop._chore_parts = ()
    assert plant.time_to_release(0.02) < 0.005  # Before the heartbeat could be missed.
    with pytest.raises(RuntimeError, match="trip loop failed"):
        device.loop.check_in()


def test_a_trip_takes_the_pin_from_the_backstop_and_stops_it(plant, device):
    device.guard.trip(causes.MANUAL)
    assert plant.time_to_release(0.02) <= 0.001
    assert not plant.hardware.backstop.running


def test_the_second_timer_does_not_make_the_guards_time_pass(device):
    patience = device.loop._state[PATIENCE]
    for _ in range(100):
        device.loop._tick(device.loop._hurry_timer)
    assert device.loop._state[PATIENCE] == patience


@pytest.mark.parametrize(("wired", "level"), [(True, 0), (True, 1), (False, 0)])
def test_only_a_wired_and_closed_standby_contact_holds_off_the_start_timeout(wired, level):
    settings = machine_settings()
    settings["speed"] |= {"standby_contact": wired, "start_timeout_s": 0.1}
    plant = StandInPlant(deployed_files(settings)).boot()
    plant.drive(STANDBY, level)
    plant.press_reset().run(0.2)
    assert plant.energised == (wired and level == 0)


def test_steady_running_with_the_relay_in_never_passes_for_a_peak_that_is_past(plant, device):
    plant.run(0.3)
    assert not device._peak_past
