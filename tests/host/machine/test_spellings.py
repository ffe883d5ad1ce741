"""Shares, gauge pressures, hertz and grades in a machine file."""

import math
import re
import tomllib

import jsonschema
import pytest
from pytest import approx

from machine_files import DRIVE, ENGINE, RIM, SPEED, write
from rimguard_host.errors import InputError
from rimguard_host.machine import load_machine
from rimguard_host.machine.schema import machine_schema
from rimguard_host.remarks import assess_in_full

ATMOSPHERE, PSI = 101325, 6894.757293


def load(folder, text):
    return load_machine(write(folder, text))


def steam(pressure):
    return SPEED + DRIVE + f'steam = {{ pressure = "{pressure}", volume = "1 L" }}'


def rim(material):
    return SPEED + RIM.replace("steel", material)


@pytest.mark.parametrize("text", ["1/50", "1 / 50", "1:50", "1 in 50", "2/100", "1⁄50", "1/50,0"])
def test_a_share_may_be_a_fraction(tmp_path, text):
    speed = load(tmp_path, SPEED + f'irregularity_limit = "{text}"\ntrip_margin = "{text}"')[
        "speed"
    ]
    assert speed["irregularity_limit"] == speed["trip_margin"] == approx(0.02)


@pytest.mark.parametrize("text", ["1/0", "1/", "1/50 %", "1/2/3", "50/1", "1/1,000", "1/1.000"])
def test_a_doubtful_fraction_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="irregularity_limit"):
        load(tmp_path, SPEED + f'irregularity_limit = "{text}"')


@pytest.mark.parametrize(
    ("pa", "texts"),
    [
        (9e5 + ATMOSPHERE, "9 barg|9 BARG|9 bar(g)|9 bar (G)|9 bar g|9 bar-g|9 bar gauge|9 barü"),
        (9e5 + ATMOSPHERE, "900 kPag|900 kPa(g)|0,9 MPaG|9000 mbarg|9 bars eff.|0.9 N/mm² g"),
        (600 * PSI + ATMOSPHERE, "600 psig|600PSIG|600 psi (gauge)|600 lbf/in² gage"),
        (9 * 98066.5 + ATMOSPHERE, "9 atü|9 ATÜ|9 atu|9 kg/cm²g|9 kgf/cm2 (g)|9 kg/cm^2 G"),
        (9e5, "9 bar|9 bara|9 bar(a)|9 bar abs|900 kPa (abs.)|900 kPaa|900 kilopascal"),
        (9 * 98066.5, "9 ata|9 at"),
    ],
)
def test_a_gauge_pressure_gains_one_atmosphere(tmp_path, pa, texts):
    for text in texts.split("|"):
        assert load(tmp_path, steam(text))["drive"]["steam"]["pressure_pa"] == approx(pa), text


def test_a_stress_is_never_gauge(tmp_path):
    table = (
        '{ density = "7850 kg/m^3", youngs_modulus = "210 GPa", allowable_stress = "9000 psig" }'
    )
    with pytest.raises(InputError, match=r'gauge pressure.*write "9000 psi"'):
        load(tmp_path, SPEED + RIM.replace('"steel"', table))


def traced(folder, heading, bar, more=""):
    (folder / "p.csv").write_text(heading + "\n" + "".join(f"{a},{bar}\n" for a in range(360)))
    slow = '[speed]\nrated = "100 rad/s"\n' + DRIVE
    return load(folder, slow + ENGINE + f'pressure = "p.csv"\n{more}')


@pytest.mark.parametrize("crankcase", ["", "0 bar", "0 barg", "1 atm"])
@pytest.mark.parametrize(
    "heading",
    [
        *("angle,p (barg)", "angle,p [bar(g)]", "angle,pressure (bar(g))", "angle,p_barg"),
        *("angle,p (bar) (g)", "angle,Gauge pressure (bar)", "angle,pressure\ndeg,bar g"),
        "angle,pressure\ndeg,barg",
    ],
)
def test_a_gauge_trace_counts_the_atmosphere_once(tmp_path, heading, crankcase):
    settings = traced(tmp_path, heading, 2, crankcase and f'crankcase_pressure = "{crankcase}"')
    # A steady 2 bar across the piston stores force times stroke.
    assert assess_in_full(settings).irregularity == approx(
        2e5 * math.pi * 0.05**2 * 0.12 / 1e4, rel=1e-4
    )
    assert "was_gauge" not in settings["engine"]["pressure"]


def test_a_crankcase_at_zero_still_marks_a_plain_trace_as_gauge(tmp_path):
    settings = traced(tmp_path, "angle,p (bar)", 2, 'crankcase_pressure = "0 bar"')
    assert assess_in_full(settings).irregularity == approx(
        2e5 * math.pi * 0.05**2 * 0.12 / 1e4, rel=1e-4
    )
    with pytest.raises(InputError, match="nearly a vacuum"):
        traced(tmp_path, "angle,p (barg)", 2, 'crankcase_pressure = "0.05 bar"')


@pytest.mark.parametrize("speed", ["60 Hz", "60hz", "60 hertz", "0.06 kHz"])
def test_hertz_on_a_limit_is_refused_with_spellings_that_work(tmp_path, speed):
    text = SPEED + '[[limit]]\npart = "generator"\nspeed = "{}"'
    with pytest.raises(InputError, match=r"limit\[1\].speed.*Hz") as refusal:
        load(tmp_path, text.format(speed))
    cures = re.findall(r'"([^"]+)"', str(refusal.value))[1:]
    found = [load(tmp_path, text.format(cure))["stated_limits"][0] for cure in cures]
    assert [30 / math.pi * each["speed_rad_s"] for each in found] == approx(
        [3600, 3600, 1800, 1200]
    )


def test_a_steel_grades_rim_is_a_free_ring_and_its_yield_is_named(tmp_path):
    settings = load(tmp_path, rim("s355 j2+n"))
    assert settings["rim"]["speed_limit_m_s"] == approx(math.sqrt(137.5e6 / 7850))
    named = [line for line in assess_in_full(settings).assumptions if "S355" in line]
    assert len(named) == 1 and re.search("250 mm.*275 MPa.*factor of safety of 2", named[0])


def test_an_iron_grade_keeps_its_irons_rim_speed(tmp_path):
    assert load(tmp_path, rim("GG30"))["rim"]["speed_limit_m_s"] == 30
    assert load(tmp_path, rim("GGG 60"))["rim"]["speed_limit_m_s"] == 50


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("42CrMo", "42CrMo4"), ("AISI 4104", "4140"), ("stel", "steel"), ("6061-T4", "6061-T6")],
)
def test_a_near_miss_is_refused_with_the_nearest_name(tmp_path, typed, meant):
    with pytest.raises(InputError, match=f'did you mean [^?]*"{meant}"'):
        load(tmp_path, rim(typed))


def test_the_schema_takes_grades(tmp_path):
    validator = jsonschema.Draft202012Validator(machine_schema())
    for name, is_valid in (("AISI 4140", True), ("S355", True), ("wood", False)):
        assert validator.is_valid(tomllib.loads(rim(name))) == is_valid
