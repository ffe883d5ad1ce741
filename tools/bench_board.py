"""Trip times, edge rate and heap of the firmware, on the clock of an emulated Pico.

PICO_UF2 must name the stock MicroPython 1.28.0 image for RPI_PICO. Arguments choose among the
parts: trips, paired (the same with two pickups), fast, load, rate, resolution, heap, start. All
but the last are timed with the flash cache.
"""

import itertools
import random
import sys
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "board"))

import pio_bench
from emulator import IMAGE, NO_IMAGE, in_a_copy
from plant import (
    COLLECT_GARBAGE,
    IDLE_MAIN,
    MANUAL_TRIP,
    PICKUP,
    Plant,
    deployed_files,
    machine_settings,
    second_sensor,
    steady,
)
from rimguard.boards import profile
from rimguard_host.machine import load_machine

_PHASES = 20
_PHASE_STEP_S = 13 / 20 / 3000  # Twenty places within a pitch, spread over 4 ms of ticks.
_RATE_RUN_S = 0.05
_CYCLE_NS = 8
_PITCHES = {"60": [1.0], "60-2": [1.0] * 57 + [3.0], "60+1": [1.0] * 59 + [0.4, 0.6]}
_TOP_HZ = profile("pico").max_edge_rate_hz

_BARE_HANDLER = f"""
from time import ticks_us
edges = stamp = 0
def handler(pin):
    global edges, stamp
    stamp = ticks_us()
    edges += 1
Pin({PICKUP}, Pin.IN).irq(handler, Pin.IRQ_RISING, hard=True)
""".encode()
_NO_RATE_LIMIT = b"from rimguard import boards\nboards._Pico.max_edge_rate_hz = 10**6\n"
_NO_SERVICES = b"from rimguard import services\nservices.add_services = lambda monitor: None\n"


def _report(measure: str, figure: str) -> None:
    print(f"{measure:62} {figure:>18}", flush=True)


def _armed(trip_rpm: int = 3300, pickups: int = 1, wheel: str = "60", patch: bytes = b"") -> Plant:
    second = second_sensor(wheel) * (pickups - 1)
    files = deployed_files(machine_settings(trip_rpm / 1.1, trip_rpm, wheel, more=second))
    return Plant(files | {"main.py": patch + files["main.py"]}).boot(5).press_reset()


def _running(
    rpm: float = 3000,
    trip_rpm: int = 3300,
    pickups: int = 1,
    wheel: str = "60",
    patch: bytes = b"",
) -> Plant:
    plant = _armed(trip_rpm, pickups, wheel, patch)
    for pickup in plant.pickups[:pickups]:
        pickup.turn(itertools.cycle(pitch / rpm for pitch in _PITCHES[wheel]))
        plant.run(0.4 / rpm)  # The two are out of step.
    plant.run(0.04)
    return plant


def _warm_cache(plant: Plant) -> Plant:
    plant.add_flash_cache()
    plant.run(0.004)
    return plant


def _time_trip(plant: Plant, measure: str, *faults: Callable, slow: bool = False) -> None:
    """A `slow` trip takes the emulator long, and is timed at every second phase."""

    def at_phase(phase: int) -> float:
        plant.run(phase * _PHASE_STEP_S)
        assert plant.energised
        for fault in faults:
            fault(plant)
        return plant.time_to_release(within=0.1)

    times_ms = [1000 * in_a_copy(at_phase, phase) for phase in range(0, _PHASES, 1 + slow)]
    _report(measure, f"{min(times_ms):.2f} to {max(times_ms):.2f} ms")


def _ctrl_c(plant: Plant) -> None:
    plant.usb.send(b"\x03")


def _step(rpm: float) -> Callable:
    return lambda plant: plant.step_to(rpm)


def _trips(pickups: int) -> Plant:
    plant = _running(pickups=pickups)
    plant.start_service(COLLECT_GARBAGE)
    _warm_cache(plant)
    _time_trip(plant, "3000 to 3630 rpm, garbage collection running", _step(3630))
    _time_trip(plant, "The same with interrupts off", Plant.interrupts_off, _step(3630))
    _time_trip(plant, "Every cable cut", Plant.cut_cable, slow=True)
    return plant


def trips() -> None:
    plant = _trips(1)
    _time_trip(plant, "Interpreter hung", Plant.interrupts_off, slow=True)
    _time_trip(plant, "Manual trip", lambda plant: plant.drive(MANUAL_TRIP, 1), slow=True)
    _time_trip(plant, "Ctrl-C, garbage collection running", _ctrl_c, slow=True)


def paired() -> None:
    plant = _trips(2)
    _time_trip(plant, "A step at the second pickup alone", lambda p: p.pickups[1].step_to(3630))


def fast() -> None:
    plant = _warm_cache(_running(_TOP_HZ / 1.1, _TOP_HZ))
    step = _step(1.1 * _TOP_HZ)
    _time_trip(plant, f"Setpoint {_TOP_HZ:,} edges/s, from 9 % under to 10 % over", step)
    _time_trip(plant, "The same by the guard alone", Plant.blind_backstop, step)


def load() -> None:
    for total_hz, pickups, wheel in (
        (3000, 1, "60"),
        (6000, 2, "60"),
        (_TOP_HZ, 1, "60"),
        (_TOP_HZ, 2, "60"),
        (_TOP_HZ * 4 // 5, 2, "60-2"),  # The most that deploys on these.
        (_TOP_HZ // 20 * 60 // 61, 2, "60+1"),
    ):
        rpm = total_hz / pickups
        plant = _warm_cache(_running(rpm, round(1.1 * rpm), pickups, wheel, _NO_RATE_LIMIT))
        cache = plant.cached_flash
        cache.cycles = cache.interrupt_cycles = 0
        plant.run(0.06)  # Every job of the guard has whole turns in this.
        assert plant.energised
        share = f"{100 * cache.interrupt_cycles / cache.cycles:.0f} %"
        _report(f"Processor in interrupts, {pickups} of {wheel}, each {rpm:,.0f} edges/s", share)


def _highest_khz(keeps_up: Callable[[int], bool], low_khz: int, high_khz: int) -> int:
    assert in_a_copy(keeps_up, 1000 * low_khz)
    while high_khz - low_khz > 1:
        middle_khz = (low_khz + high_khz) // 2
        if in_a_copy(keeps_up, 1000 * middle_khz):
            low_khz = middle_khz
        else:
            high_khz = middle_khz
    return low_khz


def rate() -> None:
    guarded = _armed(380_000, patch=_NO_RATE_LIMIT + _NO_SERVICES)
    bare = Plant(deployed_files() | {"main.py": _BARE_HANDLER + IDLE_MAIN}).boot()
    bare.run(0.02)
    for plant in (guarded, bare):
        _warm_cache(plant)

    def guard_keeps_up(rate_hz: int) -> bool:
        guarded.turn(steady(rate_hz)).run(_RATE_RUN_S)
        # A guard that was falling behind, however slowly, would never let the main loop run.
        modes = set()
        for _ in range(200):
            guarded.run(21e-6)
            modes.add(guarded.chip.core.ipsr)
        if 0 not in modes or not guarded.energised:
            return False
        guarded.cut_cable()
        return guarded.evaluate("device.guard.edges()") == len(guarded.edges)

    def handler_keeps_up(rate_hz: int) -> bool:
        bare.turn(steady(rate_hz)).run(_RATE_RUN_S)
        bare.cut_cable()
        return bare.evaluate("edges") == len(bare.edges)

    guard_khz = _highest_khz(guard_keeps_up, 100, 370)
    handler_khz = _highest_khz(handler_keeps_up, 5, 100)
    _report("Highest edge rate, armed, none lost", f"{guard_khz},000 /s")
    _report("The same for a bare hard Pin.irq handler", f"{handler_khz},000 /s")
    _report("Ratio", f"{guard_khz / handler_khz:.1f}")


def resolution() -> None:
    chance, pulses, cycle = random.Random(1), [], 10
    for _ in range(5000):
        pulses.append((cycle, cycle + chance.randint(2, 20)))
        cycle = pulses[-1][1] + chance.randint(8, 20)
    words = pio_bench.run(pio_bench.programs.timestamps, cycle, pulses).words
    count_cycles = round((pulses[-1][0] - pulses[0][0]) / (words[-1] - words[0]))
    errors = [count_cycles * word - rise for word, (rise, _) in zip(words, pulses, strict=True)]
    _report("Timestamp resolution at 125 MHz", f"{count_cycles * _CYCLE_NS} ns")
    spread_ns = (max(errors) - min(errors)) * _CYCLE_NS
    _report("Spread of the error over 5000 edges", f"{spread_ns} ns")


def heap() -> None:
    for measure, pickups, patch in (
        ("Heap in use when armed, protection alone", 1, _NO_SERVICES),
        ("The same with every service", 1, b""),
        ("With two pickups, protection alone", 2, _NO_SERVICES),
        ("The same with every service", 2, b""),
    ):
        plant = _running(pickups=pickups, patch=patch)
        _report(measure, f"{plant.heap_bytes() / 1024:.1f} KB")
    compiled = sum(len(data) for name, data in deployed_files().items() if name.endswith(".mpy"))
    _report("Compiled files, all of them", f"{compiled / 1024:.0f} KB")
    allocated = plant.bytes_allocated_by_interrupts(0.1)
    _report("Allocated by capture and guard in 0.1 s", f"{allocated} bytes")


def start() -> None:
    francis = load_machine(Path(__file__).parents[1] / "examples/francis-set.toml")
    for name, settings in ("no rotor described", None), ("the Francis set", francis):
        _report(f"Start-up, with {name}", f"{Plant(deployed_files(settings)).boot(8).now:.2f} s")


def main() -> None:
    if not IMAGE.is_file():
        sys.exit(NO_IMAGE)
    every = trips, paired, fast, load, rate, resolution, heap, start
    parts = {part.__name__: part for part in every}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
