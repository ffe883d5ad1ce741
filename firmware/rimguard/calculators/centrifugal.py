"""Calculators for a centrifugal pump and its pipes. Heads are of the liquid."""

from math import pi

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM
from rimguard.formulas import VAPOUR_M, WATER_BAROMETER_M, require

_FLOW = Field("flow", "flow", 0.18)
_SPEED = Field("speed", "speed", 950 * RPM)
_POINT = (_FLOW, Field("head", "distance", 10), _SPEED)
_DIAMETER = Field("diameter", "length", 0.33)
_WHIRL = Field("exit_whirl", "velocity", 6.6)
_LIFT = Field("lift", "distance", 7)


@Calculator(
    (
        _FLOW,
        Field("bore", "length", 0.35),
        Field("length", "distance", 10),
        Option("roughness", "length", 2.5e-4),
        Option("fittings", "number", 0),
    ),
    (
        Field("loss", "distance"),
        Field("flow_speed", "velocity"),
        Field("friction_factor", "number"),
        Field("in_cold_water", "distance"),
    ),
)
def pipe_loss(
    flow_m3_s: float, bore_m: float, length_m: float, roughness_m: float, fittings: float
) -> tuple:
    """The head lost in a pipe, in fully rough flow. It errs low for smooth pipe or thick liquid.

    The last answer allows for the viscosity of water at 10 degC: design on the larger loss.
    For the fittings, add 0.1 a bend, 0.12 a gate, 1 a check valve and 1.2 a foot valve.
    """
    from rimguard.formulas import pipe

    loss_m = pipe.loss_m(flow_m3_s, bore_m, length_m, roughness_m, fittings)
    return (
        loss_m,
        pipe.flow_speed_m_s(flow_m3_s, bore_m),
        pipe.friction_factor(bore_m, roughness_m),
        pipe.viscous_loss_m(flow_m3_s, bore_m, length_m, roughness_m, fittings, 1.31e-6),
    )


@Calculator(
    (
        _FLOW,
        _LIFT,
        Field("losses", "distance", 2.5),
        Field("exit_speed", "velocity", 3),
        Field("efficiency", "share", 0.8),
        Option("density", "density", 1000),
    ),
    (Field("head", "distance"), Field("water_power", "power"), Field("shaft_power", "power")),
)
def pump_duty(*entries: float) -> tuple:
    """The head and the power that a pump needs. The lift is from level to level."""
    from rimguard.formulas.pump_duty import duty

    return duty(*entries)


@Calculator(
    _POINT
    + (
        _DIAMETER,
        Field("width", "length", 0.047),
        Field("eye", "length", 0.28),
        Option("hub", "length", 0),
        Option("efficiency", "share", 0.9),
    ),
    (
        Field("tip_speed", "velocity"),
        Field("head_coefficient", "number"),
        Field("flow_coefficient", "number"),
        Field("exit_whirl", "velocity"),
        Field("exit_meridian", "velocity"),
        Field("eye_speed", "velocity"),
    ),
)
def impeller(*entries: float) -> tuple:
    """The speeds in a pump's impeller, and the coefficients that judge its size.

    The flow is that of one eye. Eye and hub are diameters, and the width is at the exit. A head
    coefficient is usually 0.6 to 1.2, and a flow coefficient best near 0.1.
    """
    from rimguard.formulas.impeller import impeller

    found = impeller(*entries)
    if found.exit_whirl_m_s > found.tip_speed_m_s:  # The whirl would outrun the vanes.
        raise ValueError("diameter_m is too small to give this head at this speed")
    return found


@Calculator(
    _POINT + (Option("available_head", "distance"),),
    (Field("specific_speed", "number"), Field("highest_allowed", "number")),
)
def specific_speed(
    flow_m3_s: float, head_m: float, speed_rad_s: float, available_head_m: "float | None"
) -> tuple:
    """A pump's specific speed, 3.65 times nq, and the highest that will not cavitate.

    The flow is that of one eye. The available head is the net suction head, or NPSH.
    """
    from rimguard.formulas import impeller

    found = impeller.specific_speed(flow_m3_s, head_m, speed_rad_s)
    if available_head_m is None:
        return found, None
    return found, impeller.highest_specific_speed(head_m, available_head_m)


@Calculator(
    (_FLOW, _DIAMETER, _WHIRL),
    tuple(Field(f"bore_at_{degrees}", "length") for degrees in (90, 180, 270, 360)),
)
def volute(flow_m3_s: float, diameter_m: float, exit_whirl_m_s: float) -> tuple:
    """The bore of a pump's round volute at each quarter turn from its tongue.

    The flow is the whole pump's. The diameter and the whirl are those of the impeller's exit.
    """
    from rimguard.formulas.impeller import volute_bore_m

    return tuple(
        volute_bore_m(flow_m3_s, diameter_m, exit_whirl_m_s, n * pi / 2) for n in (1, 2, 3, 4)
    )


@Calculator(
    (
        _FLOW,
        _SPEED,
        _DIAMETER,
        _WHIRL,
        Field("ring_diameter", "length", 0.3),
        Field("clearance", "length", 3e-4),
        Field("length", "length", 0.034),
        Option("grooves", "count", 0),
        Option("rings", "count", 1),
    ),
    (Field("leak", "flow"), Field("head_across", "distance"), Field("efficiency", "share")),
)
def wear_ring(
    flow_m3_s: float,
    speed_rad_s: float,
    diameter_m: float,
    exit_whirl_m_s: float,
    ring_diameter_m: float,
    clearance_m: float,
    length_m: float,
    grooves: int,
    rings: int,
) -> tuple:
    """The leak past a pump's wear rings, and its volumetric efficiency.

    The diameter is the impeller's. The clearance is radial: give the worn one.
    """
    from rimguard.formulas import impeller

    require.positive(
        speed_rad_s=speed_rad_s, diameter_m=diameter_m, ring_diameter_m=ring_diameter_m
    )
    require.below(diameter_m, "diameter_m", ring_diameter_m=ring_diameter_m)
    require.whole(1, 2, rings=rings)
    tip_m_s, ring_m_s = speed_rad_s * diameter_m / 2, speed_rad_s * ring_diameter_m / 2
    head_m = impeller.ring_head_m(tip_m_s, ring_m_s, exit_whirl_m_s)
    leak_m3_s = rings * impeller.ring_leak_m3_s(
        head_m, ring_diameter_m, clearance_m, length_m, grooves
    )
    return leak_m3_s, head_m, impeller.volumetric_efficiency(flow_m3_s, leak_m3_s)


@Calculator(
    (
        _SPEED,
        _LIFT,
        Field("suction_loss", "distance", 0.3),
        Field("head_needed", "distance", 2.5),
        Option("vapour", "distance", VAPOUR_M),
        Option("atmosphere", "distance", WATER_BAROMETER_M),
    ),
    (Field("max_speed", "speed"), Field("head_available", "distance")),
)
def suction_limit(*entries: float) -> tuple:
    """The speed at which a centrifugal pump cavitates, as its flow rises with its speed.

    The loss and the net head needed, or NPSH, are those at the given speed.
    """
    from rimguard.formulas.pump_duty import suction_limit

    return suction_limit(*entries)


@Calculator(
    _POINT
    + (_LIFT, Field("shut_off_head", "distance", 12.5), Field("new_speed", "speed", 1045 * RPM)),
    (Field("flow", "flow"), Field("head", "distance"), Field("no_flow_below", "speed")),
)
def pump_on_lift(*entries: float) -> tuple:
    """A centrifugal pump's flow at a new speed, when part of its head is a static lift."""
    from rimguard.formulas.pump_duty import against_lift

    return against_lift(*entries)


@Calculator(
    (
        Field("speed", "speed", 3000 * RPM),
        Field("runaway_speed", "speed", 9500 * RPM),
        Field("power", "power", 537e3),
        Field("pump_power", "power", 87e3),
    ),
    (Field("settles_at", "speed"),),
)
def pump_as_brake(*entries: float) -> tuple:
    """Where a turbine with a stuck valve settles, if a centrifugal pump is its only load.

    An overspeeding pump cavitates and lets go, so never waive a trip on this figure.
    """
    from rimguard.formulas.pump_duty import braked_speed_rad_s

    return (braked_speed_rad_s(*entries),)


pump_as_brake.caution = "no upper bound"

CALCULATORS = (
    pipe_loss,
    pump_duty,
    impeller,
    specific_speed,
    volute,
    wear_ring,
    suction_limit,
    pump_on_lift,
    pump_as_brake,
)
