"""Djebali's turbine, gear, pump and oil coolers: his figures, or ours where he slipped."""

from math import pi

from checks import close, refuses
from rimguard.formulas import gland, impeller, nozzle, oil_cooler, pipe, pump_duty
from rimguard.formulas.gear import reduction
from rimguard.formulas.governor import load_rejection
from rimguard.formulas.impulse_wheel import ImpulseWheel
from rimguard.formulas.steam import expansion, trapped_energy_j

INLET_PA, DROP_J_KG = 1569064, 297262.8
RATED_RAD_S, TRIP_RAD_S, PUMP_RAD_S = 314.159265, 345.575192, 99.4837674
FLOW_M3_S = 0.361111111


def all_close(found, expected, rel=1e-5):
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected):
        close(ours, theirs, rel)


def curtis():
    return ImpulseWheel(725, 0.247254977, 0.35, (0.935, 0.925, 0.91))


def test_steam_that_condenses():
    all_close(expansion(9e5, 450, 1e4), (0.215856, 677550.7), 0.002)
    close(expansion(4e6, 723.15, 1e6)[0], 0.0800422, 0.002)
    close(trapped_energy_j(9e5, 450, 1e4, 0.01), 22488.9, 0.01)


def test_the_nozzles():
    close(nozzle.jet_speed_m_s(DROP_J_KG, 0.94), 724.79157)
    throat = nozzle.throat(INLET_PA, 0.172)
    all_close(throat, (856281.741, 0.274065634, 552.341034))
    close(nozzle.area_m2(2.165, throat.volume_m3_kg, throat.speed_m_s), 0.00107424953)
    close(nozzle.choked_flow_kg_s(0.001348, INLET_PA, 0.161922102), 2.79997257)
    close(nozzle.choked_flow_kg_s(0.0002216, INLET_PA, 0.161922102), 0.460292226)


def test_the_steam_rate():
    close(nozzle.steam_rate_kg_j(DROP_J_KG), 3.36402671e-06)
    close(450e3 * nozzle.steam_rate_kg_j(DROP_J_KG, 0.7), 2.1625886)
    all_close(nozzle.efficiencies(537e3, 6e3, 2.612, DROP_J_KG), (0.699336334, 0.988950276))


def test_the_curtis_wheels_triangles():
    first, guide, second = curtis().rows(RATED_RAD_S)
    all_close(first[:3], (618.973518, 0.290745402, 474.447506))
    all_close((guide.exit_m_s, second.inlet_m_s), (438.863943, 338.043606))
    close(second.exit_m_s, 215.508055)


def test_its_work_and_losses_add_up_to_the_drop():
    rows, drop_j_kg = curtis().rows(RATED_RAD_S), (725 / 0.94) ** 2 / 2
    losses = [nozzle.loss_j_kg(drop_j_kg, 0.94)] + [row.loss_j_kg for row in rows]
    losses.append(rows[-1].exit_m_s ** 2 / 2)
    all_close(losses, (34621.2936, 24093.9757, 16249.4377, 9821.80558, 23221.8609))
    close(sum(row.work_j_kg for row in rows), 189425.42)
    close(sum(losses) + 189425.42, drop_j_kg)


def test_its_power_still_rises_at_the_trip_speed():
    wheel = curtis()
    powers_w = [speed * wheel.torque_n_m(2.165, speed) for speed in (RATED_RAD_S, TRIP_RAD_S)]
    all_close(powers_w, (410106.034, 430202.402))
    all_close((wheel.torque_n_m(2.165, 0), wheel.runaway_rad_s), (1910.60878, 991.795648))


def test_the_overload_row():
    wheel = ImpulseWheel(724, 0.245800536, 0.37, [0.935])
    (row,) = wheel.rows(RATED_RAD_S)
    all_close(
        (row.inlet_m_s, row.exit_m_s, wheel.runaway_rad_s), (611.908948, 462.0313, 1897.9422)
    )
    close(RATED_RAD_S * wheel.torque_n_m(0.419, RATED_RAD_S), 55226.0489)


def test_the_gland():
    close(gland.choking_pa(INLET_PA, 6), 486999.99)
    close(gland.leak_kg_s(INLET_PA, 0.17, 6, 0.084, 1e-4), 0.0292748309)


def test_the_governor():
    machine = 11, 537e3, RATED_RAD_S, TRIP_RAD_S
    all_close(
        load_rejection(*machine, 0.04, 0.05, 0.2), (2.0217067, 326.72564, 350.0346, 0.1213024)
    )
    longest_s = load_rejection(*machine, 0.04, 0, 0, 6847).longest_response_s
    assert longest_s < 0.12
    close(load_rejection(*machine, 0.04, longest_s, 0, 6847).peak_rad_s, TRIP_RAD_S)
    assert load_rejection(*machine, 0.11, 0, 0).longest_response_s is None


def test_the_gear():
    gear = reduction(85317.855, RATED_RAD_S, 100.530965, 0.165, 1.335 * 1.24, 0.299475)
    all_close(gear, (3.125, 1404.89229, 12.5663706, 6789.37918, 0.03066624))


def test_the_pipes():
    close(pipe.flow_speed_m_s(FLOW_M3_S, 0.5), 1.83912379)
    all_close([pipe.friction_factor(d, 25e-5) for d in (0.5, 0.35)], (0.0167355894, 0.0181622327))
    close(pipe.loss_m(FLOW_M3_S, 0.5, 0, 25e-5, 1.2), 0.206943837)
    close(pipe.loss_m(FLOW_M3_S, 0.5, 8.5, 25e-5, 1.31) + 0.041, 0.315977489)
    close(pipe.loss_m(FLOW_M3_S, 0.35, 9.6, 25e-5, 1.274) + 0.0085, 1.281367)


def test_the_pumps_duty_and_its_suction_limit():
    all_close(pump_duty.duty(FLOW_M3_S, 17, 2.5, 3.8, 0.86), (20.2362351, 71662.3826, 83328.3519))
    limit = pump_duty.suction_limit(PUMP_RAD_S, 7, 0.315977489, 2.69762253, 0.1494)
    all_close(limit, (102.203071, 2.86462251))


def test_the_impeller():
    sizes = 0.33, 0.047, 0.28, 0.1
    found = impeller.impeller(0.18, 10, PUMP_RAD_S, *sizes)
    all_close(found, (16.4148216, 0.72791109, 0.100695128, 6.63807261, 3.84299158, 3.38413668))
    close(impeller.impeller(0.18, 20.235, 141.515441, *sizes).head_coefficient, 0.72791109)
    close(impeller.specific_speed(0.18, 10, PUMP_RAD_S), 261.609025)
    close(impeller.highest_specific_speed(10, 2.19), 202.637453)


def test_the_volute():
    bores_m = [impeller.volute_bore_m(0.36, 0.33, 6.45, n * pi / 4) for n in (1, 4, 7, 8)]
    all_close(bores_m, (0.10866537, 0.249874171, 0.360781048, 0.395176791))


def test_the_wear_rings():
    head_m = impeller.ring_head_m(16.5, 14.1, 6.65)
    leak_m3_s = impeller.ring_leak_m3_s(head_m, 0.306, 3e-4, 0.034, 2) / 1.5
    all_close((head_m, leak_m3_s), (7.99801665, 0.00106456999))
    close(impeller.volumetric_efficiency(0.36, 2 * 1.5 * leak_m3_s), 0.991206593)


def test_the_pump_against_its_lift():
    point = FLOW_M3_S, 20.235, PUMP_RAD_S, 17, 25.29375
    all_close(pump_duty.against_lift(*point, 109.432144), (0.462510543, 22.3068383, 81.5586584))
    all_close(pump_duty.against_lift(*point, PUMP_RAD_S / 2)[:2], (0, 25.29375 / 4))


def test_the_pump_as_a_brake():
    close(pump_duty.braked_speed_rad_s(RATED_RAD_S, 991.795648, 537e3, 87e3), 596.288317)
    close(pump_duty.braked_speed_rad_s(RATED_RAD_S, 991.795648, 100e3, 87e3), 332.280146)


def test_the_oil_and_its_coil():
    close(oil_cooler.oil_flow_m3_s(10740, 10, 915, 2260.872), 0.000519167158)
    close(oil_cooler.pump_power_w(0.000588333333, 196133, 0.72), 160.266086)
    mean_k = oil_cooler.mean_difference_k(333.15, 323.15, 288.15, 303.15, "parallel")
    overall = oil_cooler.overall_w_m2_k(47.2178, 1351.406, 0.002 / 45.1244)
    length_m = oil_cooler.area_m2(10333.9937, overall, mean_k) / (pi * 0.03)
    all_close((mean_k, overall, length_m), (30.8287933, 45.5316473, 78.1136943))


def test_the_shell_and_tube_cooler():
    ends_k = 333.15, 323.15, 288.15, 318.15
    best_k = oil_cooler.mean_difference_k(*ends_k)
    mean_k = oil_cooler.mean_difference_k(*ends_k, "two-pass")
    all_close((best_k, mean_k / best_k), (23.60445, 0.898523718))
    overall = oil_cooler.overall_w_m2_k(224.459, 196.547)
    areas_m2 = [oil_cooler.area_m2(10757.75, each, mean_k) for each in (348.9, overall)]
    all_close([overall] + areas_m2, (104.78887, 1.4537745, 4.8404179))


def test_a_cooler_with_like_ends_and_one_that_cannot_be():
    close(oil_cooler.mean_difference_k(330, 320, 290, 300), 30)
    refuses("water_out_k", oil_cooler.mean_difference_k, 330, 320, 290, 321, "parallel")
    refuses("water_out_k", oil_cooler.mean_difference_k, 330, 320, 290, 331)
