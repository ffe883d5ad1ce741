"""What a person should know of the drive, of gears, and of what the file leaves out."""

from rimguard.formulas import GRAVITY_M_S2
from rimguard.guard import law
from rimguard.limits.assessment import Assessment, rpm
from rimguard.limits.drive.peak import QUICK_CLOSING_S, QUICK_DELAY_S, Drive
from rimguard_host.remarks import _pickups

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.stubs.settings import Settings, SpokedWheelSettings

_WATER_KG_M3 = 1000
_LEAST_EFFICIENCY = 0.4
_GEARED = ("rim", "spoked_wheel", "shaft", "engine", "pump", "compressor", "trip_bolt", "drive")


def add(settings: "Settings", result: Assessment, drive: Drive) -> None:
    _on_the_drive(settings, result, drive)
    _on_the_law(settings, result)
    if settings.get("sensor"):
        _pickups.add(settings, result)
    _on_the_water(settings, result)
    _on_gears(settings, result, drive)
    if settings.get("discs"):
        from rimguard_host.remarks import _discs

        _discs.add(settings, result, drive.inertia_kg_m2)
    if settings.get("spoked_wheel"):
        _on_the_hub(settings["spoked_wheel"], result)
    _on_what_is_not_described(settings, result)
    result.assumptions += settings.get("assumed", ())
    result.assumptions.append(
        "only the parts described are checked: give a [[limit]] for anything else that turns, "
        "such as a generator, a coupling, a pump or a compressor"
    )


def _on_the_drive(settings: "Settings", result: Assessment, drive: Drive) -> None:
    say = result.assumptions.append
    if drive.rad_s2 is None:
        say("the drive's power is not given, so only the setpoint is kept within the limits")
    elif not drive.timed:
        say(
            f"drive.shutoff_delay and closing_time are not given: a quick valve, of "
            f"{1000 * QUICK_DELAY_S:g} ms and {1000 * QUICK_CLOSING_S:g} ms"
        )
    else:
        say(
            "the torque falls evenly over drive.closing_time: count any travel before it starts "
            "to fall in shutoff_delay"
        )


def _on_what_is_not_described(settings: "Settings", result: Assessment) -> None:
    wheels = settings.get("discs") or settings.get("spoked_wheel")
    pulses = settings.get("engine") or (settings.get("drive") or {}).get("torque")
    wanted = pulses or settings["speed"].get("irregularity_limit")
    lacking = (
        (not (wheels or settings.get("rim")), "rim speed", "add [rim]"),
        (not wheels, "disc stress", "add [[disc]] or [spoked_wheel]"),
        (
            not settings.get("shaft"),
            "the shaft",
            "add [shaft], for its critical speeds and stress",
        ),
        (
            pulses and not settings.get("train"),
            "torsion",
            "the torque pulses, and a resonance can break a shaft or a coupling. Add a [train]",
        ),
        (
            wanted and result.irregularity is None,
            "irregularity",
            "it takes drive.inertia, and a torque curve or an [engine]",
        ),
        (
            (result.head_ratio or 1) > 1 and result.shortest_closing_s is None,
            "the pipe",
            "give the penstock's head and allowable_head",
        ),
        (not settings.get("sensor"), "the pickup", "60 teeth are assumed. Add [sensor]"),
    )
    result.unchecked = [subject for lacks, subject, _ in lacking if lacks]
    result.assumptions += [
        f"{what} is not checked: {cure}" for lacks, what, cure in lacking if lacks
    ]


def _on_the_law(settings: "Settings", result: Assessment) -> None:
    runaway_rad_s = law.runaway_rad_s(settings)
    if settings.get("engine") and (runaway_rad_s or law.holds_power(settings)):
        result.warnings.append(
            "an engine whose governor has failed holds its torque, and passes its no-load speed: "
            "take out drive.runaway_speed and drive.law unless they were measured wide open"
        )
    if not runaway_rad_s:
        if law.holds_power(settings):
            result.assumptions.append("the drive never gives more than its power, at any speed")
        return
    result.assumptions.append(
        f"the torque falls in a line to nothing at drive.runaway_speed, {rpm(runaway_rad_s)}. "
        "A calculated runaway speed is no upper bound: give a measured one, or add a margin"
    )
    if law.holds_power(settings):
        result.warnings.append("drive.law does nothing beside drive.runaway_speed: keep one")
    if runaway_rad_s <= result.trip_rad_s:
        result.warnings.append(
            "drive.runaway_speed is not above the setpoint, so a runaway may never trip, and the "
            "peak holds only if that figure does: check it, or lower speed.trip"
        )


def _on_the_water(settings: "Settings", result: Assessment) -> None:
    part, power_w = settings.get("penstock") or {}, (settings.get("drive") or {}).get("power_w")
    if not (power_w and part.get("flow_m3_s")):
        return
    water_w = _WATER_KG_M3 * GRAVITY_M_S2 * part["flow_m3_s"] * part["head_m"]
    if not _LEAST_EFFICIENCY * water_w <= power_w <= water_w:
        power, water = (result.quantity(each / 1000, "kW", ".4g") for each in (power_w, water_w))
        result.warnings.append(
            f"drive.power is {power}, but the penstock's head and flow bring {water}: "
            "check all three, since the peak hangs on them"
        )


def _on_gears(settings: "Settings", result: Assessment, drive: Drive) -> None:
    """Spell each ratio out, since one that is upside down flatters its part."""
    parts: list[tuple[str, Any]] = [(key, settings.get(key)) for key in _GEARED]
    parts += [(f"disc {n}", disc) for n, disc in enumerate(settings.get("discs") or (), 1)]
    parts += [(limit["part"], limit) for limit in settings.get("stated_limits") or ()]
    for name, part in parts:
        if part and part.get("ratio", 1) != 1:
            remark = f"by its ratio, {name} turns at {rpm(part['ratio'] * result.rated_rad_s)}"
            remark += " when the rotor is at rated speed"
            if part is settings.get("drive"):
                inertia = result.quantity(drive.inertia_kg_m2, "kg*m^2", ".4g")
                remark += f", and its inertia counts as {inertia}"
            result.assumptions.append(remark)


def _on_the_hub(part: "SpokedWheelSettings", result: Assessment) -> None:
    from rimguard.formulas.rim_joint import hub_force_n
    from rimguard.limits.parts.spoked_wheel import build

    remark = "the spoked wheel's hub is in one piece, and is not checked"
    if part["arms"]["count"] % 2 == 0:
        speed_rad_s = result.top_rad_s * part.get("ratio", 1.0)
        force = result.quantity(hub_force_n(build(part), speed_rad_s) / 1000, "kN", ".3g")
        remark += f": the bolts of a split hub must hold {force} from the arms"
    else:
        remark += ": a split hub's bolts must hold the pull of the arms"
    result.assumptions.append(remark)
