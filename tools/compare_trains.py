"""Natural frequencies, ripples and torques of random drive trains against openTorsion.

pip install -e ".[compare]" && python tools/compare_trains.py [TRAINS]

openTorsion gets each train referred to the rotor, with a heavy link cut into elements. Exits with
1 if a figure is out of tolerance.
"""

import random
import sys
from collections import defaultdict

import numpy as np
import opentorsion
from scipy.linalg import eigh

from rimguard.formulas.torsion import Link, Station, Train
from rimguard.formulas.torsion_response import Vibration

Order = tuple[int, float, float, float]  # station, order, amplitude_n_m, phase_rad

TOLERANCES = {"frequency": 1e-3, "irregularity": 2e-2, "torque": 2e-2}
ELEMENTS = 250
MODES = 8
RATED_RAD_S = 150.0


def random_train(seed: int) -> tuple[list[Station], list[Order]]:
    rng, heavy_links = random.Random(seed), 2
    stations = [Station(10 ** rng.uniform(-1, 1), 1, rng.uniform(0, 2), None)]
    for index in range(1, rng.randint(2, 32)):
        to = index - 1 if rng.random() < 0.75 else rng.randrange(index)
        ratio = stations[to].ratio if rng.random() < 0.8 else rng.choice([0.5, 1, 2, 3.5])
        heavy = heavy_links > 0 and rng.random() < 0.15
        heavy_links -= heavy
        figures = 10 ** rng.uniform(4, 6.5), heavy * rng.uniform(0.1, 3), rng.choice([0, 5])
        link = Link(to, *figures, rng.uniform(0.01, 0.2))
        stations.append(Station(10 ** rng.uniform(-2, 1), ratio, rng.choice([0, 0.5]), link))
    orders = [
        (rng.randrange(len(stations)), rng.randint(1, 6), rng.uniform(20, 300), rng.uniform(0, 6))
        for _ in range(rng.randint(1, 4))
    ]
    return stations, list(orders)


class Peer:
    def __init__(self, stations: list[Station]) -> None:
        self.stations, nodes = stations, 0
        # The stations come last, since openTorsion wants its last node to be an end.
        self.first = first = (ELEMENTS - 1) * sum(bool(s.link.inertia_kg_m2) for s in stations[1:])
        self.first_elements: dict[int, tuple] = {}
        shafts, lossy = [], []
        for index, (_, ratio, _, link) in enumerate(stations[1:], 1):
            count, square = ELEMENTS if link.inertia_kg_m2 else 1, ratio**2
            chain = [first + link.to, *range(nodes, nodes + count - 1), first + index]
            nodes += count - 1
            k, c = count * square * link.stiffness_n_m_rad, count * square * link.damping_n_m_s
            sixth = square * link.inertia_kg_m2 / count / 6  # What its elements take as `I`.
            for left, right in zip(chain, chain[1:]):
                shafts.append(opentorsion.Shaft(left, right, k=k, I=sixth, c=c))
                lossy.append(opentorsion.Shaft(left, right, k=k * link.loss_factor))
            self.first_elements[index] = chain[0], chain[1], k, c, sixth, link.loss_factor
        disks = [
            opentorsion.Disk(first + index, inertia * ratio**2, damping * ratio**2)
            for index, (inertia, ratio, damping, _) in enumerate(stations)
        ]
        self.assembly = opentorsion.Assembly(shafts, disks)
        self.losses = opentorsion.Assembly(lossy, disks).K

    def frequencies_rad_s(self) -> list[float]:
        return list(np.sqrt(eigh(self.assembly.K, self.assembly.M, eigvals_only=True)[1:]))

    def swings(self, orders: list[Order], rad_s: float) -> tuple[list[float], list[float]]:
        """Return each station's irregularity, and the vibratory torque in each link."""
        assembly, ratios = self.assembly, [station.ratio for station in self.stations]
        torques = np.zeros((len(assembly.M), len(orders)), complex)
        for column, (station, _, amplitude_n_m, phase_rad) in enumerate(orders):
            felt_n_m = ratios[station] * amplitude_n_m
            torques[self.first + station, column] = felt_n_m * np.exp(1j * phase_rad)
        per_turn = np.array([order * ratios[station] for station, order, _, _ in orders])
        angles, speeds = assembly.ss_response(
            torques, per_turn * rad_s, C_func=lambda w: assembly.C + self.losses / w
        )
        waves = np.exp(1j * np.outer(per_turn, np.linspace(0, 4 * np.pi, 8000)))
        carried, w = [], per_turn * rad_s
        for index, (left, right, k, c, sixth, loss) in self.first_elements.items():
            # The twist gives the torque at the element's middle. Its inertia adds to the end's.
            inertial = sixth * w**2 * (2 * angles[left] + angles[right])
            twist = angles[right] - angles[left] + inertial / (k * (1 + 1j * loss) + 1j * w * c)
            carried.append(np.ptp((k * twist @ waves).real) / 2 / ratios[index])
        return list(np.ptp((speeds[self.first :] @ waves).real, axis=1) / rad_s), carried


def compare(stations: list[Station], orders: list[Order], errors: dict[str, list[float]]) -> None:
    train, peer = Train(stations), Peer(stations)
    ours, theirs = train.natural_frequencies_rad_s(MODES), peer.frequencies_rad_s()[:MODES]
    errors["frequency"] += [abs(a / b - 1) for a, b in zip(ours, theirs, strict=True)]
    vibration = Vibration(train, RATED_RAD_S)
    for order in orders:
        vibration.add_order(*order)
    for rad_s in (RATED_RAD_S, ours[0] / vibration.orders[0]):
        ripples, torques_n_m = peer.swings(orders, rad_s)
        for kind, figures, ask, first in (
            ("irregularity", ripples, vibration.irregularity, 0),
            ("torque", torques_n_m, vibration.torque_n_m, 1),
        ):
            least = 1e-6 * max(figures)  # Below it the peer has no digits.
            for index, figure in enumerate(figures, first):
                errors[kind].append(abs(ask(index, rad_s) - figure) / max(figure, least))


def main(trains: int) -> int:
    errors: dict[str, list[float]] = defaultdict(list)
    for seed in range(trains):
        compare(*random_train(seed), errors)
    print(f"{trains} trains, {len(errors['frequency'])} modes")
    for kind, tolerance in TOLERANCES.items():
        print(f"  worst {kind:13} {max(errors[kind]):.5f}  of {tolerance}")
    return int(any(max(errors[kind]) > tolerance for kind, tolerance in TOLERANCES.items()))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 50))
