"""A replay or a simulation, for the terminal."""

from collections.abc import Iterator
from typing import Any

import plotext
from rich.text import Text

from rimguard_host.runs import Run
from rimguard_host.runs.pickups import describe_failures, pickup_rows
from rimguard_host.runs.summary import describe_trip
from rimguard_host.terminal import out, print_warnings
from rimguard_host.terminal._drawing import plot, print_rows
from rimguard_host.terminal._ripple_view import print_ripple
from rimguard_host.terminal.evidence_view import print_contradictions, print_figures
from rimguard_host.units.formats import format_rpm, printable

_RUNTIMES = {"micropython": "MicroPython (unix port)", "cpython": "CPython"}
_STYLES = {True: "green", False: "bold red", None: "yellow"}
_PLOT_ROWS = 18


def print_run(run: Run) -> None:
    summary, trip = run.summary, run.summary["trip"]
    if "recording" in summary:
        out.print(f"Read {printable(summary['recording']['description'])}.")
    if second := summary.get("second_recording"):
        out.print(f"Read the second pickup as {printable(second['description'])}.")
    plot_speed(run.true_trace or run.trace, summary["setpoint_rpm"], trip)
    out.print(Text(describe_trip(trip), "bold red" if trip else "bold green"))
    if "within_limits" in summary:
        for sentence, good in _judgements(summary):
            out.print(printable(sentence), style=_STYLES[good], soft_wrap=True)
    print_rows(_rows(summary))
    if summary["ripple"]:
        print_ripple(summary, plots="recording" in summary)
    print_warnings(summary["warnings"])
    if "measured" in summary:
        print_figures(summary)
        print_contradictions(summary)


def _judgements(summary: dict[str, Any]) -> Iterator[tuple[str, bool | None]]:
    """Yield what the true peak did, and whether that is good, bad or unknown."""
    peak = f"The true peak, {format_rpm(summary['true_peak_rpm'])} rpm,"
    exceeded = (
        f"{each['part']}, {format_rpm(each['rpm'])} rpm" for each in summary["exceeded_limits"]
    )
    verdicts = {
        True: "stayed within every limit",
        False: f"went OVER A LIMIT: {'; '.join(exceeded)}",
        None: "cannot be judged: no part's limit is known",
    }
    yield f"{peak} {verdicts[summary['within_limits']]}.", summary["within_limits"]
    if summary["check_peak_rpm"] is None:
        yield "check gives no peak for this file, so none is proven: describe the [drive].", None
        return
    within, proven = summary["within_check_peak"], summary["peak_proven"]
    yield (
        f"It {'stayed within' if within else 'went OVER'} check's peak of "
        f"{format_rpm(summary['check_peak_rpm'])} rpm{'' if proven else ', which is not proven'}.",
        within and (proven or None),
    )


def plot_speed(
    trace: list[tuple[float, float]], setpoint_rpm: float, trip: dict[str, Any] | None
) -> None:
    """Draw (time in s, rpm) points, with the setpoint as a line and the trip marked."""
    times_s, speeds_rpm = zip(*trace)
    lowest, highest = min(*speeds_rpm, setpoint_rpm), max(*speeds_rpm, setpoint_rpm)
    margin = max(highest - lowest, 0.01 * highest) / 12
    levels = [lowest + (highest - lowest) * quarter / 4 for quarter in range(5)]
    with plot("Speed (rpm) against time (s)", _PLOT_ROWS):
        plotext.horizontal_line(setpoint_rpm, color="orange")
        plotext.plot(times_s, speeds_rpm, marker="braille", color="cyan")
        plotext.ylim(max(lowest - margin, 0), highest + margin)
        plotext.yticks(levels, [format_rpm(level) if level else "0" for level in levels])
        plotext.text("setpoint", times_s[0], setpoint_rpm, color="orange", alignment="left")
        if trip:
            plotext.vertical_line(trip["time_s"], color="red")
            late = trip["time_s"] > (times_s[0] + times_s[-1]) / 2
            label, side = ("trip >", "right") if late else ("< trip", "left")
            plotext.text(label, trip["time_s"], highest + margin, color="red", alignment=side)


def _rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    peak = f"{format_rpm(summary['peak_rpm'])} rpm"
    if "true_peak_rpm" in summary:
        peak += f" measured, {format_rpm(summary['true_peak_rpm'])} rpm in the model"
    rows = [
        ("Setpoint", f"{format_rpm(summary['setpoint_rpm'])} rpm"),
        ("Peak", peak),
        ("Last speed", f"{format_rpm(summary['last_rpm'])} rpm"),
        *pickup_rows(summary["pickups"]),
    ]
    rows += [("Alarm", f"{a['alarm']} at {a['time_s']:.3f} s") for a in summary["alarms"]]
    if len(channel_trips := summary.get("channel_trips", ())) > 1:
        for number, (trip, pickups) in enumerate(zip(channel_trips, summary["channel_pickups"])):
            events = [describe_trip(trip), *describe_failures(pickups)]
            rows.append((f"Channel {number + 1}", "; ".join(events)))
    if summary["runtime"]:
        rows.append(("Firmware on", _RUNTIMES[summary["runtime"]]))
    return rows
