"""The diameter that a solid shaft needs. Nominal stresses: no notches and no fatigue.

Source: Djebali (1968), turbine VII-V and pump VI-1, with the squares that his print omits.
"""

from math import pi

from rimguard.formulas import as_material, figure_of, is_material, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.formulas.materials import AnyMaterial


def shaft_torque_n_m(power_w: float, speed_rad_s: float) -> float:
    """Return the mean torque: P / w, by definition and at any speed above 0.

    >>> round(shaft_torque_n_m(537e3, 314.16))
    1709
    """
    require.positive(power_w=power_w, speed_rad_s=speed_rad_s)
    return power_w / speed_rad_s


def equivalent_moment_n_m(bending_n_m: float, torque_n_m: float) -> float:
    """Return the bending moment that alone gives the same Tresca stress.

    It is sqrt(M^2 + T^2). Valid for a round shaft. Source: Djebali (1968).

    >>> round(equivalent_moment_n_m(300, 400))
    500
    """
    require.finite(bending_n_m=bending_n_m, torque_n_m=torque_n_m)
    return abs(complex(bending_n_m, torque_n_m))


def tresca_diameter_m(
    bending_n_m: float, torque_n_m: float, allowable_pa: "float | AnyMaterial"
) -> float:
    """Return the diameter for bending and torque: (32 sqrt(M^2 + T^2) / (pi S))^(1/3).

    Valid for a solid, ductile shaft with no notch. Source: Djebali (1968), turbine VII-V.

    >>> round(tresca_diameter_m(405, 1709, 157e6), 4)
    0.0485
    """
    if is_material(allowable_pa):
        allowable_pa = as_material(allowable_pa, "allowable_pa").allowable_pa()
    require.positive(allowable_pa=allowable_pa)
    return (32 / pi * equivalent_moment_n_m(bending_n_m, torque_n_m) / allowable_pa) ** (1 / 3)


def torsion_diameter_m(torque_n_m: float, allowable_shear_pa: "float | AnyMaterial") -> float:
    """Return the diameter for torque alone: (16 T / (pi x allowable shear))^(1/3).

    Valid for a solid shaft; a low allowable must cover its bending. Source: Djebali (1968), pump
    VI-1.

    >>> round(torsion_diameter_m(982, 40e6), 3)
    0.05
    """
    if is_material(allowable_shear_pa):  # By Tresca, it bears half as much in shear.
        material = as_material(allowable_shear_pa, "allowable_shear_pa")
        allowable_shear_pa = material.allowable_pa() / 2
    require.positive(torque_n_m=torque_n_m, allowable_shear_pa=allowable_shear_pa)
    return (16 / pi * torque_n_m / allowable_shear_pa) ** (1 / 3)


def twist_diameter_m(
    torque_n_m: float, shear_modulus_pa: "float | AnyMaterial", twist_rad_m: float
) -> float:
    """Return the diameter that twists by `twist_rad_m`; Djebali allows a third of a degree.

    D = (32 T / (pi G x twist a metre))^(1/4). Valid for a solid shaft. Source: Djebali (1968).

    >>> round(twist_diameter_m(1709, 78.5e9, 0.00582), 4)
    0.0786
    """
    shear_modulus_pa = figure_of(shear_modulus_pa, "shear_modulus_pa")
    require.positive(
        torque_n_m=torque_n_m, shear_modulus_pa=shear_modulus_pa, twist_rad_m=twist_rad_m
    )
    return (32 / pi * torque_n_m / shear_modulus_pa / twist_rad_m) ** 0.25
