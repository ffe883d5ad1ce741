"""Units of time and sample rates, as flags and instruments write them."""

import re
from dataclasses import dataclass
from itertools import chain

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.textfiles.cells import split_cells
from rimguard_host.textfiles.headings import fold
from rimguard_host.textfiles.layout import Layout
from rimguard_host.textfiles.table import Floats
from rimguard_host.units.numbers import split_number

MAX_TIME_S = 1e10  # Past any Unix time stamp.

# Letter case is ignored, since headers come in capitals: nobody records in megaseconds.
_SECOND = r"(s|secs?|sek|seg|second[eio]?s?|sekunden?|segundos?|с|сек|秒)\.?"
_SECONDS_PER_UNIT = {
    _SECOND: 1.0,
    f"(m|milli|м){_SECOND}|millis": 1e-3,
    f"(u|μ|mi[ck]ro|мк){_SECOND}|micros": 1e-6,
    f"(n|nano){_SECOND}": 1e-9,
    f"(p|pico){_SECOND}": 1e-12,
    "fs": 1e-15,
    r"min(ute)?s?": 60.0,
}
_RATE_UNIT = re.compile(r"([kmg]?) ?(hz|sa?/s|sps|samples/s)?")
_RATE_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}

_RATE_KEY = r"sampl(e|ing) ?(rate|frequency)|fs"
_STEP_KEY = r"(sampl(e|ing)|time) ?(interval|period)|(x ?)?increment|[tx]inc|delta ?[xt]|dt"
_START_KEY = r"(x ?)?start|[tx]0|x ?(origin|zero)"
_AFTER_A_KEY = r"""["'\s]*[:=,;\t][:=,;"'\s(\[]*(?P<unit>[^\W\d_]+)(?![\w/])"""
_TIME_UNIT = re.compile(
    r"\b(horizontal|h|x|t|time|zeit)[ _-]?(axis[ _]?)?(units?|einheit)([ _]label)?" + _AFTER_A_KEY
)
# These may speak of another column, so they count only with a unit of time.
_ANY_UNIT = re.compile(r"^\W*(unit[se]?|einheit|unidad)" + _AFTER_A_KEY)
_IN_WORDS = re.compile(
    r"(^|[,;.(]|\ball)\W*(time(stamp)?s?|zeit(en)?|temps)( values)?( are| is)? (in|en)"
    r" (?P<unit>[^\W\d_]+)(?![\w/]|\W*\d)"
)


@dataclass(frozen=True)
class SampleClock:
    """The times of evenly spaced samples."""

    step_s: float
    start_s: float = 0.0

    def times_s(self, first: int, count: int) -> Floats:
        return self.start_s + np.arange(first, first + count, dtype=float) * self.step_s

    def __str__(self) -> str:
        return f"{1 / self.step_s:.10g} samples/s"


def seconds_per(unit: str) -> float | None:
    """Return the size of a unit of time, or None if it is not one."""
    for pattern, seconds in _SECONDS_PER_UNIT.items():
        if re.fullmatch(pattern, fold(unit)):
            return seconds
    return None


def parse_duration_s(text: str, usual_unit: str = "s") -> float | None:
    """Return the seconds in a text like "4 us"; a bare number is in `usual_unit`."""
    value, unit = _split_quantity(text)
    seconds = seconds_per(unit or usual_unit)
    return None if value is None or seconds is None else value * seconds


def parse_rate_hz(text: str) -> float | None:
    """Return the rate in a text like "2 MHz" or "500 kSa/s", if it is a usable one."""
    value, unit = _split_quantity(text)
    match = _RATE_UNIT.fullmatch(fold(unit))
    if value is None or match is None:
        return None
    rate_hz = value * _RATE_PREFIXES[match[1]]
    return rate_hz if 1e-3 <= rate_hz <= 1e15 else None


def unit_from_flag(text: str) -> float:
    seconds = seconds_per(text) or parse_duration_s(text)
    if seconds is None or not 1e-15 <= seconds <= 3600:
        raise InputError(f"--unit {text!r} is not a unit of time. Give s, ms, us, ns or '0.5 us'.")
    return seconds


def clock_from_flag(text: str | None) -> SampleClock | None:
    if text is None:
        return None
    rate_hz = parse_rate_hz(text)
    if rate_hz is None:
        raise InputError(f"--sample-rate {text!r} is not a rate. Write it like 48000 or '48 kHz'.")
    return SampleClock(1 / rate_hz)


def unit_from_preamble(layout: Layout) -> str | None:
    """Return what the settings or the title give as the unit of time. It may not be one."""
    for line in map(fold, layout.opening):
        if found := _TIME_UNIT.search(line):
            return found["unit"]
        found = _ANY_UNIT.search(line) or _IN_WORDS.search(line)
        if found and seconds_per(found["unit"]):
            return found["unit"]
    is_labviews = any(re.match(r"X_Dimension\W+Time", line) for line in layout.opening)
    return "s" if is_labviews else None


def clock_from_preamble(layout: Layout) -> SampleClock | None:
    """Return the clock that an instrument states in place of a time column, if it does."""
    settings = _settings(layout)

    def setting(key: str) -> str:
        return next((value for name, value in settings if re.fullmatch(key, name)), "")

    unit = unit_from_preamble(layout) or "s"
    rate_hz = parse_rate_hz(setting(_RATE_KEY))
    step_s = parse_duration_s(setting(_STEP_KEY), unit) or (rate_hz and 1 / rate_hz)
    start_s = parse_duration_s(setting(_START_KEY), unit) or 0.0
    if not step_s or not 1e-15 <= step_s <= 1e3 or abs(start_s) > MAX_TIME_S:
        return None
    return SampleClock(step_s, start_s)


def _split_quantity(text: str) -> tuple[float | None, str]:
    number = split_number(text)
    if number is None or (number.doubtful and "," in number.digits):
        return None, ""
    try:
        return number.value(number.decimal_mark or "."), number.unit
    except ValueError:
        return None, ""


def _settings(layout: Layout) -> list[tuple[str, str]]:
    """Return (folded key, value) for each number that stands after or below a name."""
    lines = [line.lstrip("#;% ") for line in layout.opening]
    rows = [split_cells(line, layout.separator) for line in lines]
    inline = (text.replace("=", ":").partition(":") for text in chain(lines, *rows))
    pairs = [(key, value) for key, _, value in inline]
    for line in layout.opening:
        # Above a single column, the preamble has a separator that the numbers do not show.
        key, *rest = re.split(r"[,;\t]", line, maxsplit=1)
        pairs += [(key, value.strip(",;\t ")) for value in rest]
    pairs += [pair for row in rows for pair in zip(row, row[1:])]
    numeric = {column.index for column in layout.columns}
    for row, below in zip(rows, rows[1:]):
        pairs += [pair for index, pair in enumerate(zip(row, below)) if index not in numeric]
    settings = []
    for key, value in pairs:
        if number := split_number(value):
            name, _, unit = fold(key).strip('":').replace("[", "(").partition("(")
            unit = "" if number.unit else unit.strip(")] ")
            settings.append((name.replace("_", " ").strip(), f"{value.strip()} {unit}"))
    return settings
