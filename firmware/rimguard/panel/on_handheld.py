"""The handheld's panel, which says on every screen that it protects nothing."""

from rimguard.guard import causes
from rimguard.panel import BACK
from rimguard.panel.canvas import Canvas
from rimguard.panel.shell import Panel
from rimguard.panel.views import draw_large_speed, irregularity_view, orders_view
from rimguard.panel.words import rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.drivers.front import Front
    from rimguard.panel._types import Tachometer

_WHEEL = "wheel"


class HandheldPanel(Panel):
    device: "Tachometer"

    def __init__(self, handheld: "Tachometer", front: "Front") -> None:
        super().__init__(handheld, front, (speed_view, irregularity_view, orders_view))
        try:
            handheld.use_wheel(str(self.memory.recall(_WHEEL)))
        except (ValueError, MemoryError):
            pass  # There is no default count: the speed view asks for one.

    def use_wheel(self, wheel: str) -> None:
        """Measure with this wheel from now on, and after a restart. Raise ValueError."""
        self.device.use_wheel(wheel)
        self.memory.remember(_WHEEL, wheel)

    def _press(self, key: int) -> None:
        on_speed_view = self.top is self.readings and not self.readings.shown
        if key == BACK and on_speed_view:
            self.device.clear_peak()
        self.top.press(key)

    def _draw(self) -> None:
        self.top.draw(self.canvas)
        self.canvas.status(" NOT PROTECTING", inverse=True)


def speed_view(panel: HandheldPanel, canvas: Canvas) -> None:
    guard = panel.device.guard
    if not guard:
        canvas.row(1, "No tooth count.")
        canvas.row(3, "Press OK to set")
        canvas.row(4, "it or calculate.")
        return
    speed_rad_s = guard.speed_rad_s()
    draw_large_speed(panel, canvas, speed_rad_s)
    canvas.row(3, "peak", rpm(guard.peak_rad_s()))
    canvas.row(4, "teeth", guard.plan.wheel.text)
    if speed_rad_s > guard.plan.trip_rad_s:
        canvas.row(5, "over range", inverse=True)
    elif guard.alarms() & causes.ALARM_SIGNAL_IRREGULAR:
        canvas.row(5, "uneven pulses", inverse=True)
    else:
        canvas.row(5, panel.in_turn(["OK: menu", "BACK: clear peak"]))
