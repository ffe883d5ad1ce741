"""A board, `simulate` and `report`, for damped shafts and torsional trains."""

import json
import math
import subprocess

import pytest
from pytest import approx

from dynamics_files import machine
from machine_files import SPEED, shaft, write
from rimguard import boards, storage
from rimguard.limits import assess
from rimguard.limits.dynamics import damped_search
from rimguard_host.deploy.image import SETTINGS, build_image
from rimguard_host.machine import load_machine
from rimguard_host.runs.interpreter import find_micropython, micropython_environment

RPM = 30 / math.pi


def deployed_settings(tmp_path, text):
    settings = load_machine(write(tmp_path, text))
    image = build_image(boards.profile("pico"), settings)
    (tmp_path / storage.SETTINGS).write_bytes(image[SETTINGS])
    return storage.Store(str(tmp_path)).read(storage.SETTINGS, settings["version"])


def test_a_board_verifies_what_the_host_found_and_searches_only_if_that_fails(
    tmp_path, monkeypatch
):
    settings, searches, search = (
        deployed_settings(tmp_path, machine("L1")[0]),
        [],
        damped_search.search,
    )
    monkeypatch.setattr(damped_search, "search", lambda *a: searches.append(1) or search(*a))
    assert assess(settings, False).ok and not searches
    for bearing in settings["shaft"]["bearings"]:
        bearing["coefficients"][0]["damping_n_s_m"] |= {"xx": 300.0, "yy": 300.0}
    assert "instability" in assess(settings, False).problems[0] and searches


@pytest.mark.skipif(not find_micropython(), reason="no MicroPython 1.28 unix port here")
@pytest.mark.parametrize(
    ("text", "loaded"),
    [(SPEED + shaft(), []), (machine("L1")[0], ["whirl_sweep"]), (machine("T1")[0], ["torsion"])],
    ids=["plain", "damped", "train"],
)
def test_a_board_loads_only_what_its_machine_uses(tmp_path, text, loaded):
    program = (
        "import json, sys; from rimguard.limits import assess; "
        "assert assess(json.loads(sys.stdin.read()), False).ok; "
        "print(json.dumps(list(sys.modules)))"
    )
    printed = subprocess.check_output(
        [find_micropython(), "-c", program],
        input=json.dumps(deployed_settings(tmp_path, text)),
        env=micropython_environment(),
        text=True,
    )
    names = {name.rpartition(".")[2] for name in json.loads(printed)}
    watched = ("whirl_sweep", "torsion", "damped_search")
    assert [name for name in watched if name in names] == loaded


@pytest.mark.parametrize(("pickup", "true"), [("flywheel", 0.03124), ("generator", 0.002153)])
def test_the_simulated_pickup_sees_its_own_stations_ripple(rimguard, tmp_path, pickup, true):
    text = machine("T1", speed={"rated_rad_s": 1000 / RPM}, train={"pickup": pickup})[0]
    run = rimguard("simulate", write(tmp_path, text), "--scenario", "steady", "--json").json
    assert run["irregularity"] == approx(true, 0.02) and not run["trip"]


def test_the_generating_set_runs_away_within_its_peak(rimguard, examples):
    run = rimguard("simulate", examples / "generating-set.toml", "--json").json
    assert (
        run["trip"]["cause"] == "overspeed" and run["within_check_peak"] and run["within_limits"]
    )


@pytest.mark.parametrize(
    ("name", "pictures"),
    [
        ("L2", ["Campbell diagram", "Unbalance response"]),
        ("T3", ["Torsional mode shapes", "Order diagram"]),
    ],
)
def test_the_report_draws_what_the_machine_has(rimguard, tmp_path, name, pictures):
    text = machine(name)[0].replace("bull gear", "<b>gear")
    rimguard("report", write(tmp_path, text), "--output", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    every = ("Campbell diagram", "Unbalance response", "Torsional mode shapes", "Order diagram")
    assert [title for title in every if f'aria-label="{title}"' in page] == pictures
    assert "<b>" not in page and '="nan' not in page and ",nan" not in page
