"""What a pickup and its cable do to the teeth: noise that must be borne, and failures."""

from math import log

from campaign.machine import Machine, choice, spread
from rimguard_host.rig._failing import fading, saturating

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    Teeth = Iterable[tuple[float, float, int]]

FAILURES = (
    "cut",
    "fading",
    "saturating",
    "sector",
    "teeth",
    "comes and goes",
    "dropouts",
    "divided",
    "every nth",
    "hum",
    "static",
)

_RINGING_S = 15e-6
_BURST_EDGES, _BURST_STEP_S = 20, 50e-6


def with_noise(machine: Machine, times_s: "Iterable[float]") -> "Iterator[float]":
    """Add ringing after every seventh tooth, and lone stray pulses."""
    random, edges = machine.random, machine.wheel.edges
    # Ringing dies away within the dead time, or the pickup is too slow for its wheel.
    ringing_s = min(_RINGING_S, 0.75 * machine.plan.dead_ticks / machine.plan.clock_hz)
    apart = 3 * edges + 3 if edges < 24 else 5
    next_stray, last_s = 2 * apart, 0.0
    for count, time_s in enumerate(times_s):
        if count and time_s - last_s > ringing_s:
            if count % 7 == 0:
                yield last_s + ringing_s
            if count >= next_stray:
                yield random.uniform(last_s + ringing_s, time_s)
                next_stray = count + apart + int(random.uniform(0, 2 * edges + 100))
        last_s = time_s
        yield time_s


def with_bursts(
    machine: Machine, times_s: "Iterable[float]", from_s: float, until_s: float
) -> "Iterator[float]":
    """Add a motor drive's switching: 20 edges in 0.95 ms, about once a turn at rated speed."""
    every_s = max(machine.random.uniform(0.99, 1.03) / machine.rated, 0.01)
    burst_s, edge = from_s, 0
    for time_s in times_s:
        while burst_s < until_s and burst_s + edge * _BURST_STEP_S < time_s:
            yield burst_s + edge * _BURST_STEP_S
            edge = (edge + 1) % _BURST_EDGES
            burst_s += 0 if edge else every_s
        yield time_s


def failing(
    machine: Machine, teeth: "Teeth", kind: str, at_s: float, speed: float
) -> "Iterator[float]":
    """Yield the edges of a pickup that fails in this way at that moment and speed."""
    gives = _gives(machine, kind, at_s, speed)
    next_s = _false_pulses(machine, kind, speed)
    false_s = at_s + next_s()
    for time_s, _, number in teeth:
        while false_s < time_s:
            yield false_s
            false_s += next_s()
        if time_s < at_s or gives(time_s, number):
            yield time_s


def _false_pulses(machine: Machine, kind: str, speed: float) -> "Callable[[], float]":
    """Return the source of the intervals between whatever takes the teeth's place."""
    random = machine.random
    if kind == "hum":
        period_s = 1 / choice(random, (50, 60, 100, 120))
        return lambda: period_s
    if kind == "static":
        mean_s = spread(random, 0.3, 20) / (speed * machine.wheel.edges)
        return lambda: -mean_s * log(random.uniform(1e-9, 1))
    return lambda: 1e9


def _gives(
    machine: Machine, kind: str, at_s: float, speed: float
) -> "Callable[[float, int], bool]":
    random, edges = machine.random, machine.wheel.edges
    period_s = 1 / (speed * machine.wheel.places)
    if kind in ("fading", "saturating"):
        if kind == "fading":
            fault = fading(random, at_s, at_s + spread(random, 0.01, 1) * speed / machine.gain)
        else:
            recovery_s = period_s / random.uniform(1, 1.1)
            fault = saturating(random, recovery_s, choice(random, (0, 0.01, 0.1)))
        return lambda time_s, _: fault(time_s)
    if kind in ("sector", "teeth"):
        lost = list(range(1 + int(edges * spread(random, 0.01, 0.8))))
        lost = [int(random.uniform(0, edges)) for _ in lost] if kind == "teeth" else lost
        gone = set(lost)
        return lambda _, number: number % edges not in gone
    if kind == "comes and goes":
        cycle_s, share = (
            spread(random, 3 * period_s, 3 * period_s + 0.2),
            random.uniform(0.05, 0.9),
        )
        return lambda time_s, _: (time_s - at_s) / cycle_s % 1 > share
    if kind == "dropouts":
        share, cut_s = (
            spread(random, 0.01, 0.7),
            at_s + spread(random, 0.01, 2) * speed / machine.gain,
        )
        return lambda time_s, _: time_s < cut_s and random.uniform(0, 1) > share
    if kind in ("divided", "every nth"):
        return _counting(kind == "divided", int(spread(random, 2, 5 if kind == "divided" else 40)))
    return lambda *_: False


def _counting(keeps_nth: bool, every: int) -> "Callable[[float, int], bool]":
    count = 0

    def gives(_time_s: float, _number: int) -> bool:
        nonlocal count
        count += 1
        return (count % every == 0) == keeps_nth

    return gives
