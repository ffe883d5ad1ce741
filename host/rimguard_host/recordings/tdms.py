"""National Instruments' TDMS files, through npTDMS. Channels on one clock form a table."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.channel import find_name, listed
from rimguard_host.textfiles.headings import Heading
from rimguard_host.textfiles.layout import Column, Layout
from rimguard_host.textfiles.table import Floats, Rows, Table
from rimguard_host.units.numbers import MAX_VALUE, split_number

MAX_CHANNELS = 1024
_SAMPLE_ROWS = 1000
_BLOCK_ROWS = 1 << 17
_LEAST_ROWS = 3  # A channel with fewer is a setting.
_SETTINGS = {"X0": "wf_start_offset", "Delta_X": "wf_increment", "X unit": "wf_xunit_string"}
_CUT_OFF = "the file ends within a segment; it may have been cut off"


def is_tdms(head: bytes) -> bool:
    return head.startswith(b"TDSm")


class TdmsTable(Table):
    """The channels that share a group and a clock with the one that is `wanted`."""

    def __init__(self, path: Path, wanted: str | None) -> None:
        self.path = path
        with _open(path) as file:
            channels, tags = _on_one_clock(path, file, wanted)
            every = (channel for group in file.groups() for channel in group.channels())
            empty: dict[str, set[str]] = {each.name: set() for each in every if not len(each)}
            self.doubts = (_CUT_OFF,) if file.file_status.incomplete_final_segment else ()
            self.columns = [_column(at, each, tags) for at, each in enumerate(channels)]
        self._names = [(channel.group_name, channel.name) for channel in channels]
        properties = channels[0].properties
        # Data with no timing of its own is stored with an increment of 1.
        is_timed = properties.get("wf_increment") not in (None, 0, 1)
        opening = [f"{key}\t{properties.get(name, '')}" for key, name in _SETTINGS.items()]
        self.layout = Layout("\t", ".", 1, len(channels), self.columns, empty, opening * is_timed)

    def error(self, line_number: int, problem: str) -> InputError:
        return InputError(f"{self.path}, row {line_number}: {problem}")

    def rows(
        self, columns: list[Column], on_empty: Callable[[int], None] | None = None
    ) -> Iterator[Rows]:
        with _open(self.path) as file:
            names = [self._names[column.index] for column in columns]
            channels = [file[group][name] for group, name in names]
            count = min(map(len, channels))
            for first in range(0, count, _BLOCK_ROWS):
                end = min(first + _BLOCK_ROWS, count)
                values = np.column_stack([_values(each, first, end) for each in channels])
                if (wrong := np.flatnonzero(~(np.abs(values) <= MAX_VALUE).all(axis=1))).size:
                    raise self.error(
                        first + wrong[0] + 1, "a value is not a number. Record it again."
                    )
                yield Rows(values, range(first + 1, end + 1), end / count)


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.CRITICAL)
    try:
        with path.open("rb") as binary, TdmsFile.open(binary) as file:
            yield file
    except InputError:
        raise
    except Exception as error:  # It raises every kind, even this one.
        raise InputError(f"{path}: the TDMS file is damaged ({error}). Save it again.") from None


def _on_one_clock(path: Path, file: Any, wanted: str | None) -> tuple[list[Any], bool]:
    """Return the channels of one table, and whether their titles need the group's name."""
    found = [
        channel
        for group in file.groups()
        for channel in group.channels()
        if len(channel) >= _LEAST_ROWS and channel.dtype.kind in "biufM"
    ]
    if not 0 < len(found) <= MAX_CHANNELS:
        raise InputError(
            f"{path}: it has {len(found)} channels of numbers, and may have from 1 to"
            f" {MAX_CHANNELS}. Save the pickup's channel to a file of its own."
        )
    tags = len({channel.group_name for channel in found}) > 1
    titles = [f"{each.group_name}: {each.name}" if tags else each.name for each in found]
    tables = defaultdict(list)
    for channel in found:
        tables[_clock(channel)].append(channel)
    if wanted is None and len(tables) > 1:
        raise InputError(
            f"{path}: it has several groups or rates. Give --channel one of {listed(titles)}."
        )
    chosen = found[0 if wanted is None else find_name(path, titles, wanted, "--channel")]
    return tables[_clock(chosen)], tags


def _clock(channel: Any) -> tuple[object, ...]:
    return channel.group_name, *map(channel.properties.get, ("wf_increment", "wf_start_offset"))


def _column(index: int, channel: Any, is_tagged: bool) -> Column:
    unit = "s" if channel.dtype.kind == "M" else str(channel.properties.get("unit_string", ""))
    numbers = (split_number(f"{value:.16e}") for value in _values(channel, 0, _SAMPLE_ROWS))
    sample = [number for number in numbers if number]
    return Column(index, Heading(channel.name, unit), sample, channel.group_name * is_tagged)


def _values(channel: Any, first: int, end: int) -> Floats:
    values = channel[first:end]
    if channel.dtype.kind == "M":  # Time stamps, which become seconds from the first.
        return (values - channel[0]) / np.timedelta64(1, "s")
    return values.astype(float)
