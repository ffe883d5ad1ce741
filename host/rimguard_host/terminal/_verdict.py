"""A machine's check, for the terminal."""

from collections.abc import Callable
from math import pi
from typing import TYPE_CHECKING

from rich.text import Text

from rimguard.limits import Assessment
from rimguard.limits._running import _figure
from rimguard_host.machine._verdict import _longest_shutoff, headline, marks
from rimguard_host.terminal import out, print_warnings
from rimguard_host.units._formats import format_irregularity, format_rpm, in_rpm, printable
from rimguard_host.units._imperial import Wording

if TYPE_CHECKING:
    from rimguard._settings import Settings

_MODES_SHOWN = 6


def print_verdict(settings: "Settings", result: Assessment, imperial: bool = False) -> None:
    worded = Wording(imperial, settings).sentence
    colour = "bold green" if result.ok else "bold red"
    if result.ok and not result.peak_proven:
        colour = "bold yellow"
    name = (_one_line(settings["name"]), "bold")
    out.print(Text.assemble(name, " ", (headline(result), colour)), soft_wrap=True)
    shown = marks(result)
    width = max(len(mark.label) for mark in shown)
    for mark in shown:
        line = f"{format_rpm(mark.rpm):>8} rpm  {mark.label:<{width}}  {mark.remark}".rstrip()
        out.print(_one_line(line), style="bold" if mark.kind == "running" else None)
    if result.longest_shutoff_s is not None:
        out.print(f"  {_longest_shutoff(result)}", soft_wrap=True)
    if result.least_rad_s is not None:
        least = format_rpm(in_rpm(result.least_rad_s))
        only_alarms = settings["sensor"]["signal_loss"] == "alarm"
        outcome = "may only raise an alarm" if only_alarms else "trips the machine"
        if settings.get("second_sensor") and not only_alarms:
            outcome = "raises an alarm, and the loss of both trips the machine"
        out.print(
            f"  Least speed: {least} rpm. Above it, a pickup that fails {outcome}.", soft_wrap=True
        )
    if result.irregularity is not None:
        where = f" at {result.pickup_station}" if result.pickup_station else ""
        figure = format_irregularity(result.irregularity)
        out.print(_one_line(f"  Predicted irregularity: {figure}{where}"))
    _print_dynamics(result, worded)
    _print_assumptions(list(map(worded, result.assumptions)))
    for problem in map(worded, result.problems):
        out.print(Text.assemble(("problem: ", "bold red"), _one_line(problem)), soft_wrap=True)
    print_warnings(map(worded, result.warnings))


def _print_dynamics(result: Assessment, worded: Callable[[str], str]) -> None:
    if result.damped_modes:
        rad_s, decrement, whirl = min(result.damped_modes, key=lambda mode: mode.log_decrement)
        mode = f"{whirl} mode at {format_rpm(in_rpm(rad_s))} rpm"
        out.print(f"  Least log decrement: {decrement:.3f}, in the {mode}")
    if result.torsional_rad_s:
        lowest = [f"{rad_s / (2 * pi):.4g}" for rad_s in result.torsional_rad_s[:_MODES_SHOWN]]
        more = ", ..." * (len(result.torsional_rad_s) > _MODES_SHOWN)
        out.print(f"  Torsional natural frequencies: {', '.join(lowest)}{more} Hz")
    width = max((len(station.name) for station in result.stations), default=0)
    for name, irregularity, torque_n_m in result.stations:
        if irregularity is not None:
            link = "" if torque_n_m is None else f", +/-{_figure(torque_n_m)} N*m in its link"
            line = f"    {name:<{width}}  irregularity {100 * irregularity:.3g} %{link}"
            out.print(_one_line(worded(line)), soft_wrap=True)


def _print_assumptions(assumptions: list[str]) -> None:
    if assumptions:
        out.print("Assumed", style="bold")
    for assumption in assumptions:
        out.print(f"  - {_one_line(assumption)}", style="dim", soft_wrap=True)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")
