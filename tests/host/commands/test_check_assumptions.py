"""`check` speaks of each default, and of each likely slip, that could flatter a machine."""

import pytest

from machine_files import DIESEL, MOTOR, RIM, STEEL, VALVE, WHEEL, disc, limit, shaft, thick_shaft
from random_machines import RandomMachine, changed, keys_of, save
from rimguard_host.errors import InputError
from rimguard_host.machine import _assumed, load_machine
from rimguard_host.machine.fields import Table
from rimguard_host.remarks import assess_in_full

DRUM = 'masses = [{ at = "0.5 m", mass = "1 kg", polar_inertia = "1e-3 kg*m^2" }]'

# The default is the cautious one, or is told of in a warning, or has no bearing on the verdict.
NEED_NO_REMARK = {
    "Speeds": "alarm acceleration acceleration_above start_timeout standby_contact cycle_turns",
    "Pickup": "edge top_frequency",
    "Sensor": "edge top_frequency signal_loss least_speed",
    "Drive": "inertia runaway_speed shutoff_delay closing_time steam",
    "MaterialTable": "allowable_stress rim_speed criterion radial_allowable_stress",
    "Penstock": "starting_time head flow",
    "Rim": "material",
    "Joint": "section_modulus centroid_lever bolt_lever",
    "Ring": "outer_thickness",
    "Blades": "count",
    "Mode": "stiffening",
    "Disc": "at",
    "Bearing": "kind rating damping coefficients",
    "Shaft": "probe cross_coupling",
    "Unbalance": "angle",
    "Train": "pickup order",
    "Station": "damping irregularity_limit link",
    "Link": "to stiffness length diameter bore material inertia damping",
    "Order": "phase",
    "Engine": "pressure diesel otto steam",
    "Modbus": "unit baud parity",
    "ProofTest": "interval feedback longest_run",
}


def verdict_on(tables, folder):
    try:
        return assess_in_full(load_machine(save(tables, folder)))
    except InputError:
        return None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MOTOR + 'runaway_speed = "1700 rpm"\n' + DIESEL, "passes its no-load speed"),
        (disc(more='at = "0.5 m"') + thick_shaft(), "bore of 100 mm, which fits no section"),
        (limit("9000 rpm", 'ratio = "1:6"'), "alternator turns at 250 rpm"),
        (MOTOR + "ratio = 6", "inertia counts as 9 kg*m^2"),
        (disc().replace("7850", "1600"), "no radial_modulus in disc[1].material"),
    ],
)
def test_a_likely_misdescription_is_pointed_out(check, text, words):
    verdict = check(text)
    assert words in verdict["warnings"] + verdict["assumptions"]


@pytest.mark.parametrize(
    ("words", "silent", "settled"),
    [
        ("rigid", shaft(), shaft(', stiffness = "1 MN/m"')),
        ("torsion is not checked", DIESEL, MOTOR),
        (
            "thin disc",
            shaft(more=DRUM),
            shaft(more=DRUM.replace("}", ', diametral_inertia = "1 kg*m^2" }')),
        ),
        ("split hub", WHEEL, RIM),
        ("quick valve", MOTOR, MOTOR + VALVE),
        ("constant torque", MOTOR, MOTOR + 'law = "constant-torque"'),
        ("ductile", disc(), disc().replace(STEEL, 'material = "steel"\n')),
    ],
)
def test_an_assumption_is_spoken_until_the_file_settles_it(check, words, silent, settled):
    assert words in check(silent)["assumptions"] and words not in check(settled)["assumptions"]


def test_no_default_is_silent_by_oversight():
    def kinds(table):
        return [each for kind in table.__subclasses__() for each in (kind, *kinds(kind))]

    for kind in kinds(Table):
        spoken = {name for base in kind.__mro__ for name in _assumed._REMARKS.get(base, ())}
        fields = kind.model_fields.items()
        silent = {
            field.alias for name, field in fields if not field.is_required() and name not in spoken
        }
        if kind.__name__ != "Machine":
            assert silent == set(NEED_NO_REMARK.get(kind.__name__, "").split()), kind


def test_a_failing_machine_that_loses_a_fact_still_fails_or_names_the_assumption(tmp_path):
    flipped = 0
    for seed in range(24):
        tables = RandomMachine(seed, tmp_path).tables
        whole = verdict_on(tables, tmp_path)
        for path in keys_of(tables) if whole and not whole.ok else ():
            less = verdict_on(changed(tables, path), tmp_path)
            if less and less.ok:
                flipped += 1
                key = next(step for step in reversed(path) if isinstance(step, str))
                before = whole.assumptions + whole.warnings
                new = [text for text in less.assumptions + less.warnings if text not in before]
                whole_part = len(path) == 1 or isinstance(path[-1], int)
                named = less.assumptions[-1:] if whole_part else [t for t in new if key in t]
                assert named or (key in ("steam", "torque") and new), (seed, path)
    assert flipped > 8
