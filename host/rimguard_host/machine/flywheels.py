"""The tables [rim] and [spoked_wheel]."""

from typing import Annotated, Literal

from rimguard.formulas.materials import MATERIALS
from rimguard.formulas.rim import rim_speed_at_stress_m_s
from rimguard_host.machine import kinds
from rimguard_host.machine.fields import ANY_CASE, Table, key, quantity, rule, whole
from rimguard_host.machine.materials import Material, require_isotropic


class Rim(Table):
    outer_diameter_m: kinds.Length = key("The largest diameter that turns.")
    material: Material | None = key("A name, or a table of figures.", None)
    speed_limit_m_s: kinds.LinearSpeed | None = key(
        "Most surface speed. Default: the material's.", None
    )
    ratio: kinds.OwnRatio = 1.0

    @rule
    def _settle_limit(self) -> None:
        material = self.material
        require_isotropic(material)
        if not self.speed_limit_m_s and material:
            self.speed_limit_m_s = material.rim_speed_m_s
        if not self.speed_limit_m_s and material and material.allowable_stress_pa:
            material.require_density()
            self.speed_limit_m_s = rim_speed_at_stress_m_s(
                material.density_kg_m3, material.allowable_stress_pa
            )
            if iron := material.named_iron():  # A casting is no free ring.
                usual_m_s = MATERIALS[iron].rim_speed_m_s or 0
                self.speed_limit_m_s = min(self.speed_limit_m_s, usual_m_s)
        if not self.speed_limit_m_s:
            raise ValueError('needs a speed_limit, like "28 m/s", or a material that sets one')


class Arms(Table):
    count: Annotated[int, whole(3, 64)] = key("How many equal arms.")
    area_m2: kinds.Area = key("An arm's mean cross-section.")
    tip_area_m2: kinds.Area | None = key("Its section at the rim. Default: the mean.", None)
    root_area_m2: kinds.Area | None = key("Its section at the hub. Default: the mean.", None)
    hub_radius_m: kinds.LengthOrZero = key("Where the arms leave the hub.", 0.0)
    material: Material | None = key("Default: the rim's.", None)
    allowable_stress_pa: kinds.Stress | None = key(
        "Default: the rim's, or their material's.", None
    )


class Joint(Table):
    """A joint midway between two arms: a cottered bar, or a bolted flange."""

    area_m2: kinds.Area = key("The section of the bar, or of all one joint's bolts.")
    allowable_stress_pa: kinds.Stress = key("The most stress allowed in the bar or bolts.")
    section_modulus_m3: Annotated[float, quantity("m^3", 1e-12, 10, "36.75 cm^3")] | None = key(
        "For a bar: its section modulus in bending.", None
    )
    centroid_lever_m: kinds.Length | None = key(
        "For a flange: inner edge to the rim's centroid.", None
    )
    bolt_lever_m: kinds.Length | None = key("For a flange: inner edge to the bolts.", None)

    @rule
    def _is_bar_or_flange(self) -> None:
        flange = self.section_modulus_m3 is None
        if bool(self.centroid_lever_m) != flange or bool(self.bolt_lever_m) != flange:
            raise ValueError("needs either section_modulus, or centroid_lever and bolt_lever")


class SpokedWheel(Table):
    material: Material = key("The rim's: a name, or a table of figures.")
    allowable_stress_pa: kinds.Stress | None = key("Default: the material's.", None)
    speed_limit_m_s: kinds.LinearSpeed | None = key(
        "The most surface speed at its edge. Default: the material's, if it has one.", None
    )
    radius_m: kinds.Length = key(
        "From the axis to the centroid of the rim's section. For a plain rim:"
        " (outer diameter - thickness) / 2."
    )
    area_m2: kinds.Area = key("The rim's cross-section. For a plain rim: width x thickness.")
    second_moment_m4: Annotated[float, quantity("m^4", 1e-14, 100, "8038 cm^4")] = key(
        "Of that section, for bending in the wheel's plane. For a plain rim:"
        " width x thickness^3 / 12."
    )
    inner_fibre_m: kinds.Length = key(
        "From the centroid to the rim's inside. For a plain rim: thickness / 2."
    )
    outer_fibre_m: kinds.Length = key(
        "From the centroid to the rim's outside. For a plain rim: thickness / 2."
    )
    ballast: Annotated[float, quantity("", 0, 10, "74 %")] = key(
        "Loose mass on the rim, as a share of the rim's own.", 0.0
    )
    theory: Annotated[Literal["elastic", "historic"], ANY_CASE] = key(
        '"historic" leaves out the bending of the rim, as Unwin did.', "elastic"
    )
    arms: Arms = key("The arms: their count and area.")
    joint: Joint | None = key("The weakest joint in the rim.", None)
    ratio: kinds.OwnRatio = 1.0

    @rule
    def _settle_defaults(self) -> None:
        require_isotropic(self.material)
        self.material.require_density()
        self.allowable_stress_pa = self.allowable_stress_pa or self.material.allowable_pa()
        self.speed_limit_m_s = self.speed_limit_m_s or self.material.edge_speed_m_s()
        arms = self.arms
        require_isotropic(arms.material, "arms.material")
        if not arms.material:
            arms.material = self.material
            arms.allowable_stress_pa = arms.allowable_stress_pa or self.allowable_stress_pa
        arms.allowable_stress_pa = arms.allowable_stress_pa or arms.material.allowable_pa()
        arms.material.require_density()
