"""Opening a recording: recognise its format, pick the channel, and stream its edges."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.channel import Channel, Samples, check_few, find_name, listed
from rimguard_host.recordings.choice import doubt_choice
from rimguard_host.recordings.clock import clock_from_flag
from rimguard_host.recordings.counts import count_edges
from rimguard_host.recordings.options import Kind, RecordingOptions
from rimguard_host.recordings.quality import survey_waveform
from rimguard_host.recordings.sigrok import is_sigrok, sigrok_channels
from rimguard_host.recordings.sound import is_sound, sound_channels
from rimguard_host.recordings.tdms import TdmsTable, is_tdms
from rimguard_host.recordings.text import Interpreter, text_channels
from rimguard_host.recordings.vcd import is_vcd, vcd_channels
from rimguard_host.recordings.waveform import waveform_edges
from rimguard_host.textfiles.decoding import open_binary
from rimguard_host.textfiles.table import Floats
from rimguard_host.textfiles.workbook import Sheet, open_table
from rimguard_host.units.numbers import MAX_VALUE

_KIND_NAMES = {
    Kind.TIMES: "edge times",
    Kind.PERIODS: "periods",
    Kind.LEVELS: "logic levels",
    Kind.WAVEFORM: "a waveform",
    Kind.COUNTS: "a running count",
}


class Recording:
    """One channel of a file, as edge times in seconds on the file's own clock.

    `start_s` is known from the first chunk of edges on; `end_s`, `edge_count` and `warnings`
    after the last.
    """

    def __init__(
        self, path: Path, file_format: str, channel: Channel, edge: str, threshold: float | None
    ) -> None:
        self.path = path
        self.start_s = self.end_s = math.nan
        self.edge_count = 0
        self.warnings: list[str] = []
        self._format = file_format
        self.channel = channel
        self._edge = edge if channel.kind in (Kind.LEVELS, Kind.WAVEFORM) else None
        self._threshold = threshold

    @property
    def understood(self) -> dict[str, str | None]:
        return {
            "format": self._format,
            "kind": self.channel.kind.value,
            "channel": self.channel.name,
            "unit": self.channel.timing,
            "edge": self._edge,
        }

    @property
    def description(self) -> str:
        channel = self.channel
        edges = f", {self._edge} edges" if self._edge else ""
        timing = "at" if channel.timing.endswith("samples/s") else "timed in"
        return f"{_KIND_NAMES[channel.kind]} in {channel.name!r}{edges}, {timing} {channel.timing}"

    def edges(self) -> Iterator[Floats]:
        """Yield every edge, noise included, in non-empty chunks."""
        yield from self.chunks(lambda done: None)
        if not self.edge_count:
            raise self.no_edges()

    def chunks(self, progress: Callable[[float], object]) -> Iterator[Floats]:
        """The same, but there may be none: one of two pickups may be dead. Progress is 0 to 1."""
        self.edge_count = 0
        for times_s in self._chunks(progress):
            self.edge_count += len(times_s)
            yield times_s

    def no_edges(self) -> InputError:
        return InputError(
            f"{self.path}: {self.channel.name!r} has no edges. Check the pickup's wiring,"
            " give another --channel, or give --kind times if each row is an edge."
        )

    def no_speed(self) -> InputError | None:
        """Return the refusal for giving no speed, if the reason may be that it was misread."""
        channel = self.channel
        if channel.kind != Kind.WAVEFORM and not channel.beside:
            return None
        others = f" another --channel of {listed(channel.beside)}, or" * (len(channel.beside) > 1)
        return InputError(
            f"{self.path}: no speed could be read from {self.description}: {self.edge_count}"
            f" edges in {self.end_s - self.start_s:.3g} s. If that is not the pickup's signal,"
            f" give{others} the right --kind and --unit; if it is, check wheel and edge under"
            " [sensor]." + "".join(f"\n{warning}" for warning in self.warnings)
        )

    def first_edges(self) -> Floats:
        """Return the first chunk of edges, which is empty if there are none at all."""
        return next(self._chunks(lambda done: None), np.empty(0))

    def _chunks(self, progress: Callable[[float], object]) -> Iterator[Floats]:
        rising = self._edge == "rising"
        if self.channel.kind == Kind.WAVEFORM:
            # A first pass measures the noise; each pass is half of the progress.
            survey = survey_waveform(self._samples(lambda done: progress(done / 2)))
            stream = self._samples(lambda done: progress((1 + done) / 2))
            chunks = waveform_edges(stream, survey, rising, self._threshold, self.warn)
        elif self.channel.kind == Kind.LEVELS:
            chunks = _level_edges(self._samples(progress), rising)
        elif self.channel.kind == Kind.COUNTS:
            chunks = count_edges(self._samples(progress), self.path, self.warn)
        else:
            chunks = (samples.times_s for samples in self._samples(progress))
        return filter(len, chunks)

    def _samples(self, progress: Callable[[float], object]) -> Iterator[Samples]:
        for samples in self.channel.read(self.warn):
            if math.isnan(self.start_s):
                self.start_s = float(samples.times_s[0])
            self.end_s = float(samples.times_s[-1])
            progress(samples.done)
            yield samples
        for doubt in self.channel.doubts:
            self.warn(doubt)

    def warn(self, text: str) -> None:
        if (warning := f"{self.path.name}: {text}") not in self.warnings:
            self.warnings.append(warning)


def open_recording(
    path: Path, edge: str, options: RecordingOptions | None = None, taken: str | None = None
) -> Recording:
    """Recognise a recording by its content. `edge` is "rising" or "falling".

    The channel named `taken` is the other pickup's, so it is chosen only if there is no other.
    """
    path, options = Path(path), options or RecordingOptions()
    file_format, channels = _find_channels(path, options)
    channels = [channel for channel in channels if channel.name != taken] or channels
    if options.threshold is not None:
        channels = [channel for channel in channels if channel.kind == Kind.WAVEFORM]
        if not channels or not abs(options.threshold) < MAX_VALUE:
            raise InputError(f"{path}: --threshold needs a waveform and a level. Leave it out.")
    recordings = [Recording(path, file_format, c, edge, options.threshold) for c in channels]
    chosen, silent = (recordings[0], []) if len(channels) == 1 else _only_active(path, recordings)
    if options.channel is None and (doubt := doubt_choice(path, chosen.channel, silent)):
        chosen.warn(doubt)
    return chosen


def _find_channels(path: Path, options: RecordingOptions) -> tuple[str, list[Channel]]:
    with open_binary(path) as binary:
        head = binary.read(12)
    clock = clock_from_flag(options.sample_rate)
    if is_tdms(head):
        _refuse_flags(path, "TDMS", {"--sheet": options.sheet})
        table = TdmsTable(path, options.channel)
        channels = Interpreter(table, options).channels()
        return "tdms", [replace(each, doubts=table.doubts + each.doubts) for each in channels]
    if is_sound(head):
        file_format, channels = "sound", sound_channels(path, clock)
    elif is_sigrok(path, head):
        file_format, channels = "sigrok", sigrok_channels(path, clock)
    else:
        file = open_table(path, options.encoding, options.sheet, "Give --sheet.")
        if isinstance(file, Sheet):
            return "workbook", text_channels(file, options)
        if not is_vcd(file):
            _refuse_flags(path, "text", {"--sheet": options.sheet})
            return "text", text_channels(file, options)
        file_format, channels = "vcd", vcd_channels(file, options.unit)
    names = [channel.name for channel in channels]
    if options.channel is not None:
        channels = [channels[find_name(path, names, options.channel, "--channel")]]
    check_few(path, [channel.name for channel in channels])
    channels = [replace(c, beside=tuple(n for n in names if n != c.name)) for c in channels]
    unused = {
        "--kind": options.kind and any(channel.kind != options.kind for channel in channels),
        "--unit": options.unit and file_format != "vcd",
        "--sample-rate": options.sample_rate and file_format == "vcd",
        "--time-column": options.time_column,
        "--sheet": options.sheet,
    }
    _refuse_flags(path, file_format, unused)
    return file_format, channels


def _refuse_flags(path: Path, file_format: str, unused: Mapping[str, object]) -> None:
    """A flag that is ignored would let the user believe in a reading that was not made."""
    for flag, is_unused in unused.items():
        if is_unused:
            raise InputError(
                f"{path}: {flag} does not apply to a {file_format} file. Leave it out."
            )


def _only_active(path: Path, recordings: list[Recording]) -> tuple[Recording, list[str]]:
    """Return the one channel that has edges, and the names of those that have none.

    Copies of it, as in a stereo file, do not count.
    """
    names = [recording.channel.name for recording in recordings]
    active, its_edges, silent = None, np.empty(0), []
    for recording in recordings:
        edges = recording.first_edges()
        is_copy = len(edges) == len(its_edges) and np.allclose(edges, its_edges, 1e-12, 0)
        if not len(edges):
            silent.append(recording.channel.name)
        if is_copy or not len(edges):
            continue
        if active:
            raise InputError(
                f"{path}: several channels have a signal. Give --channel one of {listed(names)}."
            )
        active, its_edges = recording, edges
    if active is None:
        raise InputError(
            f"{path}: none of {listed(names)} has any edges. Check the pickup's wiring."
        )
    return active, silent


def _level_edges(stream: Iterator[Samples], rising: bool) -> Iterator[Floats]:
    """Yield the times at which the level changes. The first sample is a state, not an edge."""
    last = None
    for samples in stream:
        steps = np.diff(samples.values, prepend=samples.values[0] if last is None else last)
        last = samples.values[-1]
        yield samples.times_s[steps > 0 if rising else steps < 0]
