"""Measured irregularity, for the terminal."""

from typing import Any

import plotext

from rimguard_host.terminal._drawing import plot, print_rows
from rimguard_host.units.formats import one_in

_PLOT_ROWS = 13
_NAMED_ORDERS = 4


def print_ripple(keys: dict[str, Any], plots: bool) -> None:
    """Print the keys that `irregularity.summarise` returned."""
    ripple = keys["ripple"]
    print_rows(_rows(keys["irregularity"], ripple))
    if plots and ripple["orders"]:
        _plot_cycle(ripple["curve"], 360 * ripple["cycle_turns"])
        _plot_orders(ripple["orders"])


def _rows(figure: float | None, ripple: dict[str, Any]) -> list[tuple[str, str]]:
    if figure is None:
        measured = "not measured"
    elif figure:
        measured = f"{_percent(figure)} ± {_percent(ripple['uncertainty'], 2)} ({one_in(figure)})"
        measured += f", the median of {ripple['steady_cycles']} steady cycles"
    else:
        measured = f"below {_both_ways(ripple['uncertainty'])}"
    rows = [("Irregularity", measured)]
    if ripple["predicted"]:
        rows.append(("Predicted", f"{_both_ways(ripple['predicted'])} at rated speed"))
    if ripple["limit"]:
        rows.append(("Limit", _both_ways(ripple["limit"]) + (": EXCEEDED" * ripple["alarm"])))
    if orders := ripple["orders"][:_NAMED_ORDERS]:
        sizes = (f"{order['order']:g} (±{_percent(order['amplitude'], 2)})" for order in orders)
        rows.append(("Orders", ", ".join(sizes)))
    if (loss := ripple["firing_loss"]) is not None:
        verdict = "UNEVEN" if ripple["uneven_firing"] else "no alarm"
        rows.append(("Firing", f"{verdict}: {loss * 100:.0f} % of one cylinder's work seems lost"))
    if errors := ripple["spacing_errors"]:
        span = f"{min(errors) * 100:+.2f} to {max(errors) * 100:+.2f} % of a pitch"
        rows.append(("Wheel", f"learned: spacing errors from {span}"))
    return rows


def _percent(fraction: float, digits: int = 3) -> str:
    return f"{float(f'{fraction * 100:.{digits}g}'):g} %"


def _both_ways(fraction: float) -> str:
    return f"{_percent(fraction)} ({one_in(fraction)})"


def _plot_cycle(curve: list[float], cycle_degrees: int) -> None:
    angles = [cycle_degrees * point / len(curve) for point in range(len(curve) + 1)]
    percents = [100 * value for value in curve + curve[:1]]
    ticks = range(0, cycle_degrees + 1, cycle_degrees // 8)
    with plot("Speed about its mean (%) against angle (degrees)", _PLOT_ROWS):
        plotext.plot(angles, percents, marker="braille", color="cyan")
        plotext.xticks(ticks, [str(tick) for tick in ticks])


def _plot_orders(orders: list[dict[str, float]]) -> None:
    numbers = [order["order"] for order in orders]
    amplitudes = [100 * order["amplitude"] for order in orders]
    with plot("Amplitude (% of speed) against order (waves in a turn)", _PLOT_ROWS):
        plotext.scatter(numbers, amplitudes, marker="█", fillx=True, color="cyan")
        plotext.xticks(numbers, [f"{number:.3g}" for number in numbers])
        plotext.xlim(0, max(numbers) + 1)
        plotext.ylim(0, max(amplitudes))
