"""A titled list that scrolls: a menu, a form or a calculator's answers."""

from rimguard.panel import BACK, OK
from rimguard.panel._screen import Screen, stepped
from rimguard.panel.canvas import COLUMNS, ROWS, WIDTH, Canvas, row_y

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.panel._types import Shell

_SHOWN = ROWS - 1


class Listing(Screen):
    """Items are (label, value). OK calls `choose(index)`; without that, nothing is selected."""

    def __init__(
        self,
        panel: "Shell",
        title: str,
        items: "list[tuple[str, str]]",
        choose: "Callable[[int], object] | None" = None,
    ) -> None:
        super().__init__(panel)
        self.items = items
        self.selected = 0
        self._title = f"{title.upper():^16}"
        self._choose = choose
        self._first_row = 0

    def press(self, key: int) -> None:
        if key == OK and self._choose:
            self._choose(self.selected)
        elif key in (OK, BACK):
            self.panel.leave()
        elif self._choose:
            self.selected = stepped(self.selected, key, len(self.items))
        else:
            positions = max(len(self._rows()) - _SHOWN, 0) + 1
            self._first_row = stepped(self._first_row, key, positions)

    def draw(self, canvas: Canvas) -> None:
        rows = self._rows()
        selected = self.selected if self._choose else None
        for number, row in enumerate(rows):
            if row[0] == selected:
                self._first_row = min(max(self._first_row, number + 1 - _SHOWN), number)
        first = self._first_row = min(self._first_row, max(len(rows) - _SHOWN, 0))
        canvas.row(0, self._title)
        for number, (item, left, right) in enumerate(rows[first : first + _SHOWN], 1):
            canvas.row(number, left, right, inverse=item == selected)
        if len(rows) > _SHOWN:
            top, height = row_y(1) - 1, 9 * _SHOWN
            canvas.vline(WIDTH - 1, top, height, 0)
            canvas.vline(
                WIDTH - 1, top + height * first // len(rows), height * _SHOWN // len(rows) + 1, 1
            )

    def _rows(self) -> "list[tuple[int, str, str]]":
        """Return (item, left, right). A value goes under its label if there is no room beside."""
        rows = []
        for item, (label, value) in enumerate(self.items):
            if not value or len(label) + len(value) < COLUMNS:
                rows.append((item, label, value))
            else:
                rows += [(item, label, ""), (item, "", value)]
        return rows
