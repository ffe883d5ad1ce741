"""An impulse wheel of one row, or a Curtis wheel of two with a guide row between."""

from collections import namedtuple
from math import atan2, cos, pi, sin, sqrt

from rimguard.formulas import require
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The inlet is as the row's own blades meet it. The exit speed is as seen from the casing.
Row = namedtuple("Row", ("inlet_m_s", "inlet_rad", "exit_m_s", "work_j_kg", "loss_j_kg"))


class ImpulseWheel(Shown):
    """The nozzle's angle is from the wheel's plane. Each row keeps a share of the steam's speed.

    `coefficients` are those shares, usually 0.84 to 0.94: one, or three for moving, guide and
    moving. The torque falls in a line, flow x r (A c cos(angle) - B u), to `runaway_rad_s`.
    Valid for symmetric blades with no reaction, near the design speed. The runaway speed is no
    upper bound. Source: Djebali (1968); the torque line is derived.

    >>> ImpulseWheel(725, 0.24725, 0.35, (0.935, 0.925, 0.91))
    ImpulseWheel(blade_radius_m=0.35, runaway_rad_s=991.8)
    """

    _SHOWN = "blade_radius_m runaway_rad_s"

    def __init__(
        self,
        jet_speed_m_s: float,
        nozzle_angle_rad: float,
        blade_radius_m: float,
        coefficients: "Sequence[float]",
    ) -> None:
        require.listed(coefficients=coefficients)
        require.positive(jet_speed_m_s=jet_speed_m_s, blade_radius_m=blade_radius_m)
        require.not_negative(nozzle_angle_rad=nozzle_angle_rad)
        require.below(pi / 2, "a right angle", nozzle_angle_rad=nozzle_angle_rad)
        if len(coefficients) not in (1, 3):
            raise ValueError("coefficients must be one, or three")
        for coefficient in coefficients:
            require.within(0.5, 1, coefficients=coefficient)
        self.blade_radius_m, self._coefficients = blade_radius_m, coefficients
        self._whirl_m_s = jet_speed_m_s * cos(nozzle_angle_rad)
        self._axial_m_s = jet_speed_m_s * sin(nozzle_angle_rad)
        gain = drag = 1 + coefficients[0]
        if len(coefficients) > 1:
            first, guide, second = coefficients
            gain += (1 + second) * guide * first
            drag += (1 + second) * (1 + guide * (1 + first))
        self._stall_m2_s = gain * self._whirl_m_s * blade_radius_m
        self.runaway_rad_s = gain * self._whirl_m_s / (drag * blade_radius_m)

    def rows(self, speed_rad_s: float) -> "list[Row]":
        """Return each row's triangle. The last one's exit speed is the leaving loss.

        With the whirl w across it, a moving row does the work u (1 + coefficient) w.

        >>> wheel = ImpulseWheel(725, 0.24725, 0.35, (0.935, 0.925, 0.91))
        >>> [round(row.exit_m_s) for row in wheel.rows(314.16)]
        [474, 439, 216]
        """
        require.not_negative(speed_rad_s=speed_rad_s)
        whirl, axial, rows = self._whirl_m_s, self._axial_m_s, []
        for index, kept in enumerate(self._coefficients):
            blade = 0 if index % 2 else speed_rad_s * self.blade_radius_m
            across = whirl - blade
            inlet_m_s, inlet_rad = sqrt(across * across + axial * axial), atan2(axial, across)
            whirl, axial = kept * across - blade, kept * axial
            work_j_kg = blade * (1 + kept) * across
            loss_j_kg = (1 - kept * kept) * inlet_m_s**2 / 2
            leaving = sqrt(whirl * whirl + axial * axial)
            rows.append(Row(inlet_m_s, inlet_rad, leaving, work_j_kg, loss_j_kg))
        return rows

    def torque_n_m(self, flow_kg_s: float, speed_rad_s: float) -> float:
        """Return the torque on its line. The power peaks at half of the runaway speed.

        >>> round(ImpulseWheel(725, 0.24725, 0.35, (0.935, 0.925, 0.91)).torque_n_m(2.165, 0))
        1911
        """
        require.positive(flow_kg_s=flow_kg_s)
        require.not_negative(speed_rad_s=speed_rad_s)
        return flow_kg_s * self._stall_m2_s * (1 - speed_rad_s / self.runaway_rad_s)
