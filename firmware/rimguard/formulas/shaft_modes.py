"""The shapes in which a shaft whirls at its critical speeds."""

from math import sin

from rimguard.formulas import require
from rimguard.formulas.shaft import Shaft
from rimguard.formulas.shaft_whirl import critical_speeds
from rimguard.formulas.solvers.shaft_model import Model
from rimguard.formulas.solvers.shaft_response import floats, respond

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from rimguard.formulas.solvers.shaft_response import Shake


def mode_shapes(
    shaft: Shaft, count: int = 3, points: int = 41
) -> "list[tuple[float, array[float], array[float]]]":
    """Return (speed_rad_s, positions_m, deflections) for each of the lowest critical speeds.

    There are at least `points` positions, with every step, bearing and mass among them. The
    largest deflection is +1. Modes that coincide to rounding come as blends of their shapes. Each
    is the response to an uneven shaking. Valid as `critical_speeds` is. Source: derived.

    >>> shaft = Shaft([(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)], "steel")
    >>> speed_rad_s, positions_m, deflections = mode_shapes(shaft, 1, points=3)[0]
    >>> round(speed_rad_s), round(max(deflections))
    (231, 1)
    """
    require.whole(2, 1001, points=points)
    speeds_rad_s = critical_speeds(shaft, count)
    model = Model(shaft)
    shapes = []
    for mode, speed_rad_s in enumerate(speeds_rad_s):
        w = model.time_s2 * speed_rad_s**2
        # Any shaking draws out the mode, unless by chance it cancels along it: so try two.
        peak = 0.0
        for phase in 0.5, 2.0:
            positions_m, trial = floats(), floats()
            for station in respond(model, w, _uneven_shaking(13 + mode, phase), 1.0, points):
                positions_m.append(station[0] * shaft.length_m)
                trial.append(station[3])
            largest = max(trial, key=abs)
            if abs(largest) >= abs(peak):
                peak, deflections = largest, trial
        shapes.append((speed_rad_s, positions_m, floats(y / peak for y in deflections)))
    return shapes


def _uneven_shaking(waviness: float, phase: float) -> "Shake":
    return lambda place, _: sin(phase + waviness * place * place)
