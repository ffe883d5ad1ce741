"""Piston compressors: an ideal gas, absolute pressures. Source: Hanocq (1946), ch. VII."""

from math import log, pi

from rimguard.formulas import ATMOSPHERE_PA, require

_AIR_J_KG_K = 287.05


def stage_ratio(inlet_pa: float, outlet_pa: float, stages: int = 1) -> float:
    """Return the pressure ratio of each stage that needs least work, with full intercooling.

    It is (outlet / inlet)^(1 / stages). Valid for 1 to 8 stages. Source: Hanocq (1946), ch. VII.

    >>> round(stage_ratio(1e5, 9e5, 2), 2)
    3.0
    """
    require.positive(inlet_pa=inlet_pa, outlet_pa=outlet_pa)
    require.below(outlet_pa, "outlet_pa", inlet_pa=inlet_pa)
    require.whole(1, 8, stages=stages)
    return (outlet_pa / inlet_pa) ** (1 / stages)


def volumetric_efficiency(
    inlet_pa: float, outlet_pa: float, clearance: float, exponent: float = 1.4, stages: int = 1
) -> float:
    """Return the share of the first stage's stroke that draws in gas.

    It is 1 - clearance (ratio^(1 / exponent) - 1). Valid for an ideal gas with no leaks.
    Source: Hanocq (1946), ch. VII.

    >>> round(volumetric_efficiency(1e5, 7e5, 0.05), 3)
    0.849
    """
    require.within(0, 1, clearance=clearance)
    require.within(1, 2, exponent=exponent)
    share = 1 - clearance * (stage_ratio(inlet_pa, outlet_pa, stages) ** (1 / exponent) - 1)
    if share <= 0:
        raise ValueError("clearance is too large to reach outlet_pa")
    return share


def work_j(
    inlet_pa: float, outlet_pa: float, intake_m3: float, exponent: float = 1.4, stages: int = 1
) -> float:
    """Return the work to deliver a volume drawn in. An `exponent` of 1 is isothermal.

    W = stages x p V (ratio^a - 1) / a, with a = 1 - 1 / exponent. Valid for an ideal gas and full
    intercooling. Source: Hanocq (1946), ch. VII.

    >>> round(work_j(1e5, 7e5, 0.01))
    2603
    """
    require.positive(intake_m3=intake_m3)
    require.within(1, 2, exponent=exponent)
    ratio = stage_ratio(inlet_pa, outlet_pa, stages)
    power = 1 - 1 / exponent
    # Close to isothermal, the difference would lose its digits; the logarithm is its limit.
    per_stage = (ratio**power - 1) / power if power > 1e-4 else log(ratio)
    return stages * inlet_pa * intake_m3 * per_stage


def speed_limit_rad_s(stroke_m: float, piston_speed_m_s: float = 3) -> float:
    """Return the shaft speed for a mean piston speed; Hanocq keeps to 2.5 to 3 m/s.

    w = pi x piston speed / stroke. Valid for any crank. Source: Hanocq (1946), ch. VII.

    >>> round(speed_limit_rad_s(0.3), 1)
    31.4
    """
    require.positive(stroke_m=stroke_m, piston_speed_m_s=piston_speed_m_s)
    return pi * piston_speed_m_s / stroke_m


def receiver_test(
    volume_m3: float,
    time_s: float,
    start_pressure_pa: float,
    start_temp_k: float,
    end_pressure_pa: float,
    end_temp_k: float,
    ambient_pa: float = ATMOSPHERE_PA,
    ambient_k: float = 288.15,
) -> "tuple[float, float]":
    """Return the kg/s and the m³/s of free air that filled a receiver in `time_s`.

    The flow is V (p2 / T2 - p1 / T1) / (R t). Valid for dry air. Source: Hanocq (1946), ch. VII.

    >>> [round(figure, 3) for figure in receiver_test(2, 120, 1e5, 290, 7e5, 310)]
    [0.111, 0.091]
    """
    require.positive(volume_m3=volume_m3, time_s=time_s, ambient_pa=ambient_pa)
    require.positive(start_pressure_pa=start_pressure_pa, end_pressure_pa=end_pressure_pa)
    require.positive(start_temp_k=start_temp_k, end_temp_k=end_temp_k, ambient_k=ambient_k)
    gain_pa_k = end_pressure_pa / end_temp_k - start_pressure_pa / start_temp_k
    mass_kg_s = volume_m3 * gain_pa_k / (_AIR_J_KG_K * time_s)
    if mass_kg_s <= 0:
        raise ValueError("end_pressure_pa shows no air gained")
    return mass_kg_s, mass_kg_s * _AIR_J_KG_K * ambient_k / ambient_pa
