import ast
import re

import pytest

from dynamics_files import machine as worked_case
from machine_files import DRIVE, SENSOR, SPEED, STEEL, disc, shaft, write
from printed_pages import Page
from repository import ROOT
from rimguard_host.units.imperial import in_imperial

UNIT = (
    r"(?:[cmuµ]?m(?:[²³⁴]|/s)?|[kMG]?(?:Pa|N|W|J)|bar|kg|g·mm|K)(?![\w/]|\.\w)|[kM]?N[*·/]|kg/|m³/"
)
METRIC = re.compile(rf"\d (?:{UNIT})|\((?:{UNIT})")
WHEEL = """name = "The 500 mm wheel"
[speed]
rated = "700 rpm"
[rim]
outer_diameter = "27 in"
material = "cast iron"
[[disc]]
material = "steel"
bore = "0 in"
allowable_stress = "11000 psi"
rings = [{ outer_diameter = "20 in", thickness = "2 in" }]
"""
GENSET = (ROOT / "examples/generating-set.toml").read_text(encoding="utf-8")
FRANCIS = (ROOT / "examples/francis-set.toml").read_text(encoding="utf-8")
FIT = 'shrink_fit = { interference = "0.2 mm", shaft_bore = "90 mm", drives = true }'
WEAK_BEARING = ', kind = "ball", rating = "100 N", life = "20000 h"'
# Between them and the examples, most messages with a figure come up.
TROUBLED = {
    "fit": SPEED + SENSOR + DRIVE + 'power = "9 MW"\n' + disc(more=FIT),
    "shaft": SPEED + disc("0 mm") + shaft(WEAK_BEARING, 'allowable_stress = "1 MPa"'),
    "light train": GENSET.replace("[drive]", '[drive]\ninertia = "9 kg*m^2"\n'),
    "weak link": GENSET.replace("320 N*m", "10 N*m").replace("[drive]", DRIVE + 'power = "1 MW"'),
    "pipe": re.sub(r"(?m)^closing_time = .*", 'closing_time = "0.5 s"\n', FRANCIS),
    "whirl": worked_case("L1", shaft={"amplitude_limit_m": 1e-7})[0],
    "grade": SPEED + disc().replace(STEEL, 'material = "4140"\n'),
}


def our_words(page):
    return page.read_text(encoding="utf-8").partition("The machine file as written")[0]


def test_figures_come_back_as_typed_and_names_and_json_are_left_alone(rimguard, tmp_path):
    machine, page = tmp_path / "m.toml", tmp_path / "report.html"
    machine.write_text(WHEEL)
    printed = rimguard("check", machine, "--imperial").out
    assert "The 500 mm wheel" in printed and "5910 ft/min" in printed  # 30 m/s.
    as_json = rimguard("check", machine, "--json").json
    assert rimguard("check", machine, "--json", "--imperial").json == as_json
    rimguard("report", machine, "--imperial", "-o", page)
    for shown in ("diameter 27 in", "stress 11000 psi", "Radius (in)", "<h1>The 500 mm wheel"):
        assert shown in our_words(page)
    radius_axis = our_words(page).partition("Stresses in disc 1")[2].partition("Radius (in)<")[0]
    assert re.findall(r'"middle">(\d+)<', radius_axis)[-1] == "10"


@pytest.mark.parametrize(
    "name", [*TROUBLED, *sorted(p.stem for p in ROOT.glob("examples/*.toml"))]
)
def test_no_metric_figure_is_left(rimguard, tmp_path, examples, name):
    machine = write(tmp_path, TROUBLED[name]) if name in TROUBLED else examples / f"{name}.toml"
    page = tmp_path / "report.html"
    rimguard("report", machine, "--imperial", "-o", page)
    printed = rimguard("check", machine, "--all", "--imperial").out
    assert " rpm " in printed and not METRIC.findall(printed + our_words(page))


def test_no_message_spells_out_a_metric_unit():
    """This reaches the sentences that no machine above brings up."""
    places = "limits/**/*", "remarks/*", "report/*", "machine/_assumed", "*/room", "*/verdict*"
    paths = [path for each in places for path in ROOT.glob(f"[fh]*/rimguard*/{each}.py")]
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]
    notes = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in notes]
    # The piece of an f-string that follows a figure begins with a space.
    assert len(paths) > 50 and not [text for text in texts if METRIC.search(f"0{text}")]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fit", "of 29000 allowed"),  # 200 MPa.
        ("fit", "more than the 23.7 of drive.inertia"),  # 1 kg*m^2.
        ("light train", "stations to only 81.97:"),  # 3.4543 kg*m^2.
        ("weak link", "torque_limit of 7.38:"),  # 10 N*m.
        ("weak link", "uses the 23.7 of drive.inertia"),  # 1 kg*m^2.
    ],
)
def test_a_figure_that_shares_its_neighbours_unit_is_converted(rimguard, tmp_path, name, words):
    assert words in rimguard("check", write(tmp_path, TROUBLED[name]), "--imperial").out


def test_a_name_is_kept_and_does_not_shield_the_same_figure_of_ours(rimguard, tmp_path):
    text = WHEEL + '[[limit]]\npart = "5 kg disc"\nspeed = "600 rpm"\n'
    machine = write(tmp_path, text.replace("The 500 mm wheel", "30 m/s"))
    printed = rimguard("check", machine, "--all", "--imperial").out
    assert printed.startswith("30 m/s fails") and "problem: 5 kg disc governs" in printed
    assert "rim: 5910 ft/min" in printed


def test_a_recording_is_refused_in_the_same_units(rimguard, tmp_path):
    recording, page = tmp_path / "edges.csv", tmp_path / "report.html"
    recording.write_text("time (s)\n" + "".join(f"{edge / 3000}\n" for edge in range(600)))
    rimguard("report", write(tmp_path, TROUBLED["fit"]), recording, "--imperial", "-o", page)
    assert "fails its check: disc 1 fit crushes" in Page(page).text
    assert not METRIC.findall(our_words(page))


def test_a_figure_is_rounded_once():
    assert in_imperial(5.4, "mm", ".0f") == "0.213 in"
    assert in_imperial(1e-9, "mm", ".0f") == "0 in"
    assert in_imperial(373.15, "K", ".6g") == "212 °F"
