"""A table of numbers in a text file, read in blocks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rimguard_host.errors import InputError
from rimguard_host.textfiles.cells import NO_DATA, SPACES, is_blank, is_remark, split_cells
from rimguard_host.textfiles.decoding import Lines, TextFile
from rimguard_host.textfiles.layout import Column, find_layout
from rimguard_host.units.numbers import MAX_VALUE, split_number

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Rows:
    values: Floats  # One row for each line, one column for each that was asked for.
    line_numbers: Sequence[int]
    done: float


class Table:
    """A table whose every cell is either read for certain or refused by its line number."""

    may_be_garbled = False

    def __init__(
        self,
        file: TextFile,
        decimal_mark: str | None = None,
        least_columns: int = 1,
        decimal_cure: str = "Give --decimal comma or --decimal point.",
    ) -> None:
        self._file, self.path, self.may_be_garbled = file, file.path, file.may_be_garbled
        self._decimal_cure = decimal_cure
        self.layout = find_layout(file, decimal_mark, least_columns)
        self.columns = self.layout.columns
        # Among values like 1.232 and 1.236, a 1,234 is a slip of the hand and not a thousand.
        mark = self.layout.decimal_mark or "?"
        self._with_three_decimals = {
            c.index for c in self.columns if any(n.doubtful and mark in n.digits for n in c.sample)
        }

    def error(self, line_number: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line_number}: {problem}")

    def rows(
        self, columns: list[Column], on_empty: Callable[[int], None] | None = None
    ) -> Iterator[Rows]:
        """Yield the given columns in non-empty blocks.

        A row with an empty cell is an error, unless `on_empty` takes its line number instead.
        """
        for block in self._file.blocks():
            skipped = max(0, self.layout.first_row - block.first_number)
            block = Lines(block.first_number + skipped, block.lines[skipped:], block.done)
            rows = self._read_plain(block, columns) or self._read_any(block, columns, on_empty)
            if len(rows.values):
                yield rows

    def _read_plain(self, block: Lines, columns: list[Column]) -> Rows | None:
        """Read a block of regular rows at NumPy's speed; None if anything in it is unusual."""
        lines: list[str] = block.lines
        numbers: Sequence[int] = range(block.first_number, block.first_number + len(lines))
        if "" in lines:
            numbers = [number for number, line in zip(numbers, lines) if line]
            lines = [line for line in lines if line]
        text = "\n".join(lines)
        separator, mark = self.layout.separator, self.layout.decimal_mark
        if not text.strip() or (mark != "." and "." in text) or not self._is_even(lines, text):
            return None
        if any(remark in text for remark in ("#", "%", "//")):
            return None
        if mark == "," != separator:
            lines = text.replace(",", ".").split("\n")
        try:
            values = np.loadtxt(
                lines,
                delimiter=None if separator == SPACES else separator,
                usecols=[column.index for column in columns],
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        is_sound = len(values) == len(lines) and (np.abs(values) <= MAX_VALUE).all()
        return Rows(values, numbers, block.done) if is_sound else None

    def _is_even(self, lines: list[str], text: str) -> bool:
        """Whether the rows are as wide as the first, and that one is no wider than the table."""
        separator = self.layout.separator
        if self._is_too_wide(split_cells(lines[0], separator)):
            return False
        if separator == SPACES:
            return len(text.split()) == len(lines) * len(lines[0].split())
        return text.count(separator) == len(lines) * lines[0].count(separator)

    def _is_too_wide(self, cells: list[str]) -> bool:
        """Whether a number adjoins the table. After a word or an empty cell, it is a note."""
        width = self.layout.width
        first = max(width - 1, self.columns[-1].index + 1)
        return len(cells) > width and all(map(split_number, cells[first : width + 1]))

    def _read_any(
        self, block: Lines, columns: list[Column], on_empty: Callable[[int], None] | None
    ) -> Rows:
        values, numbers = [], []
        for line_number, line in enumerate(block.lines, block.first_number):
            if not line or is_blank(line) or is_remark(line):
                continue
            cells = split_cells(line, self.layout.separator)
            if self._is_too_wide(cells):
                raise self.error(
                    line_number,
                    "this row has more numbers than the others. Remove the extra one, or any"
                    " comma or space within a number.",
                )
            cells += [""] * (self.layout.width - len(cells))
            if on_empty and not all(cells[column.index] for column in columns):
                on_empty(line_number)
                continue
            values.append([self._read_cell(cells[c.index], c, line_number) for c in columns])
            numbers.append(line_number)
        return Rows(np.array(values), numbers, block.done)

    def _read_cell(self, cell: str, column: Column, line_number: int) -> float:
        def refusal(problem: str, cure: str = "Correct it, or delete the row.") -> InputError:
            shown = repr(cell[:40]) if cell else "an empty cell"
            return self.error(line_number, f"{shown} in {column.title!r} {problem}. {cure}")

        if cell == NO_DATA and column.may_have_gaps:
            return np.nan
        number = split_number(cell)
        if number is None:
            raise refusal("is not a number")
        if number.unit not in ("", column.heading.unit_below, *column.heading.possible_units):
            raise refusal("is not in the unit of its column", "Use one unit throughout.")
        mark = self.layout.decimal_mark
        if number.doubtful and (
            mark is None
            or (mark not in number.digits and column.index in self._with_three_decimals)
        ):
            raise refusal("may have a decimal mark or a thousands mark", self._decimal_cure)
        try:
            return number.value(mark or number.decimal_mark or ".")
        except ValueError as error:
            raise refusal(str(error)) from None
