"""A sheet of a workbook, as the lines that saving it with tabs would give."""

import fnmatch
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, CellError

from rimguard_host.errors import InputError
from rimguard_host.textfiles.archive import DAMAGE, SIGNATURE, open_archive
from rimguard_host.textfiles.decoding import Lines, TextFile, check_size, open_binary
from rimguard_host.textfiles.headings import fold

MAX_WORKBOOK_BYTES = 200_000_000  # Unpacked.
MAX_CELLS = 10_000_000
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BLOCK_ROWS, _BLOCK_BYTES = 8192, 1 << 20
_DIMENSION = re.compile(rb'<dimension ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
# Calamine reads this cell as empty. Only a formula that gives text may have saved nothing.
_UNSAVED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f\b[^<]*(</f>)?(<v ?/>|<v></v>)?</c>')


class Sheet(TextFile):
    def __init__(self, path: Path, name: str | None, cure: str) -> None:
        self.path, self.size_bytes, self.may_be_garbled = path, path.stat().st_size, False
        check_size(self, MAX_WORKBOOK_BYTES)
        with open_binary(path) as file, CalamineWorkbook.from_filelike(file) as book:
            names = [each for each in book.sheet_names if fold(each) == fold(name or each)]
            sheets = (book.get_sheet_by_name(each, load_merged_cells=False) for each in names)
            filled = [sheet for sheet in sheets if self._has_numbers(sheet)]
            if len(filled) != 1:
                found = ", ".join(repr(each) for each in book.sheet_names[:16])
                raise InputError(f"{path}: one sheet with numbers is needed, of {found}. {cure}")
        self._sheet = filled[0]

    def _has_numbers(self, sheet: CalamineSheet) -> bool:
        _check_cells(self.path, sheet.height * sheet.width)
        rows = islice(sheet.iter_rows(), _BLOCK_ROWS) if sheet.height else ()
        return sum(any(str(cell)[-1:].isdigit() for cell in row[:64]) for row in rows) > 2

    def blocks(self) -> Iterator[Lines]:
        rows: Iterator[Sequence[object]] = self._sheet.iter_rows(preserve_errors=True)
        number = 1
        while lines := ["\t".join(map(_text, row)) for row in islice(rows, _BLOCK_ROWS)]:
            yield Lines(number, lines, (number + len(lines) - 1) / (self._sheet.total_height + 1))
            number += len(lines)


def _check_cells(path: Path, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"{path}: a sheet spans more than the limit of {MAX_CELLS:,} cells."
            " Delete the rows and columns far from the table, or save it as CSV."
        )


def _check_sheet(path: Path, xml: IO[bytes]) -> None:
    """Refuse what Calamine would cut short, or fill the memory with."""
    text = xml.read(_BLOCK_BYTES)
    if span := _DIMENSION.search(text):
        left, right = (sum((c - 64) * 26**n for n, c in enumerate(span[i][::-1])) for i in (1, 3))
        _check_cells(path, (right - left + 1) * (int(span[4]) - int(span[2]) + 1))
    while not (b"<f" in text and _UNSAVED.search(text)):
        if not (more := xml.read(_BLOCK_BYTES)):
            return
        text = text[-_BLOCK_BYTES // 16 :] + more  # A cell may lie across the cut.
    raise InputError(f"{path}: a formula has no saved value. Open it in Excel, and save it again.")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # Not thousands.
    return cell.value if isinstance(cell, CellError) else " ".join(str(cell).split())


def open_table(
    path: Path, encoding: str | None = None, sheet: str | None = None, sheet_cure: str = ""
) -> TextFile:
    """Open a text file, or a workbook's sheet: the one named, or else the one with numbers."""
    with open_binary(path) as file:
        head = file.read(4)
    if head not in (SIGNATURE, _OLD_OFFICE):
        return TextFile(path, encoding)
    try:
        if head == SIGNATURE:
            with open_archive(path, MAX_WORKBOOK_BYTES) as archive:
                for name in fnmatch.filter(archive.namelist(), "xl/worksheets/*.xml"):
                    _check_sheet(path, archive.open(name))
        return Sheet(path, sheet, sheet_cure)
    except (CalamineError, *DAMAGE) as error:
        raise InputError(
            f"{path}: this is an archive, or a workbook that cannot be read ({error})."
            " Unpack it, or export the data as CSV."
        ) from None
