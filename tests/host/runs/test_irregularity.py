"""Irregularity through the command line, from edge times integrated here with NumPy."""

from functools import partial

import numpy as np
import pytest

from machine_files import write_sensed

ORDERS = {0.5: 0.25, 1: 0.4, 2: 1.0, 4: 0.3, 7: 0.1}
FINE = 64  # Steps of integration in a tooth place.
ROWING = "orm_Concept2_RowErg_Session_2000meters.csv"
write_machine = partial(write_sensed, trip="5000 rpm")


def shape(turns):
    return sum(size * np.sin(2 * np.pi * k * turns + k) for k, size in ORDERS.items())


def write_edges(path, teeth, swing=0.0, gain_per_turn=0.0002, first=0, turns=40, places=60):
    """Write the times at which `teeth`, in places, pass; return the true irregularity."""
    angles = np.arange((turns + 1) * places * FINE + 1) / (places * FINE)
    middles = (angles[1:] + angles[:-1]) / 2
    ripple = 1 + swing * shape(middles) / np.ptp(shape(middles))
    turns_per_s = 50 * np.exp(gain_per_turn * middles) * ripple
    times_s = np.concatenate(([0], np.cumsum(np.diff(angles) / turns_per_s)))
    passing = (np.arange(turns)[:, None] + (np.asarray(teeth) + 1) / places).ravel()[first:]
    jitter_s = np.random.default_rng(first).normal(0, 30e-9, len(passing))
    edges_s = np.interp(passing, angles, times_s) + jitter_s
    np.savetxt(path, edges_s, "%.9f", header="time_s", comments="")
    return swing * np.mean(1 / ripple[: 2 * places * FINE])


def misplaced(count, seed=1):
    return np.arange(count) + np.random.default_rng(seed).uniform(-0.005, 0.005, count)


def warned(summary, words):
    return any(words in warning for warning in summary["warnings"])


@pytest.fixture
def run(tmp_path):
    return tmp_path / "run.csv"


@pytest.fixture
def coast(tmp_path):
    path = tmp_path / "coast.csv"
    write_edges(path, misplaced(60), gain_per_turn=-0.004, first=37)
    return path


@pytest.mark.parametrize("swing", [1 / 300, 1 / 5])
@pytest.mark.parametrize(("wheel", "teeth", "rel"), [("60", 60, 0.02), ("60-2", 58, 0.03)])
def test_true_wheel(rimguard, tmp_path, run, swing, wheel, teeth, rel):
    true = write_edges(run, range(teeth), swing, first=11)
    summary = rimguard("replay", write_machine(tmp_path, wheel), run, "--json").json
    ripple = summary["ripple"]
    assert summary["irregularity"] == pytest.approx(true, rel=rel)
    assert ripple["uncertainty"] < 0.1 * true
    assert [order["order"] for order in ripple["orders"][:5]] == [2, 1, 4, 0.5, 7]
    assert np.ptp(ripple["curve"]) == pytest.approx(true, rel=0.04)
    assert ripple["steady_cycles"] >= 17 and ripple["spacing_errors"] is None
    assert warned(summary, "unlearned")


@pytest.mark.parametrize(("swing", "rel"), [(1 / 50, 0.02), (1 / 300, 0.05)])
def test_wheel_learned_from_a_coast(rimguard, tmp_path, run, coast, swing, rel):
    true = write_edges(run, misplaced(60), swing)
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert summary["irregularity"] == pytest.approx(true, rel=rel)
    errors = np.roll(
        np.roll(misplaced(60) - np.arange(60), -1) - misplaced(60) + np.arange(60), -37
    )
    assert summary["ripple"]["spacing_errors"] == pytest.approx(errors, abs=2e-4)
    assert not warned(summary, "wheel")


def test_lost_teeth_and_stray_pulses_leave_the_figure_alone(rimguard, tmp_path, run, coast):
    true = write_edges(run, misplaced(60), 1 / 300)
    edges_s = np.delete(np.loadtxt(run, skiprows=1), [500, 1501])
    edges_s = np.sort(np.concatenate((edges_s, edges_s[[900, 2000]] + 150e-6)))
    np.savetxt(run, edges_s, "%.9f", header="time_s", comments="")
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert summary["irregularity"] == pytest.approx(true, rel=0.05)
    assert 10 < summary["ripple"]["steady_cycles"] < summary["ripple"]["cycles"]


def test_a_coast_to_rest_under_dry_friction(rimguard, tmp_path, run, coast):
    turns = (np.arange(50)[:, None] + (misplaced(60) + 1) / 60).ravel()[29:-3]
    np.savetxt(coast, 2 - 2 * np.sqrt(1 - turns / 50), "%.9f", header="time_s", comments="")
    true = write_edges(run, misplaced(60), 1 / 300)
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert summary["irregularity"] == pytest.approx(true, rel=0.05)


def test_a_coast_of_another_wheel_is_reported(rimguard, tmp_path, run, coast):
    write_edges(run, misplaced(60, seed=2), 1 / 50)
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert warned(summary, "learned wheel was not found")


def test_loaded_running_is_refused_as_a_coast(rimguard, tmp_path, run):
    write_edges(run, misplaced(60), 1 / 50, gain_per_turn=-0.0002)
    outcome = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", run)
    assert outcome.status == 2
    assert "run.csv" in outcome.err and "no coast-down" in outcome.err


def test_run_out_alone_cannot_be_phased_and_the_uncertainty_says_so(
    rimguard, tmp_path, run, coast
):
    teeth = np.arange(60) + 0.05 * np.sin(2 * np.pi * np.arange(60) / 60)
    write_edges(coast, teeth, gain_per_turn=-0.004, first=5)
    true = write_edges(run, teeth, 1 / 300)
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert abs(summary["irregularity"] - true) < summary["ripple"]["uncertainty"]


def test_run_out_is_learned_with_a_warning(rimguard, tmp_path, run, coast):
    teeth = misplaced(60) + 0.1 * np.sin(2 * np.pi * np.arange(60) / 60)
    write_edges(coast, teeth, gain_per_turn=-0.004, first=5)
    true = write_edges(run, teeth, 1 / 300)
    summary = rimguard("replay", write_machine(tmp_path, 60), run, "--coast", coast, "--json").json
    assert warned(summary, "smooth wave")
    assert summary["irregularity"] == pytest.approx(true, rel=0.05)


@pytest.mark.parametrize(
    ("wheel", "teeth", "turns", "gain", "words"),
    [
        (60, range(60), 12, 0.03, "unsteady"),
        (60, range(60), 2, 0.0, "too few turns"),
        (1, [0], 40, 0.0, "too few teeth"),
    ],
)
def test_no_figure_has_its_reason(rimguard, tmp_path, run, wheel, teeth, turns, gain, words):
    write_edges(run, teeth, 1 / 50, gain, turns=turns)
    machine = write_machine(tmp_path, wheel)
    summary = rimguard("replay", machine, run, "--json").json
    assert summary["irregularity"] is None and warned(summary, words)
    assert "not measured" in rimguard("replay", machine, run).out


def test_the_terminal_shows_the_figure_the_alarm_and_both_plots(rimguard, tmp_path, run):
    write_edges(run, range(60), 1 / 50)
    machine = write_machine(tmp_path, 60, irregularity_limit="1 %")
    shown = rimguard("replay", machine, run).out
    for words in ("(1/50)", "(1/100): EXCEEDED", "against angle", "against order"):
        assert words in shown
    assert rimguard("replay", machine, run, "--json").json["ripple"]["alarm"]


def test_saidanis_engine_measures_as_predicted(rimguard, examples):
    machine = examples / "saidani-diesel.toml"
    summary = rimguard("simulate", machine, "--scenario", "steady", "--json").json
    predicted = rimguard("check", machine, "--json").json["irregularity"]
    assert summary["ripple"]["predicted"] == pytest.approx(predicted, rel=1e-3)
    assert summary["irregularity"] == pytest.approx(predicted, rel=0.05)
    assert summary["ripple"]["orders"][0]["order"] == 2  # Four cylinders fire twice a turn.


def test_the_rowing_flywheels_six_errors(rimguard, tmp_path, recordings):
    rowing = recordings / ROWING
    machine = write_machine(tmp_path, 6)
    summary = rimguard("replay", machine, rowing, "--coast", rowing, "--json").json
    measured_with_numpy = [-0.0076, 0.0003, 0.0090, 0.0146, -0.0036, -0.0128]
    assert summary["ripple"]["spacing_errors"] == pytest.approx(measured_with_numpy, abs=0.0015)
    assert warned(summary, "too few teeth")


def test_a_real_engine_shows_its_firing_order_and_is_no_coast(rimguard, tmp_path, recordings):
    replay = ("replay", write_machine(tmp_path, "36-2-1", 'edge = "falling"'))
    running = recordings / "fome_4b11-running.csv"
    summary = rimguard(*replay, running, "--channel", "Channel 0", "--json").json
    # Medians of NumPy's FFT over 14 cycles. One cycle alone is out by up to half.
    orders = {each["order"]: each["amplitude"] for each in summary["ripple"]["orders"][:4]}
    assert orders == pytest.approx({2: 0.0070, 1: 0.0065, 0.5: 0.0063, 1.5: 0.0038}, rel=0.15)
    assert 0.01 < summary["irregularity"] < (1456 - 1380) / 1420  # The range of single teeth.
    assert rimguard(*replay, running, "--channel", "Channel 0", "--coast", running).status == 2
