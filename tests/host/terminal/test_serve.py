"""`simulate --serve`, as pymodbus sees it."""

import random
import time
from contextlib import contextmanager

import pytest
from pymodbus import ModbusException
from pymodbus.client import ModbusSerialClient

from served_boards import eventually, simulated

MACHINE = """
name = "Standby turbine"
[speed]
rated = "3000 rpm"
[sensor]
wheel = "60-2"
"""


@contextmanager
def connected(port):
    with ModbusSerialClient(port, timeout=1, retries=0) as client:
        yield client


def long(client, address):
    high, low = client.read_input_registers(address, count=2).registers
    return high << 16 | low


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    path = tmp_path_factory.mktemp("serve") / "machine.toml"
    path.write_text(MACHINE)
    return path


@pytest.fixture(scope="module")
def port(machine):
    with simulated(machine) as port:
        yield port


@pytest.fixture
def client(port):
    with connected(port) as client:
        yield client


def test_the_first_request_finds_the_marker_and_the_speed(client):
    assert long(client, 0) == 0x12345678
    assert long(client, 2) == pytest.approx(300_000, abs=1)


def test_the_longest_read_is_served(client):
    assert len(client.read_input_registers(0, count=125).registers) == 125


def test_the_irregularity_of_a_smooth_machine_is_measured_as_none_at_all(client):
    eventually(lambda: long(client, 12) != 0xFFFFFFFF)
    assert long(client, 12) < 100


def test_no_write_is_accepted(client):
    refusals = [
        client.write_register(7, 1),
        client.write_registers(6, [9, 9]),
        client.write_coil(0, True),
        client.write_coils(0, [True]),
        client.mask_write_register(address=7),
        client.readwrite_registers(read_count=1, write_address=7, values=[1]),
    ]
    assert [reply.exception_code for reply in refusals] == [1] * 6
    assert long(client, 6) == 330_000


def test_an_address_off_the_map_is_refused(client):
    assert client.read_input_registers(1000, count=2).exception_code == 2


def test_another_unit_gets_no_answer(client):
    with pytest.raises(ModbusException):
        client.read_input_registers(0, device_id=2)


def test_a_request_after_garbage_is_answered(client):
    for length in (1, 7, 300, 3000):
        client.socket.write(random.Random(length).randbytes(length))
        time.sleep(0.05)
        assert long(client, 0) == 0x12345678
    assert long(client, 40) > 0


def test_it_runs_on_cpython_too_and_takes_its_unit_from_the_machine_file(tmp_path):
    (machine := tmp_path / "machine.toml").write_text(MACHINE + "[modbus]\nunit = 9\n")
    with simulated(machine, RIMGUARD_RUNTIME="cpython") as port, connected(port) as client:
        reply = client.read_input_registers(0, count=2, device_id=9)
    assert reply.registers == [0x1234, 0x5678]


def test_a_runaway_leaves_a_record_that_agrees_with_the_model(rimguard, examples):
    machine = examples / "djebali-turbine.toml"
    model = rimguard("simulate", machine, "--json").json
    with simulated(machine, "runaway") as port:
        (trip,) = eventually(lambda: rimguard("log", port, "--json").json["records"])
        (board,) = rimguard("watch", port, "--json").json["boards"]
    assert (board["state"], board["cause"], trip["cause"]) == ("tripped", *["overspeed"] * 2)
    assert trip["speed_rpm"] == pytest.approx(model["trip"]["rpm"], abs=0.01)
    assert trip["peak_rpm"] == pytest.approx(model["true_peak_rpm"], abs=1)
    assert trip["trace"][0]["speed_rpm"] == pytest.approx(3000, abs=1)
    assert trip["trace"][-1]["speed_rpm"] < trip["peak_rpm"]


def test_serving_and_json_exclude_each_other(rimguard, machine):
    outcome = rimguard("simulate", machine, "--serve", "--json")
    assert (outcome.status, outcome.out) == (2, "")
