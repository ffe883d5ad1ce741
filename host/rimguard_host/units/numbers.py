"""The one grammar of numbers, for cells and typed quantities: marks, exponent and unit."""

import re
import unicodedata
from typing import NamedTuple

MAX_VALUE = 1e30  # Instruments write 9.9e37 for a sample that is out of range.
_MAX_CELL_CHARS = 80
_MAGNITUDE = re.compile(
    r"(?P<sign>[-+]?)"
    r"(?P<digits>[1-9]\d{0,2}(?:[ '_]\d{3})+(?:[.,]\d+)?"
    r"|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"
    r"|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"
    r"|\d+(?:\.\d*|,\d+)?|[.,]\d+)(?![.,]*\d)"
    r"(?:(?:[eE]| ?[x*] ?10\^)(?P<exponent>[-+]?\d+))?"
)
_UNIT = r"(?: ?(?![eE]$)(?P<unit>(?:[^\W\d_]|°)(?:[^\W\d]|[°·⋅*/. -])*[23]?))?"
_CELL = re.compile(_MAGNITUDE.pattern + _UNIT)
_INCH_FRACTION = re.compile(r'(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64) ?(?i:in|inch|inches|")')
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:ft|')[ -]?(\d+(?:\.\d+)?) ?(?:in|\")")
_FRACTION = re.compile(r"([\d.,]+) ?(?:[/:]| in ) ?([\d.,][\d., ']*)")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_TYPOGRAPHY = str.maketrans("−–’", "--'")
_OTHER_MARK = {".": ",", ",": "."}


class Number(NamedTuple):
    """A cell taken apart, before its points and commas are given a meaning."""

    sign: str
    digits: str
    exponent: str
    unit: str = ""

    @property
    def doubtful(self) -> bool:
        """Whether it is like 1,234, in which the mark may be either kind."""
        return not self.exponent and bool(_COULD_BE_THOUSANDS.fullmatch(self.digits))

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark that this number proves its writer to use, if any."""
        marks = re.findall("[.,]", self.digits)
        if not marks or self.doubtful:
            return None
        return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER_MARK[marks[-1]]

    def value(self, decimal_mark: str) -> float:
        """Return the value; ValueError if it is not written with that mark, or is huge."""
        if self.decimal_mark not in (None, decimal_mark):
            raise ValueError("has another decimal mark than the rest of the file")
        value = self.as_float(decimal_mark)
        if abs(value) > MAX_VALUE:
            raise ValueError("is out of range")
        return value

    def as_float(self, decimal_mark: str) -> float:
        digits = re.sub(f"[ '_{_OTHER_MARK[decimal_mark]}]", "", self.digits).replace(",", ".")
        return float(f"{self.sign}{digits}e{self.exponent or 0}")


def split_number(cell: str) -> Number | None:
    """Return the parts of a cell that holds a number, else None."""
    if len(cell) > _MAX_CELL_CHARS:
        return None
    if not cell.isascii():
        # Superscripts would become digits, and 10³ would read as 103.
        if re.search(r"\d[⁰¹²³⁴-⁹⁻]", cell):
            return None
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).translate(_TYPOGRAPHY)
    match = _CELL.fullmatch(cell.strip())
    return Number(*match.groups("")) if match else None


def read_number(text: str) -> tuple[float, str]:
    """Return the number that starts `text`, and the rest. Raise ValueError if in any doubt.

    With no file round it to settle the mark, 3.000 is three, and 3,000 is in doubt.

    >>> read_number("1 250,5 mm"), read_number("1-1/2 in"), read_number("30 x 10^6 psi")
    ((1250.5, 'mm'), (1.5, 'in'), (30000000.0, 'psi'))
    """
    if match := _INCH_FRACTION.fullmatch(text):
        return int(match[1] or 0) + int(match[2]) / int(match[3]), "in"
    if match := _FEET_AND_INCHES.fullmatch(text):
        return 12 * int(match[1]) + float(match[2]), "in"
    if not (match := _MAGNITUDE.match(text)):
        if re.match(r"[-+]?[.,]?\d", text):
            raise ValueError("has misplaced points or commas: write the number like 1234.5")
        raise ValueError("does not start with a number")
    number = Number(*match.groups(""))
    if "," in number.digits and _COULD_BE_THOUSANDS.fullmatch(number.digits):
        raise doubt_about_thousands(number.sign + number.digits)
    rest = text[match.end() :].removeprefix(",").strip()
    return number.as_float(number.decimal_mark or "."), rest


def read_fraction(text: str) -> float | None:
    """Return the value of one number over another, or None if `text` is something else.

    >>> read_fraction("1/50"), read_fraction("1 in 50"), read_fraction("4:1"), read_fraction("2 %")
    (0.02, 0.02, 4.0, None)
    """
    if not (match := _FRACTION.fullmatch(text)):
        return None
    if re.fullmatch(r"[1-9]\d?\.000", match[2]) and match[1] == "1":
        raise doubt_about_thousands(match[2])
    (above, _), (below, rest) = map(read_number, match.groups())
    if rest or not below:
        raise ValueError("is not a fraction: write it like 1/50, or a ratio like 4:1")
    return above / below


def doubt_about_thousands(digits: str) -> ValueError:
    """Return the error for digits such as "3,000", with a spelling for each reading."""
    whole, decimals = re.split("[.,]", digits)
    decimals = decimals.rstrip("0") if decimals.endswith("0") else decimals + "0"
    return ValueError(
        f'is ambiguous, since "{digits[-4]}" may mark thousands or decimals: '
        f"write {whole}{digits[-3:]} or {whole}.{decimals or 0}"
    )


def find_decimal_mark(columns: list[list[Number]], separator: str) -> str | None:
    """Return the decimal mark that a file's numbers use, or None if they do not settle it."""
    numbers = [number for column in columns for number in column]
    if proofs := [mark for number in numbers if (mark := number.decimal_mark)]:
        return max(".,", key=proofs.count)
    # All that is left is whole numbers and ones like 1.234, taken at face value only where the
    # separator goes with that mark and no column seems to pass a thousand.
    marks = {number.digits[-4] for number in numbers if number.doubtful}
    if separator == "," and "," not in marks:
        return "."
    usual = "," if separator == ";" else "."
    return usual if marks == {usual} and not any(map(_passes_a_thousand, columns)) else None


def _passes_a_thousand(column: list[Number]) -> bool:
    """Whether it runs like 980, 1.021 or like 0, 2.360: nobody writes decimals both ways."""
    whole = [number.digits for number in column if number.digits.isdigit()]
    marked = [number.digits for number in column if number.doubtful]
    has_hundreds = any(len(digits) == 3 for digits in whole)
    return bool(whole and marked) and (has_hundreds or any(d.endswith("0") for d in marked))
