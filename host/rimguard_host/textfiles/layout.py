"""Where a table lies in a text file: its separator, preamble, header and columns of numbers."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rimguard_host.errors import InputError
from rimguard_host.textfiles.cells import (
    NO_DATA,
    ONE_COLUMN,
    SPACES,
    find_separators,
    is_blank,
    is_remark,
    split_cells,
    split_header,
)
from rimguard_host.textfiles.decoding import TextFile
from rimguard_host.textfiles.headings import Heading, fold, speaks_of_time
from rimguard_host.units.numbers import Number, find_decimal_mark, split_number

MAX_COLUMNS = 1024
_MAX_LABEL_CHARS = 120
_SAMPLE_LINES = 1000
_SAMPLE_CHARS = 60_000
_LOST_VALUE = re.compile(r"[-+]?(nan|inf|infinity|∞)|n/?a|null|none|[-?]*|#\S+|[-+.(]?\d\S*")
_WORDY_NUMBER = re.compile(r"(\w+ |[~<>≈] ?)[-+]?\d+([.,]\d+)?(e[-+]?\d+)?")
_ZERO_PADDED = re.compile(r"[, ]0\d")  # No table has a cell like 007.
_SETTING = re.compile(r"[:=,;\t]\s*[-+]?\d")
_UNIT = re.compile(
    r"[(\[].*[)\]]|-?|°.*|flag|sequence|counter|(milli|micro|nano)?(sec(ond)?s?|volts?)"
    r"|[mμun]?[sva]|min|rpm|k?hz|deg.*|grad|rad.*|m?bar.?|[hkm]?pa|psi.?|atm?|kgf?/cm.*"
    r"|(k|da|m)?n[ .·*-]?m+|kg[fp]?[ .·*-]?m|kpm|(lbf?|ft|in)[ .·*-]?(lbf?s?|ft|in)"
)
_Row = TypeVar("_Row")


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Column:
    """A column that holds numbers."""

    index: int
    heading: Heading
    sample: list[Number]  # From its first rows.
    tag: str = ""  # Tells it from others with the same heading.
    decimal_mark: str = "."
    may_have_gaps: bool = False  # Set it to read a mark for no data as NaN.

    @property
    def title(self) -> str:
        if self.tag:
            return f"{self.tag}: {self.heading.label}"
        return self.heading.label or f"column {self.index + 1}"

    @cached_property
    def first_values(self) -> NDArray[np.float64]:
        """Its sample, as far as that can be read, to judge what it holds."""
        values = []
        for number in self.sample:
            with suppress(ValueError):  # Reported with its line when the rows are read.
                values.append(number.value(self.decimal_mark))
        return np.array(values)


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal_mark: str | None
    first_row: int  # A line number.
    width: int  # A number in the next cell is one too many; further out it is a note.
    columns: list[Column]
    other_columns: dict[str, set[str]]  # The title and the folded words of each with no numbers.
    opening: list[str]  # The lines above the numbers and a few more: instruments' settings.


def find_layout(file: TextFile, decimal_mark: str | None, least_columns: int) -> Layout:
    """Work out a table's layout from the start of its file."""
    lines = _first_lines(file)
    body = [line for line in lines if not is_remark(line.text)]
    typical = _later_part([line.text for line in body if re.search(r"\d", line.text)])
    separator, *or_one_column = find_separators(typical)
    if or_one_column and least_columns == 1:
        separator = _settle_separator(file, body, separator, decimal_mark)
    indices = _numeric_columns(file, typical, separator)
    start = _first_row(body, separator, indices)
    above = [line for line in lines if line.number < start]
    rows = [split_cells(line.text, separator) for line in body if line.number >= start]
    labels, units = _find_header(file, above, separator, indices)
    indices = sorted({*indices, *_short_time_columns(labels, rows, indices)})
    tags = _tags(above, separator, indices, labels)
    samples = [[n for row in rows if (n := split_number(_cell(row, i)))] for i in indices]
    decimal_mark = decimal_mark or find_decimal_mark(samples, separator)
    columns = []
    for index, sample in zip(indices, samples):
        unit = sample[0].unit if sample else ""
        heading = Heading(_cell(labels, index)[:_MAX_LABEL_CHARS], unit or _cell(units, index))
        columns.append(Column(index, heading, sample, tags.get(index, ""), decimal_mark or "."))
    # Notes at the side may have headings too, after a column that has none.
    width = next(index for index in count(indices[-1] + 1) if not _cell(labels, index))
    others = _other_columns(labels[:width], rows, indices)
    opening = [line.text for line in lines[: len(above) + 30]]
    return Layout(separator, decimal_mark, start, width, columns, others, opening)


def _first_lines(file: TextFile) -> list[Line]:
    lines: list[Line] = []
    chars = 0
    for block in file.blocks():
        for number, text in enumerate(block.lines, block.first_number):
            if not is_blank(text):
                lines.append(Line(number, text))
                chars += len(text)
            if len(lines) == _SAMPLE_LINES or (chars > _SAMPLE_CHARS and len(lines) > 20):
                return lines
    return lines


def _later_part(rows: list[_Row]) -> list[_Row]:
    """Return enough rows to judge by, from far enough down to be clear of any preamble."""
    return rows[len(rows) // 2 :][-40:]


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _short_time_columns(labels: list[str], rows: list[list[str]], numeric: list[int]) -> list[int]:
    """Beside one pickup's edge times, those of a coarser wheel end after fewer rows."""
    times = [index for index, label in enumerate(labels) if speaks_of_time(label)]
    if not set(times) & set(numeric):
        return []
    return [index for index in times if all(split_number(_cell(row, index)) for row in rows[:3])]


def _other_columns(
    labels: list[str], rows: list[list[str]], numeric: list[int]
) -> dict[str, set[str]]:
    width = min(max(map(len, [labels, *rows])), MAX_COLUMNS)
    others = {}
    for index in set(range(width)) - set(numeric):
        texts = {fold(text) for text in {_cell(row, index) for row in rows} if text}
        if texts or _cell(labels, index):
            others[_cell(labels, index) or f"column {index + 1}"] = texts
    return others


def _settle_separator(
    file: TextFile, body: list[Line], separator: str, decimal_mark: str | None
) -> str:
    """Decide whether lines like 1,5 or 1 500 hold one number or two."""
    numbers = [(line, number) for line in body if (number := split_number(line.text))]
    # A title such as "3000 rpm" is no row.
    rows = [line for line, number in numbers if number.unit == numbers[-1][1].unit]
    others = [split_cells(line.text, separator) for line in body if not split_number(line.text)]
    if not rows or any(len(cells) > 1 and all(map(split_number, cells)) for cells in others):
        return separator
    texts = [line.text.strip() for line in rows]
    if separator == decimal_mark or any(map(_ZERO_PADDED.search, texts)):
        return ONE_COLUMN
    above = [line.text for line in body if line.number < rows[0].number]
    names = split_header(above[-1], separator, 2) if above else []
    widths = {len(split_cells(text, separator)) for text in texts}
    has_one_name = len(names) == 1 or list(map(_is_time_unit, names)) == [False, True]
    if len(names) == max(widths) and not has_one_name:
        return separator
    ends_in_levels = {text[-2:] for text in texts} == {separator + "0", separator + "1"}
    if len(widths) > 1 or (names and not ends_in_levels):
        return ONE_COLUMN
    if decimal_mark or (ends_in_levels and not names):
        return separator
    raise InputError(
        f"{file.path}, line {rows[0].number}: {texts[0]!r} may be one number or two."
        " Name each column, or give --decimal comma (one) or --decimal point (two)."
    )


def _numeric_columns(file: TextFile, typical: list[str], separator: str) -> list[int]:
    rows = [split_cells(text, separator) for text in typical]
    if any(len(row) > MAX_COLUMNS for row in rows):
        raise InputError(
            f"{file.path}: over the limit of {MAX_COLUMNS} columns."
            " Write the values down a column, not along a row."
        )
    counts = Counter(
        index
        for row in rows
        for index, cell in enumerate(row)
        if split_number(cell) or (index and cell == NO_DATA)
    )
    if not counts:
        raise InputError(
            f"{file.path}: no rows of numbers were found. Export the data as CSV, with times"
            " as plain numbers, in UTF-8 or a recording's --encoding."
        )
    return sorted(index for index in counts if 2 * counts[index] >= max(counts.values()))


def _first_row(body: list[Line], separator: str, indices: list[int]) -> int:
    """Return the number of the first line of data, be it sound or damaged."""
    rows = [split_cells(line.text, separator) for line in body]
    rows = [
        ["0" if i and _cell(row, i) == NO_DATA else _cell(row, i) for i in indices] for row in rows
    ]
    has_settings_first = indices[0] > 0 and not _starts_with_name(body[-1])
    if has_settings_first and len(indices) == 1:
        # With one number to a row, only its name tells a setting like "Samples,700" from data.
        rows = [["setting"] if line.text[0].isalpha() else row for line, row in zip(body, rows)]
    # A title such as "60 teeth" is a number too, but not with the unit that the others have.
    shapes = [tuple((n := split_number(cell)) and n.unit for cell in row) for row in rows]
    numeric = [shape for shape in shapes if set(shape) != {None}]
    usual = Counter(_later_part(numeric)).most_common(1)
    start = shapes.index(usual[0][0]) if usual else 0
    if usual and has_settings_first:
        # A setting like "Samples,700,700" is cut off from the data by a header. Those that an
        # oscilloscope writes beside its first samples are not.
        plain = [i for i, line in enumerate(body) if not _starts_with_name(line)]
        first_plain = next((i for i in plain if shapes[i] == usual[0][0]), start)
        headers = [i for i in range(start, first_plain) if _are_names(rows[i])]
        start = shapes.index(usual[0][0], headers[-1]) if headers else start
    while start > 0 and _is_damaged_row(rows[start - 1], has_text_above=start > 1):
        start -= 1
    return body[start].number


def _starts_with_name(line: Line) -> bool:
    return line.text.lstrip('"')[:1].isalpha()


def _is_damaged_row(cells: list[str], has_text_above: bool) -> bool:
    """Whether a row just above the numbers is data. As a header it would be lost in silence."""
    numbers = [split_number(cell) for cell in cells]
    bare = [number for number in numbers if number and not number.unit]

    def is_damaged(cell: str) -> bool:
        wordy = _WORDY_NUMBER.fullmatch(fold(cell))
        return bool(_LOST_VALUE.fullmatch(fold(cell)) or (wordy and (bare or wordy[2])))

    if has_text_above and all(numbers):
        return bool(bare) or all(_UNIT.fullmatch(fold(n.unit)) for n in numbers if n)
    return any(cells) and all(map(is_damaged, cells)) and not set(cells) <= {"", "-"}


def _is_units_row(cells: list[str]) -> bool:
    """Whether all are units. Beside a bare unit of time, so are words other than "time"."""
    are_units = any(cells) and all(_UNIT.fullmatch(fold(cell)) for cell in cells)
    return are_units or (any(map(_is_time_unit, cells)) and not any(map(speaks_of_time, cells)))


def _is_time_unit(cell: str) -> bool:
    return fold(cell).strip("()[]") in ("s", "sec", "ms", "us", "μs", "ns")


def _find_header(
    file: TextFile, above: list[Line], separator: str, indices: list[int]
) -> tuple[list[str], list[str]]:
    """Return the row of names and the row of units; either may be empty."""
    width = indices[-1] + 1
    units: list[str] = []
    for line in reversed(above):
        cells = split_header(line.text, separator, width)
        ours = [_cell(cells, index) for index in indices]
        # LabVIEW's row of names starts with X_Value, and its channels may be named V or A.
        if not units and _is_units_row(ours) and cells[0] != "X_Value":
            units = cells
        elif is_remark(line.text):
            # NumPy and gnuplot write the header as a comment.
            if len(cells) == width and not re.search(r"[:=]|MARK \d|^```", line.text):
                return cells, units
        elif len(cells) == 1 < width and fold(cells[0]) == "waveform data":
            break  # GW Instek's settings end so, and no names follow.
        elif separator == ONE_COLUMN and _SETTING.search(line.text):
            continue
        elif all(ours[1:]) and (len(ours) > 1 or ours[0]):
            is_title = separator == SPACES and len(cells) != width
            return [] if is_title else cells, units
        elif separator in (",", SPACES) and 1 < len(cells) < width and _are_names(cells):
            raise InputError(
                f"{file.path}, line {line.number}: {len(cells)} names stand above {width}"
                " columns. Name each column; if numbers hold commas or spaces, separate the"
                " columns with semicolons."
            )
    return ([], units) if len(indices) == 1 or not units else (units, units)


def _tags(
    above: list[Line], separator: str, indices: list[int], labels: list[str]
) -> dict[int, str]:
    """Name each column that shares its heading: from a row above that differs, or by number."""
    counts = Counter(_cell(labels, index) for index in indices)
    alike = [index for index in indices if _cell(labels, index) and counts[labels[index]] > 1]
    for line in reversed(above if alike else []):
        cells = split_header(line.text, separator, indices[-1] + 1)
        names = [_cell(cells, index)[:_MAX_LABEL_CHARS] for index in alike]
        if _are_names(names) and len(set(names)) == len(names):
            return dict(zip(alike, names))
    return {index: f"column {index + 1}" for index in alike}


def _are_names(cells: list[str]) -> bool:
    return all(cell and not split_number(cell) for cell in cells)
