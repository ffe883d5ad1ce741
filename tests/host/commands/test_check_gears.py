"""A geared part is judged at its own speed, and reported at the rotor's."""

import pytest
from pytest import approx

from machine_files import DIESEL, RIM, VALVE, WHEEL, disc, limit, shaft


@pytest.mark.parametrize("part", [RIM, WHEEL, disc(), limit("9000 rpm")])
@pytest.mark.parametrize(("ratio", "turns"), [("4", 4), ('"4:1"', 4), ('"2 : 5"', 0.4)])
def test_a_geared_parts_limits_are_in_rotor_speed(check, part, ratio, turns):
    direct = check(part)["limits"]
    geared = check(f"{part}ratio = {ratio}")["limits"]
    assert geared == approx({name: rpm / turns for name, rpm in direct.items()}, abs=1e-3)


def test_a_geared_shaft_whirls_and_is_loaded_at_its_own_speed(check):
    drive = '[drive]\ninertia = "1 kg*m^2"\npower = "10 kW"\n'
    verdict = check(drive + shaft(more='ratio = 4\nallowable_stress = "120 MPa"'), "25 rad/s")
    assert verdict["critical_rpm"][0] == approx(2437.3 / 4, rel=2e-4)
    assert "shaft stress is 127.4 MPa" in verdict["problems"]
    assert "too near rated" in check(shaft(more="ratio = 4"), "600 rpm")["problems"]


def test_a_geared_engine_is_the_same_engine_seen_from_another_shaft(check):
    def seen(ratio):
        drive = f'[drive]\ninertia = "3 kg*m^2"\n{VALVE}ratio = {ratio}\n'
        text = f'[sensor]\nwheel = 60\nratio = {ratio}\n{drive}{DIESEL}piston_mass = "2 kg"\n'
        verdict = check(f"{text}ratio = {ratio}", f"{1500 / ratio} rpm")
        return verdict["peak_rpm"] * ratio, verdict["irregularity"]

    assert seen(4) == approx(seen(1))


def test_a_geared_trip_bolt(check):
    bolt = '[trip_bolt]\nmass = "100 g"\noffset = "5 mm"\npreload = "20 N"\nratio = 2'
    assert "flies at 955 rpm" in check(bolt)["problems"]


def test_geared_discs_that_outweigh_the_stated_inertia_draw_a_warning(check):
    # 7850 * pi / 32 * 0.04 * (0.5**4 - 0.1**4) is 1.924, and 16 times that is 30.78.
    drive = '[drive]\ninertia = "2 kg*m^2"\n'
    assert "30.78 kg*m^2 referred" in check(drive + disc(more="ratio = 4"))["warnings"]
    assert "referred" not in check(drive + disc())["warnings"]
