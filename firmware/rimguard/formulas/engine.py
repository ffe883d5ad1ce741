"""The torque of a piston engine with like cylinders. Source: Saïdani (1988), ch. III."""

from math import pi

from rimguard.formulas import ATMOSPHERE_PA, require
from rimguard.formulas.irregularity import Work, cycle_work
from rimguard.formulas.simpson import simpson
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from rimguard.formulas.crank import SliderCrank

MAX_CYLINDERS = 24


class Engine(Shown):
    """`pressure_pa(angle_rad)` is absolute, from firing top dead centre: a Curve or a cycle.

    The cylinders fire evenly unless each is given its angle. In a double-acting cylinder the
    underside of the piston meets the same pressures half a turn later. The torque is the sum of
    each crank's. Valid for up to 24 like cylinders on a rigid shaft. Source: Saïdani (1988), ch.
    III.

    >>> from rimguard.formulas.crank import SliderCrank
    >>> crank = SliderCrank(0.1, 0.12, 0.21)
    >>> from rimguard.formulas.cycles import diesel
    >>> Engine(crank, diesel(crank, 17, 2.2), cylinders=4)
    Engine(cycle_rad=12.57, firing_angles_rad=[0, 3.142, 6.283, 9.425])
    """

    _SHOWN = "cycle_rad firing_angles_rad"

    def __init__(
        self,
        crank: "SliderCrank",
        pressure_pa: "Callable[[float], float]",
        cylinders: int = 1,
        strokes: int = 4,
        crankcase_pa: float = ATMOSPHERE_PA,
        firing_angles_rad: "Sequence[float] | None" = None,
        double_acting: bool = False,
    ) -> None:
        require.made_by("SliderCrank", "stroke_m", crank=crank)
        require.function(pressure_pa=pressure_pa)
        require.whole(1, MAX_CYLINDERS, cylinders=cylinders)
        require.one_of((2,) if double_acting else (2, 4), strokes=strokes)
        require.not_negative(crankcase_pa=crankcase_pa)
        self.cycle_rad = self.period_rad = strokes * pi
        if firing_angles_rad is None:
            step_rad = self.cycle_rad / cylinders
            if double_acting and cylinders % 2 == 0:
                step_rad /= 2  # Opposite cranks would work at the same instants.
            else:
                self.period_rad = step_rad
            firing_angles_rad = [index * step_rad for index in range(cylinders)]
        require.listed(firing_angles_rad=firing_angles_rad)
        if len(firing_angles_rad) != cylinders:
            raise ValueError("firing_angles_rad must be one for each cylinder")
        for angle_rad in firing_angles_rad:
            require.finite(firing_angles_rad=angle_rad)
        self.crank = crank
        self._pressure_pa = pressure_pa
        self._crankcase_pa = crankcase_pa
        self.firing_angles_rad = firing_angles_rad
        self._double_acting = double_acting

    def torque_n_m(self, angle_rad: float, speed_rad_s: float) -> float:
        """Return the gas and inertia torque; a speed of 0 leaves the gas alone.

        >>> from rimguard.formulas.crank import SliderCrank
        >>> crank = SliderCrank(0.1, 0.12, 0.21)
        >>> round(Engine(crank, lambda angle_rad: 10e5, crankcase_pa=0).torque_n_m(pi / 2, 0))
        471
        """
        require.finite(angle_rad=angle_rad, speed_rad_s=speed_rad_s)
        total_n_m = 0.0
        for firing_rad in self.firing_angles_rad:
            own_rad = angle_rad - firing_rad
            back_pa = (
                self._pressure_pa(own_rad + pi) if self._double_acting else self._crankcase_pa
            )
            net_pa = self._pressure_pa(own_rad) - back_pa
            total_n_m += self.crank.torque_n_m(own_rad, speed_rad_s, net_pa)
        return total_n_m

    def one_cylinder(self) -> "Engine":
        """Return an engine of just one of these cylinders, which fires at an angle of 0.

        >>> from rimguard.formulas.crank import SliderCrank
        >>> Engine(SliderCrank(0.1, 0.12, 0.21), lambda angle_rad: 1e5, 4).one_cylinder()
        Engine(cycle_rad=12.57, firing_angles_rad=[0])
        """
        strokes, gas = round(self.cycle_rad / pi), self._pressure_pa
        return Engine(self.crank, gas, 1, strokes, self._crankcase_pa, None, self._double_acting)

    def work(self, speed_rad_s: float) -> Work:
        """Return the mean torque and the excess work, in steps of a degree or less.

        >>> from rimguard.formulas.crank import SliderCrank
        >>> crank = SliderCrank(0.1, 0.12, 0.21)
        >>> from rimguard.formulas.cycles import diesel
        >>> round(Engine(crank, diesel(crank, 17, 2.14261), 4).work(68).mean_torque_n_m, 1)
        217.8
        """
        require.not_negative(speed_rad_s=speed_rad_s)
        steps = 2 * max(45, round(self.period_rad * 90 / pi))
        return cycle_work(lambda at: self.torque_n_m(at, speed_rad_s), self.period_rad, steps)

    def mean_inertia_kg_m2(self) -> float:
        """Return what the pistons and rods add to the inertia of the shaft.

        >>> from rimguard.formulas.crank import SliderCrank
        >>> crank = SliderCrank(0.1, 0.12, 0.21, piston_mass_kg=2)
        >>> round(Engine(crank, lambda angle_rad: 1e5, 4).mean_inertia_kg_m2(), 4)
        0.0147
        """
        return len(self.firing_angles_rad) * simpson(self.crank.inertia_kg_m2, 0, pi, 36) / pi
