"""Sound-card recordings: WAV in any sample format, and FLAC and AIFF, through libsndfile."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.channel import Channel, Samples, Warn
from rimguard_host.recordings.clock import SampleClock
from rimguard_host.recordings.options import Kind
from rimguard_host.units.numbers import MAX_VALUE

_BLOCK_VALUES = 1 << 17


def is_sound(head: bytes) -> bool:
    is_wav = head[:4] in (b"RIFF", b"RIFX", b"RF64") and head[8:12] == b"WAVE"
    return is_wav or head[:4] == b"fLaC" or (head[:4] == b"FORM" and head[8:11] == b"AIF")


def sound_channels(path: Path, clock: SampleClock | None) -> list[Channel]:
    with _open(path) as sound:
        count, clock = sound.channels, clock or SampleClock(1 / sound.samplerate)
    names = [f"channel {number}" for number in range(1, count + 1)]
    if count == 2:
        names = ["left (channel 1)", "right (channel 2)"]
    return [
        Channel(name, Kind.WAVEFORM, str(clock), partial(_read, path, index, clock))
        for index, name in enumerate(names)
    ]


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    import soundfile  # It loads a native library, which no other format needs.

    try:
        with path.open("rb") as file, soundfile.SoundFile(file.fileno(), closefd=False) as sound:
            yield sound
    except soundfile.LibsndfileError as error:
        raise InputError(
            f"{path}: the sound file is damaged ({error.error_string}) Export it again as WAV."
        ) from None


def _read(path: Path, index: int, clock: SampleClock, warn: Warn) -> Iterator[Samples]:
    with _open(path) as sound:
        if re.search(r"^data.*should be", sound.extra_info, re.MULTILINE):
            warn("the file is shorter than its header says; it may have been cut off")
        count = 0
        while len(frames := sound.read(_BLOCK_VALUES // sound.channels, always_2d=True)):
            times_s, values = clock.times_s(count, len(frames)), frames[:, index]
            if (wrong := np.flatnonzero(~(np.abs(values) < MAX_VALUE))).size:
                raise InputError(
                    f"{path}: the sample at {times_s[wrong[0]]:.6f} s is not a number."
                    " Export the file again as 16-bit WAV."
                )
            count += len(frames)
            yield Samples(times_s, values, min(1.0, count / sound.frames))
