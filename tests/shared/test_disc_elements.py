"""Disc limits against scikit-fem. The numbers are from `tools/compare_discs.py --keep 8`."""

from checks import close
from rimguard.formulas.disc import Disc
from rimguard.formulas.materials import Material

CRITERIA = ("von-mises", "tresca", "max-stress", "max-strain")
# (Poisson's ratio, bore_m, rings, the blades' kg m), then the rad/s at 200 MPa by each criterion.
DISCS = (
    ((0.33, 0.002, [(0.154, 0.061, 0.048)], 0.106), (2176.32, 2176.29, 2176.29, 2176.31)),
    ((0.33, 0.088, [(0.238, 0.073)], 0.308), (1359.81, 1359.81, 1359.81, 1359.81)),
    ((0.33, 0, [(0.204, 0.095)], 0.217), (2307.56, 2307.56, 2307.56, 2819.13)),
    (
        (
            0.33,
            0.141,
            [
                (0.227, 0.087, 0.07),
                (0.567, 0.087),
                (0.593, 0.043, 0.08),
                (0.732, 0.07),
                (1.028, 0.06, 0.091),
            ],
            0,
        ),
        (347.0, 347.0, 347.0, 347.0),
    ),
    ((0.3, 0.002, [(0.391, 0.071, 0.029)], 0), (1086.52, 1086.48, 1086.48, 1086.5)),
    (
        (0.33, 0.15, [(0.523, 0.069), (0.67, 0.03), (0.747, 0.07, 0.041)], 0),
        (515.38, 515.38, 515.38, 515.38),
    ),
    (
        (0.33, 0.002, [(0.04, 0.028), (0.399, 0.057, 0.05), (0.43, 0.072, 0.035)], 1.741),
        (631.7, 631.69, 631.69, 631.7),
    ),
    (
        (0.25, 0, [(0.353, 0.019), (0.647, 0.056), (0.965, 0.074), (1.094, 0.021)], 0),
        (359.88, 359.88, 359.88, 415.56),
    ),
)


def test_limits_agree_with_finite_elements():
    for (poisson, bore_m, rings, blades_kg_m), limits_rad_s in DISCS:
        disc = Disc(Material(7850, 210e9, poisson), bore_m, rings, blades_kg_m, 1)
        for criterion, expected_rad_s in zip(CRITERIA, limits_rad_s):
            close(disc.speed_limit_rad_s(200e6, criterion), expected_rad_s, rel=0.0004)
