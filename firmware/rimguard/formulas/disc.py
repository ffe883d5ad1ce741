"""Stresses in a rotating disc of any profile.

Elastic plane stress at an even temperature: no keyway, and no peak in the corner of a step.
Sources: Hanocq (1946), ch. II; Donath's method as in Djebali (1968), turbine VII-I.
"""

from math import log, pi, sqrt

from rimguard.formulas import as_material, figure_of, require
from rimguard.formulas.criteria import equivalent_stress_pa
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from rimguard.formulas.materials import AnyMaterial

    Point = tuple[float, float, float]  # radius_m, radial_pa, hoop_pa

MAX_RINGS = 64


def across_step(
    radial_pa: float, hoop_pa: float, thickness_ratio: float, poisson: float
) -> "tuple[float, float]":
    """Return both stresses past a step; the ratio is the old thickness over the new.

    The radial force and the hoop strain carry over. Radial stress rises by the ratio, and hoop
    stress by nu times as much. Valid in plane stress. Source: Hanocq (1946), ch. II.

    >>> [round(figure) for figure in across_step(10, 40, 2, 0.3)]
    [20, 43]
    """
    try:
        jump_pa = radial_pa * (thickness_ratio - 1)
        return radial_pa + jump_pa, hoop_pa + poisson * jump_pa
    except TypeError:  # An inner loop calls this, so it checks only when it must.
        require.finite(
            radial_pa=radial_pa, hoop_pa=hoop_pa, thickness_ratio=thickness_ratio, poisson=poisson
        )
        raise


class Disc(Shown):
    """Concentric rings on a bore (a diameter; 0 is solid), with blades pulling on the edge.

    From the inside out, a ring is (outer_diameter_m, thickness_m), or if it tapers
    (outer_diameter_m, inner_thickness_m, outer_thickness_m). The blades are taken together, at the
    radius of their centres of mass; `mass_kg` and `inertia_kg_m2` leave them out. Each slice
    follows Lamé's solution. Valid in plane stress, for up to 64 rings. Sources: Hanocq (1946), ch.
    II; Djebali (1968).

    >>> Disc("steel", 0.1, [(0.5, 0.08)])
    Disc(bore_m=0.1, mass_kg=118.4, inertia_kg_m2=3.847)
    """

    _SHOWN = "bore_m mass_kg inertia_kg_m2"

    def __init__(
        self,
        material: "AnyMaterial",
        bore_m: float,
        rings: "Sequence[Sequence[float]]",
        blade_mass_kg: float = 0,
        blade_radius_m: float = 0,
    ) -> None:
        material = as_material(material)
        require.positive(density_kg_m3=material.density_kg_m3)
        require.not_negative(bore_m=bore_m, blade_mass_kg=blade_mass_kg)
        require.finite(blade_radius_m=blade_radius_m)
        if blade_mass_kg:
            require.positive(blade_radius_m=blade_radius_m)
        require.listed((2, 3), 1, MAX_RINGS, rings=rings)
        self.material = material
        self.bore_m = bore_m
        self.rings = rings
        self._blades_kg_m = blade_mass_kg * blade_radius_m
        self.mass_kg = self.inertia_kg_m2 = 0.0
        inner_m = bore_m
        for ring in rings:
            require.positive(diameter_m=ring[0], thickness_m=ring[1], edge_thickness_m=ring[-1])
            require.below(ring[0], "diameter_m", bore_m=bore_m)
            if ring[0] <= inner_m:
                raise ValueError("rings must grow in diameter")
            self._weigh(inner_m / 2, ring)
            inner_m = ring[0]

    def _weigh(self, inner_m: float, ring: "Sequence[float]") -> None:
        # Gauss's three points are exact up to the fifth power of the radius.
        width_m = ring[0] / 2 - inner_m
        for share, weight in ((0.5 - sqrt(0.15), 5), (0.5, 8), (0.5 + sqrt(0.15), 5)):
            radius_m = inner_m + share * width_m
            area_m2 = width_m * (ring[1] + share * (ring[-1] - ring[1])) * weight / 18
            mass_kg = 2 * pi * radius_m * area_m2 * self.material.density_kg_m3
            self.mass_kg += mass_kg
            self.inertia_kg_m2 += mass_kg * radius_m**2

    def _slices(self, inner_m: float, ring: "Sequence[float]") -> "Iterator[tuple[float, float]]":
        """Yield the outer radius and thickness of each slice of a ring.

        A steeper taper gets more of them, crowded at the ends, where the stress changes fastest.
        """
        first_m, last_m = ring[1], ring[-1]
        count = 4 + int(48 * sqrt(abs(log(last_m / first_m))))
        for index in range(1, count + 1):
            share = (index / count) ** 2 * (3 - 2 * index / count)
            outer_m = inner_m + share * (ring[0] / 2 - inner_m)
            yield outer_m, (1 - share) * first_m + share * last_m

    def _march(self, speed_rad_s: float, radial: float, hoop: float) -> "Iterator[Point]":
        """Carry the stresses outward from the bore, by Lamé's solution for each flat slice."""
        nu = self.material.poisson
        spin = self.material.density_kg_m3 * speed_rad_s**2 / 8
        radius, thickness = self.bore_m / 2, self.rings[0][1]
        for ring in self.rings:
            radial, hoop = across_step(radial, hoop, thickness / ring[1], nu)
            thickness = ring[1]
            yield radius, radial, hoop
            for next_radius, next_thickness in self._slices(radius, ring):
                flat = (thickness + next_thickness) / 2
                radial, hoop = across_step(radial, hoop, thickness / flat, nu)
                inner, outer = spin * radius**2, spin * next_radius**2
                mean = (hoop + radial) / 2 + 2 * (1 + nu) * inner
                split = ((hoop - radial) / 2 - (1 - nu) * inner) * (radius / next_radius) ** 2
                radial = mean - split - (3 + nu) * outer
                hoop = mean + split - (1 + 3 * nu) * outer
                radial, hoop = across_step(radial, hoop, flat / next_thickness, nu)
                radius, thickness = next_radius, next_thickness
                yield radius, radial, hoop

    def _blade_stress_pa(self, speed_rad_s: float) -> float:
        edge = self.rings[-1]
        return self._blades_kg_m * speed_rad_s**2 / (pi * edge[0] * edge[-1])

    def stresses(self, speed_rad_s: float, bore_pressure_pa: float = 0) -> "Iterator[Point]":
        """Yield (radius_m, radial_pa, hoop_pa) from the bore outward, on both sides of a step.

        >>> disc = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> [round(hoop_pa / 1e6) for _, _, hoop_pa in disc.stresses(300)]
        [37, 25, 17, 12, 9]
        """
        require.not_negative(speed_rad_s=speed_rad_s, bore_pressure_pa=bore_pressure_pa)
        if bore_pressure_pa:
            require.positive(bore_m=self.bore_m)
        blades_pa = self._blade_stress_pa(speed_rad_s)
        # The problem is linear: one trial under load and one at rest fix the inner hoop stress.
        centre = 0 if self.bore_m else 1  # At a solid centre the two stresses are equal.
        for loaded in self._march(speed_rad_s, -bore_pressure_pa, 0):
            shortfall_pa = blades_pa - loaded[1]
        for resting in self._march(0, centre, 1):
            edge_pa = resting[1]
        hoop_pa = shortfall_pa / edge_pa
        return self._march(speed_rad_s, centre * hoop_pa - bore_pressure_pa, hoop_pa)

    def peak_stress(
        self, speed_rad_s: float, criterion: "str | None" = None, bore_pressure_pa: float = 0
    ) -> "tuple[float, float]":
        """Return the highest equivalent stress in Pa, and its radius in m.

        >>> disc = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(disc.peak_stress(300)[0] / 1e6, 1)
        36.7
        """
        criterion = criterion or self.material.criterion
        peak = 0.0, 0.0
        for radius, radial, hoop in self.stresses(speed_rad_s, bore_pressure_pa):
            stress_pa = equivalent_stress_pa(radial, hoop, criterion, self.material.poisson)
            peak = max((stress_pa, radius), peak)
        return peak

    def speed_limit_rad_s(
        self,
        allowable_stress_pa: "float | AnyMaterial | None" = None,
        criterion: "str | None" = None,
    ) -> float:
        """Return the speed at which the stress is the allowable one; None takes the material's.

        >>> disc = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(disc.speed_limit_rad_s())
        437
        """
        given_pa = figure_of(allowable_stress_pa, "allowable_stress_pa")
        return sqrt(self.material.allowable_pa(given_pa) / self.peak_stress(1, criterion)[0])
