"""`check` never flatters a disc, a fit, a shaft or a pump, however it is described."""

import math

import pytest
from pytest import approx

from machine_files import ENGINE, disc, shaft, thick_shaft

RPM = 30 / math.pi
STIFF = 'stiffness = "1e6 MN/m"'
IRON = (
    'material = { density = "7200 kg/m^3", youngs_modulus = "105 GPa",'
    ' allowable_stress = "18 MPa" }\n'
)
FIBRE = (
    'material = { density = "1600 kg/m^3", youngs_modulus = "150 GPa", radial_modulus = "9 GPa",'
    ' allowable_stress = "1600 MPa", radial_allowable_stress = "40 MPa" }\n'
)


def test_a_disc_with_a_place_is_the_same_as_its_mass_listed(check):
    mass_kg = 7850 * math.pi / 4 * (0.5**2 - 0.1**2) * 0.3
    polar = mass_kg * (0.5**2 + 0.1**2) / 8
    figures = f'mass = "{mass_kg} kg", polar_inertia = "{polar} kg*m^2", '
    figures += f'diametral_inertia = "{polar / 2 + mass_kg * 0.3**2 / 12} kg*m^2"'
    listed = thick_shaft(more=f'masses = [{{ at = "0.2 m", {figures} }}]')
    drum = disc().replace("40 mm", "300 mm")
    placed = check(drum + 'at = "0.2 m"\n' + thick_shaft())
    assert placed["critical_rpm"] == approx(check(listed)["critical_rpm"])
    assert "keep it only once" in check(drum + 'at = "0.2 m"\n' + listed)["warnings"]


def test_a_fit_that_drives_must_carry_the_torque_up_to_the_peak(check):
    def fitted(keys):
        drive = '[drive]\ninertia = "11 kg*m^2"\npower = "537 kW"\n'
        wheel = disc("60 mm", f"shrink_fit = {{ {keys} }}").replace("40 mm", "50 mm")
        return check(drive + wheel, "3000 rpm")

    assert (
        "134 N*m of the drive's torque of 1709"
        in fitted('interference = "0.016 mm", drives = true')["problems"]
    )
    assert "carries no torque" in fitted('interference = "0.016 mm"')["assumptions"]
    found = fitted('interference = "0.05 mm", drives = true, friction = 0.15')["limits"]
    rest_pa = 210e9 * 0.05 / 60 * (1 - 0.12**2) / 2
    spare = 1 - 1709.3 / (0.15 * rest_pa * math.pi * 0.06**2 * 0.05 / 2)
    assert found["disc 1 grip"] == approx(found["disc 1 fit"] * math.sqrt(spare), rel=1e-4)


@pytest.mark.parametrize(
    ("bore", "place"),
    [
        (', shaft_bore = "90 mm"', ""),
        ("", 'at = "0.5 m"'),
        ("", ""),
        (', shaft_bore = "0 mm"', 'at = "0.5 m"'),
    ],
)
def test_a_fit_crushes_a_hollow_shaft_however_the_file_tells_of_the_bore(check, bore, place):
    wheel = disc(more=f'shrink_fit = {{ interference = "0.2 mm"{bore} }}\n{place}')
    tube = thick_shaft('100 mm", bore = "90 mm', more='allowable_stress = "200 MPa"')
    assert "hollow shaft: 415 MPa" in check(wheel.replace("500 mm", "400 mm") + tube)["problems"]


def test_a_wound_ring_parts_across_its_fibres(rimguard, check, tmp_path):
    ring = f'[[disc]]\n{FIBRE}bore = "200 mm"\n'
    ring += 'rings = [{ outer_diameter = "400 mm", thickness = "1 in" }]'
    verdict = check(ring, "45000 rpm")
    assert not verdict["ok"] and verdict["limits"]["disc 1 radial"] == approx(31204, rel=1e-3)
    rimguard("report", tmp_path / "machine.toml", "--output", tmp_path / "report.html")
    assert "Across the fibres it is 100.7 MPa" in (tmp_path / "report.html").read_text("utf-8")


def test_cast_iron_typed_as_a_table_is_still_cast_iron(check):
    rim = '[rim]\nouter_diameter = "1 m"\n' + IRON
    assert (
        check(rim)["limits"] == approx({"rim": 60 * RPM})
        and "cast iron" in check(rim)["assumptions"]
    )
    assert check(rim + 'speed_limit = "50 m/s"')["limits"] == approx({"rim": 100 * RPM})
    web = '[[disc]]\nbore = "0 mm"\nrings = [{ outer_diameter = "0.3 m", thickness = "90 mm" }, '
    web += '{ outer_diameter = "0.8 m", thickness = "20 mm" }]\n'
    assert check(web + IRON)["limits"] == approx(check(web + 'material = "cast iron"')["limits"])


@pytest.mark.parametrize(
    ("pair", "rated", "asked"),
    [
        ('{ at = "0 mm" }, { at = "20 mm" }', "1500 rpm", True),
        ('{ at = "20 mm" }, { at = "0 mm" }', "1500 rpm", True),
        ('{ at = "0 mm" }, { at = "20 mm" }', "1000 rpm", False),
        ('{ at = "0 mm" }, { at = "20 mm" }', "3500 rpm", False),
        ('{ at = "0 mm", stiffness = "1e6 MN/m" }, { at = "20 mm" }', "1500 rpm", True),
        (f'{{ at = "0 mm", {STIFF} }}, {{ at = "20 mm", {STIFF} }}', "1500 rpm", False),
    ],
)
def test_close_bearings_fail_only_where_the_verdict_hangs_on_their_clamping(
    check, pair, rated, asked
):
    load = 'masses = [{ at = "500 mm", mass = "100 kg" }]'
    verdict = check(thick_shaft(bearings=pair + ', { at = "1 m" }', more=load), rated)
    assert verdict["ok"] != asked and ("give the stiffness" in verdict["problems"]) == asked


def test_shaft_stress_takes_the_peak_of_the_torque(check, tmp_path):
    (tmp_path / "torque.csv").write_text("angle,torque\n0,10\n90,100\n180,10\n270,-80\n360,10")
    drive = '[drive]\ninertia = "1 kg*m^2"\ntorque = "torque.csv"\npower = "1 W"\n'
    verdict = check(drive + shaft(more='allowable_stress = "120 MPa"'), "100 rad/s")
    assert "shaft stress is 127.4 MPa" in verdict["problems"]


def test_an_engines_peak_torque_needs_no_drive_table(check):
    # Full admission on a very long rod: pressure times area times the crank, 471.2 N*m.
    engine = (
        ENGINE.replace("210 mm", "50 m")
        + 'steam = { supply_pressure = "1101325 Pa", cutoff = 1 }\n'
    )
    verdict = check(engine + shaft(more='allowable_stress = "120 MPa"'), "100 rad/s")
    assert "shaft stress is 600.0 MPa" in verdict["problems"]


def test_suction_losses_default_to_the_calculators(check):
    pump = ENGINE.replace("[engine]\ncylinders = 1", "[pump]")
    pump += 'suction = { bore = "100 mm", length = "5 m", rise = "4 m" }'
    assert check(pump)["limits"] == check(pump.replace(" }", ', losses = "1.33 m" }'))["limits"]
