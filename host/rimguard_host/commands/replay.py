from pathlib import Path
from typing import Annotated

import typer

from rimguard_host.commands._flags import JsonFlag
from rimguard_host.commands._recording_flags import (
    CoastFlag,
    SecondChannelFlag,
    SecondFlag,
    with_recording_flags,
)
from rimguard_host.recordings import RecordingOptions
from rimguard_host.runs import GuardedMachine, replay_recording
from rimguard_host.terminal import print_json
from rimguard_host.terminal.progress import progress_bar
from rimguard_host.terminal.run_view import print_run


@with_recording_flags
def replay(
    machine: Annotated[Path, typer.Argument(help="The machine file.")],
    recording: Annotated[
        Path, typer.Argument(help="A recording of the pickup's signal, or an export of log.")
    ],
    second: SecondFlag = None,
    second_channel: SecondChannelFlag = None,
    coast: CoastFlag = None,
    as_json: JsonFlag = False,
    *,
    options: RecordingOptions,
) -> None:
    """Play a recording to the real firmware, and show what it measured and whether it tripped."""
    guarded = GuardedMachine.load(machine)
    with progress_bar("Replaying") as progress:
        run = replay_recording(
            guarded, recording, options, coast, progress, second, second_channel
        )
    if as_json:
        print_json(run.summary)
    else:
        print_run(run)
