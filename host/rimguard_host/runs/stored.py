"""A board's records, held against a machine file as a recording is."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rimguard_host.recordings.exports import Record
from rimguard_host.runs import evidence, trips
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.runs.summary import Run, failed_check
from rimguard_host.units.formats import in_rpm


def _traced(records: Iterable[Record]) -> list[Record]:
    """Return those that have a trace, the oldest first."""
    return sorted((each for each in records if each.trace), key=lambda each: each.number or 0)


def add_figures(machine: GuardedMachine | None, entries: list[dict[str, Any]]) -> dict[str, Any]:
    """Give each of `log`'s records its figures. Return the keys that speak of them all."""
    records = _traced(map(Record.model_validate, entries))
    found = [trips.of_stored(machine, record) for record in records]
    by_number = {trip.number: evidence.figures(trip, machine) for trip in found}
    for entry in entries:
        entry |= by_number.get(entry["number"], {"measured": None, "unmeasured": None})
    if not machine:
        return {"contradictions": [], "corrections": [], "drift": _drift(entries)}
    return evidence.judge(machine, found) | {"drift": _drift(entries)}


def _drift(entries: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Return how the shut-off has changed from the oldest record that has one to the newest."""
    timed = sorted((each for each in entries if each["measured"]), key=lambda each: each["number"])
    if len(timed) < 2:
        return None
    first, last = timed[0]["measured"], timed[-1]["measured"]
    is_slower = last["shortest_shutoff_s"] > first["longest_shutoff_s"]
    return {
        "from_record": timed[0]["number"],
        "to_record": timed[-1]["number"],
        "running_s": timed[-1]["running_s"] - timed[0]["running_s"],
        "change_s": round(last["shutoff_s"] - first["shutoff_s"], 4),
        "certain": is_slower or last["longest_shutoff_s"] < first["shortest_shutoff_s"],
    }


def run_of_records(machine: GuardedMachine, path: Path, records: list[Record]) -> Run:
    """All are judged. The one shown is the latest of those that tell most."""
    records = _traced(records)
    found = [trips.of_stored(machine, record) for record in records]
    ranks = [
        (bool(bits), bool(trip.measured and not trip.measured.lacks), bool(trip.measured), age)
        for age, (trip, bits) in enumerate(evidence.standing(machine, found))
    ]
    shown = max(ranks)[-1]
    record, trip = records[shown], found[shown]
    trace = [(point.time_s, point.speed_rpm) for point in record.trace]
    at_trip_rpm, warnings = trips.tripped_rpm(record), failed_check(machine)
    if record.machine not in (None, machine.settings["name"][: len(record.machine or "")]):
        warnings.append(
            f'these are the records of "{record.machine}", and the file is named'
            f' "{machine.settings["name"]}": make sure that they are one machine'
        )
    others = f", and judged all {len(records)}" if len(records) > 1 else ""
    numbered = f"record {record.number}{others}"
    description = "a record's trace" if record.number is None else numbered
    understood = dict.fromkeys(("kind", "channel", "unit", "edge")) | {"format": "record"}
    summary: dict[str, Any] = {
        **dict.fromkeys(("runtime", "irregularity", "ripple", "second_recording")),
        "edges": 0,
        "rejected_edges": 0,
        "pickups": [],
        "setpoint_rpm": record.setpoint_rpm or in_rpm(machine.assessment.trip_rad_s),
        "peak_rpm": trip.peak_rpm,
        "last_rpm": trace[-1][1],
        "trip": {"cause": record.cause or "unknown", "time_s": 0.0, "rpm": at_trip_rpm},
        "alarms": [],
        "warnings": warnings,
        "recording": understood | {"file": path.name, "description": description},
    }
    summary |= evidence.figures(trip, machine) | evidence.judge(machine, found)
    # The coarse half minute before the trip would leave no room for the trip itself.
    return Run(summary, [point for point in trace if point[0] >= -max(trace[-1][0], 1)])
