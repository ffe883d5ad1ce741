"""`check` never flatters the peak: the drive's law, its valve and the pickups."""

import math

import pytest
from pytest import approx

from machine_files import MOTOR, SPEED, VALVE, limit, write

RPM = 30 / math.pi


def test_a_motor_holds_its_torque_unless_the_file_says_otherwise(check):
    text = f'trip = "1650 rpm"\n{limit("2550 rpm")}{MOTOR}{VALVE}'
    assert not check(text)["ok"] and check(text)["peak_rpm"] > 2586
    assert check(text + 'law = "Constant Power"')["ok"]


def test_a_pelton_wheel_cannot_outrun_its_jet(check):
    text = f'trip = "1800 rpm"\n[sensor]\nwheel = 4\n{limit("3000 rpm")}{MOTOR}'
    text += VALVE.replace("100 ms", "2 s")
    verdict = check(text + 'runaway_speed = "2700 rpm"')
    assert verdict["ok"] and 2660 < verdict["peak_rpm"] < 2670 and not check(text)["ok"]
    assert "no upper bound" in verdict["assumptions"]


@pytest.mark.parametrize("temperature", ["300 °C", "300 C", "572 degF", "573.15 K"])
def test_steam_behind_the_valve(check, temperature):
    steam = f'temperature = "{temperature}", exhaust_pressure = "4 at", volume = "10 L"'
    dry = check(MOTOR + VALVE)["peak_rpm"] / RPM
    wet = check(f'{MOTOR}{VALVE}steam = {{ pressure = "16 at", {steam} }}')["peak_rpm"] / RPM
    assert 0.25 * (wet**2 - dry**2) / 2 == approx(6847, rel=0.01)


def test_a_machine_that_no_valve_would_save_fails_without_valve_times(check):
    assert "alternator governs" in check(limit("1600 rpm") + MOTOR)["problems"]


@pytest.mark.parametrize("drive", ["", MOTOR])
def test_without_valve_times_it_passes_but_is_not_proven(rimguard, check, tmp_path, drive):
    verdict = check("[sensor]\nwheel = 60\n" + limit("3000 rpm") + drive)
    assert verdict["ok"] and not verdict["peak_proven"]
    path, page = tmp_path / "machine.toml", tmp_path / "report.html"
    printed = rimguard("check", path).out
    assert "not proven" in printed.splitlines()[0]
    assert rimguard("report", path, "--output", page).status == 0
    assert "passes, but the peak is not proven" in page.read_text(encoding="utf-8")
    path.write_text('accept = ["one-pickup", "valve-times"]\n' + path.read_text())
    assert rimguard("deploy", path, "--to-dir", tmp_path / "board").status == 0
    (stored,) = (tmp_path / "board").rglob("settings*")
    assert b"assumed" not in stored.read_bytes()
    if drive:
        shutoff_s = (3000 - 1650 * 1.015) / 2674.9 - 0.04 - 16 / 1650
        assert verdict["longest_shutoff_s"] == approx(shutoff_s, abs=3e-4)
        assert "survives: 445 ms" in printed


def test_deploy_refuses_a_file_that_now_fails_before_it_looks_for_the_board(
    rimguard, check, tmp_path
):
    check("[sensor]\nwheel = 4\n" + limit("1600 rpm") + MOTOR)
    outcome = rimguard("deploy", tmp_path / "machine.toml", "--port", tmp_path / "no-port")
    assert outcome.status == 1 and "Nothing was deployed" in outcome.out


def test_the_starter_file_promises_nothing_of_a_valve_that_nobody_has_timed(rimguard, tmp_path):
    rimguard("init", tmp_path / "new.toml")
    verdict = rimguard("check", tmp_path / "new.toml", "--json").json
    assert verdict["ok"] and not verdict["peak_proven"]


@pytest.mark.parametrize("risk", ["mains hum", "a dead pickup"])
def test_the_risks_of_one_pickup_are_named_until_there_are_two(rimguard, tmp_path, risk):
    one = f"{SPEED}[sensor]\nwheel = 2\n"
    assert risk in rimguard("check", write(tmp_path, one)).out
    assert risk not in rimguard("check", write(tmp_path, f"{one}[second_sensor]\nwheel = 2")).out


def test_the_peak_pays_for_the_slower_of_two_wheels(check):
    def peak_rpm(*wheels):
        tables = zip(("sensor", "second_sensor"), wheels)
        pickups = "".join(f"[{table}]\nwheel = {wheel}\n" for table, wheel in tables)
        return check(pickups + '[drive]\ninertia = "11 kg*m^2"\npower = "100 kW"')["peak_rpm"]

    assert peak_rpm(60, 4) == peak_rpm(4, 60) == peak_rpm(4) > peak_rpm(60) == peak_rpm(60, 60)


def test_one_failed_pickup_of_two_is_not_said_to_trip(rimguard, tmp_path):
    text = f"{SPEED}[sensor]\nwheel = 60\n[second_sensor]\nwheel = 60"
    assert "a pickup that fails raises an alarm" in rimguard("check", write(tmp_path, text)).out


def test_a_lost_signal_that_only_alarms_is_not_said_to_trip(rimguard, tmp_path):
    text = f'{SPEED}[sensor]\nwheel = 60\nsignal_loss = "alarm"'
    assert "fails may only raise an alarm" in rimguard("check", write(tmp_path, text)).out
