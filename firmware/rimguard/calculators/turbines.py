"""Calculators for a turbine set: its blades, overspeed, governor, gear and oil."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM
from rimguard.formulas import require

_SPEED = Field("speed", "speed", 3000 * RPM)
_LOSS_OF_LOAD = (
    Field("inertia", "inertia", 11),
    Field("power", "power", 500e3),
    _SPEED,
    Field("trip_speed", "speed", 3300 * RPM),
)
_HOT_OIL = (
    Field("heat", "power", 10e3),
    Field("oil_in", "temperature", 333),
    Field("oil_out", "temperature", 323),
)


@Calculator(
    (
        Field("mass", "mass", 0.19),
        Field("radius", "length", 0.375),
        Field("root_area", "area", 3.75e-4),
        _SPEED,
        Option("allowable_stress", "stress"),
    ),
    (Field("pull", "force"), Field("root_stress", "stress"), Field("max_speed", "speed")),
)
def blade_pull(
    mass_kg: float,
    radius_m: float,
    root_area_m2: float,
    speed_rad_s: float,
    allowable_stress_pa: "float | None",
) -> tuple:
    """The pull of one blade on its root. The radius is that of its centre of mass."""
    from rimguard.formulas import blade

    max_rad_s = None
    if allowable_stress_pa is not None:
        max_rad_s = blade.speed_limit_rad_s(mass_kg, radius_m, root_area_m2, allowable_stress_pa)
    stress_pa = blade.root_stress_pa(mass_kg, radius_m, root_area_m2, speed_rad_s)
    return blade.pull_n(mass_kg, radius_m, speed_rad_s), stress_pa, max_rad_s


@Calculator(
    (Field("mass", "mass", 0.1), Field("offset", "length", 0.005), Field("preload", "force", 60)),
    (Field("trip_speed", "speed"), Field("max_spring_rate", "rate")),
)
def trip_bolt(mass_kg: float, offset_m: float, preload_n: float) -> tuple:
    """The overspeed at which a sprung bolt flies out, and the stiffest spring that snaps."""
    from rimguard.formulas import overspeed

    return overspeed.trip_bolt(mass_kg, offset_m, preload_n)


@Calculator(_LOSS_OF_LOAD, (Field("time_to_trip", "time"),))
def load_loss(*entries: float) -> tuple:
    """The time from a loss of load to the overspeed trip, at constant torque."""
    from rimguard.formulas.overspeed import time_to_trip_s

    return (time_to_trip_s(*entries),)


@Calculator(
    (
        Field("jet_speed", "velocity", 725),
        Field("nozzle_angle", "angle", 15 * DEGREE),
        Field("blade_radius", "length", 0.35),
        Option("rows", "count", 1),
    ),
    (Field("runaway_speed", "speed"),),
)
def runaway(
    jet_speed_m_s: float, nozzle_angle_rad: float, blade_radius_m: float, rows: int
) -> tuple:
    """The overspeed at which an impulse wheel's torque runs out. It is no upper bound.

    The wheel is taken as lossless, yet a real one can pass this speed. Never waive a trip on it.
    """
    from rimguard.formulas.overspeed import runaway_rad_s

    return (runaway_rad_s(jet_speed_m_s, nozzle_angle_rad, blade_radius_m, rows),)


runaway.caution = "no upper bound"


@Calculator(
    _LOSS_OF_LOAD
    + (
        Field("droop", "share", 0.04),
        Field("delay", "time", 0.02),
        Field("closing_time", "time", 0.15),
        Option("trapped_energy", "energy", 0),
        Option("runaway_speed", "speed"),
    ),
    (
        Field("peak", "speed"),
        Field("clears_the_trip", "text"),
        Field("longest_response", "time"),
        Field("no_load_speed", "speed"),
        Field("rotor_time", "time"),
    ),
)
def governor(
    inertia_kg_m2: float,
    power_w: float,
    speed_rad_s: float,
    trip_speed_rad_s: float,
    *others: float,
) -> tuple:
    """Whether a governor is sure to catch a full loss of load below the overspeed trip.

    The times are the governor's, and its response is the delay plus half the closing time. The
    peak is a cautious bound, so a real governor may do better. With a runaway speed the torque
    falls in a line to nothing there. A penstock adds to the peak: see water-hammer.
    """
    from rimguard.formulas.governor import load_rejection

    rotor_time_s, no_load_rad_s, peak_rad_s, longest_response_s = load_rejection(
        inertia_kg_m2, power_w, speed_rad_s, trip_speed_rad_s, *others
    )
    clears = "yes" if peak_rad_s < trip_speed_rad_s else "not sure"
    if no_load_rad_s >= trip_speed_rad_s:
        clears = "no: less droop"
    return peak_rad_s, clears, longest_response_s, no_load_rad_s, rotor_time_s


@Calculator(
    (
        Field("power", "power", 85e3),
        Field("input_speed", "speed", 3000 * RPM),
        Field("output_speed", "speed", 960 * RPM),
        Field("centres", "length", 0.165),
        Option("factor", "number", 1),
        Option("load_inertia", "inertia", 0),
    ),
    (
        Field("ratio", "number"),
        Field("rating_needed", "torque"),
        Field("pitch_line", "velocity"),
        Field("tooth_force", "force"),
        Field("inertia_at_input", "inertia"),
    ),
)
def reduction_gear(
    power_w: float,
    input_speed_rad_s: float,
    output_speed_rad_s: float,
    centres_m: float,
    factor: float,
    load_inertia_kg_m2: float,
) -> tuple:
    """The rating that a gear of one stage needs, and the speed and force at its teeth.

    The factor is the maker's service factor times any other. Centres is between the two shafts.
    """
    from rimguard.formulas.gear import reduction

    if factor < 0.75:  # No maker allows less, even for a smooth load and short hours.
        raise ValueError("factor must be 0.75 or more")
    return reduction(
        power_w, input_speed_rad_s, output_speed_rad_s, centres_m, factor, load_inertia_kg_m2
    )


@Calculator(
    _HOT_OIL
    + (
        Option("density", "density", 880),
        Option("heat_capacity", "heat capacity", 1900),
        Option("pressure_rise", "pressure difference", 2e5),
        Option("efficiency", "share", 0.7),
    ),
    (Field("flow", "flow"), Field("pump_power", "power")),
)
def oil_flow(
    heat_w: float,
    oil_in_k: float,
    oil_out_k: float,
    density_kg_m3: float,
    heat_capacity_j_kg_k: float,
    pressure_rise_pa: float,
    efficiency: float,
) -> tuple:
    """The oil that carries away the heat of bearings and gears, and its pump's power.

    The temperatures are those into the cooler and out of it.
    """
    from rimguard.formulas.oil_cooler import oil_flow_m3_s, pump_power_w

    require.positive(oil_in_k=oil_in_k, oil_out_k=oil_out_k)
    require.below(oil_in_k, "oil_in_k", oil_out_k=oil_out_k)
    flow_m3_s = oil_flow_m3_s(heat_w, oil_in_k - oil_out_k, density_kg_m3, heat_capacity_j_kg_k)
    return flow_m3_s, pump_power_w(flow_m3_s, pressure_rise_pa, efficiency)


@Calculator(
    _HOT_OIL
    + (
        Field("water_in", "temperature", 288),
        Field("water_out", "temperature", 303),
        Field("overall", "conductance", 100),
        Option("arrangement", "arrangement", "counterflow"),
    ),
    (
        Field("area", "surface"),
        Field("mean_difference", "temperature difference"),
        Field("correction", "number"),
    ),
)
def oil_cooler(
    heat_w: float,
    oil_in_k: float,
    oil_out_k: float,
    water_in_k: float,
    water_out_k: float,
    overall_w_m2_k: float,
    arrangement: str,
) -> tuple:
    """The area that an oil cooler needs, from its overall coefficient of heat transfer.

    Two-pass is one shell pass with two tube passes. The correction is the mean difference over
    that in counterflow: under 0.75, choose another arrangement.
    """
    from rimguard.formulas.oil_cooler import area_m2, mean_difference_k

    mean_k = mean_difference_k(oil_in_k, oil_out_k, water_in_k, water_out_k, arrangement)
    best_k = mean_difference_k(oil_in_k, oil_out_k, water_in_k, water_out_k)
    return area_m2(heat_w, overall_w_m2_k, mean_k), mean_k, mean_k / best_k


CALCULATORS = (
    blade_pull,
    trip_bolt,
    load_loss,
    governor,
    reduction_gear,
    oil_flow,
    oil_cooler,
    runaway,
)
