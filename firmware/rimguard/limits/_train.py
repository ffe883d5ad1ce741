"""A drive train that twists: its ripple at the pickup, its resonances, and its links' torques."""

from collections import namedtuple

from rimguard.formulas.torsion import _MOST_MODES, Link, Station, Train
from rimguard.formulas.torsion_response import Vibration
from rimguard.limits import ripple
from rimguard.limits._drive import Drive
from rimguard.limits._running import _figure, _running_rad_s
from rimguard.limits.assessment import ROUNDING, Assessment, rpm
from rimguard.limits.setpoint import _wanted_trip_rad_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# The mode counts from 1 and the order per rotor turn. The link, a station's index, is the one
# that this order loads most, and the torque is this order's there.
Resonance = namedtuple("Resonance", ("mode", "order", "speed_rad_s", "link", "torque_n_m"))

USUAL_HIGHEST_ORDER = 12.0  # And the least: with fewer, strong resonances would go unseen.
_LEAST_LOSS = 2e-4  # Steel's own at its least, which keeps an undamped resonance finite.
_WEAK = 0.1  # Of the mean torque.
_CANCELLED = 0.01  # Of one cylinder's strongest order.
_SHAKING = 0.01  # Of a station's speed, either way.
_TWISTING = 0.25  # Of the strain energy in the link that has most.
_SAME_INERTIA = 1.05
_SWINGING_MODES = 3  # When the load is lost.
_HEAVY = 0.1  # Of the whole inertia: a station that may be the load.


class Shaken:
    """A machine's train with all that shakes it. Speeds are the rotor's."""

    def __init__(self, settings: dict) -> None:
        self.part = part = settings["train"]
        self.names = [station["name"] for station in part["stations"]]
        self.train = build_train(part)
        self.rated_rad_s = settings["speed"]["rated_rad_s"]
        self.vibration = Vibration(self.train, self.rated_rad_s)
        self.mean_n_m = self._add_drive(settings)
        cycle = [abs(term[1]) for source in self.vibration._sources for term in source[0]]
        self._weak_n_m = max(_WEAK * self.mean_n_m, _CANCELLED * max(cycle + [0.0]))
        self._stated = []
        for each in part["orders"]:
            station = self.names.index(each["station"])
            figures = each["amplitude_n_m"], each["phase_rad"], each["speed_exponent"]
            self.vibration.add_order(station, each["order"], *figures)
            self._stated.append(each["order"] * self.train.stations[station].ratio)

    def _add_drive(self, settings: dict) -> float:
        engine, drive = settings.get("engine"), settings.get("drive") or {}
        highest = max(self.part["highest_order"], USUAL_HIGHEST_ORDER)
        ratio = (engine or drive).get("ratio", 1.0)
        stations = {
            cylinder: index
            for index, station in enumerate(self.part["stations"])
            for cylinder in station["cylinders"]
        }
        if engine:
            from rimguard.limits.engine import build_engine

            places = [stations[number + 1] for number in range(engine["cylinders"])]
            return ratio * self.vibration.add_engine(places, build_engine(engine), highest)
        if table := drive.get("torque"):
            curve = ripple.tabulated(table)
            return ratio * self.vibration.add_curve(
                stations[1], curve, table["cycle_rad"], highest
            )
        return 0.0

    def pickup(self) -> int:
        """Return the pickup's station or, if it is not given, the one with the most ripple."""
        if self.part["pickup"]:
            return self.names.index(self.part["pickup"])
        crests = self.vibration._bounds(self.rated_rad_s)[0]
        return crests.index(max(crests))

    def frequencies_rad_s(self, top_rad_s: float, at_least: int) -> "list[float]":
        """Return all that an order can meet below this speed."""
        orders = self.vibration.orders
        count = self.train.modes_below(orders[-1] * top_rad_s) if orders else 0
        if count > _MOST_MODES:
            raise ValueError(
                f"has over {_MOST_MODES} modes within reach of its orders: check its units"
            )
        return self.train.natural_frequencies_rad_s(max(count, at_least))

    def resonances(
        self, frequencies_rad_s: "list[float]", low_rad_s: float, high_rad_s: float
    ) -> "Iterator[Resonance]":
        for mode, frequency_rad_s in enumerate(frequencies_rad_s, 1):
            for order in self.vibration.orders:
                if low_rad_s <= frequency_rad_s / order <= high_rad_s:
                    torques = self.vibration.at_order(order, frequency_rad_s / order)[1]
                    link = self._most_loaded(torques)
                    yield Resonance(mode, order, frequency_rad_s / order, link, abs(torques[link]))

    def _most_loaded(self, torques_n_m: "list[complex]") -> int:
        """Only a link that twists is in the resonance: a stiff one may just pass torque on."""
        links = list(enumerate(self.train.stations))[1:]
        twists = {n: abs(torques_n_m[n]) ** 2 / each.link.stiffness_n_m_rad for n, each in links}
        least = _TWISTING * max(twists.values())
        return max(
            (abs(torques_n_m[n]) * each.ratio, n) for n, each in links if twists[n] >= least
        )[1]

    def matters(self, resonance: Resonance, share: float = 1.0) -> bool:
        """An engine meets some resonance at nearly any speed, and most of them are harmless."""
        felt_n_m = resonance.torque_n_m * self.train.stations[resonance.link].ratio
        stated = any(abs(order / resonance.order - 1) < 1e-4 for order in self._stated)
        if stated or felt_n_m > share * self._weak_n_m:
            return True
        swings = self.vibration.at_order(resonance.order, resonance.speed_rad_s)[0]
        return max(map(abs, swings)) > share * _SHAKING  # A light part needs little torque.

    def limit_n_m(self, station: int) -> "float | None":
        link = self.part["stations"][station]["link"]
        return link and link["torque_limit_n_m"]

    def describe(self, resonance: Resonance) -> str:
        return (
            f"order {resonance.order:.4g} meets torsional mode {resonance.mode} at "
            f"{rpm(resonance.speed_rad_s)}, with {_figure(resonance.torque_n_m)} N*m "
            f'in the link of "{self.names[resonance.link]}"'
        )


def build_train(part: dict) -> Train:
    names = [station["name"] for station in part["stations"]]
    stations = []
    for each in part["stations"]:
        if link := each["link"]:
            loss = link["loss_factor"] or (0 if link["damping_n_m_s"] else _LEAST_LOSS)
            figures = link["stiffness_n_m_rad"], link["inertia_kg_m2"], link["damping_n_m_s"]
            link = Link(*((names.index(link["to"]),) + figures + (loss,)))
        stations.append(Station(each["inertia_kg_m2"], each["ratio"], each["damping_n_m_s"], link))
    return Train(stations)


def check(settings: dict, result: Assessment, listing: bool) -> "tuple[float, float]":
    """Judge the train. Return the pickup's crest over the mean speed, and the mean torque."""
    shaken = Shaken(settings)
    pickup, margin = shaken.pickup(), shaken.part["margin"]
    minimum, maximum = _running_rad_s(settings)
    drive, trip_rad_s = Drive(settings, shaken.mean_n_m), _wanted_trip_rad_s(settings)
    top_rad_s = trip_rad_s if drive.rad_s2 is None else drive.peak_rad_s(trip_rad_s)
    near_rad_s = minimum * (1 - margin), maximum * (1 + margin)
    reach_rad_s = max(top_rad_s, near_rad_s[1])
    frequencies_rad_s = shaken.frequencies_rad_s(reach_rad_s, _SWINGING_MODES)
    resonances = shaken.resonances(frequencies_rad_s, near_rad_s[0], reach_rad_s)
    met = [each for each in resonances if shaken.matters(each)]
    near = [each for each in met if each.speed_rad_s <= near_rad_s[1]]
    running = {minimum, result.rated_rad_s, maximum}
    running |= {each.speed_rad_s for each in near if minimum < each.speed_rad_s < maximum}

    if settings["drive"] and drive.inertia_kg_m2 > _SAME_INERTIA * shaken.train.inertia_kg_m2:
        result.problems.append(
            f"drive.inertia comes to {drive.inertia_kg_m2:.4g} kg*m^2, but the train's stations "
            f"to only {shaken.train.inertia_kg_m2:.4g}: leave it out, or add the missing station"
        )
    _check_resonances(shaken, near, result)
    _check_torques(shaken, running | {each.speed_rad_s for each in near}, result)
    crest = _check_ripple(shaken, pickup, running, settings["speed"], result)
    passed = {top_rad_s} | {each.speed_rad_s for each in met if each.speed_rad_s < top_rad_s}
    _bound_the_rest(shaken, running, {each for each in passed if each > maximum}, result)
    torque_n_m = (drive.rad_s2 or 0.0) * drive.inertia_kg_m2
    result._top_crest += _swing_rad_s(shaken.train, frequencies_rad_s) * torque_n_m / maximum
    if listing:
        from rimguard.limits import _train_remarks

        _train_remarks.add(settings, shaken, pickup, top_rad_s, result)
    return crest / maximum, shaken.mean_n_m


def _check_resonances(shaken: Shaken, near: "list[Resonance]", result: Assessment) -> None:
    """A link with a torque limit is judged by that, and any other by the margin."""
    unproven = [each for each in near if not shaken.limit_n_m(each.link)]
    for resonance in sorted(unproven, key=lambda each: -each.torque_n_m)[:3]:
        result.problems.append(
            f"{shaken.describe(resonance)}, within {100 * shaken.part['margin']:g} % of the "
            "running range: change the link's stiffness or an inertia or, if the link can bear "
            "that, give its torque_limit"
        )


def _check_torques(shaken: Shaken, speeds_rad_s: "set[float]", result: Assessment) -> None:
    limited = [index for index in range(len(shaken.names)) if shaken.limit_n_m(index)]
    worst: dict[int, tuple[float, float]] = {}
    for speed_rad_s in speeds_rad_s if limited else ():
        bounds_n_m = shaken.vibration._bounds(speed_rad_s)[1]
        for link in limited:
            if bounds_n_m[link] > (shaken.limit_n_m(link) or 0):
                found = shaken.vibration.torque_n_m(link, speed_rad_s), speed_rad_s
                worst[link] = max(found, worst.get(link, found))
    for link, (torque_n_m, speed_rad_s) in sorted(worst.items()):
        limit_n_m = shaken.limit_n_m(link) or 0
        if torque_n_m > limit_n_m * ROUNDING**5:
            result.problems.append(
                f'the link of "{shaken.names[link]}" has a vibratory torque of '
                f"{_figure(torque_n_m)} N*m at {rpm(speed_rad_s)}, over its torque_limit of "
                f"{_figure(limit_n_m)}: move the resonance, add damping, or use a stronger link"
            )


def _check_ripple(
    shaken: Shaken, pickup: int, running: "set[float]", speed: dict, result: Assessment
) -> float:
    """Judge the irregularities. Return the highest speed that the pickup sees in running."""
    vibration, crest_rad_s = shaken.vibration, 0.0
    for index, station in enumerate(shaken.part["stations"]):
        limits = [station["irregularity_limit"], index == pickup and speed["irregularity_limit"]]
        limit, worst = min([each for each in limits if each] or [0]), (0.0, 0.0)
        for speed_rad_s in running if limit or index == pickup else ():
            least, most = vibration._speed_extremes(index, speed_rad_s)
            worst = max(worst, (most - least, speed_rad_s))
            if index == pickup:
                crest_rad_s = max(crest_rad_s, speed_rad_s * (1 + most))
                if speed_rad_s == result.rated_rad_s and vibration.orders:
                    result.irregularity = most - least
        if limit and worst[0] > limit * ROUNDING**5:
            result.problems.append(
                f'the irregularity of "{station["name"]}" is {100 * worst[0]:.3g} % at '
                f"{rpm(worst[1])}, over its limit of {100 * limit:g} %: add inertia there, or "
                "move the nearest torsional resonance"
            )
    return crest_rad_s


def _bound_the_rest(
    shaken: Shaken, running: "set[float]", overspeeds: "set[float]", result: Assessment
) -> None:
    """Any part may be at any station, so the peak and the shaft take the worst of them all."""
    ratios = [station.ratio for station in shaken.train.stations]
    for speed_rad_s in running | overspeeds:
        crests, torques_n_m = shaken.vibration._bounds(speed_rad_s)
        if speed_rad_s >= result.rated_rad_s:
            result._top_crest = max(result._top_crest, 1 + max(crests))
        if speed_rad_s in running:
            felt_n_m = max(torque * ratio for torque, ratio in zip(torques_n_m, ratios))
            result._vibratory_n_m = max(result._vibratory_n_m, felt_n_m)


def _swing_rad_s(train: Train, frequencies_rad_s: "list[float]") -> float:
    """Return the most that a station swings, as the links unwind, for each N m of load lost."""
    inertias = [each[0] for each in train._referred]
    heavy = min(_HEAVY * train.inertia_kg_m2, max(inertias))
    most_rad_s = 0.0
    for load in (index for index, inertia in enumerate(inertias) if inertia >= heavy):
        swings = [train._step_swings_rad_s(f, load) for f in frequencies_rad_s[:_SWINGING_MODES]]
        most_rad_s = max([sum(station) for station in zip(*swings)] + [most_rad_s])
    return most_rad_s
