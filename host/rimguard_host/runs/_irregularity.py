"""What the firmware's irregularity meter found in a run, as JSON keys and warnings."""

import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rimguard.guard.wheel import Wheel
from rimguard.ripple import doubts
from rimguard.ripple.profile import PITCH
from rimguard_host.errors import InputError
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.units.formats import one_in

if TYPE_CHECKING:
    from rimguard_host.rig.types import RippleJob

LEARN: "RippleJob" = {"learn": True}

_LISTED_ORDERS = 8
# Sampling errs in a sawtooth, one step tall. Its first harmonic swings the speed by 4 steps for
# each order, and the others add up to half as much again.
_BEAT = 6
_COAST_ADVICE = "Record the wheel slowing freely, with its drive cut, by a tenth or more"
_CHECK_SENSOR = "Check the pickup, and wheel and edge under [sensor]"
_REFUSALS = {
    "not coasting": "it holds no coast-down, and loaded running would erase the real ripple."
    f" {_COAST_ADVICE}",
    "coast too short": f"no coast in it loses 5 % of its speed smoothly. {_COAST_ADVICE}",
    "not a free coast": "the teeth seem to move as the speed falls, so a torque was rippling the"
    " shaft. Cut the drive, release any compression, and coast from a higher speed",
}
# Why a cycle gives no figure, and the cure.
_SPOILED = {
    doubts.UNSTEADY: ("the speed was unsteady", "Record it at a steady speed and load"),
    doubts.BROKEN: ("teeth were lost or added", _CHECK_SENSOR),
    doubts.WRONG_CYCLE: ("the speed did not repeat", "Check speed.cycle_turns"),
    doubts.WAITING: ("no speed could be read", _CHECK_SENSOR),
}


def learned_job(learned: dict[str, Any], coast: Path) -> "RippleJob":
    """Return the job that measures on the wheel that a LEARN job found in `coast`."""
    if not learned["profile"]:
        raise InputError(f"{coast}: cannot learn the wheel: {_REFUSALS[learned['status']]}.")
    return {"profile": learned["profile"]}


def summarise(
    machine: GuardedMachine, found: dict[str, Any], true_wheel: bool, sample_turns: float
) -> tuple[dict[str, Any], list[str]]:
    """Return the keys `irregularity` and `ripple`, and warnings. A `true_wheel` needs no coast.

    `sample_turns` is how far the rotor turns between two samples of a logic capture.
    """
    counts = Counter[int]()
    for bits, cycles in found["cycles_by_doubts"]:
        counts.update({1 << bit: cycles for bit in range(bits.bit_length()) if bits >> bit & 1})
    figure, speed = found["irregularity"], machine.settings["speed"]
    ripple = {
        "uncertainty": found["uncertainty"],
        "predicted": machine.assessment.irregularity,
        "limit": speed.get("irregularity_limit"),
        "alarm": found["alarm"],
        "orders": [
            {"order": order, "amplitude": round(amplitude, 7)}
            for order, amplitude in found["orders"][:_LISTED_ORDERS]
        ],
        "highest_order": found["highest_order"],
        "cycle_turns": speed["cycle_turns"],
        "fitting_cycle_turns": found["fitting_turns"] or None,
        "firing_loss": found["firing_loss"],
        "uneven_firing": found["uneven_firing"],
        "curve": [round(value, 7) for value in found["curve"]],
        "cycles": sum(cycles for _, cycles in found["cycles_by_doubts"]),
        "steady_cycles": found["steady_cycles"],
        "spacing_errors": _spacing_errors(found["profile"]),
    }
    warnings = _teeth_warnings(ripple, found["few_teeth"])
    # A simulated runaway is meant to be unsteady, and nobody can record it again.
    if ripple["highest_order"] and not (true_wheel and figure is not None):
        warnings += _cycle_warnings(ripple, counts, found["surge"])
    beat = _BEAT * ripple["highest_order"] * sample_turns
    if figure and 2 * beat > figure:
        ripple["uncertainty"] = max(ripple["uncertainty"], beat)
        ripple["alarm"] = ripple["alarm"] and figure - beat > ripple["limit"]
        warnings.append(
            f"the edges were sampled so slowly that a steady shaft could read up to {beat:.2%} of"
            f" irregularity: record at {math.ceil(20 * beat / figure)} times the sample rate"
        )
    if figure is not None:
        warnings += [] if true_wheel else _wheel_warnings(ripple, counts)
        warnings += _figure_warnings(figure, ripple)
    if ripple["uneven_firing"]:
        warnings.append(
            f"the engine fires unevenly, as if one cylinder had lost {ripple['firing_loss']:.0%}"
            " of its work at full load: check each one's fuel, ignition and compression"
        )
    return {"irregularity": figure, "ripple": ripple}, warnings


def _spacing_errors(record: dict[str, Any] | None) -> list[float] | None:
    """Return how much wider than its tooth places each period is, in pitches."""
    if record is None:
        return None
    wheel = Wheel(record["wheel"])
    widths = np.array(record["widths"]) / PITCH
    nominal = np.rint(widths) if wheel.gaps else np.ones(len(widths))
    for _ in range(wheel.index_teeth):
        # An index tooth has no nominal place: the period after it takes the error of both.
        first = np.argmin(np.where(nominal == widths, np.inf, widths + np.roll(widths, -1)))
        nominal[first] = widths[first]
        nominal[(first + 1) % len(widths)] = 1 - widths[first]
    return np.round(widths - nominal, 6).tolist()


def _teeth_warnings(ripple: dict[str, Any], few_teeth: bool) -> list[str]:
    cure = "Fit a wheel of 24 teeth or more"
    if not ripple["highest_order"]:
        return [f"too few teeth to measure irregularity: it needs 4 in a turn. {cure}"]
    missed = f"ripple above order {ripple['highest_order']:g} is missed or misread"
    return [f"too few teeth to trust the irregularity: {missed}. {cure}"] * few_teeth


def _cycle_warnings(
    ripple: dict[str, Any], counts: Counter[int], surge: float | None
) -> list[str]:
    cycles, steady = ripple["cycles"], ripple["steady_cycles"]
    stated, fitting = ripple["cycle_turns"], ripple["fitting_cycle_turns"]
    if fitting:
        return [
            f"no irregularity: the speed does not repeat over speed.cycle_turns = {stated}, but it"
            f" does over {fitting} turns. For a press or a hit-and-miss engine, set cycle_turns ="
            f" {fitting}. If the governor hunts, steady it"
        ]
    if surge:
        return [
            f"no irregularity: the speed is unsteady, and keeps rising and falling by {surge:.0%}"
            " or more over several cycles, as with a hit-and-miss engine, a hunting governor or a"
            " start. Read that swing from the plot of speed, or record under a steady load"
        ]
    if not cycles:
        return [
            "no irregularity: the wheel made too few turns for one whole cycle."
            f" Record {2 * ripple['cycle_turns'] + 3} turns or more"
        ]
    if 2 * steady >= cycles:
        return []
    rests = f"the irregularity rests on {steady}" if steady else "no irregularity from any"
    causes = Counter({doubt: counts[doubt] for doubt in _SPOILED}).most_common()
    reasons = [f"{_SPOILED[doubt][0]} in {count}" for doubt, count in causes if count]
    return [f"{rests} of {cycles} cycles: {', and '.join(reasons)}. {_SPOILED[causes[0][0]][1]}"]


def _wheel_warnings(ripple: dict[str, Any], counts: Counter[int]) -> list[str]:
    if ripple["spacing_errors"] is None:
        return [
            "the wheel is unlearned, so misplaced teeth or run-out may pass for irregularity:"
            " give a coast-down with --coast"
        ]
    if 2 * counts[doubts.MISFIT] > ripple["cycles"]:
        return [
            "the learned wheel was not found in this recording, so it is measured as unlearned:"
            " give a coast-down of the same wheel, pickup and edge"
        ]
    if _wavy(np.array(ripple["spacing_errors"])):
        return [
            "the learned wheel has a smooth wave in it, which is taken off the irregularity. That"
            " is right for run-out. If pistons or a load rippled the coast-down, record another"
            " from a higher speed, with the cylinders vented"
        ]
    return []


def _wavy(errors: "np.typing.NDArray[np.float64]") -> bool:
    """Return whether neighbouring errors agree. Those beside a misplaced tooth are opposite."""
    agreeing = errors[1:] @ errors[:-1] > errors @ errors / 4
    return bool(len(errors) >= 24 and errors.std() > 1e-3 and agreeing)


def _figure_warnings(figure: float, ripple: dict[str, Any]) -> list[str]:
    warnings = []
    if ripple["alarm"]:
        warnings.append(
            f"the irregularity went over its limit of {one_in(ripple['limit'])}:"
            " look for a weak cylinder or a loose coupling, or add inertia"
        )
    if 0 < figure < ripple["uncertainty"]:
        warnings.append(
            "the irregularity is smaller than its uncertainty:"
            " learn the wheel with --coast, or record with a faster clock"
        )
    return warnings
