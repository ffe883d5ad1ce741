"""The guard's trip times and accuracy, replayed on the unix port from exact edge times."""

import tempfile
from math import pi
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from rimguard.guard.wheel import Wheel
from rimguard_host.rig.pickup import tooth_places
from rimguard_host.runs import GuardedMachine, replay_recording, simulate_machine

Floats = npt.NDArray[np.float64]

_FOLDER = tempfile.TemporaryDirectory()
_RANDOM = np.random.default_rng(1)

_TURBINE = """
speed = { rated = "3000 rpm", trip = "3300 rpm" }
sensor = { wheel = 60 }

[drive]
inertia = "11 kg*m^2"
power = "537 kW"
shutoff_delay = "20 ms"
closing_time = "100 ms"
"""


def _turns(wheel: str, count: int) -> Floats:
    """Return the angle of each tooth, in turns, over `count` of them."""
    places = np.array(tooth_places(Wheel(wheel))) / Wheel(wheel).places
    return (np.arange(count)[:, None] + places).ravel()


def _trip(times_s: Floats, wheel: str = "60", setpoint_rpm: float = 3300) -> dict[str, Any]:
    machine, recording = Path(_FOLDER.name, "machine.toml"), Path(_FOLDER.name, "edges.csv")
    speeds = f'rated = "{setpoint_rpm / 1.1} rpm"\ntrip = "{setpoint_rpm} rpm"'
    machine.write_text(f'[speed]\n{speeds}\n[sensor]\nwheel = "{wheel}"\n')
    np.savetxt(recording, times_s, fmt="%.10f", header="time_s", comments="")
    return replay_recording(GuardedMachine.load(machine), recording).summary["trip"]


def _step_ms(wheel: str, to_rpm: float, ringing: bool = False) -> float:
    """Step up from 3000 rpm at a random angle, and so at a random phase of the tick."""
    at_turns = _RANDOM.uniform(3, 4)
    turns = _turns(wheel, 6 + int(to_rpm / 3000)) - at_turns
    times_s = 60 * np.where(turns < 0, turns / 3000, turns / to_rpm)
    times_s[0] -= _RANDOM.uniform(0, 250e-6)
    if ringing:
        times_s = np.sort(np.append(times_s, times_s[::7] + 15e-6))
    return 1000 * _trip(times_s, wheel)["time_s"]


def _ramp_error(wheel: str, setpoint_rpm: float, rpm_per_s: float, turns: int) -> float:
    """Return how far above the setpoint the shaft is when the relay pin falls, in percent."""
    angle = _turns(wheel, turns) - turns / 2 + _RANDOM.uniform()
    times_s = (np.sqrt(setpoint_rpm**2 + 120 * rpm_per_s * angle) - setpoint_rpm) / rpm_per_s
    return 100 * _trip(times_s, wheel, setpoint_rpm)["time_s"] * rpm_per_s / setpoint_rpm


def _slow_ramp_error(wheel: str) -> float:
    """The ramp gains 0.01 % a turn, or 1 % a second where that is slower."""
    setpoints_rpm = (70, 300, 3300, 12_000, 40_000, 120_000)
    ramps = [(rpm, rpm * min(1e-4 * rpm / 60, 0.01)) for rpm in setpoints_rpm]
    return max(abs(_ramp_error(wheel, rpm, rate, 400)) for rpm, rate in ramps)


def _cut_ms() -> float:
    times_s = 0.02 * _turns("60", 4)[: _RANDOM.integers(180, 240)]
    return 1000 * _trip(np.append(times_s - times_s[-1], 1.0))["time_s"]


def _runaway_error() -> float:
    """Compare the model's peak with constant torque until the relay falls and the valve shuts."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "turbine.toml"
        path.write_text(_TURBINE)
        summary = simulate_machine(GuardedMachine.load(path), "runaway").summary
    driven_s = summary["trip"]["time_s"] - 1.0 + 0.02 + 0.1 / 2  # The load goes at 1 s.
    peak_rpm = 3000 + 537e3 / (3000 * pi / 30) / 11 * driven_s * 30 / pi
    return 100 * abs(summary["true_peak_rpm"] / peak_rpm - 1)


def main() -> None:
    speeds_rpm = (3399, 3630, 5000, 6600, 9900, 13_200, 26_400, 160_000)
    for case, figure, unit in (
        ("Step to 3630 rpm, worst of 60", max(_step_ms("60", 3630) for _ in range(60)), "ms"),
        ("The same on a 60-2 wheel", max(_step_ms("60-2", 3630) for _ in range(120)), "ms"),
        (
            "Jumps from 3 % over to 160 kHz, with and without ringing",
            max(_step_ms("60", rpm, ringing) for rpm in speeds_rpm for ringing in (False, True)),
            "ms",
        ),
        ("Ramp of 3000 rpm/s", max(_ramp_error("60", 3300, 3000, 20) for _ in range(10)), "%"),
        ("Slow ramp, 70 to 120,000 rpm", _slow_ramp_error("60"), "%"),
        ("The same with one pulse a turn", _slow_ramp_error("1"), "%"),
        ("Pulses stop", max(_cut_ms() for _ in range(20)), "ms"),
        ("Runaway peak against the equation of motion", _runaway_error(), "%"),
    ):
        print(f"| {case} | {figure:.3g} {unit} |")


if __name__ == "__main__":
    main()
