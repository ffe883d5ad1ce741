"""The drive and its shut-off, with every default. `check` and the simulator both read it here."""

from math import pi, sqrt

from rimguard.guard import allowance, law
from rimguard.guard.wheel import Wheel, sensors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import DriveSettings, PickupSettings, Settings, TrappedSteam

# No valve time is cautious. A quick one at least shows up a machine that no valve would save.
QUICK_DELAY_S = 0.02
QUICK_CLOSING_S = 0.1
_FADED = 0.05  # Of the rated torque.
_USUAL_SENSOR: "PickupSettings" = {"wheel": "60", "ratio": 1.0}


def inertia_kg_m2(drive: "DriveSettings") -> float:
    """Return the inertia as the rotor feels it."""
    return drive["inertia_kg_m2"] * drive.get("ratio", 1.0) ** 2


def load_laws(settings: "Settings") -> None:
    """Import now what a `Drive` would import as it works, from deeper in the stack."""
    for module, is_needed in (
        ("formulas.runaway", law.runaway_rad_s(settings)),
        ("formulas.steam", (settings.get("drive") or {}).get("steam")),
        ("limits.drive.penstock", settings.get("penstock")),
        ("formulas.solvers.pipe_waves", settings.get("penstock")),
    ):
        if is_needed:
            __import__("rimguard." + module)


class Drive:
    """All figures are referred to the rotor. `rad_s2` is None if nothing gives the torque.

    `trough` is the bottom of the ripple over the mean speed. `closing_s` overrides the file's.
    """

    def __init__(
        self,
        settings: "Settings",
        mean_torque_n_m: float,
        trough: float = 1.0,
        closing_s: float | None = None,
    ) -> None:
        part, engine = settings.get("drive") or {}, settings.get("engine")
        self._settings = settings
        self._mean_n_m = mean_torque_n_m
        self._trough = trough
        self._rated_rad_s = settings["speed"]["rated_rad_s"]
        self.inertia_kg_m2 = inertia_kg_m2(part) if part else 1.0
        self.rad_s2: float | None = None  # With no load, at rated speed.
        if part and (part.get("power_w") is not None or mean_torque_n_m > 0):
            rated_n_m = (part.get("power_w") or 0.0) / self._rated_rad_s
            self.rad_s2 = max(rated_n_m, mean_torque_n_m) / self.inertia_kg_m2
        self.timed = part.get("closing_time_s") is not None
        self.delay_s = part["shutoff_delay_s"] if self.timed else QUICK_DELAY_S
        self.closing_s = part["closing_time_s"] if self.timed else QUICK_CLOSING_S
        if closing_s is not None:
            self.closing_s = closing_s
        self._closure = None
        if settings.get("penstock"):
            from rimguard.limits.drive import penstock

            self._closure = penstock.closure(settings, self.closing_s)
        # After the fuel is cut, every cylinder may fire once more.
        self.charged_rad = engine["strokes"] * pi / engine.get("ratio", 1.0) if engine else 0.0
        self.trapped_j = part.get("trapped_energy_j", 0.0)
        if part.get("steam"):
            self.trapped_j += _steam_j(part["steam"])

    def closing_in(self, closing_s: float) -> "Drive":
        return Drive(self._settings, self._mean_n_m, self._trough, closing_s)

    def peak_rad_s(self, trip_rad_s: float, shutoff_s: float | None = None) -> float:
        """Return the highest mean speed once all load is lost. There is no friction.

        `shutoff_s` stands in for the valve's delay and half of its closing time, with no penstock.
        """
        return self.steps_rad_s(trip_rad_s, shutoff_s)[-1]

    def steps_rad_s(self, trip_rad_s: float, shutoff_s: float | None = None) -> tuple[float, ...]:
        """Return the speed after each step on the way to the peak. The report lists them."""
        settings, rad_s2 = self._settings, self.rad_s2 or 0.0
        tables = sensors(settings) or [_USUAL_SENSOR]
        released, hidden = max(self._released_rad_s(sensor, trip_rad_s) for sensor in tables)
        moving = released
        if shutoff_s is None:
            moving, shutoff_s = self._after(released, self.delay_s), self.closing_s / 2
        fired = sqrt(
            moving**2 + 2 * rad_s2 * law.torque_share(settings, moving) * self.charged_rad
        )
        shut, hammered = self.closed_rad_s(fired, shutoff_s)
        return hidden, released, moving, fired, shut, hammered, self.emptied_rad_s(hammered)

    def closed_rad_s(self, speed_rad_s: float, open_s: float) -> tuple[float, float]:
        """Return the speed once the valve has closed, without water hammer and with it."""
        shut = self._after(speed_rad_s, open_s)
        if not self._closure:
            return shut, shut
        speeds_rad_s = self._rated_rad_s, law.runaway_rad_s(self._settings)
        return shut, self._closure.peak_rad_s(speed_rad_s, self.rad_s2 or 0.0, *speeds_rad_s)

    def emptied_rad_s(self, speed_rad_s: float, share: float = 1.0) -> float:
        """Return the speed once this share of the trapped energy has been added."""
        return sqrt(max(speed_rad_s**2 + 2 * share * self.trapped_j / self.inertia_kg_m2, 0))

    def gained_rad_s(self, speed_rad_s: float) -> float:
        """Return what the rated torque would add while the drive goes from rated speed to this.

        It undoes `_after`, so on this scale every law rises in a line.
        """
        rated_rad_s, runaway_rad_s = self._rated_rad_s, law.runaway_rad_s(self._settings)
        if runaway_rad_s:
            from rimguard.formulas.runaway import gain_needed_rad_s

            end_rad_s = min(speed_rad_s, self.fastest_rad_s())
            return gain_needed_rad_s(rated_rad_s, end_rad_s, rated_rad_s, runaway_rad_s)
        if law.holds_power(self._settings):
            return (speed_rad_s - rated_rad_s) * (speed_rad_s + rated_rad_s) / (2 * rated_rad_s)
        return speed_rad_s - rated_rad_s

    def fastest_rad_s(self) -> float:
        """Return the speed at which too little torque is left to tell an open valve by."""
        runaway_rad_s = law.runaway_rad_s(self._settings)
        if not runaway_rad_s:
            return float("inf")
        return runaway_rad_s - _FADED * (runaway_rad_s - self._rated_rad_s)

    def _released_rad_s(self, sensor: "PickupSettings", trip_rad_s: float) -> tuple[float, float]:
        """Return the highest mean speeds at which this pickup holds the relay, and looks safe."""
        gain_rad_s2 = self.rad_s2 or 0.0
        hidden = allowance.hidden_rad_s(
            self._settings, sensor, trip_rad_s, gain_rad_s2, self._trough
        )
        delay_s = allowance.delay_s(Wheel(sensor["wheel"]), trip_rad_s * sensor["ratio"])
        return self._after(hidden, delay_s), hidden

    def _after(self, speed_rad_s: float, time_s: float) -> float:
        """Return the speed after this long wide open, or twice as long closing evenly."""
        gain_rad_s = (self.rad_s2 or 0.0) * time_s
        runaway_rad_s = law.runaway_rad_s(self._settings)
        if runaway_rad_s:
            from rimguard.formulas.runaway import speed_after_rad_s

            return speed_after_rad_s(speed_rad_s, gain_rad_s, self._rated_rad_s, runaway_rad_s)
        if law.holds_power(self._settings):
            return sqrt(speed_rad_s**2 + 2 * gain_rad_s * self._rated_rad_s)
        return speed_rad_s + gain_rad_s


def _steam_j(steam: "TrappedSteam") -> float:
    from rimguard.formulas.steam import trapped_energy_j

    return trapped_energy_j(**steam)
