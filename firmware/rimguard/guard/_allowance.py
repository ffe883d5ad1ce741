"""What "no news is bad news" may cost. `check` pays these figures, and the guard keeps to them."""

from math import pi, sqrt

from rimguard.guard import _law
from rimguard.guard.wheel import Wheel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._settings import SensorSettings, Settings

_FINE_PLACES = 24
_ALLOWED_S = 0.04
_ALLOWED_PITCHES = 16
_ALLOWED_TURNS = 4
_PITCH_ERROR = 0.015  # A mean of eight pitches, on a rough wheel.
_TURN_ERROR = 0.01  # A mean of whole turns, where it ends at a tooth that was counted in.

_LONGEST_RUN_UP_S = 130.0  # A weaker drive is taken to be this strong, so that evidence ages.
_USUAL_LEAST = 0.1  # Of the setpoint.
_LOWEST_LEAST = 0.05  # A board's clock, divided to suit the setpoint, times no slower turn.
HIGHEST_USUAL_LEAST = 0.85  # Of rated speed, so that normal running is always covered.


def reads_pitches(wheel: Wheel) -> bool:
    """Return whether a few pitches give the speed. If not, only whole turns do."""
    marks = len(wheel.gaps) + wheel.index_teeth
    return wheel.places >= _FINE_PLACES and marks <= 3


def delay_s(wheel: Wheel, wheel_rad_s: float) -> float:
    """Return the longest time that the relay may stay in above this setpoint at the wheel."""
    turns = _ALLOWED_PITCHES / wheel.places if reads_pitches(wheel) else _ALLOWED_TURNS
    return _ALLOWED_S + turns * 2 * pi / wheel_rad_s


def grace_s(wheel: Wheel, wheel_rad_s: float) -> float:
    """Return how much of that delay the guard may knowingly use.

    Static in place of a few teeth can pass for them for a moment, so some is kept back.
    """
    kept_turns = 0.0 if reads_pitches(wheel) else min(wheel.edges - 1, 2) / 2
    return delay_s(wheel, wheel_rad_s) - kept_turns * 2 * pi / wheel_rad_s


def reading_error(wheel: Wheel) -> float:
    """Return the share by which a shaft may be over the setpoint and still pass for under it."""
    return _PITCH_ERROR if reads_pitches(wheel) else _TURN_ERROR


def gain_rad_s2(
    settings: "Settings", trip_rad_s: float, drive_rad_s2: float | None, speed_rad_s: float
) -> float:
    """Return the most that the unloaded drive gains from this speed up, given that at rated."""
    if drive_rad_s2 is None:
        drive_rad_s2 = _rated_rad_s(settings, trip_rad_s) / _law.UNDESCRIBED_RUN_UP_S
    gain = drive_rad_s2 * _law.torque_share(settings, speed_rad_s)
    return max(gain, trip_rad_s / _LONGEST_RUN_UP_S)


def forgiving_rad_s(settings: "Settings", trip_rad_s: float, drive_rad_s2: float | None) -> float:
    """Return the lowest speed at which evidence outlasts one lost pulse, or else the setpoint."""

    def at_gain_of(speed_rad_s: float) -> float:
        gain = gain_rad_s2(settings, trip_rad_s, drive_rad_s2, speed_rad_s)
        return _forgiving_rad_s(settings["sensor"], trip_rad_s, gain)

    # The gain at the setpoint gives too low a speed, so the gain at that speed errs high.
    return at_gain_of(at_gain_of(trip_rad_s))


def _forgiving_rad_s(sensor: "SensorSettings", trip_rad_s: float, gain: float) -> float:
    wheel = Wheel(sensor["wheel"])
    gap = max(wheel.gaps) if wheel.gaps else 0
    # From the middle of one measurement to the end of the next, with the lost pulse between.
    turns = (10 + gap) / wheel.places if reads_pitches(wheel) else 1 + (3 + gap) / wheel.places
    blind_rad = 2 * pi * turns / sensor["ratio"]
    reach_rad_s = trip_rad_s + gain * grace_s(wheel, trip_rad_s * sensor["ratio"])
    # Evidence at speed w lasts (reach - w) / gain, and must last blind_rad / w.
    spare = reach_rad_s**2 - 4 * gain * blind_rad
    if spare < 0:
        return trip_rad_s
    outlasting_rad_s = 2 * gain * blind_rad / (reach_rad_s + sqrt(spare))
    # Any slower, and the drive can pass two teeth in little more than the time of the last one.
    noticing_rad_s = sqrt(8 * pi * gain / (wheel.edges * sensor["ratio"]))
    return min(max(outlasting_rad_s, noticing_rad_s), trip_rad_s)


def least_rad_s(settings: "Settings", trip_rad_s: float, drive_rad_s2: float | None) -> float:
    """Return the speed below which the pickup is not relied on."""
    given_rad_s = settings["sensor"].get("least_speed_rad_s")
    if given_rad_s and given_rad_s < trip_rad_s:  # An overspeed test may lower the setpoint.
        return max(given_rad_s, _LOWEST_LEAST * trip_rad_s)
    highest_rad_s = HIGHEST_USUAL_LEAST * min(_rated_rad_s(settings, trip_rad_s), trip_rad_s)
    forgiving = forgiving_rad_s(settings, trip_rad_s, drive_rad_s2)
    return min(max(_USUAL_LEAST * trip_rad_s, forgiving), highest_rad_s)


def _rated_rad_s(settings: "Settings", trip_rad_s: float) -> float:
    return settings["speed"].get("rated_rad_s") or trip_rad_s
