"""Whether each pickup and its input can follow its wheel from the least speed to the peak."""

from math import ceil, pi

from rimguard.guard import allowance
from rimguard.guard.wheel import Wheel, sensors
from rimguard.limits.assessment import ROUNDING, Assessment, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import PickupSettings, Settings

TABLES = ("sensor", "second_sensor")


def needed_hz(sensor: "PickupSettings", result: Assessment) -> float:
    """Return the rate of the closest teeth at the peak; with no drive, at the setpoint.

    A gap gives the other teeth no more time, and an index tooth halves a pitch.
    """
    wheel = Wheel(sensor["wheel"])
    pitches = wheel.places * (2 if wheel.index_teeth else 1)
    return pitches * sensor["ratio"] * result.top_rad_s / (2 * pi)


def check(settings: "Settings", result: Assessment) -> None:
    watched = allowance.watched_from(settings, result.trip_rad_s, result.drive_rad_s2)
    bounded_rad_s = max(least or 0 for _, least in watched)
    result.least_rad_s = bounded_rad_s or max(heard for heard, _ in watched)
    if (settings["sensor"].get("least_speed_rad_s") or 0) >= result.rated_rad_s:
        result.problems.append(
            "a pickup that failed in normal running would go unnoticed: "
            f"set sensor.least_speed below the rated {rpm(result.rated_rad_s)}"
        )
    for table, sensor in zip(TABLES, sensors(settings)):
        top_hz, rate_hz = sensor.get("top_frequency_hz"), needed_hz(sensor, result)
        if top_hz and rate_hz > top_hz * ROUNDING:
            result.problems.append(
                f"{table}.top_frequency is {top_hz:g} Hz, but {needed(sensor, result)}: "
                "use fewer teeth, a shorter cable, or a quicker pickup or input"
            )


def needed(sensor: "PickupSettings", result: Assessment) -> str:
    """Return that rate as it reads in a message, rounded up so that it would pass."""
    what = "peak" if result.peak_rad_s else "setpoint"
    speed = rpm(result.top_rad_s)
    return f"the {what} of {speed} needs {ceil(needed_hz(sensor, result) / ROUNDING)} Hz"
