"""The setpoint and the peak after a trip, on both interpreters."""

from math import pi, sin, sqrt

from checks import Random, close, refuses
from rimguard.limits import assess
from rimguard.limits.drive.ripple import drive_torque
from rimguard_host.remarks import assess_in_full

RPM = pi / 30
# What docs/limits.md allows the guard on 60 teeth at 3300 rpm.
DELAY_S = 0.04 + 16 / 3300
ROUGH = 1.015


def turbine(trip_rpm=None, limit_rpm=None, wheel="60", **drive):
    settings = {
        "speed": {"rated_rad_s": 3000 * RPM, "trip_rad_s": trip_rpm and trip_rpm * RPM},
        "sensor": {"wheel": wheel, "ratio": 1.0},
        "drive": {
            "inertia_kg_m2": 11.0,
            "power_w": 537e3,
            "shutoff_delay_s": 0.02,
            "closing_time_s": 0.1,
        },
    }
    settings["drive"].update(drive)
    if limit_rpm:
        settings["rim"] = {"outer_diameter_m": 2.0, "speed_limit_m_s": limit_rpm * RPM}
    return settings


def sine_torque(mean_n_m, amplitude_n_m):
    return {
        "cycle_rad": 2 * pi,
        "first_rad": 0.0,
        "angle_steps": 120,
        "angles": list(range(120)),
        "value_step": 0.1,
        "values": [round(10 * (mean_n_m + amplitude_n_m * sin(i * pi / 60))) for i in range(120)],
    }


def mentions(findings, *words):
    return any(all(word in finding for word in words) for finding in findings)


def risks(result):
    return [gap.name + ": " + gap.risk for gap in result.exceptions]


def test_peak_agrees_with_the_equation_of_motion():
    speed_rad_s = ROUGH * 3300 * RPM
    open_s = DELAY_S + 0.02
    step_s = (open_s + 0.1) / 200
    for step in range(200):
        valve = min(1, 1 - ((step + 0.5) * step_s - open_s) / 0.1)
        speed_rad_s += 537e3 / (3000 * RPM) * valve / 11 * step_s
    close(assess_in_full(turbine(3300)).peak_rad_s, speed_rad_s, 1e-4)


def test_trapped_energy_alone_sets_the_peak():
    result = assess_in_full(
        turbine(3300, power_w=0.0, trapped_energy_j=0.21 * 5.5 * (3300 * RPM) ** 2)
    )
    close(result.peak_rad_s, sqrt(ROUGH**2 + 0.21) * 3300 * RPM)


def test_slow_detection_by_one_tooth_raises_the_peak():
    gain_rad_s = 537e3 / (3000 * RPM) / 11 * (0.04 + 4 / 55 + 0.07)
    close(assess_in_full(turbine(wheel="1")).peak_rad_s, 1.01 * 3300 * RPM + gain_rad_s)


def test_geared_wheel_is_seen_sooner():
    geared = turbine(wheel="1")
    geared["sensor"]["ratio"] = 4.0
    assert (
        assess_in_full(geared).peak_rad_s
        < assess_in_full(turbine(wheel="1")).peak_rad_s - 18 * RPM
    )


def test_only_the_speed_is_needed_and_the_gaps_are_named():
    result = assess_in_full({"speed": {"rated_rad_s": 100.0}})
    close(result.trip_rad_s, 110)
    assert result.ok and result.peak_rad_s is None and result.irregularity is None
    for table in ("[rim]", "[[disc]]", "[shaft]", "[sensor]"):
        assert mentions(result.assumptions, "not checked", table)


def test_default_setpoint_is_lowered_until_the_peak_fits():
    result = assess_in_full(turbine(limit_rpm=3400))
    assert result.ok and 3399 * RPM < result.peak_rad_s < 3400 * RPM
    assert mentions(result.warnings, "rim governs", "lowered")


def test_default_setpoint_is_lowered_for_the_least_excess():
    limit_rad_s = 0.9995 * assess_in_full(turbine()).peak_rad_s
    assert assess_in_full(turbine(limit_rpm=limit_rad_s / RPM)).peak_rad_s < limit_rad_s


def test_given_setpoint_is_kept_and_fails_with_one_that_would_pass():
    result = assess_in_full(turbine(3300, limit_rpm=3350))
    close(result.trip_rad_s, 3300 * RPM)
    assert mentions(result.problems, "rim governs at 3350 rpm", "set speed.trip below")
    advised_rpm = int(result.problems[0].split("below ")[1].split(" ")[0])
    assert assess_in_full(turbine(advised_rpm - 1, limit_rpm=3350)).ok
    assert not assess_in_full(turbine(advised_rpm + 5, limit_rpm=3350)).ok


def test_fails_when_no_setpoint_is_both_safe_and_clear_of_rated_speed():
    assert mentions(assess_in_full(turbine(limit_rpm=3150)).problems, "rim", "shut off sooner")


def test_wheel_sold_too_fast():
    rim = {"outer_diameter_m": 0.6858, "speed_limit_m_s": 25.4}
    result = assess_in_full({"speed": {"rated_rad_s": 1000 * RPM}, "rim": rim})
    assert mentions(result.problems, "rim governs at 707 rpm", "rated speed is 1000 rpm")


def test_lowest_limit_governs():
    settings = turbine(limit_rpm=4000)
    settings["stated_limits"] = [{"part": "generator", "speed_rad_s": 3600 * RPM}]
    assert assess_in_full(settings).governing == ("generator", 3600 * RPM)


def test_setpoint_needs_its_margin_over_rated_speed():
    assert assess_in_full(turbine(3090)).ok
    assert mentions(assess_in_full(turbine(3080)).problems, "3 %", "above 3090 rpm")
    relaxed = turbine(3080)
    relaxed["speed"]["trip_margin"] = 0.02
    assert assess_in_full(relaxed).ok


def test_ripple_crests_count_in_the_peak_and_the_margin():
    # A sine of amplitude T once a turn has an excess work of 2 T.
    rippling = turbine(3120, torque=sine_torque(0, 0.02 * 11 * (3000 * RPM) ** 2))
    result = assess_in_full(rippling)
    close(result.irregularity, 0.04, 1e-3)
    # A failing pickup may show only the troughs, so the mean may be that much over the setpoint.
    unseen_rad_s = 3120 * RPM * 1.015 * (1 / 0.98 - 1)
    close(
        result.peak_rad_s, 1.02 * (assess_in_full(turbine(3120)).peak_rad_s + unseen_rad_s), 1e-4
    )
    assert mentions(result.problems, "3060 rpm of normal running", "above 3152 rpm")


def test_irregularity_over_its_limit_names_the_inertia_needed():
    settings = turbine(torque=sine_torque(0, 0.02 * 11 * (3000 * RPM) ** 2))
    settings["speed"]["irregularity_limit"] = 0.01
    assert mentions(assess_in_full(settings).problems, "irregularity", "above 43.99 kg*m^2")


def test_mean_torque_drives_the_overshoot_where_no_power_is_given():
    settings = turbine(3300, power_w=None, torque=sine_torque(1100, 0))
    gain_rad_s = 100 * (DELAY_S + 0.07)
    close(assess_in_full(settings).peak_rad_s, ROUGH * 3300 * RPM + gain_rad_s)


def test_torque_that_belies_the_power_draws_a_warning():
    # 537 kW is 1709 N*m at rated speed.
    assert mentions(assess_in_full(turbine(torque=sine_torque(2000, 0))).warnings, "drive.power")
    assert not mentions(
        assess_in_full(turbine(torque=sine_torque(1700, 0))).warnings, "drive.power"
    )


def test_alarm_outside_the_useful_range_draws_a_warning():
    for alarm_rpm, warned in ((2900, True), (3150, False), (3400, True)):
        settings = turbine()
        settings["speed"]["alarm_rad_s"] = alarm_rpm * RPM
        assert mentions(assess_in_full(settings).warnings, "speed.alarm") == warned


def test_drive_torque_repeats_each_cycle():
    torque_n_m, cycle_rad = drive_torque(turbine(torque=sine_torque(100, 50)))
    close(torque_n_m(2 * cycle_rad + pi / 6, 0.0), 125, 1e-4)
    assert drive_torque(turbine()) is None


def test_setpoint_lowered_in_double_precision_passes_on_any_interpreter():
    random = Random(2)
    for _ in range(5):
        limit_rpm = random.uniform(3250, 3350)
        exact_rpm = sqrt((limit_rpm * RPM) ** 2 - 2 * 2e4 / 11) / RPM / ROUGH
        assert assess_in_full(turbine(exact_rpm, limit_rpm, power_w=0.0, trapped_energy_j=2e4)).ok
        result = assess_in_full(turbine(None, limit_rpm, power_w=0.0, trapped_energy_j=2e4))
        assert result.ok and result.peak_rad_s < limit_rpm * RPM
        close(result.trip_rad_s, exact_rpm * RPM, 2e-4)


def test_impossible_part_is_named():
    settings = turbine(limit_rpm=4000)
    settings["rim"]["outer_diameter_m"] = -1.0
    refuses("rim: diameter_m", assess, settings)


def test_a_stronger_torque_curve_outweighs_the_stated_power():
    by_torque = turbine(3300, power_w=None, torque=sine_torque(2000, 0))
    both = turbine(3300, torque=sine_torque(2000, 0))
    close(assess_in_full(both).peak_rad_s, assess_in_full(by_torque).peak_rad_s)
    close(assess_in_full(both).drive_rad_s2, 2000 / 11)


def least(wheel="60", given_rpm=None, **drive):
    settings = turbine(3300, wheel=wheel, **drive)
    settings["sensor"]["least_speed_rad_s"] = given_rpm and given_rpm * RPM
    return assess_in_full(settings)


GAIN_RAD_S2 = 537e3 / (3000 * RPM) / 11


def test_the_least_speed_is_a_tenth_of_the_setpoint_unless_the_ceiling_needs_more():
    close(least(inertia_kg_m2=22).least_rad_s, 330 * RPM)
    for wheel, unseen_turns in (("12", 1), ("12-1", 16 / 12), ("4", 1.75), ("1", 4)):
        close(least(wheel).least_rad_s, sqrt(8 * GAIN_RAD_S2 * 2 * pi * unseen_turns), 1e-3)
        assert not mentions(risks(least(wheel)), "pass the peak")
    least_rad_s = least("1024", inertia_kg_m2=2.75).least_rad_s  # Here a dropout governs.
    close(least_rad_s, 8 * 4 * GAIN_RAD_S2 * (0.02 + 8 / 1024 * 2 * pi / least_rad_s), 1e-3)


def test_the_least_speed_of_a_drive_that_needs_4_s_stays_low():
    for wheel, most in (("60", 0.12), ("24", 0.2), ("4", 0.35)):
        settings = turbine(1650, wheel=wheel, power_w=11 * (1500 * RPM) ** 2 / 4)
        settings["speed"]["rated_rad_s"] = 1500 * RPM
        assert assess_in_full(settings).least_rad_s <= most * 1650 * RPM


def test_a_given_least_speed_is_kept_if_the_guard_can_follow_it():
    close(least("60", 500).least_rad_s, 500 * RPM)
    assert mentions(least("1", 400).warnings, "least_speed is raised to 1688 rpm")
    assert mentions(least(given_rpm=100, inertia_kg_m2=200).warnings, "raised to 165")
    assert mentions(least(given_rpm=2900).warnings, "below 2900 rpm", "lower sensor.least_speed")
    assert not mentions(least(given_rpm=2500).warnings, "least_speed")
    assert mentions(least(given_rpm=3000).problems, "least_speed below the rated 3000 rpm")


def test_a_wheel_too_coarse_for_its_drive_is_still_relied_on_at_rated_speed():
    for inertia_kg_m2, bounded in ((3, True), (0.2, False)):
        result = least("1", inertia_kg_m2=inertia_kg_m2)
        close(result.least_rad_s, 0.85 * 3000 * RPM)
        assert mentions(risks(result), "one-pickup", "so few teeth", "pass the peak") != bounded


def test_each_wheel_and_ripple_that_the_ceiling_cannot_cover_is_named():
    for wheel, amplitude, covered in (
        ("60", 0.11, True),
        ("60", 0.13, False),
        ("12+1", 0.01, True),
        ("12+1", 0.02, False),
        ("24+2", 0, False),
        ("4-1", 0, False),
    ):
        result = least(wheel, torque=sine_torque(0, amplitude * 11 * (3000 * RPM) ** 2))
        assert mentions(risks(result), "pass the peak") != covered, wheel


def test_check_pays_for_the_slower_of_two_wheels():
    alone = assess_in_full(turbine(3300, wheel="4"))
    for wheels in (("60", "4"), ("4", "60")):
        settings = turbine(3300, wheel=wheels[0])
        settings["second_sensor"] = {"wheel": wheels[1], "ratio": 1.0}
        result = assess_in_full(settings)
        close(result.peak_rad_s, alone.peak_rad_s)
        close(result.least_rad_s, alone.least_rad_s)
        assert not mentions(risks(result), "one-pickup")


def test_sparks_too_few_to_be_regular_at_the_setpoint_are_paid_for_by_their_slower_turn():
    gain_rad_s2 = GAIN_RAD_S2 * 11 / 0.5
    driven_s = 0.04 + 4 / 55 + 0.02 + 0.05
    close(
        least("1", inertia_kg_m2=0.5).peak_rad_s, 1.5 * 1.01 * 3300 * RPM + gain_rad_s2 * driven_s
    )


def test_mains_hum_that_would_pass_for_running_is_named():
    # 120 Hz reads as 1800 rpm on 4 teeth, and on 24 as 300, which is under the least speed.
    for wheel, warned in (("1", True), ("4", True), ("24", False), ("60", False)):
        assert mentions(risks(least(wheel)), "mains") == warned


def test_a_start_timeout_that_ends_before_the_first_pulses_draws_a_warning():
    settings = turbine(3300, wheel="1")
    for timeout_s, warned in ((2.5, True), (2.7, False)):  # 14 turns at a sixth of the gain.
        settings["speed"]["start_timeout_s"] = timeout_s
        assert mentions(assess_in_full(settings).warnings, "healthy start", "2.61 s") == warned


def test_a_drive_that_can_pass_the_setpoint_before_the_start_timeout_is_named():
    assert mentions(risks(least()), "unseen for 30 s", "the setpoint in 2.2 s")
    assert mentions(risks(assess_in_full(turbine(limit_rpm=4500))), "a limit in 3 s")
    assert not mentions(risks(least(inertia_kg_m2=150)), "dead pickup")
    undescribed = turbine()
    del undescribed["drive"]
    assert mentions(risks(assess_in_full(undescribed)), "dead pickup")


def test_each_choice_that_gives_up_the_promise_is_named():
    assert not mentions(assess_in_full(turbine()).warnings, "promise")
    for table, key, value in (
        ("sensor", "signal_loss", "alarm"),
        ("speed", "standby_contact", True),
    ):
        settings = turbine()
        settings[table][key] = value
        assert mentions(assess_in_full(settings).warnings, key, "promise")


def test_an_acceleration_above_that_can_do_nothing_draws_a_warning():
    for limit, above_rpm, warned in ((None, 3100, True), (50.0, 3100, False), (50.0, 3400, True)):
        settings = turbine()
        settings["speed"].update(
            acceleration_rad_s2=limit, acceleration_above_rad_s=above_rpm * RPM
        )
        assert mentions(assess_in_full(settings).warnings, "acceleration_above") == warned


def test_only_settings_can_be_assessed():
    refuses("settings must be", assess, "machine.toml")
    refuses("settings must be", assess, {})
