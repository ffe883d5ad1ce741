"""`replay` and `report` with a second pickup. The vote itself is tested in tests/shared."""

import tracemalloc

import numpy as np
import pytest
from pytest import approx

from machine_files import SECOND, SENSOR, SPEED, write
from rimguard_host.recordings.pair import in_step

TWO = SPEED + SENSOR + SECOND


def teeth(count, until_s, from_s=0.0, rpm=3000):
    return np.arange(from_s, until_s, 60 / rpm / count)


def saved(path, times_s):
    np.savetxt(path, times_s, fmt="%.9f", header="time_s", comments="")
    return path


def logic_capture(path, rates_hz, seconds=0.5):
    """Square waves in channels A and B, sampled at 60 kHz. A rate of 0 is a dead pickup."""
    times_s = np.arange(0, seconds, 1 / 60_000)
    levels = [(times_s * rate_hz + 0.01) % 1 > 0.5 for rate_hz in rates_hz]
    table = np.column_stack([times_s, *levels])
    np.savetxt(path, table, "%.9f,%d,%d", header="Time [s],A,B", comments="")
    return path


@pytest.fixture
def replay(rimguard, tmp_path):
    def run(first_s, second_s, machine=TWO, flags=("--json",), command="replay"):
        files = saved(tmp_path / "a.csv", first_s), "--second", saved(tmp_path / "b.csv", second_s)
        return rimguard(command, write(tmp_path, machine), *files, *flags)

    return run


def failures(found):
    return [pickup["failed_s"] for pickup in found["pickups"]]


def test_two_sound_pickups_are_each_counted_and_raise_nothing(replay):
    first_s, second_s = teeth(60, 12), teeth(24, 12)  # Each is read in several chunks.
    found = replay(first_s, second_s).json
    assert (found["trip"], found["alarms"], failures(found)) == (None, [], [None, None])
    assert [pickup["edges"] for pickup in found["pickups"]] == [len(first_s), len(second_s)]
    assert (found["edges"], found["rejected_edges"]) == (len(first_s) + len(second_s), 0)
    assert (found["recording"]["file"], found["second_recording"]["file"]) == ("a.csv", "b.csv")


@pytest.mark.parametrize("start_s", [0, -7.3, 86400.125])
@pytest.mark.parametrize(("cut", "table"), [(0, "[sensor]"), (1, "[second_sensor]")])
def test_the_pickup_that_falls_silent_is_named_with_its_time_and_cure(replay, cut, table, start_s):
    ends_s = [1 if number == cut else 2 for number in (0, 1)]
    found = replay(start_s + teeth(60, ends_s[0]), start_s + teeth(24, ends_s[1])).json
    assert found["trip"] is None and found["last_rpm"] == approx(3000, rel=1e-4)
    assert "pickups-disagree" in [alarm["alarm"] for alarm in found["alarms"]]
    assert 1 < failures(found)[cut] - start_s < 1.2 and failures(found)[1 - cut] is None
    assert any("pickup failed at" in text and table in text for text in found["warnings"])
    assert any("only its logger stopped" in text for text in found["warnings"])


def test_the_second_pickup_alone_trips_an_overspeed(replay):
    found = replay(teeth(60, 2), np.r_[teeth(24, 1), teeth(24, 2, from_s=1, rpm=3600)]).json
    assert found["trip"]["cause"] == "overspeed" and 1 < found["trip"]["time_s"] < 1.02


def test_both_cables_cut_trips_and_names_both(replay):
    found = replay(np.r_[teeth(60, 1), 2], np.r_[teeth(24, 1), 2]).json
    assert found["trip"]["cause"] == "signal-loss"
    assert failures(found) == [approx(1.03, abs=0.03)] * 2


def test_the_recording_begins_with_the_earlier_of_the_two(replay):
    trip = replay(teeth(60, 6, from_s=5.5), teeth(24, 6, from_s=5)).json["trip"]
    assert trip["cause"] == "signal-fault" and 5 < trip["time_s"] < 5.5


def test_recordings_on_different_clocks_are_called_so(replay):
    warnings = replay(teeth(60, 1), teeth(24, 101, from_s=100)).json["warnings"]
    assert any("record both on one clock" in text for text in warnings)
    refused = replay(teeth(60, 1), 1.7e9 + teeth(24, 1))
    assert refused.status == 2 and "one clock" in refused.err


def test_the_wrong_second_wheel_is_mended_under_its_own_table(replay):
    warnings = replay(teeth(60, 1), teeth(24, 1), TWO.replace("24", '"24-1"')).json["warnings"]
    assert any("no gap" in text and "[second_sensor]" in text for text in warnings)


def test_the_terminal_says_which_failed(replay):
    lines = replay(teeth(60, 2), teeth(24, 1), flags=()).out.splitlines()
    (failed,) = [line for line in lines if "FAILED" in line]
    assert "second pickup" in failed and "1200, of which 0 rejected" in failed


@pytest.mark.parametrize("first", [(), ("--channel", "A")])
def test_second_channel_alone_picks_another_channel_of_the_file(rimguard, tmp_path, first):
    capture = logic_capture(tmp_path / "capture.csv", (3000, 1200))
    flags = *first, "--second-channel", "b", "--json"
    found = rimguard("replay", write(tmp_path, TWO), capture, *flags).json
    assert (found["recording"]["channel"], found["second_recording"]["channel"]) == ("A", "B")
    assert [pickup["edges"] for pickup in found["pickups"]] == [1500, 600]
    assert (found["trip"], found["alarms"]) == (None, [])


def test_each_pickup_is_read_on_its_own_edge(rimguard, tmp_path):
    capture = logic_capture(tmp_path / "capture.csv", (3000, 1200))
    machine = write(tmp_path, TWO + 'edge = "falling"')
    found = rimguard("replay", machine, capture, "--second-channel", "B", "--json").json
    assert (found["recording"]["edge"], found["second_recording"]["edge"]) == ("rising", "falling")


@pytest.mark.parametrize(("rates_hz", "dead"), [((0, 1200), 0), ((3000, 0), 1)])
def test_a_channel_with_no_edges_is_a_dead_pickup(rimguard, tmp_path, rates_hz, dead):
    capture = logic_capture(tmp_path / "capture.csv", rates_hz)
    flags = "--second-channel", "B", "--json"
    found = rimguard("replay", write(tmp_path, TWO), capture, *flags).json
    assert found["trip"]["cause"] == "signal-fault"
    assert failures(found)[dead] == found["trip"]["time_s"] and failures(found)[1 - dead] is None
    assert any("a start needs both" in text for text in found["warnings"])
    assert ("measured on the first pickup" in found["warnings"][-1]) == (dead == 0)


def test_one_channel_for_both_is_played_with_a_warning(rimguard, tmp_path):
    edges = saved(tmp_path / "a.csv", teeth(60, 0.5))
    machine = write(tmp_path, TWO.replace("24", "60"))
    found = rimguard("replay", machine, edges, "--second", edges, "--json").json
    assert found["trip"] is None and "both pickups were read from" in found["warnings"][0]


@pytest.mark.parametrize("seconds", [0.2, 2])
def test_edge_times_may_stand_side_by_side_in_columns_of_two_lengths(rimguard, tmp_path, seconds):
    first_s, second_s = teeth(60, seconds), teeth(24, seconds)
    cells = [f"{time_s:.9f}" for time_s in second_s] + [""] * len(first_s)
    rows = [f"{time_s:.9f},{cell}" for time_s, cell in zip(first_s, cells)]
    both = tmp_path / "both.csv"
    both.write_text("\n".join(["time A (s),time B (s)", *rows]))
    command = "replay", write(tmp_path, TWO), both, "--second-channel", "B", "--json"
    found = rimguard(*command).json
    assert [pickup["edges"] for pickup in found["pickups"]] == [len(first_s), len(second_s)]
    rows[100] = rows[100].split(",")[0]
    both.write_text("\n".join(["time A (s),time B (s)", *rows]))
    assert "line 102: an empty cell" in rimguard(*command).err


def test_with_one_recording_the_first_pickup_is_replayed_alone(rimguard, tmp_path):
    edges = saved(tmp_path / "a.csv", np.r_[teeth(60, 1), 2])
    found = rimguard("replay", write(tmp_path, TWO), edges, "--json").json
    assert found["trip"]["cause"] == "signal-loss" and found["trip"]["time_s"] > 1
    assert len(found["pickups"]) == 1 and found["second_recording"] is None
    assert "replayed alone" in found["warnings"][0] and "--second" in found["warnings"][0]


def test_a_coast_down_needs_only_the_first_pickup(replay, tmp_path):
    tooth = np.arange(3000)
    coast = saved(tmp_path / "coast.csv", tooth / 3000 * (1 + tooth / 40_000))
    found = replay(teeth(60, 1), teeth(24, 1), flags=("--coast", coast, "--json")).json
    assert found["ripple"]["spacing_errors"] == [approx(0, abs=1e-3)] * 60


@pytest.mark.parametrize(
    ("machine", "rates_hz", "flags", "named"),
    [
        (SPEED + SENSOR, (3000, 1200), "--second capture.csv", "--second needs a machine with"),
        (SPEED + SENSOR, (3000, 1200), "--second-channel B", "add [second_sensor]"),
        (TWO, (3000, 1200), "--second-channel C", "Give --second-channel one of"),
        (TWO, (3000, 1200), "--channel A --second capture.csv", "Give --second-channel one of"),
        (TWO, (3000, 1200), "--channel C --second-channel B", "Give --channel one of"),
        (TWO, (3000, 0), "--second absent.csv", "absent.csv"),
        (TWO, (0, 0), "--second-channel B", "has no edges"),
    ],
)
def test_bad_input_names_its_flag(
    rimguard, tmp_path, monkeypatch, machine, rates_hz, flags, named
):
    monkeypatch.chdir(tmp_path)
    capture = logic_capture(tmp_path / "capture.csv", rates_hz, seconds=0.05)
    outcome = rimguard("replay", write(tmp_path, machine), capture, *flags.split())
    assert (outcome.status, outcome.out) == (2, "") and named in outcome.err


def test_long_recordings_are_merged_in_bounded_memory():
    def stream(rate_hz, chunks):
        return (np.arange(n * 10_000, (n + 1) * 10_000) / rate_hz for n in range(chunks))

    tracemalloc.start()
    counts, latest_s = np.zeros(2, int), -1.0
    for spans_s in in_step([stream(3000, 200), stream(7, 3)]):  # 16 MB in all.
        times_s = np.concatenate(spans_s)
        assert times_s.min() > latest_s
        counts, latest_s = counts + list(map(len, spans_s)), times_s.max()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(counts) == [2_000_000, 30_000] and peak_bytes < 2e6


def test_the_report_names_the_failed_pickup_and_both_files(replay, tmp_path):
    page = tmp_path / "page.html"
    assert replay(teeth(60, 2), teeth(24, 1), flags=("-o", page), command="report").status == 0
    verdict, _, rest = page.read_text("utf-8").partition("</section>")
    assert "The second pickup failed at 1." in verdict
    for words in ("b.csv: edge times", "b.csv: SHA-256", "second sensor", "under [second_sensor]"):
        assert words in rest


def test_the_report_never_replaces_the_second_recording(replay, tmp_path):
    flags = "-o", tmp_path / "b.csv", "--force"
    outcome = replay(teeth(60, 1), teeth(24, 1), flags=flags, command="report")
    assert outcome.status == 2 and "one of the inputs" in outcome.err
    assert (tmp_path / "b.csv").read_text().startswith("time_s")


@pytest.mark.parametrize("flag", ["--second", "--second-channel"])
def test_a_report_takes_a_second_pickup_only_beside_a_first(rimguard, tmp_path, flag):
    outcome = rimguard("report", write(tmp_path, TWO), flag, "b", "-o", tmp_path / "page.html")
    assert outcome.status == 2 and f"{flag} goes with a recording" in outcome.err
