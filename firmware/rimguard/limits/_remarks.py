"""What a person should know beside the verdict. It changes no verdict, so no board loads it."""

from rimguard.formulas.bisection import last_true
from rimguard.guard import _law
from rimguard.limits import setpoint
from rimguard.limits._drive import QUICK_CLOSING_S, QUICK_DELAY_S, Drive
from rimguard.limits.assessment import Assessment, rpm

_LONGEST_SHUTOFF_S = 1000.0
_SAME_MASS = 0.1  # A listed mass within this share of a disc's may be the disc itself.


def add(settings: dict, result: Assessment, crest: float, mean_torque_n_m: float) -> None:
    drive = Drive(settings, mean_torque_n_m)
    _find_longest_shutoff(settings, result, drive, crest)
    _on_the_drive(settings, result, drive)
    if settings.get("discs"):
        _on_discs(settings, result, drive)
    if settings.get("spoked_wheel"):
        _on_the_hub(settings["spoked_wheel"], result)
    if settings.get("engine") or (settings.get("drive") or {}).get("torque"):
        result.assumptions.append(
            "torsion is not checked: the drive train is taken as rigid, but its torque pulses, "
            "and a torsional resonance can break a shaft or a coupling"
        )
    result.assumptions += settings.get("assumed", ())
    result.assumptions.append(
        "only the parts described are checked: give a [[limit]] for anything else that turns, "
        "such as a generator, a coupling, a pump or a compressor"
    )


def _find_longest_shutoff(settings: dict, result: Assessment, drive: Drive, crest: float) -> None:
    if not (result.governing and result.peak_rad_s):
        return
    limit_rad_s = result.governing[1]
    with_crests = setpoint._cresting(settings, crest)

    def survives(shutoff_s: float) -> bool:
        return with_crests(drive.peak_rad_s(result.trip_rad_s, shutoff_s)) <= limit_rad_s

    if survives(0) and not survives(_LONGEST_SHUTOFF_S):
        result.longest_shutoff_s = last_true(survives, 0, _LONGEST_SHUTOFF_S)


def _on_the_drive(settings: dict, result: Assessment, drive: Drive) -> None:
    say, runaway_rad_s = result.assumptions.append, _law.runaway_rad_s(settings)
    if drive.rad_s2 is None:
        say(
            "the drive's power is not given, so only the setpoint is kept within the limits: the "
            "rotor will overshoot it. Give [drive] inertia, power, shutoff_delay and closing_time"
        )
    elif not drive.timed:
        say(
            f"drive.shutoff_delay and closing_time are not given: a quick valve, of "
            f"{1000 * QUICK_DELAY_S:g} ms and {1000 * QUICK_CLOSING_S:g} ms. Yours may be slower"
        )
    if not runaway_rad_s:
        return
    say(
        f"the torque falls in a line to nothing at drive.runaway_speed, {rpm(runaway_rad_s)}. "
        "A calculated runaway speed is no upper bound: give a measured one, or add a margin"
    )
    if _law.holds_power(settings):
        result.warnings.append("drive.law does nothing beside drive.runaway_speed: keep one")
    if runaway_rad_s <= result.trip_rad_s:
        result.warnings.append(
            "drive.runaway_speed is not above the setpoint, so a runaway may never trip, and the "
            "peak holds only if that figure does: check it, or lower speed.trip"
        )


def _on_discs(settings: dict, result: Assessment, drive: Drive) -> None:
    from rimguard.limits.discs import _as_a_mass

    shaft, referred_kg_m2 = settings.get("shaft"), 0.0
    for number, part in enumerate(settings["discs"], 1):
        mass = _as_a_mass(part)
        referred_kg_m2 += mass["polar_inertia_kg_m2"] * part.get("ratio", 1.0) ** 2
        named = f"disc {number}, of {mass['mass_kg']:.4g} kg,"
        if shaft and mass["at_m"] is None:
            result.warnings.append(
                f"{named} is left out of the shaft's critical speeds unless shaft.masses lists "
                "it: give the disc its place with `at`"
            )
        elif shaft and any(_is_alike(mass, other, part) for other in shaft["masses"]):
            result.warnings.append(f"{named} may be in shaft.masses too: keep it only once")
    if settings.get("drive") and referred_kg_m2 > 1.05 * drive.inertia_kg_m2:
        result.warnings.append(
            f"the discs alone have {referred_kg_m2:.4g} kg*m^2 referred to the rotor, more than "
            f"the {drive.inertia_kg_m2:.4g} of drive.inertia, which the peak uses: check both"
        )


def _is_alike(mass: dict, other: dict, disc: dict) -> bool:
    beside = abs(mass["at_m"] - other["at_m"]) <= disc["rings"][0]["thickness_m"]
    return beside and abs(other["mass_kg"] / mass["mass_kg"] - 1) < _SAME_MASS


def _on_the_hub(part: dict, result: Assessment) -> None:
    from rimguard.formulas.rim_joint import hub_force_n
    from rimguard.limits.spoked_wheel import _build

    remark = "the spoked wheel's hub is in one piece, and is not checked"
    if part["arms"]["count"] % 2 == 0:
        speed_rad_s = (result.peak_rad_s or result.trip_rad_s) * part.get("ratio", 1.0)
        force_n = hub_force_n(_build(part), speed_rad_s)
        remark += f": the bolts of a split hub must hold {force_n / 1000:.3g} kN from the arms"
    else:
        remark += ": a split hub's bolts must hold the pull of the arms"
    result.assumptions.append(remark)
