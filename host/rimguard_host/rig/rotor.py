"""A rigid rotor with torque ripple, a load, and a valve that the relay closes."""

from math import pi, sqrt

from rimguard.limits import drive_torque
from rimguard.limits.overshoot import _drive_rad_s2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Motion = tuple[float, float, float]  # Time in s, angle in rad, speed in rad/s.

# Stand-ins for what a machine file leaves out.
ASSUMED_RUN_UP_S = 5.0
ASSUMED_SHUTOFF_DELAY_S = 0.02
ASSUMED_CLOSING_TIME_S = 0.1

_LARGEST_STEP_RAD = pi / 36  # Fine enough for an engine's torque curve.
_CYCLE_POINTS = 720
_GOVERNOR_S = 5.0  # Holds a loaded machine at its speed, too slowly to touch the ripple.
_RELEASE_S = 0.05  # Trapped energy reaches the rotor over this time, once the valve moves.
_FRICTION_SHARE = 0.05  # Acts only once the valve is shut, so that it cannot flatter the peak.


class Rotor:
    """Set `drive_share` and `load_share`, as fractions of full torque, then `advance`."""

    def __init__(self, settings: "dict[str, Any]", running: bool) -> None:
        drive = settings.get("drive") or {}
        self.rated_rad_s = settings["speed"]["rated_rad_s"]
        self.inertia_kg_m2 = drive.get("inertia_kg_m2", 1.0)
        self.assumed: list[str] = []
        self._curve, self._mean_n_m, mean_work_j = None, 0.0, 0.0
        if curve := drive_torque(settings):
            self._curve = curve[0]
            self._mean_n_m, mean_work_j = self._cycle_means(*curve)
        self._torque_n_m = (_drive_rad_s2(settings, self._mean_n_m) or 0.0) * self.inertia_kg_m2
        if self._torque_n_m <= 0:
            self._torque_n_m = self.inertia_kg_m2 * self.rated_rad_s / ASSUMED_RUN_UP_S
            self.assumed.append("power")
        self._delay_s, self._closing_s = ASSUMED_SHUTOFF_DELAY_S, ASSUMED_CLOSING_TIME_S
        if drive.get("closing_time_s") is None:
            self.assumed.append("valve")
        else:
            self._delay_s, self._closing_s = drive["shutoff_delay_s"], drive["closing_time_s"]
        self._trapped_j = drive.get("trapped_energy_j", 0.0)
        self._valve_moves_s: float | None = None
        self.drive_share = self.load_share = 0.0
        # Begin at the point of the ripple that makes the mean speed the rated one.
        start_squared = self.rated_rad_s**2 - 2 * mean_work_j / self.inertia_kg_m2
        self.motion: Motion = (0.0, 0.0, sqrt(max(start_squared, 0)) if running else 0.0)
        self.peak_rad_s = self.motion[2]

    def _cycle_means(self, curve: "Any", cycle_rad: float) -> tuple[float, float]:
        """Return the mean torque, and the mean of the work that its ripple has done."""
        step_rad = cycle_rad / _CYCLE_POINTS
        torques = [curve((i + 0.5) * step_rad, self.rated_rad_s) for i in range(_CYCLE_POINTS)]
        mean_n_m = sum(torques) / _CYCLE_POINTS
        lasting = sum(
            (_CYCLE_POINTS - i) * (torque - mean_n_m) for i, torque in enumerate(torques)
        )
        return mean_n_m, lasting * step_rad / _CYCLE_POINTS

    def full_torque_n_m(self, speed_rad_s: float) -> float:
        """Return the wide-open drive's torque, which holds at any speed."""
        return self._torque_n_m

    def follow_relay(self, energised: bool) -> None:
        if energised:
            self._valve_moves_s = None
        elif self._valve_moves_s is None:
            self._valve_moves_s = self.motion[0] + self._delay_s

    def shut_off_s(self) -> float | None:
        """Return when the last of the drive's energy arrives, or None while the relay holds."""
        if self._valve_moves_s is None:
            return None
        return self._valve_moves_s + max(self._closing_s, _RELEASE_S)

    def substeps(self, interval_s: float) -> int:
        """Return into how many calls of `advance` an interval should be split."""
        return 1 + int(self.motion[2] * interval_s / _LARGEST_STEP_RAD) if self._curve else 1

    def advance(self, end_s: float) -> None:
        """Move on by the midpoint rule. Nothing turns the rotor backwards."""
        time_s, angle_rad, speed_rad_s = self.motion
        half_s = (end_s - time_s) / 2
        middle_rad = angle_rad + speed_rad_s * half_s
        acceleration = self._acceleration(time_s + half_s, middle_rad, speed_rad_s)
        end_rad_s = max(speed_rad_s + 2 * half_s * acceleration, 0.0)
        self.motion = (end_s, angle_rad + (speed_rad_s + end_rad_s) * half_s, end_rad_s)
        self.peak_rad_s = max(self.peak_rad_s, end_rad_s)

    def _acceleration(self, time_s: float, angle_rad: float, speed_rad_s: float) -> float:
        full_n_m = self.full_torque_n_m(speed_rad_s)
        drive_n_m = self.drive_share * full_n_m
        if self._curve:
            # Scaled down at low speed, or it would stall a starting rotor.
            ripple_n_m = self._curve(angle_rad, self.rated_rad_s) - self._mean_n_m
            drive_n_m += ripple_n_m * min(2 * speed_rad_s / self.rated_rad_s, 1) ** 4
        if self.drive_share == self.load_share:
            slow_rad_s = self.rated_rad_s - speed_rad_s
            drive_n_m += self.load_share * self.inertia_kg_m2 * slow_rad_s / _GOVERNOR_S
        moving_s = -1.0 if self._valve_moves_s is None else time_s - self._valve_moves_s
        if moving_s >= 0:
            drive_n_m *= 1 - moving_s / self._closing_s if moving_s < self._closing_s else 0
            if moving_s < _RELEASE_S:
                drive_n_m += self._trapped_j / _RELEASE_S / max(speed_rad_s, self.rated_rad_s)
            elif moving_s >= self._closing_s:
                drive_n_m = -_FRICTION_SHARE * full_n_m
        return (drive_n_m - self.load_share * full_n_m) / self.inertia_kg_m2
