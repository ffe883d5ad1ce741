"""What the kernel's argument assumes and costs. `check` pays for it, and the plan keeps to it."""

from math import pi, sqrt

from rimguard.guard import law
from rimguard.guard.wheel import Wheel, sensors
from rimguard.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import PickupSettings, Settings

TOOTH_ERROR = 0.02  # Of a pitch, either way, on a wheel that is taken to be even.
RIPPLE = 0.12  # Of the mean speed, either way.
INDEX_RIPPLE = 0.016  # With more, an index can hide the loss of the teeth on both its sides.
BURST_S = 0.0012  # No noise lasts so long.
DROPOUT_S = 0.02  # A gap in the pulses that is borne.
FEW_PLACES = 8  # Up to here a wheel may be very uneven.
HIGHEST_USUAL_LEAST = 0.85  # Of rated speed, so that normal running is always covered.

_ROW = const(8)
_FINE_PLACES = const(24)
_ALLOWED_S = const(0.04)
_ALLOWED_PITCHES = const(16)
_ALLOWED_TURNS = const(4)
_ROUNDING = const(0.003)  # Of a reading, in the kernel's integers and the capture's clock.
_CYCLE_ERROR = const(0.01)  # A cycle has no tooth error, but a stray pulse may pass for its end.

_SPARKS = const(5)  # The most in a turn of an odd-firing engine,
_LONGEST_SPARK_TURNS = const(1.5)  # whose slower turn lasts no longer.

_LONGEST_RUN_UP_S = const(130.0)  # A weaker drive counts as this strong, so that evidence ages.
_SHORTEST_RUN_UP_S = const(0.1)  # A stronger one outruns the kernel's integers.
_USUAL_LEAST = const(0.1)  # Of the setpoint.
_LOWEST_LEAST = const(0.05)  # A board's clock, divided to suit the setpoint, times no slower turn.
# Braking twice as hard as the drive pulls, the ceiling then gains three eighths.
_OUTGROWING = const(8)
_STEADY_SHARE = const(0.65)  # Of the speed that this needs: enough unless the shaft brakes hard.
_HEARD_SHARE = const(0.75)  # Of the least speed: plain silence need only tell a stop from a cut.


def row(wheel: Wheel) -> int:
    """Return how many even pitches in a row give the speed, or 0 if only a whole cycle does."""
    marks = len(wheel.gaps) + wheel.index_teeth
    if not marks:
        return _ROW if wheel.places > FEW_PLACES else 0
    surest_run = -(-(wheel.places - sum(wheel.gaps) - marks) // marks)
    return min(surest_run, _ROW) if surest_run >= 3 else 0


def few_teeth(wheel: Wheel) -> bool:
    """Return whether only whole turns of this wheel show an overspeed."""
    return wheel.places <= FEW_PLACES or not row(wheel)


def blind_pitches(wheel: Wheel) -> int:
    """Return the most pitches from the start of one row to the end of the next."""
    marks = len(wheel.gaps) + wheel.index_teeth
    # After each mark but the last, the even run may be a pitch too short.
    return (marks + 1) * row(wheel) + sum(wheel.gaps) + 1 if row(wheel) else 0


def delay_s(wheel: Wheel, wheel_rad_s: float) -> float:
    """Return the longest time that the relay may stay in above this setpoint at the wheel."""
    turns: float = _ALLOWED_TURNS
    if row(wheel) and wheel.places >= _FINE_PLACES:
        turns = max(blind_pitches(wheel) - (row(wheel) - 1) / 2, _ALLOWED_PITCHES) / wheel.places
    return _ALLOWED_S + turns * 2 * pi / wheel_rad_s


def detection_time_s(wheel: Wheel, wheel_rad_s: float) -> float:
    """Return the longest time to the relay pin after a step in even pulses with no gap."""
    pitch_s = 2 * pi / (wheel_rad_s * wheel.places)
    pitches = 4 * wheel.places + 1 if wheel.places <= FEW_PLACES else 6
    return pitches * pitch_s + 4 * BURST_S


def reading_error(wheel: Wheel) -> float:
    """Return the share by which a shaft may be over the setpoint and still pass for under it."""
    if not row(wheel):
        return _CYCLE_ERROR
    # A row counts as fast only beyond its teeth's errors, which may also be hiding as much.
    return max(4.4 * TOOTH_ERROR / (row(wheel) - 1) + _ROUNDING * (row(wheel) < _ROW), 0.015)


def sees_troughs(settings: "Settings", sensor: "PickupSettings") -> bool:
    """Return whether a reading may be part of a cycle of the ripple, and so under the mean."""
    cycles = 2 / (settings["speed"].get("cycle_turns", 2) * sensor["ratio"])
    return bool(row(Wheel(sensor["wheel"]))) or abs(cycles - round(cycles)) > 0.01 * cycles


def hidden_rad_s(
    settings: "Settings", sensor: "PickupSettings", trip_rad_s: float, gain: float, trough: float
) -> float:
    """Return the highest mean speed that this pickup can take for no more than the setpoint.

    `trough` is the bottom of the ripple over the mean speed: a failing pickup may show no more.
    """
    wheel = Wheel(sensor["wheel"])
    speed_rad_s = trip_rad_s * (1 + reading_error(wheel))
    if sees_troughs(settings, sensor):
        speed_rad_s /= trough
    if row(wheel):
        return speed_rad_s
    # Until one cycle is like the next only short turns trip, and the slower turn is the last.
    slower_turn = min(trough, 1 / _LONGEST_SPARK_TURNS if wheel.edges <= _SPARKS else 1)
    regular_rad_s = sqrt(_OUTGROWING * gain * _unseen_rad(sensor))
    return max(speed_rad_s, min(regular_rad_s, speed_rad_s / slower_turn))


def gain_rad_s2(
    settings: "Settings", trip_rad_s: float, drive_rad_s2: float | None, least_rad_s: float
) -> float:
    """Return the most that the unloaded drive gains while watched, given its gain at rated."""
    if drive_rad_s2 is None:
        drive_rad_s2 = _rated_rad_s(settings, trip_rad_s) / law.UNDESCRIBED_RUN_UP_S
    gain = drive_rad_s2 * law.torque_share(settings, least_rad_s * (1 - RIPPLE))
    return max(gain, trip_rad_s / _LONGEST_RUN_UP_S)


def watched_from(
    settings: "Settings", trip_rad_s: float, drive_rad_s2: float | None
) -> "list[tuple[float, float | None]]":
    """Return for each pickup the speeds from which a silence counts, and a ceiling is kept.

    The second is None if no ceiling can be kept in normal running.
    """
    usual_rad_s = _USUAL_LEAST * trip_rad_s
    highest_rad_s = HIGHEST_USUAL_LEAST * min(_rated_rad_s(settings, trip_rad_s), trip_rad_s)
    given_rad_s = settings["sensor"].get("least_speed_rad_s") or trip_rad_s
    is_given = given_rad_s < trip_rad_s  # An overspeed test may lower the setpoint beneath it.
    lowest_rad_s = max(given_rad_s, _LOWEST_LEAST * trip_rad_s) if is_given else usual_rad_s
    speeds: list[tuple[float, float | None]] = []
    for sensor in sensors(settings):
        wheel = Wheel(sensor["wheel"])
        needed_rad_s = _followed_rad_s(settings, sensor, trip_rad_s, drive_rad_s2)
        least_rad_s = max(min(needed_rad_s, highest_rad_s), lowest_rad_s)
        gain = gain_rad_s2(settings, trip_rad_s, drive_rad_s2, least_rad_s)
        # An index can stand in for a tooth, and only one such can be seen through.
        shaped = wheel.index_teeth <= 1 if row(wheel) else wheel.places == wheel.edges
        kept = shaped and _STEADY_SHARE * needed_rad_s <= least_rad_s
        kept = kept and gain * _SHORTEST_RUN_UP_S <= trip_rad_s
        share = 1 if kept and row(wheel) else _HEARD_SHARE
        heard_rad_s = max(min(share * needed_rad_s, highest_rad_s), lowest_rad_s)
        speeds.append((lowest_rad_s if is_given else heard_rad_s, least_rad_s if kept else None))
    least_rad_s = max(least or 0 for _, least in speeds)
    if len(speeds) == 1:
        return speeds
    return [
        (least_rad_s, least_rad_s) if own else (max(heard, least_rad_s), None)
        for heard, own in speeds
    ]


def _unseen_rad(sensor: "PickupSettings") -> float:
    """Return the angle from the middle of one row to the end of the next, a gap between."""
    wheel = Wheel(sensor["wheel"])
    turns = 1 + 3 / wheel.places
    if row(wheel):
        turns = (1.5 * row(wheel) + 4 * (wheel.edges < wheel.places)) / wheel.places
    return 2 * pi * turns / sensor["ratio"]


def _followed_rad_s(
    settings: "Settings", sensor: "PickupSettings", trip_rad_s: float, drive_rad_s2: float | None
) -> float:
    """Return the speed below which the ceiling would outgrow a period before that had ended."""
    unseen_rad = _unseen_rad(sensor)
    low_rad_s, high_rad_s = 0.0, 2 * trip_rad_s
    for _ in range(16):
        speed_rad_s = (low_rad_s + high_rad_s) / 2
        gain = gain_rad_s2(settings, trip_rad_s, drive_rad_s2, speed_rad_s)
        row_s = unseen_rad / speed_rad_s
        # After a dropout a short row will do.
        if speed_rad_s > _OUTGROWING * gain * max(row_s, DROPOUT_S + 2 / 3 * row_s):
            high_rad_s = speed_rad_s
        else:
            low_rad_s = speed_rad_s
    return high_rad_s


def _rated_rad_s(settings: "Settings", trip_rad_s: float) -> float:
    return settings["speed"].get("rated_rad_s") or trip_rad_s
