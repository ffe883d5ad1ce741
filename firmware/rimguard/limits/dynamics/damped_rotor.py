"""A shaft whose bearings have coefficients, built from its settings. Speeds are its own."""

from rimguard.formulas.damped_shaft import DampedShaft
from rimguard.formulas.separation import required_margin
from rimguard.formulas.unbalance_response import Response
from rimguard.limits.assessment import ROUNDING, rpm
from rimguard.limits.running import running_rad_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.shaft import Shaft
    from rimguard.stubs.settings import BearingSettings, Directions, Settings, ShaftSettings

    Margins = tuple[float, float | None, bool]

USUAL_GRADE_M_S = 0.0025
UNSTABLE = -1e-3  # Nearer to zero, a mode is only undamped.


def _in_order(each: "Directions") -> "list[float]":
    return [each["xx"], each["xy"], each["yx"], each["yy"]]


def table_of(bearing: "BearingSettings") -> "list[tuple] | None":
    return [
        (row["speed_rad_s"], _in_order(row["stiffness_n_m"]), _in_order(row["damping_n_s_m"]))
        for row in bearing.get("coefficients") or ()
    ] or None


class Rotor:
    """The shaft of a machine, with its running range, unbalances and probe."""

    def __init__(self, settings: "Settings", part: "ShaftSettings", shaft: "Shaft") -> None:
        self.part, self.ratio, self._speed = part, part.get("ratio", 1.0), settings["speed"]
        self.minimum, self.maximum = [self.ratio * each for each in running_rad_s(settings)]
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
        still_m = [at_m for at_m, table in self.shaft.supports if not table]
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
