"""A penstock: the quickest closing that its pipe survives, and what water hammer adds."""

from math import ceil, floor, log

from rimguard.formulas.water_hammer import (
    USUAL_FRICTION,
    Closure,
    Penstock,
    bearable_ratio,
    starting_time_s,
)
from rimguard.limits.assessment import ROUNDING, Assessment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.stubs.settings import Settings

_UNBREAKABLE_M = 1e15
_OTHER_CURES = "add inertia or a deflector, or use a wider or stronger pipe"


def build(settings: "Settings") -> Penstock | None:
    """Return the column that the gate has to stop. There is none behind a deflector."""
    part = settings.get("penstock") or {}
    pipes = [(pipe["length_m"], pipe["diameter_m"]) for pipe in part.get("pipes") or ()]
    starting_s = part.get("starting_time_s")
    if pipes:
        starting_s = starting_time_s(part["head_m"], part["flow_m3_s"], pipes)
    if not starting_s:
        return None
    friction = part.get("friction", USUAL_FRICTION)
    return Penstock(starting_s, pipes, part.get("wave_speed_m_s"), friction)


def closure(settings: "Settings", closing_s: float) -> Closure | None:
    column = build(settings)
    return Closure(column, closing_s) if column else None


def check(
    settings: "Settings", result: Assessment, rotor_survives: "Callable[[float], bool]"
) -> None:
    """Judge the pipe. A trip can come at any load, so the gate may close from any opening."""
    part, column = settings["penstock"], build(settings)
    if not part.get("head_m"):
        return
    allowable_m = part.get("allowable_head_m") or _UNBREAKABLE_M  # Its column can still part.
    ratio = bearable_ratio(part["head_m"], allowable_m)
    shortest_s = column.shortest_closing_s(ratio) if column else 0.0
    if allowable_m < _UNBREAKABLE_M:
        result.shortest_closing_s = shortest_s
    closing_s = (settings.get("drive") or {}).get("closing_time_s")
    if not (column and shortest_s) or (closing_s or 0) * ROUNDING >= shortest_s:
        return
    cure = f"close in {seconds(shortest_s, ceil)} or more"
    if not rotor_survives(shortest_s):
        cure = f"it needs {seconds(shortest_s, ceil)}, too long for the rotor, so {_OTHER_CURES}"
    elif closing_s is None:
        return
    fault = "it cannot be closed safely"
    if closing_s is not None:
        head_m = part["head_m"] * column.any_gate_head_ratio(closing_s)
        fault = f"closing in {closing_s:g} s from the worst gate opening, the head can "
        if head_m > allowable_m:
            fault += "pass its allowable_head of " + result.quantity(allowable_m, "m", "g")
        else:
            fault += "swing so low that the column parts and slams back"
    result.problems.append(f"penstock: {fault}: {cure}")


def sooner(
    settings: "Settings", result: Assessment, rotor_survives: "Callable[[float], bool]"
) -> str:
    """Return how a rotor that is too fast may be shut off sooner, at no risk to the pipe."""
    shortest_s = result.shortest_closing_s
    if shortest_s is None and build(settings):
        return "shut off sooner if the pipe can take it (give penstock.allowable_head)"
    if not shortest_s:
        return "shut off sooner"
    if rotor_survives(shortest_s):
        return f"close sooner but in no less than the pipe's {seconds(shortest_s, ceil)}"
    return f"{_OTHER_CURES} (no closing time suits both rotor and pipe)"


def seconds(time_s: float, rounded: "Callable[[float], int]") -> str:
    """Return a bound on a time in three digits, rounded to its safe side."""
    step_s = 10.0 ** (floor(log(time_s) / log(10)) - 2)
    return f"{rounded(time_s / step_s) * step_s:.4g} s"
