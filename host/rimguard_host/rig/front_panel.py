"""A simulation with the firmware's panel on it, run one order at a time.

Each line of standard input is `[action or null, seconds, what came on USB]`. When that much time
has been simulated, the answer is a line with the screen's latest whole frame and what was sent on
USB. All bytes are in hexadecimal.
"""

import json
import sys

from rimguard import storage
from rimguard.guard.plan import TICK_HZ
from rimguard_host.rig._board import Board
from rimguard_host.rig.peripherals import Console
from rimguard_host.rig.simulation import Simulation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard_host.rig.types import Job

_PRESS_S = 0.04
_SPEED_STEP = 1.02
_BUTTONS = ("up", "down", "ok", "back")


class Desk:
    """A handheld only looks on, so the machine keeps a monitor of its own."""

    def __init__(self, job: "Job") -> None:
        handheld = job["handheld"]
        changes: Job = {"folder": None} if handheld else {"screen": True}
        self._simulation = Simulation(job | changes)
        self._monitor = self._simulation.channels[0]
        self._board: Board = self._monitor
        self.usb = Console()
        if handheld:
            self._board = Board(storage.HANDHELD, None, job["folder"], screen=True)
            self._board.device.answer_on(self.usb)
            self._simulation.onlookers.append(self._board)
        self.front = self._board.hardware.screen

    def run(self, duration_s: float) -> None:
        for _ in range(round(duration_s * TICK_HZ)):
            self._simulation.step()

    def act(self, action: str) -> None:
        rotor, monitor = self._simulation.rotor, self._monitor
        if action in ("faster", "slower"):
            rotor.rated_rad_s *= _SPEED_STEP if action == "faster" else 1 / _SPEED_STEP
        elif action == "drop-load":
            rotor.load_share = 0.0
        elif action == "coast":
            rotor.drive_share = rotor.load_share = 0.0
        if action in _BUTTONS:
            self._work(self._board, self._board.pins.buttons[_BUTTONS.index(action)])
        elif action == "reset":
            self._work(monitor, monitor.pins.reset)
            rotor.drive_share = rotor.load_share = 1.0
        elif action in ("trip", "coast"):
            self._work(monitor, monitor.pins.manual_trip)
        else:
            self.run(_PRESS_S)
        self.run(_PRESS_S)

    def _work(self, board: Board, pin: object) -> None:
        """Turn a contact over for a moment."""
        inputs = board.hardware.inputs
        at_rest = inputs.get(pin, 1)
        inputs[pin] = 1 - at_rest
        self.run(_PRESS_S)
        inputs[pin] = at_rest


def main(job: "Job") -> None:
    desk = Desk(job)
    while order := sys.stdin.buffer.readline():
        action, duration_s, received = json.loads(order)
        desk.usb.received += bytes.fromhex(received)
        if action:
            desk.act(action)
        desk.run(duration_s)
        print(desk.front.frame.hex(), desk.usb.sent.hex())
        desk.usb.sent = b""
    sys.exit()
