"""`rimguard size`, and the half section that it draws."""

from math import pi
from xml.etree import ElementTree

import pytest

DUTY = "--excess-work 500J --speed 600rpm --top-speed 3000rpm --irregularity 1/20 --bore 50mm"
SVG = "{http://www.w3.org/2000/svg}"


def values(group):
    return {name: measure["value"] for name, measure in group.items()}


def test_the_rings_have_the_inertia_that_the_irregularity_needs(rimguard):
    rings = rimguard("size", *DUTY.split(), "--other-inertia", "0.5 kg*m^2", "--json").json[
        "rings"
    ]
    inertia_kg_m2, inner_m = 0.5, 0.05
    for ring in rings:
        outer_m, thickness_m = (
            ring[key]["value"] / 1e3 for key in ("outer_diameter", "thickness")
        )
        inertia_kg_m2 += 7850 * pi / 32 * thickness_m * (outer_m**4 - inner_m**4)
        inner_m = outer_m
    assert 500 / (inertia_kg_m2 * (20 * pi) ** 2) == pytest.approx(1 / 20)


def test_a_machine_file_supplies_the_duty(rimguard, examples):
    answer = rimguard("size", examples / "saidani-diesel.toml", "--irregularity", "5%", "--json")
    given = values(answer.json["inputs"])
    assert given["excess_work"] == pytest.approx(544.73, rel=0.005)
    assert (given["speed"], given["bore"]) == (650, 65)
    assert given["top_speed"] > 1.1 * 650 * 1.02


def test_a_flag_overrides_the_machine_file(rimguard, examples):
    flags = ["--irregularity", "0.2%", "--speed", "2300rpm", "--top-speed", "2600rpm", "--json"]
    given = values(rimguard("size", examples / "saidani-diesel.toml", *flags).json["inputs"])
    assert (given["excess_work"], given["top_speed"]) == (pytest.approx(356.54, rel=0.005), 2600)


def test_the_wheel_passes_the_check_that_it_was_sized_for(rimguard, tmp_path):
    sized = rimguard("size", *DUTY.split(), "--allowable-stress", "30MPa", "--json").json
    assert sized["outputs"]["limited_by"]["value"] == "stress"
    ring = '{{outer_diameter = "{outer_diameter[value]} mm", thickness = "{thickness[value]} mm"}}'
    rings = ", ".join(ring.format(**each) for each in sized["rings"])
    machine = tmp_path / "wheel.toml"
    machine.write_text(
        '[speed]\nrated = "600 rpm"\n[[disc]]\nmaterial = "steel"\nallowable_stress = "30 MPa"\n'
        f'bore = "50 mm"\nrings = [{rings}]\n'
    )
    limit = rimguard("check", machine, "--json").json["limits"][0]
    assert limit["rpm"] == pytest.approx(3000, rel=1e-5)


def test_the_section_is_drawn_to_scale(rimguard, tmp_path):
    drawing = tmp_path / "wheel.svg"
    outputs = values(rimguard("size", *DUTY.split(), "--svg", drawing, "--json").json["outputs"])
    root = ElementTree.parse(drawing).getroot()
    points = root.find(f"{SVG}polygon[@id='section']").get("points").split()
    xs, ys = zip(*(map(float, point.split(",")) for point in points))
    depth_mm = (outputs["diameter"] - 50) / 2
    drawn = (max(xs) - min(xs)) / (max(ys) - min(ys))
    assert drawn == pytest.approx(outputs["width"] / depth_mm, rel=1e-3)
    assert "Ø 50 mm" in [text.text for text in root.iter(f"{SVG}text")]


def test_an_existing_drawing_is_replaced_only_by_force(rimguard, tmp_path):
    drawing = tmp_path / "wheel.svg"
    drawing.write_text("mine")
    assert rimguard("size", *DUTY.split(), "--svg", drawing).status == 2
    assert drawing.read_text() == "mine"
    assert rimguard("size", *DUTY.split(), "--svg", drawing, "--force").status == 0
    assert drawing.read_text(encoding="utf-8").startswith("<svg")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-diameter 200mm", "too wide a wheel at the diameter limit"),
        ("--other-inertia 9kg*m^2", "--other-inertia: other inertia is enough already"),
        ("--top-speed 500rpm", "--top-speed: top speed cannot be less than speed"),
    ],
)
def test_an_impossible_wheel_exits_2(rimguard, flags, message):
    outcome = rimguard("size", *DUTY.split(), *flags.split())
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize(
    ("machine", "flags", "message"),
    [
        ("djebali-turbine", "--irregularity 1%", "needs --excess-work"),
        ("saidani-diesel", "", "needs --irregularity"),
        ("saidani-diesel", "--irregularity 0%", "irregularity must be more than 0"),
        ("saidani-diesel", "--irregularity 1% --speed 0rpm", "speed must be more than 0"),
    ],
)
def test_what_a_machine_file_lacks_is_asked_for(rimguard, examples, machine, flags, message):
    outcome = rimguard("size", examples / f"{machine}.toml", *flags.split())
    assert outcome.status == 2
    assert message in outcome.err
