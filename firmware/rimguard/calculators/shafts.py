"""Calculators for uniform shafts and their bearings. A machine file takes any shaft."""

from math import pi

from rimguard.calculators._shaft_form import LOADED_SHAFT, SHAFT, build_beam
from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM
from rimguard.formulas import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.materials import Material

_LOAD = Field("load", "force", 2500)
_SPEED = Field("speed", "speed", 1500 * RPM)
_CRITICAL = Field("critical_speed", "speed")


@Calculator(
    LOADED_SHAFT,
    (
        Field("shaft_alone", "speed"),
        Field("jeffcott", "speed"),
        Field("dunkerley", "speed"),
        Field("tache_centred", "speed"),
        Field("tache_eccentric", "speed"),
    ),
)
def hand_methods(
    span_m: float, diameter_m: float, material: "Material", mass_kg: float, position_m: float
) -> tuple:
    """The first critical speed of a shaft with one mass, by each of the hand methods."""
    from rimguard.formulas import shaft_estimates, shaft_tache

    beam = build_beam(span_m, diameter_m, material)
    bare_rad_s = shaft_estimates.uniform_shaft_rad_s(*beam)
    require.positive(position_m=position_m)
    require.below(span_m, "span_m", position_m=position_m)
    mass_rad_s = shaft_estimates.jeffcott_rad_s(span_m, beam[1], mass_kg, position_m)
    return (
        bare_rad_s,
        mass_rad_s,
        shaft_estimates.dunkerley_rad_s([bare_rad_s, mass_rad_s]),
        shaft_tache.centred_rad_s(*beam, loads=[(position_m, mass_kg)]),
        shaft_tache.eccentric_rad_s(*beam, loads=[(position_m, mass_kg)]),
    )


@Calculator(SHAFT + (Field("second_span", "length", 0.6),), (_CRITICAL,))
def three_bearings(
    span_m: float, diameter_m: float, material: "Material", second_span_m: float
) -> tuple:
    """The first critical speed of a bare shaft on three bearings, by Tâche's masses."""
    from rimguard.formulas.shaft_tache import three_bearing_rad_s

    return (three_bearing_rad_s(*build_beam(span_m, diameter_m, material), second_span_m),)


@Calculator(SHAFT + (Field("overhang", "length", 0.3),), (_CRITICAL,))
def overhung_shaft(
    span_m: float, diameter_m: float, material: "Material", overhang_m: float
) -> tuple:
    """The first critical speed of a bare shaft with an overhang, by Tâche's masses."""
    from rimguard.formulas.shaft_tache import overhang_rad_s

    return (overhang_rad_s(*build_beam(span_m, diameter_m, material), overhang_m),)


@Calculator((Field("deflection", "length", 1e-4),), (_CRITICAL,))
def sag_rule(deflection_m: float) -> tuple:
    """The critical speed of a shaft from its deflection under one dominant mass."""
    from rimguard.formulas.shaft_estimates import deflection_rule_rad_s

    return (deflection_rule_rad_s(deflection_m),)


@Calculator(
    (
        Field("eccentricity", "length", 5e-5),
        _SPEED,
        Field("critical", "speed", 2000 * RPM),
        Option("damping", "share", 0),
    ),
    (Field("whirl_radius", "length"),),
)
def whirl(*entries: float) -> tuple:
    """How far an eccentric disc on a light shaft whirls; damping is a share of the critical."""
    from rimguard.formulas.shaft_estimates import whirl_amplitude_m

    return (whirl_amplitude_m(*entries),)


@Calculator(
    (
        Field("power", "power", 50e3),
        _SPEED,
        Field("bending", "torque", 200),
        Field("material", "material", "steel"),
        Option("allowable", "stress"),
        Option("twist_per_metre", "angle", 0.25 * DEGREE),
    ),
    (Field("torque", "torque"), Field("for_strength", "length"), Field("for_twist", "length")),
)
def shaft_diameter(
    power_w: float,
    speed_rad_s: float,
    bending_n_m: float,
    material: "Material",
    allowable_pa: "float | None",
    twist_rad_m: float,
) -> tuple:
    """The least diameter of a solid shaft, by Tresca's stress and by its twist."""
    from rimguard.formulas import shaft_strength

    require.positive(twist_per_metre=twist_rad_m)
    torque_n_m = shaft_strength.shaft_torque_n_m(power_w, speed_rad_s)
    allowable_pa = material.allowable_pa(allowable_pa)
    return (
        torque_n_m,
        shaft_strength.tresca_diameter_m(bending_n_m, torque_n_m, allowable_pa),
        shaft_strength.twist_diameter_m(torque_n_m, material, twist_rad_m),
    )


@Calculator(
    (Field("rating", "force", 26e3), _LOAD, _SPEED),
    (Field("life", "life"), Field("million_turns", "number")),
)
def ball_bearing(rating_n: float, load_n: float, speed_rad_s: float) -> tuple:
    """The life that nine ball bearings in ten reach, from the dynamic load rating."""
    from rimguard.formulas.bearings import ball_life_turns

    require.positive(speed_rad_s=speed_rad_s)
    turns = ball_life_turns(rating_n, load_n)
    return 2 * pi * turns / speed_rad_s, turns / 1e6


@Calculator(
    (
        _LOAD,
        Field("diameter", "length", 0.072),
        Field("length", "length", 0.15),
        Field("clearance", "length", 1.6e-4),
        Field("viscosity", "viscosity", 0.01),
        _SPEED,
    ),
    (
        Field("pressure", "pressure"),
        Field("sommerfeld", "number"),
        Field("friction", "number"),
        Field("surface_speed", "velocity"),
        Field("loss", "power"),
    ),
)
def plain_bearing(*entries: float) -> tuple:
    """The friction of a plain bearing with a full film of oil. The clearance is radial."""
    from rimguard.formulas.bearings import journal

    return journal(*entries)


@Calculator(
    SHAFT
    + (
        Field("mass", "mass", 50),
        Field("stiffness", "rate", 2e6),
        Field("damping", "damping", 3e3),
    ),
    (
        _CRITICAL,
        Field("log_decrement", "number"),
        Field("amplification", "number"),
        Field("margin_below", "share"),
        Field("margin_above", "share"),
        Field("if_rigid", "speed"),
    ),
)
def damped_disc(
    span_m: float,
    diameter_m: float,
    material: "Material",
    mass_kg: float,
    stiffness_n_m: float,
    damping_n_s_m: float,
) -> tuple:
    """One disc midway between two damped bearings: its critical speed, and how sharp that is.

    Stiffness and damping are those of one bearing. The margins are what the critical speed needs
    if it lies below the running range, or above it. Half of the shaft's mass moves with the disc.
    """
    from rimguard.formulas.damped_disc import first_mode
    from rimguard.formulas.separation import required_margin
    from rimguard.formulas.shaft_estimates import jeffcott_rad_s

    _, bending_n_m2, metre_kg = build_beam(span_m, diameter_m, material)
    require.positive(span_m=span_m, mass_kg=mass_kg)
    mass_kg += metre_kg * span_m / 2
    rigid_rad_s = jeffcott_rad_s(span_m, bending_n_m2, mass_kg, span_m / 2)
    mode = first_mode(mass_kg, mass_kg * rigid_rad_s**2, stiffness_n_m, damping_n_s_m)
    if not mode:
        return None, None, None, 0.0, 0.0, rigid_rad_s
    amplification = pi / mode[1]
    below, above = required_margin(amplification, False), required_margin(amplification, True)
    return mode[0], mode[1], amplification, below, above, rigid_rad_s


@Calculator(
    (
        Field("driver", "inertia", 1.5),
        Field("driven", "inertia", 2),
        Field("stiffness", "twist rate", 6000),
        Option("loss_factor", "number", 0.15),
        Field("order", "number", 2),
        Field("amplitude", "torque", 300),
        _SPEED,
    ),
    (
        Field("frequency", "frequency"),
        Field("resonant_speed", "speed"),
        Field("coupling_torque", "torque"),
        Field("at_resonance", "torque"),
        Field("driver_ripple", "share"),
        Field("driven_ripple", "share"),
    ),
)
def two_inertias(
    driver_kg_m2: float,
    driven_kg_m2: float,
    stiffness_n_m_rad: float,
    loss_factor: float,
    order: float,
    amplitude_n_m: float,
    speed_rad_s: float,
) -> tuple:
    """Two inertias on a flexible coupling: the torsional resonance, and what passes through.

    The driver's torque pulses `order` times a turn, with that amplitude: a four-stroke's order
    is half its cylinders. Each ripple is an irregularity, (max - min) / mean speed.
    """
    from rimguard.formulas.torsion import Link, Station, Train

    require.positive(driver=driver_kg_m2, driven=driven_kg_m2, order=order)
    require.positive(amplitude=amplitude_n_m, speed=speed_rad_s)
    link = Link(0, stiffness_n_m_rad, 0, 0, loss_factor)
    train = Train([Station(driver_kg_m2, 1, 0, None), Station(driven_kg_m2, 1, 0, link)])
    found = train.natural_frequencies_rad_s(1)
    if not found:
        raise ValueError("stiffness is out of range")
    swings_rad, torques_n_m = train.respond(order * speed_rad_s, (amplitude_n_m, 0))
    resonant_n_m = abs(train.respond(found[0], (amplitude_n_m, 0))[1][1]) if loss_factor else None
    return (
        found[0] / (2 * pi),
        found[0] / order,
        abs(torques_n_m[1]),
        resonant_n_m,
        2 * order * abs(swings_rad[0]),
        2 * order * abs(swings_rad[1]),
    )


CALCULATORS = (
    hand_methods,
    three_bearings,
    overhung_shaft,
    sag_rule,
    whirl,
    shaft_diameter,
    ball_bearing,
    plain_bearing,
    damped_disc,
    two_inertias,
)
