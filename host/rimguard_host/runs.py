"""Run the firmware against a recording or a model, and put the result in users' units."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from rimguard.boards import profile
from rimguard.guard.wheel import Wheel
from rimguard.limits import Assessment, assess
from rimguard_host import irregularity
from rimguard_host.deploy.fitness import _load_with_sensor, _objections
from rimguard_host.deploy.image import _with_findings
from rimguard_host.errors import InputError
from rimguard_host.interpreter import run_rig
from rimguard_host.recordings import Recording, RecordingOptions, open_recording
from rimguard_host.recordings._wheel_fit import WheelFit
from rimguard_host.rig import rotor
from rimguard_host.rig.channel import STAMP_MASK, _plan_for
from rimguard_host.rig.playback import BLOCK_EDGES
from rimguard_host.units import RPM_PER_RAD_S

Progress = Callable[[float], object]

_LONGEST_RECORDING_S = 1e9  # Keeps clock ticks well inside 64 bits.
_LEAST_TURNS, _LEAST_EDGES, _LEAST_DURATION_S = 4, 12, 0.05  # To be sure of a reading.
_REFUSED = "deploy would refuse this machine, and a board would never arm"
_ASSUMPTIONS = {
    "power": "[drive] gives no power: assumed a drive that reaches rated speed"
    f" in {rotor.ASSUMED_RUN_UP_S:g} s",
    "valve": f"[drive] gives no valve times: assumed {rotor.ASSUMED_SHUTOFF_DELAY_S * 1e3:g} ms"
    f" of delay and {rotor.ASSUMED_CLOSING_TIME_S * 1e3:g} ms to close",
    "hurried": "this runaway would be slow, so the rotor was pushed to just below the"
    " setpoint: the trip's time is too early, but its speed and the peak hold",
}
_SIGNAL_CURES = {
    "signal-loss": "the pulses ended above the least speed: check the pickup and its cable or, if"
    " the machine did stop there, raise sensor.least_speed",
    "signal-fault": "too many pulses were lost or out of place to be sure of the speed: check the"
    " pickup's gap, and that it is rated for this wheel's tooth rate",
    "start-timeout": "no regular pulses came in time, or only mains hum: check the pickup and its"
    " cable's screen, or lengthen speed.start_timeout",
}


@dataclass(frozen=True)
class GuardedMachine:
    """A machine that has a pickup and a setpoint that the guard can work with."""

    settings: dict[str, Any]
    assessment: Assessment

    @classmethod
    def load(cls, path: Path) -> "GuardedMachine":
        settings = _load_with_sensor(path)
        machine = cls(settings, assess(settings))
        try:
            _plan_for(machine.job())
        except ValueError as error:
            raise InputError(f"{path}: {next(iter(machine._objections()), error)}.") from None
        return machine

    def _objections(self) -> list[str]:
        """Return why a Pico could not guard it, beyond any problem of its check."""
        return list(_objections(self.settings, self.assessment, profile("pico")))

    def _refusals(self) -> list[str]:
        return _as_refusals(self.assessment.problems + self._objections())

    def job(self, **details: Any) -> dict[str, Any]:
        """Return what a rig module needs in order to guard this machine."""
        return {
            "settings": _with_findings(self.settings, self.assessment),
            "trip_rad_s": self.assessment.trip_rad_s,
            "drive_rad_s2": self.assessment.drive_rad_s2,
            **details,
        }


@dataclass(frozen=True)
class Run:
    """`summary` is what --json prints. Traces are (time in s, rpm), as read and as modelled."""

    summary: dict[str, Any]
    trace: list[tuple[float, float]]
    true_trace: list[tuple[float, float]] = field(default_factory=list)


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
        job = machine.job(ripple=irregularity.LEARN)
        learned = run_rig("playback", job, _tick_blocks(coasting, clock_hz, None, WheelFit()))
        ripple_job, warnings = (
            irregularity.learned_job(learned["ripple"], coast),
            coasting.warnings,
        )
    fit, wheel = WheelFit(), Wheel(machine.settings["sensor"]["wheel"])
    blocks = _tick_blocks(recording, clock_hz, progress, fit)
    result = run_rig("playback", machine.job(ripple=ripple_job), blocks)
    warnings = recording.warnings + warnings + fit.warnings(wheel, edge)
    too_short = _too_short(result, wheel, recording.end_s - recording.start_s)
    summary = _summarise(machine, result, recording.start_s, warnings, too_short=too_short)
    summary["recording"] = {**recording.understood, "description": recording.description}
    trace = _trace_rpm(result["trace"], recording.start_s)
    # Until the wheel has turned the guard has no reading, which is not a speed of zero.
    read = list(dropwhile(lambda point: not point[1], trace))
    shows_all = len(read) > 1 and (not summary["trip"] or read[0][0] <= summary["trip"]["time_s"])
    return Run(summary, read if shows_all else trace)


def simulate_machine(
    machine: GuardedMachine, scenario: str, channels: int = 1, failure: str | None = None
) -> Run:
    job = machine.job(scenario=scenario, channels=channels, failure=failure)
    result = run_rig("simulation", job)
    assumed = [_ASSUMPTIONS[name] for name in result["assumed"] if result["trip"]]
    refusals = _as_refusals(machine._objections())
    summary = _summarise(machine, result, 0.0, refusals + assumed, true_wheel=True)
    summary["scenario"] = scenario
    summary["true_peak_rpm"] = _rpm(result["true_peak_rad_s"])
    summary |= _judge(machine.assessment, result["true_peak_rad_s"])
    summary["channel_trips"] = [_trip(trip, 0.0) for trip in result["channel_trips"]]
    return Run(summary, _trace_rpm(result["trace"], 0.0), _trace_rpm(result["true_trace"], 0.0))


def _as_refusals(reasons: list[str]) -> list[str]:
    return [f"{_REFUSED}: {reason}" for reason in reasons]


def _judge(check: Assessment, true_peak_rad_s: float) -> dict[str, Any]:
    exceeded = [limit for limit in check.limits if true_peak_rad_s > limit[1]]
    return {
        "within_limits": not exceeded if check.limits else None,
        "exceeded_limits": [{"part": part, "rpm": _rpm(limit)} for part, limit in exceeded],
        "within_check_peak": check.peak_rad_s and true_peak_rad_s <= check.peak_rad_s,
        "check_peak_rpm": check.peak_rad_s and _rpm(check.peak_rad_s),
        "peak_proven": check.peak_proven,
    }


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


def _summarise(
    machine: GuardedMachine,
    result: dict[str, Any],
    start_s: float,
    warnings: list[str],
    true_wheel: bool = False,
    too_short: str | None = None,
) -> dict[str, Any]:
    ripple_keys, ripple_warnings = irregularity.summarise(
        result["ripple"], machine.settings, machine.assessment.irregularity, true_wheel
    )
    failures = [f"the machine fails its check: {text}" for text in machine.assessment.problems]
    findings = [too_short] if too_short else _signal_warnings(result) + ripple_warnings
    return {
        "runtime": result["runtime"],
        "edges": result["edges"],
        "rejected_edges": result["rejected_edges"],
        "setpoint_rpm": _rpm(machine.assessment.trip_rad_s),
        "peak_rpm": _rpm(result["peak_rad_s"]),
        "last_rpm": _rpm(result["last_rad_s"]),
        "trip": _trip(result["trip"], start_s),
        "alarms": [
            {"alarm": name, "time_s": _time(start_s + time_s)}
            for name, time_s in sorted(result["alarms"].items(), key=lambda alarm: alarm[1])
        ],
        **ripple_keys,
        "warnings": failures + warnings + findings,
    }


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


def _signal_warnings(result: dict[str, Any]) -> list[str]:
    cure = _SIGNAL_CURES.get((result["trip"] or {}).get("cause", ""))
    warnings = [cure] if cure else []
    if not result["peak_rad_s"]:
        warnings.append(
            "no speed was measured: the wheel made no two clean turns in a row."
            " Check the pickup, and wheel and edge under [sensor]"
        )
    if "signal-irregular" in result["alarms"]:
        warnings.append(
            "for over four turns the pulses did not fit the wheel. Lost teeth were counted in"
            " where that was certain, and elsewhere the speed cannot be trusted:"
            " check the wheel, the pickup, and wheel and edge under [sensor]"
        )
    if "signal-loss" in result["alarms"] and not result["trip"]:
        warnings.append(
            "the signal was lost at speed, which this machine file makes only an alarm:"
            ' check the pickup and its cable, or set signal_loss = "trip"'
        )
    return warnings


def _trip(trip: dict[str, Any] | None, start_s: float) -> dict[str, Any] | None:
    if trip is None:
        return None
    time_s, rpm = _time(start_s + trip["time_s"]), _rpm(trip["speed_rad_s"])
    return {"cause": trip["cause"], "time_s": time_s, "rpm": rpm}


def _trace_rpm(points: list[list[float]], start_s: float) -> list[tuple[float, float]]:
    return [(start_s + time_s, _rpm(speed_rad_s)) for time_s, speed_rad_s in points]


def _rpm(speed_rad_s: float) -> float:
    return round(speed_rad_s * RPM_PER_RAD_S, 4)


def _time(time_s: float) -> float:
    return round(time_s, 9)
