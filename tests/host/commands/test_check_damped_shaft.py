"""`check` for a shaft whose bearings have coefficients."""

import math
import re

import pytest
from pytest import approx

from dynamics_files import FILM, machine
from machine_files import SPEED, shaft, write
from rimguard_host.machine import load_machine

RPM = 30 / math.pi


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("L1", ""),
        ("L2", "5.9 % from the running range, of 8.0 % needed"),
        ("L3", "too near instability"),
        ("L4", "is unstable at"),
        ("L6", "peaks at 3775 rpm"),
    ],
)
def test_each_worked_rotor_gets_its_figures_and_its_verdict(check, name, problem):
    text, expected = machine(name)
    found = check(text)
    assert found["ok"] == (not problem) and problem in found["problems"]
    assert found["least_log_decrement"] == approx(expected["least_log_decrement"], abs=1e-4)
    assert found["damped_modes"][0]["rpm"] == approx(
        expected["modes"][0]["frequency_rad_s"] * RPM, 1e-4
    )
    for peak, theirs in zip(found["unbalance_peaks"], expected["peaks"]):
        assert peak.pop("rpm") == approx(theirs["speed_rad_s"] * RPM, 1e-3)
        assert peak == approx({key: theirs[key] for key in peak}, rel=5e-3)
    assert len(found["unbalance_peaks"]) >= len(expected["peaks"]) - (name == "L6")


def test_a_peak_in_the_running_range_passes_only_if_it_is_flat(check):
    sharp = check(machine("L1", speed={"minimum_rad_s": 80})[0])
    assert sharp["unbalance_peaks"][0]["required_margin"] is None
    assert "within the running range" in sharp["problems"]
    at_the_second = {key + "_rad_s": 375 for key in ("rated", "minimum", "maximum")}
    assert check(machine("L1", speed=at_the_second)[0])["ok"]


def test_an_unbalance_at_a_node_does_not_hide_a_critical_speed(check):
    # A plain shaft, whose second mode lies near 9500 rpm and is still at the middle.
    found = check('[speed]\nrated = "9500 rpm"\n' + shaft(FILM, "log_decrement_limit = 0"))
    assert all(peak["ok"] for peak in found["unbalance_peaks"])
    assert "which this unbalance and probe hide" in found["problems"]


def test_the_balance_grade_gives_the_unbalance(check):
    mass_kg, speed = 7850 * math.pi * 0.01**2, '[speed]\nrated = "100 rad/s"\n'
    listed = f'unbalance = [{{ at = "0.5 m", amount = "{mass_kg * 0.0063 / 100} kg*m" }}]\n'
    given, graded = (
        check(speed.replace("100", "200") + shaft(FILM, more))["unbalance_peaks"][0]["amplitude_m"]
        for more in (listed, 'balance_grade = "G 12.6"')
    )
    assert graded == approx(given)


def test_the_amplitude_limit_holds_in_running_and_warns_in_passing(check):
    assert "6.44 um" in check(machine("L1", shaft={"amplitude_limit_m": 6e-6})[0])["problems"]
    passing = check(machine("L1", shaft={"amplitude_limit_m": 2e-5})[0])
    assert passing["ok"] and "over its amplitude_limit" in passing["warnings"]


def test_a_geared_shaft_is_judged_at_its_own_speed_and_reported_at_the_rotors(check):
    whole = check(machine("L2")[0])
    slow = {"rated_rad_s": 188.4956, "minimum_rad_s": None, "maximum_rad_s": 197.9203}
    geared = check(machine("L2", speed=slow, shaft={"ratio": 2})[0])
    for ours, theirs in zip(geared["unbalance_peaks"], whole["unbalance_peaks"], strict=True):
        assert (2 * ours["rpm"], ours["ok"]) == (approx(theirs["rpm"], 1e-3), theirs["ok"])


def test_with_no_damping_the_band_stays_and_spans_the_running_range(check, tmp_path):
    table = shaft(', stiffness = { xx = "1 MN/m" }, damping = "0 N*s/m"')
    simple = load_machine(write(tmp_path, SPEED + shaft(', stiffness = "1 MN/m"')))
    assert load_machine(write(tmp_path, SPEED + table))["shaft"] == simple["shaft"]
    plain = check(SPEED + shaft())  # Its first critical speed is 2437 rpm.
    assert plain["ok"] and plain["unbalance_peaks"] == [] and plain["least_log_decrement"] is None
    assert not check(SPEED + 'minimum = "2800 rpm"\n' + shaft())["ok"]


def test_with_no_damping_a_soft_direction_or_a_cross_coupling_still_fails(check):
    speed = '[speed]\nrated = "1600 rpm"\n'
    assert check(speed + shaft(', stiffness = { xx = "1 MN/m", yy = "2 MN/m" }'))["ok"]
    assert not check(speed + shaft(', stiffness = { xx = "1 MN/m", yy = "50 kN/m" }'))["ok"]
    seal = 'cross_coupling = [{ at = "0.5 m", stiffness = "2 kN/m" }]'
    assert "unstable" in check(speed + shaft(more=seal))["problems"]


def test_a_plain_bearing_without_cross_terms_cannot_show_that_it_does_not_whip(check):
    def on_plain_bearings(name):
        return check(
            re.sub(
                r"(at = [^,]*, )(?=stiffness|coefficients)",
                r'\1kind = "plain", ',
                machine(name)[0],
            )
        )

    assert "oil whip" in on_plain_bearings("L1")["problems"]
    assert "oil whip" not in on_plain_bearings("L4")["problems"]


def test_the_setpoint_keeps_clear_of_the_maximum_speed(check):
    assert check(SPEED + 'maximum = "3150 rpm"')["trip_rpm"] == approx(3300)
    assert check(SPEED + 'maximum = "3600 rpm"')["trip_rpm"] == approx(3960)
    assert "above 3708" in check(SPEED + 'maximum = "3600 rpm"\ntrip = "3650 rpm"')["problems"]


def test_stability_is_judged_at_each_row_of_coefficients_in_the_running_range(check):
    def rows(*crosses):
        stiffness = '{{ xx = "1 MN/m", xy = "{0} kN/m", yx = "-{0} kN/m" }}'
        row = '{{ speed = "{} rpm", stiffness = {}, damping = "6 kN*s/m" }}'
        listed = [row.format(rpm, stiffness.format(cross)) for rpm, cross in crosses]
        return shaft(f", coefficients = [{', '.join(listed)}]", "log_decrement_limit = 0")

    speed = '[speed]\nrated = "5000 rpm"\nminimum = "4000 rpm"\nmaximum = "6000 rpm"\n'
    assert check(speed + rows((4000, 0), (4500, 500), (5000, 0), (6000, 0)))["ok"]
    found = check(speed + rows((4000, 0), (4500, 3000), (5000, 0), (6000, 0)))
    assert "unstable at 4500 rpm" in found["problems"] and found["least_log_decrement"] > 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (shaft(', damping = "1 kN*s/m"'), "damping needs a stiffness"),
        (shaft(', stiffness = { yy = "1 MN/m" }'), "stiffness.xx: is missing"),
        (shaft(', stiffness = { xx = "1 MN/m", xz = "1 N/m" }'), "xz: unknown key"),
        (shaft(', stiffness = "1 MN/m", damping = "1 kN/m"'), "is not a damping"),
        (shaft(FILM + ', coefficients = [{ speed = "1 Hz", stiffness = "1 MN/m" }]'), "keep one"),
        (shaft(more='probe = "1 m"').replace('"0 m"', '"0 m"' + FILM), "on a rigid bearing"),
        (shaft(FILM, 'probe = "2 m"'), "probe is past the end"),
        (shaft(FILM, 'unbalance = [{ at = "2 m", amount = "1 oz*in" }]'), "unbalance[1].at is"),
        (shaft(FILM).replace('"1 m"', '"90 m"'), "over 20 critical speeds"),
        ('minimum = "3100 rpm"', "minimum cannot be above rated"),
    ],
)
def test_a_slip_is_named(rimguard, tmp_path, text, words):
    outcome = rimguard("check", write(tmp_path, SPEED + text))
    assert outcome.status == 2 and words in " ".join(outcome.err.split())


def test_a_shaft_with_no_mode_in_reach_is_said_to_have_none(rimguard, tmp_path):
    for rated, said in ("100 rpm", True), ("3000 rpm", False):
        path = write(tmp_path, f'[speed]\nrated = "{rated}"\n' + shaft(FILM))
        assert ("no mode below twice its speed" in rimguard("check", path).out) == said
