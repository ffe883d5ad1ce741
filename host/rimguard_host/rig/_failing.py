"""Pickups that fail by degrees. Each is a function that says whether a tooth gives its pulse."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard_host.rig.pickup import Gives, Random


def fading(random: "Random", from_s: float, until_s: float) -> "Gives":
    """More and more pulses are lost, as when the air gap opens."""
    return lambda time_s: random.uniform(from_s, until_s) > time_s


def saturating(random: "Random", recovery_s: float, spread: float) -> "Gives":
    """The sensor is blind for a while after each pulse, so a fast wheel gives every second one."""
    ready_s = 0.0

    def gives(time_s: float) -> bool:
        nonlocal ready_s
        if time_s < ready_s:
            return False
        ready_s = time_s + recovery_s * random.uniform(1 - spread, 1 + spread)
        return True

    return gives
