"""The drive and its shut-off, with every default. `check` and the simulator both read it here."""

from math import exp, pi, sqrt

from rimguard.guard import allowance, law
from rimguard.guard.wheel import Wheel, sensors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import DriveSettings, PickupSettings, Settings, TrappedSteam

# No valve time is cautious. A quick one at least shows up a machine that no valve would save.
QUICK_DELAY_S = 0.02
QUICK_CLOSING_S = 0.1
_USUAL_SENSOR: "PickupSettings" = {"wheel": "60", "ratio": 1.0}


def inertia_kg_m2(drive: "DriveSettings") -> float:
    """Return the inertia as the rotor feels it."""
    return drive["inertia_kg_m2"] * drive.get("ratio", 1.0) ** 2


class Drive:
    """All figures are referred to the rotor. `rad_s2` is None if nothing gives the torque.

    `trough` is the bottom of the ripple over the mean speed.
    """

    def __init__(self, settings: "Settings", mean_torque_n_m: float, trough: float = 1.0) -> None:
        part, engine = settings.get("drive") or {}, settings.get("engine")
        self._settings = settings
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
        # After the fuel is cut, every cylinder may fire once more.
        self.charged_rad = engine["strokes"] * pi / engine.get("ratio", 1.0) if engine else 0.0
        self.trapped_j = part.get("trapped_energy_j", 0.0)
        if part.get("steam"):
            self.trapped_j += _steam_j(part["steam"])

    def peak_rad_s(self, trip_rad_s: float, shutoff_s: float | None = None) -> float:
        """Return the highest mean speed once all load is lost. There is no friction.

        `shutoff_s` stands in for the valve's delay and half of its closing time.
        """
        tables = sensors(self._settings) or [_USUAL_SENSOR]
        speed_rad_s = max(self._released_rad_s(sensor, trip_rad_s) for sensor in tables)
        if shutoff_s is None:
            speed_rad_s, shutoff_s = self._after(speed_rad_s, self.delay_s), self.closing_s / 2
        gain_rad_s2 = (self.rad_s2 or 0.0) * law.torque_share(self._settings, speed_rad_s)
        speed_rad_s = sqrt(speed_rad_s**2 + 2 * gain_rad_s2 * self.charged_rad)
        speed_rad_s = self._after(speed_rad_s, shutoff_s)
        return sqrt(speed_rad_s**2 + 2 * self.trapped_j / self.inertia_kg_m2)

    def _released_rad_s(self, sensor: "PickupSettings", trip_rad_s: float) -> float:
        """Return the highest mean speed at which this pickup can still hold the relay."""
        gain_rad_s2 = self.rad_s2 or 0.0
        hidden = allowance.hidden_rad_s(
            self._settings, sensor, trip_rad_s, gain_rad_s2, self._trough
        )
        delay_s = allowance.delay_s(Wheel(sensor["wheel"]), trip_rad_s * sensor["ratio"])
        return self._after(hidden, delay_s)

    def _after(self, speed_rad_s: float, time_s: float) -> float:
        """Return the speed after this long wide open, or twice as long closing evenly."""
        gain_rad_s = (self.rad_s2 or 0.0) * time_s
        runaway_rad_s = law.runaway_rad_s(self._settings)
        if runaway_rad_s:
            share = 1 - exp(-gain_rad_s / (runaway_rad_s - self._rated_rad_s))
            return speed_rad_s + max(runaway_rad_s - speed_rad_s, 0) * share
        if law.holds_power(self._settings):
            return sqrt(speed_rad_s**2 + 2 * gain_rad_s * self._rated_rad_s)
        return speed_rad_s + gain_rad_s


def _steam_j(steam: "TrappedSteam") -> float:
    from rimguard.formulas.steam import trapped_energy_j

    return trapped_energy_j(**steam)
