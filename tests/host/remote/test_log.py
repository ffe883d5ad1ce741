import csv
import re
from datetime import UTC, datetime

import pytest

from pulses import RPM
from rimguard.guard import causes
from rimguard.records import record
from served_boards import Bus


@pytest.fixture
def bus(tmp_path):
    with Bus(tmp_path / "adapter") as bus:
        yield bus


@pytest.fixture
def bench(bus):
    """A board that has had an overspeed trip, an overspeed test and a failed proof test."""
    bench = bus.add_board()
    bench.turn(3000, ms=2000)
    bench.turn(3400, ms=600)
    bench.wait(100)
    bench.recorder.kind = record.OVERSPEED_TEST
    bench.trip_at_rest(causes.OVERSPEED)
    bench.recorder.record_proof_test(record.CONTACT_WELDED, 3301 * RPM, None, 0.012)
    bench.skip(1000)
    return bench


def test_the_list_marks_tests_as_tests(rimguard, bus, bench):
    _, _, proof, test, trip, _ = rimguard("log", bus.port).out.splitlines()
    assert "PROOF TEST: contact-welded" in proof
    assert "TEST: overspeed" in test
    assert trip.split()[-4:] == ["trip:", "overspeed", "3400", "3400"]


def test_json_has_every_record_with_its_trace_and_time(rimguard, bus, bench):
    proof, _, trip = rimguard("log", bus.port, "--json").json["records"]
    assert (proof["faults"], proof["guard_trip_rpm"]) == (["contact-welded"], 3301)
    assert (proof["backstop_trip_rpm"], proof["relay_time_s"], proof["trace"]) == (None, 0.012, [])
    assert (trip["number"], trip["kind"], trip["peak_rpm"]) == (1, "trip", 3400)
    assert [(point["time_s"], point["speed_rpm"]) for point in trip["trace"]] == [
        (time_s, round(rpm, 2)) for time_s, rpm in bench.trace(age=2)
    ]
    ago = datetime.now(UTC) - datetime.fromisoformat(trip["time"])
    assert ago.total_seconds() == pytest.approx(1002, abs=30)


def test_failed_pickups_are_named_after_a_restart(rimguard, bus, tmp_path):
    bench = bus.add_board(unit=2, paired=True)
    bench.guard.cut.add(0)
    bench.turn(3000, ms=1000)
    bench.wait(200)
    bench.recorder.record_proof_test(record.GUARD_FAILED, None, None, None, pickups=3)
    bench.skip(1)
    bus.add_board(store=bench.store)
    proof, trip = rimguard("log", bus.port, "--json").json["records"]
    assert (trip["pickups"], trip["faults"]) == (["first"], [])
    assert (proof["pickups"], proof["faults"]) == (["first", "second"], ["guard-failed"])
    rimguard("log", bus.port, "--csv", path := tmp_path / "out.csv")
    exported = csv.DictReader(path.read_text().splitlines())
    assert [row["pickups"] for row in exported] == ["first second", "first"]
    assert "trip: signal-fault, first pickup failed" in rimguard("log", bus.port, 1).out
    assert "guard-failed, first and second pickups failed" in rimguard("log", bus.port, 2).out


def test_a_record_from_an_earlier_boot_has_no_time_of_day(rimguard, bus, bench):
    bus.add_board(unit=2, store=bench.store)
    assert "boot 1 + 0:00:02" in rimguard("log", f"{bus.port}@2").out


def test_one_record_is_plotted(rimguard, bus, bench):
    shown = rimguard("log", bus.port, 1).out
    assert "setpoint" in shown and "Record 1: trip: overspeed" in shown
    whole = rimguard("log", bus.port, 1, "--whole").out
    first_s, whole_first_s = (float(re.search(r"-\d\.\d+", text)[0]) for text in (shown, whole))
    assert whole_first_s < -1 < first_s
    assert "12.0 ms" in rimguard("log", bus.port, 3).out


def test_the_list_and_a_trace_are_exported_and_nothing_is_overwritten(
    rimguard, bus, bench, tmp_path
):
    path = tmp_path / "out.csv"
    rimguard("log", bus.port, "--csv", path)
    assert rimguard("log", bus.port, 1, "--csv", path).status == 2
    kinds = [row["kind"] for row in csv.DictReader(path.read_text().splitlines())]
    assert kinds == ["proof-test", "overspeed-test", "trip"]
    rimguard("log", bus.port, 1, "--csv", path, "--force")
    header, first, *_, last = path.read_text().splitlines()
    assert (header, first[0], first[-7:]) == ("time_s,speed_rpm", "-", ",3000.0")
    assert last.endswith(",3400.0")


@pytest.mark.parametrize("requests_before", range(3, 12))
def test_a_trip_during_the_download_mixes_nothing_up(rimguard, bus, bench, requests_before):
    requests = []

    def trip_on_cue(request):
        requests.append(request)
        if len(requests) == requests_before:
            bench.trip_at_rest(causes.MANUAL)

    bus.on_request = trip_on_cue
    records = rimguard("log", bus.port, "--json").json["records"]
    assert [entry["number"] for entry in records] == [4, 3, 2, 1]
    assert [len(entry["trace"]) for entry in records] == [
        len(bench.trace(age)) for age in range(4)
    ]


def test_a_damaged_record_is_reported_and_the_rest_are_shown(rimguard, bus, bench):
    del bench.store.files["record-24"]
    log = rimguard("log", bus.port, "--json").json
    assert [entry["number"] for entry in log["records"]] == [3, 1]
    assert log["warnings"] == ["damaged records on the board: 1"]


def test_an_empty_log_says_so(rimguard, bus):
    bus.add_board()
    assert "No trip or test is recorded." in rimguard("log", bus.port).out
    assert "has no record 5" in rimguard("log", bus.port, 5).err


def test_what_cannot_be_read_is_an_error_with_a_cure(rimguard, bus, tmp_path):
    (file := tmp_path / "file").write_text("mine")
    for board, cure in (
        (tmp_path / "absent", "plugged in"),
        (file, "check that it is a serial port"),
        (f"{bus.port}@1,2", "one at a time"),
        (bus.port, "check the cable"),
    ):
        outcome = rimguard("log", board, "--json")
        assert (outcome.status, outcome.out) == (2, "") and cure in outcome.err
    assert file.read_text() == "mine"
