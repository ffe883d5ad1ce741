"""Edge times, periods, logic levels and tooth logs in text files."""

import numpy as np
import pytest

from rimguard_host.recordings import Decimal, Kind
from sample_recordings import assert_edges, read, refusal

EDGES_S = [0.0, 0.02, 0.05, 0.06]
LOGIC = "Time [s],Channel 0,Channel 1\n0,1,0\n0.1,0,0\n0.2,1,1\n0.3,1,0\n0.4,0,0\n0.5,1,0\n0.7,1,1"


@pytest.mark.parametrize(
    "text",
    [
        "time_s\n0\n0.02\n0.05\n0.06\n",
        "TIME_MS\n0\n20\n50\n60",
        "Temps (µs)\n0\n20 000\n50 000\n60 000\n",
        "Zeit in ms\n0,0\n20,0\n50,0\n60,0\n",
        "t/ms\n0\n20\n50\n60\n",
        "timeMs\n0\n20\n50\n60\n",
        "Time, s\n0,000\n0,020\n0,050\n0,060\n",
        "Time\n(ms)\n0\n20\n50\n60\n",
        "time\n0 ms\n20 ms\n50 ms\n60 ms\n",
        "# time_ms\n0\n20\n50\n60\n",
        "micros\n0\n20000\n50000\n60000\n",
        "Run 3\n60 teeth\n\ntime_s\n0\n\n0.02\n# a remark\n0.05\n0.06\n\n",
        "tooth,time_s\n1,0\n2,0.02\n3,0.05\n4,0.06\n",
        "time_s,time_ms\n0,0\n0.02,20\n0.05,50\n0.06,60\n",
        "sample,time_ms (run 2)\n0,0\n200,20\n500,50\n600,60\n",
        "time_s,note\n0,start\n0.02,\n0.05,\n0.06,end\n",
        "0\n0.02\n0.05\n0.06\n",
        "0\n0,02\n0,05\n0,06\n",
        "period_s\n0.02\n0.03\n0.01\n",
        "Période [ms]\n20\n30\n10\n",
        "ΔT (MS)\n20\n30\n10\n",
        "n;interval_us\n1;20000\n2;30000\n3;10000\n",
        "time_s,period_ms\n0.02,20\n0.05,30\n0.06,10\n",
        "0.02\n0.03\n0.01\n",
        "0,02\n0,03\n0,01\n",
    ],
)
def test_times_and_periods_as_people_write_them(tmp_path, text):
    edges, recording = read(tmp_path, text)
    assert_edges(edges, EDGES_S)
    assert recording.warnings == []


@pytest.mark.parametrize(
    ("text", "flag", "options"),
    [
        ("20\n30\n10\n", "--unit", {"unit": "ms"}),
        ("time\n0\n20\n50\n60\n", "--unit", {"unit": "ms"}),
        ("time (ticks)\n0\n40\n100\n120\n", "--unit", {"unit": "0.5 ms"}),
        ("time (10 ms)\n0\n2\n5\n6\n", "--unit", {"unit": "10ms"}),
        ("time_us\n0\n20,000\n50,000\n60,000\n", "--decimal", {"decimal": Decimal.POINT}),
        ("time_ms\n0\n20.000\n50.000\n60.000\n", "--decimal", {"decimal": Decimal.POINT}),
        ("time_ms\n0\n20,000\n50,000\n60,000\n", "--decimal", {"decimal": Decimal.COMMA}),
        ("n;time_us\n1;0\n2;20.000\n3;50.000\n4;60.000", "--decimal", {"decimal": Decimal.COMMA}),
        ("time_s,rpm\n0,0\n0.02,50\n0.05,33\n0.06,99\n", "--kind times", {"kind": Kind.TIMES}),
        ("time_s,level\n0,1\n0.02,1\n0.05,1\n0.06,1\n", "--kind times", {"kind": Kind.TIMES}),
        ("t_ms,a\n0,True\n20,False\n50,True\n60,False", "0 and 1", {"kind": Kind.TIMES}),
        ("cam_s,crank_s\n0,0\n0.1,0.02\n0.2,0.05\n0.3,0.06", "--channel", {"channel": "crank_s"}),
        ("time_s\n0.02\n0.03\n0.01\n", "--kind periods", {"kind": Kind.PERIODS}),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(tmp_path, text, flag, options):
    assert flag in refusal(tmp_path, text)
    assert_edges(read(tmp_path, text, **options)[0], EDGES_S)


def test_a_lone_rising_column_may_be_times_or_a_coast_down(tmp_path):
    text = "0.01\n0.02\n0.04\n"
    assert "--kind times or --kind periods" in refusal(tmp_path, text)
    assert_edges(read(tmp_path, text, kind=Kind.TIMES)[0], [0.01, 0.02, 0.04])
    assert_edges(read(tmp_path, text, kind=Kind.PERIODS)[0], [0, 0.01, 0.03, 0.07])


def test_one_fault_in_unnamed_times_does_not_make_them_periods(tmp_path):
    times_s = [0.01, 0.02, 0.03, 0.025, 0.05, 0.06]
    assert "--kind" in refusal(tmp_path, "\n".join(map(str, times_s)))


def test_a_guessed_unit_is_stated_and_a_shaky_guess_is_a_warning(tmp_path):
    _, recording = read(tmp_path, "0.333\n0.334\n0.332\n")
    assert recording.description == "periods in 'column 1', timed in s (assumed)"
    assert "--unit" in recording.warnings[0]


@pytest.mark.parametrize("name", ["Channel 0", "channel0", "CHANNEL 0 ", "0"])
def test_logic_levels_start_with_a_state_and_not_an_edge(tmp_path, name):
    edges, recording = read(tmp_path, LOGIC, channel=name)
    assert_edges(edges, [0.2, 0.5])
    assert (recording.start_s, recording.end_s) == (0, 0.7)
    assert recording.understood == {
        "format": "text",
        "kind": "levels",
        "channel": "Channel 0",
        "unit": "s",
        "edge": "rising",
    }
    assert_edges(read(tmp_path, LOGIC, "falling", channel=name)[0], [0.1, 0.4])


def test_a_channel_is_chosen_only_if_no_other_has_a_signal(tmp_path):
    assert "--channel one of 'Channel 0', 'Channel 1'" in refusal(tmp_path, LOGIC)
    assert "--channel one of" in refusal(tmp_path, LOGIC, channel="crank")
    assert_edges(read(tmp_path, "t_s,a,b\n0,1,0\n0.1,1,1\n0.2,1,0\n0.3,1,1\n")[0], [0.1, 0.3])


@pytest.mark.parametrize(
    "text",
    [
        "Time [s]   Channel 0\n0   0\n0.1   1\n0.2   0\n0.3   1\n",
        "Time [s] Channel 0\n0 0\n0.1 1\n0.2 0\n0.3 1\n",
        "level\ttime_s\n0\t0\n1\t0,1\n0\t0,2\n1\t0,3\n",
        '"time_s","level"\n"0","0"\n"0,1","1"\n"0,2","0"\n"0,3","1"\n',
        "time_ms,level\n0,0\n100,1\n200,0\n300,1\n",
        "time_s,rpm,speed\n0,600,0\n0.1,590,1\n0.2,610,0\n0.3,600,1\n",
        "time_s,S1\n0,0\n0.1,1\n0.2,0\n0.3,1\n",
        "T1,t\n0,0\n1,0.1\n0,0.2\n1,0.3\n",
        "time_s,Diff (V)\n0,0\n0.1,5\n0.2,0\n0.3,5\n",
        "Time,crank\nms,on/off\n0,0\n100,1\n200,0\n300,1\n",
        "time_s,volts\n0,0\n0.1,3.3\n0.2,0\n0.3,3.3\n",
        "0;0\n0,1;1\n0,2;0\n0,3;1\n",
        "Time(s),0\n0,0\n0.1,1\n0.2,0\n0.3,1\n",
        "; CSV generated by libsigrok 0.5.2\n; Samplerate: 10 Hz\nlogic\n0\n1\n0\n1\n",
        "; Samplerate: 10 Hz\nlogic,logic\n0,0\n1,0\n0,0\n1,0\n",
        "milliseconds,logic\n0,0\n100,1\n200,0\n300,1\n",
    ],
)
def test_logic_exports(tmp_path, text):
    assert_edges(read(tmp_path, text)[0], [0.1, 0.3])


def test_two_columns_are_not_one_number_with_a_thousands_point(tmp_path):
    text = "3000 rpm\ntime_s,V\n1.001,0\n1.002,1\n1.003,0\n"
    assert_edges(read(tmp_path, text)[0], [1.002])


@pytest.mark.parametrize("units", ["uS,uS", "uS,"])
def test_a_tooth_log_loses_its_junk_and_keeps_its_clock(tmp_path, units):
    log = f"#\nToothTime,Time\n{units}\nMARK 000\n3.4,3.4\n70,9000000\n20000,9020000\n"
    log += "MARK 001\n30000.0,3.5\n10000.0,9060000\n0,0\nMARK 002\n"
    edges, recording = read(tmp_path, log)
    assert_edges(edges - 9, EDGES_S)
    assert len(recording.warnings) == 1 and "first 2" in recording.warnings[0]


def test_a_pause_between_a_tooth_logs_blocks_is_a_warning(tmp_path):
    log = "ToothTime,Time\nms,ms\n20,20\n30,50\nMARK 001\n10,5000\n"
    edges, recording = read(tmp_path, log)
    assert_edges(edges, EDGES_S)
    assert "pauses" in recording.warnings[0]


def test_a_composite_log_gives_its_primary_level(tmp_path):
    log = "#Firmware: console\nPriLevel,SecLevel,Trigger,Sync,Time,ToothTime\n"
    log += "Flag,Flag,Flag,Flag,ms,ms\n0,0,0,0,1,0\n1,0,0,0,3,2\n1,1,1,1,4,1\n0,1,0,1,6,2\n"
    assert_edges(read(tmp_path, log + "1,1,0,1,9,3\n")[0], [0.003, 0.009])


@pytest.mark.parametrize(
    "bad", ["nan", "NaN", "inf", "1e999", "n/a", "#DIV/0!", "#N/A", "0.0O1", "about 0.1", "1e300"]
)
@pytest.mark.parametrize("line", [2, 4, 6])
@pytest.mark.parametrize("header", ["time_s", "period_s", "time_s,level"])
def test_a_bad_value_is_refused_by_its_line_wherever_it_stands(tmp_path, header, line, bad):
    cells = ["0.1", "0.2", "0.3", "0.4", "0.5"]
    cells[line - 2] = bad
    rows = [f"{cell},{n % 2}" if "," in header else cell for n, cell in enumerate(cells)]
    assert f"capture.dat, line {line}:" in refusal(tmp_path, "\n".join([header, *rows]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "empty"),
        ("\n \n", "no rows"),
        ("".encode("utf-16"), "no rows"),
        ("time_s\n", "no rows"),
        ("time_s\n0.1\n\n0.3\n0.2\n", "line 5: time runs backwards"),
        ("period_s\n0.1\n-0.1\n", "line 3: a period cannot be -0.1"),
        ("period_s\n0.1\n0\n", "line 3: a period cannot be 0"),
        ("period_ms\n1.232\n1,234\n1.236\n0.999\n", "line 3"),
        ("period_s\n0.1\n0,2\n0.1\n0.1\n", "line 3"),
        ("period\n20 ms\n20 ms\n1 s\n20 ms\n", "line 4"),
        ("time_s,level\n0.1,0\n0,2,1\n0.3,0\n0.4,1\n0.5,0\n", "line 3"),
        ("time_s,level\n0,1,0\n0,2,1\n0,3,0\n", "2 names stand above 3 columns"),
        ("time_s,level\n0.1,0\n0.2,1\n0.3,0\n0.4", "line 5: an empty cell"),
        ("time_ms,level\n0,0\n100,1\n200,0\n300,1\n400,0\n500", "line 7: an empty cell"),
        ("My run\n0,0\n100,1\n200,0\n300,1\n", "one number or two"),
        ("20,5\n30,5\n10,5\n", "--decimal"),
        ("CH1\n0.1\n0.5\n0.2\n", "--sample-rate"),
        ("rpm\n3000.5\n3001.5\n2999.5\n", "--kind"),
        ("time_s\n" + "1" * 70_000, "line 2: longer than the limit"),
        (",".join(["0.1"] * 2000), "limit of 1024 columns"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(tmp_path, text, expected):
    assert expected in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time_s\n0.001\n0.001\n0.001\n0.002\n0.002\n", "more digits"),
        ("period_us\n20.000\n20.037\n19.950\n", "--decimal"),
        ("time_s,CH1\n0.1,\n0.2,\n0.4,\n", "'CH1' has no values"),
    ],
)
def test_a_reading_that_may_be_wrong_is_a_warning(tmp_path, text, expected):
    assert expected in read(tmp_path, text)[1].warnings[0]


@pytest.mark.parametrize(("heading", "unit_s"), [("time_s", 1), ("time_ms", 1e-3)])
@pytest.mark.parametrize(
    ("rate_hz", "warned"), [(900, True), (450, True), (1000, False), (90, False)]
)
def test_times_rounded_to_near_a_period_are_a_warning(tmp_path, heading, unit_s, rate_hz, warned):
    rows = "".join(f"{round(n / rate_hz, 3) / unit_s:g}\n" for n in range(500))
    warnings = read(tmp_path, f"{heading}\n{rows}")[1].warnings
    assert any("rounded to 0.001 s" in each for each in warnings) == warned


def test_so_are_periods(tmp_path):
    assert "more digits" in read(tmp_path, "period_ms\n" + "2\n" * 50 + "1\n" * 50)[1].warnings[0]


@pytest.mark.parametrize("kind", [Kind.TIMES, Kind.PERIODS, Kind.LEVELS])
def test_a_long_file_streams_with_no_seam(tmp_path, kind):
    count = 60_000
    text = {
        Kind.TIMES: "time_s\n" + "".join(f"{n / 1000:.6f}\n" for n in range(count)),
        Kind.PERIODS: "period_s\n" + "0.001000\n" * (count - 1),
        Kind.LEVELS: "time_s,a\n" + "".join(f"{n - 0.5}e-3,0\n{n}e-3,1\n" for n in range(count)),
    }[kind]
    edges, recording = read(tmp_path, text)
    assert_edges(edges, np.arange(count) / 1000)
    progress = []
    assert len(list(recording.chunks(progress.append))) > 1
    assert progress == sorted(progress) and progress[0] < progress[-1] == 1


def test_a_late_fault_has_its_true_line_number(tmp_path):
    text = "time_s\r\n\r\n" + "".join(f"{n / 1000:.6f}\r\n\r\n" for n in range(60_000)) + "1.5"
    assert "line 120003: time runs backwards" in refusal(tmp_path, text)


def test_a_wrong_decimal_mark_is_refused_by_its_line_below_a_stated_interval(tmp_path):
    text = "dt = 1 ms\nTime\tCH1\n" + "".join(f"{n / 1000:.4f}\t{n % 2}\n" for n in range(9))
    message = refusal(tmp_path, text, decimal=Decimal.COMMA)
    assert "line 3" in message and "another decimal mark" in message
