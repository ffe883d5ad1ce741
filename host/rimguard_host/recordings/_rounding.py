"""Times written with too few digits, restored from the interval that the file states."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Floats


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
    decimals = {len(re.split("[.,]", number.digits + ".")[1]) for number in time.sample}
    is_fixed = len(decimals) == 1 and not any(number.exponent for number in time.sample)
    digits = max(len(re.sub(r"\D", "", number.digits).lstrip("0")) for number in time.sample)
    rounding = Rounding(0.0, step, decimals.pop() if is_fixed else None, digits)
    starts = times - step * np.arange(len(times))
    reach = 0.501 * rounding.last_digit(times)
    earliest, latest = np.max(starts - reach), np.min(starts + reach)
    return replace(rounding, start=float(earliest + latest) / 2) if earliest <= latest else None
