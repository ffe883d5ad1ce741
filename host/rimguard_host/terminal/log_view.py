"""Records, for the terminal."""

from rich.table import Table
from rich.text import Text

from rimguard_host.remote.board import Values, approval_text, pickups_text
from rimguard_host.runs.evidence import comparison, format_time
from rimguard_host.terminal import out
from rimguard_host.terminal.evidence_view import WITHOUT_A_FILE
from rimguard_host.terminal.run_view import plot_speed
from rimguard_host.units.formats import format_rpm, printable

_LEAD_IN_POINTS = 40  # The finely sampled part of a trace.


def print_list(name: str, status: Values, records: list[Values]) -> None:
    counters = f": boot {status['boot']}, {_hours(status['running_s'])} running hours"
    out.print(Text(printable(name), "bold").append(counters, "not bold"))
    if not records:
        out.print("No trip or test is recorded.")
        return
    table = Table(box=None, pad_edge=False, header_style="dim")
    for heading in "No.", "When", "Hours", "What", "rpm", "Peak":
        table.add_column(heading, justify="left" if heading in ("When", "What") else "right")
    for entry in records:
        measured = entry["kind"] != "proof-test"
        speeds = [_rpm(entry[key], "") if measured else "" for key in ("speed_rpm", "peak_rpm")]
        table.add_row(
            str(entry["number"]), _when(entry), _hours(entry["running_s"]), _what(entry), *speeds
        )
    out.print(table)


def print_approval(status: Values) -> None:
    if text := approval_text(status):
        style = "green" if status["approved"] else "bold red"
        out.print(Text(printable(f"The board {text}."), style), soft_wrap=True)


def print_valve_times(records: list[Values], drift: Values | None, has_file: bool) -> None:
    timed = [entry for entry in records if entry["measured"]]
    if not timed:
        return
    table = Table(box=None, pad_edge=False, header_style="dim")
    rows = [(str(entry["number"]), comparison(entry["measured"])) for entry in timed]
    for heading in "No.", *(row[0] for row in rows[0][1]):
        table.add_column(heading, justify="right")
    for number, cells in rows:
        table.add_row(number, *(measured for _, measured, _ in cells))
    if has_file:
        table.add_row("File", *(stated for _, _, stated in rows[0][1]), style="bold")
    out.print()
    out.print(table)
    if drift:
        change = f"{'grown' if drift['change_s'] > 0 else 'fallen'} by"
        doubt = "" if drift["certain"] else ", which is within its uncertainty"
        out.print(
            f"From record {drift['from_record']} to {drift['to_record']}, in"
            f" {_hours(drift['running_s'])} running hours, the shut-off has {change}"
            f" {format_time(abs(drift['change_s']))}{doubt}.",
            soft_wrap=True,
        )
    if not has_file:
        out.print(WITHOUT_A_FILE, style="dim", soft_wrap=True)


def print_record(entry: Values, whole: bool) -> None:
    trace = [(point["time_s"], point["speed_rpm"]) for point in entry["trace"]]
    if not whole:
        trace = trace[max(sum(time_s < 0 for time_s, _ in trace) - _LEAD_IN_POINTS, 0) :]
    if len(trace) > 1:
        plot_speed(trace, entry["setpoint_rpm"], {"time_s": 0.0})
    out.print(Text.assemble((f"Record {entry['number']}: ", "bold"), _what(entry)))
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    table.add_row("When", _when(entry))
    table.add_row("Running hours", _hours(entry["running_s"]))
    table.add_row("Setpoint", _rpm(entry["setpoint_rpm"]))
    for row in _test_rows(entry) if entry["kind"] == "proof-test" else _trip_rows(entry):
        table.add_row(*row)
    out.print(table)


def _trip_rows(entry: Values) -> list[tuple[str, str]]:
    peak = "not measured: there were no pulses"
    if entry["peak_rpm"] is not None:
        peak = f"{_rpm(entry['peak_rpm'])}, {entry['peak_after_s']:.2f} s after the trip"
    if entry["cut_short"]:
        peak += "; the record ends before the peak was sure"
    return [
        ("Speed", _rpm(entry["speed_rpm"])),
        ("Acceleration", f"{entry['acceleration_rpm_per_s']:.1f} rpm/s"),
        ("Peak", peak),
    ]


def _test_rows(entry: Values) -> list[tuple[str, str]]:
    relay_s = entry["relay_time_s"]
    return [
        ("Guard tripped at", _rpm(entry["guard_trip_rpm"])),
        ("Backstop tripped at", _rpm(entry["backstop_trip_rpm"])),
        ("Relay moved in", "-" if relay_s is None else f"{relay_s * 1e3:.1f} ms"),
    ]


def _what(entry: Values) -> Text:
    outcome = _outcome(entry)
    return outcome.append(f", {pickups_text(entry['pickups'])}") if entry["pickups"] else outcome


def _outcome(entry: Values) -> Text:
    if entry["kind"] == "trip":
        return Text(f"trip: {entry['cause']}", "red")
    if entry["kind"] == "stop":
        return Text(f"stop: {entry['cause']}", "dim")
    if entry["kind"] != "proof-test":
        return Text(f"TEST: {entry['cause']}", "cyan")
    if entry["faults"]:
        return Text(f"PROOF TEST: {', '.join(entry['faults'])}", "bold yellow")
    return Text("PROOF TEST: passed", "green")


def _when(entry: Values) -> str:
    if entry["time"]:
        return entry["time"][:19].replace("T", " ")
    minutes, seconds = divmod(entry["uptime_s"], 60)
    return f"boot {entry['boot']} + {minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _hours(seconds: int) -> str:
    return f"{seconds / 3600:.1f}"


def _rpm(rpm: float | None, unit: str = " rpm") -> str:
    return "-" if rpm is None else format_rpm(rpm) + unit
