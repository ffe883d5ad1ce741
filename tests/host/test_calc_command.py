"""`rimguard calc`, from typed units to printed answers."""

import doctest
import importlib
import pkgutil
from math import pi, sqrt

import pytest

from rimguard import formulas
from rimguard.calculators import SUBJECTS, in_subject
from rimguard.calculators.units import UNITS, unit
from rimguard_host.calculator.display import spelled
from rimguard_host.calculator.entries import flag
from rimguard_host.units import to_si

CALCULATORS = [calculator for subject in SUBJECTS for calculator in in_subject(subject)]
RPM = 30 / pi

# Each calculator once, with an answer from a worked case or a closed form, in the units shown.
SHAFT = "--span 1m --diameter 50mm --material steel"
CYLINDER = "--bore 100mm --stroke 120mm --rod-length 210mm --speed 650rpm"
PISTON = "--bore 159.577mm --stroke 300mm"
BEAM_RPM = RPM * sqrt(64427.19 / 15.41344)
ANSWERS = {
    "rim-speed --diameter 27in --material cast-iron --rim-speed 25.4m/s": {"max_speed": 707.4},
    "disc-limit --diameter 1m --bore 200mm --material steel --edge-thickness 20% "
    "--allowable-stress 168.5974MPa": {"max_speed": 400 * RPM, "peak_at_radius": 100},
    "critical-speed --span 1m --diameter 20mm --material steel": {"first": 2437, "second": 9740},
    "irregularity --excess-work 455.7721J --inertia 0.501kg*m^2 --speed 650rpm": {
        "irregularity": 19.635,
        "one_part_in": 5.093,
    },
    "flywheel-size --excess-work 455.7721J --speed 650rpm --irregularity 1/20 --bore 65mm "
    "--other-inertia 0.501kg*m^2 --top-speed 2300rpm --material steel": {"inertia": 1.4664},
    "free-ring --diameter 1m --material cast-iron --stress 12kgf/mm2": {"rim_speed": 127.85},
    "spoked-wheel --radius 2.4285m --area 195.05cm2 --second-moment 8037.8cm4 --arms 6 "
    "--inner-fibre 128.5mm --outer-fibre 71.5mm --arm-area 188.49cm2 --material cast-iron "
    "--speed 140rpm --ballast 74.44%": {
        "rim_stress": 33.099,
        "joint_tension": 253432,
        "joint_moment": 6251.3,
        "max_speed": 140 * sqrt(18 / 33.099),
    },
    "rim-joint --hoop 100kN --moment 3000Nm --centroid-lever 150mm --bolt-lever 100mm": {
        "bolt_force": 180000
    },
    "arm-bending --arms 6 --rim-mass 2430kg --radius 2.4285m --hub-radius 0.2m "
    "--acceleration 1rad/s^2": {"arm_force": 983.54, "root_moment": 2191.8},
    "burst-fragment --radius 2.4052m --arc 0.88rad --landing 78.33m --mark-distance 9.4m "
    "--mark-height 16.35m": {"burst_speed": 137.47},
    "balance --unbalance 2000g*mm --angle 0deg --position 0.2m --other-unbalance 3000g*mm "
    "--other-angle 120deg --other-position 0.7m --plane-b 1m": {
        "add_in_a": 1389.2,
        "angle_in_b": 289.67,
    },
    "uniform-strength --material steel --diameter 2m --speed 400rad/s "
    "--allowable-stress 25kgf/mm2": {"centre_to_edge": 12.956},
    "shrink-fit --diameter 500mm --bore 100mm --thickness 80mm --interference 0.05mm "
    "--material steel": {"pressure": 50.4, "lets_go_at": RPM * sqrt(21e6 / 80.953)},
    "shrunk-ring --material steel --hub-material steel --shaft-diameter 1050.04mm --split yes "
    "--hub-diameter 1800mm --ring-diameter 2300mm --shaft-fit 0.15mm --ring-fit 1.8mm": {
        "shaft_pressure": 70.555 * 210 / 215.746
    },
    "disc-vibration --frequency 595.238Hz --nodal-diameters 4": {"resonant_speed": 935 * RPM},
    f"hand-methods {SHAFT} --mass 50kg --position 0.3m": {
        "shaft_alone": 638.09 * RPM,
        "jeffcott": 296.07 * RPM,
        "dunkerley": 268.57 * RPM,
    },
    f"three-bearings {SHAFT} --second-span 0.6m": {"critical_speed": 12.098 * BEAM_RPM},
    f"overhung-shaft {SHAFT} --overhang 0.3m": {"critical_speed": 8.9775 * BEAM_RPM},
    "sag-rule --deflection 0.062mm": {"critical_speed": 3798},
    "whirl --eccentricity 0.1mm --speed 1000rpm --critical 2000rpm": {"whirl_radius": 0.1 / 3},
    "shaft-diameter --power 537kW --speed 3000rpm --bending 405Nm --material steel "
    "--allowable 16kgf/mm2": {"torque": 1709.3, "for_strength": 48.493},
    "ball-bearing --rating 2700kgf --load 45kgf --speed 1000rpm": {"life": 3.6e6},
    "plain-bearing --load 250kgf --diameter 72mm --length 150mm --clearance 0.16mm "
    "--viscosity 6.6195cP --speed 3000rpm": {"loss": 0.25301},
    "damped-disc --span 1m --diameter 500mm --material steel --mass 229.3kg --stiffness 0.5MN/m "
    "--damping 1kN*s/m": {"critical_speed": 301.8, "log_decrement": 0.1988},  # A rigid tonne.
    "two-inertias --driver 1.4543kg*m^2 --driven 2kg*m^2 --stiffness 6kN*m/rad --order 2 "
    "--amplitude 205.78N*m --speed 1500rpm": {"resonant_speed": 403.05, "coupling_torque": 9.2708},
    f"diesel-engine {CYLINDER} --cylinders 4 --compression 17 --cutoff 2.14261": {
        "excess_work": 613.63,
        "mean_torque": 217.83,
    },
    f"petrol-engine {CYLINDER} --cylinders 1 --compression 8 --pressure-rise 3 --strokes 2": {
        "mean_torque": 101325 * 9.42478e-4 * 8 / 7 * 2 * (8**0.35 - 1) / 0.35 / (2 * pi)
    },
    f"steam-engine {CYLINDER} --cylinders 1 --supply 8bar --cutoff 100% --exhaust 1bar": {
        "mean_torque": 210
    },
    "blade-pull --mass 190.125g --radius 375mm --root-area 375mm2 --speed 3000rpm": {
        "pull": 7036.7,
        "root_stress": 18.765,
    },
    "trip-bolt --mass 100g --offset 5mm --preload 45N": {"trip_speed": 300 * RPM},
    "load-loss --inertia 11kg*m^2 --power 537kW --speed 50Hz --trip-speed 3300rpm": {
        "time_to_trip": 0.20217
    },
    "runaway --jet-speed 725m/s --nozzle-angle 14.1667deg --blade-radius 0.35m --rows 2": {
        "runaway_speed": 1004.2 * RPM
    },
    "pump-suction --bore 0.2m --stroke 1m --pipe-bore 0.2m --pipe-length 1m --lift 6.584593m": {
        "max_speed": 60
    },
    f"pump-delivery {PISTON} --pipe-bore 112.838mm --pipe-length 30m --height 20m "
    "--crank-to-rod 0 --vapour 0m": {"max_speed": 5.7488 * RPM},
    f"pump-valve {PISTON} --perimeter 0.6m --valve-area 150cm2 --speed 60rpm": {"lift": 11.802},
    f"air-vessel {PISTON} --speed 60rpm --deliveries 2 --exponent 1": {
        "flow": 43.2,
        "air_volume": 6 * 8.4205,
    },
    "affinity --flow 1300m3/h --head 10m --power 116ch --speed 950rpm --new-speed 900rpm": {
        "head": 8.9751,
        "power": 72.543,
    },
    "cavitation --inflow 3.38m/s --blade-speed 14m/s --speed 950rpm --available-head 2.19m": {
        "head_needed": 2.7
    },
    "gear-pump --diameter 48mm --module 2.4mm --width 15.5mm --speed 3000rpm": {"flow": 1.918},
    "compressor --bore 159.577mm --stroke 500mm --speed 60rpm --inlet 1bar --outlet 7bar": {
        "filling": 84.927,
        "power": 2.2104,
        "isothermal_power": 1.6526,
    },
    "receiver-test --volume 2m3 --time 2min --start-pressure 1bar --start-temp 16.85°C "
    "--end-pressure 7bar --end-temp 310K": {"free_air": 326.45},
}


@pytest.mark.parametrize("line", ANSWERS, ids=lambda line: line.split()[0])
def test_worked_answers(rimguard, line):
    outputs = rimguard("calc", *line.split(), "--json").json["outputs"]
    for name, expected in ANSWERS[line].items():
        assert outputs[name]["value"] == pytest.approx(expected, rel=0.002)


def test_every_calculator_is_listed_and_has_a_worked_answer(rimguard):
    names = [line.split()[0] for line in ANSWERS]
    assert [each["name"] for each in rimguard("calc", "--json").json["calculators"]] == names
    listing = rimguard("calc").out
    assert all(f"  {name} " in listing for name in names)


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
        f"{flag(field)}={spelled(field, field.default, digits=6)}"
        for field in calculator.inputs
        if field.default is not None
    ]
    assert rimguard("calc", calculator.name, *typed).status == 0


@pytest.mark.parametrize("imperial", [False, True])
def test_the_boards_units_agree_with_pint(imperial):
    for kind, (si_unit, *_) in UNITS.items():
        label, size = unit(kind, imperial)
        assert to_si(f"1 {label}", si_unit) == pytest.approx(size, rel=1e-9), kind


def test_the_examples_in_the_formulas_docstrings_hold():
    for module in pkgutil.iter_modules(formulas.__path__, "rimguard.formulas."):
        assert not doctest.testmod(importlib.import_module(module.name)).failed


def test_a_runaway_speed_is_said_to_be_no_upper_bound(rimguard):
    flags = "--jet-speed", "725 m/s", "--nozzle-angle", "15 deg", "--blade-radius", "350 mm"
    assert "no upper bound" in rimguard("calc", "runaway", *flags).out
    assert rimguard("calc", "runaway", *flags, "--json").json["caution"] == "no upper bound"
