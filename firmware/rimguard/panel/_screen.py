"""What every screen has in common."""

from rimguard.panel import BACK, DOWN, OK, UP
from rimguard.panel.canvas import Canvas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.panel._types import Shell


class Screen:
    """Draws the rows under the status line. Unless it says otherwise, OK or BACK closes it."""

    def __init__(self, panel: "Shell") -> None:
        self.panel = panel

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def press(self, key: int) -> None:
        if key in (OK, BACK):
            self.panel.leave()

    def poll(self) -> None:
        """Called on every pass while it is the top screen, even when a trip covers it."""


def stepped(index: int, key: int, count: int) -> int:
    """Return where UP or DOWN leads in a list that wraps."""
    return (index + (key == DOWN) - (key == UP)) % count
