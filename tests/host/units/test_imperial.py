import re

import pytest

from repository import ROOT

METRIC = re.compile(r"\d (mm|m|[uµ]m|MPa|bar|kg|k?N|kW|kJ|m/s)\b(?!/s)|\((mm|µm|MPa|N·m)\)")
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
    "machine",
    sorted((ROOT / "examples").glob("*.toml")),
    ids=lambda p: p.stem,
)
def test_no_metric_figure_is_left(rimguard, tmp_path, machine):
    page = tmp_path / "report.html"
    rimguard("report", machine, "--imperial", "-o", page)
    assert not METRIC.findall(rimguard("check", machine, "--imperial").out + our_words(page))
