"""A real trip on the whole firmware, from the pins, with a valve that is slower than its file."""

from unittest.mock import Mock

import pytest

from plant import StandInPlant, deployed_files, machine_settings
from rimguard.limits.drive import measured

# It gains 1000 rpm/s, and its shut-off takes 50 ms.
DRIVE = """[drive]
inertia = "10 kg*m^2"
power = "329 kW"
shutoff_delay = "50 ms"
closing_time = "0 ms"
"""


def tripping(plant, delay_s):
    """Yield periods: half power from 3000 rpm, until so long after the relay has fallen."""
    rpm, late_s = 3000, 0
    while True:
        yield 1 / rpm
        late_s += 0 if plant.energised else 1 / rpm
        rpm += (500 if late_s < delay_s else -20) / rpm


@pytest.mark.parametrize(("delay_s", "stands"), [(0.05, False), (0.1, True)])
def test_the_alarm_follows_the_trip_and_outlasts_a_power_cut(delay_s, stands):
    files = deployed_files(machine_settings(more=DRIVE))
    plant = StandInPlant(files).boot().press_reset()
    plant.turn(tripping(plant, delay_s)).run(1.5)
    assert plant.cause() == "overspeed"
    assert "contradicted" in [name for _, name, _ in plant.writes]
    assert not any(energised for _, _, energised in plant.writes)
    again = StandInPlant(files | plant.read_files()).boot()
    for each in plant, again:
        each.run(0.01)
        assert each.evaluate("'file-contradicted' in device.alarms") == stands
        assert each.level(each.pins.alarm) == stands


def test_deploying_the_mended_file_clears_the_alarm():
    plant = StandInPlant(deployed_files(machine_settings(more=DRIVE))).boot().press_reset()
    plant.turn(tripping(plant, 0.1)).run(1.5)
    assert plant.evaluate("'file-contradicted' in device.alarms")
    mended = deployed_files(machine_settings(more=DRIVE.replace("50 ms", "110 ms")))
    again = StandInPlant(plant.read_files() | mended).boot()
    again.run(0.01)
    assert again.cause() == "overspeed" and not again.evaluate("device.alarms")


def test_the_overspeed_test_shows_the_shut_off():
    plant = StandInPlant(deployed_files(machine_settings(more=DRIVE))).boot()
    plant.execute("device.trials.start_overspeed_test(330)")
    plant.run(0.03)
    plant.press_reset().turn(tripping(plant, 0.05)).run(3.6)
    lines = plant.evaluate("device.trials.lines")
    assert lines[0] == "TEST TRIPPED" and lines[4].startswith("Shut")
    assert int(lines[4].split()[1]) == pytest.approx(50, abs=6)


def test_a_fit_that_runs_out_of_memory_is_tried_again(monkeypatch):
    plant = StandInPlant(deployed_files(machine_settings(more=DRIVE))).boot().press_reset()
    with monkeypatch.context() as patch:
        patch.setattr(measured, "record_series", Mock(side_effect=MemoryError))
        plant.turn(tripping(plant, 0.1)).run(1.5)
    assert plant.evaluate("device.alarms") == {"trip fit failed"}
    plant.execute("device.recorder.counters.uptime_s += 8")
    plant.run(0.01)
    assert plant.evaluate("'file-contradicted' in device.alarms")
