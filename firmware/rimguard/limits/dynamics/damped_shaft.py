"""A shaft whose bearings have coefficients: first its stability, then each peak's margin.

A whole search can take a board minutes. So `deploy` stores what the host found with the shaft's
settings, and start-up only verifies it. Speeds here are the shaft's own until they are reported.
"""

from math import pi

from rimguard.formulas.damped_modes import Mode, are_modes
from rimguard.limits.assessment import ROUNDING, Assessment
from rimguard.limits.dynamics.damped_rotor import UNSTABLE, Rotor
from rimguard.limits.running import figure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.shaft import Shaft
    from rimguard.stubs.settings import Findings, Settings, ShaftSettings

USUAL_LOG_DECREMENT = 0.1
_FALLING = -50.0  # It no longer whirls.
_SHARP = 100.0  # Seven digits cannot repeat the height of a peak with more amplification.
_SAME_HEIGHT = 0.05


def check(
    settings: "Settings", part: "ShaftSettings", shaft: "Shaft", result: Assessment, listing: bool
) -> None:
    rotor, found = Rotor(settings, part, shaft), part.get("found")
    if listing or not (found and _holds(rotor, found)):
        from rimguard.limits.dynamics import damped_search

        found = result.shaft_found = damped_search.search(rotor, rotor.ratio * result.top_rad_s)
    _check_stability(rotor, found, result)
    _check_margins(rotor, found, result)
    if part.get("amplitude_limit_m") and rotor.damped:
        _check_amplitude(rotor, found["peaks"], part["amplitude_limit_m"], result)
    if listing:
        result.workings["damped"] = rotor, found


def _holds(rotor: Rotor, found: "Findings") -> bool:
    for spin_rad_s, modes in [(rotor.maximum, found["modes"])] + found["slower"]:
        if modes and not are_modes(rotor.shaft, spin_rad_s, [Mode(*mode) for mode in modes]):
            return False
    for speed_rad_s, amplitude_m, amplification, sides in found["peaks"]:
        if amplification and amplification < _SHARP:
            flanks = [(side, amplitude_m / 2**0.5) for side in sides if side]
            for at_rad_s, height_m in flanks + [(speed_rad_s, amplitude_m)]:
                if abs(rotor.response.amplitude_m(at_rad_s) / height_m - 1) > _SAME_HEIGHT:
                    return False
    return True


def _check_stability(rotor: Rotor, found: "Findings", result: Assessment) -> None:
    limit = rotor.part.get("log_decrement_limit", USUAL_LOG_DECREMENT) if rotor.damped else 0
    faults = []
    for spin_rad_s, modes in [(rotor.maximum, found["modes"])] + found["slower"]:
        at_speed = rotor.rated / ROUNDING <= spin_rad_s <= rotor.maximum * ROUNDING
        least = limit if limit and at_speed else UNSTABLE
        faults += [(mode[1], -spin_rad_s, mode[0], mode[2]) for mode in modes if mode[1] < least]
    if not faults:
        return
    in_running = [fault for fault in faults if -fault[1] <= rotor.maximum * ROUNDING]
    decrement, backwards_rad_s, frequency_rad_s, whirl = min(in_running or faults)
    unstable, at = decrement < UNSTABLE, rotor.rpm(-backwards_rad_s)
    if not in_running:
        result.problems.append(
            f"the shaft turns unstable before the {at} that a trip reaches: "
            "lower the setpoint, or add damping"
        )
        return
    if decrement < _FALLING:
        result.problems.append(
            f"the shaft is unstable at {at}: its bearings push it off centre. "
            "Check the signs and sizes of xy and yx"
        )
        return
    cure = "Lessen the cross-coupling (tilting pads, swirl brakes), stiffen the shaft, or change "
    if not unstable:
        cure = (
            "For rolling bearings leave `damping` out. Else lessen any cross-coupling, or change "
        )
    result.problems.append(
        f"the shaft is {'unstable' if unstable else 'too near instability'} at {at}: its {whirl} "
        f"mode at {rotor.rpm(frequency_rad_s)} has a log decrement of {decrement:.3f}, under "
        f"{limit:g}. {cure}the damping: too much locks a bearing"
    )


def _check_margins(rotor: Rotor, found: "Findings", result: Assessment) -> None:
    peaks = [("shaft's response peaks", peak[0], peak[2]) for peak in found["peaks"]]
    hidden = "shaft has a critical speed, which this unbalance and probe hide,"
    peaks += [(hidden, rad_s, pi / max(decrement, 1e-3)) for rad_s, decrement in found["hidden"]]
    for what, speed_rad_s, amplification in peaks:
        margin, needed, ok = rotor.margins(speed_rad_s, amplification)
        if ok:
            continue
        where = "within the running range"
        if needed:
            where = f"{100 * margin:.1f} % from the running range, of {100 * needed:.1f} % needed"
        if amplification and rotor.damped:
            where += f" at an amplification of {figure(amplification)}"
        result.problems.append(
            f"the {what} at {rotor.rpm(speed_rad_s)}, {where}: damp it better, or move it "
            "by changing the span, the diameter or the bearings"
        )


def _check_amplitude(rotor: Rotor, peaks: list, limit_m: float, result: Assessment) -> None:
    heights = [(rotor.response.amplitude_m(end), end) for end in {rotor.minimum, rotor.maximum}]
    heights += [(peak[1], peak[0]) for peak in peaks if rotor.minimum < peak[0] < rotor.maximum]
    amplitude_m, speed_rad_s = max(heights)
    if amplitude_m > limit_m * ROUNDING**10:
        result.problems.append(
            f"the shaft whirls by {result.quantity(1e6 * amplitude_m, 'um')} at "
            f"{rotor.rpm(speed_rad_s)}, over its amplitude_limit of "
            f"{result.quantity(1e6 * limit_m, 'um')}: balance it better, or damp it better"
        )
