"""Where real trips show a machine file to be too hopeful, and the lines that mend it."""

import math
from collections.abc import Iterator
from typing import Any

from rimguard.limits.assessment import Assessment
from rimguard.limits.drive.measured import GAIN, PEAK, VALVE, Measured, drive_of
from rimguard_host.runs._machine import GuardedMachine
from rimguard_host.runs.trips import Trip
from rimguard_host.units import RPM_PER_RAD_S
from rimguard_host.units.formats import format_rpm, in_rpm

_RIPPLE_ROOM = 1.25  # A torque curve is no better known.
_UNTOLD_RIPPLE = 0.03  # Its crests stay within what `check` pays for the guard's reading.
_RUN_OUT = 0.01  # Of an unlearned wheel, which passes for ripple.
_NEAR_RATED, _TRAIN_NEAR_RATED = 0.1, 0.02

_LACKS = {
    "rise": "too little of the rise before the trip was recorded",
    "eased": "the rise had begun to ease before the trip, so something else acted first",
    "coast": "the record ends, or its signal is lost, before the rotor is seen to coast",
    "ripple": "the rise is lost in the ripple and the noise",
    "shape": "the speed does not follow a valve that closes",
    "quickened": "the gain grew after the trip. More load was lost then, or the file leaves out"
    " trapped energy or water hammer",
    "runaway": "the speed came too near the runaway speed",
    "trapped": "at so little load the trapped energy hides the valve",
    "late": "the speed turned far too late for this trip to have been the cause",
}
_BLIND = "the signal was lost, and the true peak may be higher than the one that was read"
_OTHER_SETPOINT = ", or else this setpoint is not what tripped the machine"


def figures(trip: Trip, machine: GuardedMachine | None = None) -> dict[str, Any]:
    """Return the keys `measured`, and `unmeasured`, which says why a trip gave no figure."""
    found = trip.measured
    if trip.is_blind:
        return {"measured": None, "unmeasured": _BLIND}
    if not found or found.shutoff_s is None:
        return {"measured": None, "unmeasured": found and _LACKS[found.lacks]}
    result = machine and machine.assessment
    measured = {
        "gain_rpm_per_s": in_rpm(found.gain_rad_s2),
        "gain_uncertainty_rpm_per_s": in_rpm(found.gain_doubt_rad_s2),
        "shutoff_s": round(found.shutoff_s, 4),
        "shortest_shutoff_s": round(found.shortest_s, 4),
        "longest_shutoff_s": round(max(found.longest_s, found.shutoff_s), 4),
        "trip_seen": trip.seen,
        "file_gain_rpm_per_s": result and result.drive_rad_s2 and in_rpm(result.drive_rad_s2),
        "file_shutoff_s": found.file_shutoff_s and round(found.file_shutoff_s, 6),
        "file_peak_rpm": result and result.peak_rad_s and in_rpm(result.peak_rad_s),
        "implied_peak_rpm": machine and _implied_peak_rpm(machine, found),
    }
    return {"measured": measured, "unmeasured": None}


def _implied_peak_rpm(machine: GuardedMachine, found: Measured) -> float | None:
    """Return `check`'s peak with this shut-off. A lesser gain may be part load, and is ignored."""
    result = machine.assessment
    if not (result.drive_rad_s2 and result.peak_rad_s) or found.shutoff_s is None:
        return None
    drive = drive_of(machine.settings, result.drive_rad_s2, result.trough)
    crest = result.peak_rad_s / drive.peak_rad_s(result.trip_rad_s)
    lighter = max(found.gain_rad_s2 / result.drive_rad_s2, 1)
    drive.rad_s2 = result.drive_rad_s2 * lighter
    drive.inertia_kg_m2 /= lighter
    drive.delay_s = found.shutoff_s - drive.closing_s / 2
    return in_rpm(crest * drive.peak_rad_s(result.trip_rad_s))


def standing(machine: GuardedMachine, trips: list[Trip]) -> list[tuple[Trip, int]]:
    """Return each trip, the oldest first, with what it contradicts and no later trip clears."""
    result = machine.assessment
    found, cleared = [], 0
    for trip in reversed(trips):
        bits = trip.measured.contradicts if trip.measured else 0
        if result.peak_rad_s and trip.peak_rpm > result.peak_rad_s * RPM_PER_RAD_S:
            bits |= PEAK
        found.append((trip, bits & ~cleared))
        if trip.measured and not bits:
            cleared |= trip.measured.vouches
    return found[::-1]


def judge(
    machine: GuardedMachine,
    trips: list[Trip],
    ripple: tuple[float, float] | None = None,
    fires_unevenly: bool = False,
) -> dict[str, Any]:
    """Return the keys `contradictions` and `corrections`. `ripple` is `excess_ripple`'s."""
    judged = standing(machine, trips)
    sentences = [
        f"record {trip.number}: " * (trip.number is not None) + sentence
        for trip, bits in judged
        for sentence in _sentences(machine.assessment, trip, bits)
    ]
    if ripple:
        sentences.append(_ripple_sentence(*ripple, fires_unevenly))
    if fires_unevenly:
        ripple = None  # Less inertia in the file would only hide the weak cylinder.
    return {"contradictions": sentences, "corrections": _corrections(machine, judged, ripple)}


def _sentences(result: Assessment, trip: Trip, bits: int) -> Iterator[str]:
    reached = f"the rotor reached {format_rpm(trip.peak_rpm)} rpm"
    part, limit_rad_s = result.governing or ("", math.inf)
    if trip.peak_rpm > limit_rad_s * RPM_PER_RAD_S:
        yield f"{reached}, over the limit of {_rpm(limit_rad_s)} rpm ({part}): have it inspected"
    if bits & PEAK:
        text = f"{reached}, over check's peak of {_rpm(result.peak_rad_s)} rpm"
        if (trip.setpoint_rpm or 0) > 1.001 * result.trip_rad_s * RPM_PER_RAD_S:
            text += (
                f", from a setpoint of {format_rpm(trip.setpoint_rpm or 0)} rpm, not the file's"
            )
        yield text
    found = trip.measured
    if found and bits & GAIN:
        yield (
            f"the rotor gained at least {_rpm(found.least_gain_rad_s2)} rpm/s, where the file"
            f" allows {_rpm(result.drive_rad_s2)}, both as at rated speed:"
            " its inertia is less, or its drive stronger"
        )
    if found and bits & VALVE:
        yield (
            f"the shut-off took at least {format_time(found.shortest_s)}, where the file allows"
            f" {format_time(found.file_shutoff_s or 0)}: the valve is slower"
            + (" or never shut" if found.lacks in ("coast", "late") else "")
            + ("" if trip.seen else _OTHER_SETPOINT)
        )


def excess_ripple(
    machine: GuardedMachine, summary: dict[str, Any], running_rpm: float
) -> tuple[float, float] | None:
    """Return the irregularity and what the file allows for, if it is surely more."""
    result, figure, ripple = machine.assessment, summary["irregularity"], summary["ripple"]
    if figure is None or not running_rpm:
        return None
    least = figure - 2 * ripple["uncertainty"] - _RUN_OUT * (ripple["spacing_errors"] is None)
    slower = result.rated_rad_s * RPM_PER_RAD_S / running_rpm
    # A file speaks of rated speed. Far from it the torque differs, or a train resonates.
    if abs(slower - 1) > (_TRAIN_NEAR_RATED if machine.settings.get("train") else _NEAR_RATED):
        return None
    if result.irregularity is not None:
        predicted = result.irregularity * slower**2
        if least > _RIPPLE_ROOM * predicted:
            return figure, predicted
    elif result.peak_rad_s and least > _UNTOLD_RIPPLE:
        return figure, 0.0
    return (figure, ripple["limit"]) if least > (ripple["limit"] or math.inf) else None


def _ripple_sentence(figure: float, allowed: float, fires_unevenly: bool) -> str:
    text = f"the irregularity is {100 * figure:.3g} %, where the file allows"
    if not allowed:
        return (
            f"{text} for none: give drive.torque or an [engine], so that the peak has its crests"
        )
    cause = "its inertia is less, or its torque more uneven"
    return f"{text} {100 * allowed:.3g} %: {'mend the weak cylinder' if fires_unevenly else cause}"


def _corrections(
    machine: GuardedMachine, judged: list[tuple[Trip, int]], ripple: tuple[float, float] | None
) -> list[str]:
    """Return lines of TOML. Each takes the cautious end of what was measured, and none eases."""
    settings, result = machine.settings, machine.assessment
    drive: Any = settings.get("drive")
    found = [(trip.measured, bits) for trip, bits in judged if trip.measured]
    if not drive:
        return []
    lines, full_rad_s2 = [], result.drive_rad_s2 or math.inf
    gains = [
        max(each.least_gain_rad_s2, each.gain_rad_s2 + each.gain_doubt_rad_s2) / full_rad_s2
        for each, bits in found
        if bits & GAIN
    ]
    if settings.get("train"):  # Its stations give the inertia.
        if gains:
            torque_n_m = max(gains) * full_rad_s2 * drive_of(settings, None).inertia_kg_m2
            lines.append(f'power = "{_rounded(torque_n_m * result.rated_rad_s / 1e3)} kW"')
    else:
        gains += [ripple[0] / ripple[1]] if ripple and _is_predicted(result, *ripple) else []
        if gains:
            inertia = _rounded(drive["inertia_kg_m2"] / max(gains), math.floor)
            lines.append(f'inertia = "{inertia} kg*m^2"')
    lines += _valve_lines(machine, found)
    if lines and not settings["speed"].get("trip_rad_s"):
        # Or `check` might lower it, and the next replay would count the shut-off from there.
        setpoint = f'trip = "{result.trip_rad_s * RPM_PER_RAD_S:.6g} rpm"'
        return ["[speed]", setpoint, "[drive]", *lines]
    return ["[drive]", *lines] if lines else []


def _is_predicted(result: Assessment, figure: float, allowed: float) -> bool:
    """A ripple that is over its limit, but as predicted, says nothing of the inertia."""
    return bool(result.irregularity and allowed and figure > _RIPPLE_ROOM * result.irregularity)


def _valve_lines(machine: GuardedMachine, found: list[tuple[Measured, int]]) -> list[str]:
    """The delay takes it all: a longer closing time would make a penstock look safer."""
    drive: Any = machine.settings["drive"]
    if drive.get("closing_time_s") is None:
        times_s = [each.longest_s for each, _ in found if each.shutoff_s is not None]
        if not times_s or machine.settings.get("penstock"):
            return []
        return [f'shutoff_delay = "{_rounded(1e3 * max(times_s))} ms"', 'closing_time = "0 ms"']
    slow = [each for each, bits in found if bits & VALVE]
    if not slow or not all(each.longest_s for each in slow):
        return []  # No time is known to be long enough.
    delay_s = max(each.longest_s for each in slow) - drive["closing_time_s"] / 2
    return [f'shutoff_delay = "{_rounded(1e3 * delay_s)} ms"']


def _rounded(value: float, towards: Any = math.ceil) -> str:
    """Return three digits, rounded to the safe side."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return f"{towards(value / step) * step:.12g}"


def _rpm(speed_rad_s: float | None) -> str:
    return format_rpm((speed_rad_s or 0) * RPM_PER_RAD_S)


def format_time(time_s: float) -> str:
    return f"{1e3 * time_s:.0f} ms" if time_s < 1 else f"{time_s:.2f} s"


def comparison(measured: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Return a table's rows: what, as measured, and as the file has it."""

    def rpm(key: str, unit: str) -> str:
        return "-" if measured[key] is None else f"{format_rpm(measured[key])} {unit}"

    ends = (format_time(measured[f"{end}_shutoff_s"]) for end in ("shortest", "longest"))
    file_s, doubt = measured["file_shutoff_s"], measured["gain_uncertainty_rpm_per_s"]
    rows = [
        (
            "Gain",
            f"{format_rpm(measured['gain_rpm_per_s'])} ± {_rounded(max(doubt, 0.01))} rpm/s",
            rpm("file_gain_rpm_per_s", "rpm/s"),
        ),
        (
            "Shut-off",
            f"{format_time(measured['shutoff_s'])} ({' to '.join(ends)})",
            "-" if file_s is None else format_time(file_s),
        ),
    ]
    if measured["implied_peak_rpm"]:
        peaks = rpm("implied_peak_rpm", "rpm"), rpm("file_peak_rpm", "rpm")
        rows.append(("Peak at full power", *peaks))
    return rows


def remarks(measured: dict[str, Any]) -> list[str]:
    """Return what the figures rest on."""
    found = []
    if not measured["trip_seen"]:
        found.append(
            "The shut-off holds only if this file's setpoint is what tripped the machine."
        )
    if measured["gain_rpm_per_s"] < 0.95 * (measured["file_gain_rpm_per_s"] or 0):
        found.append("A lesser gain may be part load, so it does not vouch for the inertia.")
    return found
