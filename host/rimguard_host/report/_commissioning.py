"""The steps of boards/commissioning.md that hang on the machine file, with its figures."""

from collections.abc import Iterator
from math import ceil, tau
from typing import TYPE_CHECKING, NamedTuple

from rimguard.guard import allowance
from rimguard.guard.plan import start_timeout_s
from rimguard.guard.wheel import Wheel, sensors
from rimguard.limits import pulse_rate
from rimguard.limits.assessment import ROUNDING, Assessment, rpm
from rimguard.limits.drive.penstock import seconds
from rimguard_host.report.certificate import PROOF_BANDS

if TYPE_CHECKING:
    from rimguard.stubs.settings import PickupSettings, Settings


class Step(NamedTuple):
    action: str
    expected: str


def stages(settings: "Settings", result: Assessment) -> dict[str, list[Step]]:
    return {
        "On the bench, with no machine": list(_on_the_bench(settings, result)),
        "At the machine, with the drive isolated": list(_at_rest(settings, result)),
        "Running, with everyone clear of the rotor's plane": list(_running(settings, result)),
    }


def _pickups(settings: "Settings") -> "Iterator[tuple[str, PickupSettings]]":
    tables = sensors(settings)
    return zip(("First pickup", "Second pickup") if tables[1:] else ("Pickup",), tables)


def _on_the_bench(settings: "Settings", result: Assessment) -> Iterator[Step]:
    speed = settings["speed"]
    timeout_s = start_timeout_s(settings)
    yield Step("Reset, with no pulses. The relay releases after", f"{timeout_s:g} s")
    if speed.get("standby_contact"):
        yield Step("Again, with the standby contact closed. The relay", "stays in")
    for name, sensor in _pickups(settings):
        yield from _with_a_generator(name, sensor, result)
    if settings.get("second_sensor"):
        yield Step(
            "Start with pulses at one input alone, each in turn. It trips as", "signal-fault"
        )


def _with_a_generator(name: str, sensor: "PickupSettings", result: Assessment) -> Iterator[Step]:
    wheel = Wheel(sensor["wheel"])
    turn_hz = sensor["ratio"] / tau  # For each rad/s of the rotor.
    # A generator has neither gaps nor an index. The guard trips by whichever count is quicker.
    trip_hz = min(wheel.places, wheel.edges) * turn_hz * result.trip_rad_s
    rated_hz = trip_hz * result.rated_rad_s / result.trip_rad_s
    action = f"{name}: put a signal generator in its place, at the far end of its cable. "
    if wheel.index_teeth and allowance.few_teeth(wheel):
        action += "Even pulses cannot stand for this wheel: play its pattern, ever faster."
        yield Step(action + " It trips at", rpm(result.trip_rad_s))
    else:
        action += f"Reset at {rated_hz:.5g} Hz, and raise it slowly."
        yield Step(action + " It trips at", f"{trip_hz:.5g} Hz")
    top_hz = ceil(pulse_rate.needed_hz(sensor, result) / ROUNDING)
    what = "peak" if result.peak_rad_s else "setpoint"
    action = f"Go on to even pulses at {top_hz} Hz, which the {what} needs. It reads a steady"
    yield Step(action, rpm(top_hz / (wheel.edges * turn_hz)))


def _at_rest(settings: "Settings", result: Assessment) -> Iterator[Step]:
    for name, sensor in _pickups(settings):
        wheel = Wheel(sensor["wheel"])
        yield Step(f"{name}: count the teeth of its wheel ({wheel.text}), twice", str(wheel.edges))
        if sensor["ratio"] != 1:
            yield Step("That wheel's turns in one of the rotor's", f"{sensor['ratio']:.5g}")
    for stage, shares in PROOF_BANDS.items():
        low, high = (rpm(share * result.trip_rad_s) for share in shares)
        yield Step(f"Proof test: the {stage} trips at", f"{low.removesuffix(' rpm')} to {high}")
    if settings.get("penstock") and result.peak_proven and result.shortest_closing_s != 0:
        # With no allowable head, only the file's own stroke has been judged.
        shortest = f"{settings['drive']['closing_time_s']:g} s"
        if result.shortest_closing_s:
            shortest = seconds(result.shortest_closing_s, ceil)
        action = "Time the gate's whole stroke. Any quicker, and the pipe is at risk"
        yield Step(action, f"at least {shortest}")


def _running(settings: "Settings", result: Assessment) -> Iterator[Step]:
    if result.least_rad_s:
        yield Step("The reading is steady from", rpm(result.least_rad_s))
    yield Step("At rated speed it agrees with an independent tachometer", rpm(result.rated_rad_s))
    if settings.get("second_sensor"):
        yield Step("Unplug each pickup in turn. It runs on, with the alarm", "pickups-disagree")
    trips = settings["sensor"]["signal_loss"] == "trip"
    yield Step("Unplug every pickup. It", "trips" if trips else "raises the alarm")
    yield Step("Overspeed test, at a lowered setpoint: the speed at the trip, and the peak", "")
    shutoff = ""
    if result.peak_proven:
        drive = settings["drive"]
        shutoff = f"at most {1000 * (drive['shutoff_delay_s'] + drive['closing_time_s'] / 2):g} ms"
    yield Step("Its measured shut-off, the worst of three tests", shutoff or "put it in the file")
    yield Step("The setpoint is back at", rpm(result.trip_rad_s))
