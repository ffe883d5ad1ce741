"""Rotor materials. docs/methods.md gives the source of each figure."""

from rimguard.formulas import require
from rimguard.formulas.criteria import CRITERIA
from rimguard.wording.shown import Shown


class Material(Shown):
    """An isotropic elastic solid. A density of 0 stands for a massless shaft.

    Valid within its elastic range. Source: your own figures; see `material` for ours.

    >>> Material(7850, 210e9, 0.3, 200e6)
    Material(density_kg_m3=7850, youngs_modulus_pa=2.1e+11, allowable_stress_pa=2e+08)
    """

    _SHOWN = "density_kg_m3 youngs_modulus_pa allowable_stress_pa"

    def __init__(
        self,
        density_kg_m3: float,
        youngs_modulus_pa: float,
        poisson: float,
        allowable_stress_pa: "float | None" = None,
        rim_speed_m_s: "float | None" = None,
        criterion: str = "von-mises",
    ) -> None:
        require.not_negative(density_kg_m3=density_kg_m3)
        require.positive(youngs_modulus_pa=youngs_modulus_pa)
        require.within(0, 0.5, poisson=poisson)
        require.positive_if_given(
            allowable_stress_pa=allowable_stress_pa, rim_speed_m_s=rim_speed_m_s
        )
        require.one_of(CRITERIA, criterion=criterion)
        self.density_kg_m3 = density_kg_m3
        self.youngs_modulus_pa = youngs_modulus_pa
        self.poisson = poisson
        self.allowable_stress_pa = allowable_stress_pa
        self.rim_speed_m_s = rim_speed_m_s
        self.criterion = criterion

    @property
    def shear_modulus_pa(self) -> float:
        return self.youngs_modulus_pa / (2 + 2 * self.poisson)

    def allowable_pa(self, allowable_stress_pa: "float | None" = None) -> float:
        """Return the given allowable stress, or else this material's own.

        >>> round(material("steel").allowable_pa() / 1e6)
        78
        """
        if allowable_stress_pa is None:
            allowable_stress_pa = self.allowable_stress_pa
        if allowable_stress_pa is None:
            raise ValueError("allowable_stress_pa is needed: the material has none")
        require.positive(allowable_stress_pa=allowable_stress_pa)
        return allowable_stress_pa


TYPE_CHECKING = False
if TYPE_CHECKING:
    AnyMaterial = Material | str

# The limits suit a part of unknown grade. A known one is in `grades`.
MATERIALS = {
    "cast iron": Material(7200, 105e9, 0.3, 18e6, 30, "max-stress"),
    "ductile iron": Material(7200, 167e9, 0.3, 80e6, 50, "max-stress"),
    "steel": Material(7850, 210e9, 0.3, 78e6, 100),
    "aluminium": Material(2700, 69e9, 0.33, 62e6, 150),
}


def material(name: str) -> Material:
    """Return "cast iron", "ductile iron", "steel", "aluminium", or one of the `grades`.

    Valid for a part of unknown grade, so that the limits of those four are low; or for a grade
    in its stated condition. Source: docs/methods.md.

    >>> material("cast iron").rim_speed_m_s
    30
    >>> material("S355J2")
    Material(density_kg_m3=7850, youngs_modulus_pa=2.1e+11, allowable_stress_pa=1.375e+08)
    """
    if plain := MATERIALS.get(str(name).lower()):
        return plain
    from rimguard.formulas import grades

    found = grades.grade(name)
    if not found:
        names = ", ".join(sorted(MATERIALS))
        raise ValueError(f'material must be one of: {names}, or a grade like S355; not "{name}"')
    plain = MATERIALS[found.family]
    return Material(
        found.density_kg_m3 or plain.density_kg_m3,
        found.youngs_modulus_pa or plain.youngs_modulus_pa,
        plain.poisson,
        found.yield_pa / grades.SAFETY_FACTOR,
        # A casting's rim speed allows for flaws and cooling stresses, which no grade rules out.
        plain.rim_speed_m_s if "iron" in found.family else None,
        plain.criterion,
    )
