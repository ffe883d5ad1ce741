"""What the rig found, in users' units and words."""

import math
from dataclasses import dataclass, field
from typing import Any

from rimguard_host.runs import _irregularity
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.runs.pickups import cures, failed
from rimguard_host.units.formats import format_rpm, in_rpm

_SIGNAL_CURES = {
    "signal-loss": "the pulses ended above the least speed: check the pickup and its cable or, if"
    " the machine did stop there, raise sensor.least_speed or close a standby contact in stops",
    "signal-fault": "too many pulses were lost or out of place to be sure of the speed: check the"
    " pickup's gap, and that it is rated for this wheel's tooth rate",
    "start-timeout": "no regular pulses came in time, or only mains hum: check the pickup and its"
    " cable's screen, or lengthen speed.start_timeout",
}


@dataclass(frozen=True)
class Run:
    """`summary` is what --json prints. Traces are (time in s, rpm), as read and as modelled."""

    summary: dict[str, Any]
    trace: list[tuple[float, float]]
    true_trace: list[tuple[float, float]] = field(default_factory=list)


def summarise(
    machine: GuardedMachine,
    result: dict[str, Any],
    start_s: float,
    warnings: list[str],
    true_wheel: bool = False,
    too_short: str | None = None,
    sample_step_s: float = 0.0,
) -> dict[str, Any]:
    sample_turns = sample_step_s * result["peak_rad_s"] / math.tau
    ripple_keys, ripple_warnings = _irregularity.summarise(
        machine, result["ripple"], true_wheel, sample_turns
    )
    pickups = timed_pickups(result["pickups"], start_s)
    if 0 in failed(pickups) and ripple_keys["irregularity"] is None:
        ripple_warnings = ["no irregularity: it is measured on the first pickup, which failed"]
    findings = [too_short] if too_short else _signal_warnings(result, pickups) + ripple_warnings
    return {
        "runtime": result["runtime"],
        "edges": result["edges"],
        "rejected_edges": sum(pickup["rejected_edges"] for pickup in pickups),
        "pickups": pickups,
        "setpoint_rpm": in_rpm(machine.assessment.trip_rad_s),
        "peak_rpm": in_rpm(result["peak_rad_s"]),
        "last_rpm": in_rpm(result["last_rad_s"]),
        "trip": trip_summary(result["trip"], start_s),
        "alarms": [
            {"alarm": name, "time_s": _time(start_s + time_s)}
            for name, time_s in sorted(result["alarms"].items(), key=lambda alarm: alarm[1])
        ],
        **ripple_keys,
        "warnings": failed_check(machine) + warnings + findings,
    }


def failed_check(machine: GuardedMachine) -> list[str]:
    return [f"the machine fails its check: {text}" for text in machine.assessment.problems]


def timed_pickups(pickups: list[dict[str, Any]], start_s: float) -> list[dict[str, Any]]:
    return [
        {
            "edges": pickup["edges"],
            "rejected_edges": pickup["rejected_edges"],
            "failed_s": pickup["failed_s"] and _time(start_s + pickup["failed_s"]),
        }
        for pickup in pickups
    ]


def _signal_warnings(result: dict[str, Any], pickups: list[dict[str, Any]]) -> list[str]:
    cause = (result["trip"] or {}).get("cause", "")
    warnings = cures(pickups, cause)
    if cause in _SIGNAL_CURES and len(failed(pickups)) != 1:
        warnings.append(_SIGNAL_CURES[cause])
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


def trip_summary(trip: dict[str, Any] | None, start_s: float) -> dict[str, Any] | None:
    if trip is None:
        return None
    time_s, rpm = _time(start_s + trip["time_s"]), in_rpm(trip["speed_rad_s"])
    return {"cause": trip["cause"], "time_s": time_s, "rpm": rpm}


def trace_rpm(points: list[list[float]], start_s: float) -> list[tuple[float, float]]:
    return [(start_s + time_s, in_rpm(speed_rad_s)) for time_s, speed_rad_s in points]


def _time(time_s: float) -> float:
    return round(time_s, 9)


def describe_trip(trip: dict[str, Any] | None) -> str:
    if trip is None:
        return "No trip"
    return f"Tripped at {trip['time_s']:.4f} s: {trip['cause']}, at {format_rpm(trip['rpm'])} rpm"
