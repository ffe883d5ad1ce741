"""Two open families of faults. A fault is a few random spells, each with rules drawn afresh."""

from math import log

from campaign.machine import Machine, Motion, choice, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from campaign.machine import Pickup, Teeth

    Rule = Callable[[float, float, int], bool]  # Whether that tooth gives its pulse.
    Source = Callable[[Machine, Pickup, float, float], Iterator[float]]

_NEVER_S = 1e9


def _spell_ends_s(machine: Machine, from_s: float) -> float:
    if machine.random.uniform(0, 1) < 0.4:
        return _NEVER_S
    return from_s + spread(machine.random, 0.001, 1) * machine.setpoint / machine.gain


def losing(machine: Machine, pickup: "Pickup", teeth: "Teeth", from_s: float) -> "Iterator[float]":
    """Yield the teeth that get through one or two rules, which change from spell to spell."""
    rules: list[Rule] = []
    for tooth in teeth:
        if tooth[0] >= from_s:
            period_s = 1 / (tooth[1] * pickup.ratio * pickup.wheel.places)
            makers = [
                choice(machine.random, _RULES) for _ in range(choice(machine.random, (1, 1, 2)))
            ]
            rules = [make(machine, pickup, period_s) for make in makers]
            from_s = _spell_ends_s(machine, tooth[0])
        for rule in rules:
            if not rule(*tooth):
                break
        else:
            yield tooth[0]


def _chain(machine: Machine, _pickup: "Pickup", _period_s: float) -> "Rule":
    """A random automaton: each state has its own chance of a pulse, and of moving on."""
    random = machine.random
    states = [
        (choice(random, (0, 0, 1, 1, random.uniform(0, 1))), spread(random, 0.003, 3))
        for _ in range(1 + int(random.uniform(0, 4)))
    ]
    state = 0

    def gives(_time_s: float, _speed: float, _number: int) -> bool:
        nonlocal state
        if random.uniform(0, 1) < states[state][1]:
            state = (state + 1) % len(states)
        return random.uniform(0, 1) < states[state][0]

    return gives


def _mask(machine: Machine, pickup: "Pickup", _period_s: float) -> "Rule":
    """A pattern that repeats with the wheel or by itself: a sector, some teeth, a divider."""
    random, edges = machine.random, pickup.wheel.edges
    length = choice(random, (edges, 2 * edges, int(spread(random, 2, 40))))
    share, start = spread(random, 0.02, 0.9), int(random.uniform(0, length))
    lost = {(start + n) % length for n in range(1 + int(share * (length - 1)))}
    if random.uniform(0, 1) < 0.5:
        lost = {int(random.uniform(0, length)) for _ in lost}
    count = 0

    def gives(_time_s: float, _speed: float, _number: int) -> bool:
        nonlocal count
        count += 1
        return count % length not in lost

    return gives


def _recovering(machine: Machine, _pickup: "Pickup", period_s: float) -> "Rule":
    """Blind for a while after each pulse. If that time grows, the pulses act out a stop."""
    random = machine.random
    blind_s = period_s * choice(random, (random.uniform(0.85, 1), spread(random, 0.5, 4)))
    growth, jitter = (
        choice(random, (1, 1, spread(random, 1.001, 1.5))),
        choice(random, (0, 0.01, 0.1)),
    )
    ready_s = 0.0

    def gives(time_s: float, _speed: float, _number: int) -> bool:
        nonlocal ready_s, blind_s
        if time_s < ready_s:
            return False
        ready_s = time_s + blind_s * random.uniform(1 - jitter, 1 + jitter)
        blind_s = min(blind_s * growth, _NEVER_S)
        return True

    return gives


def _fading(machine: Machine, pickup: "Pickup", period_s: float) -> "Rule":
    """The faster the shaft, the more is lost."""
    random = machine.random
    first = 1 / (period_s * pickup.ratio * pickup.wheel.places)
    last = first * (1 + spread(random, 0.01, 1))
    return lambda _time_s, speed, _number: random.uniform(first, last) > speed


def _only_troughs(machine: Machine, _pickup: "Pickup", period_s: float) -> "Rule":
    """It passes only those teeth that come slowly."""
    least_s, last_s = period_s * machine.random.uniform(0.8, 1.1), 0.0

    def gives(time_s: float, _speed: float, _number: int) -> bool:
        nonlocal last_s
        since_s, last_s = time_s - last_s, time_s
        return since_s > least_s

    return gives


_RULES = (_chain, _chain, _mask, _mask, _recovering, _recovering, _fading, _only_troughs)


def anything(
    machine: Machine,
    pickup: "Pickup",
    teeth: "Teeth",
    from_s: float,
    motion: Motion,
    sources: "tuple[Source, ...]" = (),
) -> "Iterator[float]":
    """Yield true teeth, and from that moment on false pulses, with or without some true ones."""
    random = machine.random
    false = _false_pulses(machine, pickup, from_s, motion, sources or (hum, static, ghost, ghost))
    true: Iterable[float] = (tooth[0] for tooth in teeth if tooth[0] < from_s)
    if not sources and random.uniform(0, 1) < 0.3:
        true = losing(machine, pickup, teeth, from_s)
    false_s = next(false, _NEVER_S)
    for time_s in true:
        while false_s < time_s:
            yield false_s
            false_s = next(false, _NEVER_S)
        yield time_s
    while false_s < _NEVER_S:
        yield false_s
        false_s = next(false, _NEVER_S)


def _false_pulses(
    machine: Machine,
    pickup: "Pickup",
    from_s: float,
    motion: Motion,
    sources: "tuple[Source, ...]",
) -> "Iterator[float]":
    speed = motion.speed_at(from_s) or machine.least
    while from_s < motion.time_s:
        until_s = min(_spell_ends_s(machine, from_s), motion.time_s)
        for time_s in choice(machine.random, sources)(machine, pickup, speed, until_s - from_s):
            if from_s + time_s >= until_s:
                break
            yield from_s + time_s
        from_s = until_s


def hum(machine: Machine, _pickup: "Pickup", _speed: float, _lasts_s: float) -> "Iterator[float]":
    period_s = 1 / choice(machine.random, (50, 60, 100, 120))
    time_s = machine.random.uniform(0, period_s)
    while True:
        yield time_s
        time_s += period_s


def static(machine: Machine, pickup: "Pickup", speed: float, _lasts_s: float) -> "Iterator[float]":
    mean_s = spread(machine.random, 0.3, 20) / (speed * pickup.ratio * pickup.wheel.edges)
    time_s = 0.0
    while True:
        time_s -= mean_s * log(machine.random.uniform(1e-9, 1))
        yield time_s


def ghost(machine: Machine, pickup: "Pickup", speed: float, lasts_s: float) -> "Iterator[float]":
    """The teeth of a shaft that is not there: a stuck rate, a carrier, a slipping wheel."""
    random = machine.random
    other = machine.setpoint * spread(random, 0.02, 1)
    motion = Motion(choice(random, (speed, speed, other)))
    motion.ramp(choice(random, (motion.speed, 0, other)), machine.gain * spread(random, 0.1, 10))
    motion.go(motion.speed, lasts_s)
    return (tooth[0] for tooth in pickup.teeth(motion))
