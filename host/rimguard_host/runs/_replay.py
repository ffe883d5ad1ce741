"""Play a recording to the firmware."""

from collections.abc import Callable, Iterator
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from rimguard.guard.wheel import Wheel
from rimguard_host.errors import InputError
from rimguard_host.recordings import Recording, RecordingOptions, open_recording
from rimguard_host.recordings._sampling import sample_step_s
from rimguard_host.recordings._wheel_fit import WheelFit
from rimguard_host.recordings.options import Kind
from rimguard_host.rig.channel import STAMP_MASK, _plan_for
from rimguard_host.rig.playback import BLOCK_EDGES
from rimguard_host.runs import _irregularity
from rimguard_host.runs._interpreter import run_rig
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.runs._summary import Run, _summarise, _trace_rpm

Progress = Callable[[float], object]
_LONGEST_RECORDING_S = 1e9  # Keeps clock ticks well inside 64 bits.
_LEAST_TURNS, _LEAST_EDGES, _LEAST_DURATION_S = 4, 12, 0.05  # To be sure of a reading.


def replay_recording(
    machine: GuardedMachine,
    path: Path,
    options: RecordingOptions | None = None,
    coast: Path | None = None,
    progress: Progress | None = None,
) -> Run:
    """Play a recording to the guard, first learning the wheel from `coast` if there is one."""
    edge = machine.settings["sensor"]["edge"]
    recording = open_recording(path, edge, options)
    clock_hz = _plan_for(machine.job()).clock_hz
    ripple_job, warnings = None, []
    if coast:
        coasting = open_recording(coast, edge, options)
        job = machine.job(ripple=_irregularity.LEARN)
        learned = run_rig("playback", job, _tick_blocks(coasting, clock_hz, None, WheelFit()))
        ripple_job, warnings = (
            _irregularity.learned_job(learned["ripple"], coast),
            coasting.warnings,
        )
    is_interpolated = recording.channel.kind == Kind.WAVEFORM
    step_s = 0.0 if is_interpolated else sample_step_s(recording.first_edges())
    fit, wheel = WheelFit(), Wheel(machine.settings["sensor"]["wheel"])
    blocks = _tick_blocks(recording, clock_hz, progress, fit)
    result = run_rig("playback", machine.job(ripple=ripple_job), blocks)
    warnings = recording.warnings + warnings + fit.warnings(wheel, edge)
    too_short = _too_short(result, wheel, recording.end_s - recording.start_s)
    summary = _summarise(
        machine, result, recording.start_s, warnings, too_short=too_short, sample_step_s=step_s
    )
    summary["recording"] = {**recording.understood, "description": recording.description}
    trace = _trace_rpm(result["trace"], recording.start_s)
    # Until the wheel has turned the guard has no reading, which is not a speed of zero.
    read = list(dropwhile(lambda point: not point[1], trace))
    shows_all = len(read) > 1 and (not summary["trip"] or read[0][0] <= summary["trip"]["time_s"])
    return Run(summary, read if shows_all else trace)


def _tick_blocks(
    recording: Recording, clock_hz: int, progress: Progress | None, fit: WheelFit
) -> Iterator[bytes]:
    """Yield a recording in the form that rig/playback.py reads."""

    def ticks(times_s: npt.ArrayLike) -> npt.NDArray[np.int64]:
        elapsed_s = np.subtract(times_s, recording.start_s)
        if elapsed_s.max() > _LONGEST_RECORDING_S:
            raise InputError(f"{recording.path}: it lasts over 30 years. Give the right --unit.")
        return np.rint(elapsed_s * clock_hz).astype(np.int64)

    for times_s in recording.edges(progress):
        fit.take(times_s[-BLOCK_EDGES:])
        for block in np.split(ticks(times_s), range(BLOCK_EDGES, len(times_s), BLOCK_EDGES)):
            stamps = (block & STAMP_MASK).astype(np.int32)
            yield np.int64(len(block)).tobytes() + block.tobytes() + stamps.tobytes()
    yield np.int64(0).tobytes() + ticks([recording.end_s]).tobytes()


def _too_short(result: dict[str, Any], wheel: Wheel, duration_s: float) -> str | None:
    """Return a warning if the guard had no chance of a reading, however good the signal."""
    least_edges = max(_LEAST_TURNS * wheel.edges, _LEAST_EDGES)
    is_enough = result["edges"] >= least_edges and duration_s >= _LEAST_DURATION_S
    if is_enough or result["peak_rad_s"] or result["trip"]:
        return None
    return (
        f"the recording is too short for a reading: it holds {result['edges']} pulses in"
        f" {duration_s:.3g} s. Record at least {least_edges} pulses and {_LEAST_DURATION_S:g} s"
    )
