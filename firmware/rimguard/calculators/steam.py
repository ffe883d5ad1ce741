"""Calculators for steam and impulse turbines. Pressures are absolute."""

from rimguard.calculators.form import Calculator, Field, Option
from rimguard.calculators.units import DEGREE, RPM
from rimguard.formulas import require

_INLET = (Field("pressure", "pressure", 15.7e5), Field("temperature", "temperature", 573))
_EXPANSION = _INLET + (Field("exhaust_pressure", "pressure", 3.92e5),)
_DROP = Field("drop", "enthalpy")


@Calculator(
    _EXPANSION + (Field("volume", "volume", 0.01),),
    (Field("energy", "energy"), _DROP, Field("inlet_volume", "specific volume")),
)
def trapped_steam(
    pressure_pa: float, temperature_k: float, exhaust_pressure_pa: float, volume_m3: float
) -> tuple:
    """The work left in the steam between a shut stop valve and the nozzles.

    It is a machine file's trapped_energy. The drop is the isentropic fall of enthalpy.
    """
    from rimguard.formulas import steam

    volume_m3_kg, drop_j_kg = steam.expansion(pressure_pa, temperature_k, exhaust_pressure_pa)
    energy_j = steam.trapped_energy_j(pressure_pa, temperature_k, exhaust_pressure_pa, volume_m3)
    return energy_j, drop_j_kg, volume_m3_kg


@Calculator(
    _EXPANSION
    + (
        Field("flow", "mass flow", 2.165),
        Option("coefficient", "number", 0.95),
        Option("exit_volume", "specific volume"),
    ),
    (
        Field("jet_speed", "velocity"),
        Field("throat_area", "area"),
        Field("throat_pressure", "pressure"),
        Field("exit_area", "area"),
        Field("shape", "text"),
    ),
)
def nozzle(
    pressure_pa: float,
    temperature_k: float,
    exhaust_pressure_pa: float,
    flow_kg_s: float,
    coefficient: float,
    exit_volume_m3_kg: "float | None",
) -> tuple:
    """The jet of a set of steam nozzles, and the area of their throats for a flow.

    The coefficient is the jet's speed over the lossless one. For the exit's area, give the volume
    of a kilogram there, from a steam table. A nozzle that only converges has no throat.
    """
    from rimguard.formulas import nozzle, steam

    require.positive(flow_kg_s=flow_kg_s)
    require.positive_if_given(exit_volume_m3_kg=exit_volume_m3_kg)
    volume_m3_kg, drop_j_kg = steam.expansion(pressure_pa, temperature_k, exhaust_pressure_pa)
    jet_m_s = nozzle.jet_speed_m_s(drop_j_kg, coefficient)
    throat = nozzle.throat(pressure_pa, volume_m3_kg)
    least_m3_kg = volume_m3_kg * (pressure_pa / exhaust_pressure_pa) ** 0.7
    if exit_volume_m3_kg and exit_volume_m3_kg < least_m3_kg:
        raise ValueError("exit_volume_m3_kg is too small: give it after the expansion")
    exit_m2 = exit_volume_m3_kg and nozzle.area_m2(flow_kg_s, exit_volume_m3_kg, jet_m_s)
    if exhaust_pressure_pa > throat.pressure_pa:
        return jet_m_s, None, None, exit_m2, "converges"
    throat_m2 = nozzle.area_m2(flow_kg_s, throat.volume_m3_kg, throat.speed_m_s)
    return jet_m_s, throat_m2, throat.pressure_pa, exit_m2, "diverges"


@Calculator(
    _EXPANSION + (Field("throat_area", "area", 13.5e-4), Field("efficiency", "share", 0.7)),
    (Field("flow", "mass flow"), Field("power", "power")),
)
def wide_open(
    pressure_pa: float,
    temperature_k: float,
    exhaust_pressure_pa: float,
    throat_area_m2: float,
    efficiency: float,
) -> tuple:
    """The steam and the power of a turbine whose governor has failed, from its nozzles' throats.

    Give this power to a machine file, if it is more than the nameplate's.
    """
    from rimguard.formulas import nozzle, steam

    volume_m3_kg, drop_j_kg = steam.expansion(pressure_pa, temperature_k, exhaust_pressure_pa)
    flow_kg_s = nozzle.choked_flow_kg_s(throat_area_m2, pressure_pa, volume_m3_kg)
    return flow_kg_s, flow_kg_s / nozzle.steam_rate_kg_j(drop_j_kg, efficiency)


@Calculator(
    _EXPANSION + (Field("power", "power", 450e3), Field("efficiency", "share", 0.7)),
    (
        Field("flow", "mass flow"),
        Field("steam_rate", "steam rate"),
        Field("ideal_rate", "steam rate"),
        _DROP,
    ),
)
def steam_rate(
    pressure_pa: float,
    temperature_k: float,
    exhaust_pressure_pa: float,
    power_w: float,
    efficiency: float,
) -> tuple:
    """The steam that a turbine uses for a power, at an overall efficiency."""
    from rimguard.formulas import nozzle, steam

    require.positive(power_w=power_w)
    drop_j_kg = steam.expansion(pressure_pa, temperature_k, exhaust_pressure_pa)[1]
    rate_kg_j = nozzle.steam_rate_kg_j(drop_j_kg, efficiency)
    return power_w * rate_kg_j, rate_kg_j, nozzle.steam_rate_kg_j(drop_j_kg), drop_j_kg


@Calculator(
    (
        Field("jet_speed", "velocity", 725),
        Field("nozzle_angle", "angle", 14 * DEGREE),
        Field("blade_radius", "length", 0.35),
        Field("flow", "mass flow", 2.165),
        Field("speed", "speed", 3000 * RPM),
        Option("first_row", "number", 0.9),
        Option("guide_row", "number"),
        Option("second_row", "number"),
    ),
    (
        Field("power", "power"),
        Field("torque", "torque"),
        Field("stall_torque", "torque"),
        Field("leaving_speed", "velocity"),
        Field("runaway_speed", "speed"),
    ),
)
def impulse_wheel(
    jet_speed_m_s: float,
    nozzle_angle_rad: float,
    blade_radius_m: float,
    flow_kg_s: float,
    speed_rad_s: float,
    first_row: float,
    guide_row: "float | None",
    second_row: "float | None",
) -> tuple:
    """The power of an impulse wheel, and the line along which its torque falls to runaway.

    Each row's figure is the share of the steam's speed that it keeps, usually 0.84 to 0.94. For a
    Curtis wheel, give the guide row and the second row too.
    """
    from rimguard.formulas.impulse_wheel import ImpulseWheel

    require.within(0.5, 1, first_row=first_row)
    require.within(0.5, 1, guide_row=1 if guide_row is None else guide_row)
    require.within(0.5, 1, second_row=1 if second_row is None else second_row)
    if bool(guide_row) != bool(second_row):
        raise ValueError("guide_row and second_row go together")
    kept = [row for row in (first_row, guide_row, second_row) if row]
    wheel = ImpulseWheel(jet_speed_m_s, nozzle_angle_rad, blade_radius_m, kept)
    torque_n_m = wheel.torque_n_m(flow_kg_s, speed_rad_s)
    stall_n_m = wheel.torque_n_m(flow_kg_s, 0)
    leaving_m_s = wheel.rows(speed_rad_s)[-1].exit_m_s
    return torque_n_m * speed_rad_s, torque_n_m, stall_n_m, leaving_m_s, wheel.runaway_rad_s


impulse_wheel.caution = "no upper bound"


@Calculator(
    _INLET
    + (
        Field("rings", "count", 6),
        Field("diameter", "length", 0.084),
        Field("clearance", "length", 1e-4),
    ),
    (Field("leak", "mass flow"), Field("exact_below", "pressure")),
)
def gland(
    pressure_pa: float, temperature_k: float, rings: int, diameter_m: float, clearance_m: float
) -> tuple:
    """The steam that leaks through a labyrinth gland. The clearance is radial.

    The steam is that just inside it. With more pressure outside than the answer's, less leaks.
    """
    from rimguard.formulas import gland, steam

    volume_m3_kg = steam.expansion(pressure_pa, temperature_k, pressure_pa / 2)[0]
    leak_kg_s = gland.leak_kg_s(pressure_pa, volume_m3_kg, rings, diameter_m, clearance_m)
    return leak_kg_s, gland.choking_pa(pressure_pa, rings)


CALCULATORS = (trapped_steam, nozzle, wide_open, steam_rate, impulse_wheel, gland)
