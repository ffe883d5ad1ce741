"""What a sound pickup's cable does to its edges: noise and gaps that must be borne."""

from campaign.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

_RINGING_S = 15e-6
_BURST_EDGES, _BURST_STEP_S = 20, 50e-6


def with_noise(machine: Machine, pickup: int, times_s: "Iterable[float]") -> "Iterator[float]":
    """Add ringing after every seventh tooth, and lone stray pulses."""
    random, plan = machine.random, machine.plan.pickups[pickup]
    edges = plan.wheel.edges
    # Ringing dies away within the dead time, or the pickup is too slow for its wheel.
    dead_pitches = 1 / 16 if plan.few_teeth or plan.wheel.index_teeth else 1 / 4
    ringing_s = min(_RINGING_S, 0.75 * dead_pitches * plan.pitch_ticks / plan.clock_hz)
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


def with_gaps(
    machine: Machine, pickup: int, times_s: "Iterable[float]", longest_s: float
) -> "Iterator[float]":
    """Now and then lose one pulse, and those that follow it within some part of `longest_s`."""
    random, apart = machine.random, 4 * machine.pickups[pickup].wheel.edges + 20
    next_gap, clear_s, ends_s = int(random.uniform(0, 4 * apart)), 0.0, 0.0
    for count, time_s in enumerate(times_s):
        if count >= next_gap and time_s > clear_s:
            ends_s = time_s + random.uniform(0, longest_s)
            clear_s = ends_s + 4 * longest_s
        if time_s > ends_s:
            yield time_s
        else:
            next_gap = count + apart + int(random.uniform(0, 4 * apart))
