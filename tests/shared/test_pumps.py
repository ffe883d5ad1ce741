"""Pumps, air vessels and compressors, against the worked cases of Hanocq and Djebali."""

from math import pi, sqrt, tan

from checks import close, refuses
from rimguard.formulas import (
    GRAVITY_M_S2,
    air_vessel,
    compressor,
    piston_pump,
    pump_valve,
    rotary_pump,
)

RPM = pi / 30
BORE_M = sqrt(4 * 0.02 / pi)  # A piston of 0.02 m².

# Hanocq's table of suction lifts, recomputed: by stroke, from 40 to 100 rpm.
LIFTS_M = {
    1.0: (7.926486, 7.322634, 6.584593, 5.712363, 4.705943, 3.565334, 2.290536),
    0.8: (8.141189, 7.658107, 7.067674, 6.36989, 5.564755, 4.652267, 3.632429),
    0.6: (8.355891, 7.99358, 7.550756, 7.027418, 6.423566, 5.739201, 4.974322),
    0.4: (8.570594, 8.329054, 8.033837, 7.684945, 7.282377, 6.826134, 6.316215),
    0.3: (8.677946, 8.49679, 8.275378, 8.013709, 7.711783, 7.3696, 6.987161),
}


def test_hanocqs_suction_table():
    for stroke_m, lifts_m in LIFTS_M.items():
        for rpm, lift_m in zip(range(40, 101, 10), lifts_m):
            head_m = piston_pump.column_head_m(0.2, stroke_m, 0.2, 1, rpm * RPM)
            close(10.33 - 1.33 - head_m, lift_m, rel=1e-4)
        close(piston_pump.suction_limit_rad_s(0.2, stroke_m, 0.2, 1, lift_m, 0.2, 1.33), 100 * RPM)


def test_a_narrow_port_moves_the_worst_point_away_from_dead_centre():
    inertia_m = 10**2 * 0.15 * 2 / GRAVITY_M_S2
    for port_m2, narrow in ((0.02, False), (0.003, True)):
        port_m = (0.02 * 10 * 0.15 / port_m2) ** 2 / (2 * GRAVITY_M_S2)
        expected_m = port_m + inertia_m**2 / (4 * port_m) if narrow else inertia_m
        close(piston_pump.column_head_m(BORE_M, 0.3, BORE_M, 2, 10, 0, port_m2), expected_m, 1e-4)


def test_the_delivery_column_parts():
    limit_rad_s = piston_pump.delivery_limit_rad_s(BORE_M, 0.3, BORE_M / sqrt(2), 30, 20, 0, 0)
    close(limit_rad_s, 5.748775, rel=1e-4)


def test_losses_that_are_not_given_are_those_of_cold_water():
    column = BORE_M, 0.3, BORE_M, 10, 3, 0
    per_metre = 9.80665 / (0.15 * 10)
    close(piston_pump.suction_limit_rad_s(*column), sqrt(per_metre * (10.33 - 1.33 - 3)))
    close(piston_pump.delivery_limit_rad_s(*column), sqrt(per_metre * (10.33 - 0.24 + 3)))


def test_hanocqs_waterworks_pump():
    close(piston_pump.flow_m3_s(0.485, 0.7, 70 * RPM, 4, 0.98), 0.5914312, rel=1e-4)


def test_hanocqs_valve_constants():
    close(pump_valve.speed_limit_rad_s(BORE_M, 0.3, 1) ** 2 * 0.15 * 0.02, 0.26, rel=0.025)
    close(tan(pump_valve.motion(BORE_M, 0.3, 1, 1, RPM)[0]), 0.0394096, rel=1e-4)
    close(pump_valve.gap_speed_m_s(), 2.657214, rel=1e-4)


def test_valve_motion():
    lag_rad, lift_m, closing_m_s = pump_valve.motion(BORE_M, 0.3, 0.6, 0.015, 60 * RPM)
    close(lag_rad, 0.05904569, rel=1e-4)
    close(lift_m, 0.01180228, rel=1e-4)
    close(closing_m_s, 0.07415589, rel=1e-4)


def test_air_vessel_of_a_single_acting_pump():
    close(air_vessel.stored_share(1), 0.55, rel=0.003)
    close(air_vessel.air_volume_m3(1, 1, 0.025, exponent=1), 22.0, rel=0.003)


def test_air_vessel_of_a_double_acting_pump_is_twice_the_printed_one():
    close(air_vessel.stored_share(2), 0.2105137, rel=1e-4)
    isothermal_m3 = air_vessel.air_volume_m3(1, 2, 0.025, exponent=1)
    close(isothermal_m3, 8.420546, rel=1e-4)
    close(isothermal_m3 / 2, 4.2, rel=0.005)  # Against the volume of a whole turn.


def test_air_is_adiabatic_unless_stated():
    close(air_vessel.air_volume_m3(1, 3, 0.025), 1.4 * 0.00904 / 0.025, rel=1e-3)


def test_compressor_stage():
    filling = compressor.volumetric_efficiency(1e5, 7e5, 0.05)
    close(filling, 0.8492704, rel=1e-4)
    close(compressor.work_j(1e5, 7e5, 0.01 * filling), 2210.427, rel=1e-4)
    for exponent in (1, 1.00001):
        close(compressor.work_j(1e5, 7e5, 0.01 * filling, exponent), 1652.604, rel=1e-4)


def test_equal_stages_need_least_work():
    close(compressor.stage_ratio(1e5, 35e5, 4), 2.432299, rel=1e-4)
    works_j = [
        compressor.work_j(1e5, ratio * 1e5, 1) + compressor.work_j(ratio * 1e5, 9e5, 1 / ratio)
        for ratio in (2.9, 3.0, 3.1)
    ]
    assert min(works_j) == works_j[1]
    close(compressor.work_j(1e5, 9e5, 1, stages=2), works_j[1])


def test_piston_speed_limits_a_compressor():
    close(compressor.speed_limit_rad_s(0.3), 300 * RPM)


def test_filling_a_receiver():
    mass_kg_s, free_air_m3_s = compressor.receiver_test(2, 120, 1e5, 290, 7e5, 310)
    close(mass_kg_s, 0.1110862, rel=1e-4)
    close(free_air_m3_s, 0.09068167, rel=1e-4)


def test_djebalis_affinity_table():
    for rpm, printed in (
        (900, (0.341944444, 9, 72593.7266)),
        (930, (0.353333333, 9.6, 79875.1642)),
        (970, (0.369166667, 10.44, 90466.3463)),
        (1000, (0.380555556, 11.1, 99292.3313)),
    ):
        duty = rotary_pump.affinity(1300 / 3600, 10, 85317.855, 950 * RPM, rpm * RPM)
        for actual, expected in zip(duty, printed):
            close(actual, expected, rel=0.005)


def test_djebalis_pump_would_cavitate():
    close(rotary_pump.suction_head_m(3.38, 14), 2.7, rel=0.002)
    close(rotary_pump.cavitation_speed_rad_s(3.38, 14, 950, 2.19), 950 * sqrt(2.19 / 2.7), 0.001)


def test_djebalis_gear_pump():
    close(rotary_pump.gear_flow_m3_s(0.048, 0.0024, 0.0155, 3000 * RPM), 32.0 / 60e3, rel=0.002)


def test_impossible_duties_are_refused():
    refuses("lift_m", piston_pump.suction_limit_rad_s, 0.2, 0.3, 0.2, 1, 9.5, 0.2, 1.33)
    refuses("crank_to_rod", piston_pump.suction_limit_rad_s, 0.2, 0.3, 0.2, 1, 3, 5)
    refuses("pipe_bore_m", piston_pump.delivery_limit_rad_s, 0.2, 0.3, 0, 1, 3)
    refuses("deliveries", air_vessel.stored_share, 0)
    refuses("pressure_swing", air_vessel.air_volume_m3, 1, 1, 2.5)
    refuses("inlet_pa", compressor.work_j, 7e5, 1e5, 1)
    refuses("clearance", compressor.volumetric_efficiency, 1e5, 100e5, 0.05)
    refuses("end_pressure_pa", compressor.receiver_test, 2, 120, 1e5, 290, 1e5, 310)
