"""The table [[disc]]."""

from typing import Annotated

from pydantic import StrictBool

from rimguard.formulas import FIT_FRICTION
from rimguard_host.machine import kinds
from rimguard_host.machine.fields import Table, key, quantity, rule, whole
from rimguard_host.machine.materials import Criterion, Material, require_isotropic


class Ring(Table):
    outer_diameter_m: kinds.Length = key("Where this ring ends and the next begins.")
    thickness_m: kinds.Length = key("Its axial thickness; at its inner edge, if it tapers.")
    outer_thickness_m: kinds.Length | None = key(
        "The thickness at its outer edge, if it tapers.", None
    )


class Blades(Table):
    mass_kg: kinds.Mass = key("All blades together, with any rim that carries no hoop load.")
    radius_m: kinds.Length = key("From the axis to their centre of mass.")
    count: Annotated[int, whole(1, 10_000)] | None = key("How many share that mass.", None)
    root_area_m2: kinds.Area | None = key("One blade's root section, to check its pull.", None)
    allowable_stress_pa: kinds.Stress | None = key("In the root. Default: the disc's.", None)

    @rule
    def _is_counted(self) -> None:
        if self.root_area_m2 and not self.count:
            raise ValueError("needs a count to go with root_area")


class ShrinkFit(Table):
    interference_m: Annotated[float, quantity("m", 1e-7, 0.1, "0.12 mm")] = key(
        "The shaft's diameter less the bore, before assembly."
    )
    shaft_material: Material | None = key("Default: that of [shaft], or else the disc's.", None)
    shaft_bore_m: kinds.LengthOrZero = key("Of a hollow shaft. Default: that of [shaft].", 0.0)
    drives: StrictBool = key("Whether it carries the drive's torque.", False)
    friction: Annotated[float, quantity("", 0.001, 1, "0.06")] = key(
        "The coefficient of friction in the fit.", FIT_FRICTION
    )

    @rule
    def _is_on_an_isotropic_shaft(self) -> None:
        require_isotropic(self.shaft_material, "shaft_material")


class Mode(Table):
    nodal_diameters: Annotated[int, whole(1, 64)] = key("How many the mode has.")
    frequency_hz: kinds.Frequency = key("Its natural frequency at rest.")
    stiffening: Annotated[float, quantity("", 0, 1e4, "2.5")] = key(
        "B in f^2 = f0^2 + B N^2, with N in turns a second.", 0.0
    )


class Disc(Table):
    material: Material = key("A name, or a table of figures.")
    allowable_stress_pa: kinds.Stress | None = key("Default: the material's.", None)
    speed_limit_m_s: kinds.LinearSpeed | None = key(
        "The most surface speed at its edge. Default: the material's, if it has one.", None
    )
    criterion: Criterion | None = key("Default: the material's.", None)
    bore_m: kinds.LengthOrZero = key(
        'A diameter; "0 mm" is solid. Even a pinhole doubles the stress.'
    )
    rings: list[Ring] = key("The profile, from the bore outward.", min_length=1, max_length=64)
    blades: Blades | None = key("The load on the outer edge.", None)
    shrink_fit: ShrinkFit | None = key("The fit on the shaft.", None)
    modes: list[Mode] = key("Vibration modes, measured or calculated.", [], max_length=16)
    at_m: kinds.LengthOrZero | None = key(
        "Its place on [shaft], from the left end. The shaft then carries its mass.", None
    )
    ratio: kinds.Ratio = key(
        "Its turns per rotor turn. Default: 1, or with `at` the shaft's.", 1.0
    )

    @rule
    def _settle_defaults(self) -> None:
        self.allowable_stress_pa = self.allowable_stress_pa or self.material.allowable_pa()
        self.speed_limit_m_s = self.speed_limit_m_s or self.material.edge_speed_m_s()
        if self.blades and not self.blades.allowable_stress_pa:
            self.blades.allowable_stress_pa = self.allowable_stress_pa

    @rule
    def _settle_criterion(self) -> None:
        material = self.material
        material.require_density()
        if material.radial_modulus_pa:
            self.criterion = "max-stress"  # Each direction has its own allowable stress.
        elif material.has_no_criterion() and material.named_iron():
            self.criterion = self.criterion or "tresca"  # No other reads higher.
        self.criterion = self.criterion or material.criterion

    @rule
    def _is_wound_round_a_bore(self) -> None:
        if self.material.radial_modulus_pa and not self.bore_m:
            raise ValueError("a wound ring needs a bore")

    @rule
    def _grows_outward(self) -> None:
        inner_m = self.bore_m
        for number, ring in enumerate(self.rings, 1):
            if ring.outer_diameter_m <= inner_m:
                inside = "the bore" if number == 1 else f"rings[{number - 1}]"
                raise ValueError(f"the outer_diameter of rings[{number}] must exceed {inside}")
            inner_m = ring.outer_diameter_m

    @rule
    def _has_a_bore_for_its_fit(self) -> None:
        if self.shrink_fit and self.shrink_fit.shaft_bore_m >= self.bore_m:
            raise ValueError("a shrink_fit needs a bore, wider than any shaft_bore")
