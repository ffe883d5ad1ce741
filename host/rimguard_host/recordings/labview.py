"""LabVIEW's measurement files, in which each segment of samples may have a header of its own."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.clock import SampleClock, parse_duration_s
from rimguard_host.textfiles.cells import is_blank, split_cells
from rimguard_host.textfiles.decoding import Lines, TextFile
from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Floats

JOINED = "its segments were joined end to end: if the logger paused, replay each alone"
_HEADER_LINE = re.compile(r"[A-Z*](?!aN|nf)")  # But not NaN or Inf, which are lost values.
_DECIMALS = 6
_FINE_DIGITS = 99.5  # An interval of more last digits than this is right to 0.5 %.


class _Step(NamedTuple):
    seconds: float
    digit_s: float  # The worth of its last digit; 0 if it is written in full.


@dataclass
class _Segment:
    first_sample: int
    start_line: str = ""  # X0, and then a cell for each column.
    step_line: str = ""  # Delta_X, likewise.


class LabviewFile(TextFile):
    """The same file, with every header after the first blanked."""

    def __init__(self, file: TextFile) -> None:
        vars(self).update(vars(file))
        self._segments = [_Segment(0)]  # As far as the file has been read.
        self._samples = 0

    @cached_property
    def segments(self) -> list[_Segment]:
        for _ in self.blocks():
            pass
        # Words after the last sample open no segment.
        return [each for each in self._segments if each.first_sample < max(self._samples, 1)]

    def blocks(self) -> Iterator[Lines]:
        in_samples, samples = False, 0
        for block in super().blocks():
            lines = []
            for line in block.lines:
                if is_header := bool(_HEADER_LINE.match(line)):
                    self._note(line, samples)
                elif in_samples and not is_blank(line):
                    samples += 1
                lines.append("" if is_header and in_samples else line)
                in_samples = in_samples or line.startswith("X_Value")
            yield replace(block, lines=lines)
        self._samples = samples

    def _note(self, line: str, samples: int) -> None:
        if samples > self._segments[-1].first_sample:
            self._segments.append(_Segment(samples))
        segment = self._segments[-1]
        if samples == segment.first_sample and line.startswith("X0"):
            segment.start_line = line
        elif samples == segment.first_sample and line.startswith("Delta_X"):
            segment.step_line = line


class SegmentClock:
    """Times one column's samples by the interval that each segment states for it.

    LabVIEW rounds that to six decimals, which makes 50 kHz of 51.2. It writes X0 in full.
    """

    def __init__(
        self, file: LabviewFile, separator: str, column: Column, usual: SampleClock
    ) -> None:
        self._path, self._separator, self._index = file.path, separator, column.index
        self._firsts = [segment.first_sample for segment in file.segments]
        starts_s = [parse_duration_s(self._cell(each.start_line)) for each in file.segments]
        steps = [_Step(usual.step_s, 0.0)]
        for segment in file.segments:
            steps.append(self._step(segment.step_line) if segment.step_line else steps[-1])
        del steps[0]
        counts = np.diff(self._firsts).tolist()
        true_s = _revealed_s(steps, starts_s, counts)
        self.doubts = [
            f"its interval is rounded to {step.seconds:.6f} s, so speeds may be out by"
            f" {50 * step.digit_s / step.seconds:.1f} %: give the true rate as --sample-rate"
            for step in dict.fromkeys(steps)
            if step not in true_s and step.seconds < _FINE_DIGITS * step.digit_s
        ]
        steps_s = [true_s.get(step, step.seconds) for step in steps]
        self._clocks = [SampleClock(steps_s[0], usual.start_s)]
        for count, stated_s, step_s in zip(counts, starts_s[1:], steps_s[1:]):
            last = self._clocks[-1]
            start_s = last.start_s + count * last.step_s
            is_apart = stated_s is None or abs(stated_s - start_s) > last.step_s
            if is_apart and JOINED not in self.doubts:
                self.doubts.append(JOINED)
            self._clocks.append(SampleClock(step_s, start_s))

    def times_s(self, first: int, count: int) -> Floats:
        parts, end = [], first + count
        at = bisect_right(self._firsts, first)
        while first < end:
            until = min(self._firsts[at], end) if at < len(self._firsts) else end
            parts.append(self._clocks[at - 1].times_s(first - self._firsts[at - 1], until - first))
            first, at = until, at + 1
        return np.concatenate(parts)

    def __str__(self) -> str:
        return str(self._clocks[0])

    def _step(self, line: str) -> _Step:
        text = self._cell(line)
        step_s = parse_duration_s(text)
        if not step_s or not 1e-15 <= step_s <= 1e3:
            raise InputError(f"{self._path}: {line[:40]!r} is no interval. Save it again.")
        fixed = re.fullmatch(r"\d+[.,](\d+)", text)
        return _Step(step_s, 10.0 ** -max(len(fixed[1]), _DECIMALS) if fixed else 0.0)

    def _cell(self, line: str) -> str:
        return "".join(split_cells(line, self._separator)[1 : self._index + 1][-1:])


def _revealed_s(
    steps: list[_Step], starts_s: list[float | None], counts: list[int]
) -> dict[_Step, float]:
    """Return the true intervals, from the segments that last as long as rounding allows."""
    totals: dict[_Step, Floats] = defaultdict(lambda: np.zeros(2))
    for step, (start_s, end_s), count in zip(steps, pairwise(starts_s), counts):
        span_s = 0.0 if start_s is None or end_s is None else end_s - start_s
        if span_s and abs(span_s / count - step.seconds) <= 0.501 * step.digit_s:
            totals[step] += span_s, count
    return {step: float(span_s / count) for step, (span_s, count) in totals.items()}


def as_labview(file: TextFile) -> LabviewFile | None:
    return LabviewFile(file) if file.first_lines()[0].startswith("LabVIEW Measurement") else None
