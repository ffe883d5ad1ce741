"""Files in the forms that real instruments save. Each is generated from a known speed."""

import math

import numpy as np
import pytest

from rimguard_host.errors import InputError
from rimguard_host.textfiles import read_curve
from rimguard_host.units import unit_in_si

LBF_FT = 1.3558179


@pytest.fixture
def replay(rimguard, tmp_path):
    def run(lines, *flags, wheel=1, rated_rpm=3000):
        machine, recording = tmp_path / "machine.toml", tmp_path / "recording.csv"
        machine.write_text(f'[speed]\nrated = "{rated_rpm} rpm"\n[sensor]\nwheel = "{wheel}"\n')
        recording.write_text("\n".join(lines) + "\n")
        outcome = rimguard("replay", machine, recording, *flags, "--json")
        return outcome.json if outcome.out else outcome.err

    return run


def volts(rpm, step_s, count):
    return np.sin(1 + math.tau * rpm / 60 * step_s * np.arange(count))


def edges(periods_s):
    return ["time_s", *(f"{time_s:.8f}" for time_s in np.cumsum(periods_s))]


def warned(summary, *words):
    return any(all(word in warning for word in words) for warning in summary["warnings"])


@pytest.mark.parametrize(
    ("header", "row", "zeros"),
    [
        ("Level,Time (ms)", lambda n: f"{n % 2},{500 + 12.5 * n}", "0,0"),
        ("time_s", lambda n: f"{1 + n / 40}", "0"),
        ("period_ms", lambda n: "25", "0.0"),
    ],
)
def test_rows_of_zeros_are_padding(replay, header, row, zeros):
    summary = replay([header, *map(row, range(100)), *[zeros] * 700], wheel=4)
    assert summary["peak_rpm"] == pytest.approx(600, abs=0.1) and not summary["trip"]
    assert warned(summary, "zeros", "line 102")


def test_labview_channels_with_no_time_column(replay):
    preamble = ["Channels\t3\t", "Samples\t900\t900\t900", "Delta_X\t0.0005\t0.0005\t0.0005"]
    header = ["***End_of_Header***", "X_Value\tSupply\tKey\tSpare\tComment"]
    rows = [f"\t5.0\t{each:.4f}\t0.1" for each in volts(2400, 5e-4, 900)]
    summary = replay(preamble + header + rows)
    assert summary["recording"]["channel"] == "Key"
    assert summary["peak_rpm"] == pytest.approx(2400, abs=1)


@pytest.mark.parametrize(("above", "name"), [(["Data,A,B"], "B"), ([], "column 3"), ([], "3")])
def test_channels_with_one_heading_are_told_apart(replay, above, name):
    pairs = enumerate(zip(volts(1200, 5e-4, 900), volts(2400, 5e-4, 900)))
    lines = [*above, "Time (s),Volt,Volt", *(f"{n / 2000},{a:.3f},{b:.3f}" for n, (a, b) in pairs)]
    assert replay(lines, "--channel", name)["peak_rpm"] == pytest.approx(2400, abs=1)
    assert f"{name}: Volt" in replay(lines)


@pytest.mark.parametrize("name", ["sec", "s", "ms"])
def test_a_channel_may_be_named_like_a_unit(replay, name):
    rows = [f"{2 + n / 100:.2f},0,{n % 2}" for n in range(60)]
    assert replay([f"time,pri,{name}", *rows])["peak_rpm"] == pytest.approx(3000, abs=0.1)


@pytest.mark.parametrize(("start_s", "form"), [(1, ".2E"), (0, ".3f"), (-0.05, ".3g")])
def test_rounded_times_give_way_to_the_stated_interval(replay, start_s, form):
    samples = enumerate(volts(2820, 1e-4, 4000))
    rows = [f"{start_s + n * 1e-4:{form}},{each:.3f}" for n, each in samples]
    summary = replay(["Sample Interval,1.0E-04", "TIME,CH1", *rows])
    assert summary["peak_rpm"] == pytest.approx(2820, abs=1) and not warned(summary, "repeat")


def test_an_interval_that_the_times_contradict_is_not_used(replay):
    rows = [f"{n * 1e-4:.4f},{each:.3f}" for n, each in enumerate(volts(2820, 1e-4, 4000))]
    summary = replay(["Sample Interval,5.0E-05", "TIME,CH1", *rows])
    assert summary["peak_rpm"] == pytest.approx(2820, abs=1)


def test_a_converters_flicker_at_rest_is_no_tooth(replay):
    rest = np.random.default_rng(1).choice(
        [-2, -1, 0, 1, 2], 5000, p=[0.02, 0.02, 0.92, 0.02, 0.02]
    )
    steps = np.concatenate((rest, np.rint(20 * np.sin(np.arange(4000) * math.tau / 50))))
    summary = replay(
        ["Sample rate: 10 kHz", "CH1 (V)", *(f"{0.04 * n:.2f}" for n in steps)], wheel=8
    )
    assert summary["peak_rpm"] == pytest.approx(1500, abs=2) and summary["edges"] <= 80


@pytest.mark.parametrize("gap", [[1.5, 2, 1.5], [1, 2, 2]])
def test_a_gap_that_the_wrong_edge_splits_is_named(replay, gap):
    summary = replay(edges(np.tile([1] * 55 + gap, 12) / 3000), wheel="60-2")
    assert warned(summary, "gap is split", 'edge = "falling"')


@pytest.mark.parametrize(
    ("turn", "wheel", "said"),
    [
        ([1] * 34 + [2], "60-2", '"36-1"'),
        ([1] * 57 + [3], "60", '"60-2"'),
        ([1] * 15 + [3] + [1] * 16 + [2], "36-2", '"36-2-1"'),
        ([1] * 36, "36-1", "no gap"),
    ],
)
def test_another_wheel_is_recognised(replay, turn, wheel, said):
    assert warned(replay(edges(np.tile(turn, 12) / 1000), wheel=wheel), said, "[sensor]")


def test_the_right_wheel_draws_no_remark_even_if_its_halves_are_alike(replay):
    for turn, wheel in (([1] * 16 + [2], "36-1-1"), ([0.9, 3.2, 0.9] + [1] * 55, "60-2")):
        assert not warned(replay(edges(np.tile(turn, 20) / 1000), wheel=wheel), "[sensor]")


@pytest.mark.parametrize(("turns", "lowest_rpm"), [(14, 300), (6, 360), (40, 340)])
def test_a_hit_and_miss_engine_gets_no_figure_and_the_reason(replay, turns, lowest_rpm):
    angles = np.arange(24 * 8 * turns) / 24 % turns
    rpm = np.interp(angles, [0, 0.5, turns], [lowest_rpm, 400, lowest_rpm])
    summary = replay(edges(60 / 24 / rpm), wheel=24, rated_rpm=450)
    assert summary["irregularity"] is None and warned(summary, "hit-and-miss")


def test_a_load_taken_on_and_off_is_no_surge(replay):
    angles = np.arange(24 * 120) / 24
    rpm = np.interp(angles, [20, 24, 30, 34], [400, 370, 370, 400])
    summary = replay(edges(60 / 24 / rpm / (1 + 0.02 * np.sin(math.tau * angles))), wheel=24)
    assert summary["irregularity"] == pytest.approx(0.04, rel=0.02)


def curve(tmp_path, lines, quantity="torque", si_unit="N*m", default_unit=None):
    path = tmp_path / "curve.csv"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return read_curve(path, quantity, lambda unit: unit_in_si(unit, si_unit), default_unit)


@pytest.mark.parametrize("note", [",,bore,90", ",stroke,100,mm", ",,,7"])
def test_notes_may_stand_beside_a_curve(tmp_path, note):
    rows = [f"{10 * n},{n}" + note * (n < 3) for n in range(37)]
    assert curve(tmp_path, ["angle,torque (Nm)", *rows]).values == list(range(37))


@pytest.mark.parametrize(
    ("unit", "n_m"),
    [("NewtonMeter", 1), (" newton-metres", 1), ("KiloNewtonMeter", 1e3), ("FootPounds", LBF_FT)],
)
def test_a_unit_may_be_in_words(tmp_path, unit, n_m):
    rows = [f"{n},{90 * n}deg,2{unit}" for n in range(5)]
    assert curve(tmp_path, ["Variation,angle,torque", *rows]).values == pytest.approx(
        [2 * n_m] * 5
    )


def test_every_column_is_offered_when_the_pressure_is_in_doubt(tmp_path):
    rows = [f"{90 * n} 1 2 3" for n in range(5)]
    with pytest.raises(InputError, match="'P_ring', 'P_land', 'Gas'"):
        curve(tmp_path, ["Fi Gas P_ring P_land", *rows], "pressure", "Pa")


@pytest.mark.parametrize(
    ("header", "note", "unit"),
    [
        ("Torque in lb-ft\nAngle,Torque", "", "lb-ft"),
        ("# all in daN.m\nAngle,Torque", "", "daN.m"),
        ("Angle,Torque,,Units:,ft lbf", ",,,", "ft lbf"),
        ("Angle,Torque,Unit", ",kNm", "kNm"),
    ],
)
def test_a_unit_of_torque_outside_the_heading_is_never_taken_for_newton_metres(
    tmp_path, header, note, unit
):
    rows = [f"{angle},7{note}" for angle in range(0, 360, 10)]
    with pytest.raises(InputError, match=rf"Head it like 'torque \({unit}\)'"):
        curve(tmp_path, [header, *rows], default_unit="N*m")


@pytest.mark.parametrize("title", ["Peak 7 Nm", "Inertia 2 kg m^2", "J = 2 kg·m², 3 lb-ft2", ""])
def test_other_notes_and_padding_leave_a_curve_alone(tmp_path, title):
    rows = [f"{angle}\t,\t7" for angle in range(0, 360, 10)] + ["0\t,\t0"] * 3
    assert curve(tmp_path, [title, "Angle,Torque", *rows], default_unit="N*m").values == [7] * 36


def test_a_pickup_that_is_named_for_the_speed_is_not_passed_over_in_silence(replay):
    pickup, cam = volts(3000, 1e-3, 900), volts(1500, 1e-3, 900)
    rows = [f"{n / 1000},{pickup[n]:.4f},{cam[n]:.4f}" for n in range(900)]
    assert "Give --channel one of 'Speed sensor', 'Cam'" in replay(
        ["Time (s),Speed sensor,Cam", *rows]
    )
    assert warned(replay(["Time (s),RPM,Cam", *rows]), "'RPM' was passed over", "--channel")


@pytest.mark.parametrize("codes", [(0.0, 0.04), (511, 512)])
def test_flicker_between_just_two_codes_is_no_tooth(replay, codes):
    flicker = np.random.default_rng(1).choice(codes, 3000)
    assert "no edges" in replay(
        ["Time (s),CH1", *(f"{n / 5e4},{v}" for n, v in enumerate(flicker))]
    )


def test_a_controllers_pause_between_blocks_is_named(replay):
    times_ms = [5 * n + 2700 * (n // 127) for n in range(381)]
    rows = [f"{n % 2},{time_ms}" for n, time_ms in enumerate(times_ms)]
    assert warned(replay(["PriLevel,Time (ms)", *rows], wheel=4), "pauses for 2.7", "line 129")
    assert not warned(replay(["PriLevel,Time (ms)", *rows[:127]], wheel=4), "pauses")


@pytest.mark.parametrize("samples", [100, 1000])
def test_labviews_segments_are_joined_whatever_its_channels_are_named(replay, samples):
    lines, pickup = ["LabVIEW Measurement\t", "Multi_Headings\tYes"], volts(3000, 1e-3, 3000)
    for first in range(0, 3000, samples):
        lines += ["\t", f"Samples\t{samples}\t{samples}", "Date\t2020/01/01\t2020/01/01"]
        lines += ["Delta_X\t0.001\t0.001", "***End_of_Header***", "X_Value\tV\tA\tComment"]
        lines += [f"\t{value:.4f}\t0.0" for value in pickup[first : first + samples]]
    summary = replay(lines, "--channel", "V")
    assert summary["peak_rpm"] == pytest.approx(3000, rel=1e-3) and summary["edges"] in (149, 150)
    assert summary["recording"]["channel"] == "V" and warned(summary, "segments were joined")


@pytest.mark.parametrize("rate_hz", [48_000, 51_200, 100_000, 1_000_000])
def test_the_beat_of_a_slow_sampler_is_within_the_uncertainty(replay, rate_hz):
    ticks = np.ceil(np.arange(1, 3000) / 3007.3 * rate_hz)
    summary = replay(edges(np.diff(ticks) / rate_hz), wheel=60)
    assert summary["irregularity"] <= summary["ripple"]["uncertainty"]
    assert warned(summary, "sample rate") or not summary["irregularity"]


@pytest.mark.parametrize(("wheel", "turn"), [(60, [1] * 60), ("60-2", [1] * 57 + [3])])
def test_a_short_clean_capture_is_told_how_long_to_be(replay, wheel, turn):
    for turns in range(4, 8):
        summary = replay(edges(np.tile(turn, turns) / 3000), wheel=wheel)
        assert not warned(summary, "pickup")
        assert warned(summary, "Record 7 turns") == (summary["irregularity"] is None)
    assert summary["irregularity"] is not None


def test_a_channel_goes_by_its_letter_or_its_number(replay):
    rows = [f"{n / 1000},{value:.4f},0" for n, value in enumerate(volts(3000, 1e-3, 900))]
    for header, wanted in (("Time (s),Channel B,Channel C", "B"), (",CH1,CH2\ns,V,V", "1")):
        assert replay([header, *rows], "--channel", wanted)["peak_rpm"] == pytest.approx(
            3000, 1e-3
        )
