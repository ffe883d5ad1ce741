"""The tooth count: setting it on a handheld, and checking it against a known speed."""

from rimguard.guard.wheel import MAX_PLACES
from rimguard.panel import OK
from rimguard.panel._screen import Screen
from rimguard.panel.canvas import Canvas
from rimguard.panel.editor import Editor
from rimguard.panel.words import RPM, figure, rpm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.panel._types import HandheldShell, Shell

_KNOWN_SPEED = "known-speed"


def _whole(number: "float | None", least: int, most: int) -> int:
    if number is None or number != int(number) or not least <= number <= most:
        raise ValueError(f"A whole number from {least} to {most}")
    return int(number)


def _use(panel: "HandheldShell", places: int, missing: int) -> None:
    try:
        panel.use_wheel(f"{places}-{missing}" if missing else str(places))
    except MemoryError:
        raise ValueError("Too many teeth") from None
    panel.show_readings()


def set_count(panel: "HandheldShell") -> Editor:
    wheel = panel.device.guard.plan.wheel if panel.device.guard else None

    def accept_places(number: "float | None") -> None:
        places = _whole(number, 1, MAX_PLACES)
        missing = sum(wheel.gaps) if wheel and wheel.places == places else 0

        def accept_gap(number: "float | None") -> None:
            _use(panel, places, _whole(number or 0, 0, places - 1))

        panel.open(Editor(panel, "Missing teeth", "2 for a 60-2", str(missing), accept_gap))

    text = str(wheel.places) if wheel else ""
    return Editor(panel, "Teeth or marks", "60 for a 60-2", text, accept_places)


def check_count(panel: "Shell") -> Editor:
    def accept(known_rpm: "float | None") -> None:
        if known_rpm is None or known_rpm < 1:
            raise ValueError("Needs a speed")
        panel.memory.remember(_KNOWN_SPEED, known_rpm * RPM)
        panel.replace(_Comparison(panel, known_rpm * RPM))

    known_rad_s = panel.memory.recall(_KNOWN_SPEED)
    text = figure(known_rad_s / RPM, 5) if isinstance(known_rad_s, float) else ""
    return Editor(panel, "Known speed", "rpm", text, accept)


class _Comparison(Screen):
    """Follows the reading. On a handheld, OK takes the count that it points to."""

    def __init__(self, panel: "Shell", known_rad_s: float) -> None:
        super().__init__(panel)
        self._known_rad_s = known_rad_s
        self._offered = 0

    def draw(self, canvas: Canvas) -> None:
        guard = self.panel.device.guard
        wheel, speed_rad_s = guard.plan.wheel, guard.speed_rad_s()
        canvas.row(0, "known", rpm(self._known_rad_s))
        canvas.row(1, "reads", rpm(speed_rad_s))
        self._offered = 0
        if not speed_rad_s:
            canvas.row(3, "No pulses")
            return
        error = speed_rad_s / self._known_rad_s - 1
        places = wheel.places + error * wheel.edges
        fits = round(places) == wheel.places
        percent = f"{min(100 * abs(error), 9999):.1f} % "
        canvas.row(2, percent + ("low" if error < 0 else "high"), inverse=not fits)
        canvas.row(3, "teeth set", str(wheel.places))
        canvas.row(4, "counted", f"{min(places, 99999):.1f}")
        if fits:
            canvas.row(5, "The count fits")
        elif self.panel.protects:
            canvas.row(5, "Mend the file")
        elif sum(wheel.gaps) < round(places) <= MAX_PLACES:
            self._offered = round(places)
            canvas.row(5, f"OK: use {self._offered}")

    def press(self, key: int) -> None:
        if key == OK and self._offered:
            missing = sum(self.panel.device.guard.plan.wheel.gaps)
            _use(self.panel, self._offered, missing)  # type: ignore[arg-type]  # Only a handheld offers.
        else:
            super().press(key)
