"""A rigid rotor with torque ripple, a load, and a valve that the relay closes."""

from math import sqrt

from rimguard.guard import law
from rimguard.limits.drive import peak, penstock
from rimguard_host.rig import _ripple
from rimguard_host.rig._surge import Surge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

    Motion = tuple[float, float, float]  # Time in s, angle in rad, speed in rad/s.

_GOVERNOR_S = 5.0  # Holds a loaded machine at its speed, too slowly to touch the ripple.
_RELEASE_S = 0.05  # Trapped energy reaches the rotor over this time, once the valve is shut.
_FRICTION_SHARE = 0.05  # Acts only once the valve is shut, so that it cannot flatter the peak.


class Rotor:
    """Set `drive_share` and `load_share`, as fractions of full torque, then `advance`."""

    def __init__(self, settings: "Settings", running: bool) -> None:
        self._settings = settings
        self.rated_rad_s = settings["speed"]["rated_rad_s"]
        self.assumed: list[str] = []
        self._ripple = ripple = _ripple.of_machine(settings)
        self._drive = drive = peak.Drive(settings, ripple.mean_n_m if ripple else 0.0)
        self.inertia_kg_m2 = drive.inertia_kg_m2
        if not drive.rad_s2:
            self.assumed.append("power")
        if not drive.timed:
            self.assumed.append("valve")
        gain_rad_s2 = drive.rad_s2 or self.rated_rad_s / law.UNDESCRIBED_RUN_UP_S
        self._torque_n_m = gain_rad_s2 * self.inertia_kg_m2
        self._valve_moves_s: float | None = None
        self._charged_rad = 0.0  # Still to be turned, once it has moved, before the torque falls.
        self._surge: Surge | None = None
        self.drive_share = self.load_share = 0.0
        # Begin at the point of the ripple that makes the mean speed the rated one.
        start_rad_s = ripple.start_rad_s(self.inertia_kg_m2) if ripple else self.rated_rad_s
        self.motion: Motion = (0.0, 0.0, start_rad_s if running else 0.0)
        self.peak_rad_s = self.motion[2]

    def full_torque_n_m(self, speed_rad_s: float) -> float:
        """Return the wide-open drive's torque."""
        return self._torque_n_m * law.torque_share(self._settings, speed_rad_s)

    def follow_relay(self, energised: bool) -> None:
        if energised:
            self._valve_moves_s = None
        elif self._valve_moves_s is None:
            self._valve_moves_s = self.motion[0] + self._drive.delay_s
            self._charged_rad = self._drive.charged_rad
            if column := penstock.build(self._settings):
                self._surge = Surge(column.turbine_heads(self._drive.closing_s))

    def shut_off_s(self) -> float | None:
        """Return when the last of the drive's energy arrives, or None while the relay holds."""
        if self._valve_moves_s is None:
            return None
        charged_s = self._charged_rad / max(self.motion[2], self.rated_rad_s / 2)
        return self._valve_moves_s + charged_s + self._drive.closing_s + _RELEASE_S

    def substeps(self, interval_s: float) -> int:
        """Return into how many calls of `advance` an interval should be split."""
        return 1 + int(self.motion[2] * interval_s / self._ripple.step_rad) if self._ripple else 1

    def advance(self, end_s: float) -> None:
        """Move on by the midpoint rule. Nothing turns the rotor backwards."""
        time_s, angle_rad, speed_rad_s = self.motion
        half_s = (end_s - time_s) / 2
        if self._charged_rad and self._valve_moves_s is not None and self._valve_moves_s < end_s:
            self._burn_charge(self._valve_moves_s, end_s)
        middle_rad = angle_rad + speed_rad_s * half_s
        acceleration = self._acceleration(time_s + half_s, middle_rad, speed_rad_s)
        end_rad_s = max(speed_rad_s + 2 * half_s * acceleration, 0.0)
        self.motion = (end_s, angle_rad + (speed_rad_s + end_rad_s) * half_s, end_rad_s)
        self.peak_rad_s = max(self.peak_rad_s, end_rad_s)

    def _burn_charge(self, from_s: float, end_s: float) -> None:
        """Put off the fall of the torque until the charged cylinders have fired."""
        lasts_s = self._charged_rad / self.motion[2] if self.motion[2] else 0.0
        self._valve_moves_s = min(from_s + lasts_s, end_s)
        self._charged_rad = max(from_s + lasts_s - end_s, 0.0) * self.motion[2]

    def _acceleration(self, time_s: float, angle_rad: float, speed_rad_s: float) -> float:
        # Only a runaway follows the law. A start and a governed machine are throttled.
        unloaded = not self.load_share and (
            self.drive_share == 1 or speed_rad_s > self.rated_rad_s
        )
        full_n_m = self.full_torque_n_m(speed_rad_s) if unloaded else self._torque_n_m
        drive_n_m = self.drive_share * full_n_m
        if self._ripple:
            # Scaled down at low speed, or it would stall a starting rotor.
            ripple_n_m = self._ripple.torque_n_m(angle_rad, self.inertia_kg_m2)
            drive_n_m += ripple_n_m * min(2 * speed_rad_s / self.rated_rad_s, 1) ** 4
        if self.drive_share == self.load_share:
            slow_rad_s = self.rated_rad_s - speed_rad_s
            drive_n_m += self.load_share * self.inertia_kg_m2 * slow_rad_s / _GOVERNOR_S
        moving_s = -1.0 if self._valve_moves_s is None else time_s - self._valve_moves_s
        shut_s = moving_s - self._drive.closing_s
        if shut_s >= _RELEASE_S:
            drive_n_m = -_FRICTION_SHARE * self._torque_n_m
        elif shut_s >= 0:
            drive_n_m = self._drive.trapped_j / _RELEASE_S / max(speed_rad_s, self.rated_rad_s)
        elif moving_s >= 0:
            if self._surge:
                drive_n_m += self._hammer_n_m(self._surge.head(moving_s), speed_rad_s, full_n_m)
            drive_n_m *= -shut_s / self._drive.closing_s
        return (drive_n_m - self.load_share * full_n_m) / self.inertia_kg_m2

    def _hammer_n_m(self, head: float, speed_rad_s: float, full_n_m: float) -> float:
        """Return what this head adds to the wide-open torque, by the law of `Closure`."""
        root = sqrt(head)
        if not law.runaway_rad_s(self._settings):
            return self.drive_share * (self._torque_n_m * head * root - full_n_m)
        turbine_n_m = head * self.full_torque_n_m(speed_rad_s / root) if root else 0.0
        return self.drive_share * (turbine_n_m - full_n_m)
