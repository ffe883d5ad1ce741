"""Any bytes give a result or a clear error; and what is saved is what is read."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from rimguard_host.errors import InputError
from rimguard_host.recordings import Decimal, Kind
from rimguard_host.textfiles import read_curve, read_text
from rimguard_host.units import unit_in_si
from sample_recordings import VCD, assert_edges, read, sigrok_members, sound, zipped

# A warning from NumPy would reach the user's terminal, and means a NaN or an overflow.
pytestmark = pytest.mark.filterwarnings("error")
quick = settings(max_examples=150)

WORDS = [
    "time_s",
    "period_ms",
    "Time",
    "ToothTime",
    "PriLevel",
    "CH1",
    "angle",
    "torque",
    "(Nm)",
    "[s]",
    "Increment",
    "Samplerate:",
    "MARK",
    "0",
    "1",
    "2",
    "90",
    "0.5",
    "0,5",
    "1,234",
    "-1",
    "1e308",
    "-1e308",
    "1e-320",
    "9e29",
    "nan",
    "µs",
    "°",
    '"',
    "#",
    "$end",
    "$var",
    "#5",
    "1!",
    "r1e29",
    "b1",
    "³",
    "٣",
] + [",", ";", "\t", " ", "\n", "\r", "\0", "|", "=", ""]
words = st.sampled_from(WORDS)
pieces = st.one_of(words.map(str.encode), st.binary(max_size=4))


@st.composite
def tables(draw):
    width = draw(st.integers(1, 3))
    separator = draw(st.sampled_from(",;\t "))
    numbers = st.one_of(st.sampled_from(WORDS[13:25]), st.floats().map(repr))
    header = draw(st.lists(st.lists(words, min_size=width, max_size=width), max_size=2))
    rows = draw(st.lists(st.lists(numbers, min_size=width, max_size=width), max_size=8))
    return "\n".join(map(separator.join, header + rows)).encode()


@st.composite
def damaged(draw, sound_content):
    content = bytearray(sound_content)
    for _ in range(draw(st.integers(1, 3))):
        at, piece = draw(st.integers(0, len(content))), draw(pieces)
        content[at : at + draw(st.sampled_from([len(piece), 0, 1, 8]))] = piece
    return bytes(content)


any_text = st.one_of(st.binary(), st.lists(pieces, max_size=40).map(b"".join), tables())
any_options = st.one_of(
    st.just({}),
    st.fixed_dictionaries(
        {},
        optional={
            "kind": st.sampled_from(Kind),
            "decimal": st.sampled_from(Decimal),
            "unit": st.sampled_from(["s", "us", "0 s"]),
            "channel": st.sampled_from(["1", "2", "CH1"]),
            "sample_rate": st.sampled_from(["1 kHz", "0"]),
            "threshold": st.sampled_from([0.5, float("nan")]),
            "encoding": st.sampled_from(["utf-16", "cp1250", "hex", "idna"]),
        },
    ),
)
WAVE = np.sin(np.arange(60))
FILES = {
    "anything": any_text,
    "tables": tables(),
    "logic": damaged(b"Time [s],CH1\n0,0\n0.1,1\n0.2,0\n0.3,1\n"),
    "scope": damaged(b"X,CH1,Start,Increment\nSequence,Volt,-1,1e-3\n0,1\n1,3\n2,2\n3,1\n4,3\n"),
    "tooth log": damaged(b"ToothTime,Time\nuS,uS\nMARK 000\n3,3\n20,100\n30,130\n20,150\n"),
    "vcd": damaged(VCD.encode()),
    "wav": damaged(sound(WAVE, subtype="PCM_16")),
    "samples": st.lists(st.floats(width=32), max_size=80).map(lambda x: sound(np.array(x))),
    "zip": damaged(zipped(sigrok_members())),
    "sigrok": damaged(sigrok_members()["metadata"].encode()).map(
        lambda metadata: zipped({**sigrok_members(), "metadata": metadata})
    ),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@pytest.mark.parametrize("family", FILES)
@quick
@given(data=st.data())
def test_any_recording_gives_ordered_edges_or_a_clear_error(folder, family, data):
    content = data.draw(FILES[family])
    try:
        edges, recording = read(folder, content, **data.draw(any_options))
    except InputError as error:
        assert "capture.dat" in str(error) or str(error).startswith("--")
    else:
        times_s = np.concatenate(([recording.start_s], edges, [recording.end_s]))
        assert np.isfinite(times_s).all() and (np.diff(times_s) >= 0).all()


@quick
@given(st.one_of(any_text, damaged(b"angle (deg);torque (Nm)\n0;1,5\n90;2\n180;3\n360;1,5\n")))
def test_any_curve_is_finite_and_rising_or_a_clear_error(folder, content):
    path = folder / "curve.csv"
    path.write_bytes(content)
    try:
        curve = read_curve(path, "torque", lambda unit: unit_in_si(unit, "N*m"), "N*m")
    except InputError as error:
        assert "curve.csv" in str(error)
    else:
        assert np.isfinite(curve.values).all() and (np.diff(curve.angles_rad) >= 0).all()


@quick
@given(any_text)
def test_any_bytes_give_text_or_a_clear_error(folder, content):
    path = folder / "machine.toml"
    path.write_bytes(content)
    try:
        assert "\r" not in read_text(path, 10_000)
    except InputError as error:
        assert "machine.toml" in str(error)


@quick
@given(
    periods_us=st.lists(st.integers(1, 5_000_000), min_size=2, max_size=20),
    separator=st.sampled_from([",", ", ", ";", "\t", " "]),
    number_format=st.sampled_from([".3f", ".6f", ",.3f", ".9e", ".12g", ",.12g"]),
    is_european=st.booleans(),
    has_levels=st.booleans(),
    title=st.sampled_from(["", "Essai n° 2, à vide\n\n", "# 21.12.2026\n", "3000 rpm\n"]),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_recording_is_read_rightly_or_refused_as_ambiguous(
    folder, periods_us, separator, number_format, is_european, has_levels, title, encoding
):
    times_ms = np.cumsum([0, *periods_us]) / 1000
    # Whole numbers with thousands marks can be the very text of numbers with three decimals.
    assume(number_format != ",.12g" or any(times_ms % 1))
    cells = [format(time, number_format) for time in times_ms]
    cells = [cell.translate(str.maketrans(".,", ",.")) if is_european else cell for cell in cells]
    lines = ["time_ms", *cells]
    if has_levels:
        cells = [f'"{cell}"' if separator[0] in cell else cell for cell in cells]
        lines = [f"time_ms{separator}a", *(f"{c}{separator}{n % 2}" for n, c in enumerate(cells))]
    try:
        edges, _ = read(folder, (title + "\r\n".join(lines)).encode(encoding))
    except InputError as error:
        assert "--decimal" in str(error)
    else:
        assert_edges(edges, (times_ms[1::2] if has_levels else times_ms) / 1000, within_s=1e-7)
