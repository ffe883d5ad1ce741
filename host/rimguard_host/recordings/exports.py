"""What `rimguard log` exports: one record's trace as CSV, or whole records as JSON."""

import json
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from rimguard_host.errors import InputError
from rimguard_host.recordings.options import RecordingOptions
from rimguard_host.recordings.text import DECIMAL_MARKS
from rimguard_host.textfiles.decoding import TextFile, check_size, read_text
from rimguard_host.textfiles.headings import words
from rimguard_host.textfiles.table import Table
from rimguard_host.textfiles.workbook import open_table

TRACE_COLUMNS = ("time_s", "speed_rpm")
_OF_WATCH = ("board", "state", "speed_rpm", "peak_rpm")
_MOST_BYTES = 2_000_000  # A full log takes a tenth of it.

_Rpm = Annotated[float, Field(ge=0, le=1e8)]


class Point(BaseModel):
    time_s: Annotated[float, Field(ge=-1e7, le=1e7)]
    speed_rpm: _Rpm


class Record(BaseModel):
    """A trace alone leaves all else at its default. Its trip is at time 0."""

    machine: str | None = None  # The start of its name.
    number: int | None = None
    kind: str = "trip"
    cause: str | None = None
    setpoint_rpm: _Rpm | None = None
    speed_rpm: _Rpm | None = None
    peak_rpm: _Rpm | None = None
    trace: list[Point] = []


class _Log(BaseModel):
    name: str | None = None
    records: list[Record]


def read_export(path: Path, options: RecordingOptions) -> list[Record] | None:
    """Return the records that have a trace, or None if the file is no export."""
    try:
        file = open_table(path, options.encoding, options.sheet)
        head = "\n".join(file.first_lines())
    except InputError:
        return None  # The readers of recordings know the other formats, and explain the rest.
    if head.lstrip().startswith("{"):
        return _from_json(path, options.encoding)
    head = "_".join(words(head))
    if all(name in head for name in _OF_WATCH):
        raise InputError(
            f"{path}: this is what watch logs: readings, too far apart to show a trip, and no"
            " pulses. Fetch the trip from the board with rimguard log --json, and replay that."
        )
    if TRACE_COLUMNS[1] not in head or options.channel or options.kind:
        return None
    if "peak_after_s" in head:
        raise InputError(
            f"{path}: this is log's list of records, which has no traces."
            " Export one record by its number, or all with --json."
        )
    return _from_csv(file, options) if TRACE_COLUMNS[0] in head else None


def _from_json(path: Path, encoding: str | None) -> list[Record]:
    try:
        log = _Log.model_validate(json.loads(read_text(path, _MOST_BYTES, encoding)))
    except ValidationError as error:
        first = error.errors()[0]
        fault = f"{'.'.join(map(str, first['loc']))}: {first['msg'].lower()}"
    except (ValueError, RecursionError) as error:
        fault = str(error)
    else:
        if trips := [each for each in log.records if len(each.trace) > 1 and each.kind != "stop"]:
            return [_in_order(each.model_copy(update={"machine": log.name})) for each in trips]
        raise InputError(f"{path}: none of its records has a trip's trace. Export it after one.")
    raise InputError(f"{path}: this is not what log --json prints ({fault}). Export it again.")


def _from_csv(file: TextFile, options: RecordingOptions) -> list[Record] | None:
    table = Table(file, DECIMAL_MARKS[options.decimal])
    by_name = {"_".join(words(column.title)): column for column in table.columns}
    if set(by_name) != set(TRACE_COLUMNS):
        return None
    check_size(file, _MOST_BYTES)
    blocks = table.rows([by_name[name] for name in TRACE_COLUMNS])
    values = np.concatenate([rows.values for rows in blocks])
    if not values[:, 0].min() < 0 <= values[:, 0].max():
        return None  # A log of speeds: a record's trace has its trip at time 0, after its start.
    try:
        trace = [Point(time_s=time_s, speed_rpm=rpm) for time_s, rpm in values]
    except ValidationError:
        raise InputError(
            f"{file.path}: a time or a speed is impossible. Export it again."
        ) from None
    return [_in_order(Record(trace=trace))]


def _in_order(record: Record) -> Record:
    """A spreadsheet may have sorted the rows some other way."""
    record.trace.sort(key=lambda point: point.time_s)
    return record
