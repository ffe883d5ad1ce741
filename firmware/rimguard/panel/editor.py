"""Typing a number with four buttons."""

from rimguard.panel import BACK, OK
from rimguard.panel._screen import Screen, stepped
from rimguard.panel.canvas import GLYPH, ROWS, Canvas
from rimguard.panel.words import LONGEST_FIGURE, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rimguard.panel._types import Shell

_END = " "
_SYMBOLS = _END + "-.9876543210"  # In the order that DOWN gives them.


class Editor(Screen):
    """UP and DOWN change a character, OK and BACK move along, and OK on a blank enters.

    `accept` gets the number, or None for nothing, and moves on to another screen. If it raises
    ValueError, the message is shown and what was typed stays.
    """

    def __init__(
        self,
        panel: "Shell",
        title: str,
        hint: str,
        text: str,
        accept: "Callable[[float | None], object]",
    ) -> None:
        super().__init__(panel)
        self._title = title
        self._hint = hint
        self._accept = accept
        self._cells = list(text + _END * (LONGEST_FIGURE - len(text)))
        self._cursor = 0
        self._complaint: list[str] = []

    def press(self, key: int) -> None:
        self._complaint = []
        if key == OK and self._at_end():
            self._enter()
        elif key == OK:
            self._cursor += 1
        elif key == BACK and self._cursor:
            self._cursor -= 1
        elif key == BACK:
            self.panel.leave()
        else:
            symbols = _SYMBOLS.replace("-", "") if self._cursor else _SYMBOLS
            index = symbols.find(self._cells[self._cursor])
            self._cells[self._cursor] = symbols[stepped(index, key, len(symbols))]

    def draw(self, canvas: Canvas) -> None:
        canvas.row(0, self._title)
        canvas.large(self._text(), 0, 21, 2, 2)
        canvas.fill_rect(2 * GLYPH * self._cursor + 1, 37, 2 * GLYPH - 2, 2, 1)
        for row, line in enumerate(self._complaint, ROWS - len(self._complaint)):
            canvas.row(row, line, inverse=True)
        if not self._complaint:
            canvas.row(4, self._hint)
            canvas.row(5, "OK: enter" if self._at_end() else "OK: next digit")

    def _text(self) -> str:
        return "".join(self._cells).split(_END)[0]

    def _at_end(self) -> bool:
        return self._cells[self._cursor] == _END or self._cursor == LONGEST_FIGURE - 1

    def _enter(self) -> None:
        try:
            self._accept(_number(self._text()))
        except ValueError as error:
            self._complaint = wrap(str(error))[:2]


def _number(text: str) -> "float | None":
    try:
        if text and not text.strip("-."):  # MicroPython would read a lone point as zero.
            raise ValueError
        return float(text) if text else None
    except ValueError:
        raise ValueError("Not a number") from None
