"""Learning the wheel's tooth errors from a coast-down."""

from rimguard.panel import BACK, OK
from rimguard.panel._screen import Screen
from rimguard.panel.canvas import Canvas
from rimguard.panel.shell import Notice
from rimguard.ripple.learner import Learner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.panel._types import Shell


class Learning(Screen):
    """It goes on under a trip's screen, since a trip is one way to begin the coast."""

    def __init__(self, panel: "Shell") -> None:
        super().__init__(panel)
        self._learner = Learner(panel.device.settings, panel.device.guard)

    def draw(self, canvas: Canvas) -> None:
        canvas.row(0, "Cut the drive,")
        canvas.row(1, "let it coast.")
        canvas.bar(30, self._learner.progress())
        canvas.row(3, self._learner.status)
        canvas.row(5, "OK: finish now" if self._learner.progress() else "BACK: cancel")

    def press(self, key: int) -> None:
        if key == BACK:
            self.panel.leave()
        elif key == OK and not self._learner.finish():
            self.panel.replace(Notice(self.panel, "Nothing learned", self._learner.status))

    def poll(self) -> None:
        if not self._learner.poll():
            return
        panel, profile = self.panel, self._learner.profile
        assert profile
        panel.device.meter.profile = profile
        panel.memory.remember_profile(profile)
        saving = "" if panel.device.may_write() else " Saved once the relay has released."
        panel.replace(Notice(panel, "Wheel learned", "It is in use." + saving))
