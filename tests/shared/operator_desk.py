"""Someone at a panel: presses its buttons and reads its text, which must fit the screen."""

import gc
import json

from checks import SINGLE_PRECISION
from pulses import CLOCK_HZ, Bench
from recorded import PairedGuard
from rimguard import storage
from rimguard.boards import profile
from rimguard.drivers.buttons import Buttons
from rimguard.handheld import Handheld
from rimguard.panel import BACK, DOWN, OK, UP
from rimguard.panel.canvas import Canvas
from rimguard.panel.on_handheld import HandheldPanel
from rimguard.panel.on_monitor import MonitorPanel
from rimguard.records.recorder import Recorder
from rimguard.ripple.meter import Meter
from rimguard.trials.service import Trials

KEYS = {"up": UP, "down": DOWN, "ok": OK, "back": BACK}

if SINGLE_PRECISION:
    gc.threshold(24_000)  # As start-up does on a board, whose heap would otherwise fall to pieces.


class RamStore(storage.Store):
    def __init__(self, **files):
        self.files = {name: (text.encode(), 1) for name, text in files.items()}
        self.failing = False

    def read_bytes(self, name, version=1):
        if self.files.get(name, (b"", None))[1] != version:
            raise storage.MissingError(name)
        return self.files[name][0]

    def write_bytes(self, name, payload, version=1):
        if self.failing:
            raise OSError(28)
        self.files[name] = payload, version

    def entries(self):
        return json.loads(self.files["entries"][0])


class ReadableCanvas(Canvas):
    def fill(self, colour):
        self.words = []

    def text(self, text, x, y, colour):
        self._note(text, x, y, 8, 8)

    def large(self, text, x, y, wide, tall):
        self._note(text, x, y, 8 * wide, 7 * tall)  # Digits and capitals have no descender.

    def _note(self, text, x, y, pitch, height):
        right, bottom = x + pitch * len(text), y + height
        assert x >= 0 and y >= 0 and right <= 128 and bottom <= 64, f"'{text}' is off the screen"
        for top, left, other, other_right, other_bottom in self.words if text else ():
            apart = right <= left or other_right <= x or bottom <= top or other_bottom <= y
            assert apart, f"'{text}' runs into '{other}'"
        if text:
            self.words.append((y, x, text, right, bottom))


class Operator:
    """Is also the panel's `front`. The clock starts just short of its wrap."""

    def __init__(self):
        self.now_ms = (1 << 30) - 3000
        self.pressed = 0
        self.display = self
        self.pages_sent = 0
        self.buttons = Buttons([self._pin(bit) for bit in (UP, DOWN, OK, BACK)])

    def sit_at(self, panel, poll):
        self.panel, self._poll = panel, poll
        panel.canvas = ReadableCanvas()

    def _pin(self, bit):
        return lambda: not self.pressed & bit

    def clock_ms(self):
        return self.now_ms

    def send(self, page, pixels):
        self.pages_sent += 1

    def start_errands(self, errand=None):
        pass

    stop_errands = start_errands

    def wait(self, ms):
        for _ in range(ms // 10):
            self.now_ms = (self.now_ms + 10) % (1 << 30)
            self._poll()

    def press(self, keys):
        for key in keys.split():
            for self.pressed in (KEYS[key], 0):
                self.wait(20)
            while self.panel._job:
                self.wait(10)
            self.wait(20)
        return self.screen()

    def screen(self):
        """Return the next frame's text, in reading order."""
        frames = self.panel.frames
        while self.panel.frames == frames:
            self.wait(10)
        return " ".join(word[2].strip() for word in sorted(self.panel.canvas.words))

    def sees_within(self, ms, text):
        return any(text in self.screen() for _ in range(ms // 160))

    def choose(self, *labels):
        for label in labels:
            listing = self.panel.top
            index = [item[0] for item in listing.items].index(label)
            seen = self.press("down " * ((index - listing.selected) % len(listing.items)) + "ok")
        return seen

    def type_in(self, text):
        """Turn each character up until it is the one wanted, as a user would, and enter it."""
        self.press("back " * self.panel.top._cursor)
        for place, wanted in enumerate((text + " ")[:8]):
            while self.panel.top._cells[place] != wanted:
                self.press("up")
            seen = self.press("ok")
        return seen


class _Capture:
    clock_hz = CLOCK_HZ

    def __init__(self, bench):
        self.ring = bench.ring
        self.head = lambda: bench.head


class _Ticker:
    """Takes the place of a bench's guard, and passes its steps on to a handheld."""

    def __init__(self, handheld):
        self.step = lambda *_: handheld.tick(None)


def at_handheld(store=None, wheel="60"):
    """Return an operator, with the `bench` whose wheel passes the handheld's pickup."""
    operator = Operator()
    operator.bench = bench = Bench(wheel)
    operator.store = store or RamStore()
    operator.device = device = Handheld(profile("pico"), operator.store, _Capture(bench))
    device.panel = HandheldPanel(device, operator)
    bench.guard = _Ticker(device)
    operator.sit_at(device.panel, device.poll)
    return operator


class _Monitor:
    """Is also its own trip loop and assessment."""

    evidence = None

    def __init__(self, bench, store, clock_ms):
        sensor = {"wheel": bench.plan.wheel.text, "ratio": 1.0, "signal_loss": "trip"}
        self.settings = {"sensor": sensor, "speed": {"cycle_turns": 2}}
        self.board, self.store, self.guard, self.alarms = (
            profile("pico"),
            store,
            bench.guard,
            set(),
        )
        self.board.oscillator = None  # Its driver needs a Pico.
        self.loop = _Loop(bench)
        self.limits, self.irregularity = self, None
        self.meter = Meter(self.settings, bench.guard)
        self.recorder = Recorder(store, bench.guard, self.may_write, self.alarms, clock_ms)
        self.trials = Trials(self, None, clock_ms)

    def may_write(self):
        return not self.loop.permitted()


class _Loop:
    def __init__(self, bench):
        self._bench = bench
        self.guard = bench.guard
        self.captures = [_Capture(bench)]

    def use(self, guard, first=0):
        guard.skip_to(self._bench.head)
        self.guard = self._bench.guard = guard

    def permitted(self):
        return self.guard.armed()


def at_monitor(store=None, wheel="60", trip_rpm=3300, paired=False, **speed):
    operator = Operator()
    operator.bench = bench = Bench(wheel, trip_rpm, **speed)
    if paired:
        bench.guard = PairedGuard(bench)
    operator.store = store or RamStore()
    operator.device = device = _Monitor(bench, operator.store, operator.clock_ms)
    panel = MonitorPanel(device, operator)

    def poll():
        for service in (device.meter, device.recorder, device.trials, panel):
            service.poll()

    operator.sit_at(panel, poll)
    return operator
