"""What the check of a machine found."""

from rimguard.formulas import SINGLE_PRECISION
from rimguard.wording import RPM, digits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from rimguard.stubs.settings import Findings, ShaftSettings

    Quantity = Callable[..., str]  # Takes what `running.metric` takes, and may convert it.

# A board has seven digits. It must not fail by rounding a machine that passed on the host.
ROUNDING = 1.001 if SINGLE_PRECISION else 1 + 1e-9


def rpm(speed_rad_s: float) -> str:
    """Return a speed as it reads in a message."""
    return digits(speed_rad_s / RPM) + " rpm"


class Gap:
    """An exception to the promise. A machine that has one is deployed only if it is accepted."""

    def __init__(self, name: str, risk: str, cure: str, accepted: bool = False) -> None:
        self.name, self.risk, self.cure, self.accepted = name, risk, cure, accepted


class Assessment:
    """Speeds and findings. What the settings do not describe is None or empty."""

    # Only a damped shaft or a train sets these, so other machines spend no heap on them.
    shaft_found: "Findings | None" = None  # What a board can verify in place of a search.
    trough = 1.0  # The bottom of the ripple over the mean speed, up to the peak.
    top_crest = 1.0  # Of any station, up to the peak.
    vibratory_n_m = 0.0  # In any link, referred to the rotor.
    # With a penstock. A ratio is the highest head over the static one.
    head_ratio: float | None = None  # Closing from wide open.
    any_gate_head_ratio: float | None = None  # From the worst opening, which the pipe must bear.
    shortest_closing_s: float | None = None  # For the pipe.
    longest_closing_s: float | None = None  # For the rotor; 0 if even the shortest is too long.
    # Only the full check sets these. They change no verdict, so a board has no use for them.
    exceptions: "Sequence[Gap]" = ()
    judged_shaft: "ShaftSettings | None" = None  # With every disc that it may carry.
    workings: "dict[str, Any]"  # Of each part, for the host to remark on.
    # Only the host sets these. With no value here, their names take none of a board's heap.
    damped_modes: "Sequence[Any]"
    least_log_decrement: float | None
    unbalance_peaks: "Sequence[Any]"
    torsional_rad_s: "Sequence[float]"
    torsional_resonances: "Sequence[Any]"
    stations: "Sequence[Any]"
    pickup_station: str | None
    unchecked: "Sequence[str]"  # In a word or two. Each is among the assumptions too.
    defaults: "Sequence[Any]"  # What the machine file left out.

    def __init__(self, rated_rad_s: float, quantity: "Quantity") -> None:
        self.quantity = quantity  # Writes each figure whose unit is the reader's choice.
        self.rated_rad_s = rated_rad_s
        self.trip_rad_s = rated_rad_s
        self.peak_rad_s: float | None = None
        self.peak_proven = False  # It takes the drive's strength and its valve's times.
        self.longest_shutoff_s: float | None = None  # The delay and half of the closing time.
        self.least_rad_s: float | None = None  # Below it the pickup is not relied on.
        self.drive_rad_s2: float | None = None  # The acceleration at rated speed, with no load.
        self.limits: list[tuple[str, float]] = []
        self.cures: dict[str, str] = {}  # What would raise each part's limit.
        self.critical_rad_s: list[float] = []
        self.irregularity: float | None = None
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.assumptions: list[str] = []
        self.workings = {}

    def __repr__(self) -> str:
        words = ["passes" if self.ok else "fails", "trip " + rpm(self.trip_rad_s)]
        if self.peak_rad_s:
            words.append("peak " + rpm(self.peak_rad_s) + " (not proven)" * (not self.peak_proven))
        if self.governing:
            words.append(self.governing[0] + " limit " + rpm(self.governing[1]))
        return "<Assessment: " + ", ".join(words) + ">"

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def governing(self) -> tuple[str, float] | None:
        """The part with the lowest limit, and that limit."""
        return min(self.limits, key=lambda limit: limit[1]) if self.limits else None

    @property
    def top_rad_s(self) -> float:
        """The peak or, if nothing gives the drive's torque, the setpoint."""
        return self.peak_rad_s or self.trip_rad_s

    def add_limit(self, part: str, speed_rad_s: float, cure: str) -> None:
        self.limits.append((part, speed_rad_s))
        self.cures[part] = cure
