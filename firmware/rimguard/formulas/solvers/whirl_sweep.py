"""One pass along a damped shaft whose motion goes as exp(st), in the units of `shaft_model`.

The motion is split into a forward circle x + iy and a backward one x - iy. A round shaft keeps
them apart, and only a bearing that differs by direction mixes them. In each, a field obeys

    y' = t + shear Q     t' = bending M     Q' = mass s^2 y     M' = -Q + gyro s (s -+ 2i spin) t

The pass carries a few "columns": the motions that all to the left would allow. Each holds y, t, Q
and M for every circle, and then the deflections at the probes that it has passed. Elimination
keeps the columns apart, as Godunov's method does, so single precision is enough.
"""

import cmath
from math import log, pi, sqrt

from rimguard.formulas import SINGLE_PRECISION
from rimguard.formulas.damped_shaft import at_speed
from rimguard.formulas.shaft import SAME_PLACE
from rimguard.formulas.solvers.shaft_model import Model
from rimguard.formulas.solvers.whirl_field import transfer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from rimguard.formulas.damped_shaft import DampedShaft
    from rimguard.formulas.solvers.shaft_model import Field

    Column = list[complex]

_SLOPE, _FORCE, _MOMENT, _ROWS = 1, 2, 3, 4  # After the deflection, in each circle.
_LONGEST_PIECE = 1.5  # Of beta L.
# The log of how far the columns may grow alike before they are parted: the digits to spare.
_MOST_GROWTH = 1.5 if SINGLE_PRECISION else 14.0
_HEAVY = 15.0  # A point's stiffness or inertia makes them alike in proportion to this.
_TINY = 1e-12
# What a point holds after its place.
_MASS, _DIAMETRAL, _POLAR, _UNBALANCE, _PROBES, _RIGID, _TABLES = range(1, 8)


class Sweep(Model):
    """An unbalance is (at_m, amount_kg_m, angle_rad)."""

    def __init__(
        self,
        rotor: "DampedShaft",
        unbalances: "Sequence[Sequence[float]]" = (),
        probes_m: "Sequence[float]" = (),
    ) -> None:
        self._rotor, self._unbalances, self._probes_m = rotor, unbalances, probes_m
        super().__init__(rotor.shaft)
        self._time_s = sqrt(self.time_s2)
        self._circles = (1,) if rotor.isotropic else (1, -1)
        self._columns: list[Column] = []
        self._free = 2 * len(self._circles)  # A further column carries the load.
        self._log = 0j

    def _points(self) -> "list[Any]":
        length_m, unit_kg = self._shaft.length_m, self._shaft.mass_kg
        parts: list[tuple[float, int, Any]] = [(at_m, _PROBES, 1) for at_m in self._probes_m]
        for at_m, mass_kg, polar, diametral in self._shaft.masses:
            parts.append((at_m, _MASS, mass_kg / unit_kg))
            parts.append((at_m, _POLAR, polar / unit_kg / length_m**2))
            parts.append((at_m, _DIAMETRAL, diametral / unit_kg / length_m**2))
        for at_m, table in self._rotor.supports:
            parts.append((at_m, _TABLES, (table,)) if table else (at_m, _RIGID, 1))
        for at_m, amount_kg_m, angle_rad in self._unbalances:
            parts.append((at_m, _UNBALANCE, cmath.rect(amount_kg_m / unit_kg, angle_rad)))
        points: list[Any] = []
        for at_m, slot, amount in sorted(parts, key=lambda part: -part[0]):
            if not points or points[-1][0] - at_m > 3 * SAME_PLACE * length_m:
                points.append([min(at_m, length_m), 0.0, 0.0, 0.0, 0.0, 0, 0, ()])
            points[-1][slot] += amount
        return points

    def log_determinant(self, s: complex, spin_rad_s: float) -> complex:
        """Return the log of a function of s that has no poles, and is zero at each mode.

        On isotropic bearings it is that of the forward circle: backward modes have Im s < 0.
        """
        self._run(s, spin_rad_s, None)
        return self._log

    def respond(
        self, s: complex, spin_rad_s: float, end_load: float = 0.0
    ) -> "tuple[Column, complex]":
        """Return each probe's radius in m, circle by circle, and the log of the determinant.

        The unbalances drive it, and `end_load` as a force and a moment at the left end.
        """
        self._run(s, spin_rad_s, end_load)
        return self._columns[-1][2 * self._free :], self._log

    def _run(self, s: complex, spin_rad_s: float, end_load: "float | None") -> None:
        size = 2 * self._free
        moving = [row for row in range(size) if row % _ROWS < _FORCE]
        self._columns = [[1 + 0j if row == one else 0j for row in range(size)] for one in moving]
        if end_load is not None:  # Uneven, so that no mode escapes it.
            self._columns.append([0j if n in moving else end_load * n + 0j for n in range(size)])
        self._log, growth = 0j, 0.0
        scaled, spin = s * self._time_s, spin_rad_s * self._time_s
        squared, turning = scaled * scaled, 1j * spin * scaled
        point: Any
        for length, field, point in self.links:
            if length:
                growth = self._cross(length, field, squared, turning, growth)
            if point:
                bearing = point[_TABLES] and self._bearing(point[_TABLES], s, spin_rad_s)
                inertia = (point[_MASS] + point[_DIAMETRAL] + point[_POLAR]) * abs(squared)
                growth += log(1 + (inertia + sum(map(abs, bearing))) / _HEAVY)
                if growth > _MOST_GROWTH or point[_RIGID]:
                    self._eliminate(0)
                    growth = 0.0
                if point[_RIGID]:
                    self._pin()
                elif bearing:
                    self._hold(*bearing)
                self._carry(point, squared, turning, spin)
        self._eliminate(_FORCE)  # The right end is free.

    def _cross(
        self, length: float, field: "Field", squared: complex, turning: complex, growth: float
    ) -> float:
        """Carry the columns over a field. Return the growth since they were last parted."""
        bending, shear, mass, gyro = field
        inertia, tilting = mass * squared, gyro * (abs(squared) + 2 * abs(turning))
        size = abs(inertia)
        reach = shear * size + bending * tilting + sqrt(bending * size * (1 + shear * tilting))
        pieces = 1 + int(length * sqrt(reach) / _LONGEST_PIECE)
        length /= pieces
        reach *= length * length
        transfers = [
            transfer(length, field, inertia, gyro * (squared - 2 * sign * turning), reach)
            for sign in self._circles
        ]
        for _ in range(pieces):
            if growth > _MOST_GROWTH:
                self._eliminate(0)
                growth = 0.0
            growth += sqrt(reach)
            first = 0
            for yy, yt, yq, ym, ty, tt, tm, qy, qt, mt in transfers:
                end = first + _ROWS
                for column in self._columns:
                    y, t, q, m = column[first:end]
                    column[first:end] = (
                        yy * y + yt * t + yq * q + ym * m,
                        ty * y + tt * t - ym * q + tm * m,
                        qy * y + qt * t + yy * q - ty * m,
                        mt * t - qt * y - yt * q + tt * m,
                    )
                first = end
        return growth

    def _bearing(self, tables: "Any", s: complex, spin_rad_s: float) -> "tuple[complex, ...]":
        """Return each circle's stiffness, forward first, and then that of each to the other."""
        xx = xy = yx = yy = 0j
        for table in tables:
            k, c = at_speed(table, spin_rad_s)
            xx, xy = xx + k[0] + s * c[0], xy + k[1] + s * c[1]
            yx, yy = yx + k[2] + s * c[2], yy + k[3] + s * c[3]
        half = 0.5 / self.spring_n_m
        direct, cross = half * (xx + yy), half * 1j * (yx - xy)
        uneven, skew = half * (xx - yy), half * 1j * (yx + xy)
        return direct + cross, direct - cross, uneven + skew, uneven - skew

    def _hold(self, ff: complex, bb: complex, fb: complex, bf: complex) -> None:
        for column in self._columns:
            column[_FORCE] += ff * column[0]
            if not self._rotor.isotropic:
                column[_FORCE] += fb * column[_ROWS]
                column[_ROWS + _FORCE] += bb * column[_ROWS] + bf * column[0]

    def _pin(self) -> None:
        """Only each circle's first column is still deflected. The reaction takes its place."""
        for circle in range(len(self._circles)):
            reaction = self._columns[circle] = [0j] * len(self._columns[circle])
            reaction[_ROWS * circle + _FORCE] = 1 + 0j

    def _carry(self, point: "Any", squared: complex, turning: complex, spin: float) -> None:
        """Add a point's mass and unbalance, and note its deflection if it is a probe."""
        inertia, first = point[_MASS] * squared, 0
        for sign in self._circles:
            tilting = point[_DIAMETRAL] * squared - sign * point[_POLAR] * turning
            for column in self._columns:
                column[first + _FORCE] += inertia * column[first]
                column[first + _MOMENT] += tilting * column[first + _SLOPE]
                if point[_PROBES]:
                    column.append(column[first])
            first += _ROWS
        if point[_UNBALANCE]:
            self._columns[-1][_FORCE] -= point[_UNBALANCE] * spin * spin

    def _eliminate(self, first_row: int) -> None:
        """Make the columns triangular in two rows of each circle, and clear them in the load's."""
        columns, circles = self._columns, len(self._circles)
        for index in range(self._free):
            row, best = first_row + index // circles + _ROWS * (index % circles), index
            for other in range(index + 1, self._free):
                if abs(columns[other][row]) > abs(columns[best][row]):
                    best = other
            pivot = columns[best][row] or _TINY
            self._log += cmath.log(pivot) + (0 if best == index else 1j * pi)
            scale = 1 / pivot
            leading = [value * scale for value in columns[best]]
            columns[best], columns[index] = columns[index], leading
            for other in range(index + 1, len(columns)):
                if share := columns[other][row]:
                    columns[other] = [a - share * b for a, b in zip(columns[other], leading)]
                    columns[other][row] = 0j
