"""The damped modes of a turning shaft: how fast each whirls, which way, and whether it dies away.

Valid for a linear shaft with no damping of its own, by transfer matrices.
"""

from collections import namedtuple
from math import pi

from rimguard.formulas import require
from rimguard.formulas.solvers.complex_roots import Roots
from rimguard.formulas.solvers.whirl_sweep import Sweep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.damped_shaft import DampedShaft

# The log decrement is the natural log of one swing over the next: negative is unstable.
Mode = namedtuple("Mode", ("frequency_rad_s", "log_decrement", "whirl"))

_OVERDAMPED = 3.0  # Such a mode loses 95 % in one swing.
_RADIUS = 1.12  # Of the top frequency: the size of a root there that is not overdamped.
_DIVERGING = -99.0  # For a shaft that leaves its centre without whirling.
_GROWING = -1e-3
_SHAPE_POINTS = 8
_NEAR = 1e-3  # Of a root's size.


def damped_modes(rotor: "DampedShaft", spin_rad_s: float, top_rad_s: float) -> "list[Mode]":
    """Return the modes up to that frequency with a log decrement under 3, lowest first.

    An unstable one that is met just beyond it is kept too. The whirl is "forward", "backward", or
    "mixed" unless one circle has twice the other's mean square along the shaft. A mode goes as
    exp(st), and its log decrement is -2 pi Re s / Im s. Valid for a linear shaft.
    Source: derived, and compared with ROSS.

    >>> from rimguard.formulas.damped_shaft import DampedShaft
    >>> from rimguard.formulas.shaft import Shaft
    >>> shaft = Shaft([(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)], "steel")
    >>> film = [(0, (1e6, 0, 0, 1e6), (3e3, 0, 0, 3e3))]
    >>> mode = damped_modes(DampedShaft(shaft, [film, film]), 300, 200)[-1]
    >>> round(mode.frequency_rad_s), round(mode.log_decrement, 2), mode.whirl
    (142, 0.85, 'forward')
    """
    require.made_by("DampedShaft", "supports", rotor=rotor)
    require.not_negative(spin_rad_s=spin_rad_s)
    require.positive(top_rad_s=top_rad_s)
    roots = _roots(rotor, spin_rad_s).search(_RADIUS * top_rad_s)
    length_m, modes = rotor.shaft.length_m, []
    places_m = [length_m * (index + 0.5) / _SHAPE_POINTS for index in range(_SHAPE_POINTS)]
    shapes = None if rotor.isotropic else Sweep(rotor, (), places_m)
    for root in roots:
        frequency_rad_s, decrement = _frequency_and_decrement(root)
        if decrement < (_OVERDAMPED if frequency_rad_s <= top_rad_s else _GROWING):
            modes.append(Mode(frequency_rad_s, decrement, _whirl(shapes, root, spin_rad_s)))
    return sorted(modes)


def _roots(rotor: "DampedShaft", spin_rad_s: float) -> Roots:
    sweep = Sweep(rotor)
    return Roots(lambda s: sweep.log_determinant(s, spin_rad_s), not rotor.isotropic)


def _frequency_and_decrement(root: complex) -> "tuple[float, float]":
    frequency_rad_s = abs(root.imag)
    decrement = -2 * pi * root.real / max(frequency_rad_s, _NEAR * abs(root))
    return frequency_rad_s, max(decrement, _DIVERGING)


def _whirl(shapes: "Sweep | None", root: complex, spin_rad_s: float) -> str:
    if not shapes:
        return "forward" if root.imag > 0 else "backward"
    radii = shapes.respond(root * (1 + _NEAR / 100), spin_rad_s, 1.0)[0]
    largest = max(map(abs, radii))
    forward, backward = [sum(abs(r / largest) ** 2 for r in radii[first::2]) for first in (0, 1)]
    if forward > 2 * backward:
        return "forward"
    return "backward" if backward > 2 * forward else "mixed"


def _root_of(rotor: "DampedShaft", mode: Mode) -> complex:
    require.finite(frequency_rad_s=mode.frequency_rad_s, log_decrement=mode.log_decrement)
    require.one_of(("forward", "backward", "mixed"), whirl=mode.whirl)
    sign = -1 if rotor.isotropic and mode.whirl == "backward" else 1
    return mode.frequency_rad_s * complex(-mode.log_decrement / (2 * pi), sign)


def are_modes(rotor: "DampedShaft", spin_rad_s: float, modes: "list[Mode]") -> bool:
    """Say whether these are modes of this rotor, which is far quicker than to search for them.

    At each, the determinant must be far smaller than it is a thousandth away. Valid for a linear
    shaft; a mode that is left out goes unseen. Source: derived.

    >>> from rimguard.formulas.damped_shaft import DampedShaft
    >>> from rimguard.formulas.shaft import Shaft
    >>> shaft = Shaft([(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)], "steel")
    >>> film = [(0, (1e6, 0, 0, 1e6), (3e3, 0, 0, 3e3))]
    >>> rotor = DampedShaft(shaft, [film, film])
    >>> modes = damped_modes(rotor, 300, 200)
    >>> are_modes(rotor, 300, modes), are_modes(rotor, 300, [Mode(150, 0.85, "forward")])
    (True, False)
    """
    require.made_by("DampedShaft", "supports", rotor=rotor)
    require.not_negative(spin_rad_s=spin_rad_s)
    require.listed(modes=modes)
    sweep = Sweep(rotor)
    for mode in modes:
        require.made_by("damped_modes", "whirl", modes=mode)
        root = _root_of(rotor, mode)
        least = sweep.log_determinant(root, spin_rad_s).real + 1
        # To one side there may be a twin.
        aside = (root + step * abs(root) for step in (_NEAR, -_NEAR))
        if all(sweep.log_determinant(s, spin_rad_s).real < least for s in aside):
            return False
    return True


def in_step(rotor: "DampedShaft", mode: Mode) -> "Mode | None":
    """Follow a mode to the speed at which it whirls once a turn: a damped critical speed.

    It is None if the mode is lost on the way. Valid for a mode whose frequency changes more slowly
    than the spin. Source: derived.

    >>> from rimguard.formulas.damped_shaft import DampedShaft
    >>> from rimguard.formulas.shaft import Shaft
    >>> shaft = Shaft([(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)], "steel")
    >>> film = [(0, (1e6, 0, 0, 1e6), (3e3, 0, 0, 3e3))]
    >>> rotor = DampedShaft(shaft, [film, film])
    >>> round(in_step(rotor, damped_modes(rotor, 300, 200)[-1]).frequency_rad_s)
    142
    """
    require.made_by("DampedShaft", "supports", rotor=rotor)
    require.made_by("damped_modes", "whirl", mode=mode)
    for _ in range(8):
        spin_rad_s, seed = mode.frequency_rad_s, _root_of(rotor, mode)
        root = _roots(rotor, spin_rad_s).nearest(seed, 2 * abs(seed), 0.01)
        if root is None:
            return None
        mode = Mode(*_frequency_and_decrement(root), mode.whirl)
        if abs(mode.frequency_rad_s - spin_rad_s) < _NEAR * spin_rad_s:
            break
    return mode
