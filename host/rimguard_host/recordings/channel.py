"""What every format's reader hands over: named channels that stream their samples."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from rimguard_host.errors import InputError
from rimguard_host.recordings.options import Kind
from rimguard_host.textfiles.headings import Heading, fold
from rimguard_host.textfiles.table import Floats

Warn = Callable[[str], None]

_MAX_CHANNELS_TRIED = 16


@dataclass(frozen=True)
class Samples:
    """A non-empty stretch of a channel. Where the kind is times or periods, each is an edge."""

    times_s: Floats
    values: Floats
    done: float  # The share of the file that has been read.


@dataclass(frozen=True)
class Channel:
    name: str
    kind: Kind
    timing: str  # Where its times come from, in the user's terms: "ms", "48000 samples/s".
    read: Callable[[Warn], Iterator[Samples]]
    beside: tuple[str, ...] = ()  # The file's other columns or channels.
    unit: str = ""  # Of its values, if the file gives that apart from its name.
    empty: tuple[str, ...] = ()  # Columns that could be a signal, but have no values.
    doubts: tuple[str, ...] = ()  # Warnings that are due once it has been read.


def find_name(path: Path, names: Sequence[str], wanted: str, flag: str) -> int:
    """Return the position of the one name that `wanted` stands for, trying strict ways first."""

    def squeezed(text: str) -> str:
        return re.sub(r"[\s_]", "", fold(text))

    ways: list[Callable[[str], bool]] = [
        lambda name: name == wanted,
        lambda name: squeezed(name) == squeezed(wanted),
        lambda name: squeezed(Heading(name).name) == squeezed(wanted),
        lambda name: squeezed(wanted) in map(squeezed, name.split(": ", 1)),  # Tag or heading.
        lambda name: re.findall(r"\d+", name.split(": ")[0])[-1:] == [wanted],  # 2 for "CH 2".
        lambda name: fold(name).endswith("." + fold(wanted)),  # Without its scope.
        lambda name: fold(Heading(name).name).endswith(" " + fold(wanted)),  # B for "Channel B".
    ]
    for matches in ways:
        found = [position for position, name in enumerate(names) if matches(name)]
        found = [at for at in found if names[at] != f"column {wanted}"] or found  # Names go first.
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{path}: {wanted!r} fits {listed([names[i] for i in found])}."
                f" Give {flag} the whole name."
            )
    raise InputError(f"{path}: there is no {wanted!r}. Give {flag} one of {listed(names)}.")


def check_few(path: Path, names: Sequence[str]) -> None:
    """Finding the one active channel reads the file once for each, so there must be few."""
    if len(names) > _MAX_CHANNELS_TRIED:
        raise InputError(f"{path}: it has many channels. Give --channel one of {listed(names)}.")


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:160]) for name in names[:16])
    return shown if len(names) <= 16 else f"{shown} and {len(names) - 16} more"
