"""A machine's check, as JSON and for the terminal."""

from collections.abc import Callable, Sequence
from math import pi
from typing import Any, NamedTuple

from rich.text import Text

from rimguard.limits import Assessment
from rimguard.limits._running import _figure
from rimguard_host.terminal import out, print_warnings, printable
from rimguard_host.units import RPM_PER_RAD_S
from rimguard_host.units._imperial import Wording

_MODES_SHOWN = 6


class Mark(NamedTuple):
    """A speed worth showing. Its kind is "running", "limit" or "critical"."""

    rpm: float
    kind: str
    label: str
    remark: str


def verdict_json(settings: dict[str, Any], result: Assessment) -> dict[str, Any]:
    peak_rad_s = result.peak_rad_s
    return {
        "ok": result.ok,
        "name": settings["name"],
        "rated_rpm": _rpm(result.rated_rad_s),
        "trip_rpm": _rpm(result.trip_rad_s),
        "peak_rpm": None if peak_rad_s is None else _rpm(peak_rad_s),
        "peak_proven": result.peak_proven,
        "longest_shutoff_s": result.longest_shutoff_s and round(result.longest_shutoff_s, 4),
        "least_rpm": None if result.least_rad_s is None else _rpm(result.least_rad_s),
        "limits": [{"part": part, "rpm": _rpm(limit)} for part, limit in result.limits],
        "governing_part": result.governing[0] if result.governing else None,
        "critical_rpm": [_rpm(critical) for critical in result.critical_rad_s],
        "irregularity": result.irregularity,
        **_dynamics_json(result),
        "problems": result.problems,
        "warnings": result.warnings,
        "assumptions": result.assumptions,
    }


def _dynamics_json(result: Assessment) -> dict[str, Any]:
    def entries(findings: Sequence[Any]) -> list[dict[str, Any]]:
        return [dict(map(in_rpm, each._asdict().items())) for each in findings]

    def in_rpm(item: tuple[str, Any]) -> tuple[str, Any]:
        return ("rpm", _rpm(item[1])) if item[0].endswith("_rad_s") else item

    return {
        "unbalance_peaks": entries(result.unbalance_peaks),
        "damped_modes": entries(result.damped_modes),
        "least_log_decrement": result.least_log_decrement,
        "torsional_hz": [rad_s / (2 * pi) for rad_s in result.torsional_rad_s],
        "torsional_resonances": entries(result.torsional_resonances),
        "pickup_station": result.pickup_station,
        "stations": entries(result.stations),
    }


def marks(result: Assessment) -> list[Mark]:
    """Return the running speeds, the limits and the critical speeds, slowest first."""
    rated, trip, peak = result.rated_rad_s, result.trip_rad_s, result.peak_rad_s
    found = [
        Mark(_rpm(rated), "running", "rated", ""),
        Mark(_rpm(trip), "running", "trip", _apart(trip, rated, "rated")),
    ]
    if peak:
        doubt = "" if result.peak_proven else "; not proven"
        found.append(Mark(_rpm(peak), "running", "peak", _apart(peak, rated, "rated") + doubt))
    for part, limit in result.limits:
        remark = _apart(limit, peak or trip, "the peak" if peak else "the trip")
        governs = "; governs" if (part, limit) == result.governing else ""
        found.append(Mark(_rpm(limit), "limit", f"{part} limit", remark + governs))
    for number, each in enumerate(result.unbalance_peaks, 1):
        sharpness = f"; AF {_figure(each.amplification)}" if each.amplification else ""
        remark = _apart(each.speed_rad_s, rated, "rated") + sharpness
        found.append(Mark(_rpm(each.speed_rad_s), "critical", f"response peak {number}", remark))
    # Damping moves the critical speeds, so the undamped ones would only mislead beside its peaks.
    for mode, critical in enumerate([] if result.unbalance_peaks else result.critical_rad_s, 1):
        remark = _apart(critical, rated, "rated")
        found.append(Mark(_rpm(critical), "critical", f"critical speed {mode}", remark))
    return sorted(found, key=lambda mark: mark.rpm)


def headline(result: Assessment) -> str:
    if not result.ok:
        return "fails its check"
    doubts = ["the peak is not proven"] * (not result.peak_proven)
    doubts += ["no part's limit is known"] * (not result.limits)
    return f"passes, but {' and '.join(doubts)}" if doubts else "passes its check"


def _longest_shutoff(result: Assessment) -> str:
    if result.longest_shutoff_s is None:
        return ""
    time_s = result.longest_shutoff_s  # Rounded down.
    time = f"{int(1000 * time_s)} ms" if time_s < 10 else f"{int(time_s)} s"
    return f"Longest shut-off that it survives: {time}, as the delay plus half the closing time."


def format_rpm(rpm: float) -> str:
    return f"{rpm:.1f}" if rpm < 200 else f"{rpm:.0f}"


def format_irregularity(irregularity: float) -> str:
    """Return it as a percentage and as the 1/N of the handbooks."""
    if irregularity < 1e-6:
        return "0 %"
    handbook = f" (1/{1 / irregularity:.0f})" if irregularity < 0.5 else ""
    return f"{100 * irregularity:.3g} %{handbook}"


def print_verdict(settings: dict[str, Any], result: Assessment, imperial: bool = False) -> None:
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
        least = format_rpm(_rpm(result.least_rad_s))
        out.print(f"  Least speed: {least} rpm. Above it, a pickup that fails trips the machine.")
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
        mode = f"{whirl} mode at {format_rpm(_rpm(rad_s))} rpm"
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


def _rpm(speed_rad_s: float) -> float:
    return round(speed_rad_s * RPM_PER_RAD_S, 4)


def _apart(speed_rad_s: float, other_rad_s: float, other: str) -> str:
    percent = 100 * (speed_rad_s / other_rad_s - 1)
    digits = 1 if abs(percent) < 20 else 0
    return f"{abs(percent):.{digits}f} % {'above' if percent >= 0 else 'below'} {other}"
