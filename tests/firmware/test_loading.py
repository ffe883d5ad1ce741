"""A board loads the formulas of its own machine's parts, and no others."""

import json
import subprocess
import sys

import pytest

from machine_files import ENGINE, RIM, SPEED, disc, shaft, write
from rimguard_host.machine import load_machine

# A fresh interpreter, since this one has imported everything.
PROGRAM = """
import json, sys
from rimguard.limits import assess
assess(json.load(sys.stdin), False)
print(*sys.modules)
"""
PARTS = {
    "limits.parts.rim": RIM,
    "formulas.disc": disc(),
    "formulas.water_hammer": '[penstock]\nstarting_time = "1 s"\n',
    "formulas.shaft_whirl": shaft(),
    "formulas.engine": ENGINE
    + 'diesel = { compression_ratio = 17, cutoff_ratio = 2 }\n[drive]\ninertia = "9 kg*m^2"\n',
    "formulas.pump_valve": '[pump]\nbore = "0.1 m"\nstroke = "0.1 m"\nrod_length = "0.3 m"\n'
    'valve = { perimeter = "0.5 m" }\n',
}


@pytest.mark.parametrize("part", [None, *PARTS])
def test_only_the_parts_that_are_described_are_loaded(tmp_path, part):
    settings = json.dumps(load_machine(write(tmp_path, SPEED + PARTS.get(part, ""))))
    loaded = subprocess.check_output([sys.executable, "-c", PROGRAM], input=settings, text=True)
    assert {each for each in PARTS if f"rimguard.{each}" in loaded.split()} == {part} - {None}


# An import from within the drive would leave too little of a monitor's stack for its tick.
DRIVING = """
import json, sys
from rimguard.limits.drive.peak import Drive, load_laws
settings = json.load(sys.stdin)
load_laws(settings)
before = set(sys.modules)
drive = Drive(settings, 0)
drive.gained_rad_s(drive.peak_rad_s(1.1 * settings["speed"]["rated_rad_s"]))
print(*set(sys.modules) - before)
"""
DRIVE = """[drive]
inertia = "10 kg*m^2"
power = "90 kW"
shutoff_delay = "50 ms"
closing_time = "0.5 s"
"""
LAWS = {
    "steam": 'steam = { pressure = "40 bar", volume = "10 L" }\n',
    "runaway": 'runaway_speed = "6000 rpm"\n',
    "penstock": """runaway_speed = "6000 rpm"
[penstock]
head = "100 m"
flow = "0.12 m^3/s"
pipes = [{ length = "20 m", diameter = "500 mm" }]
""",
}


@pytest.mark.parametrize("law", LAWS)
def test_a_drive_imports_nothing_once_its_laws_are_loaded(tmp_path, law):
    settings = json.dumps(load_machine(write(tmp_path, SPEED + DRIVE + LAWS[law])))
    loaded = subprocess.check_output([sys.executable, "-c", DRIVING], input=settings, text=True)
    assert loaded.split() == []
