"""The firmware on the unix port, with as little stack and heap as a board has."""

import json
import subprocess
import sys

import pytest

from rimguard_host.runs.interpreter import find_micropython, micropython_environment

pytestmark = pytest.mark.skipif(not find_micropython(), reason="no MicroPython unix port")

DEEPEST_IMPORT = """
import json, micropython
from rimguard.drivers import _flat_imports
from rimguard import modules
from rimguard.calculators import SUBJECTS, in_subject

def measuring(name, *more):
    global depth, deepest
    loads = name.startswith("rimguard") and name not in modules.loaded(("rimguard",))
    depth += loads
    deepest = max(deepest, depth)
    try:
        return real(name, *more)
    finally:
        depth -= loads

real, _flat_imports._import = _flat_imports._import, measuring
depth, deepest, answers = 0, 0, []
if {flat}:
    _flat_imports.install()
else:
    __import__("builtins").__import__ = measuring
for calculator in [each for subject in SUBJECTS for each in in_subject(subject)]:
    before = modules.loaded(("rimguard.formulas",))
    answers.append(repr(calculator.run([field.default for field in calculator.inputs])))
    modules.unload(modules.loaded("rimguard.formulas", since=before))
print(json.dumps([deepest, answers]))
"""

DECOYED = """
import builtins, json, sys
from rimguard.drivers import _flat_imports
from rimguard.calculators import SUBJECTS, in_subject

builtins.searched = []
_flat_imports.install()
sys.path.insert(0, {decoys!r})
for calculator in [each for subject in SUBJECTS for each in in_subject(subject)]:
    calculator.run([field.default for field in calculator.inputs])
print(json.dumps(searched))
"""

SHORT_OF_HEAP = """
import gc, json
from rimguard import modules, services, storage
from rimguard_host.rig._board import MonitorBoard
from rimguard_host.rig._hardware import Hardware

def add_services(monitor):
    gc.collect()
    limit = gc.mem_alloc() + {spare}
    Hardware.free_bytes = lambda _: gc.collect() and 0 or limit - gc.mem_alloc()
    Hardware.unload = lambda _, names: modules.unload(names)
    real(monitor)

real, services.add_services = services.add_services, add_services
sensor = dict(wheel="60", ratio=1.0, edge="rising", signal_loss="trip")
settings = dict(name="", speed=dict(rated_rad_s=314.0, cycle_turns=2), sensor=sensor)
board = MonitorBoard(dict(settings=settings, trip_rad_s=345.0))
for edge in range(6000):
    board.capture(int(edge * board.clock_hz / 3630))
files = board.hardware.flash.files
alarm = board.hardware.outputs[board.pins.alarm]
print(json.dumps([board.energised, alarm, sorted(files), sorted(board.device.alarms)]))
"""


def printed_by(program):
    command = [find_micropython(), "-X", "heapsize=4M", "-c", program]
    return json.loads(subprocess.check_output(command, env=micropython_environment()))


def test_no_calculator_nests_one_import_in_another():
    nested, flat = (printed_by(DEEPEST_IMPORT.format(flat=flat)) for flat in (False, True))
    assert nested[0] >= 4 and flat == [1, nested[1]]


def test_no_calculator_searches_the_flash_for_a_stock_module(tmp_path):
    for name in sys.stdlib_module_names:
        (tmp_path / f"{name}.py").write_text(f"searched.append({name!r})")
    assert printed_by(DECOYED.format(decoys=str(tmp_path))) == []


@pytest.mark.parametrize(
    ("spare_bytes", "records", "left_out"),
    [
        (9000, False, {"records", "tests", "meter"}),
        (36_000, True, {"meter"}),
        (10**6, True, set()),
    ],
)
def test_a_small_heap_guards_and_latches_and_says_what_it_left_out(spare_bytes, records, left_out):
    energised, alarm, files, alarms = printed_by(SHORT_OF_HEAP.format(spare=spare_bytes))
    assert not energised and "latch" in files and ("record-0" in files) == records
    assert {f"{name} left out" for name in left_out} <= set(alarms)
    assert bool(alarm) == bool(alarms) == bool(left_out)
