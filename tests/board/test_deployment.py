"""The real command and the real mpremote, over a pseudo-terminal to the emulated Pico."""

import os
import select
import signal
import subprocess
import sys
import time
import tty

import pytest

from library_page import FORMULAS_PART, ROOT, examples
from plant import LED, MACHINE, RELAY, Plant, deployed_files, machine_settings, steady
from rimguard import storage

pytestmark = pytest.mark.usefixtures("image")

ACCEPT = 'accept = ["one-pickup", "valve-times", "no-limit"]'
WALL_LIMIT_S = 3000
MPREMOTE = ROOT / "tests/board/patient_mpremote.py"


class Cable:
    """Joins a board's USB port to a pseudo-terminal for as long as a deployment runs."""

    def __init__(self, plant, folder):
        self._plant = plant
        self._machine_file = folder / "machine.toml"
        self._output = folder / "output.txt"

    def deploy(self, trip_rpm, interrupt_when=lambda sent: False):
        """Return the command's exit status and all that it printed."""
        figures = {"rated_rpm": 3000, "trip_rpm": trip_rpm, "wheel": "60", "edge": "rising"}
        self._machine_file.write_text(ACCEPT + MACHINE.format(**figures))
        arguments = ["deploy", self._machine_file, "--board", "pico-emulator", "--yes", "--port"]
        return self.run(lambda port: ["-m", "rimguard_host", *arguments, port], interrupt_when)

    def run(self, arguments_at, interrupt_when=lambda sent: False):
        """Run Python, with the arguments that `arguments_at` gives for the board's port."""
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        usb = self._plant.usb._port
        listener, usb.on_serial_data = usb.on_serial_data, lambda data: os.write(ours, bytes(data))
        with self._output.open("w") as output:
            command = subprocess.Popen(
                [sys.executable, *arguments_at(os.ttyname(theirs))],
                stdout=output,
                stderr=output,
                # A shell starts its background jobs with Ctrl-C ignored.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        try:
            self._carry(ours, command, interrupt_when)
        finally:
            command.kill()
            usb.on_serial_data = listener
            os.close(ours)
            os.close(theirs)
        return command.returncode, self._output.read_text()

    def _carry(self, terminal, command, interrupt_when):
        deadline = time.monotonic() + WALL_LIMIT_S
        # The board's clock waits for the command to start, which takes a while.
        while command.poll() is None and not select.select([terminal], [], [], 0.1)[0]:
            assert time.monotonic() < deadline
        while command.poll() is None:
            assert time.monotonic() < deadline, self._output.read_text()
            if select.select([terminal], [], [], 0)[0]:
                sent = os.read(terminal, 4096)
                self._plant.usb.send(sent)
                if interrupt_when(sent):
                    command.send_signal(signal.SIGINT)
                    command.wait(timeout=60)
            self._plant.run(0.001)


def start(plant):
    """Wait for the restart that ends a deployment, and arm the board."""
    return plant.boot(within=5).press_reset()


def assert_trips_between(plant, safe_rpm, too_fast_rpm):
    plant.turn(steady(safe_rpm)).run(0.05)
    assert plant.energised
    plant.turn(steady(too_fast_rpm)).time_to_release(within=0.01)


def test_a_new_board_is_deployed_and_protects(tmp_path):
    plant = Plant({})
    plant.run(0.5)
    status, output = Cable(plant, tmp_path).deploy(trip_rpm=3300)
    assert status == 0, output
    assert plant.read_files() == deployed_files()
    assert plant.changes(RELAY) == []
    assert_trips_between(start(plant), 3200, 3400)


def test_an_armed_board_is_interrupted_in_an_update_and_then_updated(tmp_path):
    wheel = storage.encode("wheel", b"{}")
    plant = Plant({})
    plant.write_files(deployed_files() | {"data/wheel": wheel})
    start(plant).turn(steady(3000))
    cable = Cable(plant, tmp_path)

    def in_the_middle_of_a_command(sent):
        if not plant.energised:
            plant.cut_cable()  # The machine has stopped, and edges slow the emulator.
        return b"def " in sent and "main.py" not in plant.read_files()

    status, output = cable.deploy(trip_rpm=3150, interrupt_when=in_the_middle_of_a_command)
    assert status == 130 and "not protecting" in output, output
    plant.run(0.5)
    assert not plant.level(LED)

    status, output = cable.deploy(trip_rpm=3150)
    assert status == 0 and "Wrote 1 of" in output, output
    expected = deployed_files(machine_settings(trip_rpm=3150)) | {"data/wheel": wheel}
    assert expected.items() <= plant.read_files().items()
    assert [level for _, level in plant.changes(RELAY)] == [1, 0]
    assert_trips_between(start(plant), 3100, 3250)


def test_the_library_page_works_after_mip_installs_the_formulas_alone(tmp_path):
    typist = (ROOT / "tests/shared/at_the_prompt.py").read_bytes()
    program = f"import at_the_prompt; print(at_the_prompt.mistakes({examples(FORMULAS_PART)!r}))"
    board = Plant({"at_the_prompt.py": typist})
    board.run(0.5)
    cable, listing = Cable(board, tmp_path), ROOT / "firmware/formulas.json"
    status, printed = cable.run(
        lambda port: [MPREMOTE, "connect", port, "mip", "install", listing]
    )
    assert status == 0, printed
    status, printed = cable.run(lambda port: [MPREMOTE, "connect", port, "exec", program])
    assert (status, printed.strip()) == (0, "[]")
