"""A disc shrunk onto a shaft: the grip at any speed, and the speed at which it lets go.

Plane stress, so the shaft counts only over the length of the hub. Every interference is on the
diameter. Source: Hanocq (1946), ch. III, with the sign of the shaft's shrinkage corrected.
"""

from math import pi, sqrt

from rimguard.formulas import as_material, figure_of, require
from rimguard.formulas.bisection import last_true
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.disc import Disc
    from rimguard.formulas.materials import AnyMaterial


def wall_factor(bore_m: float, diameter_m: float) -> float:
    """Return Lamé's K: the hoop stress at the loaded face of a ring, per unit of pressure.

    K = (D^2 + d^2) / (D^2 - d^2). Valid for a bore less than the diameter. Source: Hanocq (1946),
    ch. III.

    >>> wall_factor(1, 3)
    1.25
    """
    require.not_negative(bore_m=bore_m, diameter_m=diameter_m)
    require.below(diameter_m, "diameter_m", bore_m=bore_m)
    return (diameter_m**2 + bore_m**2) / (diameter_m**2 - bore_m**2)


def shrinkage_m_pa(material: "AnyMaterial", bore_m: float, diameter_m: float) -> float:
    """Return the diameter that a shaft loses per unit of pressure around it.

    It is D (K - nu) / E. Valid in plane stress. Source: Hanocq (1946), ch. III, with its sign
    corrected.

    >>> round(shrinkage_m_pa("steel", 0, 0.3) * 1e12, 2)  # Microns for each MPa.
    1.0
    """
    material = as_material(material)
    strain = (wall_factor(bore_m, diameter_m) - material.poisson) / material.youngs_modulus_pa
    return diameter_m * strain


def bore_growth_m(disc: "Disc", speed_rad_s: float, pressure_pa: float) -> float:
    """Return the diameter that a disc's bore gains.

    It is d (hoop - nu radial) / E. Valid in plane stress. Source: Hanocq (1946), ch. III.

    >>> from rimguard.formulas.disc import Disc
    >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
    >>> round(bore_growth_m(hub, 0, 50e6) * 1e6)  # In microns.
    33
    """
    require.made_by("Disc", "rings", disc=disc)
    require.not_negative(pressure_pa=pressure_pa)
    _, radial_pa, hoop_pa = next(disc.stresses(speed_rad_s, pressure_pa))
    material = disc.material
    return disc.bore_m * (hoop_pa - material.poisson * radial_pa) / material.youngs_modulus_pa


class ShrinkFit(Shown):
    """The shaft is solid and of the disc's material unless stated.

    `release_rad_s` is None where the shaft swells faster than the bore, so the fit never lets go.
    The pressure is the interference that is left, over the give of disc and shaft. Valid for an
    interference under 2 % of the bore. Source: Hanocq (1946), ch. III.

    >>> from rimguard.formulas.disc import Disc
    >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
    >>> ShrinkFit(hub, 50e-6)
    ShrinkFit(release_rad_s=509.3)
    """

    _SHOWN = "release_rad_s"

    def __init__(
        self,
        disc: "Disc",
        interference_m: float,
        shaft_material: "AnyMaterial | None" = None,
        shaft_bore_m: float = 0,
    ) -> None:
        require.made_by("Disc", "rings", disc=disc)
        bore_m = disc.bore_m
        require.positive(bore_m=bore_m, interference_m=interference_m)
        require.not_negative(shaft_bore_m=shaft_bore_m)
        require.below(bore_m, "bore_m", shaft_bore_m=shaft_bore_m)
        require.below(bore_m / 50, "2 % of bore_m", interference_m=interference_m)
        shaft = disc.material
        if shaft_material is not None:
            shaft = as_material(shaft_material, "shaft_material")
        nu = shaft.poisson
        # The shaft's hoop stress and the loss of interference, both at 1 rad/s.
        hoop_pa = shaft.density_kg_m3 * ((1 - nu) * bore_m**2 + (3 + nu) * shaft_bore_m**2) / 16
        loss_m = bore_growth_m(disc, 1, 0) - bore_m * hoop_pa / shaft.youngs_modulus_pa
        self._disc = disc
        self.loosening = loss_m / interference_m
        self._rest_pa = interference_m / (
            bore_growth_m(disc, 0, 1) + shrinkage_m_pa(shaft, shaft_bore_m, bore_m)
        )
        self.release_rad_s = 1 / sqrt(self.loosening) if loss_m > 0 else None

    def pressure_pa(self, speed_rad_s: float) -> float:
        """Return the pressure in the fit, which falls with the square of the speed.

        >>> from rimguard.formulas.disc import Disc
        >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(ShrinkFit(hub, 50e-6).pressure_pa(0) / 1e6, 1)
        50.4
        """
        require.not_negative(speed_rad_s=speed_rad_s)
        return self._rest_pa * max(0, 1 - self.loosening * speed_rad_s**2)

    def slip_torque_n_m(self, friction: float, speed_rad_s: float) -> float:
        """Return the most torque that the fit carries; `friction` is the coefficient.

        >>> from rimguard.formulas.disc import Disc
        >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(ShrinkFit(hub, 50e-6).slip_torque_n_m(0.06, 0))
        3800
        """
        require.positive(friction=friction)
        bore_m, length_m = self._disc.bore_m, self._disc.rings[0][1]
        return friction * self.pressure_pa(speed_rad_s) * pi * bore_m**2 * length_m / 2

    def peak_stress_pa(self, speed_rad_s: float, criterion: "str | None" = None) -> float:
        """Return the disc's highest equivalent stress, from the fit and the speed together.

        >>> from rimguard.formulas.disc import Disc
        >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(ShrinkFit(hub, 50e-6).peak_stress_pa(0) / 1e6)
        91
        """
        return self._disc.peak_stress(speed_rad_s, criterion, self.pressure_pa(speed_rad_s))[0]

    def speed_limit_rad_s(
        self,
        allowable_stress_pa: "float | AnyMaterial | None" = None,
        criterion: "str | None" = None,
    ) -> float:
        """Return the disc's limit of stress, or 0 if the fit alone overstresses it.

        It may lie past `release_rad_s`, which is a limit of its own.

        >>> from rimguard.formulas.disc import Disc
        >>> hub = Disc("steel", 0.1, [(0.5, 0.08)])
        >>> round(ShrinkFit(hub, 50e-6).speed_limit_rad_s(200e6))
        700
        """
        given_pa = figure_of(allowable_stress_pa, "allowable_stress_pa")
        allowable_pa = self._disc.material.allowable_pa(given_pa)
        if self.peak_stress_pa(0, criterion) > allowable_pa:
            return 0.0
        return last_true(
            lambda speed_rad_s: self.peak_stress_pa(speed_rad_s, criterion) <= allowable_pa,
            0,
            self._disc.speed_limit_rad_s(allowable_pa, criterion),
        )
