"""Trapped steam. Expected values are from IAPWS-IF97."""

from checks import close, refuses
from rimguard.formulas.steam import expansion, saturation_k, trapped_energy_j


def test_djebalis_steam_ends_just_wet():
    volume_m3_kg, drop_j_kg = expansion(1569064, 573.15, 392266)
    close(volume_m3_kg, 0.161922, 0.002)
    close(drop_j_kg, 301423, 0.004)
    close(trapped_energy_j(1569064, 573.15, 392266, 0.01), 6847.3, 0.01)


def test_an_exhaust_that_is_still_superheated():
    close(expansion(4e6, 723.15, 1e6)[1], 381631, 0.004)
    close(trapped_energy_j(4e6, 723.15, 1e6, 0.01), 17678.7, 0.01)


def test_boiling_points():
    close(saturation_k(1e5), 372.756, absolute=0.05)
    close(saturation_k(1e6), 453.036, absolute=0.05)


def test_the_defaults_of_a_machine_file_hold_the_most_work():
    for pressure_pa in (2e5, 1e6, 6e6):
        boiling_k = saturation_k(pressure_pa)
        most_j = trapped_energy_j(pressure_pa, boiling_k, 5e3, 1)
        assert trapped_energy_j(pressure_pa, boiling_k, 6e3, 1) < most_j
        for superheat_k in (20, 100, 250):
            assert trapped_energy_j(pressure_pa, boiling_k + superheat_k, 5e3, 1) < most_j


def test_states_outside_the_fit_are_refused():
    refuses("pressure_pa must be from 1 to 60 bar", expansion, 1e7, 700, 1e5)
    refuses("453 K, where it boils", expansion, 1e6, 440, 1e5)
    refuses("exhaust_pressure_pa", expansion, 1e6, 500, 9e5)
