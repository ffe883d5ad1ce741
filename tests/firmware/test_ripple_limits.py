"""The meter from outside: a slice of its campaign, what it loads, and its word sizes."""

import importlib
import inspect
import runpy
import subprocess
import sys

import pytest

from pulses import RPM, Bench
from repository import ROOT
from rimguard.ripple.meter import Meter
from rippling import Ripple, Shaft, tooth_widths

WORDS = runpy.run_path(str(ROOT / "tests/firmware/test_guard_word_size.py"))
checked_guard = WORDS["checked_guard"]  # A fixture that every test here then uses.
POLLED = "_gaps _long_cycle firing meter repeat spectrum speeds window"


def test_a_slice_of_the_campaign():
    command = [sys.executable, ROOT / "tools/ripple_campaign.py", "40"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr


def test_a_plain_machine_loads_nothing_for_engines_gaps_or_long_cycles():
    program = (
        "import sys; from rippling import Shaft; Shaft('60').measure(None); print(*sys.modules)"
    )
    command = [sys.executable, "-c", program]
    loaded = subprocess.check_output(command, cwd=ROOT / "tests/shared", text=True).split()
    assert "rimguard.ripple.meter" in loaded
    lazy = {f"rimguard.ripple.{each}" for each in ("firing", "_gaps", "_long_cycle")}
    assert not lazy & set(loaded)


@pytest.fixture
def checked_meter(monkeypatch):
    for module in (importlib.import_module(f"rimguard.ripple.{each}") for each in POLLED.split()):
        for check in (WORDS["word"], WORDS["small"]):
            monkeypatch.setattr(module, check.__name__, check, raising=False)
        classes = [each for _, each in inspect.getmembers(module, inspect.isclass)]
        for owner in [module, *(each for each in classes if each.__module__ == module.__name__)]:
            for name, function in inspect.getmembers(owner, inspect.isfunction):
                if function.__module__ == module.__name__ and name != "__init__":
                    monkeypatch.setattr(owner, name, WORDS["with_checks"](function))


@pytest.mark.usefixtures("checked_meter")
@pytest.mark.parametrize(("rpm", "swing"), [(10.0, 0.6), (3000.0, 0.01)])
def test_32_turns_overflow_nothing_in_the_meter(rpm, swing):
    widths = tooth_widths(36, (34, 35), error=0.01)
    shaft = Shaft("36-2", widths, cycle_turns=32)
    shaft.rpm = rpm
    shaft.drive_by_engine(0.01)
    ripple = Ripple(swing, ((1 / 32, 1.0, 0.0), (0.5, 0.5, 1.0)), 32)
    meter = Meter(shaft.settings, shaft)
    figure = shaft.read(meter, 2, ripple)[-1]
    assert abs(figure - ripple.irregularity) <= meter.uncertainty()


@pytest.mark.parametrize(("wheel", "trip_rpm"), [("1", 3300), ("60-2", 3300), ("128", 3300)])
def test_nor_in_the_guard_whose_acceleration_trip_sees_through_the_cycle(wheel, trip_rpm):
    bench = Bench(wheel, trip_rpm, cycle_turns=32, acceleration_rad_s2=50 * RPM)
    for turn in range(3 * 32):
        bench.turn(3000 + 2 * (turn % 32), teeth=bench.plan.wheel.edges)
    assert bench.guard.armed()
    for turn in range(3 * 32):
        bench.turn(3064 + 2 * turn, teeth=bench.plan.wheel.edges)
    assert bench.cause() == "acceleration"
