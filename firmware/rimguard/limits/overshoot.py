"""The speed that a rotor reaches after its trip."""

from rimguard.limits._drive import Drive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import Settings


def peak_rad_s(
    settings: "Settings", trip_rad_s: float, mean_torque_n_m: float = 0.0
) -> float | None:
    """Return the highest mean speed once all load is lost, or None if the drive is not described.

    With no valve times it is the peak behind a quick valve, and no bound.
    """
    drive = Drive(settings, mean_torque_n_m)
    return None if drive.rad_s2 is None else drive.peak_rad_s(trip_rad_s)
