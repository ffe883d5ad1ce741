"""Critical speeds against those that finite elements and ROSS gave."""

from checks import SINGLE_PRECISION, close
from rimguard.formulas.shaft_whirl import critical_speeds
from shaft_references import FINITE_ELEMENTS, ROSS, steel_shaft


def _agree(rows, rel):
    for row in rows:
        found = critical_speeds(steel_shaft(*row[:4]))
        assert len(found) == 3
        for speed_rad_s, expected_rad_s in zip(found, row[4]):
            close(speed_rad_s, expected_rad_s, rel)


def test_random_shafts_agree_with_beam_elements():
    _agree(FINITE_ELEMENTS, 0.005 if SINGLE_PRECISION else 0.00008)


def test_rotors_with_discs_agree_with_ross():
    _agree(ROSS, 0.0006)  # As the README claims.
