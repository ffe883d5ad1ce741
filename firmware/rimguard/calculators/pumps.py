"""Calculators for pumps and compressors. Heads are of the liquid; pressures are absolute."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import RPM
from rimguard.formulas import SUCTION_LOSSES_M, VAPOUR_M, WATER_BAROMETER_M, require

_PISTON = (Field("bore", "length", 0.16), Field("stroke", "length", 0.3))
_PIPE = (Field("pipe_bore", "length", 0.12), Field("pipe_length", "distance", 5))
_CRANK_TO_ROD = Option("crank_to_rod", "number", 0.2)
_ATMOSPHERE = Option("atmosphere", "distance", WATER_BAROMETER_M)
_SPEED = Field("speed", "speed", 60 * RPM)
_FAST = Field("speed", "speed", 1000 * RPM)
_MAX_SPEED = Field("max_speed", "speed")
_DUTY = (Field("flow", "flow", 0.1), Field("head", "distance", 10), Field("power", "power", 15e3))


@Calculator(
    _PISTON
    + _PIPE
    + (
        Field("lift", "distance", 3),
        _CRANK_TO_ROD,
        Option("losses", "distance", SUCTION_LOSSES_M),
        _ATMOSPHERE,
        Option("port_area", "area"),
    ),
    (_MAX_SPEED,),
)
def pump_suction(*entries: float) -> tuple:
    """The speed at which a piston pump's suction column parts.

    The pipe counts up to the air vessel. The losses hold the vapour, valve and friction heads.
    """
    from rimguard.formulas.piston_pump import suction_limit_rad_s

    return (suction_limit_rad_s(*entries),)


@Calculator(
    _PISTON
    + _PIPE
    + (
        Field("height", "distance", 20),
        _CRANK_TO_ROD,
        Option("vapour", "distance", VAPOUR_M),
        _ATMOSPHERE,
    ),
    (_MAX_SPEED,),
)
def pump_delivery(*entries: float) -> tuple:
    """The speed at which a piston pump's delivery column runs on and parts."""
    from rimguard.formulas.piston_pump import delivery_limit_rad_s

    return (delivery_limit_rad_s(*entries),)


@Calculator(
    _PISTON
    + (
        Field("perimeter", "length", 0.6),
        Field("valve_area", "area", 0.015),
        _SPEED,
        Option("head", "distance", 1),
    ),
    (
        _MAX_SPEED,
        Field("lag", "angle"),
        Field("lift", "length"),
        Field("closing_speed", "velocity"),
    ),
)
def pump_valve(
    bore_m: float,
    stroke_m: float,
    perimeter_m: float,
    valve_area_m2: float,
    speed_rad_s: float,
    head_m: float,
) -> tuple:
    """The motion of a pump's valve, and the speed at which it closes at 0.1 m/s and knocks.

    The head is the valve's load.
    """
    from rimguard.formulas.pump_valve import motion, speed_limit_rad_s

    max_rad_s = speed_limit_rad_s(bore_m, stroke_m, perimeter_m, head_m=head_m)
    return (max_rad_s,) + motion(bore_m, stroke_m, perimeter_m, valve_area_m2, speed_rad_s, head_m)


@Calculator(
    _PISTON
    + (
        _SPEED,
        Field("deliveries", "count", 2),
        Option("efficiency", "share", 1),
        Option("pressure_swing", "share", 0.025),
        Option("exponent", "number", 1.4),
    ),
    (Field("flow", "flow"), Field("air_volume", "volume")),
)
def air_vessel(
    bore_m: float,
    stroke_m: float,
    speed_rad_s: float,
    deliveries: int,
    efficiency: float,
    pressure_swing: float,
    exponent: float,
) -> tuple:
    """The flow of a piston pump, and the air that its vessel needs.

    Count the delivery strokes of one turn. An exponent of 1 gives the historic, smaller vessel.
    """
    from rimguard.formulas.air_vessel import air_volume_m3
    from rimguard.formulas.piston_pump import flow_m3_s, swept_m3

    air_m3 = air_volume_m3(swept_m3(bore_m, stroke_m), deliveries, pressure_swing, exponent)
    return flow_m3_s(bore_m, stroke_m, speed_rad_s, deliveries, efficiency), air_m3


@Calculator(_DUTY + (_FAST, Field("new_speed", "speed", 1200 * RPM)), _DUTY)
def affinity(*entries: float) -> tuple:
    """A centrifugal pump's or fan's duty at a new speed, at equal efficiency."""
    from rimguard.formulas import rotary_pump

    return rotary_pump.affinity(*entries)


@Calculator(
    (
        Field("inflow", "velocity", 3.4),
        Field("blade_speed", "velocity", 14),
        _FAST,
        Field("available_head", "distance", 3),
    ),
    (_MAX_SPEED, Field("head_needed", "distance")),
)
def cavitation(
    inflow_m_s: float, blade_speed_m_s: float, speed_rad_s: float, available_head_m: float
) -> tuple:
    """The speed at which an impeller cavitates, from the flow and blade speeds at its inlet."""
    from rimguard.formulas.rotary_pump import cavitation_speed_rad_s, suction_head_m

    max_rad_s = cavitation_speed_rad_s(inflow_m_s, blade_speed_m_s, speed_rad_s, available_head_m)
    return max_rad_s, suction_head_m(inflow_m_s, blade_speed_m_s)


@Calculator(
    (
        Field("diameter", "length", 0.048),
        Field("module", "length", 0.0024),
        Field("width", "length", 0.016),
        _FAST,
    ),
    (Field("flow", "flow"),),
)
def gear_pump(diameter_m: float, module_m: float, width_m: float, speed_rad_s: float) -> tuple:
    """The flow of a gear pump, from the pitch diameter, module and width of its gears."""
    from rimguard.formulas.rotary_pump import gear_flow_m3_s

    return (gear_flow_m3_s(diameter_m, module_m, width_m, speed_rad_s),)


@Calculator(
    _PISTON
    + (
        _SPEED,
        Field("outlet", "pressure", 7e5),
        Option("inlet", "pressure", 101325),
        Option("deliveries", "count", 1),
        Option("stages", "count", 1),
        Option("clearance", "share", 0.05),
        Option("exponent", "number", 1.4),
    ),
    (
        _MAX_SPEED,
        Field("intake", "air flow"),
        Field("filling", "share"),
        Field("stage_ratio", "number"),
        Field("power", "power"),
        Field("isothermal_power", "power"),
    ),
)
def compressor(
    bore_m: float,
    stroke_m: float,
    speed_rad_s: float,
    outlet_pa: float,
    inlet_pa: float,
    deliveries: int,
    stages: int,
    clearance: float,
    exponent: float,
) -> tuple:
    """The intake and power of a piston compressor, and its speed at 3 m/s of the piston.

    Bore, stroke and deliveries a turn are the first stage's. Filling is volumetric efficiency.
    """
    from rimguard.formulas import compressor, piston_pump

    require.positive(speed_rad_s=speed_rad_s)
    filling = compressor.volumetric_efficiency(inlet_pa, outlet_pa, clearance, exponent, stages)
    intake_m3_s = piston_pump.flow_m3_s(bore_m, stroke_m, speed_rad_s, deliveries, filling)
    return (
        compressor.speed_limit_rad_s(stroke_m),
        intake_m3_s,
        filling,
        compressor.stage_ratio(inlet_pa, outlet_pa, stages),
        compressor.work_j(inlet_pa, outlet_pa, intake_m3_s, exponent, stages),
        compressor.work_j(inlet_pa, outlet_pa, intake_m3_s, 1),
    )


@Calculator(
    (
        Field("volume", "volume", 2),
        Field("time", "time", 120),
        Field("start_pressure", "pressure", 1e5),
        Field("start_temp", "temperature", 290),
        Field("end_pressure", "pressure", 7e5),
        Field("end_temp", "temperature", 310),
    ),
    (Field("free_air", "air flow"),),
)
def receiver_test(*entries: float) -> tuple:
    """A compressor's free air, at 15 °C and 1.013 bar, from the time it takes to fill a tank."""
    from rimguard.formulas import compressor

    _, free_air_m3_s = compressor.receiver_test(*entries)
    return (free_air_m3_s,)


CALCULATORS = (
    pump_suction,
    pump_delivery,
    pump_valve,
    air_vessel,
    affinity,
    cavitation,
    gear_pump,
    compressor,
    receiver_test,
)
