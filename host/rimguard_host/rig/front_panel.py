"""A simulation with the firmware's panel on it, run one order at a time.

Each line of standard input is `[action or null, seconds]`. When that much time has been
simulated, the answer is a line with the screen's latest whole frame, in hexadecimal.
"""

import json
import sys

from rimguard.boards import Board
from rimguard.drivers.buttons import Buttons
from rimguard.guard.contacts import MANUAL_OPEN, RESET_PRESSED
from rimguard.guard.plan import TICK_HZ
from rimguard.handheld import Handheld
from rimguard.limits import assess
from rimguard.panel import BACK, DOWN, OK, UP
from rimguard.panel.canvas import PAGES
from rimguard.panel.on_handheld import HandheldPanel
from rimguard.panel.on_monitor import MonitorPanel
from rimguard.records.recorder import Recorder
from rimguard.ripple.meter import Meter
from rimguard.ripple.service import MeterService
from rimguard.storage import Store
from rimguard.trials.service import Trials
from rimguard_host.rig.channel import Channel
from rimguard_host.rig.simulation import Simulation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from rimguard.guard.core import Guard

_STEPS_IN_PASS = TICK_HZ // 500
_PRESS_S = 0.04
_SPEED_STEP = 1.02
_BUTTONS = {"up": UP, "down": DOWN, "ok": OK, "back": BACK}
_CONTACTS = {"reset": RESET_PRESSED, "trip": MANUAL_OPEN, "coast": MANUAL_OPEN}


class _Board(Board):
    max_edge_rate_hz = 150_000  # A Pico's, but there is no oscillator for a proof test.


class _Capture(Channel):
    """A channel that lends its edges to other guards, as a board's capture does."""

    @property
    def ring(self) -> "Any":
        return self._ring

    def head(self) -> int:
        return self.edges


class _Loop:
    """Stands in for the trip loop."""

    def __init__(self, capture: _Capture) -> None:
        self.capture = capture
        self.guard = capture.guard

    def use(self, guard: "Guard") -> None:
        self.guard = self.capture.guard = guard

    def permitted(self) -> bool:
        return self.guard.armed()


class _Front:
    """Stands in for the screen and the buttons. Calculations take no simulated time."""

    def __init__(self, simulation: Simulation) -> None:
        self.display = self
        self.pressed = 0
        self.buttons = Buttons([self._pin(bit) for bit in (UP, DOWN, OK, BACK)])
        self.frame = b""
        self._pages = [b""] * PAGES
        self._simulation = simulation

    def _pin(self, bit: int) -> "Callable[[], int]":
        return lambda: not self.pressed & bit

    def clock_ms(self) -> int:
        return round(self._simulation.time_s * 1000)

    def send(self, page: int, pixels: memoryview) -> None:
        self._pages[page] = bytes(pixels)
        if page == PAGES - 1:
            self.frame = b"".join(self._pages)

    def start_errands(self, _errand: object = None) -> None:
        pass

    stop_errands = start_errands


class _Monitor:
    """The firmware's services, with a monitor's attributes for them to read."""

    def __init__(self, settings: dict, store: Store, capture: _Capture, front: _Front) -> None:
        self.board = _Board()
        self.settings = settings
        self.store = store
        self.limits = assess(settings, list_critical_speeds=False)
        self.guard = capture.guard
        self.loop = _Loop(capture)
        self.alarms: set[str] = set()
        self.meter = Meter(settings, self.guard)
        self.recorder = Recorder(store, self.guard, self.may_write, self.alarms, front.clock_ms)
        self.trials = Trials(self, self.loop.permitted, front.clock_ms)
        self.panel = MonitorPanel(self, front)
        self._meter_service = MeterService(self.meter, self.alarms)

    def may_write(self) -> bool:
        return not self.loop.permitted()

    def poll(self) -> None:
        self._meter_service.poll()
        self.recorder.poll()
        self.trials.poll()
        self.panel.poll()


class Desk:
    """A handheld only looks on, so the machine keeps a guard of its own."""

    def __init__(self, job: "dict[str, Any]") -> None:
        self.simulation = simulation = Simulation(job)
        self._capture = simulation.channels[0] = capture = _Capture(simulation.plan)
        self.front = _Front(simulation)
        self.device: Any
        store = Store(job["folder"])
        if job["handheld"]:
            self.device = Handheld(_Board(), store, capture)
            self.device.panel = HandheldPanel(self.device, self.front)
        else:
            self.device = _Monitor(job["settings"], store, capture, self.front)

    def run(self, duration_s: float) -> None:
        tick = getattr(self.device, "tick", None)
        for _ in range(round(duration_s * TICK_HZ / _STEPS_IN_PASS)):
            for _ in range(_STEPS_IN_PASS):
                self.simulation.step()
                if tick:
                    tick(None)
            self.device.poll()

    def act(self, action: str) -> None:
        rotor = self.simulation.rotor
        if action in ("faster", "slower"):
            rotor.rated_rad_s *= _SPEED_STEP if action == "faster" else 1 / _SPEED_STEP
        elif action in ("drop-load", "coast"):
            rotor.load_share = 0.0
        self.front.pressed = _BUTTONS.get(action, 0)
        self._capture.inputs = _CONTACTS.get(action, 0)
        self.run(_PRESS_S)
        self.front.pressed = self._capture.inputs = 0
        if action == "reset":
            rotor.drive_share = rotor.load_share = 1.0
        self.run(_PRESS_S)


def main(job: "dict[str, Any]") -> None:
    desk = Desk(job)
    while order := sys.stdin.buffer.readline():
        action, duration_s = json.loads(order)
        if action:
            desk.act(action)
        desk.run(duration_s)
        print(desk.front.frame.hex())
    sys.exit()
