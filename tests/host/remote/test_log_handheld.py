"""`log` on a board's own USB port: a handheld answers, and a monitor is left alone."""

import csv
import os
import select
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

from mock_board import usb_port
from rimguard.records.readings import Readings, Sender
from rimguard_host.remote import handheld
from rimguard_host.rig.peripherals import Console, Flash
from rimguard_host.runs import GuardedMachine
from rimguard_host.runs.interpreter import find_micropython
from rimguard_host.terminal.front_panel import simulated_panel
from rimguard_host.terminal.serving import pseudo_terminal

READING = {
    **{"wheel": "60-2", "measured_s": 12.5, "speed_rad_s": None},
    **{"least_rad_s": 104.719755, "mean_rad_s": 157.079633, "peak_rad_s": 209.43951},
    **{"irregularity": 0.02, "uncertainty": 0.00041, "cycle_turns": 2, "order": 0.5},
    **{"amplitude": 0.01, "swing": None, "doubts": ["uneven pulses", "wheel unlearned"]},
}


@contextmanager
def meanwhile(step):
    done = threading.Event()

    def repeat():
        while not done.is_set():
            step()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class Plugged:
    """A Pico on a pseudo-terminal. Without `saves` it is a monitor, which never answers."""

    def __init__(self, terminal, port, saves):
        self.port, self.heard, self.flash = port, b"", Flash()
        self.spoil = lambda sent: sent
        self._terminal, self._console, self._silent = terminal, Console(), saves is None
        readings = Readings(self.flash)
        for _ in range(saves or 0):
            readings.save(READING)
        self._sender = Sender(readings, self._console)

    def step(self):
        if not select.select([self._terminal], [], [], 0.01)[0]:
            return
        self._console.received = os.read(self._terminal, 64)
        self.heard += self._console.received
        for _ in range(0 if self._silent else 500):
            self._sender.poll()
        unsent, self._console.sent = self.spoil(self._console.sent), b""
        while unsent and select.select([], [self._terminal], [], 1)[1]:
            unsent = unsent[os.write(self._terminal, unsent) :]


@pytest.fixture
def plug(usb, monkeypatch):
    monkeypatch.setattr(handheld, "_PATIENCE_S", 1)
    with ExitStack() as stack:

        def make(saves=None):
            board = Plugged(*stack.enter_context(pseudo_terminal()), saves)
            usb.append(usb_port(board.port))
            stack.enter_context(meanwhile(board.step))
            return board

        yield make


def test_the_last_32_come_as_json_in_order(rimguard, plug):
    plug(saves=40)
    readings = rimguard("log", "--json").json["readings"]
    assert [each["number"] for each in readings] == list(range(9, 41))
    speeds = [readings[0][f"{name}_rpm"] for name in ("speed", "least", "mean", "peak")]
    assert speeds == [None, 1000, 1500, 2000]


def test_the_table_and_the_csv(rimguard, plug, tmp_path):
    board, path = plug(saves=2), tmp_path / "readings.csv"
    shown = " ".join(rimguard("log", board.port, "--csv", path).out.split())
    assert "2 60-2 12 s - 1000 1500 2000 2.00 ± 0.05 % 0.5" in shown
    assert "wheel unlearned: no. 1, 2" in shown
    row = list(csv.DictReader(path.read_text().splitlines()))[1]
    assert (row["number"], row["mean_rpm"], row["uncertainty"]) == ("2", "1500.0", "0.00041")
    assert row["doubts"] == "uneven pulses; wheel unlearned"
    assert "already exists" in rimguard("log", "--csv", path).err


def test_a_number_picks_one_reading(rimguard, plug):
    port = plug(saves=3).port
    assert [each["number"] for each in rimguard("log", port, 2, "--json").json["readings"]] == [2]
    assert "has no reading 4" in rimguard("log", port, 4).err


def test_a_monitor_gets_a_question_mark_and_nothing_else(rimguard, plug, tmp_path):
    monitor = plug()
    (tmp_path / "by-id").symlink_to(monitor.port)
    for arguments in ([], [monitor.port], [tmp_path / "by-id", 3], [f"{monitor.port}@3"]):
        outcome = rimguard("log", *arguments)
        assert outcome.status == 2 and "RS-485" in outcome.err
    assert monitor.heard == b"???"


def test_the_handheld_is_found_beside_a_monitor_but_not_beside_another(rimguard, plug):
    assert "no handheld is on USB" in rimguard("log").err
    plug()
    board = plug(saves=0)
    assert rimguard("log", "--json").json == {"board": board.port, "readings": [], "warnings": []}
    plug(saves=1)
    assert "several handhelds" in rimguard("log").err


def test_an_adapter_or_an_esp32_is_not_opened_in_the_search(rimguard, plug, usb):
    board = plug(saves=1)
    usb[:] = [usb_port(board.port, 0x10C4, 0xEA60)]
    assert "no handheld is on USB" in rimguard("log").err and not board.heard


def test_a_damaged_reading_is_left_out_with_a_warning(rimguard, plug):
    plug(saves=3).flash.files["reading-2"] += b" "
    fetched = rimguard("log", "--json").json
    assert [each["number"] for each in fetched["readings"]] == [1, 3]
    assert "damaged" in fetched["warnings"][0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda sent: sent[:500], "cut short or garbled"),
        (lambda sent: sent.replace(b"157.0", b"167.0"), "cut short or garbled"),
        (lambda sent: sent.replace(b"readings 1", b"readings 2"), "upgrade rimguard"),
    ],
)
def test_a_spoilt_answer_is_never_shown(rimguard, plug, spoil, message):
    plug(saves=3).spoil = spoil
    outcome = rimguard("log")
    assert outcome.status == 2 and message in outcome.err and not outcome.out


@pytest.mark.skipif(not find_micropython(), reason="framebuf is MicroPython's")
def test_a_simulated_handheld_gives_what_was_saved_at_its_buttons(rimguard, tmp_path, usb):
    path = tmp_path / "machine.toml"
    path.write_text('[speed]\nrated = "3000 rpm"\ntrip = "3300 rpm"\n[sensor]\nwheel = 1\n')
    with simulated_panel(GuardedMachine.load(path), "steady", handheld=True) as panel:
        for action in ["ok", "down", "ok", None, None, "up", "ok"]:  # One mark; hold; save.
            panel.run(0.1, action)
        with meanwhile(lambda: (panel.run(0.02), time.sleep(0.01))):
            (reading,) = rimguard("log", panel.port, "--json").json["readings"]
    assert (reading["number"], reading["wheel"]) == (1, "1")
    assert reading["mean_rpm"] == pytest.approx(3000, abs=3) and reading["swing"] < 0.001
