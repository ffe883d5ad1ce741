"""A material in a machine file: a name from the firmware's table, or its own figures."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema

from rimguard.formulas.grades import SAFETY_FACTOR, grade
from rimguard.formulas.materials import MATERIALS, material
from rimguard_host.machine import kinds
from rimguard_host.machine.fields import ANY_CASE, Table, key, quantity, rule
from rimguard_host.units.material_names import NAMES, material_name

Criterion = Annotated[Literal["von-mises", "tresca", "max-stress", "max-strain"], ANY_CASE]
_IRON_KG_M3 = (6800, 7450)
_GREY_IRON_PA, _DUCTILE_IRON_PA = 150e9, 185e9  # The stiffest of each.
_Modulus = Annotated[float, quantity("Pa", 1e7, 1e13, "210 GPa")]


class MaterialTable(Table):
    density_kg_m3: Annotated[float, quantity("kg/m^3", 0, 3e4, "7850 kg/m^3")] = key(
        "Mass per volume; zero for a massless shaft."
    )
    youngs_modulus_pa: _Modulus = key("The modulus of elasticity; along the hoop, if wound.")
    poisson: Annotated[float, quantity("", 0, 0.5, "0.3")] = key("Poisson's ratio.", 0.3)
    allowable_stress_pa: kinds.Stress | None = key("The most stress allowed in service.", None)
    rim_speed_m_s: kinds.LinearSpeed | None = key("The most surface speed allowed in a rim.", None)
    criterion: Criterion = key("How two stresses make one equivalent stress.", "von-mises")
    radial_modulus_pa: _Modulus | None = key("Across the fibres of a wound ring.", None)
    radial_allowable_stress_pa: kinds.Stress | None = key(
        "The most tension allowed across those fibres.", None
    )

    @rule
    def _is_isotropic_or_wound(self) -> None:
        if bool(self.radial_modulus_pa) != bool(self.radial_allowable_stress_pa):
            raise ValueError("a wound ring needs both radial_modulus and radial_allowable_stress")
        if self.radial_modulus_pa:
            self.criterion = "max-stress"

    def has_no_criterion(self) -> bool:
        """Return whether it is an isotropic material, typed as a table that names none."""
        return bool(self.given) and "criterion" not in self.given and not self.radial_modulus_pa

    def named_iron(self) -> str | None:
        """Return the name of the cast iron whose figures these are, if they are one's."""
        if not _IRON_KG_M3[0] <= self.density_kg_m3 <= _IRON_KG_M3[1]:
            return None
        if self.youngs_modulus_pa <= _GREY_IRON_PA:
            return "cast iron"
        return "ductile iron" if self.youngs_modulus_pa <= _DUCTILE_IRON_PA else None

    def allowable_pa(self) -> float:
        """Return the allowable stress of a part that gives none of its own."""
        if not self.allowable_stress_pa:
            raise ValueError('needs an allowable_stress, like "200 MPa": its material has none')
        return self.allowable_stress_pa

    def edge_speed_m_s(self) -> float | None:
        """Return the surface speed that it keeps to wherever it turns, if it has one."""
        iron = self.named_iron()
        return self.rim_speed_m_s or (MATERIALS[iron].rim_speed_m_s if iron else None)

    def require_density(self) -> None:
        # A density in the wrong unit, or "7.850" for 7850, would raise the limit thirtyfold.
        if self.density_kg_m3 < 50:
            raise ValueError(f"has a density of only {self.density_kg_m3:g} kg/m^3: check it")


def require_isotropic(material: MaterialTable | None, key: str = "material") -> None:
    if material and material.radial_modulus_pa:
        raise ValueError(f"{key} cannot be wound here: describe a wound ring as a [[disc]]")


def _look_up(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, str):
        return value
    try:
        name = material_name(value)
    except ValueError as error:
        raise ValueError(
            f'{error}. Or give a table like {{ density = "7850 kg/m^3",'
            ' youngs_modulus = "210 GPa" }'
        ) from None
    if info.context and (found := grade(name)):
        other = "" if value == name else f"{name}, "
        strength = "a yield" if found.family != "cast iron" else "in place of a yield, a strength"
        stress = info.context["quantity"](found.yield_pa / 1e6, "MPa", "g")
        info.context["assumed"].append(
            f'"{value.strip()}" is taken as {other}{found.condition}: {strength} of'
            f" {stress}, with a factor of safety of {SAFETY_FACTOR}"
        )
    return MaterialTable.model_construct(**vars(material(name)))


# No list holds every way to type a grade, but each has a digit.
_Name = Annotated[
    str, WithJsonSchema({"anyOf": [{"enum": NAMES}, {"type": "string", "pattern": "[0-9]"}]})
]
Material = Annotated[
    MaterialTable, BeforeValidator(_look_up, json_schema_input_type=_Name | MaterialTable)
]
