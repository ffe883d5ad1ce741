"""A shaft whose bearings have coefficients: first its stability, then each peak's margin.

A whole search can take a board minutes. So `deploy` stores what the host found with the shaft's
settings, and start-up only verifies it. Speeds here are the shaft's own until they are reported.
"""

from math import pi

from rimguard.formulas.damped_modes import Mode, _are_modes
from rimguard.formulas.damped_shaft import DampedShaft
from rimguard.formulas.separation import required_margin
from rimguard.formulas.unbalance_response import Response
from rimguard.limits._running import _figure, _running_rad_s
from rimguard.limits.assessment import ROUNDING, Assessment, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.shaft import Shaft

    Margins = tuple[float, float | None, bool]

USUAL_GRADE_M_S = 0.0025
USUAL_LOG_DECREMENT = 0.1
_UNSTABLE = -1e-3  # Nearer to zero, a mode is only undamped.
_FALLING = -50.0  # It no longer whirls.
_DIRECTIONS = ("xx", "xy", "yx", "yy")
_SHARP = 100.0  # Seven digits cannot repeat the height of a peak with more amplification.
_SAME_HEIGHT = 0.05


def table_of(bearing: dict) -> "list[tuple] | None":
    return bearing.get("coefficients") and [
        (
            row["speed_rad_s"],
            [row["stiffness_n_m"][each] for each in _DIRECTIONS],
            [row["damping_n_s_m"][each] for each in _DIRECTIONS],
        )
        for row in bearing["coefficients"]
    ]


class Rotor:
    """The shaft of a machine, with its running range, unbalances and probe."""

    def __init__(self, settings: dict, part: dict, shaft: "Shaft") -> None:
        self.part, self.ratio, self._speed = part, part.get("ratio", 1.0), settings["speed"]
        self.minimum, self.maximum = [self.ratio * each for each in _running_rad_s(settings)]
        self.rated = self.ratio * settings["speed"]["rated_rad_s"]
        tables = [table_of(bearing) for bearing in part["bearings"]]
        couplings = [(q["at_m"], q["stiffness_n_m"]) for q in part.get("cross_coupling", ())]
        self.shaft = DampedShaft(shaft, tables, couplings)
        self.damped = any(any(row[2]) for table in tables for row in table or ())
        unbalances = [
            (each["at_m"], each["amount_kg_m"], each["angle_rad"])
            for each in part.get("unbalance", ())
        ] or [self._residual_unbalance(shaft)]
        self.probe_m = unbalances[0][0] if part.get("probe_m") is None else part["probe_m"]
        still_m = [at_m for at_m, table in self.shaft._supports if not table]
        if self.probe_m in still_m or all(each[0] in still_m for each in unbalances):
            raise ValueError(
                "has its probe or its unbalance on a rigid bearing, where nothing moves: "
                "give that bearing's stiffness, or choose another place"
            )
        self.response = Response(self.shaft, unbalances, self.probe_m)

    def _residual_unbalance(self, shaft: "Shaft") -> "tuple[float, float, float]":
        """Put all that the grade allows at the heaviest mass, or else in the longest span."""
        places_m = sorted(bearing[0] for bearing in shaft.bearings)
        left_m, right_m = max(zip(places_m, places_m[1:]), key=lambda span: span[1] - span[0])
        masses = [(mass[1], mass[0]) for mass in shaft.masses if mass[0] not in places_m]
        at_m = max(masses)[1] if masses else (left_m + right_m) / 2
        grade_m_s = self.part.get("balance_grade_m_s", USUAL_GRADE_M_S)
        return at_m, shaft.mass_kg * grade_m_s / self.maximum, 0.0

    def margins(self, speed_rad_s: float, amplification: "float | None") -> "Margins":
        """Return a peak's margin, what it needs (None if none will do), and if it is ok."""
        above = speed_rad_s > self.maximum
        margin = max(speed_rad_s / self.maximum - 1, 1 - speed_rad_s / self.minimum, 0.0)
        # A band that the file widens or narrows scales every margin alike.
        band = self._speed["critical_margin_above" if above else "critical_margin_below"]
        share = required_margin(amplification, above) / required_margin(None, above)
        if share and not margin:
            return margin, None, False
        return margin, share * band, (1 + margin) * ROUNDING >= 1 + share * band

    def rpm(self, own_rad_s: float) -> str:
        return rpm(own_rad_s / self.ratio)


def check(settings: dict, part: dict, shaft: "Shaft", result: Assessment, listing: bool) -> None:
    rotor, found = Rotor(settings, part, shaft), part.get("found")
    if listing or not (found and _holds(rotor, found)):
        from rimguard.limits import _damped_search

        found = result._shaft_found = _damped_search.search(rotor)
    _check_stability(rotor, found, result)
    _check_margins(rotor, found, result)
    if part.get("amplitude_limit_m") and rotor.damped:
        _check_amplitude(rotor, found["peaks"], part["amplitude_limit_m"], result)
    if listing:
        from rimguard.limits import _damped_remarks

        _damped_remarks.add(rotor, found, result)


def _holds(rotor: Rotor, found: dict) -> bool:
    for spin_rad_s, modes in [(rotor.maximum, found["modes"])] + found["slower"]:
        if modes and not _are_modes(rotor.shaft, spin_rad_s, [Mode(*mode) for mode in modes]):
            return False
    for speed_rad_s, amplitude_m, amplification, sides in found["peaks"]:
        if amplification and amplification < _SHARP:
            flanks = [(side, amplitude_m / 2**0.5) for side in sides if side]
            for at_rad_s, height_m in flanks + [(speed_rad_s, amplitude_m)]:
                if abs(rotor.response.amplitude_m(at_rad_s) / height_m - 1) > _SAME_HEIGHT:
                    return False
    return True


def _check_stability(rotor: Rotor, found: dict, result: Assessment) -> None:
    limit = rotor.part.get("log_decrement_limit", USUAL_LOG_DECREMENT) if rotor.damped else 0
    faults = []
    for spin_rad_s, modes in [(rotor.maximum, found["modes"])] + found["slower"]:
        least = limit if limit and spin_rad_s * ROUNDING >= rotor.rated else _UNSTABLE
        faults += [(mode[1], -spin_rad_s, mode[0], mode[2]) for mode in modes if mode[1] < least]
    if not faults:
        return
    decrement, backwards_rad_s, frequency_rad_s, whirl = min(faults)
    unstable, at = decrement < _UNSTABLE, rotor.rpm(-backwards_rad_s)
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


def _check_margins(rotor: Rotor, found: dict, result: Assessment) -> None:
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
            where += f" at an amplification of {_figure(amplification)}"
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
            f"the shaft whirls by {_figure(1e6 * amplitude_m)} um at {rotor.rpm(speed_rad_s)}, "
            f"over its amplitude_limit of {_figure(1e6 * limit_m)} um: "
            "balance it better, or damp it better"
        )
