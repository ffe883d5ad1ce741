"""`check` for a drive train that twists."""

import math

import pytest
from pytest import approx

from dynamics_files import PAIR, machine
from machine_files import ENGINE, SPEED, write

RPM = 30 / math.pi
ORDER = '[[train.order]]\nstation = "motor"\norder = 1\namplitude = "35 N*m"\n'
DIESEL = ENGINE + "diesel = { compression_ratio = 17, cutoff_ratio = 2.2 }\n"


@pytest.mark.parametrize("name", ["T1", "T2", "T3", "T4", "T5", "T6"])
def test_each_worked_train_gets_its_figures(check, name):
    text, expected = machine(name)
    found, rated = check(text), expected["at_speeds"][-1]
    natural_hz = [rad_s / math.tau for rad_s in expected["natural_rad_s"]]
    assert found["torsional_hz"][: len(natural_hz)] == approx(natural_hz, 2e-4)
    for station in found["stations"]:
        assert station["irregularity"] == approx(rated["irregularity"][station["name"]], 5e-3)
        torque_n_m = rated["vibratory_torque_n_m"].get(station["name"])
        assert station["vibratory_torque_n_m"] == (torque_n_m and approx(torque_n_m, 5e-3))
    assert found["irregularity"] == approx(max(rated["irregularity"].values()), 5e-3)
    listed = {(each["mode"], each["order"]): each for each in found["torsional_resonances"]}
    for theirs in expected["resonances"]:
        ours = listed[theirs["mode"], theirs["order"]]
        assert ours["rpm"] == approx(theirs["speed_rad_s"] * RPM, 2e-4)
        assert ours["torque_n_m"] == approx(theirs["order_torque_n_m"], 5e-3)


def test_the_setpoint_clears_the_crest_of_the_pickups_station_and_the_peak_that_of_any(check):
    speed = {"rated_rad_s": 1000 / RPM, "trip_rad_s": 1040 / RPM}
    at_flywheel, at_generator = (
        check(machine("T1", speed=speed, train={"pickup": name})[0])
        for name in ("flywheel", "generator")
    )
    assert at_flywheel["irregularity"] == approx(0.03124, 2e-3) and not at_flywheel["ok"]
    assert at_generator["irregularity"] == approx(0.002153, 2e-3) and at_generator["ok"]
    assert at_flywheel["peak_rpm"] == at_generator["peak_rpm"]
    assert (
        "at each start. The worst: order 2 meets torsional mode 1 at 403"
        in at_flywheel["warnings"]
    )


def test_the_peak_holds_the_swing_of_a_coupling_that_unwinds(check):
    drive = '[drive]\npower = "314.16 kW"\nshutoff_delay = "0 ms"\nclosing_time = "0 ms"\n'
    soft = PAIR.replace("84.6 kN", "6 kN")
    rigid = check(SPEED + drive + 'inertia = "3.5 kg*m^2"')["peak_rpm"]
    # 1000 N m let go at the motor: its speed swings by T J2 / (J1 (J1 + J2) w).
    swing = 1000 * 2 / (1.5 * 3.5 * math.sqrt(6000 * 3.5 / 3)) * RPM / 3000
    # It is paid for twice: a failing pickup may show only troughs, and the crests come on top.
    mean_rpm = rigid + 3300 * (1 / (1 - swing) - 1)
    assert check(SPEED + drive + soft)["peak_rpm"] == approx(mean_rpm * (1 + swing), 3e-4)


def test_a_resonance_near_running_speed_fails_unless_its_link_can_bear_it(check):
    assert "within 10 % of the running range" in check(SPEED + PAIR + ORDER)["problems"]
    assert check('[speed]\nrated = "3400 rpm"\n' + PAIR + ORDER)["ok"]
    for limit_n_m, ok in ((195, False), (205, True)):  # 35 x 2 / 3.5 / 0.1 is 200.
        bearing_it = PAIR.replace("0.1 }", f'0.1, torque_limit = "{limit_n_m} N*m" }}')
        assert check('[speed]\nrated = "3200 rpm"\n' + bearing_it + ORDER)["ok"] == ok


def test_a_stations_irregularity_limit_holds_down_to_the_minimum_speed(check, examples):
    text = (examples / "generating-set.toml").read_text().replace('"1 %"', '"0.1 %"')
    assert check(text)["ok"]
    slow = check(text.replace("1425 rpm", "1000 rpm"))
    assert '"generator" is 0.215 % at 1000 rpm' in slow["problems"]


def test_a_link_may_be_a_shaft(check):
    steel = '{ density = "0 kg/m^3", youngs_modulus = "208 GPa", poisson = 0.3 }'
    sizes = f'length = "1 m", diameter = "60 mm", bore = "20 mm", material = {steel}'
    found = check(SPEED + PAIR.replace('stiffness = "84.6 kN*m/rad"', sizes))
    stiffness = 80e9 * math.pi / 32 * (0.06**4 - 0.02**4)
    assert found["torsional_hz"] == approx([math.sqrt(stiffness * 3.5 / 3) / math.tau])
    assert found["irregularity"] is None and "resonances not checked" in found["warnings"]


def test_a_light_branch_in_resonance_is_not_excused_by_a_stiff_links_limit(check):
    stations = [("crank", 0.5, ""), ("flywheel", 5, '"5 MN*m/rad", torque_limit = "9 kN*m"')]
    stations += [("pump", 0.002, '"49.3 N*m/rad", loss_factor = 0.02')]
    train = "".join(
        f'[[train.station]]\nname = "{name}"\ninertia = "{kg_m2} kg*m^2"\n'
        + f"link = {{ stiffness = {link} }}\n" * bool(link)
        for name, kg_m2, link in stations
    )
    found = check('[speed]\nrated = "1500 rpm"\n' + DIESEL + train)
    assert 'in the link of "pump", within 10 %' in found["problems"]


def test_neither_a_larger_drive_inertia_nor_fewer_orders_flatter_a_train(check):
    assert "add the missing" in check(SPEED + '[drive]\ninertia = "14 kg*m^2"' + PAIR)["problems"]
    assert "order 6" in check(machine("T2", train={"highest_order": 3})[0])["problems"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PAIR.replace('"fan"', '"motor"'), "is taken"),
        (PAIR.replace("link = {", 'link = { to = "moter",'), 'did you mean "motor"'),
        (PAIR.replace("link = {", 'link = { to = "fan",'), "must be an earlier station"),
        (PAIR.replace("link", "# link"), "station[2] needs a link"),
        (PAIR.replace("kN*m/rad", "kN*m"), "is not a torsional stiffness"),
        (PAIR + "cylinders = 1", "add an [engine]"),
        (DIESEL + PAIR + "cylinders = [1, 2]", "list each of 1 to 1 once"),
        (DIESEL + PAIR + "cylinders = 1\nratio = 2", "need the engine's ratio"),
        (PAIR + PAIR[PAIR.rindex("[[") :] * 31, "has 33 entries: the limit is 32"),
    ],
)
def test_a_slip_is_named(rimguard, tmp_path, text, words):
    outcome = rimguard("check", write(tmp_path, SPEED + text))
    assert outcome.status == 2 and words in " ".join(outcome.err.split())
