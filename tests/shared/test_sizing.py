"""The formulas that work backwards, against closed forms and their inverses' worked cases."""

from math import cos, exp, pi

from checks import close, refuses
from rimguard.formulas import disc_design, piston_sizes, ring, units
from rimguard.formulas.balancing import on_a_beam
from rimguard.formulas.disc import Disc
from rimguard.formulas.materials import material

STEEL = material("steel")


def test_saidanis_ring():
    width_m = ring.width_m(0.9533, 0.385, 0.065, 7200)
    close(width_m, 0.0614337861, 1e-5)
    close(Disc(material("cast iron"), 0.065, [(0.385, width_m)]).mass_kg, 50.0255822, 1e-5)


def test_a_rim_gives_nine_tenths_of_the_inertia():
    bore_m = ring.rim_bore_m(1000, 2, 0.3, 7200)
    close(pi / 2 * 7200 * 0.3 * (1 - (bore_m / 2) ** 4), 900, 1e-5)
    refuses("inertia_kg_m2", ring.rim_bore_m, 4000, 2, 0.3, 7200)


def test_an_even_stress_needs_the_profile_of_uniform_strength():
    for section in disc_design.profile(STEEL, 1, 0.2, 400, lambda _: 157e6, 157e6):
        close(section.thickness, exp(1 - section.diameter_m**2), 1e-4)
        close(section.hoop_pa, 157e6)


def test_the_stresses_of_a_flat_disc_need_a_flat_disc():
    spin, pull_pa = 7850 * 400**2 / 32, 50e6

    def radial_pa(diameter_m):
        return pull_pa + 3.3 * spin * (1 - diameter_m**2)

    for section in disc_design.profile(STEEL, 1, 0.3, 400, radial_pa, pull_pa + 1.4 * spin):
        close(section.thickness, 1, 1e-3)
        close(section.hoop_pa, pull_pa + spin * (3.3 - 1.9 * section.diameter_m**2), 1e-3)


def test_half_a_bladed_rim_is_in_balance():
    stress_pa = disc_design.bladed_rim_stress_pa(7850, 0.4, 0.002, 10, 0.45, 300, 2e5)
    rim_n = 7850 * 0.002 * pi * 0.4 * 300**2 * 2 * 0.4 / pi
    blades_n = 5 * 300**2 * 2 * 0.45 / pi
    close(2 * stress_pa * 0.002, rim_n + blades_n - 2e5 * 0.8)


def test_the_fit_for_a_torque_grows_by_what_the_speed_takes():
    hub = Disc(STEEL, 0.1, [(0.5, 0.08)])
    torque_n_m = 0.06 * 50.4e6 * pi * 0.1**2 * 0.08 / 2  # 0.05 mm gives 50.4 MPa at rest.
    close(disc_design.interference_m(hub, torque_n_m, 0.06), 50e-6, 1e-4)
    close(disc_design.interference_m(hub, torque_n_m, 0.06, 509.32), 100e-6, 1e-4)


def test_a_pump_and_its_valve_for_a_flow():
    bore_m = piston_sizes.bore_m(0.012, 0.3, 2 * pi, 2)
    close(pi * bore_m**2 / 4, 0.02)
    close(piston_sizes.filling(0.009, bore_m, 0.3, 2 * pi, 2), 0.75)
    # Hanocq's rule: w^2 r s = 0.266 m.
    close(piston_sizes.valve_perimeter_m(bore_m, 0.3, 2 * pi), 4 * pi**2 * 0.003 / 0.266, 2e-3)
    close(piston_sizes.seat_width_m(7.8e5, 0.015, 0.6, "iron"), 0.0025)


def test_the_beam_finds_the_unbalance_under_any_tare():
    for count in (3, 4, 12):
        readings_kg = [0.4 + 0.02 * cos(2 * pi * step / count - 4) for step in range(count)]
        unbalance_kg_m, angle_rad = on_a_beam(readings_kg, 0.5)
        close(unbalance_kg_m, 0.01, 1e-4)
        close(angle_rad, 4, 1e-4)


def test_the_units_are_the_defined_ones():
    close(60 * units.RPM, 2 * pi)
    close(units.to_rpm(2 * pi), 60)
    close(units.PSI, 6894.757)
    close(units.HP, 745.69987)
    close(12 * units.INCH, units.FOOT)
    close(units.from_fahrenheit(-40), units.from_celsius(-40))
    close(units.from_celsius(0), 273.15)
