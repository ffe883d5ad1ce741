"""Compare the disc solver with scikit-fem: in plane stress, and as a solid of revolution.

pip install scikit-fem && python tools/compare_discs.py [--discs 300] [--keep 6]
"""

import argparse
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
import skfem

from rimguard.formulas.criteria import CRITERIA
from rimguard.formulas.disc import Disc
from rimguard.formulas.flywheel import for_irregularity
from rimguard.formulas.materials import Material, material

ALLOWABLE_PA = 200e6
DENSITY_KG_M3 = 7850
TOLERANCE = 0.002

Rings = Sequence[Sequence[float]]
Description = tuple[float, float, Rings, float]  # Poisson's ratio, bore_m, rings, blades_kg_m


def random_disc(seed: int) -> Description:
    """Return up to six rings, flat or tapered up to tenfold, solid or bored, bladed or not."""
    rng = random.Random(seed)
    bore_m = diameter_m = rng.choice([0, 0.002, rng.randint(20, 300) / 1000])
    rings = []
    for _ in range(rng.randint(1, 6)):
        diameter_m = round(diameter_m + rng.randint(20, 400) / 1000, 3)
        thicknesses_m = [rng.randint(10, 100) / 1000 for _ in range(rng.randint(1, 2))]
        rings.append((diameter_m, *thicknesses_m))
    blades_kg_m = rng.choice([0, round(rng.uniform(0, 30) * diameter_m**3, 3)])
    return rng.choice([0.25, 0.3, 0.33]), bore_m, rings, blades_kg_m


def plane_stresses(
    poisson: float, bore_m: float, rings: Rings, blades_kg_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the radial and hoop stresses at 1 rad/s, from quadratic elements of displacement."""
    edges_m = np.array([bore_m, *(ring[0] for ring in rings)]) / 2
    nodes_m = _grid(edges_m, 800)
    mesh = skfem.MeshLine(nodes_m)
    basis = skfem.Basis(mesh, skfem.ElementLineP2(), intorder=6)

    def thickness(radius: np.ndarray) -> np.ndarray:
        index = np.searchsorted(edges_m, radius) - 1
        share = (radius - edges_m[index]) / np.diff(edges_m)[index]
        first, last = np.array([(ring[1], ring[-1]) for ring in rings]).T
        return first[index] + share * (last - first)[index]

    def stresses(u: Any, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        radial, hoop = u.grad[0], u / radius  # Strains, for a modulus of 1 - poisson².
        return radial + poisson * hoop, hoop + poisson * radial

    @skfem.BilinearForm
    def stiffness(u: Any, v: Any, w: Any) -> Any:
        radial, hoop = stresses(u, w.x[0])
        return (radial * v.grad[0] * w.x[0] + hoop * v) * thickness(w.x[0])

    @skfem.LinearForm
    def spin(v: Any, w: Any) -> Any:
        return DENSITY_KG_M3 * w.x[0] ** 2 * thickness(w.x[0]) * v

    load = spin.assemble(basis)
    load[len(nodes_m) - 1] += blades_kg_m / (2 * np.pi)
    fixed = np.array([] if bore_m else [0], dtype=int)
    displacement = skfem.solve(*skfem.condense(stiffness.assemble(basis), load, D=fixed))
    # A quadratic element's stresses are best at Gauss's two points.
    best = skfem.Basis(mesh, skfem.ElementLineP2(), intorder=3)
    return stresses(best.interpolate(displacement), best.global_coordinates()[0])


def reference_limits_rad_s(description: Description) -> list[float]:
    """Return the limit under each of CRITERIA, which are written out afresh."""
    radial, hoop = plane_stresses(*description)
    equivalent = {
        "von-mises": np.sqrt((radial**2 + hoop**2 + (radial - hoop) ** 2) / 2),
        "tresca": np.abs([radial, hoop, radial - hoop]),
        "max-stress": np.array([radial, hoop]),
        "max-strain": np.array([radial - description[0] * hoop, hoop - description[0] * radial]),
    }
    return [float(np.sqrt(ALLOWABLE_PA / equivalent[name].max())) for name in CRITERIA]


def our_disc(poisson: float, bore_m: float, rings: Rings, blades_kg_m: float) -> Disc:
    return Disc(Material(DENSITY_KG_M3, 210e9, poisson), bore_m, rings, blades_kg_m, 1)


def solid_bore_stress_pa(bore_m: float, rings: Rings, poisson: float = 0.3) -> tuple[float, float]:
    """Return the mean and the highest hoop stress along the bore of flat rings, at 1 rad/s."""
    edges_m = np.array([bore_m, *(ring[0] for ring in rings)]) / 2
    halves_m = np.array([ring[1] for ring in rings]) / 2
    mesh = skfem.MeshQuad.init_tensor(_grid(edges_m, 40), _grid(np.unique([0, *halves_m]), 16))
    radius_m, axial_m = mesh.p[:, mesh.t].mean(axis=1)
    mesh = mesh.restrict(np.nonzero(axial_m < halves_m[np.searchsorted(edges_m, radius_m) - 1])[0])
    element = skfem.ElementVector(skfem.ElementQuad2())
    basis = skfem.Basis(mesh, element)
    lame = 2 * poisson / (1 - 2 * poisson)  # For a shear modulus of 1.

    def strains(u: Any, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        normal = np.array([u.grad[0, 0], u[0] / radius, u.grad[1, 1]])
        return normal, u.grad[0, 1] + u.grad[1, 0]

    @skfem.BilinearForm
    def stiffness(u: Any, v: Any, w: Any) -> Any:
        (u_normal, u_shear), (v_normal, v_shear) = strains(u, w.x[0]), strains(v, w.x[0])
        work = ((lame * u_normal.sum(axis=0) + 2 * u_normal) * v_normal).sum(axis=0)
        return (work + u_shear * v_shear) * w.x[0]

    load = skfem.LinearForm(lambda v, w: DENSITY_KG_M3 * w.x[0] ** 2 * v[0]).assemble(basis)
    middle_plane = basis.get_dofs(lambda x: x[1] < 1e-9).all("u^2")
    displacement = skfem.solve(*skfem.condense(stiffness.assemble(basis), load, D=middle_plane))
    bore = skfem.FacetBasis(mesh, element, facets=lambda x: x[0] < bore_m / 2 + 1e-9)
    normal, _ = strains(bore.interpolate(displacement), np.array(bore_m / 2))
    hoop_pa = lame * normal.sum(axis=0) + 2 * normal[1]
    return float(np.average(hoop_pa, weights=bore.dx)), float(hoop_pa.max())


def _grid(edges: np.ndarray, divisions: int) -> np.ndarray:
    crowded = (1 - np.cos(np.linspace(0, np.pi, divisions + 1))) / 2
    return np.unique(np.round([a + crowded * (b - a) for a, b in zip(edges, edges[1:])], 12))


def thick_discs() -> dict[str, tuple[float, Rings]]:
    """Return shapes about 500 mm across, as (bore_m, rings)."""
    shapes: dict[str, tuple[float, Rings]] = {
        f"flat, {width_mm} mm wide": (0.1, [(0.5, width_mm / 1000)]) for width_mm in (5, 50, 250)
    }
    for hub_mm in (50, 100, 200):
        shapes[f"25 mm web, hub {hub_mm} mm long"] = 0.1, [(0.2, hub_mm / 1000), (0.5, 0.025)]
    shapes["80 mm web, hub 130 mm long, 20 mm bore"] = 0.02, [(0.12, 0.13), (0.5, 0.08)]
    for name, work_j, room_m in (("narrowest", 160, None), ("widest", 780, 0.5)):
        wheel, _ = for_irregularity(work_j, 100, 0.01, 0, 100, material("steel"), 0.08, room_m)
        diameter_m, width_m = wheel.rings[-1]
        shapes[f"`size`, {name} ({width_m / diameter_m:.2f} of its diameter)"] = 0.08, wheel.rings
    return shapes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--discs", type=int, default=300, help="how many random discs")
    parser.add_argument("--keep", type=int, default=0, help="print this many, for the tests")
    arguments = parser.parse_args()

    errors = []
    for seed in range(arguments.discs):
        description = random_disc(seed)
        limits_rad_s = reference_limits_rad_s(description)
        disc = our_disc(*description)
        for criterion, expected in zip(CRITERIA, limits_rad_s):
            errors.append(disc.speed_limit_rad_s(ALLOWABLE_PA, criterion) / expected - 1)
        if seed < arguments.keep:
            print(f"{description, tuple(round(limit, 2) for limit in limits_rad_s)},")
    print(f"Plane stress, {arguments.discs} discs, four criteria: the limit of speed differs by")
    print(f"  {min(errors):+.4%} to {max(errors):+.4%}; the tolerance is {TOLERANCE:.1%}")

    print("Hoop stress along the bore of the solid body, against plane stress (mean, highest):")
    for name, (bore_m, rings) in thick_discs().items():
        plane_pa = next(our_disc(0.3, bore_m, rings, 0).stresses(1))[2]
        mean_pa, highest_pa = solid_bore_stress_pa(bore_m, rings)
        print(f"  {name:<44}{mean_pa / plane_pa - 1:+7.1%}{highest_pa / plane_pa - 1:+8.1%}")
    raise SystemExit(max(map(abs, errors)) > TOLERANCE)


if __name__ == "__main__":
    main()
