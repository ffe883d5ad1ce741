"""What happens to the machine, and when. Each scenario is a generator that yields every step."""

from math import pi

from rimguard_host.rig.pickup import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rimguard_host.rig.types import World

_STEADY_S = 1.0
_STEADY_CYCLES = 12
_AFTERMATH_S = 0.4
_RAMP_S = 3.0
_RAMP_TURNS = 30
_BURST_RATIO = 2  # A rotor this far past its setpoint is not worth following further.
_SPENT = 1e-4  # Of its torque: the rotor is as good as at its runaway speed.
_LONGEST_WAIT_S = 120.0
_RECOVERY_SPREAD = 0.01
_HUM_SHARE = 0.75  # Of the tooth rate at rated speed: the worst hum is one that passes for teeth.


def _steady_s(simulation: "World") -> float:
    """Return a time long enough to measure in, however slowly the machine or its wheel turns."""
    slowest_ratio = min(pickup.ratio for pickup in simulation.plan.pickups)
    turns = max(simulation.settings["speed"]["cycle_turns"], 1 / slowest_ratio)
    return max(_STEADY_S, _STEADY_CYCLES * turns * 2 * pi / simulation.rotor.rated_rad_s)


def _wait(simulation: "World", duration_s: float) -> "Iterator[None]":
    end_s = simulation.time_s + duration_s
    while simulation.time_s < end_s:
        yield


def _run_loaded(simulation: "World", periods: float) -> "Iterator[None]":
    simulation.rotor.drive_share = simulation.rotor.load_share = 1.0
    yield from _wait(simulation, periods * _steady_s(simulation))


def _await_shutdown(simulation: "World", patience_s: float) -> "Iterator[None]":
    rotor = simulation.rotor
    rated_n_m = rotor.full_torque_n_m(rotor.rated_rad_s)
    for _ in _wait(simulation, patience_s):
        if shut_off_s := rotor.shut_off_s():
            aftermath_s = _AFTERMATH_S * _steady_s(simulation)
            yield from _wait(simulation, shut_off_s - simulation.time_s + aftermath_s)
            return
        if rotor.motion[2] > _BURST_RATIO * simulation.plan.trip_rad_s:
            return
        if rotor.full_torque_n_m(rotor.motion[2]) < _SPENT * rated_n_m:
            return
        yield


def _gentle_s(simulation: "World", gain_rad_s: float, least_s: float) -> float:
    """Return a time in which to gain this much speed, well inside any acceleration limit."""
    limit_rad_s2 = simulation.settings["speed"].get("acceleration_rad_s2")
    if not limit_rad_s2:
        return least_s
    return max(least_s, min(2 * gain_rad_s / limit_rad_s2, _LONGEST_WAIT_S))


def _hurry(simulation: "World") -> "Iterator[None]":
    """Push a rotor that would be slow to run away up to just below its setpoint."""
    rotor, trip_rad_s = simulation.rotor, simulation.plan.trip_rad_s
    rise_rad_s2 = rotor.full_torque_n_m(trip_rad_s) / rotor.inertia_kg_m2
    near_rad_s = trip_rad_s - rise_rad_s2 * 2 * _steady_s(simulation)
    gain_rad_s = near_rad_s - rotor.rated_rad_s
    if not rise_rad_s2 or gain_rad_s / rise_rad_s2 < _LONGEST_WAIT_S / 4:
        return
    rotor.assumed.append("hurried")
    hurried_s = _gentle_s(simulation, gain_rad_s, 3 * _steady_s(simulation))
    rotor.drive_share = max(gain_rad_s / hurried_s / rise_rad_s2, 1.0)
    while rotor.motion[2] < near_rad_s and not rotor.shut_off_s():
        yield
    rotor.drive_share = 1.0


def _lose_load(simulation: "World") -> "Iterator[None]":
    yield from _run_loaded(simulation, 1)
    simulation.rotor.load_share = 0.0
    yield from _hurry(simulation)


def _await_the_end(simulation: "World") -> "Iterator[None]":
    yield from _await_shutdown(simulation, _LONGEST_WAIT_S + 2 * _steady_s(simulation))


def _half_way_rad_s(simulation: "World") -> float:
    return (simulation.rotor.motion[2] + simulation.plan.trip_rad_s) / 2


def _pitch_s(simulation: "World", speed_rad_s: float) -> float:
    plan = simulation.plan
    return 2 * pi / (speed_rad_s * plan.ratio * plan.wheel.places)


def steady(simulation: "World") -> "Iterator[None]":
    yield from _run_loaded(simulation, 2)


def noise(simulation: "World") -> "Iterator[None]":
    yield from _run_loaded(simulation, 4)


def runaway(simulation: "World") -> "Iterator[None]":
    yield from _lose_load(simulation)
    yield from _await_the_end(simulation)


def fading(simulation: "World") -> "Iterator[None]":
    """More and more pulses are lost, as when the air gap opens: half of them by the setpoint."""
    yield from _lose_load(simulation)
    rotor, random = simulation.rotor, Random(1)
    rise_rad_s2 = rotor.full_torque_n_m(rotor.motion[2]) / rotor.inertia_kg_m2
    rise_s = abs(simulation.plan.trip_rad_s - rotor.motion[2]) / rise_rad_s2
    from_s, until_s = simulation.time_s, simulation.time_s + 2 * rise_s
    simulation.failing_pickup.gives = lambda time_s: random.uniform(from_s, until_s) > time_s
    yield from _await_the_end(simulation)


def saturating(simulation: "World") -> "Iterator[None]":
    """The pickup is blind after each pulse, so from half way to the setpoint it misses teeth."""
    yield from _lose_load(simulation)
    recovery_s = _pitch_s(simulation, _half_way_rad_s(simulation))
    ready_s, random = 0.0, Random(1)

    def gives(time_s: float) -> bool:
        nonlocal ready_s
        if time_s < ready_s:
            return False
        ready_s = time_s + recovery_s * random.uniform(1 - _RECOVERY_SPREAD, 1 + _RECOVERY_SPREAD)
        return True

    simulation.failing_pickup.gives = gives
    yield from _await_the_end(simulation)


def stuck(simulation: "World") -> "Iterator[None]":
    """The pickup's rate sticks half of the way to the setpoint."""
    yield from _lose_load(simulation)
    limit_rad_s = _half_way_rad_s(simulation)
    for _ in _await_the_end(simulation):
        if simulation.rotor.motion[2] >= limit_rad_s:
            simulation.failing_pickup.false_period_s = _pitch_s(simulation, limit_rad_s)
        yield


def hum(simulation: "World") -> "Iterator[None]":
    """The cable parts in steady running, and picks up a motor drive. Later the load is lost."""
    yield from _run_loaded(simulation, 1)
    false_rad_s = _HUM_SHARE * simulation.rotor.rated_rad_s
    simulation.failing_pickup.false_period_s = _pitch_s(simulation, false_rad_s)
    yield from runaway(simulation)


def dead_start(simulation: "World") -> "Iterator[None]":
    """The pickup was left unplugged, and the valve is opened wide with no load."""
    simulation.failing_pickup.connected = False
    simulation.rotor.drive_share = 1.0
    yield from _await_the_end(simulation)


def cable_cut(simulation: "World") -> "Iterator[None]":
    yield from _run_loaded(simulation, 1)
    simulation.failing_pickup.connected = False
    yield from _await_shutdown(simulation, _steady_s(simulation))


def start_stop(simulation: "World") -> "Iterator[None]":
    rotor = simulation.rotor
    turning_s = 2 * _RAMP_TURNS * 2 * pi / rotor.rated_rad_s
    ramp_s = _gentle_s(simulation, rotor.rated_rad_s, max(_RAMP_S, turning_s))
    share = rotor.inertia_kg_m2 * rotor.rated_rad_s / ramp_s
    share /= rotor.full_torque_n_m(rotor.rated_rad_s)
    rotor.drive_share = share
    yield from _wait(simulation, ramp_s)
    yield from _run_loaded(simulation, 1)
    rotor.drive_share, rotor.load_share = 0.0, share
    yield from _wait(simulation, ramp_s + _steady_s(simulation))


FROM_REST = ("start-stop", "dead-start")
BEYOND_ONE_PICKUP = {"stuck": stuck, "hum": hum, "dead-start": dead_start}
SCENARIOS = BEYOND_ONE_PICKUP | {
    "steady": steady,
    "runaway": runaway,
    "start-stop": start_stop,
    "cable-cut": cable_cut,
    "noise": noise,
    "fading": fading,
    "saturating": saturating,
}
