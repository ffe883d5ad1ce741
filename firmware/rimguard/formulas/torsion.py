"""A drive train that twists: a tree of inertias on shafts, couplings and gears.

Valid for linear links and rigid meshes with no backlash. The tree is folded from its leaves, by
Holzer's method in impedances, so that a very stiff link costs no digits.
"""

import cmath
from collections import namedtuple
from math import cos, pi, sin, sqrt

from rimguard.formulas import as_material, require
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from rimguard.formulas.materials import AnyMaterial

# Each figure is at the station's own shaft, which makes `ratio` turns to the rotor's one. Its
# damping is to the ground. Its link, None for the first, turns with it and leads to an earlier
# station by index; a change of ratio is a mesh there. A link's inertia is spread along it.
Station = namedtuple("Station", ("inertia_kg_m2", "ratio", "damping_n_m_s", "link"))
Link = namedtuple(
    "Link", ("to", "stiffness_n_m_rad", "inertia_kg_m2", "damping_n_m_s", "loss_factor")
)

_MOST_STATIONS = 32
MOST_MODES = 64
_LONGEST_PIECE = 1.5  # Of a wave's phase along a link, so that a piece has no mode of its own.
_HALVINGS = 24
_HIGHEST_RAD_S = 1e8
_TRIAL_LOSS = 1e-3
_TINY = 1e-12


def shaft_link(
    to: int, length_m: float, diameter_m: float, bore_m: float, material: "AnyMaterial"
) -> Link:
    """Return a round shaft as an undamped link: k = G Ip / L, and J = rho Ip L.

    Valid for a uniform, elastic shaft, by definition.

    >>> round(shaft_link(0, 1.0, 0.05, 0, "steel").stiffness_n_m_rad)
    49559
    """
    material = as_material(material)
    require.whole(0, _MOST_STATIONS - 1, to=to)
    require.positive(length_m=length_m, diameter_m=diameter_m)
    require.not_negative(bore_m=bore_m)
    require.below(diameter_m, "diameter_m", bore_m=bore_m)
    polar_m4 = pi / 32 * (diameter_m**4 - bore_m**4)
    inertia_kg_m2 = material.density_kg_m3 * polar_m4 * length_m
    return Link(to, material.shear_modulus_pa * polar_m4 / length_m, inertia_kg_m2, 0.0, 0.0)


class Train(Shown):
    """Up to 32 stations. `inertia_kg_m2` is that of all of them, as the rotor feels it.

    Each figure is referred by its ratio squared. Valid for linear links. Source: Holzer's method,
    compared with openTorsion.

    >>> coupling = Link(0, 6000, 0, 0, 0.15)
    >>> train = Train([Station(1.5, 1, 0, None), Station(2.0, 1, 0, coupling)])
    >>> [round(rad_s, 2) for rad_s in train.natural_frequencies_rad_s()]
    [83.67]
    """

    _SHOWN = "inertia_kg_m2"

    def __init__(self, stations: "Sequence[Station]") -> None:
        require.listed((4,), 1, _MOST_STATIONS, stations=stations)
        self.stations = stations
        self.inertia_kg_m2 = 0.0
        self.referred: list[tuple] = []  # Inertia, damping and link, at the rotor's speed.
        for index, (inertia_kg_m2, ratio, damping_n_m_s, link) in enumerate(stations):
            require.not_negative(inertia_kg_m2=inertia_kg_m2, damping_n_m_s=damping_n_m_s)
            require.positive(ratio=ratio)
            if bool(link) != bool(index):
                raise ValueError("stations each need a link, except the first")
            square = ratio * ratio
            link = link and _referred(link, index, square)
            self.referred.append((inertia_kg_m2 * square, damping_n_m_s * square, link))
            self.inertia_kg_m2 += inertia_kg_m2 * square + (link.inertia_kg_m2 if link else 0)
        require.positive(inertia_kg_m2=self.inertia_kg_m2)

    def modes_below(self, frequency_rad_s: float) -> int:
        """Return how many natural frequencies lie below this one, without finding any.

        >>> train = Train([Station(1.5, 1, 0, None), Station(2, 1, 0, Link(0, 6000, 0, 0, 0))])
        >>> train.modes_below(80), train.modes_below(90)
        (0, 1)
        """
        require.positive(frequency_rad_s=frequency_rad_s)
        impedances = [-each[0] * frequency_rad_s**2 for each in self.referred]
        count = -1  # The train's free turning is no mode.
        for index in range(len(impedances) - 1, 0, -1):
            to, stiffness, inertia = self.referred[index][2][:3]
            phase = frequency_rad_s * sqrt(inertia / stiffness)
            if phase > pi * (MOST_MODES + 2):
                return int(phase / pi)  # At least so many, which is more than anyone may ask for.
            pieces = 1 + int(phase / _LONGEST_PIECE)
            phase, stiffness, impedance = phase / pieces, stiffness * pieces, impedances[index]
            flexibility = (sin(phase) / phase if phase else 1) / stiffness
            for _ in range(pieces):
                divisor = cos(phase) + impedance * flexibility or _TINY
                count += divisor < 0
                impedance = (impedance * cos(phase) - stiffness * phase * sin(phase)) / divisor
            impedances[to] += impedance
        return max(count + (impedances[0] < 0), 0)

    def natural_frequencies_rad_s(self, count: int = 6) -> "list[float]":
        """Return the lowest `count`, undamped, or all if there are fewer. Twins come twice.

        >>> train = Train([Station(1.5, 1, 0, None), Station(2, 1, 0, Link(0, 6000, 0, 0, 0))])
        >>> round(train.natural_frequencies_rad_s(1)[0], 1)
        83.7
        """
        require.whole(0, MOST_MODES, count=count)
        found: list[float] = []
        high = 1e-3
        for mode in range(count):
            while self.modes_below(high) <= mode:
                high *= 2
                if high > _HIGHEST_RAD_S:
                    return found
            low, top = high / 2, high
            for _ in range(_HALVINGS):
                middle = (low + top) / 2
                low, top = (middle, top) if self.modes_below(middle) <= mode else (low, middle)
            found.append(top)
        return found

    def respond(
        self, frequency_rad_s: float, torques_n_m: "Sequence[complex]"
    ) -> "tuple[list[complex], list[complex]]":
        """Return each station's swing in rad, and the elastic torque at its link's far end.

        All are complex amplitudes at each station's own shaft, as are the torques applied.

        >>> train = Train([Station(1.5, 1, 0, None), Station(2, 1, 0, Link(0, 6000, 0, 0, 0))])
        >>> round(abs(train.respond(200, [300, 0])[1][1]), 1)
        36.4
        """
        require.positive(frequency_rad_s=frequency_rad_s)
        ratios = [station.ratio for station in self.stations]
        require.listed((), len(ratios), len(ratios), torques_n_m=torques_n_m)
        try:
            torques = [(0j + torque) * ratio for torque, ratio in zip(torques_n_m, ratios)]
        except TypeError:
            raise ValueError("torques_n_m must be numbers") from None
        angles, carried = self._fold(frequency_rad_s, torques)
        return [a * r for a, r in zip(angles, ratios)], [t / r for t, r in zip(carried, ratios)]

    def mode_shape(self, frequency_rad_s: float) -> "list[float]":
        """Return each station's swing at a natural frequency, at the rotor; the largest is 1.

        >>> train = Train([Station(1.5, 1, 0, None), Station(2, 1, 0, Link(0, 6000, 0, 0, 0))])
        >>> [round(figure, 2) for figure in train.mode_shape(83.666)]
        [1.0, -0.75]
        """
        require.positive(frequency_rad_s=frequency_rad_s)
        # Uneven torques, so that they stir every mode.
        torques = [cos(2.4 * index) * sqrt(each[0]) for index, each in enumerate(self.referred)]
        angles = self._fold(frequency_rad_s, list(torques), _TRIAL_LOSS / 100)[0]
        largest = max(angles, key=abs) or 1
        return [(angle / largest).real for angle in angles]

    def step_swings_rad_s(self, frequency_rad_s: float, station: int) -> "list[float]":
        """Return how far this mode swings each speed when a load is let go at `station`.

        The load is 1 N m at the rotor, and the frequency is a natural one.

        >>> train = Train([Station(1.5, 1, 0, None), Station(2, 1, 0, Link(0, 6000, 0, 0, 0))])
        >>> [round(1000 * rad_s, 2) for rad_s in train.step_swings_rad_s(83.666, 1)]
        [3.41, 2.56]
        """
        require.positive(frequency_rad_s=frequency_rad_s)
        require.whole(0, len(self.stations) - 1, station=station)
        torques: list[complex] = [index == station for index in range(len(self.stations))]
        angles = self._fold(frequency_rad_s, torques, _TRIAL_LOSS)[0]
        return [abs(angle) * _TRIAL_LOSS * frequency_rad_s for angle in angles]

    def _fold(
        self, rad_s: float, torques: "list[complex]", only_loss: float = 0.0
    ) -> "tuple[list[complex], list[complex]]":
        """Solve with all referred to the rotor. `only_loss` replaces every kind of damping."""
        viscous = 0 if only_loss else 1j * rad_s
        impedances = [viscous * c - inertia * rad_s**2 for inertia, c, _ in self.referred]
        folded = []
        for index in range(len(impedances) - 1, 0, -1):
            to, stiffness, inertia, damping, loss = self.referred[index][2]
            spring = stiffness * complex(1, only_loss or loss) + viscous * damping
            cosine, flexibility, mass = 1 + 0j, 1 / spring, 0j
            if inertia:
                phase = rad_s * cmath.sqrt(inertia / spring)
                cosine, sine = cmath.cos(phase), cmath.sin(phase)
                flexibility, mass = flexibility * sine / phase, spring * phase * sine
            divisor = cosine + impedances[index] * flexibility or _TINY
            impedance = (impedances[index] * cosine - mass) / divisor
            impedances[to] += impedance
            torques[to] += torques[index] / divisor
            folded.append((divisor, flexibility, impedance, stiffness / spring))
        angles, carried = [torques[0] / (impedances[0] or _TINY)], [0j]
        for index in range(1, len(impedances)):
            divisor, flexibility, impedance, elastic = folded.pop()
            parent = angles[self.referred[index][2].to]
            angles.append((parent + torques[index] * flexibility) / divisor)
            carried.append(elastic * (torques[index] / divisor - impedance * parent))
        return angles, carried


def _referred(link: Link, station: int, square: float) -> Link:
    require.listed((), 5, 5, link=link)
    to, stiffness_n_m_rad, inertia_kg_m2, damping_n_m_s, loss_factor = link
    require.whole(0, station - 1, to=to)
    require.positive(stiffness_n_m_rad=stiffness_n_m_rad)
    require.not_negative(inertia_kg_m2=inertia_kg_m2, damping_n_m_s=damping_n_m_s)
    require.within(0, 2, loss_factor=loss_factor)
    figures = stiffness_n_m_rad * square, inertia_kg_m2 * square, damping_n_m_s * square
    return Link(to, *figures, loss_factor)
