"""The transfer matrix of a uniform piece of a whirling shaft, for `whirl_sweep`."""

from math import factorial

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.solvers.shaft_model import Field

# The terms of cosh(x) and of sinh(x) / x in x^2, last first. A short piece needs fewer.
_SERIES = tuple((1 / factorial(n), 1 / factorial(n + 1)) for n in range(12, -1, -2))
_SHORT, _SHORT_SERIES = 0.02, _SERIES[-3:]


def transfer(
    length: float, field: "Field", inertia: complex, tilting: complex, reach: float
) -> "tuple[complex, ...]":
    """Return the ten different terms of a piece's transfer matrix; the rest mirror them.

    Twice differentiated, (y, M) is a 2 by 2 matrix X times itself. By Cayley and Hamilton each
    power of X is p + q X, so the series for cosh and sinh need only scalars.
    """
    bending, shear = field[0], field[1]
    shearing, rocking, area = shear * inertia, tilting * bending, length * length
    trace = shearing + rocking
    rising, falling = trace * area, (inertia * bending + shearing * rocking) * area * area
    even_p = even_q = odd_p = odd_q = 0j
    for even, odd in _SHORT_SERIES if reach < _SHORT else _SERIES:  # By Horner's rule.
        even_p, even_q = even - falling * even_q, even_p + rising * even_q
        odd_p, odd_q = odd - falling * odd_q, odd_p + rising * odd_q
    even_q, odd_p, odd_q = even_q * area, odd_p * length, odd_q * area * length
    sheared, rocked = odd_p + odd_q * shearing, odd_p + odd_q * rocking
    return (
        even_p + even_q * shearing,
        odd_p + odd_q * trace,
        shear * sheared - odd_q * bending,
        even_q * bending,
        -odd_q * bending * inertia,
        even_p + even_q * rocking,
        bending * rocked,
        inertia * sheared,
        even_q * inertia,
        tilting * rocked - odd_q * inertia,
    )
