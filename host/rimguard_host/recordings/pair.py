"""The recordings of two pickups, which share one clock."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.options import RecordingOptions
from rimguard_host.recordings.recording import Recording, open_recording
from rimguard_host.textfiles.table import Floats


def open_pair(
    paths: tuple[Path, Path],
    edges: tuple[str, str],
    options: RecordingOptions,
    second_channel: str | None,
) -> list[Recording]:
    """Open the first pickup's recording and the second's. Every other option serves both."""
    try:
        second = open_recording(paths[1], edges[1], replace(options, channel=second_channel))
    except InputError as error:
        raise InputError(of_the_second(str(error))) from None
    is_one_file = paths[0].exists() and paths[0].samefile(paths[1])
    taken = second.channel.name if is_one_file else None
    first = open_recording(paths[0], edges[0], options, taken)
    if first.channel.name == taken:
        first.warnings.append(
            f"both pickups were read from {taken!r} of one file, so a fault in either cannot"
            " show: give each its own --channel and --second-channel"
        )
    return [first, second]


def of_the_second(message: str) -> str:
    """Return a reader's message with the flag that picks the second pickup's channel."""
    return message.replace(" --channel", " --second-channel")


def in_step(streams: list[Iterator[Floats]]) -> Iterator[list[Floats]]:
    """Yield each stream's edges in one span of time after another. It holds a chunk of each."""
    none = np.empty(0)
    held = [none] * len(streams)
    while True:
        held = [each if len(each) else next(stream, none) for each, stream in zip(held, streams)]
        if not any(map(len, held)):
            return
        until_s = min(each[-1] for each in held if len(each))
        parts = [np.split(each, [each.searchsorted(until_s, "right")]) for each in held]
        yield [now for now, _ in parts]
        held = [later for _, later in parts]
