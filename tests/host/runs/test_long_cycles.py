"""Presses, whose cycle is many turns: stated rightly, and wrongly."""

from functools import partial

import numpy as np
import pytest

from machine_files import write_sensed
from rimguard_host.errors import InputError
from rimguard_host.machine import load_machine

FINE = 600  # Steps in a turn.
write_press = partial(write_sensed, rated="216 rpm", trip="300 rpm")


def press(turns, swing, stroke=0.1, cycles=7):
    """Return speed over its mean: it falls in the stroke, and recovers evenly."""
    part = np.arange(cycles * turns * FINE) / FINE % turns / turns
    return 1 + swing * np.interp(part, [0, stroke, 1], [0.5, -0.5, 0.5])


@pytest.fixture
def replay(rimguard, tmp_path):
    def run(speeds, stated, wheel="60"):
        places, _, missing = wheel.partition("-")
        times_s = np.cumsum(60 / 216 / FINE / speeds)[:: FINE // int(places)]
        times_s = times_s[np.arange(len(times_s)) % int(places) >= int(missing or 0)]
        np.savetxt(tmp_path / "edges.csv", times_s, "%.9f", header="time_s", comments="")
        machine = write_press(tmp_path, wheel, cycle_turns=stated)
        return rimguard("replay", machine, tmp_path / "edges.csv", "--json").json

    return run


@pytest.mark.parametrize(
    ("turns", "stroke", "order_3", "wheel"),
    [(9, 0.1, 0, "60"), (32, 0.01, 0, "60-2"), (16, 0.1, 0.02, "60")],
)
def test_a_long_cycle_keeps_its_sharp_parts(replay, turns, stroke, order_3, wheel):
    speeds = press(turns, 0.1, stroke, cycles=4)
    speeds += order_3 * np.sin(6 * np.pi * np.arange(len(speeds)) / FINE)
    summary = replay(speeds, turns, wheel)
    error = abs(summary["irregularity"] - np.ptp(speeds))
    assert error <= summary["ripple"]["uncertainty"] < 0.01 and error < 0.002
    assert summary["ripple"]["fitting_cycle_turns"] is None


@pytest.mark.parametrize(
    ("turns", "swing", "stated"),
    [(9, 0.1, 3), (9, 0.01, 8), (32, 0.02, 2), (3, 0.1, 2), (5, 0.1, 7)],
)
def test_a_wrong_cycle_gets_no_figure_and_the_right_one_is_named(replay, turns, swing, stated):
    summary = replay(press(turns, swing), stated)
    assert summary["irregularity"] is None
    assert summary["ripple"]["fitting_cycle_turns"] == turns
    assert any(f"set cycle_turns = {turns}" in warning for warning in summary["warnings"])


def test_an_engine_that_varies_by_chance_keeps_its_figure(replay):
    turns = np.arange(200 * FINE) / FINE
    wander = np.interp(turns, np.arange(201), np.random.default_rng(1).normal(0, 0.002, 201))
    summary = replay(1 + 0.015 * np.sin(4 * np.pi * turns) + wander, 2)
    assert summary["irregularity"] == pytest.approx(0.033, rel=0.1)
    assert summary["ripple"]["steady_cycles"] > 0.9 * summary["ripple"]["cycles"]


def test_over_32_turns_are_refused(tmp_path):
    assert load_machine(write_press(tmp_path, cycle_turns=32))["speed"]["cycle_turns"] == 32
    with pytest.raises(InputError, match="32"):
        load_machine(write_press(tmp_path, cycle_turns=33))


def with_torque(folder, degrees, torques_n_m):
    rows = np.c_[degrees, torques_n_m]
    np.savetxt(folder / "torque.csv", rows, "%.3f", ",", header="deg,torque (N m)", comments="")
    return write_press(folder, more='[drive]\ninertia = "90 kg*m^2"\ntorque = "torque.csv"\n')


@pytest.mark.parametrize("by_the_degree", [False, True])
def test_a_torque_curve_of_32_turns_keeps_a_short_stroke(rimguard, tmp_path, by_the_degree):
    degrees, torques = [0, 5003, 5023, 5043, 11520], [100, 100, -9000, 100, 100]
    if by_the_degree:
        degrees, torques = np.arange(11520), np.interp(np.arange(11520), degrees, torques)
    path = with_torque(tmp_path, degrees, torques)
    stroke_j = 9100 * np.radians(20) * (1 - 40 / 11520)
    found = rimguard("check", path, "--json").json
    assert found["irregularity"] == pytest.approx(stroke_j / 90 / (7.2 * np.pi) ** 2, rel=0.02)
    settings = load_machine(path)
    assert settings["version"] == 3 and len(settings["drive"]["torque"]["values"]) <= 720


def test_a_long_curve_that_would_lose_its_work_is_refused(tmp_path):
    degrees = np.arange(0, 11520, 2)
    with pytest.raises(InputError, match="too much detail"):
        load_machine(with_torque(tmp_path, degrees, 100 + 900 * np.sin(np.radians(8 * degrees))))
