"""A thin layer over schemdraw: framed panels, each with its own coordinates."""

from collections.abc import Sequence
from typing import Any

import schemdraw
from schemdraw import elements as elm

from rimguard.boards import profile

Point = tuple[float, float]

PICO = profile("pico")
_FONT = "Helvetica, Arial, sans-serif"
_BLUE = "#0b5cad"
_GREY = "#666666"
_LABEL_SHIFT = 0.1  # schemdraw moves every label this far up and to the right.

# Where labels go beside a part: the offset from its middle, and the text's alignment.
_BESIDE = {
    "left": (-0.6, 0, "right"),
    "right": (0.7, 0, "left"),
    "above": (0, 0.75, "center"),
    "below": (0, -0.75, "center"),
}


class Sheet:
    def __init__(self) -> None:
        self._drawing = schemdraw.Drawing(canvas="svg", show=False)
        self._drawing.config(fontsize=12, font=_FONT, lw=1.5, bgcolor="white", margin=0.3)
        self._origin = (0.0, 0.0)

    def svg(self) -> bytes:
        return self._drawing.get_imagedata("svg") + b"\n"

    def panel(self, title: str, corner: Point, size: Point) -> None:
        """Start a frame. From now on points are measured from its lower left `corner`."""
        self._origin = corner
        self._rectangle((0, 0), size, color="#bbbbbb", lw=1)
        self.text((0.4, size[1] - 0.6), title, "left", size=15)

    def text(
        self, at: Point, text: str, align: str = "center", size: int = 12, color: str = "black"
    ) -> None:
        """Write lines of text, centred in height on `at`."""
        lines = text.split("\n")
        for row, line in enumerate(lines):
            y = at[1] + ((len(lines) - 1) / 2 - row) * size / 28
            label = elm.Label().at(self._placed((at[0] - _LABEL_SHIFT, y - _LABEL_SHIFT)))
            style: Any = {"halign": align, "valign": "center", "fontsize": size, "color": color}
            self._drawing.add(label.right().label(line, ofst=(0, 0), **style))

    def note(self, at: Point, *lines: str) -> None:
        self.text(at, "\n".join(lines), "left", size=11, color=_GREY)

    def wire(self, *points: Point, **style: Any) -> None:
        for start, end in zip(points, points[1:]):
            self.part(elm.Line(**style), start, end)

    def link(self, *points: Point) -> None:
        """Draw what is not a wire: a mechanical link, or a barrier."""
        self.wire(*points, ls="--", color=_GREY, lw=1)

    def part(
        self, element: Any, start: Point, end: Point, label: str = "", side: str = "right"
    ) -> None:
        """Draw a part with two leads. A diode's anode is at `start`."""
        self._drawing.add(element.endpoints(self._placed(start), self._placed(end)))
        if label:
            dx, dy, align = _BESIDE[side]
            self.text(((start[0] + end[0]) / 2 + dx, (start[1] + end[1]) / 2 + dy), label, align)

    def symbol(self, element: Any, at: Point, anchor: str | None = None) -> dict[str, Point]:
        """Draw any other part, and return where its terminals are."""
        element = element.right().at(self._placed(at))
        placed = self._drawing.add(element.anchor(anchor) if anchor else element)
        x, y = self._origin
        return {name: (point[0] - x, point[1] - y) for name, point in placed.absanchors.items()}

    def dots(self, *points: Point) -> None:
        for point in points:
            self.symbol(elm.Dot(), point)

    def ground(self, at: Point) -> None:
        self.symbol(elm.Ground(), at)

    def supply(self, at: Point, name: str) -> None:
        self.symbol(elm.Vdd(), at)
        self.text((at[0], at[1] + 0.85), name)

    def terminal(self, at: Point, name: str, side: str = "left", color: str = "black") -> None:
        """Draw the end of a wire that goes on to whatever has the same name."""
        self.symbol(elm.Dot(open=True, radius=0.11).color(color), at)
        dx, dy, align = _BESIDE[side]
        self.text((at[0] + 0.45 * dx, at[1] + 0.8 * dy), name, align, color=color)

    def leads(self, from_x: float, to_x: float, *named_heights: tuple[float, str]) -> None:
        """Bring a module's right-hand pins out to terminals."""
        for y, name in named_heights:
            self.wire((from_x, y), (to_x, y))
            self.terminal((to_x, y), name, "right")

    def gpio(self, at: Point, number: int | str, side: str = "left") -> None:
        self.pico_pin(at, f"GP{number}", side)

    def pico_pin(self, at: Point, name: str, side: str = "left") -> None:
        self.terminal(at, f"{name}, pin {header_pin(name)}", side, _BLUE)

    def module(
        self,
        corner: Point,
        width: float,
        name: str,
        left: Sequence[str] = (),
        right: Sequence[str] = (),
    ) -> None:
        """Draw a box whose pins are 1 apart, the last of each side 0.5 above `corner`."""
        x, y = corner
        height = max(len(left), len(right))
        self._rectangle(corner, (x + width, y + height))
        self.text((x + width / 2, y + height + 0.4), name)
        for pins, inset, align in ((left, 0.15, "left"), (right, width - 0.15, "right")):
            for row, pin in enumerate(reversed(pins)):
                if pin:
                    self.text((x + inset, y + 0.5 + row), pin, align, size=11)

    def _rectangle(self, corner: Point, opposite: Point, **style: Any) -> None:
        self.symbol(elm.Rect(corner1=corner, corner2=opposite, **style), (0, 0))

    def _placed(self, point: Point) -> Point:
        return self._origin[0] + point[0], self._origin[1] + point[1]


def header_pin(name: str) -> int:
    """Return the place of VSYS, 3V3 or one of GP0 to GP22 on the Pico's 40 pins."""
    if not name.startswith("GP"):
        return {"3V3": 36, "VSYS": 39}[name]
    signal_pins = [pin for pin in range(1, 30) if pin % 5 != 3]  # Every fifth pin is ground.
    return signal_pins[int(name[2:])]
