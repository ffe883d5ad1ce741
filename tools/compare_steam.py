"""The work of trapped steam, against IAPWS-IF97 as the iapws package has it (extra `compare`)."""

import random
import sys

from iapws import IAPWS97

from rimguard.formulas.steam import trapped_energy_j

_STATES = 3000


def _reference_j_m3(inlet_pa: float, inlet_k: float, exhaust_pa: float) -> float:
    inlet = IAPWS97(P=inlet_pa / 1e6, T=inlet_k)
    exhaust = IAPWS97(P=exhaust_pa / 1e6, s=inlet.s)
    return 1e3 * (inlet.h - exhaust.h) / inlet.v - (inlet_pa - exhaust_pa)


def main() -> int:
    draw, errors = random.Random(1), []
    for _ in range(_STATES):
        inlet_pa = 1e5 * 60 ** draw.random()
        exhaust_pa = 5e3 * (0.8 * inlet_pa / 5e3) ** draw.random()
        boiling_k = IAPWS97(P=inlet_pa / 1e6, x=1).T + 0.01
        inlet_k = boiling_k + (823 - boiling_k) * draw.random() ** 2
        state = inlet_pa, inlet_k, exhaust_pa
        errors.append(trapped_energy_j(*state, 1.0) / _reference_j_m3(*state) - 1)
    print(f"{_STATES} states: from {100 * min(errors):+.2f} to {100 * max(errors):+.2f} %")
    return int(max(map(abs, errors)) > 0.02)


if __name__ == "__main__":
    sys.exit(main())
