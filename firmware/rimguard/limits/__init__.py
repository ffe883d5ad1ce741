"""How fast a machine may turn, and whether its setpoint keeps it there.

The host's `check` and a board's start-up both run `assess`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from rimguard.limits.assessment import Assessment, Quantity
    from rimguard.stubs.settings import Settings

# Each is a key of the settings and a module of parts/, loaded only if the machine has that part.
_PARTS = ("rim", "spoked_wheel", "discs", "pump", "compressor")


def assess(
    settings: "Settings", list_critical_speeds: bool = True, quantity: "Quantity | None" = None
) -> "Assessment":
    """Return the verdict on a machine. Raise ValueError, naming the part, if one is impossible.

    Without `list_critical_speeds` the verdict is the same, and comes far sooner on a board, but
    its critical speeds and its exceptions are not listed. Messages are metric, or by `quantity`.
    """
    # Not at the top: a monitor loads this package for the fit of a trip, with its tick running.
    from rimguard.limits import pulse_rate, running
    from rimguard.limits.assessment import Assessment
    from rimguard.limits.drive import ripple, setpoint

    if not (isinstance(settings, dict) and "speed" in settings):
        raise ValueError("settings must be those that load_machine returns")
    result = Assessment(settings["speed"]["rated_rad_s"], quantity or running.metric)
    for part in _PARTS:
        if settings.get(part):
            module = __import__("rimguard.limits.parts." + part, None, None, ("add_limits",))
            _naming(part, module.add_limits, settings[part], result)  # type: ignore[literal-required]
    for stated in settings.get("stated_limits") or ():
        limit_rad_s = stated["speed_rad_s"] / stated.get("ratio", 1.0)
        result.add_limit(stated["part"], limit_rad_s, "replace the part that governs")
    if settings.get("train"):
        from rimguard.limits.dynamics import train

        crest, torque_n_m = _naming("train", train.check, settings, result, list_critical_speeds)
        ripple.warn_of_the_cycle(settings, result, torque_n_m)
    else:
        crest, torque_n_m = _naming("engine", ripple.check, settings, result)
    if any(disc["shrink_fit"] for disc in settings.get("discs") or ()):
        from rimguard.limits.parts import fits

        _naming("discs", fits.check, settings, result, torque_n_m)
    _naming("drive", setpoint.check, settings, result, crest, torque_n_m)
    if settings.get("shaft"):
        from rimguard.limits.dynamics import shaft

        _naming("shaft", shaft.check, settings, result, torque_n_m, list_critical_speeds)
    if settings.get("trip_bolt"):
        from rimguard.limits.parts import trip_bolt

        _naming("trip_bolt", trip_bolt.check, settings["trip_bolt"], result)
    if settings.get("sensor"):
        pulse_rate.check(settings, result)
    if list_critical_speeds:
        from rimguard.limits import exceptions
        from rimguard.limits.drive import peak, shutoff

        drive = result.workings["drive"] = peak.Drive(settings, torque_n_m, result.trough)
        shutoff.add(settings, result, drive, crest)
        exceptions.add(settings, result)
    return result


def _naming(part: str, check: "Callable[..., Any]", *arguments: object) -> "Any":
    try:
        return check(*arguments)
    except ValueError as error:
        raise ValueError(f"{part}: {error}") from None
