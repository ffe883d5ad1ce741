"""Times written with too few digits: restored from a stated interval, or else warned of."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rimguard_host.recordings.channel import Warn
from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Floats
from rimguard_host.units.numbers import Number

_COARSE_UNITS = 3.5  # Of the last digit, in a period. With more, rounding passes for ripple.
_LEAST_COARSE = 12  # Fewer periods give no speed in any case.


@dataclass(frozen=True)
class Rounding:
    """In the unit of the time column. Either its decimals or its significant digits are fixed."""

    start: float
    step: float
    decimals: int | None
    digits: int

    def last_digit(self, times: Floats) -> Floats:
        if self.decimals is not None:
            return np.full(len(times), 10.0**-self.decimals)
        sizes = np.maximum(np.abs(times), self.step)
        return 10.0 ** (np.floor(np.log10(sizes)) + 1 - self.digits)

    def undone(self, times: Floats, first: int) -> Floats:
        """No time moves by more than its last digit, so a pause in the samples is kept."""
        even = self.start + self.step * np.arange(first, first + len(times))
        reach = self.last_digit(times)
        return np.clip(even, times - reach, times + reach)


def find_rounding(time: Column, step: float) -> Rounding | None:
    """Return None unless the first times are what rounding would make of that step."""
    if not len(times := time.first_values):
        return None
    decimals = set(map(_decimals, time.sample))
    is_fixed = len(decimals) == 1 and not any(number.exponent for number in time.sample)
    digits = max(len(re.sub(r"\D", "", number.digits).lstrip("0")) for number in time.sample)
    rounding = Rounding(0.0, step, decimals.pop() if is_fixed else None, digits)
    starts = times - step * np.arange(len(times))
    reach = 0.501 * rounding.last_digit(times)
    earliest, latest = np.max(starts - reach), np.min(starts + reach)
    return replace(rounding, start=float(earliest + latest) / 2) if earliest <= latest else None


def _decimals(number: Number) -> int:
    return len(re.split("[.,]", number.digits + ".")[1])


class Coarseness:
    """Finds edges whose periods are a few units of the last digit, and so look like lost teeth."""

    def __init__(self, column: Column, unit_s: float) -> None:
        places = (int(number.exponent or 0) - _decimals(number) for number in column.sample)
        self._title, self._digit_s = column.title, unit_s * 10.0 ** min([0, *places])
        self._periods = self._coarse = 0
        self._sizes: set[float] = set()

    def take(self, periods_s: Floats) -> None:
        coarse_s = periods_s[periods_s < _COARSE_UNITS * self._digit_s]
        self._periods, self._coarse = self._periods + len(periods_s), self._coarse + len(coarse_s)
        self._sizes.update(np.unique(np.rint(coarse_s / self._digit_s)))

    def report(self, warn: Warn) -> None:
        if self._coarse > max(self._periods / 2, _LEAST_COARSE) and len(self._sizes) > 1:
            warn(
                f"{self._title!r} is rounded to {self._digit_s:g} s, too coarse for its pulses,"
                " so speeds cannot be trusted: export it with more digits"
            )
