"""A machine's check, for the terminal."""

from math import pi
from typing import TYPE_CHECKING

from rich.text import Text

from rimguard.limits.assessment import Assessment
from rimguard_host.machine import verdict
from rimguard_host.machine.room import rooms
from rimguard_host.machine.verdict import Mark, unaccepted
from rimguard_host.terminal import out, print_warnings
from rimguard_host.units.formats import format_irregularity, format_rpm, in_rpm, printable

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

_MODES_SHOWN = 6
_IN_SIGHT = 2  # Times the peak.
_MOST_ABOVE = 3
_MOST_ASSUMED = 3


def print_verdict(settings: "Settings", result: Assessment, in_full: bool = False) -> None:
    colour = "red" if not result.ok else "yellow" if unaccepted(result) else "green"
    name = (_one_line(settings["name"]), "bold")
    headline = (verdict.headline(result), f"bold {colour}")
    out.print(Text.assemble(name, " ", headline), soft_wrap=True)
    shown = verdict.marks(result) if in_full else _that_matter(verdict.marks(result))
    width = max(len(mark.label) for mark in shown)
    for mark in shown:
        line = f"{format_rpm(mark.rpm):>8} rpm  {mark.label:<{width}}  {mark.remark}".rstrip()
        out.print(_one_line(line), style="bold" if mark.kind == "running" else None)
    for line in verdict.shutoff_lines(result):
        out.print(f"  {line}", soft_wrap=True)
    if result.least_rad_s is not None:
        least = format_rpm(in_rpm(result.least_rad_s))
        only_alarms = settings["sensor"]["signal_loss"] == "alarm"
        outcome = "may only raise an alarm" if only_alarms else "trips the machine"
        if settings.get("second_sensor") and not only_alarms:
            outcome = "raises an alarm; two trip the machine"
        out.print(
            f"  Least speed: {least} rpm. Above it, a pickup that fails {outcome}.", soft_wrap=True
        )
    if result.irregularity is not None:
        where = f" at {result.pickup_station}" if result.pickup_station else ""
        share = format_irregularity(result.irregularity)
        over = f", over a cycle of {cycle:g}°" if (cycle := verdict.cycle_deg(settings)) else ""
        out.print(_one_line(f"  Predicted irregularity: {share}{where}{over}"))
    _print_dynamics(result, in_full)
    for problem in result.problems:
        out.print(Text.assemble(("problem: ", "bold red"), _one_line(problem)), soft_wrap=True)
    _print_exceptions(settings, result, in_full)
    print_warnings(result.warnings)
    _print_assumptions(settings, result, in_full)


def _that_matter(every: list[Mark]) -> list[Mark]:
    """Keep the running speeds, the lowest limit, all that a trip passes, and the next few."""
    top_rpm = max(mark.rpm for mark in every if mark.kind == "running")
    near = [mark for mark in every if top_rpm < mark.rpm < _IN_SIGHT * top_rpm][:_MOST_ABOVE]
    lowest = [mark for mark in every if mark.kind == "limit"][:1]
    return [mark for mark in every if mark.rpm <= top_rpm or mark in near + lowest]


def _print_exceptions(settings: "Settings", result: Assessment, in_full: bool) -> None:
    for gap in result.exceptions:
        if gap.accepted:
            risk = gap.risk if in_full else gap.risk.partition(";")[0]
            out.print(f"accepted: {gap.name}: {risk}", soft_wrap=True)
    for gap in unaccepted(result):
        heading = (f"exception: {gap.name}: ", "bold yellow")
        out.print(Text.assemble(heading, gap.risk), soft_wrap=True)
        out.print(f"  To cure it, {gap.cure}.", soft_wrap=True)
    if unaccepted(result):
        them = "them" if unaccepted(result)[1:] else "it"
        line = verdict.accept_line(settings, result)
        out.print(f"  Or accept {them}, at the top of the file: {line}", soft_wrap=True)


def _print_dynamics(result: Assessment, in_full: bool) -> None:
    if result.damped_modes:
        rad_s, decrement, whirl = min(result.damped_modes, key=lambda mode: mode.log_decrement)
        mode = f"{whirl} mode at {format_rpm(in_rpm(rad_s))} rpm"
        out.print(f"  Least log decrement: {decrement:.3f}, in the {mode}")
    elif result.shaft_found:
        out.print("  On its bearings, the shaft has no mode below twice its speed.")
    if result.torsional_rad_s:
        lowest = [f"{rad_s / (2 * pi):.4g}" for rad_s in result.torsional_rad_s[:_MODES_SHOWN]]
        more = ", ..." * (len(result.torsional_rad_s) > _MODES_SHOWN)
        out.print(f"  Torsional natural frequencies: {', '.join(lowest)}{more} Hz")
    width = max((len(station.name) for station in result.stations), default=0)
    for name, irregularity, torque_n_m in result.stations:
        if irregularity is not None and in_full:
            line = f"    {name:<{width}}  irregularity {100 * irregularity:.3g} %"
            if torque_n_m is not None:
                line += f", +/-{result.quantity(torque_n_m, 'N*m')} in its link"
            out.print(_one_line(line), soft_wrap=True)


def _print_assumptions(settings: "Settings", result: Assessment, in_full: bool) -> None:
    nearest = rooms(settings, result)[: None if in_full else _MOST_ASSUMED]
    lines = [f"{each.assumption} ({each.room})" for each in nearest]
    named = [each.assumption for each in nearest]
    rest = [assumption for assumption in result.assumptions if assumption not in named]
    if in_full:
        lines += rest
    elif result.unchecked:
        lines.append("not described, so not checked: " + ", ".join(result.unchecked))
    more = "" if in_full else f" (`check --all` lists {len(rest)} more)"
    alone = f"`check --all` lists {len(rest)} assumptions."
    out.print(Text.assemble(("Assumed", "bold"), more) if lines else alone)
    for line in lines:
        out.print(f"  - {_one_line(line)}", soft_wrap=True)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")
