"""Value change dumps (IEEE 1364), as logic analysers and simulators write them.

pyvcd refuses the spaces that sigrok and Saleae leave in channel names, so this reads the words.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.channel import Channel, Samples, Warn
from rimguard_host.recordings.clock import MAX_TIME_S, parse_duration_s, unit_from_flag
from rimguard_host.recordings.options import Kind
from rimguard_host.textfiles.decoding import Lines, TextFile
from rimguard_host.units.numbers import split_number

MAX_DECLARATION_WORDS = 1_000_000
_LEVELS = {"0": 0.0, "1": 1.0, "l": 0.0, "h": 1.0, "L": 0.0, "H": 1.0}
_UNDEFINED = set("xXzZuUwW-")
_DECLARATION = re.compile(r"^\s*\$(date|version|comment|timescale|scope|var)\b", re.MULTILINE)


@dataclass(frozen=True)
class _Variable:
    code: str
    name: str
    scope: str
    kind: Kind


def is_vcd(file: TextFile) -> bool:
    return any(map(_DECLARATION.match, file.first_lines()))


def vcd_channels(file: TextFile, unit: str | None) -> list[Channel]:
    timescale, variables = _declarations(file)
    tick_s = unit_from_flag(unit) if unit else parse_duration_s(timescale)
    if not tick_s or not 1e-15 <= tick_s <= 100:
        raise InputError(f"{file.path}: there is no usable $timescale. Give --unit, like '10 ns'.")
    if not variables:
        raise InputError(
            f"{file.path}: no $var is one bit wide or real. Export the pickup's line."
        )
    uses = Counter(variable.name for variable in variables)
    return [
        Channel(
            variable.name if uses[variable.name] == 1 else f"{variable.scope}.{variable.name}",
            variable.kind,
            unit or timescale,
            partial(_read, file, variable, tick_s),
        )
        for variable in variables
    ]


def _declarations(file: TextFile) -> tuple[str, list[_Variable]]:
    timescale = ""
    scopes: list[str] = []
    variables = []
    for command in _commands(file):
        match command:
            case ["$timescale", *parts]:
                timescale = " ".join(parts)
            case ["$scope", *parts]:
                scopes += parts[-1:] or [""]
            case ["$upscope"]:
                del scopes[-1:]
            case ["$var", family, width, code, *name] if family == "real" or width == "1":
                kind = Kind.WAVEFORM if family == "real" else Kind.LEVELS
                variables.append(_Variable(code, " ".join(name), ".".join(scopes[-8:]), kind))
    return timescale, variables


def _commands(file: TextFile) -> Iterator[list[str]]:
    """Yield each declaration as its words, from its $keyword to just before its $end."""
    command: list[str] = []
    words = (word for block in file.blocks() for line in block.lines for word in line.split())
    for count, word in enumerate(words):
        if word == "$enddefinitions":
            return
        if count == MAX_DECLARATION_WORDS:
            break
        if word == "$end":
            yield command
            command = []
        elif command or word.startswith("$"):
            command.append(word)
    raise InputError(
        f"{file.path}: no $enddefinitions within the limit of {MAX_DECLARATION_WORDS:,} words."
        " Export the file again, with fewer signals."
    )


def _read(file: TextFile, variable: _Variable, tick_s: float, warn: Warn) -> Iterator[Samples]:
    follower = _Follower(variable.code, MAX_TIME_S / tick_s)
    for block in file.blocks():
        words = iter(" ".join(block.lines).split())
        try:
            ticks, values = follower.changes(words)
        except ValueError as error:
            raise InputError(
                f"{file.path}, line {_line_number(block, words_after=len(list(words)))}: {error}."
                " Correct it, or export the file again."
            ) from None
        if ticks:
            yield Samples(np.array(ticks) * tick_s, np.array(values), block.done)
    if follower.value is not None:
        yield Samples(np.array([follower.now * tick_s]), np.array([follower.value]), 1.0)
    if follower.lost_level:
        warn(
            f"{variable.name!r} is undefined (x or z) at times; its last level was held:"
            " if the shaft was turning then, record it again"
        )


def _line_number(block: Lines, words_after: int) -> int:
    words_so_far = np.cumsum([len(line.split()) for line in block.lines])
    return block.first_number + int(np.searchsorted(words_so_far, words_so_far[-1] - words_after))


class _Follower:
    """Follows one variable through a dump's value changes."""

    def __init__(self, code: str, latest_tick: float) -> None:
        self.now = 0.0
        self.value: float | None = None
        self.lost_level = False
        self._code = code
        self._latest_tick = latest_tick
        self._levels = {letter + code: level for letter, level in _LEVELS.items()}
        # The word that ends a stretch to be skipped, or a vector's value that awaits its code.
        self._awaited = "$enddefinitions"

    def changes(self, words: Iterator[str]) -> tuple[list[float], list[float]]:
        """Return the times and values of the changes among the next words of the dump."""
        ticks, values = [], []
        for word in words:
            if self._awaited:
                value = self._continue(word)
            elif word[0] == "#":
                self._advance(word)
                continue
            elif (value := self._levels.get(word)) is None and word[0] not in "01":
                self._begin(word)
            if value is not None:
                self.value = value
                ticks.append(self.now)
                values.append(value)
        return ticks, values

    def _advance(self, word: str) -> None:
        try:
            tick = float(word[1:])
        except ValueError:
            tick = math.nan
        if tick < self.now:
            raise ValueError(f"time runs backwards, from #{self.now:.0f} to {word[:40]}")
        if not tick <= self._latest_tick:
            raise ValueError(f"{word[:40]!r} is not a possible time")
        self.now = tick

    def _begin(self, word: str) -> None:
        if word[0] in _UNDEFINED:
            self.lost_level |= word[1:] == self._code and self.value is not None
        elif word[0] in "bBrRsS":
            self._awaited = word
        elif word == "$comment":
            self._awaited = "$end"
        elif word[0] != "$" and word[0] not in _LEVELS:
            raise ValueError(f"{word[:40]!r} is not a time or a value change")

    def _continue(self, word: str) -> float | None:
        """Take a word of a skipped stretch, or the code after a vector; return our new value."""
        awaited = self._awaited
        if awaited[0] == "$":
            self._awaited = "" if word == awaited else awaited
            return None
        self._awaited = ""
        if word != self._code:
            return None
        if awaited[1:] in _UNDEFINED:
            self.lost_level |= self.value is not None
            return None
        number = split_number(awaited[1:])
        if number is None or number.unit:
            raise ValueError(f"{awaited[:40]!r} is not a number")
        return number.value(".")
