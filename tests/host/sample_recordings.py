"""Small recordings of known content, written as each format's own tools write them."""

import io
import zipfile

import numpy as np
import pytest
import soundfile

from rimguard_host.errors import InputError
from rimguard_host.recordings import RecordingOptions, open_recording

VCD = """$date Mon Dec 21 15:28:01 2026 $end
$comment
  Acquisition with 2/8 channels at 100 kHz
$end
$timescale 10 us $end
$scope module libsigrok $end
$var wire 1 ! Channel 0 $end
$var wire 1 " idle $end
$var wire 8 # bus [7:0] $end
$upscope $end
$enddefinitions $end
#0 1! 0" b00000000 #
#100 0!
#200 1! b1 #
#300 0!
#400 1!
#450
"""

SIGROK_METADATA = """[global]
sigrok version=0.5.2

[device 1]
capturefile=logic-1
total probes=16
samplerate=1 kHz
total analog=0
probe1=idle
probe10=pickup
unitsize=2
"""


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def sigrok_members():
    """Twelve chunks in alphabetical order; chunk n is low for n samples, then high for one."""
    chunks = {f"logic-1-{n}": b"\x00\x00" * n + b"\x00\x02" for n in range(1, 13)}
    return {"version": "2", "metadata": SIGROK_METADATA, **dict(sorted(chunks.items()))}


def sound(values, rate_hz=48_000, subtype="FLOAT", container="WAV"):
    data = io.BytesIO()
    soundfile.write(data, values, rate_hz, subtype, format=container)
    return data.getvalue()


def workbook(**sheets):
    import openpyxl

    book, data = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def tdms(*channels):
    """Each is (group, name, values, properties). They are written in two segments."""
    from nptdms import ChannelObject, TdmsWriter

    data = io.BytesIO()
    with TdmsWriter(data) as writer:
        for half in (0, 1):
            writer.write_segment(
                [ChannelObject(g, n, np.array_split(v, 2)[half], p) for g, n, v, p in channels]
            )
    return data.getvalue()


def read(folder, content, edge="rising", **options):
    """Save `content` under a name that says nothing; return (its edges, the recording)."""
    path = folder / "capture.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    recording = open_recording(path, edge, RecordingOptions(**options))
    return np.concatenate(list(recording.edges())), recording


def refusal(folder, content, **options):
    with pytest.raises(InputError) as raised:
        read(folder, content, **options)
    return str(raised.value)


def assert_edges(found_s, expected_s, within_s=1e-9):
    np.testing.assert_allclose(found_s, expected_s, rtol=0, atol=within_s)
