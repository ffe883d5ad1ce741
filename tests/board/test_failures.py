"""However the firmware stops or fails to start, the relay ends released."""

import pytest

from plant import ALARM, LED, RELAY, RESET, deployed_files, machine_settings, steady
from rimguard import storage

pytestmark = pytest.mark.any_board

LATCH = "data/latch"
LARGE_RIM = """
[rim]
outer_diameter = "700 mm"
material = "cast iron"
"""


def relay_levels(plant):
    return [level for _, level in plant.changes(RELAY)]


def wait_for_prompt(plant):
    plant.run_until(lambda: plant.usb.text.endswith(">>> "), within=5)


def wait_for_restart(plant):
    plant.run_until(lambda: not plant.level(LED), within=0.1)
    plant.boot()


def hang_until_the_watchdog_bites(plant):
    plant.interrupts_off()
    plant.skip(2.01)


def test_the_relay_stays_released_through_boot_and_until_a_press(booted):
    booted.turn(steady(3000)).run(0.05)
    assert relay_levels(booted) == []


def test_a_press_is_accepted_as_soon_as_the_led_lights(booted):
    assert booted.press_reset().energised


def test_ctrl_c_releases_within_40_ms_and_leaves_a_quiet_prompt(armed):
    armed.usb.send(b"\x03")
    assert armed.time_to_release(0.05) < 0.040
    wait_for_prompt(armed)
    armed.cut_cable()
    armed.run(10)
    assert armed.usb.text.count("MicroPython v") == 1  # The watchdog has not restarted it.
    assert (relay_levels(armed), armed.level(LED), armed.level(ALARM)) == ([1, 0], 0, 1)
    assert LATCH not in armed.read_files()


def test_an_mpremote_connection_releases(armed):
    armed.usb.send(b"\r\x03")
    armed.run(0.001)
    armed.usb.send(b"\r\x01")
    armed.run_until(lambda: "raw REPL" in armed.usb.text, within=2)
    armed.usb.send(b"\x04")
    armed.run_until(lambda: "soft reboot" in armed.usb.text, within=1)
    armed.run(0.1)
    assert relay_levels(armed) == [1, 0]


def test_a_soft_reset_releases_and_waits_for_a_press(armed):
    armed.start_service("import machine; machine.soft_reset()")
    assert armed.time_to_release(0.05) < 0.040
    wait_for_restart(armed)
    assert relay_levels(armed) == [1, 0]
    assert armed.press_reset().energised


def test_boot_py_releases_a_relay_that_was_left_energised(armed):
    armed.usb.send(b"\x03")
    wait_for_prompt(armed)
    armed.usb.send(f"Pin({RELAY}).on()\r\x01".encode())
    armed.run_until(lambda: "raw REPL" in armed.usb.text, within=1)
    assert armed.energised
    armed.usb.send(b"\x04")  # From the raw REPL, main.py does not run.
    armed.run_until(lambda: not armed.energised, within=0.5)


def test_an_exception_in_the_guard_releases_at_once_and_latches(armed):
    armed.inject("del device.guard._state")
    assert armed.time_to_release(0.1) < 0.040
    wait_for_prompt(armed)
    assert "AttributeError" in armed.usb.text
    assert b"internal" in armed.read_files()[LATCH]


def test_an_exception_in_the_main_loop_releases_and_latches(armed):
    armed.inject("device.services = None")
    assert armed.time_to_release(0.1) < 0.040
    wait_for_prompt(armed)
    assert b"internal" in armed.read_files()[LATCH]


def test_a_failing_service_raises_the_alarm_and_changes_nothing_else(armed):
    armed.start_service("1 / 0")
    armed.run(0.02)
    assert armed.energised and armed.level(ALARM)
    assert armed.evaluate("type(device.service_error).__name__") == "ZeroDivisionError"
    assert armed.step_to(3630).time_to_release(0.01) < 0.002


def test_a_stuck_main_loop_is_still_guarded_and_ends_in_a_watchdog_reset(armed):
    # Its 30 s of grace are cut to 50 ms, and the watchdog's 2 s to 20 ms.
    armed.start_service("device.loop._state[1] = 200")
    armed.execute("import machine; machine.WDT(timeout=20)")
    armed.hang_main_loop()
    assert 0.03 < armed.time_to_release(0.3) < 0.07
    armed.run_until(lambda: not armed.level(LED), within=0.1)
    assert armed.boot().cause() == "internal"


def test_a_trip_by_the_backstop_latches(armed):
    armed.trip_backstop()
    armed.run(0.02)
    assert (armed.energised, armed.cause()) == (False, "backstop")


def test_a_watchdog_reset_releases_and_latches(armed):
    armed.cut_cable()
    hang_until_the_watchdog_bites(armed)
    assert not armed.energised
    armed.boot()
    assert relay_levels(armed) == [1, 0]
    assert armed.cause() == "internal"


def test_a_requested_reset_is_not_taken_for_the_watchdog(armed):
    armed.inject("import machine; machine.reset()")
    wait_for_restart(armed)
    assert (relay_levels(armed), armed.cause()) == ([1, 0], "none")


def test_a_trip_outlasts_a_power_cut_and_only_a_reset_clears_it(armed):
    armed.step_to(3630).time_to_release(0.01)
    armed.turn(steady(3000)).run(0.4)
    armed.power_cycle()
    armed.boot()
    assert (relay_levels(armed), armed.cause()) == ([1, 0], "overspeed")
    armed.press_reset()
    assert LATCH not in armed.read_files()


def test_flash_is_written_only_with_the_relay_released_and_the_peak_past(armed):
    before = armed.read_files()
    armed.start_service("if device.may_write(): device.store.write('due', 1)")
    armed.run(0.02)
    assert armed.step_to(3630).time_to_release(0.01) < 0.002
    for rpm in range(3700, 4400, 100):
        armed.turn(steady(rpm)).run(0.04)
    assert armed.read_files() == before
    armed.turn(steady(4000)).run(0.4)
    assert {LATCH, "data/due"} <= armed.read_files().keys()
    assert armed.evaluate("device.guard.peak_rad_s()") == pytest.approx(450.3, rel=2e-3)


def test_a_damaged_latch_counts_as_a_trip(plant_with):
    assert plant_with(deployed_files() | {LATCH: b"?"}).boot().cause() == "internal"


def _without(path):
    return {name: contents for name, contents in deployed_files().items() if name != path}


def _corrupt():
    files = deployed_files()
    return files | {"data/settings": files["data/settings"].replace(b"345.", b"945.")}


def _of_a_later_version():
    payload = deployed_files()["data/settings"].partition(b"\n")[2]
    return deployed_files() | {"data/settings": storage.encode("settings", payload, version=4)}


REFUSALS = {
    "an empty filesystem": (dict, ">>>"),
    "no settings": (lambda: _without("data/settings"), "settings missing"),
    "no mark of what was deployed": (lambda: _without("data/install"), "install missing"),
    "corrupt settings": (_corrupt, "settings damaged"),
    "settings of a later version": (_of_a_later_version, "damaged or newer than version 3"),
    "a rotor that fails its limits": (
        lambda: deployed_files(machine_settings(more=LARGE_RIM)),
        "rim",
    ),
    "too high an edge rate": (
        lambda: deployed_files(machine_settings(250_000, 275_000)),
        "too fast for this board",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_it_refuses_to_arm_and_says_why(plant_with, case):
    make_files, reason = REFUSALS[case]
    _expect_refusal(plant_with(make_files()), reason)


@pytest.mark.emulator_only
def test_it_refuses_to_arm_with_a_module_gone(plant_with):
    _expect_refusal(plant_with(_without("lib/rimguard/guard/core.mpy")), "ImportError")


def _expect_refusal(plant, reason):
    plant.run(0.3)
    plant.usb.send(b"\r")
    wait_for_prompt(plant)
    plant.drive(RESET, 0)
    plant.run(0.1)
    assert reason in plant.usb.text
    assert (plant.changes(RELAY), plant.changes(LED)) == ([], [])
