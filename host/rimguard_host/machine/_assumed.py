"""What a machine file leaves out, and what is taken in its place."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rimguard.formulas import SUCTION_LOSSES_M, VAPOUR_M
from rimguard.limits.dynamics.shaft_loads import allowable_pa
from rimguard_host.machine import _bearings, _train, discs, flywheels, pistons, running, shaft
from rimguard_host.machine.fields import Table
from rimguard_host.machine.materials import MaterialTable
from rimguard_host.machine.model import Machine
from rimguard_host.machine.penstock import Penstock

# A text, or a text with a gap for each (value, unit, format) that follows it. A function is given
# a table and the whole machine, and returns something false if the key does not matter there.
_Remark = str | tuple | Callable[[Any, Machine], object]


def _ratio(part: Table, _: Machine) -> object:
    takes_the_shafts = isinstance(part, discs.Disc) and part.at_m is not None
    return hasattr(part, "ratio") and not takes_the_shafts and "it turns with the rotor"


def _with_shaft(text: str) -> _Remark:
    return lambda _, machine: machine.shaft and text


def _material_stress(part: Any, _: Machine) -> object:
    return _AS_ITS_MATERIAL, (part.allowable_stress_pa / 1e6, "MPa", ".4g")


def _shaft_stress(part: shaft.Shaft, _: Machine) -> object:
    whose = "its material" if part.material.allowable_stress_pa else "a like metal of no grade"
    return "{}, as for " + whose, (allowable_pa(part.as_settings()) / 1e6, "MPa", ".4g")


def _edge_speed(part: Any, _: Machine) -> object:
    return part.speed_limit_m_s and (_AS_ITS_MATERIAL, (part.speed_limit_m_s, "m/s", ".3g"))


def _rim_speed(rim: flywheels.Rim, _: Machine) -> object:
    assert rim.material and rim.speed_limit_m_s
    why = ", where a thin free ring is at its allowable stress. Arms and joints weaken it"
    if rim.material.rim_speed_m_s:
        why = ", as for its material"
    elif iron := rim.material.named_iron():
        why = f": its figures are those of {iron}, so it is held to that material's rule"
    return "{}" + why, (rim.speed_limit_m_s, "m/s", ".3g")


def _criterion(disc: discs.Disc, _: Machine) -> object:
    iron = disc.material.has_no_criterion() and disc.material.named_iron()
    if iron:
        return f"tresca, since its figures are those of {iron}, which is brittle"
    return disc.material.has_no_criterion() and "von-mises, which suits only a ductile metal"


def _pipe_losses(pipe: pistons.Pipe, machine: Machine) -> object:
    if machine.pump and pipe is machine.pump.suction:
        return "{}, for cold water and a light valve", (SUCTION_LOSSES_M, "m")
    return "{}, for cold water", (VAPOUR_M, "m")


def _if_damped(text: str) -> _Remark:
    return lambda _, machine: machine.shaft and machine.shaft.is_damped() and text


def _balance_grade(part: shaft.Shaft, _: Machine) -> object:
    return part.is_damped() and not part.unbalance and ("{}", (2.5, "mm/s"))


def _one_speed(_: Any, machine: Machine) -> object:
    flexible = machine.train or (machine.shaft and machine.shaft.is_damped())
    return flexible and "rated speed"


_LIGHTEST_METAL_KG_M3 = 2600  # Of those that rotors are made of.
_ANY_WAVE_SPEED = "the worst from {}/s to {}/s", (200, "m"), (1480, "m")  # Not in ft/min.
_AS_ITS_MATERIAL = "{}, as for its material"
_REMARKS: dict[type, dict[str, _Remark]] = {
    Table: {"ratio": _ratio},
    running.Speeds: {
        "trip_rad_s": lambda speed, _: (
            "110 % of rated speed, or less if the rotor needs it"
            + ". With a maximum over 105 %, it is 110 % of that" * bool(speed.maximum_rad_s)
        ),
        "minimum_rad_s": _one_speed,
        "maximum_rad_s": _one_speed,
        "irregularity_limit": lambda _, machine: (
            (machine.train or machine.torque_pulses()) and "any irregularity passes"
        ),
        "trip_margin": "the setpoint may be as little as 3 % above normal running",
        "critical_margin_below": _with_shaft("a critical speed may be 16 % below running speed"),
        "critical_margin_above": _with_shaft("a critical speed may be 26 % above running speed"),
    },
    running.Drive: {
        "power_w": lambda _, machine: (
            machine.torque_pulses() and "the torque's cycle is the most that it can give"
        ),
        "torque": lambda _, machine: not machine.engine and "it is steady, and adds no ripple",
        "law": lambda drive, _: (
            not drive.runaway_speed_rad_s and "constant torque, at any speed above rated"
        ),
        "trapped_energy_j": lambda drive, machine: (
            "nothing else is left past the valve"
            if drive.steam or machine.engine
            else "no steam, water or charged cylinder drives on once the valve is shut"
        ),
    },
    running.Steam: {
        "temperature_k": "saturated, which holds the most work",
        "exhaust_pressure_pa": ("a condenser's {}, which draws the most work", (0.05, "bar")),
    },
    Penstock: {
        "pipes": lambda part, _: part.starting_time_s and "the water is a rigid column",
        "wave_speed_m_s": lambda part, _: part.pipes and _ANY_WAVE_SPEED,
        "friction": lambda part, _: part.starting_time_s != 0 and "5 % of the head is lost",
        "allowable_head_m": lambda part, _: part.starting_time_s != 0 and "it is not checked",
    },
    running.TripBolt: {"spring_rate_n_m": "the bolt snaps out, and does not creep"},
    MaterialTable: {
        "poisson": "0.3",
        "radial_modulus_pa": lambda material, _: (
            0 < material.density_kg_m3 < _LIGHTEST_METAL_KG_M3
            and "it is the same in all directions. Wound fibre is not, and parts far sooner"
        ),
    },
    flywheels.Rim: {"speed_limit_m_s": _rim_speed},
    flywheels.SpokedWheel: {
        "allowable_stress_pa": _material_stress,
        "speed_limit_m_s": _edge_speed,
        "ballast": "the rim carries no loose mass",
        "theory": "the rim bends elastically between the arms",
        "joint": "the rim is in one piece",
    },
    flywheels.Arms: {
        "tip_area_m2": "the mean area, though an arm is usually thinner at the rim",
        "root_area_m2": "the mean area",
        "hub_radius_m": "the arms reach to the axis",
        "material": "the rim's",
        "allowable_stress_pa": lambda it, _: ("{}", (it.allowable_stress_pa / 1e6, "MPa", ".4g")),
    },
    discs.Disc: {
        "allowable_stress_pa": _material_stress,
        "speed_limit_m_s": _edge_speed,
        "criterion": _criterion,
        "blades": "nothing pulls on its edge",
        "shrink_fit": lambda disc, _: disc.bore_m and "no fit stresses its bore, or can let go",
        "modes": "its own vibration is not checked",
    },
    discs.Blades: {
        "root_area_m2": "the blades' roots are not checked",
        "allowable_stress_pa": lambda blades, _: blades.root_area_m2 and "the disc's",
    },
    discs.ShrinkFit: {
        "shaft_material": lambda _, machine: "the shaft's" if machine.shaft else "the disc's own",
        "shaft_bore_m": lambda fit, _: not fit.shaft_bore_m and "the shaft under it is solid",
        "drives": "the fit carries no torque, as if a key did",
        "friction": lambda fit, _: fit.drives and f"{100 * fit.friction:g} %",
    },
    shaft.Shaft: {
        "allowable_stress_pa": _shaft_stress,
        "torque_between_m": "the torque acts all along",
        "theory": "timoshenko, with shear and rotary inertia",
        "masses": "it carries nothing but the discs",
        "unbalance": _if_damped("all that its balance grade allows, at its heaviest mass"),
        "balance_grade_m_s": _balance_grade,
        "log_decrement_limit": _if_damped("0.1"),
        "amplitude_limit_m": _if_damped("any amplitude passes"),
    },
    _bearings.Directions: {"yy": "the same as xx", "xy": "none", "yx": "none"},
    _bearings.Coefficients: {"damping_n_s_m": "none"},
    _train.Train: {
        "margin": "a resonance may be 10 % from the running range",
        "highest_order": lambda _, machine: machine.torque_pulses() and "12",
    },
    _train.Station: {
        "cylinders": lambda part, _: part.cylinders and "the drive's whole torque acts there"
    },
    _train.Link: {
        "loss_factor": lambda link, _: not link.damping_n_m_s and "0.0002, as in bare steel",
        "torque_limit_n_m": "only the margin to its resonances is checked, not its strength",
    },
    _train.Order: {"speed_exponent": "the same amplitude at every speed"},
    shaft.Section: {"bore_m": "solid"},
    _bearings.Bearing: {
        "stiffness_n_m": lambda bearing, _: (
            not bearing.stiffness_n_m
            and "rigid. Real bearings and pedestals lower every critical speed"
        ),
        "life_s": lambda bearing, _: (
            bearing.kind in ("ball", "roller") and "its life is not checked"
        ),
        "load_n": lambda bearing, _: bearing.life_s and "only its share of the rotor's weight",
    },
    shaft.PointMass: {
        "polar_inertia_kg_m2": "a point, with no gyroscopic effect",
        "diametral_inertia_kg_m2": lambda mass, _: (
            mass.polar_inertia_kg_m2
            and "half the polar inertia, as in a thin disc. A drum has more, and whirls sooner"
        ),
    },
    pistons.Engine: {
        "strokes": lambda engine, _: (engine.diesel or engine.otto) and "4. With 2 it is stronger",
        "firing_angles_rad": lambda engine, _: engine.cylinders > 1 and "it fires evenly",
        "double_acting": lambda engine, _: (
            engine.strokes == 2 and "only one face of a piston works"
        ),
        "piston_mass_kg": "the pistons weigh nothing",
        "rod_mass_kg": "the rods weigh nothing",
        "rod_centre_m": lambda engine, _: engine.rod_mass_kg and "two thirds along the rod",
        "rod_inertia_kg_m2": lambda engine, _: engine.rod_mass_kg and "a mass at each end",
        "crankcase_pressure_pa": lambda engine, _: (
            not engine.double_acting and "1 atm, so the cylinder's pressures are absolute"
        ),
    },
    pistons.GasCycle: {
        "intake_pressure_pa": "1 atm. A supercharged engine is stronger",
        "exponent": "1.35",
    },
    pistons.Steam: {
        "exhaust_pressure_pa": "1 atm. A condensing engine is stronger",
        "clearance": "5 %",
    },
    pistons.Pump: {
        "atmosphere_m": ("{}, for water at sea level", (10.33, "m", "g")),
        "suction": "the suction pipe is not checked",
        "delivery": "the delivery pipe is not checked",
        "valve": "the valves are not checked",
    },
    pistons.Pipe: {"losses_m": _pipe_losses},
    pistons.Valve: {"closing_speed_m_s": ("{}", (0.1, "m/s")), "head_m": ("{}", (1, "m"))},
    pistons.Compressor: {"piston_speed_limit_m_s": ("{}", (3, "m/s"))},
}


class Default(NamedTuple):
    """A setting that the file left out, the tables that lack it, and what was taken."""

    name: str
    places: list[str]
    sentence: str


def defaults(machine: Machine, quantity: Callable[..., str]) -> list[Default]:
    """Return each default that can bear on the verdict."""
    places = defaultdict(list)
    for place, table in machine.inner_tables():
        for name, (words, *figures) in _left_out(table, machine):
            text = words.format(*(quantity(*figure) for figure in figures))
            places[name, type(table).model_fields[name].alias, text].append(place)
    return [
        Default(name, where, f"no {key} in {_joined(where)}: {text}")
        for (name, key, text), where in places.items()
    ]


def _left_out(table: Table, machine: Machine) -> Iterator[tuple[str, tuple]]:
    for kind in reversed(type(table).__mro__):
        for name, remark in _REMARKS.get(kind, {}).items():
            if name in table.given:
                continue
            if text := remark(table, machine) if callable(remark) else remark:
                yield name, text if isinstance(text, tuple) else (text,)


def _joined(places: list[str]) -> str:
    """Write "shaft.bearings[1]" and "shaft.bearings[3]" as "shaft.bearings[1, 3]"."""
    numbers = defaultdict(list)
    for place in places:
        numbered = re.fullmatch(r"(.*)\[(\d+)\](.*)", place)
        before, number, after = numbered.groups() if numbered else (place, "", "")
        numbers[before, after].append(number)
    return ", ".join(
        f"{before}[{', '.join(each)}]{after}" if each[0] else before
        for (before, after), each in numbers.items()
    )
