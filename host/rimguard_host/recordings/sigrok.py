"""sigrok and PulseView captures (.sr): a zip of a metadata file and chunks of raw samples.

The only library for them is libsigrok, which pip cannot install.
"""

import configparser
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.channel import Channel, Samples, Warn
from rimguard_host.recordings.clock import SampleClock, parse_rate_hz
from rimguard_host.recordings.options import Kind
from rimguard_host.textfiles.archive import DAMAGE, SIGNATURE, open_archive

MAX_UNPACKED_BYTES = 16_000_000_000
_MAX_METADATA_BYTES = 100_000
_MAX_SAMPLE_BYTES = 128
_BLOCK_BYTES = 1 << 20
_ANALOGUE_SAMPLE = np.dtype("<f4")


@dataclass(frozen=True)
class _Stream:
    """The samples that are stored in the archive's members `stem`-1, `stem`-2 and so on."""

    path: Path
    stem: str
    sample_bytes: int
    clock: SampleClock

    def blocks(self) -> Iterator[tuple[bytes, int, float]]:
        """Yield (whole samples, the number of the first, the share read)."""
        with _open(self.path) as archive:
            chunks = self._chunks(archive)
            total_bytes = sum(chunk.file_size for chunk in chunks)
            count, held = 0, bytearray()
            for data in _contents(archive, chunks):
                held += data
                if len(held) >= _BLOCK_BYTES or not data:
                    whole = len(held) - len(held) % self.sample_bytes
                    if whole:
                        done = (count * self.sample_bytes + whole) / total_bytes
                        yield bytes(held[:whole]), count, done
                    count += whole // self.sample_bytes
                    del held[:whole]

    def _chunks(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        pattern = re.compile(re.escape(self.stem) + r"(?:-(\d{1,9}))?")
        by_number = {
            int(match[1] or 1): member
            for member in archive.infolist()
            if (match := pattern.fullmatch(member.filename))
        }
        numbers = range(1, max(len(by_number), 1) + 1)
        if missing := [number for number in numbers if number not in by_number]:
            raise ValueError(f"{self.stem}-{missing[0]} is missing")
        return [by_number[number] for number in numbers]


def _contents(archive: zipfile.ZipFile, chunks: list[zipfile.ZipInfo]) -> Iterator[bytes]:
    """Yield them in pieces, and an empty one at the end."""
    for chunk in chunks:
        with archive.open(chunk) as member:
            yield from iter(partial(member.read, _BLOCK_BYTES), b"")
    yield b""


def is_sigrok(path: Path, head: bytes) -> bool:
    if not head.startswith(SIGNATURE):
        return False
    with _open(path) as archive:
        return "metadata" in archive.namelist()


def sigrok_channels(path: Path, clock: SampleClock | None) -> list[Channel]:
    with _open(path) as archive:
        device = _read_device(archive)
        rate_hz = parse_rate_hz(device.get("samplerate", ""))
        if clock is None and rate_hz:
            clock = SampleClock(1 / rate_hz)
        if clock is None:
            raise InputError(f"{path}: the capture states no sample rate. Give --sample-rate.")
        channels = [
            _channel(path, device, clock, match[1], int(match[2]), name)
            for key, name in device.items()
            if (match := re.fullmatch(r"(probe|analog)(\d{1,4})", key))
        ]
        if not channels:
            raise ValueError("it names no channel")
    return channels


@contextmanager
def _open(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with open_archive(path, MAX_UNPACKED_BYTES) as archive:
            yield archive
    except (*DAMAGE, configparser.Error, OSError, OverflowError) as error:
        raise InputError(f"{path}: the archive is damaged ({error}). Save it again.") from None


def _read_device(archive: zipfile.ZipFile) -> dict[str, str]:
    members = archive.infolist()
    # Other methods unpack without bound in memory, and sigrok does not write them.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise ValueError("it is not packed with deflate")
    if archive.getinfo("metadata").file_size > _MAX_METADATA_BYTES:
        raise ValueError(f"its metadata is over the limit of {_MAX_METADATA_BYTES:,} bytes")
    metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters=("=",))
    with archive.open("metadata") as member:
        metadata.read_string(member.read(_MAX_METADATA_BYTES).decode("utf-8", "replace"))
    return dict(metadata.items("device 1"))


def _channel(
    path: Path, device: dict[str, str], clock: SampleClock, family: str, number: int, name: str
) -> Channel:
    name = name.replace("\\s", " ")
    if family == "analog":
        stream = _Stream(path, f"analog-1-{number}", _ANALOGUE_SAMPLE.itemsize, clock)
        return Channel(name, Kind.WAVEFORM, str(clock), partial(_read_analogue, stream))
    sample_bytes = int(device.get("unitsize", "1"))
    if not 1 <= number <= 8 * sample_bytes <= 8 * _MAX_SAMPLE_BYTES:
        raise ValueError(f"probe {number} does not fit a sample of {sample_bytes} bytes")
    stream = _Stream(path, device.get("capturefile", "logic-1"), sample_bytes, clock)
    return Channel(name, Kind.LEVELS, str(clock), partial(_read_logic, stream, number - 1))


def _read_logic(stream: _Stream, bit: int, warn: Warn) -> Iterator[Samples]:
    """Yield only the samples at which the level changes, and those at each end of a block."""
    for data, first, done in stream.blocks():
        levels = np.frombuffer(data, np.uint8)[bit // 8 :: stream.sample_bytes] & (1 << bit % 8)
        changes = np.flatnonzero(levels[1:] != levels[:-1]) + 1
        kept = np.concatenate(([0], changes, [len(levels) - 1]))
        yield Samples((first + kept) * stream.clock.step_s, (levels[kept] > 0).astype(float), done)


def _read_analogue(stream: _Stream, warn: Warn) -> Iterator[Samples]:
    for data, first, done in stream.blocks():
        values = np.frombuffer(data, _ANALOGUE_SAMPLE)
        if not np.isfinite(values).all():
            raise InputError(f"{stream.path}: a sample is not a number. Save the capture again.")
        yield Samples(stream.clock.times_s(first, len(values)), values.astype(float), done)
