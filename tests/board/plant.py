"""An emulated Pico or a stand-in, with rimguard on it, wired to a wheel and the contacts."""

import ast
import functools
import itertools
import tempfile
import textwrap
from pathlib import Path
from unittest.mock import patch

from emulator import IMAGE, Pico, run_until
from rimguard.boards import profile
from rimguard.guard.causes import NAMES
from rimguard_host.deploy import image
from rimguard_host.deploy.image import BOOT
from rimguard_host.machine import load_machine
from stand_in import StandIn

PICKUP, RELAY, RESET, MANUAL_TRIP, ALARM, STANDBY, LED = 2, 3, 6, 7, 14, 16, 25

MACHINE = """
[speed]
rated = "{rated_rpm} rpm"
trip = "{trip_rpm} rpm"
[sensor]
wheel = "{wheel}"
edge = "{edge}"
"""

# Stands in for the monitor, where a test wants only `execute`.
IDLE_MAIN = f"Pin({LED}, Pin.OUT, value=1)\nwhile True: pass".encode()

COLLECT_GARBAGE = "import gc; gc.collect()"

# Faults are injected through a spare pin, whose handler runs code that it finds beyond the end
# of a real Pico's flash. The firmware itself is as deployed.
_PROBE_PIN = 22
_PROBE_OFFSET = 0x200000
_PROBE = f"""
def _probe(_):
    import machine, sys, uctypes
    at = {0x10000000 + _PROBE_OFFSET}
    try:
        exec(uctypes.bytes_at(at + 4, machine.mem32[at]))
    except Exception as error:
        sys.print_exception(error)
    print("\\x03")
Pin({_PROBE_PIN}, Pin.IN).irq(_probe, Pin.IRQ_RISING)
""".encode()


def machine_settings(rated_rpm=3000, trip_rpm=3300, wheel="60", edge="rising", more=""):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "machine.toml"
        path.write_text(MACHINE.format_map(locals()) + more)
        return load_machine(path)


def second_sensor(wheel="60", more=""):
    """Return that table, for the `more` of `machine_settings`."""
    return f'[second_sensor]\nwheel = "{wheel}"\n{more}'


@functools.cache
def _compiled(architecture, compile_package=image.compile_package):
    return compile_package(architecture) if IMAGE.is_file() else {}  # A stand-in runs the source.


def deployed_files(settings=None, board=None):
    """Return what `deploy` writes; by default for 60 teeth, 3000 rpm and a trip at 3300."""
    with patch.object(image, "compile_package", _compiled):
        return image.build_image(board or profile("pico-emulator"), settings or machine_settings())


def steady(rpm, teeth=60):
    """Return endless periods, for `Plant.turn`."""
    return itertools.repeat(60 / (rpm * teeth))


class Pickup:
    """A wheel before one of the board's pins. `edges` has the time of each rising edge."""

    def __init__(self, board, pin):
        self.edges = []
        self.teeth = 60
        self._board, self._pin = board, pin
        self._periods = iter(())
        self._next_edge = board.create_alarm(self._rise)
        self._next_fall = board.create_alarm(lambda: board.drive(pin, 0))
        self._period = None  # Of the pitch that is passing; None at rest.
        board.drive(pin, 0)

    def turn(self, periods):
        """Give edges these times apart, from the next edge on. When they run out, all is still."""
        self._periods = iter(periods)
        if not self._period:
            self._rise()

    def step_to(self, rpm):
        """Change speed at this instant, wherever between two teeth that is."""
        if not self._period:
            return
        self._periods = steady(rpm, self.teeth)
        period = next(self._periods)
        done = (self._board.now - self.edges[-1]) / self._period
        self._next_edge.schedule((1 - done) * period * 1e9)
        if done < 0.5:
            self._next_fall.schedule((0.5 - done) * period * 1e9)

    def cut_cable(self):
        self._next_edge.cancel()
        self._period = None

    def _rise(self):
        self.edges.append(self._board.now)
        self._board.drive(self._pin, 1)
        period = self._period = next(self._periods, None)
        self._next_fall.schedule((period or 0.0002) * 1e9 / 2)
        if period:
            self._next_edge.schedule(period * 1e9)


class _Wired:
    """The wheels and the contacts, for either kind of board."""

    run_until = run_until

    def _wire(self, pins):
        self.pins = pins
        self.pickups = [Pickup(self, pin) for pin in (pins.pickup, pins.second_pickup) if pin]
        self.edges = self.pickups[0].edges
        self.drive(self.pins.manual_trip, 0)

    @property
    def energised(self):
        return bool(self.level(self.pins.relay))

    def boot(self, within=3):
        self.run_until(lambda: self.level(self.pins.led), within)
        return self

    def press_reset(self):
        """Hold the button until the relay answers, and then let it go."""
        self.drive(self.pins.reset, 0)
        before = len(self.changes(self.pins.relay))
        self.run_until(
            lambda: self.energised or self.changes(self.pins.relay)[before:], within=0.2
        )
        self.drive(self.pins.reset, 1)
        return self

    def turn(self, periods):
        """Give these periods at the first pickup alone."""
        self.pickups[0].turn(periods)
        return self

    def turn_both(self, rpm):
        for pickup in self.pickups:
            pickup.turn(steady(rpm, pickup.teeth))
        return self

    def step_to(self, rpm):
        for pickup in self.pickups:
            pickup.step_to(rpm)
        return self

    def cut_cable(self):
        for pickup in self.pickups:
            pickup.cut_cable()

    def time_to_release(self, within, since=None):
        since = self.now if since is None else since
        self.run_until(lambda: not self.energised, within)
        return self.changes(self.pins.relay)[-1][0] - since

    def execute(self, code, within=1):
        """Inject `code`, wait for its end, and return what it printed."""
        while not self.usb.connected:
            self.run(0.005)
        start = len(self.usb.text)
        self.inject(code)
        self.run_until(lambda: "\x03" in self.usb.text[start:], within)
        printed = self.usb.text[start:].partition("\x03")[0].lstrip()
        assert "Traceback" not in printed, printed
        return printed

    def evaluate(self, expression, within=1):
        return ast.literal_eval(self.execute(f"print(repr(({expression})))", within).strip())

    def start_service(self, code):
        """Have the main loop run `code` on every pass."""
        body = textwrap.indent(code, " " * 8)
        self.execute(f"class Service:\n    def poll():\n{body}\ndevice.services.append(Service)")

    def cause(self):
        return NAMES[self.evaluate("device.loop.guard.cause()")]


class Plant(_Wired, Pico):
    def __init__(self, files):
        super().__init__(files | {BOOT: files[BOOT] + _PROBE} if BOOT in files else files)
        self._wire(profile("pico-emulator"))

    def hang_main_loop(self):
        self.start_service("while True: pass")

    def trip_backstop(self):
        """Overspeed, with a guard whose setpoint is far higher."""
        self.execute(
            "from rimguard.guard.core import Guard, Plan\n"
            "capture = device.loop.captures[0]\n"
            "device.loop.use(Guard(Plan(device.settings, 500, capture.clock_hz), capture.ring))"
        )
        self.run(0.03)
        self.press_reset().step_to(3630).time_to_release(0.003)

    def blind_backstop(self):
        """Stop its overspeed program, so that only the guard can find one."""
        for machine in self.chip.pio[1].machines[1:]:
            machine.enabled = False

    def inject(self, code):
        """Have the main loop stop to run `code` among main.py's globals; do not wait for it."""
        source = code.encode()
        stored = len(source).to_bytes(4, "little") + source
        self.chip.flash[_PROBE_OFFSET : _PROBE_OFFSET + len(stored)] = stored
        self.drive(_PROBE_PIN, 0)
        self.drive(_PROBE_PIN, 1)

    def heap_bytes(self):
        return int(self.execute("import gc; gc.collect(); print(gc.mem_alloc())"))

    def bytes_allocated_by_interrupts(self, duration):
        """Hold up the main loop for so long, and return what the heap gained meanwhile."""
        code = f"""
import gc, time
def gained():
    before, start = gc.mem_alloc(), time.ticks_us()
    while time.ticks_diff(time.ticks_us(), start) < {int(duration * 1e6)}: pass
    return gc.mem_alloc() - before
print(gained())"""
        return int(self.execute(code))


class StandInPlant(_Wired, StandIn):
    def __init__(self, files, board="pico-emulator", screen=False):
        pins = profile(board)
        super().__init__(files, pins.platform, screen)
        self._wire(pins)

    def trip_backstop(self):
        self.hardware.backstop.trip()
