"""The kinds of run. Each takes a generator of random numbers and returns what happened."""

import json
import sys
from math import ceil, cos, pi, sqrt

from campaign import signals
from campaign.machine import DRIVEN_S, Machine, Motion, choice, spread
from rimguard.guard import _allowance
from rimguard_host.rig.pickup import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

_NOISY_EDGES = 50_000
_QUICKEST_STOP_S = 0.5
_SHORTEST_STOP_TURNS = 8
_UPSETS = ("none", "noise", "lost pulses", "gaps", "bursts", "mute", "cranks")


def runaway(random: Random, fails: bool = False) -> dict:
    """Run away from steady running, a run-up or a coast; compare the true peak with `check`'s."""
    machine = Machine(random)
    motion, covered_s, story = _until_runaway(machine)
    crossing_s = motion.time_s + (machine.setpoint - motion.speed) / machine.gain
    peak = (machine.limits.peak_rad_s or 0) / (2 * pi)
    motion.ramp(1.2 * peak, machine.gain)
    ripple = choice(random, (0, 0, 0.01, 0.08))
    teeth = machine.teeth(motion, ripple)
    times_s: Iterable[float] = (tooth[0] for tooth in teeth)
    failure = "none"
    if fails and covered_s < crossing_s:
        failure = choice(random, signals.FAILURES)
        if failure == "hum" and machine.warns_of("mains"):
            failure = "cut"
        at_s = random.uniform(covered_s, crossing_s)
        times_s = signals.failing(machine, teeth, failure, at_s, motion.speed_at(at_s))
    elif fails:
        return runaway(random, fails)
    noisy = random.uniform(0, 1) < 0.5
    cause, trip_s = machine.play(
        signals.with_noise(machine, times_s) if noisy else times_s, motion.time_s
    )
    speed = motion.speed_at(trip_s)
    too_soon = trip_s < at_s if fails else speed * (1 + 1.1 * ripple) < 0.99 * machine.setpoint
    return machine.describe() | {
        "story": story,
        "failure": failure,
        "noisy": noisy,
        "ripple": ripple,
        "cause": cause,
        "early": too_soon and speed * (1 + 1.1 * ripple) < 0.99 * machine.setpoint,
        "of_peak": (speed + machine.gain * DRIVEN_S) / peak,
        "late_s": trip_s - crossing_s,
    }


def _until_runaway(machine: Machine) -> "tuple[Motion, float, str]":
    """Return the motion before the load is lost, and from when the promise covers it."""
    random, wheel = machine.random, machine.wheel
    # By then the guard has had its first trusted reading, as docs/guard.md says.
    first_turns = 40 / wheel.places if _allowance.reads_pitches(wheel) else 3 + 16 / wheel.edges
    story = choice(random, ("steady", "run-up", "coast"))
    if story == "run-up":
        motion, gain = Motion(0), machine.gain * random.uniform(0.3, 1)
        motion.ramp(machine.rated * random.uniform(0.5, 1), gain)
        trusted = sqrt((1.2 * machine.least) ** 2 + 2 * gain * first_turns)
        return motion, trusted / gain + 0.02, story
    speed = machine.rated if story == "coast" else random.uniform(machine.least, machine.rated)
    motion = Motion(min(max(speed, 1.2 * machine.least), machine.rated))
    covered_s = first_turns / motion.speed + 0.02
    motion.go(motion.speed, covered_s + random.uniform(0, 4) / motion.speed)
    if story == "coast":
        braking = machine.gain * spread(random, 0.2, 2)
        ahead_turns = 16 / wheel.places if _allowance.reads_pitches(wheel) else 1 + 3 / wheel.edges
        lowest = sqrt((1.2 * machine.least) ** 2 + 2 * braking * ahead_turns)
        motion.ramp(min(random.uniform(lowest, machine.rated), machine.rated), braking)
    return motion, covered_s, story


def failing(random: Random) -> dict:
    return runaway(random, fails=True)


def start_stop(random: Random) -> dict:
    """Start, surge, coast to rest and start again, with one kind of upset that is no fault."""
    machine = Machine(random)
    upset = choice(random, _UPSETS)
    if upset in ("lost pulses", "gaps") and machine.warns_of("lost pulse"):
        upset = "none"
    if upset == "bursts" and (machine.wheel.edges == 1 or machine.rated > 100):
        upset = "noise"
    slow = machine.least * random.uniform(0.8, 2)  # Of cranking, or at which a pickup goes mute.
    if upset in ("mute", "cranks") and 1.5 * slow < 0.75 * machine.rated:
        least = max((1.25 if upset == "mute" else 1.5) * slow, machine.least)
        machine.settings["sensor"]["least_speed_rad_s"] = 2 * pi * least
        machine.check()
    elif upset in ("mute", "cranks"):
        upset = "none"
    motion = Motion(0)
    if upset == "cranks":
        _crank(machine, motion, slow)
    steady_s = _run(machine, motion)
    _run(machine, motion)
    teeth = machine.teeth(motion, choice(random, (0, 0.01, 0.05)))
    cause, time_s = machine.play(_upset(machine, teeth, upset, slow, steady_s), motion.time_s)
    return machine.describe() | {
        "upset": upset,
        "cause": cause,
        "time_s": time_s,
        "of_least": motion.speed_at(time_s) / machine.least,
    }


def _crank(machine: Machine, motion: Motion, speed: float) -> None:
    """Crank and stop within a turn; then crank, fire and fall back."""
    random = machine.random
    for fires in (False, True):
        motion.ramp(speed, machine.gain)
        motion.go(speed, min(random.uniform(3, 20) / speed, 4))
        if fires:
            motion.ramp(min(random.uniform(1.5, 3) * speed, machine.rated), machine.gain)
            motion.ramp(speed, machine.gain * random.uniform(0.3, 2))
        else:
            motion.go(0, min(random.uniform(0.5, 2) / speed, 1))
            motion.go(0, 0.3)


def _run(machine: Machine, motion: Motion) -> "tuple[float, float]":
    """Add a start, a surge and a stop. Return when it was running steadily."""
    random, rated = machine.random, machine.rated
    motion.ramp(rated, machine.gain * random.uniform(0.5, 1))
    steady_s = motion.time_s + 5 / rated
    motion.go(rated, random.uniform(12, 20) / rated)
    steady_end_s = motion.time_s
    motion.ramp(rated * random.uniform(0.6, 0.95), machine.gain * random.uniform(0.5, 2))
    motion.ramp(rated, machine.gain)
    stop_s = rated / (machine.gain * spread(random, 0.4, 2))
    motion.go(0, max(stop_s, _QUICKEST_STOP_S, 2 * _SHORTEST_STOP_TURNS / rated))
    motion.go(0, spread(random, 0.05, 1))
    return steady_s, steady_end_s


def _upset(
    machine: Machine,
    teeth: "signals.Teeth",
    upset: str,
    mute: float,
    steady_s: "tuple[float, float]",
) -> "Iterable[float]":
    times_s = (tooth[0] for tooth in teeth)
    if upset == "noise":
        return signals.with_noise(machine, times_s)
    if upset == "bursts":
        return signals.with_bursts(machine, times_s, *steady_s)
    if upset == "mute":
        run_out, edges = machine.random.uniform(0, 0.1), machine.wheel.edges
        return (
            t for t, speed, n in teeth if speed * (1 + run_out * cos(2 * pi * n / edges)) > mute
        )
    if upset in ("lost pulses", "gaps"):
        return _with_gaps(machine, times_s, 0.0199 if upset == "gaps" else 0)
    return times_s


def _with_gaps(
    machine: Machine, times_s: "Iterable[float]", longest_s: float
) -> "Iterator[float]":
    """Now and then lose one pulse, and those that follow it within some part of `longest_s`."""
    random, apart = machine.random, 4 * machine.wheel.edges + 20
    next_gap, clear_s, ends_s = int(random.uniform(0, 4 * apart)), 0.0, 0.0
    for count, time_s in enumerate(times_s):
        if count >= next_gap and time_s > clear_s:
            ends_s = time_s + random.uniform(0, longest_s)
            clear_s = ends_s + 4 * longest_s
        if time_s > ends_s:
            yield time_s
        else:
            next_gap = count + apart + int(random.uniform(0, 4 * apart))


def noisy_edges(random: Random, edges: int) -> "tuple[Machine, Iterable[float], float]":
    """Return a machine whose crests come within a tooth's error of the setpoint, and its edges."""
    machine = Machine(random, 1000)
    ripple, crest = random.uniform(0, 0.02), min(random.uniform(0.7, 1.1), 1 - machine.tooth_error)
    bursts = machine.wheel.edges > 1 and machine.rated < 100 and random.uniform(0, 1) < 0.2
    motion = Motion(machine.rated if bursts else machine.setpoint * crest * (1 - ripple))
    motion.go(motion.speed, ceil(edges / machine.wheel.edges) / motion.speed)
    times_s = (tooth[0] for tooth in machine.teeth(motion, ripple))
    if bursts:
        return machine, signals.with_bursts(machine, times_s, 5 / motion.speed, 1e9), motion.time_s
    return machine, signals.with_noise(machine, times_s), motion.time_s


def noisy(random: Random) -> dict:
    machine, times_s, end_s = noisy_edges(random, _NOISY_EDGES)
    cause, time_s = machine.play(times_s, end_s)
    return machine.describe() | {"cause": cause, "time_s": time_s, "edges": machine.channel.edges}


def seeded(seed: int) -> Random:
    return Random(pow(seed + 1000, 65537, 0xFFFFFFFB))


def main(kind: str, first_seed: str, count: str) -> None:
    case = globals()[kind]
    for seed in range(int(first_seed), int(first_seed) + int(count)):
        print(json.dumps(dict(case(seeded(seed)), seed=seed)))


if __name__ == "__main__":
    main(*sys.argv[1:])
