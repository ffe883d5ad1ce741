"""`replay` gives no answer, and no advice, from a file that it did not understand."""

import os
import signal
import subprocess
import sys
import time
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from machine_files import write
from rimguard.guard.wheel import Wheel
from rimguard_host.errors import InputError
from rimguard_host.recordings import RecordingOptions, open_recording
from rimguard_host.recordings.wheel_fit import WheelFit
from rimguard_host.remote.sheets import readings_log

ROWS = 300


def machine(folder, wheel, speed=""):
    return write(folder, f'[speed]\nrated = "3000 rpm"\n{speed}\n[sensor]\nwheel = "{wheel}"\n')


def saved(folder, columns):
    rows = (",".join(x if x == "" else f"{x:.9g}" for x in row) for row in zip(*columns.values()))
    path = folder / "recording.csv"
    path.write_text("\n".join([",".join(columns), *rows]))
    return path


def test_a_signal_that_gives_no_speed_is_refused_with_what_was_found(rimguard, tmp_path):
    count = np.arange(40)
    path = saved(tmp_path, {"time_s": count * 2, "flag": count // 8 % 2, "spare": 0 * count})
    outcome = rimguard("replay", machine(tmp_path, 60), path)
    assert outcome.status == 2 and not outcome.out
    assert "logic levels in 'flag'" in outcome.err and "2 edges in 78 s" in outcome.err


def test_a_short_capture_and_a_lone_column_are_only_warned_of(rimguard, tmp_path):
    times_s = np.arange(400) * 2e-5
    for columns, said in (
        ({"time_s": times_s, "V": np.sin(2 * np.pi * 3000 * times_s)}, "too short"),
        ({"time_s": np.arange(300) * 1.5}, "no speed was measured"),
    ):
        found = rimguard("replay", machine(tmp_path, 60), saved(tmp_path, columns), "--json").json
        assert any(said in warning for warning in found["warnings"])


@pytest.mark.parametrize("flags", [[], ["--channel", "irregularity"]])
def test_what_watch_logs_is_refused_by_name(rimguard, tmp_path, flags):
    with readings_log(tmp_path / "log.csv") as add:
        for n in range(20):
            add({"board": "COM3@1", "speed_rpm": 3000 + n, "irregularity": n % 2 / 100})
    outcome = rimguard("replay", machine(tmp_path, 60), tmp_path / "log.csv", *flags)
    assert outcome.status == 2 and "what watch logs" in outcome.err


@pytest.mark.parametrize(
    ("wheel", "last_periods", "warns"),
    [
        (60, np.tile([0.8, 0.8, 2.4, 0.8, 1.6], 20), True),
        (1, [0.95, 0.9, 0.85], True),
        (60, [1] * 50, False),
        (60, np.geomspace(1, 30, 3000), False),
    ],
    ids=["damaged", "still gaining", "steady", "run down"],
)
def test_unread_last_turns_may_hide_the_peak(rimguard, tmp_path, wheel, last_periods, warns):
    times_s = np.cumsum([1] * 12 * wheel + list(last_periods)) / 50 / wheel
    path = saved(tmp_path, {"time_s": times_s})
    found = rimguard("replay", machine(tmp_path, wheel), path, "--json").json
    assert any("peak may be higher" in warning for warning in found["warnings"]) == warns


def logs():
    """Yield recordings of several channels, in each of which `pickup` pulses at 203 Hz."""
    times_s = np.arange(ROWS) * 2e-4
    turns = 203 * times_s
    others = {"supply": 24 + 0 * turns, "cam": np.floor(turns / 4) % 2, "temp": 20 + times_s}
    signals = (
        np.sin(2 * np.pi * turns),
        0.05 + 0.04 * np.sin(2 * np.pi * turns),
        turns * 2 // 1 % 2,
    )
    for clock in ({"time_s": times_s}, {"Time (ms)": 1e3 * times_s}, {"time": times_s}):
        for pickup in signals:
            yield clock | {"pickup": pickup, "supply": others["supply"]}, None
            yield {"n": np.arange(ROWS)} | clock | {"pickup": pickup}, None
            yield clock | {"pickup": pickup} | others, "pickup"
    yield {"time_s": times_s, "pulses": turns // 1, "supply": others["supply"]}, None


def damaged(columns):
    names = list(columns)
    for name in names:
        yield {each: columns[each] for each in names if each != name}
        yield columns | {name: [""] * ROWS}
    for a, b in combinations(names, 2):
        yield {(swap := {a: b, b: a}.get(each, each)): columns[swap] for each in names}
        if "cam" not in (a, b):  # Another pickup under this one's name is beyond knowing.
            yield columns | {a: columns[b], b: columns[a]}


@pytest.mark.parametrize("part", range(4))
def test_a_column_removed_emptied_or_swapped_never_gives_another_speed_in_silence(tmp_path, part):
    right = 0
    for whole, channel in list(logs())[part::4]:
        for columns in damaged(whole):
            try:
                path = saved(tmp_path, columns)
                recording = open_recording(path, "rising", RecordingOptions(channel=channel))
                edges_s = np.concatenate(list(recording.edges()))
            except InputError:
                continue
            if not recording.warnings and len(edges_s) > 3:
                assert 1 / np.diff(edges_s).mean() == pytest.approx(203, rel=0.01), list(columns)
                right += 1
    assert right > 20


def advice(wheel, turn):
    fit = WheelFit()
    jitter = np.random.default_rng(1).normal(1, 0.01, 40 * len(turn))
    fit.take(np.cumsum(np.tile(turn, 40) * jitter))
    return fit.warnings(Wheel(wheel), "rising", "sensor")


def test_a_right_wheel_is_never_told_to_be_another():
    random = np.random.default_rng(2)
    for _ in range(300):
        gaps = random.integers(1, 4, random.integers(1, 4))
        part = np.concatenate([[1] * random.integers(1, 14) + [gap + 1] for gap in gaps])
        repeats = random.integers(1, 7)
        wheel = "-".join(map(str, [part.sum() * repeats, *np.tile(gaps, repeats)]))
        assert advice(wheel, np.tile(part, repeats)) == [], wheel
    assert advice("8", [1, 1, 1, 1, 1, 1, 1, 2]) == advice("7+1", [1] * 6 + [0.4, 0.6]) == []


def test_a_wheel_that_cannot_fit_is_told_the_part_that_repeats():
    assert '"6-2" wheel, or several' in advice("18-2", [1, 1, 1, 3])[0]


@pytest.mark.parametrize("speed", ["", 'start_timeout = "30 s"'])
def test_a_run_is_read_after_a_week_of_strays(rimguard, tmp_path, speed):
    rest_s = np.arange(0, 7 * 86_400, 1000.3)
    times_s = np.append(rest_s, rest_s[-1] + 50 + np.arange(1000) / 3600)
    path = tmp_path / "edges.csv"
    np.savetxt(path, times_s, "%.7f", header="time_s", comments="")
    found = rimguard("replay", machine(tmp_path, 60, speed), path, "--json").json
    assert found["peak_rpm"] == pytest.approx(3600, rel=1e-4) and found["edges"] == len(times_s)
    cause, time_s = ("start-timeout", 30) if speed else ("overspeed", rest_s[-1] + 50)
    assert found["trip"]["cause"] == cause and 0 <= found["trip"]["time_s"] - time_s < 0.1


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the rig through /proc")
def test_sigterm_ends_the_rig_too(tmp_path):
    path = saved(tmp_path, {"time_s": np.arange(50_000) / 5})
    slow = machine(tmp_path, 60)
    with subprocess.Popen([sys.executable, "-m", "rimguard_host", "replay", slow, path]) as replay:
        children = Path(f"/proc/{replay.pid}/task/{replay.pid}/children")
        rigs = []
        while not rigs:
            assert replay.poll() is None
            time.sleep(0.2)
            rigs = [pid for pid in children.read_text().split() if is_rig(pid)]
        replay.send_signal(signal.SIGTERM)
    assert replay.returncode == 143 and not os.path.exists(f"/proc/{rigs[0]}")


def is_rig(pid):
    try:
        return b"playback" in Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return False
