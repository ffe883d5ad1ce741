"""The rows of a text recording as samples, with their times checked."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rimguard_host.recordings._rounding import Coarseness, Rounding
from rimguard_host.recordings.channel import Samples, Warn
from rimguard_host.recordings.clock import MAX_TIME_S, SampleClock
from rimguard_host.recordings.columns import names_composite_log, names_time, names_tooth_log
from rimguard_host.recordings.labview import JOINED, SegmentClock
from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Floats, Rows, Table

_MAX_JUNK_ROWS = 4
_PAUSE_ROWS = 10  # A pause is longer than so many rows before it and after it together.
_PACE_ROWS = 100  # The rounding of a time is small beside so many steps.
_PACE_DRIFT = 0.003
_MOST_PAUSES = 0.02  # The share of such stretches in which a sampler may have lost rows.


@dataclass(frozen=True)
class TimeColumn:
    """A column of times or periods, with its unit."""

    column: Column
    unit: str
    unit_s: float
    doubts: tuple[str, ...] = ()  # Warnings about how it was understood.
    rounding: Rounding | None = None
    may_restart: bool = False  # As LabVIEW's does, with each segment.
    may_be_clock: bool = False  # Its rows are taken for edges, but the first are evenly spaced.

    def __str__(self) -> str:
        return self.unit


Timing = TimeColumn | SampleClock | SegmentClock  # Where a column's samples get their times.


class _TimeChecker:
    """Converts the first column of successive rows to seconds, and sees that time moves on."""

    def __init__(self, table: Table, time: TimeColumn) -> None:
        self._table = table
        self._time = time
        self._last = -np.inf
        self._rows = self._repeats = 0
        self._restarted_at = 0.0  # What the segments before the latest add to its times.
        self._pace = self._stretches = self._uneven = 0.0

    def times_s(self, rows: Rows) -> Floats:
        times = rows.values[:, 0]
        _refuse_huge(self._table, rows, self._time)
        if self._time.may_restart:
            times = self._joined(times + self._restarted_at)
        before = np.concatenate(([self._last], times[:-1]))
        if (backwards := np.flatnonzero(times < before)).size:
            row = backwards[0]
            raise self._table.error(
                rows.line_numbers[row],
                f"time runs backwards, from {before[row]:.12g} to {times[row]:.12g}. Correct the"
                " row or split the file there; if these are periods, give --kind periods.",
            )
        self._last = times[-1]
        if rounding := self._time.rounding:
            times = rounding.undone(times, first=self._rows)
            before = np.concatenate(([-np.inf], times[:-1]))
        if self._time.may_be_clock:
            self._note_pace(np.diff(times[::_PACE_ROWS]))
        self._rows += len(times)
        self._repeats += int(np.sum(times == before))
        return times * self._time.unit_s

    def _note_pace(self, stretches: Floats) -> None:
        if len(stretches):
            self._pace = self._pace or stretches[0]
            self._stretches += len(stretches)
            self._uneven += np.sum(np.abs(stretches - self._pace) > _PACE_DRIFT * self._pace)

    def _joined(self, times: Floats) -> Floats:
        steps = np.diff(times, prepend=self._last if self._rows else times[0])
        added = np.cumsum(np.where(steps < 0, np.maximum(np.roll(steps, 1), 0) - steps, 0))
        self._restarted_at += added[-1]
        return np.maximum.accumulate(np.maximum(times + added, self._last))

    def finish(self, warn: Warn) -> None:
        if self._restarted_at:
            warn(JOINED)
        for doubt in self._time.doubts:
            warn(doubt)
        if self._time.may_be_clock and self._uneven <= _MOST_PAUSES * self._stretches:
            warn(
                f"{self._time.column.title!r} is evenly spaced, as samples are, but each row was"
                " taken for an edge: if that is right, give --kind times"
            )
        if self._repeats > self._rows / 10:
            warn(
                f"{self._repeats} of {self._rows} rows repeat the time before them, so speeds"
                " cannot be trusted: export the times with more digits"
            )


def _refuse_huge(table: Table, rows: Rows, time: TimeColumn) -> None:
    if (huge := np.flatnonzero(np.abs(rows.values[:, 0]) > MAX_TIME_S / time.unit_s)).size:
        raise table.error(
            rows.line_numbers[huge[0]],
            f"{rows.values[huge[0], 0]:g} {time.unit} is centuries. Correct it, or give --unit.",
        )


def _without_padding(blocks: Iterator[Rows], warn: Warn) -> Iterator[Rows]:
    """Leave out the rows of zeros that fill a logger's buffer. A lone one is data, or a slip."""
    after_zeros = warned = False
    for rows in blocks:
        zeros = np.count_nonzero(rows.values, axis=1) == 0
        if zeros.any():
            beside = np.concatenate(([after_zeros], zeros, [rows.done < 1]))
            padding = zeros & (beside[:-2] | beside[2:])
            numbers = np.asarray(rows.line_numbers)
            if padding.any() and not warned:
                warned = True
                warn(
                    f"rows of zeros, the first at line {numbers[padding][0]}, were left out as"
                    " padding: delete them to be rid of this warning"
                )
            rows = Rows(rows.values[~padding], numbers[~padding].tolist(), rows.done)
        after_zeros = bool(zeros[-1])
        if len(rows.values):
            yield rows


def _edge_rows(table: Table, column: Column) -> Iterator[Rows]:
    """Beside the edge times of another pickup, a column may end early. It may have no hole."""
    first_empty = None

    def note_empty(line_number: int) -> None:
        nonlocal first_empty
        first_empty = first_empty or line_number

    may_end = sum(map(names_time, table.columns)) > 1
    for rows in table.rows([column], note_empty if may_end else None):
        if first_empty and rows.line_numbers[-1] > first_empty:
            raise table.error(
                first_empty, f"an empty cell in {column.title!r} hides an edge. Close the hole."
            )
        yield rows


def read_times(table: Table, time: TimeColumn, warn: Warn) -> Iterator[Samples]:
    checker, coarseness = _TimeChecker(table, time), Coarseness(time.column, time.unit_s)
    for rows in _without_padding(_edge_rows(table, time.column), warn):
        times_s = checker.times_s(rows)
        coarseness.take(np.diff(times_s))
        yield Samples(times_s, times_s, rows.done)
    coarseness.report(warn)
    checker.finish(warn)


def read_samples(
    table: Table, column: Column, timing: Timing, levels: list[float] | None, warn: Warn
) -> Iterator[Samples]:
    """Read a waveform, or a logic signal whose every value must be one of `levels`.

    A level is NaN where the analyser has no data, so that no edge is made of the gap.
    """
    was_known = warned = False
    column = replace(column, may_have_gaps=True)
    for times_s, rows in _timed_rows(table, column, timing, not levels, warn):
        values = rows.values[:, -1]
        known = ~np.isnan(values)
        if levels and (wrong := np.flatnonzero(known & ~np.isin(values, levels))).size:
            raise table.error(
                rows.line_numbers[wrong[0]],
                f"{values[wrong[0]]:g} is not a logic level. Correct it, or give --kind waveform.",
            )
        lost = np.append(was_known, known[:-1]) & ~known
        was_known = known[-1]
        if lost.any() and not warned:
            warned = True
            warn(
                f"{column.title!r} has no data (X) from {times_s[lost][0]:.6g} s: a trip"
                " there is not the pickup's fault, and the peak may be higher. Record it again"
            )
        if levels:
            yield Samples(times_s, values, rows.done)
        elif known.any():
            yield Samples(times_s[known], values[known], rows.done)
    for doubt in timing.doubts if isinstance(timing, SegmentClock) else ():
        warn(doubt)


def _timed_rows(
    table: Table, column: Column, timing: Timing, may_skip_empty: bool, warn: Warn
) -> Iterator[tuple[Floats, Rows]]:
    """Yield blocks whose last column is that one, each after its times in seconds."""
    if not isinstance(timing, TimeColumn):
        count = 0
        for rows in table.rows([column]):
            yield timing.times_s(count, len(rows.values)), rows
            count += len(rows.values)
        return
    checker = _TimeChecker(table, timing)
    empty_lines: list[int] = []
    watches_for_pauses = names_composite_log(column)

    def note_empty(line_number: int) -> None:
        if not empty_lines:
            empty_lines.append(line_number)
            warn(
                f"rows with an empty cell were left out, the first at line {line_number}:"
                " if teeth are missing there, export the capture again"
            )

    # Oscilloscopes leave cells empty where a channel has no sample; a lost level is a lost edge.
    blocks = table.rows([timing.column, column], note_empty if may_skip_empty else None)
    for rows in blocks if timing.rounding else _without_padding(blocks, warn):
        times_s = checker.times_s(rows)
        if watches_for_pauses and (pause := _first_pause(times_s, rows)):
            watches_for_pauses = False
            warn(pause)
        yield times_s, rows
    checker.finish(warn)


def _first_pause(times_s: Floats, rows: Rows) -> str | None:
    """A controller logs nothing while it sends a block. A shaft that stops slows down first."""
    steps_s = np.diff(times_s)
    if len(steps_s) < 2 * _PAUSE_ROWS:
        return None
    beside_s = sliding_window_view(steps_s, _PAUSE_ROWS).sum(axis=1)
    middle_s = steps_s[_PAUSE_ROWS:-_PAUSE_ROWS]
    around_s = beside_s[: len(middle_s)] + beside_s[_PAUSE_ROWS + 1 :]
    if not (pauses := np.flatnonzero(middle_s > around_s)).size:
        return None
    return (
        f"the log pauses for {middle_s[pauses[0]]:.3g} s before line"
        f" {rows.line_numbers[pauses[0] + _PAUSE_ROWS + 1]}, as a controller does between blocks."
        " A trip at such a pause is not the pickup's fault: replay one block at a time"
    )


def read_periods(
    table: Table, periods: TimeColumn, clock: TimeColumn | None, warn: Warn
) -> Iterator[Samples]:
    """Add periods up to edges, from time 0 or from the file's own clock if it has one."""
    is_tooth_log = names_tooth_log(periods.column)
    coarseness = Coarseness(periods.column, periods.unit_s)
    now_s = None
    lag_s = longest_s = 0.0
    blocks = table.rows([periods.column, clock.column] if clock else [periods.column])
    for rows in blocks if is_tooth_log else _without_padding(blocks, warn):
        periods_s = _checked_periods_s(table, rows, periods, zero_is_padding=is_tooth_log)
        stamps_s = rows.values[:, -1] * (clock.unit_s if clock else 0)
        is_first = now_s is None
        if now_s is None:
            junk = _count_junk(periods_s, stamps_s) if is_tooth_log and clock else 0
            if junk:
                warn(
                    f"left out the first {junk} of the log's periods: its clock does not agree."
                    " Delete those rows to be rid of this warning"
                )
            periods_s, stamps_s = periods_s[junk:], stamps_s[junk:]
            now_s = stamps_s[0] - periods_s[0] if clock and abs(stamps_s[0]) < MAX_TIME_S else 0.0
        real = periods_s > 0
        coarseness.take(periods_s[real])
        times_s = now_s + np.cumsum(np.concatenate(([0.0], periods_s[real])))
        now_s = times_s[-1]
        if real.any():
            lag_s, longest_s = stamps_s[real][-1] - now_s, max(longest_s, periods_s.max())
        if len(times_s := times_s[0 if is_first else 1 :]):
            yield Samples(times_s, times_s, rows.done)
    coarseness.report(warn)
    for doubt in periods.doubts:
        warn(doubt)
    if clock and abs(lag_s) > 2 * longest_s:
        warn(
            f"the periods were joined end to end, but by the last row {clock.column.title!r}"
            f" differs from their sum by {lag_s:.3g} s: the log has pauses or lacks teeth."
            " Replay one block of it at a time"
        )


def _checked_periods_s(
    table: Table, rows: Rows, periods: TimeColumn, zero_is_padding: bool
) -> Floats:
    values = rows.values[:, 0]
    _refuse_huge(table, rows, periods)
    if (wrong := np.flatnonzero(values < 0 if zero_is_padding else values <= 0)).size:
        raise table.error(
            rows.line_numbers[wrong[0]],
            f"a period cannot be {values[wrong[0]]:g}. Delete the row, or give another --kind.",
        )
    return values * periods.unit_s


def _count_junk(periods_s: Floats, stamps_s: Floats) -> int:
    """Return how many rows open a tooth log with leftovers from the controller's buffer."""
    agrees = np.isclose(np.diff(stamps_s), periods_s[1:], rtol=0.05, atol=0)[:_MAX_JUNK_ROWS]
    first = int(agrees.argmax()) if agrees.any() else 0
    return first + 1 if first else 0
