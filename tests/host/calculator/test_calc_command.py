"""`rimguard calc`, from typed units to printed answers."""

import pytest

from rimguard.calculators import SUBJECTS, in_subject
from rimguard_host.calculator.entries import flag
from rimguard_host.calculator.measures import spelled

CALCULATORS = [calculator for subject in SUBJECTS for calculator in in_subject(subject)]
CYLINDER = "--bore 100mm --stroke 120mm --rod-length 210mm --speed 650rpm"


def test_the_answer_shows_how_the_entries_were_read(rimguard):
    lines = rimguard(
        "calc", "rim-speed", "--diameter", "27in", "--material", "Cast Iron", "--speed", "1000rpm"
    ).out.splitlines()
    rows = [" ".join(line.split()) for line in lines]
    assert {"diameter 685.8 mm", "rim speed now 35.91 m/s", "within limit NO"} <= set(rows)


def test_imperial_answers_and_json_before_the_name(rimguard):
    line = "calc --json rim-speed --diameter 685.8mm --material steel --imperial"
    answer = rimguard(*line.split()).json
    assert answer["inputs"]["diameter"] == {"value": 27, "unit": "in"}
    assert answer["outputs"]["max_rim_speed"] == {"value": 19685.0394, "unit": "ft/min"}
    assert answer["outputs"]["hoop_stress"]["value"] is None


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rim-speed --material steel", "rim-speed needs --diameter"),
        ("rim-speed --material steel --diameter 27", '--diameter: "27" has no unit'),
        ("rim-speed --material steel --diameter 27kg", '--diameter: "27kg" is not a length'),
        ("rim-speed --material steel --diameter -1m", "--diameter: diameter must be more than 0"),
        ("rim-speed --material wood --diameter 1m", "use one of aluminium, cast iron"),
        ("disc-limit --material steel --diameter 1m --bore 2m", "--bore: bore must be less than"),
        ("disc-limit --material steel --diameter 1m --bore 0m --edge-thickness 20", "write 20%"),
        (f"diesel-engine {CYLINDER} --cylinders 2.5 --compression 17 --cutoff 2", "--cylinders"),
        ("sag-rule --deflection \x1b[2J", r"\x1b[2J"),
    ],
)
def test_bad_entries_exit_2_naming_the_flag(rimguard, line, message):
    outcome = rimguard("calc", *line.split(), "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda calculator: calculator.name)
def test_the_examples_in_the_help_can_be_typed_back(rimguard, calculator):
    typed = [
        f"{flag(field)}={spelled(field.kind, field.default, digits=6)}"
        for field in calculator.inputs
        if field.default is not None
    ]
    assert rimguard("calc", calculator.name, *typed).status == 0


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("labyrinth", ["gland"]),
        ("Cavitat  PUMPS", ["cavitation", "specific-speed", "suction-limit", "pump-as-brake"]),
        ("tache lump", ["tache-lumps"]),
        ("nodal-diameters", ["disc-vibration"]),
        ("cheese", []),
    ],
)
def test_a_search_needs_every_word(rimguard, words, names):
    found = rimguard("calc", "--search", words, "--json").json["calculators"]
    assert [each["name"] for each in found] == names
    assert ("No calculator matches" in rimguard("calc", "-s", words).out) == (not names)


def test_a_runaway_speed_is_said_to_be_no_upper_bound(rimguard):
    flags = "--jet-speed", "725 m/s", "--nozzle-angle", "15 deg", "--blade-radius", "350 mm"
    assert "no upper bound" in rimguard("calc", "runaway", *flags).out
    assert rimguard("calc", "runaway", *flags, "--json").json["caution"] == "no upper bound"


def test_degrees_fahrenheit_are_read_and_shown(rimguard):
    typed = "oil-flow --heat 10kW --oil-in 140degF --oil-out 50degC --heat-capacity 1Btu/lb/degF"
    metric = rimguard("calc", *typed.split(), "--json").json["inputs"]
    assert metric["oil_in"] == {"value": 60, "unit": "degC"}
    assert metric["heat_capacity"]["value"] == pytest.approx(4186.8, rel=1e-5)
    imperial = rimguard("calc", *typed.split(), "--imperial").out
    assert "122 degF" in imperial and "1 Btu/lb/degF" in imperial
