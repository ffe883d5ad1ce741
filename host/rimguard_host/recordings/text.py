"""Recordings in a table: which columns are channels, and of what kind."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings import columns as roles
from rimguard_host.recordings import rows
from rimguard_host.recordings._rounding import find_rounding
from rimguard_host.recordings.channel import Channel, Samples, Warn, check_few, find_name, listed
from rimguard_host.recordings.clock import (
    clock_from_flag,
    clock_from_preamble,
    seconds_per,
    unit_from_flag,
    unit_from_preamble,
)
from rimguard_host.recordings.labview import LabviewFile, SegmentClock, as_labview
from rimguard_host.recordings.options import Decimal, Kind, RecordingOptions
from rimguard_host.recordings.rows import TimeColumn, Timing
from rimguard_host.textfiles.decoding import TextFile
from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Table

DECIMAL_MARKS = {Decimal.POINT: ".", Decimal.COMMA: ",", None: None}
# With no unit, rows this far apart are not taken for seconds; a twentieth of it earns a warning.
_LONGEST_LIKELY_STEP_S = dict.fromkeys(Kind, 2.0) | {Kind.WAVEFORM: 0.1}
_LEAST_LOGIC_SWING = 0.1  # Of the higher level, and at least of 2 V.


def text_channels(file: TextFile, options: RecordingOptions) -> list[Channel]:
    """Return the channels that the user may mean: only one, if the options settle it."""

    def read(channel: Channel, warn: Warn) -> Iterator[Samples]:
        with file.advising_on_encoding():
            yield from channel.read(warn)

    with file.advising_on_encoding():
        labview = as_labview(file)
        table = Table(labview or file, DECIMAL_MARKS[options.decimal])
        channels = Interpreter(table, options, labview).channels()
    return [replace(each, read=partial(read, each)) for each in channels]


def _may_be_flicker(levels: list[float]) -> bool:
    """Whether two values are so close that they may be a converter's last bit, at rest."""
    return 0 < levels[-1] - levels[0] < _LEAST_LOGIC_SWING * max(2, *map(abs, levels))


class Interpreter:
    """Judges what a table's columns hold, where the options do not say."""

    def __init__(
        self, table: Table, options: RecordingOptions, labview: LabviewFile | None = None
    ) -> None:
        self._table = table
        self._options = options
        self._labview = labview
        self._doubts: list[str] = []  # Warnings about the choice of column.
        self._clock = clock_from_flag(options.sample_rate) or clock_from_preamble(table.layout)
        self._chosen = self._named(options.channel, "--channel")
        counts = [c for c in table.columns if roles.names_count(c) and roles.may_be_count(c)]
        # A count that rises with every row may only number them.
        uncounted = [
            c
            for c in table.columns
            if not roles.is_counter(c) or (c in counts and not roles.numbers_rows(c))
        ]
        self._columns = uncounted or table.columns
        others = [column for column in self._columns if column not in counts]
        self._time = (
            self._named(options.time_column, "--time-column")
            or roles.find_time_column(others)
            or (None if self._clock else roles.find_time_column(self._columns))
        )
        self._counts = [column for column in counts if column is not self._time]

    def channels(self) -> list[Channel]:
        candidates = [self._chosen] if self._chosen else self._candidates()
        empty = () if candidates == [self._time] else tuple(roles.unread_columns(self._table))
        check_few(self._table.path, [column.title for column in candidates])
        channels = [self._channel(column) for column in candidates]
        return [replace(each, empty=empty, doubts=tuple(self._doubts)) for each in channels]

    def _candidates(self) -> list[Column]:
        table, kind, time = self._table, self._options.kind, self._time
        others = [column for column in self._columns if column is not time]
        if kind == Kind.TIMES:
            return [time] if time else others
        periods = [column for column in others if roles.names_periods(column)]
        if kind == Kind.COUNTS:
            return self._counts or [c for c in table.columns if c is not time] or self._columns
        if kind == Kind.PERIODS:
            return periods or others or self._columns
        clocks = [c for c in self._columns if c is time or roles.is_like_time(c)]
        signals = [c for c in others if c not in clocks or self._is_count(c)]
        pulses = [c for c in signals if not roles.is_measurement(c)] or signals
        primary = [column for column in signals if roles.names_composite_log(column)]
        if not primary and (kind or not periods):
            unitless = (column for column in signals if not column.heading.stated_units)
            if passed_over := [column.title for column in unitless if column not in pulses]:
                self._doubts.append(
                    f"{listed(passed_over)} was passed over as a measurement: if it is the"
                    " pickup's signal, give it as --channel, with --kind waveform"
                )
        if kind:
            return primary or pulses or others or self._columns
        timed = [column for column in clocks if roles.time_unit(column)]
        return primary or periods or pulses or (self._counts if time else []) or timed or clocks

    def _is_count(self, column: Column) -> bool:
        """Whether it may be one. With no such name, it must be the only choice, and no clock."""
        if column is self._time or not (self._time or self._clock):
            return False
        if column not in self._counts:
            is_only = column is self._chosen or len(self._columns) == 2
            if not (is_only and roles.may_be_count(column)):
                return False
            rises = np.diff(column.first_values)
            is_a_clock = rises.all() and roles.may_number_samples(column)
            if not rises.any() or (is_a_clock and column is not self._chosen):
                return False
        return not self._two_levels(column)

    def _named(self, name: str | None, flag: str) -> Column | None:
        if name is None:
            return None
        titles = [column.title for column in self._table.columns]
        return self._table.columns[find_name(self._table.path, titles, name, flag)]

    def _channel(self, column: Column) -> Channel:
        table, time = self._table, self._time_of(column)
        kind = self._options.kind or self._kind(column)
        timing: Timing
        if kind == Kind.TIMES:
            if not self._options.kind:
                roles.refuse_levels_in_words(table)
            timing = replace(self._timed(column, kind), may_be_clock=self._doubt_rows(column))
            read = partial(rows.read_times, table, timing)
        elif kind == Kind.PERIODS:
            timing = self._timed(column, kind)
            unit = roles.time_unit(time) if time else None
            if roles.names_tooth_log(column):  # Its clock finds the junk, so must not be lost.
                unit = unit or (timing.unit, timing.unit_s)
            clock = TimeColumn(time, *unit) if time and unit else None
            read = partial(rows.read_periods, table, timing, clock)
        else:
            timing = self._sample_timing(column, time, kind)
            levels = (self._two_levels(column) or [0.0, 1.0]) if kind == Kind.LEVELS else None
            read = partial(rows.read_samples, table, column, timing, levels)
        beside = tuple(other.title for other in table.columns if other.title != column.title)
        return Channel(column.title, kind, str(timing), read, beside, column.heading.unit_below)

    def _time_of(self, column: Column) -> Column | None:
        """Where each channel has a time column of its own, that is the nearest to its left."""
        time = self._time if self._time is not column else None
        if not time or self._options.time_column or not time.heading.label:
            return time
        alike = [c for c in self._columns if c.heading.label == time.heading.label]
        return next((each for each in reversed(alike) if each.index < column.index), time)

    def _doubt_rows(self, time: Column) -> bool:
        """Rows are about to be taken for edges, but a sampler's would give a steady speed too.

        Return whether that hangs on the rest of the rows: a machine may start out as steady.
        """
        table, empty = self._table, roles.unread_columns(self._table)
        is_even = roles.is_even(time)
        if self._options.kind:
            return False
        unread = f"{listed(empty)} has no values that can be read"
        # A slow signal may rise all through its first rows, as a clock does.
        rising = [c for c in self._columns if c is not time and not roles.names_a_clock(c)]
        if is_even and (empty or rising or self._clock):
            signal = unread if empty else "no signal was recognised beside it"
            raise InputError(
                f"{table.path}: {time.title!r} is evenly spaced and {signal}. Export the pickup's"
                " signal, or give --channel and --kind. With --kind times each row is an edge."
            )
        if any(map(roles.names_a_reading, empty)):
            raise InputError(
                f"{table.path}: {unread}. Export it again, or give --kind times if each row is an"
                " edge."
            )
        if empty:
            self._doubts.append(
                f"{unread}, so each row was taken for an edge: if that is right, give --kind times"
            )
        return is_even and not empty and not roles.names_edges(time)

    def _kind(self, column: Column) -> Kind:
        table = self._table
        if roles.names_periods(column):
            return Kind.PERIODS
        if self._is_count(column):
            if column not in self._counts:
                raise InputError(
                    f"{table.path}: {column.title!r} rises in whole numbers, as a speed may."
                    " Export the pickup's pulses, or give --kind counts if it counts them."
                )
            return Kind.COUNTS
        if not column.sample:
            return Kind.LEVELS if self._two_levels(column) else Kind.WAVEFORM
        if len(self._columns) > 1 and (column is self._time or roles.is_like_time(column)):
            if self._chosen and not column.heading.label:
                others = [other.title for other in self._columns if other is not column]
                raise InputError(
                    f"{table.path}: {column.title} holds the time. Give --channel one of"
                    f" {listed(others)}, or --kind times if each row is an edge."
                )
            return Kind.TIMES
        is_sampled = self._clock and not roles.names_time(column) and not roles.time_unit(column)
        is_lone = self._time in (None, column) and not is_sampled
        if is_lone and (kind := roles.lone_column_kind(table, column)):
            return kind
        if roles.is_measurement(column):
            raise InputError(
                f"{table.path}: {column.title!r} looks like a measurement, not pulses. Give"
                " --kind times if each row is an edge, or --kind waveform if it is the signal."
            )
        levels = self._two_levels(column)
        return Kind.LEVELS if levels and not _may_be_flicker(levels) else Kind.WAVEFORM

    def _two_levels(self, column: Column) -> list[float] | None:
        """Return [low, high] if the column holds no other values, be they 0 and 1 or 0 and 5."""
        levels = set(column.first_values)
        blocks = self._table.rows([replace(column, may_have_gaps=True)], lambda line: None)
        # An idle start settles nothing, and nor does a converter's flickering last bit.
        while len(levels) <= 2 and levels != {0, 1} and (block := next(blocks, None)):
            levels.update(np.unique(block.values[~np.isnan(block.values)])[:3])
        return sorted(levels) if 1 <= len(levels) <= 2 else None

    def _sample_timing(self, column: Column, time: Column | None, kind: Kind) -> Timing:
        if time and not self._options.sample_rate:
            timed = self._timed(time, kind)
            other = roles.rival_clock(self._table, time)
            if other and other is not column and not self._options.time_column:
                self._doubts.append(
                    f"{time.title!r} was taken for the time: if that is in {other.title!r}, give"
                    " it as --time-column"
                )
            step = self._clock and self._clock.step_s / timed.unit_s
            rounding = find_rounding(time, step) if step else None
            if kind == Kind.COUNTS and roles.numbers_rows(column):
                timed = replace(timed, may_be_clock=self._doubt_rows(time))
            return replace(timed, rounding=rounding, may_restart=bool(self._labview))
        if self._clock and self._labview and not self._options.sample_rate:
            return SegmentClock(self._labview, self._table.layout.separator, column, self._clock)
        if self._clock:
            return self._clock
        raise InputError(
            f"{self._table.path}: there is no time for the values in {column.title!r}. Give"
            " --sample-rate or --time-column if they are samples, else --kind periods or"
            " --kind times. Dates and times of day are not read."
        )

    def _timed(self, column: Column, kind: Kind) -> TimeColumn:
        """Give a column of times or periods its unit, and the doubts that go with it."""
        options, layout, doubts = self._options, self._table.layout, []
        if options.unit is not None:
            unit, unit_s = options.unit, unit_from_flag(options.unit)
        elif stated := roles.time_unit(column):
            unit, unit_s = stated
        elif not roles.has_unknown_unit(column) and (above := unit_from_preamble(layout)):
            unit, unit_s = above, seconds_per(above) or 0
            if not unit_s:
                raise InputError(
                    f"{self._table.path}: {column.title!r} is in {above!r}, which is no unit of"
                    " time. Export the signal against time, or give --unit."
                )
        else:
            unit, unit_s = "s (assumed)", 1.0
            is_slow = self._step_in_seconds(column, kind) >= _LONGEST_LIKELY_STEP_S[kind] / 20
            is_named = roles.names_time(column) or roles.names_periods(column)
            if is_slow or (len(column.heading.name) > 1 and not (is_named or options.time_column)):
                doubts.append(f"{column.title!r} was read as seconds; if it is not, give --unit")
        marked = [n for n in column.sample if n.doubtful or n.decimal_mark]
        if unit_s < 1e-3 and marked and all(n.doubtful for n in marked) and not options.decimal:
            doubts.append(
                f"the mark in {marked[0].digits} {unit} was read as a decimal one;"
                " if it marks thousands, give --decimal"
            )
        return TimeColumn(column, unit, unit_s, tuple(doubts))

    def _step_in_seconds(self, column: Column, kind: Kind) -> float:
        """Return the usual step of a column with no unit, refusing it unless seconds fit."""
        values = column.first_values
        steps = values if kind == Kind.PERIODS else np.diff(values)
        step = float(np.median(steps)) if len(steps) else 0.0
        is_garbled = self._table.may_be_garbled and not column.title.isascii()
        if roles.has_unknown_unit(column) or is_garbled:
            problem = "is not in a known unit of time"
        elif step > _LONGEST_LIKELY_STEP_S[kind] or (step and (values == values.round()).all()):
            problem = f"has no unit, and steps of {step:g} are unlikely to be seconds"
        else:
            return step
        raise InputError(
            f"{self._table.path}: {column.title!r} {problem}."
            " Give --unit s, ms, us or ns, or the length of a tick like --unit '0.5 us'."
        )
