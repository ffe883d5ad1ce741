"""Starting the proof test and the overspeed test, and following them."""

from rimguard.native import const
from rimguard.panel import BACK, DOWN, UP
from rimguard.panel._screen import Screen
from rimguard.panel.canvas import Canvas
from rimguard.panel.editor import Editor
from rimguard.panel.shell import Notice
from rimguard.panel.words import RPM, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.panel._types import MonitorShell

_HOLD_MS = const(3000)


def overspeed_test(panel: "MonitorShell") -> Editor:
    setpoint = rpm(panel.device.guard.plan.trip_rad_s)

    def accept(trip_rpm: "float | None") -> None:
        if trip_rpm is None or not 0 < trip_rpm < float(setpoint):
            raise ValueError("Must be above 0 and below " + setpoint)
        panel.device.trials.start_overspeed_test(trip_rpm * RPM)
        panel.replace(_Progress(panel))

    return Editor(panel, "Lower the trip", "rpm, test only", setpoint, accept)


class Isolation(Screen):
    """Starts the proof test on an act that neither a habit nor a stuck button can perform."""

    panel: "MonitorShell"

    def __init__(self, panel: "MonitorShell") -> None:
        super().__init__(panel)
        self._seen_released = False
        self._since_ms = panel.front.clock_ms()

    def draw(self, canvas: Canvas) -> None:
        canvas.row(0, "RELAY WILL CLOSE", inverse=True)
        canvas.row(1, "Is the drive")
        canvas.row(2, "isolated? If so,")
        canvas.row(3, "hold UP and DOWN")
        canvas.row(4, "for 3 seconds.")
        canvas.bar(57, self.panel.ms_since(self._since_ms) / _HOLD_MS)

    def press(self, key: int) -> None:
        if key == BACK:
            self.panel.leave()

    def poll(self) -> None:
        panel = self.panel
        held = panel.front.buttons.held
        self._seen_released = not panel.covered and (self._seen_released or not held)
        if held != UP | DOWN or not self._seen_released:
            self._since_ms = panel.front.clock_ms()
        elif panel.ms_since(self._since_ms) >= _HOLD_MS:
            try:
                panel.device.trials.start_proof_test()
            except ValueError as error:
                panel.replace(Notice(panel, "Not started", str(error)))
            else:
                panel.replace(_Progress(panel))


class _Progress(Screen):
    def __init__(self, panel: "MonitorShell") -> None:
        super().__init__(panel)
        self._trials = panel.device.trials
        panel.expect_test()

    def draw(self, canvas: Canvas) -> None:
        for row, line in enumerate(self._trials.lines):
            canvas.row(row, line)
        canvas.row(5, "BACK: stop test" if self._trials.running else "OK: done")

    def press(self, key: int) -> None:
        if not self._trials.running:
            super().press(key)
        elif key == BACK:
            self._trials.cancel()
