"""A shaft's critical speeds, oil whip, strength and bearing life."""

from rimguard.formulas.shaft import Shaft
from rimguard.formulas.shaft_whirl import critical_speeds, modes_below
from rimguard.limits.assessment import Assessment, rpm
from rimguard.limits.dynamics import _bearing_pairs, shaft_loads
from rimguard.limits.parts import torque
from rimguard.limits.running import clear_band_rad_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings, ShaftSettings

_LISTED = 3
_MOST_LISTED = 20


def build_shaft(part: "ShaftSettings") -> Shaft:
    material = part["material"]
    return Shaft(
        [(each["length_m"], each["diameter_m"], each["bore_m"]) for each in part["sections"]],
        [(each["at_m"], each["stiffness_n_m"]) for each in part["bearings"]],
        [
            (m["at_m"], m["mass_kg"], m["polar_inertia_kg_m2"], m["diametral_inertia_kg_m2"])
            for m in part["masses"]
        ],
        material["youngs_modulus_pa"],
        material["density_kg_m3"],
        material["poisson"],
        part["theory"],
    )


def _with_discs(settings: "Settings") -> "ShaftSettings":
    """Return the shaft's settings, with the discs that have a place on it among its masses."""
    part = settings["shaft"]
    placed = [disc for disc in settings.get("discs") or () if disc.get("at_m") is not None]
    if not placed:
        return part
    from rimguard.limits.parts.discs import as_a_mass

    return part | {"masses": part["masses"] + [as_a_mass(disc) for disc in placed]}


def check(settings: "Settings", result: Assessment, mean_torque_n_m: float, listing: bool) -> None:
    part = _with_discs(settings)
    torque_n_m = torque.highest_n_m(settings, mean_torque_n_m, result.vibratory_n_m) or 0.0

    def judge(trial: "ShaftSettings", verdict: Assessment, in_full: bool) -> None:
        _judge(settings, trial, torque_n_m, verdict, in_full)

    trials = [part]
    if any(disc.get("at_m") is None for disc in settings.get("discs") or ()):
        from rimguard.limits.dynamics import _loose_discs

        trials = _loose_discs.check(settings, part, build_shaft, judge, result, listing)
    else:
        judge(part, result, listing)
    if listing:
        from rimguard.limits import exceptions
        from rimguard.limits.dynamics import shaft_gaps

        result.judged_shaft = trials[0]
        shafts = [build_shaft(trial) for trial in trials]
        exceptions.include(settings, result, shaft_gaps.find(settings, shafts, result))


def _judge(
    settings: "Settings",
    part: "ShaftSettings",
    torque_n_m: float,
    result: Assessment,
    listing: bool,
) -> None:
    shaft, ratio = build_shaft(part), part.get("ratio", 1.0)
    band_rad_s = clear_band_rad_s(settings)
    if has_coefficients(part):
        from rimguard.limits.dynamics import damped_shaft

        damped_shaft.check(settings, part, shaft, result, listing)
        if listing:
            _list_critical_speeds(shaft, ratio, band_rad_s[1], result)
        _check_close_bearings(shaft, ratio, band_rad_s, result)
    else:
        _check_whirl(shaft, ratio, band_rad_s, result, listing)
    if any(bearing["kind"] == "plain" for bearing in part["bearings"]):
        from rimguard.limits.dynamics import _oil_whip

        _oil_whip.check(settings, shaft, result)
    shaft_loads.check(shaft, part, torque_n_m / ratio, result)


def has_coefficients(part: "ShaftSettings") -> bool:
    return bool(part.get("cross_coupling") or any(b.get("coefficients") for b in part["bearings"]))


def _list_critical_speeds(
    shaft: Shaft, ratio: float, high_rad_s: float, result: Assessment
) -> None:
    reached = modes_below(shaft, ratio * max(high_rad_s, result.top_rad_s))
    count = min(max(_LISTED, reached + 1), _MOST_LISTED)
    result.critical_rad_s = [own_rad_s / ratio for own_rad_s in critical_speeds(shaft, count)]


def _check_close_bearings(
    shaft: Shaft, ratio: float, band_rad_s: tuple[float, float], result: Assessment
) -> None:
    low_rad_s, high_rad_s = band_rad_s
    pairs, own_rad_s = _bearing_pairs.close_pairs(shaft), ratio * high_rad_s
    if pairs and _bearing_pairs.most_modes_below(shaft, pairs, own_rad_s) > modes_below(
        shaft, own_rad_s
    ):
        named = ", ".join(f"{left + 1} and {right + 1}" for left, right in pairs)
        result.problems.append(
            f"bearings {named} are close together, and clamp the shaft only if they are rigid. "
            f"Real ones tilt, and a critical speed may then lie from {rpm(low_rad_s)} to "
            f"{rpm(high_rad_s)}: give the stiffness of each"
        )


def _check_whirl(
    shaft: Shaft, ratio: float, band_rad_s: tuple[float, float], result: Assessment, listing: bool
) -> None:
    """Speeds here are the rotor's. The shaft turns `ratio` times as fast."""
    low_rad_s, high_rad_s = band_rad_s
    below, up_to = modes_below(shaft, ratio * low_rad_s), modes_below(shaft, ratio * high_rad_s)
    if listing or up_to > below:
        _list_critical_speeds(shaft, ratio, high_rad_s, result)
    _check_close_bearings(shaft, ratio, band_rad_s, result)
    for mode in range(below, min(up_to, below + _LISTED)):
        near = result.critical_rad_s[mode : mode + 1]
        result.problems.append(
            f"shaft critical speed {mode + 1}{', ' + rpm(near[0]) + ',' if near else ''} "
            f"is too near rated speed: keep it outside {rpm(low_rad_s)} to {rpm(high_rad_s)} "
            "by changing the span, the diameter or the bearings"
        )
    for mode, critical_rad_s in enumerate(result.critical_rad_s):
        if critical_rad_s < result.top_rad_s and not below <= mode < up_to:
            when = "at each start" if mode < below else "after a trip"
            result.warnings.append(
                f"shaft critical speed {mode + 1}, {rpm(critical_rad_s)}, is crossed {when}"
            )
