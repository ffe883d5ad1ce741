"""The panel's main loop: a stack of screens, the buttons, and one page sent in each pass."""

from rimguard import modules
from rimguard.native import const
from rimguard.panel import BACK, OK
from rimguard.panel._screen import Screen, stepped
from rimguard.panel.canvas import PAGES, ROWS, Canvas
from rimguard.panel.memory import Memory
from rimguard.panel.words import wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.drivers.front import Front
    from rimguard.panel._types import Device, Drawn, Shell

_FRAME_MS = const(160)
_CLOCK_MASK = const(0x3FFFFFFF)
# Loaded for a screen and freed with it: together they would not fit in the heap.
_BORROWED = (
    "rimguard.panel.",
    "rimguard.calculators",
    "rimguard.formulas",
    "rimguard.wording.",
    "rimguard.ripple.learner",
)


class Notice(Screen):
    def __init__(self, panel: "Shell", title: str, sentence: str) -> None:
        super().__init__(panel)
        self._lines = [title] + wrap(sentence)[: ROWS - 1]

    def draw(self, canvas: Canvas) -> None:
        for row, line in enumerate(self._lines):
            canvas.row(row, line, inverse=not row)


class Readings(Screen):
    """The bottom of the stack. Each of `views` is a function of the panel and the canvas."""

    def __init__(self, panel: "Shell", views: tuple) -> None:
        super().__init__(panel)
        self._views = views
        self.shown = 0

    def draw(self, canvas: Canvas) -> None:
        self._views[self.shown](self.panel, canvas)

    def press(self, key: int) -> None:
        if key == OK:
            from rimguard.panel.menu import main_menu

            self.panel.open(main_menu(self.panel))
        elif key == BACK:
            self.shown = 0
        else:
            self.shown = stepped(self.shown, key, len(self._views))


class Panel:
    """A service of a monitor or a handheld, which is the `device`.

    `front` is the hardware: a `rimguard.drivers.front.Front`, or a stand-in for it.
    """

    protects = False
    predicted_irregularity: "float | None" = None

    def __init__(self, device: "Device", front: "Front", views: tuple) -> None:
        self.device = device
        self.front = front
        self.memory = Memory(device.store)
        self.canvas = Canvas()
        self.readings = Readings(self, views)
        self.frames = 0
        self._stack: list[tuple[Drawn, list[str]]] = []
        self._job: Callable[[], object] | None = None
        self._page = PAGES
        self._drawn_ms = 0
        self._stale = True
        self.open(self.readings)

    @property
    def top(self) -> "Drawn":
        return self._stack[-1][0]

    def poll(self) -> None:
        """Do one short step. A screen that raises is closed, with all others, and owned up to."""
        try:
            if not self._job:
                if key := self.front.buttons.take_press(self.front.clock_ms()):
                    self._stale = True
                    self._press(key)
            elif self._page == PAGES and not self._stale:
                job, self._job = self._job, None
                self.front.start_errands(self._errand)
                try:
                    job()  # Not in a method of its own, which would take more of the stack.
                finally:
                    self.front.stop_errands()
            self._stack[-1][0].poll()
            self._refresh()
        except Exception:
            self._job = None
            self.show_readings()
            self.tell("Screen fault", "Please try that again.")
            raise
        if self.memory.unsaved and self.device.may_write():
            try:
                self.memory.save()
            except OSError:
                self.tell("Not saved", "The flash failed. Kept until power off.")

    def open(self, screen: "Drawn") -> None:
        self._stack.append((screen, modules.loaded(_BORROWED)))
        self._stale = True

    def replace(self, screen: "Drawn") -> None:
        self.leave()  # Which frees a calculator's formulas as soon as it has its answers.
        self.open(screen)

    def leave(self, screens: int = 1) -> None:
        del self._stack[len(self._stack) - screens :]
        modules.unload(modules.loaded(_BORROWED, since=self._stack[-1][1]))
        self._stale = True

    def show_readings(self) -> None:
        self.leave(len(self._stack) - 1)

    def tell(self, title: str, sentence: str) -> None:
        self.open(Notice(self, title, sentence))

    def defer(self, job: "Callable[[], object]") -> None:
        """Have slow or deeply nested work done after the next frame, with more frames meanwhile.

        It starts from the foot of the call stack, which the trip loop's interrupt shares.
        """
        self._job = job

    def ms_since(self, then_ms: int) -> int:
        return (self.front.clock_ms() - then_ms) & _CLOCK_MASK

    def in_turn(self, lines: list[str]) -> str:
        """Return one of several lines that share a row, another every second or so."""
        return lines[self.frames // 8 % len(lines)] if lines else ""

    def _press(self, key: int) -> None:
        self.top.press(key)

    def _draw(self) -> None:
        self.top.draw(self.canvas)

    def holds_a_relay(self) -> bool:
        return False

    def _errand(self) -> None:
        """Keep the screen up during a job, unless the stack is needed to hold a relay in."""
        if not self.holds_a_relay():
            self._refresh()

    def _refresh(self) -> None:
        if self._page < PAGES:
            self.front.display.send(self._page, self.canvas.pages[self._page])
            self._page += 1
        elif self._stale or self.ms_since(self._drawn_ms) >= _FRAME_MS:
            self._drawn_ms, self._stale = self.front.clock_ms(), False
            self.frames = (self.frames + 1) & _CLOCK_MASK
            self.canvas.fill(0)
            self._draw()
            self._page = 0
