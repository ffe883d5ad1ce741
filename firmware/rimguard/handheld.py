"""The handheld: a tachometer and calculator with no machine file. It knows of no relay."""

from math import pi

from rimguard.drivers.console import Console
from rimguard.guard.core import Guard
from rimguard.guard.plan import TICK_HZ, Plan
from rimguard.guard.wheel import Wheel
from rimguard.native import micropython
from rimguard.panel.tally import Tally
from rimguard.records.readings import Readings, Sender
from rimguard.ripple.meter import Meter
from rimguard.ripple.service import load_profile
from rimguard.wording import RPM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.boards import Board
    from rimguard.panel.on_handheld import HandheldPanel
    from rimguard.storage import Store
    from rimguard.stubs.settings import OrNone, SensorSettings, Settings

_TOP_RAD_S = 60_000 * RPM
_TOP_EDGE_RATE_HZ = 50_000
_CYCLE_TURNS = 2  # Which also covers a cycle of one.


def _settings(wheel: str) -> "Settings":
    sensor: SensorSettings = {
        "wheel": wheel,
        "edge": "rising",
        "ratio": 1.0,
        "signal_loss": "alarm",
    }
    return {"speed": {"cycle_turns": _CYCLE_TURNS}, "sensor": sensor}


def open_handheld(board: "Board", store: "Store") -> "Handheld":
    from rimguard.drivers.front import Front, open_display
    from rimguard.drivers.select import open_captures
    from rimguard.panel.on_handheld import HandheldPanel

    # One capture serves every wheel, so it is sized for a quick one.
    (capture,) = open_captures(board, _settings("60"), _TOP_RAD_S)
    handheld = Handheld(board, store, capture)
    handheld.panel = HandheldPanel(handheld, Front(board, open_display(board)))
    return handheld


class Handheld:
    """A guard does the measuring, with the top of the range for a setpoint. Nothing obeys it."""

    def __init__(self, board: "Board", store: "Store", capture: "Any") -> None:
        # The tick may interrupt at any time, so no attribute is added after these.
        self.board = board
        self.store = store
        self.settings: Settings = {}
        self.guard: Guard | OrNone = None  # Until there is a tooth count.
        self.meter: Meter | OrNone = None
        self.tally: Tally | OrNone = None
        self.saved = Readings(store)
        self.panel: HandheldPanel | OrNone = None
        self._sender: Sender | None = None
        self.service_error: Exception | None = None  # The latest, for a look from the prompt.
        self._capture = capture
        self._edges = 0
        self._steps_a_tick = 1
        self._timer: Any = None

    def use_wheel(self, wheel: str) -> None:
        """Measure with this wheel from now on, or raise ValueError and change nothing."""
        edge_rate_hz = min(self.board.max_edge_rate_hz, _TOP_EDGE_RATE_HZ)
        top_rad_s = min(_TOP_RAD_S, 2 * pi * edge_rate_hz / Wheel(wheel).places)
        settings = _settings(wheel)
        plan = Plan(settings, top_rad_s, self._capture.clock_hz)
        self.guard = self.meter = self.tally = None  # Two of each might not fit in the heap.
        guard = Guard(plan, self._capture.ring)
        profile = load_profile(self.store, wheel)
        self.meter, self.tally = Meter(settings, guard, profile), Tally(guard)
        guard.skip_to(self._edges)
        self.settings, self.guard = settings, guard

    def clear_peak(self) -> None:
        if self.tally:
            self.tally.clear()

    def answer_on(self, console: Console) -> None:
        """Send the saved readings to a computer that asks for them there."""
        self._sender = Sender(self.saved, console)

    def may_write(self) -> bool:
        return True

    @micropython.native
    def tick(self, _timer: object) -> None:
        self._edges = self._capture.head()
        if self.guard:
            self.guard.advance(self._edges, 0, 0, self._steps_a_tick)
            self.tally.tick()

    def poll(self) -> None:
        if self.meter:
            self.meter.poll()
            self.tally.sample(self.panel.front.clock_ms())
        if self._sender:
            self._sender.poll()
        self.panel.poll()

    def run(self) -> None:
        """Measure until Ctrl-C."""
        self.answer_on(Console())
        self.start()
        try:
            while True:
                self.run_once()
                self.board.hardware.idle()
        finally:
            self._timer.deinit()
            self._capture.close()

    def start(self) -> None:
        from rimguard.drivers.select import start_timer, steps_a_tick

        self._capture.start()
        self._steps_a_tick = steps_a_tick(self.board)
        self._timer = start_timer(self.board, self.tick, TICK_HZ // self._steps_a_tick)

    def run_once(self) -> None:
        try:
            self.poll()
        except Exception as error:
            self.service_error = error
