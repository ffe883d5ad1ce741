"""A material is given in one way everywhere: as a Material or its name, or in a figure's place."""

from checks import refuses
from rimguard.formulas import (
    blade,
    disc_design,
    disc_profile,
    disc_vibration,
    flywheel,
    rim,
    ring,
    shaft_estimates,
    shaft_strength,
    shrink_fit,
    shrunk_ring,
    torsion,
)
from rimguard.formulas.disc import Disc
from rimguard.formulas.materials import Material, material
from rimguard.formulas.shaft import Shaft
from rimguard.formulas.shaft_whirl import critical_speeds
from rimguard.formulas.spoked_wheel import Arms, Rim, SpokedWheel

ALUMINIUM = Material(2700, 69e9, 0.33, 62e6, 150)  # As docs/methods.md lists it.
LAYOUT = [(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)]
HUB = Disc("steel", 0.1, [(0.5, 0.08)])

# Each argument's name, a call, and the figure that aluminium stands for in it.
IN_A_FIGURES_PLACE = (
    ("rim_speed_m_s", lambda m: rim.speed_limit_rad_s(0.5, m), 150),
    ("rim_speed_m_s", lambda m: rim.largest_diameter_m(300, m), 150),
    ("density_kg_m3", lambda m: rim.hoop_stress_pa(m, 50), 2700),
    ("density_kg_m3", lambda m: rim.rim_speed_at_stress_m_s(m, 18e6), 2700),
    ("density_kg_m3", lambda m: ring.width_m(1, 0.4, 0.1, m), 2700),
    ("density_kg_m3", lambda m: ring.rim_bore_m(100, 2, 0.3, m), 2700),
    ("density_kg_m3", lambda m: disc_design.bladed_rim_stress_pa(m, 0.3, 1e-3, 2, 0.4, 99), 2700),
    ("allowable_stress_pa", lambda m: blade.speed_limit_rad_s(0.1, 0.3, 1e-4, m), 62e6),
    ("poisson", lambda m: blade.neck_thickness_m(1e6, 0.6, 1e-3, 1e8, m), 0.33),
    ("youngs_modulus_pa", lambda m: shaft_estimates.bending_stiffness_n_m2(m, 0.05), 69e9),
    ("allowable_pa", lambda m: shaft_strength.tresca_diameter_m(400, 1700, m), 62e6),
    ("allowable_shear_pa", lambda m: shaft_strength.torsion_diameter_m(1700, m), 31e6),
    ("shear_modulus_pa", lambda m: shaft_strength.twist_diameter_m(1700, m, 0.004), 69e9 / 2.66),
)


def whirl_rad_s(*figures, **named):
    return critical_speeds(Shaft(*(LAYOUT + figures), **named), 1)[0]


def wheel_pa(of_rim, of_arms):
    parts = Rim(of_rim, 1, 0.01, 8e-6, 0.05, 0.05), Arms(of_arms, 6, 0.004)
    return SpokedWheel(*parts).rim_stress_pa(30)


AS_A_WHOLE = (
    ("material", lambda m: whirl_rad_s(material=m)),
    ("youngs_modulus_pa", whirl_rad_s),
    ("material", lambda m: Disc(m, 0.1, [(0.5, 0.08)]).speed_limit_rad_s()),
    ("material", lambda m: disc_design.profile(m, 0.6, 0.2, 300, lambda _: 5e7, 5e7)),
    ("material", lambda m: disc_profile.uniform_strength_taper(m, 0.6, 300)),
    ("material", lambda m: disc_vibration.scaled_frequency_hz(99, 0.2, "steel", 1, m)),
    ("model_material", lambda m: disc_vibration.scaled_frequency_hz(99, 0.2, m, 1, "steel")),
    ("material", lambda m: flywheel.from_mass_shares(m, 40, 0.05, [(0.4, 1)]).rings),
    ("material", lambda m: flywheel.for_irregularity(300, 150, 0.02, 0, 180, m, 0.05)[0].rings),
    ("material", lambda m: shrink_fit.shrinkage_m_pa(m, 0, 0.1)),
    ("shaft_material", lambda m: shrink_fit.ShrinkFit(HUB, 5e-5, m).pressure_pa(0)),
    ("shaft_material", lambda m: disc_design.interference_m(HUB, 900, 0.1, 0, m)),
    ("hub_material", lambda m: shrunk_ring.pressures_pa("steel", m, 0.2, 0.4, 0.5, 0, 2e-4)),
    ("material", lambda m: wheel_pa(m, "steel")),
    ("material", lambda m: wheel_pa("steel", m)),
    ("material", lambda m: torsion.shaft_link(0, 1, 0.05, 0, m)),
)


def test_a_material_stands_for_its_figure():
    for name, call, figure in IN_A_FIGURES_PLACE:
        for given in (ALUMINIUM, "aluminium"):
            assert abs(call(given) / call(figure) - 1) < 1e-6, name
        refuses(name + " must be a number in SI, or one of", call, "cheese")


def test_a_name_does_as_well_as_a_material():
    for name, call in AS_A_WHOLE:
        assert call("aluminium") == call(ALUMINIUM) != call("S355"), name
        for wrong in ("cheese", [2700], 2700):
            refuses(name if wrong != 2700 else "must be", call, wrong)


def test_a_shaft_takes_all_three_figures_from_its_material_but_those_beside_it():
    assert whirl_rad_s("aluminium") == whirl_rad_s(69e9, 2700, 0.33) != whirl_rad_s(69e9, 2700)
    assert whirl_rad_s("aluminium", 0) == whirl_rad_s(69e9, 0, 0.33)
    assert whirl_rad_s(60e9, material="aluminium") == whirl_rad_s(60e9, 2700, 0.33)
    refuses("density_kg_m3", whirl_rad_s, 69e9)


def test_a_grade_with_no_rim_speed_keeps_to_a_free_rings():
    assert abs(rim.speed_limit_rad_s(2, "S355") - (275e6 / 2 / 7850) ** 0.5) < 1e-3
    refuses("allowable_stress_pa", rim.speed_limit_rad_s, 2, Material(7850, 210e9, 0.3))


def test_a_figure_typed_as_text_is_not_taken_for_a_grade():
    refuses("density_kg_m3 must be a number", rim.hoop_stress_pa, "7075", 50)
    assert rim.hoop_stress_pa(material("7075"), 50) == rim.hoop_stress_pa("7075-T6", 50) == 7e6


def test_a_name_that_will_not_do_is_told_what_would():
    choices = " one of: aluminium, cast iron, ductile iron, steel, or a grade like S355"
    refuses("material must be" + choices + '; not "stel"', material, "stel")
    for name, call, _ in IN_A_FIGURES_PLACE:
        refuses(name + " must be a number in SI, or" + choices + '; not "2 GPa"', call, "2 GPa")
        refuses(name + ' must be a number, or a grade written as material("4140")', call, "4140")
    for name, call in AS_A_WHOLE:
        if name.endswith("material"):
            assert call("4140") == call(material("4140")), name


def test_a_name_may_have_capitals():
    assert material("Cast Iron").rim_speed_m_s == 30


def test_a_material_without_the_figure_is_not_passed_over():
    unrated = Material(7850, 210e9, 0.3)
    refuses("allowable_stress_pa is needed", HUB.speed_limit_rad_s, unrated)
    refuses("allowable_stress_pa is needed", Disc(unrated, 0.1, [(0.5, 0.08)]).speed_limit_rad_s)


def test_a_wrong_type_is_named_on_a_board_too():
    refuses("diameter_m must be a number", rim.speed_limit_rad_s, None, 30)
    refuses("speed_rad_s must be a number", rim.rim_speed_m_s, 1, ALUMINIUM)
    refuses("rings[0] needs 2 or 3 figures", Disc, "steel", 0.1, (0.5, 0.08))
    refuses("rings must be a list", Disc, "steel", 0.1, 0.5)
    refuses("shaft must be made by Shaft", critical_speeds, HUB)
    refuses("radial_pa must be a function", disc_design.profile, "steel", 0.6, 0.2, 300, 5e7, 5e7)


def test_a_material_stands_for_a_discs_allowable_stress():
    from rimguard.formulas.disc import Disc

    disc = Disc("steel", 0.1, [(0.5, 0.08)])
    assert disc.speed_limit_rad_s("S355") == disc.speed_limit_rad_s(137.5e6)


def test_a_material_stands_for_a_shrunk_discs_allowable_stress():
    fit = shrink_fit.ShrinkFit(HUB, 5e-5)
    assert fit.speed_limit_rad_s("S355") == fit.speed_limit_rad_s(137.5e6) > 0
