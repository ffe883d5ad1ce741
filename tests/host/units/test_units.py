"""Expected values are the units' legal definitions, worked by hand."""

import math
from pathlib import Path

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rimguard_host import units
from rimguard_host.units import to_si, unit_in_si

KGF, LB, INCH, FOOT = 9.80665, 0.45359237, 0.0254, 0.3048
LBF = LB * KGF

SPELLINGS = {
    ("rad/s", 100 * math.pi): [
        *("3000 rpm", "3000RPM", "3000 r.p.m.", "50 Hz", "50 hz", "0.05 kHz", "50 rev/s"),
        *("3000 tr/min", "3 000 tr/mn", "3\u202f000 t/min", "3'000 U/min", "3000 r/min"),
        *("3000 1/min", "3000/min", "3000 min⁻¹", "3000 min-1", "3000 revs per minute"),
        *("3,000.0 rpm", "3.000,0 rpm", "3e3 rpm", "18000 °/s", "0.00005 MHz"),
    ],
    ("rad/s^2", 100 * math.pi): ["3000 rpm/s", "50 Hz/s", "3000 tr/min/s", "50 rev/s²"],
    ("Hz", 50): ["50 Hz", "3000 rpm"],
    ("m", 1.5 * INCH): [
        "1.5 in",
        '1,5"',
        "1 1/2 in",
        "1-1/2″",
        "1½ inches",
        "38,1 MM",
        "1500 mil",
    ],
    ("m", 63 * INCH): ["5 ft 3 in", "5'-3\"", "5.25'", "1.75 yard", "1 600,2 mm", "1600200 µm"],
    ("m", 0.375): ["0,375 m", ".375 m", "0.375 Meters"],
    ("m", 1234.567): ["1,234,567 mm", "1.234.567 mm", "1234,567 m"],
    ("m", -4): ["−4 m"],
    ("m^2", INCH**2): ["1 sq in", "1 in²", "6.4516 cm2"],
    ("Pa", 20e6 * KGF): ["20 kgf/mm²", "20 kg/mm2", "2000 kp/cm^2", "2000 at", "20 kgf·mm⁻²"],
    ("Pa", 200e6): ["200 MPa", "200 mpa", "200 Mpa", "200 N/mm²", "20 daN/mm**2", "20 hbar"],
    ("Pa", 30e6 * LBF / INCH**2): ["30 x 10^6 psi", "30×10⁶ lb/in²", "30,000,000 PSI", "3e4 ksi"],
    ("Pa*s", 0.002): ["2 mPa.s", "2 cP"],
    ("W", 7500 * KGF): ["100 ch", "100 CV", "100 PS", "100 chevaux"],
    ("W", 55000 * LBF * FOOT): ["100 hp", "100 HP", "100 bhp"],
    ("W", 5e6): ["5 MW", "5000 KW", "5000 kw"],
    ("kg", 260): ["260 kg", "260 Kg", "260 kgf", "0,26 t"],
    ("kg/m^3", 7850): ["7850 kg/m³", "7,85 g/cm3", "7.85 kg/dm^3", "7850 kgf/m3"],
    ("kg/m^3", 450 * LB / FOOT**3): ["450 lb/cu ft", "450 lbs/ft^3"],
    ("kg*m^2", 11): [
        *("11 kg*m^2", "11 kgm²", "11 kg.m2", "11 kg m2", "11 kg-m^2", "11 N·m·s²"),
        *("PD² = 44 kgf·m²", "44 kgm2 (GD2)", "44 kp m² GD²", "WR2 = 11 kgf*m^2"),
    ],
    ("kg*m^2", 100 * LB * FOOT**2): ["100 lb-ft²", "WK² 100 lbf·ft²"],
    ("kg*m^2", LBF * INCH): ["1 lb-in-s^2", "1 lbf*in*sec²"],
    ("N*m", 10 * KGF): ["10 kgf·m", "10 kgm", "10 mkg", "10 kpm", "98.0665 Nm"],
    ("N*m", 10 * LBF * FOOT): ["10 lb-ft", "10 ft·lbf", "10 ft-lbs", "120 in-lb", "10 lbft"],
    ("N/m", 2e8): ["200 MN/m", "200 N/µm", "200 kN/mm"],
    ("J", 3.6e6): ["1 kWh", "3600 kJ"],
    ("s", 0.02): ["20 ms", "20 MS", "0,02 sec", "20 milliseconds"],
    ("K", 293.15): ["20 °C", "68 °F", "293.15 K"],
    ("", 0.03): ["3 %", "3%", "0,03"],
}


@pytest.mark.parametrize(
    ("text", "si_unit", "value"),
    [(text, *meaning) for meaning, texts in SPELLINGS.items() for text in texts],
)
def test_quantity_as_engineers_write_it(text, si_unit, value):
    assert to_si(text, si_unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "si_unit", "cure"),
    [
        ("700", "m", "has no unit: add mm"),
        ("700 kg", "m", "is not a length"),
        ("50 m/s", "rad/s", "is not a speed of rotation"),
        ("2 rad", "", "is not a plain number"),
        ("700 blips", "m", 'unknown unit "blips"'),
        ("8 barg", "Pa", "gauge pressure"),
        ("3,000 rpm", "rad/s", "write 3000 or 3.0"),
        ("3.000 U/min", "rad/s", "write 3000 or 3.0"),
        ("1,635 kg", "kg", "write 1635 or 1.6350"),
        ("1,2,3 m", "m", "misplaced"),
        ("50 1/s", "rad/s", "write Hz"),
        ("44 kgf·m²", "kg*m^2", '"PD2 ="'),
        ("2 tons", "kg", "short_ton"),
        ("nan rpm", "rad/s", "does not start with a number"),
        ("inf rpm", "rad/s", "does not start with a number"),
        ("1e999 m", "m", "too large"),
        ("3 m/", "m", "unfinished"),
        ("1" * 81 + " m", "m", "longer than 80"),
    ],
)
def test_refusal_gives_the_cure(text, si_unit, cure):
    with pytest.raises(ValueError, match=cure):
        to_si(text, si_unit)


@pytest.mark.parametrize(
    "text",
    ["9**9**9 m", "2*3 m", "1 m + 2 m", "1/3 m", "3 m*2", "3 m^9^9^9", "10-20 mm", "30 00 mm"],
)
def test_arithmetic_is_refused(text):
    with pytest.raises(ValueError, match="arithmetic"):
        to_si(text, "m")


def test_unit_of_a_column():
    assert unit_in_si("lbf ft", "N*m") == pytest.approx(LBF * FOOT)


def test_workshop_units_agree_with_pint_wherever_both_mean_the_same():
    whole = pint.UnitRegistry()
    workshop = pint.UnitRegistry(Path(units.__file__).with_name("units.txt"))
    shared = [name for name in workshop if name in whole]
    differing = {
        name
        for name in shared
        if workshop.Quantity(1, name).to_root_units().magnitude
        != pytest.approx(whole.Quantity(1, name).to_base_units().magnitude)
    }
    assert len(shared) > 90
    assert differing == {"hertz", "Hz", "kHz", "ch", "PS", "mil", "U", "pk", "hbar"}


PIECES = "0 1 12 000 . , e - / * ^ ( ) ² ⁻ ½ % ° ' \" m kg s min PD2 Ym dB degC nan pi x 10^"


@given(
    st.text(max_size=30)
    | st.lists(st.sampled_from([" ", *PIECES.split()]), max_size=12).map("".join),
    st.sampled_from(["", "m", "rad/s", "kg*m^2", "K"]),
)
def test_any_text_gives_a_finite_number_or_an_error_that_quotes_it(text, si_unit):
    try:
        assert math.isfinite(to_si("1 " + text, si_unit))
    except ValueError as error:
        assert str(error).startswith(f'"1 {text}"')
