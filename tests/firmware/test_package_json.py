import json
from types import SimpleNamespace

import pytest
from mpremote.mip import do_mip

import rimguard
from repository import ROOT

FIRMWARE = ROOT / "firmware"
CURE = "run: python tools/package_json.py"


def listed(name):
    return json.loads((FIRMWARE / name).read_text())


@pytest.mark.parametrize(
    ("name", "folder"), [("package.json", "rimguard"), ("formulas.json", "rimguard/formulas")]
)
def test_the_list_matches_the_tree(name, folder):
    tree = {path.relative_to(FIRMWARE).as_posix() for path in FIRMWARE.glob(f"{folder}/**/*.py")}
    modules = sorted(tree | {"rimguard/__init__.py", "rimguard/_rpm.py"})
    assert listed(name)["urls"] == [[module, module] for module in modules], CURE
    assert listed(name)["version"] == rimguard.__version__, CURE


@pytest.mark.parametrize("name", ["package.json", "formulas.json"])
def test_mip_installs_it_from_a_checkout(plug_in, name):
    board = plug_in(block_count=352)
    state = SimpleNamespace(transport=board, did_action=bool, ensure_raw_repl=bool)
    packages = [(FIRMWARE / name).as_posix()]
    options = {"index": None, "target": "lib", "mpy": None}
    do_mip(state, SimpleNamespace(command=["install"], packages=packages, **options))
    sources = {f"lib/{path}": (FIRMWARE / path).read_bytes() for path, _ in listed(name)["urls"]}
    assert board.files() == sources
