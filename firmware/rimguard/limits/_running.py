"""The running range, and figures as they read in a message."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import Settings


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def _running_rad_s(settings: "Settings") -> tuple[float, float]:
    """Return the least and the most speed of continuous running."""
    speed = settings["speed"]
    rated_rad_s = speed["rated_rad_s"]
    return speed.get("minimum_rad_s") or rated_rad_s, speed.get("maximum_rad_s") or rated_rad_s
