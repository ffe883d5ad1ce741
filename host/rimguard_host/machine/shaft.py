"""The table [shaft]."""

from typing import Annotated, Any, Literal

from rimguard_host.machine.fields import (
    ANY_CASE,
    Force,
    InertiaOrZero,
    Length,
    LengthOrZero,
    Mass,
    Stiffness,
    Stress,
    Table,
    _PartRatio,
    _ratio_key,
    _rule,
    key,
    quantity,
)
from rimguard_host.machine.materials import Material, _require_isotropic


class Section(Table):
    length_m: Length = key("The length of this step.")
    diameter_m: Length = key("Its outer diameter.")
    bore_m: LengthOrZero = key("Its inner diameter.", 0.0)

    @_rule
    def _has_a_wall(self) -> None:
        if self.bore_m >= self.diameter_m:
            raise ValueError("bore must be less than diameter")


class Bearing(Table):
    at_m: LengthOrZero = key("From the left end of the shaft.")
    stiffness_n_m: Stiffness | None = key("Radial, with its pedestal. Default: rigid.", None)
    kind: Annotated[Literal["plain", "tilting-pad", "ball", "roller"], ANY_CASE] | None = key(
        "Only plain bearings, and those of no stated kind, are warned of oil whip.", None
    )
    rating_n: Force | None = key("A ball or roller bearing's basic dynamic load rating.", None)
    life_s: Annotated[float, quantity("s", 1, 1e11, "80000 h")] | None = key(
        "The life wanted of it at rated speed.", None
    )
    load_n: Force | None = key("Its equivalent load. Default: its share of the weight.", None)

    @_rule
    def _life_can_be_checked(self) -> None:
        wanted = self.life_s or self.rating_n or self.load_n
        if wanted and not (self.life_s and self.rating_n and self.kind in ("ball", "roller")):
            raise ValueError('a check of life needs life, rating, and kind "ball" or "roller"')


class PointMass(Table):
    at_m: LengthOrZero = key("From the left end of the shaft.")
    mass_kg: Mass = key("The mass of the disc, coupling or gear.")
    polar_inertia_kg_m2: InertiaOrZero = key("About the shaft's axis.", 0.0)
    diametral_inertia_kg_m2: InertiaOrZero | None = key(
        "About a diameter. Default: half the polar inertia, as in a thin disc.", None
    )

    @_rule
    def _settle_defaults(self) -> None:
        # Zero would overstate the gyroscopic stiffening, and so the critical speeds.
        if self.diametral_inertia_kg_m2 is None:
            self.diametral_inertia_kg_m2 = self.polar_inertia_kg_m2 / 2


class Shaft(Table):
    material: Material = key("A name, or a table of figures.")
    theory: Annotated[Literal["timoshenko", "euler-bernoulli"], ANY_CASE] = key(
        '"euler-bernoulli" leaves out shear and rotary inertia.', "timoshenko"
    )
    allowable_stress_pa: Stress | None = key("For weight and torque together, by Tresca.", None)
    sections: list[Section] = key("The steps, left to right.", min_length=1, max_length=64)
    bearings: list[Bearing] = key("Where the shaft is held.", min_length=2, max_length=16)
    masses: list[PointMass] = key("What the shaft carries.", [], max_length=32)
    ratio: _PartRatio = _ratio_key()

    @_rule
    def _is_isotropic(self) -> None:
        _require_isotropic(self.material)

    @_rule
    def _holds_its_bearings(self) -> None:
        self._require_on_it("bearings", self.bearings)

    @_rule
    def _holds_its_masses(self) -> None:
        self._require_on_it("masses", self.masses)

    @_rule
    def _has_bearings_apart(self) -> None:
        if len({bearing.at_m for bearing in self.bearings}) < len(self.bearings):
            raise ValueError("two bearings are at the same place: keep one")

    def _require_on_it(self, name: str, parts: list[Any]) -> None:
        length_m = sum(section.length_m for section in self.sections)
        past = [
            f"{name}[{number}].at"
            for number, part in enumerate(parts, 1)
            if (part.at_m or 0) > length_m * (1 + 1e-9)
        ]
        if past:
            raise ValueError(
                f"{' and '.join(past)} {'are' if past[1:] else 'is'} past the end: "
                f"the shaft's sections add up to {1000 * length_m:g} mm"
            )
