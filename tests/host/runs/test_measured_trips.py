"""What `replay`, `report` and `log` make of a trip that really happened."""

import json
import math
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

from machine_files import write
from real_trips import edges, machine, motion, record, saved
from rimguard.guard import causes
from rimguard.records.record import POINT, TRIP
from served_boards import Bus

SLOW = {"gain": 120, "delay_s": 0.15, "closing_s": 0.4}
LIMIT = '[[limit]]\npart = "fan"\nspeed = "1800 rpm"\n'


@pytest.fixture
def replay(rimguard, tmp_path):
    def run(times_s, text=None):
        outcome = rimguard(
            "replay", write(tmp_path, text or machine()), saved(tmp_path, times_s), "--json"
        )
        assert outcome.status == 0
        return outcome.json

    return run


@pytest.fixture
def replay_log(rimguard, tmp_path):
    def run(*records, text=None):
        (path := tmp_path / "log.json").write_text(json.dumps({"records": records}))
        return rimguard("replay", write(tmp_path, text or machine()), path, "--json").json

    return run


def pasted(text, lines):
    for table, keys in tomllib.loads("\n".join(lines)).items():
        for key, value in keys.items():
            text = re.sub(rf"(?m)^{key} = .*\n", "", text)
            text = text.replace(f"[{table}]\n", f'[{table}]\n{key} = "{value}"\n')
    return text


@pytest.mark.parametrize(
    "trip",
    [
        {},
        {"gain": 150},
        {"gain": 200, "load": 400},
    ],
)
def test_a_true_file_is_measured_whatever_load_is_left(replay, trip):
    found = replay(edges(*motion(**trip), ripple=(2, 0.002), tooth_error=0.005))
    assert found["measured"]["gain_rpm_per_s"] == approx(trip.get("gain", 600), rel=0.02)
    # The guard trips a little before or after the mean speed passes the setpoint.
    trip_s = found["trip"]["time_s"] + motion(**trip)[0][0]
    assert found["measured"]["shutoff_s"] == approx(0.07 - trip_s, abs=0.006)
    assert found["contradictions"] == found["corrections"] == []


def test_the_implied_peak_is_at_full_power(replay):
    found = replay(edges(*motion(**SLOW)))["measured"]
    assert found["implied_peak_rpm"] - found["file_peak_rpm"] == approx(600 * 0.28, rel=0.05)


@pytest.mark.parametrize("setpoint", ['trip = "1650 rpm"', ""])
@pytest.mark.parametrize("trip", [SLOW, {"gain": 1500}, {"gain": 900, "delay_s": 0.1}])
def test_pasting_ends_a_contradiction_and_eases_nothing(
    replay, rimguard, tmp_path, trip, setpoint
):
    times_s, text = edges(*motion(**trip)), machine(trip=setpoint, more=LIMIT * (not setpoint))
    found = replay(times_s, text)
    mended = pasted(text, found["corrections"])
    assert found["contradictions"]
    assert all("the limit" in each for each in replay(times_s, mended)["contradictions"])
    drive = tomllib.loads(mended)["drive"]
    assert float(drive["inertia"].split()[0]) <= 10 * min(600 / trip["gain"], 1)
    peak_rpm = rimguard("check", write(tmp_path, mended), "--json").json["peak_rpm"]
    assert peak_rpm >= found["measured"]["implied_peak_rpm"]


def test_a_quicker_valve_at_part_load_changes_no_line(replay):
    found = replay(edges(*motion(gain=200)), machine(delay_s=0.2))
    assert found["measured"] and found["corrections"] == []


def test_a_speed_that_goes_on_rising_has_no_figure_and_no_cure(replay):
    found = replay(edges(*motion(gain=100, delay_s=9, after_s=-8)))
    assert found["measured"] is None and found["corrections"] == []
    assert "never shut" in found["contradictions"][-1]


def test_a_speed_that_was_turned_down_by_hand_has_no_figure(replay):
    found = replay(edges(*motion(gain=40, delay_s=2, closing_s=1, load=40, after_s=3)))
    assert found["measured"] is None and "too late" in found["unmeasured"]


def test_a_machine_that_tripped_at_a_lower_setpoint_has_no_figure(replay):
    found = replay(edges(*motion(gain=200, closing_s=0.8, trip_rpm=1590)), machine(closing_s=0.8))
    assert found["trip"] and found["measured"] is None and not found["contradictions"]


def test_a_higher_setpoint_is_named_as_the_other_explanation(replay):
    found = replay(edges(*motion(gain=200, trip_rpm=1680)))
    assert not found["measured"]["trip_seen"] and "setpoint" in found["contradictions"][0]


def test_a_signal_lost_before_the_peak_has_no_figure(replay):
    found = replay(edges(*motion(gain=200, closing_s=0.4, after_s=-0.2)), machine(closing_s=0.4))
    assert found["trip"] and found["measured"] is None and not found["contradictions"]


def test_load_that_the_trip_itself_sheds_is_no_slow_valve(replay):
    found = replay(edges(*motion(gain=150, load=450, shed=445)))
    assert found["measured"] is None and not found["contradictions"]


def test_a_rise_that_is_lost_in_the_ripple_has_no_figure(replay):
    found = replay(edges(*motion(gain=30, load=0.5), ripple=(0.37, 0.01)))
    assert found["trip"] and found["measured"] is None and not found["contradictions"]


@pytest.mark.parametrize(("size", "is_too_much"), [(0.01, False), (0.04, True)])
def test_ripple_that_check_was_not_told_of(replay, size, is_too_much):
    steady = np.arange(0, 2, 1e-4)
    found = replay(edges(steady, 1500 + 0 * steady, ripple=(2, size), tooth_error=0.01))
    assert ["irregularity" in each for each in found["contradictions"]] == [True] * is_too_much


@pytest.mark.parametrize(("size", "is_too_much"), [(0.01, False), (0.025, True)])
def test_more_ripple_than_the_torque_curve_gives(replay, tmp_path, size, is_too_much):
    # A torque of T cos(2 angle) swings the speed by T / (2 I w^2) either way: here 1 %.
    swing_n_m = 0.01 * 2 * 10 * (50 * math.pi) ** 2
    rows = (f"{n},{100 + swing_n_m * math.cos(math.radians(2 * n))}\n" for n in range(0, 361, 5))
    (tmp_path / "torque.csv").write_text("angle (deg),torque (N*m)\n" + "".join(rows))
    text, steady = machine(more='torque = "torque.csv"\n'), np.arange(0, 2, 1e-4)
    times_s = edges(steady, 1500 + 0 * steady, ripple=(2, size))
    found = replay(times_s, text)
    assert bool(found["contradictions"]) == is_too_much
    assert not replay(times_s, pasted(text, found["corrections"]))["contradictions"]


@pytest.mark.parametrize(("trip", "status"), [({}, 0), (SLOW, 1)])
def test_a_contradicted_report_fails_and_says_so(rimguard, tmp_path, trip, status):
    files = write(tmp_path, machine()), saved(tmp_path, edges(*motion(**trip)))
    outcome = rimguard("report", *files, "-o", page := tmp_path / "page.html")
    verdict = re.search("<h2>(.*)</h2>", page.read_text())[1]
    assert outcome.status == status and "Peak at full power" in page.read_text()
    assert ("contradicts" in verdict) == ("contradicts" in outcome.out) == bool(status)
    assert ("shutoff_delay =" in rimguard("replay", *files).out) == bool(status)


def test_a_rise_by_hand_is_timed_by_the_start_of_the_braking(replay_log):
    found = replay_log(record(gain=3, load=60, closing_s=0.3, after_s=0.5))
    assert found["measured"]["shutoff_s"] == approx(0.17, abs=0.01)


def test_a_record_knows_its_own_setpoint(replay_log):
    found = replay_log(record(gain=200, trip_rpm=1580))
    assert found["measured"]["shutoff_s"] == approx(0.07, abs=0.005)
    assert found["measured"]["trip_seen"] and not found["contradictions"]


def test_a_later_record_clears_the_valve_but_part_load_does_not_clear_the_gain(replay_log):
    assert replay_log(record(2, **SLOW), record(1))["contradictions"]
    assert not replay_log(record(2, gain=200), record(1, **SLOW))["contradictions"]
    standing = replay_log(record(2, gain=200), record(1, gain=700))["contradictions"]
    assert [each.split(" at least")[0] for each in standing] == ["record 1: the rotor gained"]
    assert not replay_log(record(2), record(1, gain=700))["contradictions"]


def test_no_later_record_clears_a_limit_that_was_passed(replay_log):
    found = replay_log(record(2), record(1, delay_s=0.3), text=machine(more=LIMIT))
    assert ["(fan)" in each for each in found["contradictions"]] == [True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"records": [', "not what log --json prints"),
        ('{"records": [{"trace": [{"time_s": 0, "speed_rpm": NaN}]}]}', "speed_rpm"),
        ('{"records": []}', "none of its records has a trip's trace"),
        pytest.param(json.dumps({"records": [record() | {"kind": "stop"}]}), "none", id="stop"),
        ("number,kind,speed_rpm,peak_after_s\n1,trip,1650,0.1\n", "list of records"),
        ("time_s,speed_rpm\n0,1500\n1,1600\n2,1550\n3,1500\n", "a measurement, not pulses"),
        ("time_s,speed_rpm\n-1,1500\n2,-1600\n", "impossible"),
    ],
)
def test_a_spoiled_export_is_refused_with_its_cause(rimguard, tmp_path, text, cause):
    (path := tmp_path / "export").write_text(text)
    outcome = rimguard("replay", write(tmp_path, machine()), path)
    assert outcome.status == 2 and cause in outcome.err


@pytest.fixture
def port(tmp_path):
    """A board whose valve has slowed from 70 to 150 ms in 1000 running hours."""
    with Bus(tmp_path / "adapter") as bus:
        log = bus.add_board().recorder.log
        for hours, delay_s in (0, 0.02), (1000, 0.1):
            trace = record(gain=300, delay_s=delay_s)["trace"]
            points = [each | {"speed_rad_s": each["speed_rpm"] * math.pi / 30} for each in trace]
            summary = {"kind": TRIP, "cause": causes.OVERSPEED, "setpoint_rad_s": 55 * math.pi}
            summary |= {"points": len(points), "running_s": 3600 * hours}
            log.put(summary, b"".join(map(POINT.pack, points)))
        yield bus.port


def test_log_shows_the_drift_with_no_machine_file(rimguard, port):
    found = rimguard("log", port, "--json").json
    times_s = [entry["measured"]["shutoff_s"] for entry in found["records"]]
    assert times_s == approx([0.15, 0.07], abs=0.005) and not found["contradictions"]
    assert found["drift"]["change_s"] == approx(0.08, abs=0.005) and found["drift"]["certain"]
    assert re.search(
        r"1000.0 running hours, the shut-off has grown by \d\d ms", rimguard("log", port).out
    )


@pytest.mark.parametrize("number", [(), (2,)])
def test_log_holds_the_records_against_a_machine_file(rimguard, port, tmp_path, number):
    printed = rimguard("log", port, *number, "--machine", write(tmp_path, machine())).out
    assert "contradicted: record 2: the shut-off" in printed and "shutoff_delay =" in printed
    assert "Peak at full power" in printed


def test_replay_and_report_read_what_log_exports(rimguard, port, tmp_path):
    path, trace, whole = write(tmp_path, machine()), tmp_path / "trip.csv", tmp_path / "log.json"
    rimguard("log", port, 2, "--csv", trace)
    whole.write_text(rimguard("log", port, "--json").out, encoding="utf-16")  # As PowerShell does.
    resaved = tmp_path / "resaved.csv"
    resaved.write_text(trace.read_text().replace(",", ";").replace(".", ","), newline="\r\n")
    for export in trace, whole, resaved:
        found = rimguard("replay", path, export, "--json").json
        assert found["measured"]["shutoff_s"] == approx(0.15, abs=0.005)
        assert "file contradicted" in rimguard("replay", path, export).out
        assert (
            rimguard("report", path, export, "-o", tmp_path / "page.html", "--force").status == 1
        )


def test_a_lost_signal_is_named_and_its_peak_is_the_last_reading(replay_log):
    trace = [{"time_s": t, "speed_rpm": rpm} for t, rpm in ((-0.1, 1500), (0, 0), (0.1, 0))]
    found = replay_log({"cause": "signal-loss", "trace": trace})
    assert found["peak_rpm"] == found["trip"]["rpm"] == 1500
    assert "the true peak may be higher" in found["unmeasured"]


def test_the_records_of_another_machine_draw_a_warning(rimguard, tmp_path):
    path = write(tmp_path, 'name = "Pump 1"\n' + machine())
    for name, is_other in ("Pump 1", False), ("Pump 2", True):
        (log := tmp_path / "log.json").write_text(
            json.dumps({"name": name, "records": [record()]})
        )
        assert ("one machine" in rimguard("replay", path, log).out) == is_other
