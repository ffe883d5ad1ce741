"""An SSD1306 on the emulated Pico's I2C bus, at the bus's real speed, and the four buttons."""

from plant import Plant, deployed_files, steady
from rimguard.boards import profile
from rimguard_host.deploy.image import build_image

BUTTON_PINS = {"up": 10, "down": 11, "ok": 12, "back": 13}
ADDRESS = 0x3C
BYTE_S = 9 / 400_000
PRESS_S = 0.06
JOB_S = 1.5  # Loading the calculators takes about a second.
PANEL = "(getattr(device, 'panel', None) or [s for s in device.services if hasattr(s, 'top')][0])"

_WITH_A_JOB = ("Calculators", "Basics", "Shafts", "Calculate")
_FAR_STACK = range(0x20040000, 0x20041000, 4)  # The last 4 KB of 8.
_STACK_MARGIN = 256
_PATTERN = 0x2A2A2A2A

# From the data sheet's command table: those that are followed by one byte.
_WITH_ARGUMENT = {0x20, 0x81, 0x8D, 0xA8, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB}
_CONTINUATION, _DATA = 0x80, 0x40


class Oled:
    """Set `fault` to "missing" for no answer, or to "stuck" for a clock line held low."""

    def __init__(self, pico):
        self.fault = None
        self.frame_times = []  # When each last page ended.
        self.frame = b""  # The RAM at the latest of those times.
        self._pico = pico
        self._bus = bus = pico.chip.i2c[0]
        self._held = None
        self._message = bytearray()
        self.lose_power()
        bus.on_connect = self._connect
        bus.on_write_byte = self._take_byte
        bus.on_stop = self._stop

    def lose_power(self):
        self.ram = bytearray(1024)
        self._on = self._pumping = False
        self._page = self._column = 0

    @property
    def lit(self):
        return self._on and self._pumping

    def mend(self):
        self.fault, held, self._held = None, self._held, None
        if held:
            held()

    def _answer(self, complete):
        if self.fault == "stuck":
            self._held = lambda: complete(False)
        else:
            self._pico.after(BYTE_S, lambda: complete(self.fault is None))

    def _connect(self, address, _mode):
        self._message.clear()
        self._answer(lambda ack: self._bus.complete_connect(ack and address == ADDRESS))

    def _take_byte(self, byte):
        self._message.append(byte)
        self._answer(self._bus.complete_write)

    def _stop(self):
        message, commands = bytes(self._message), b""
        while len(message) > 1 and message[0] & _CONTINUATION:
            commands, message = commands + message[1:2], message[2:]
        is_data = message and message[0] & _DATA
        self._obey(commands if is_data else commands + message[1:])
        for byte in message[1:] if is_data else b"":
            self.ram[128 * self._page + self._column] = byte
            self._column = (self._column + 1) % 128
        if is_data and self._page == 7:
            self.frame = bytes(self.ram)
            self.frame_times.append(self._pico.now)
        self._message.clear()
        self._bus.complete_stop()

    def _obey(self, commands):
        commands = iter(commands)
        for command in commands:
            if command in _WITH_ARGUMENT:
                argument = next(commands, 0)
                if command == 0x8D:
                    self._pumping = argument == 0x14
            elif command in (0xAE, 0xAF):
                self._on = command == 0xAF
            elif 0xB0 <= command <= 0xB7:
                self._page = command & 7
            elif command <= 0x0F:
                self._column = self._column & 0x70 | command
            elif command <= 0x17:
                self._column = self._column & 0x0F | (command & 7) << 4


class PanelPlant(Plant):
    def __init__(self, files):
        super().__init__(files)
        self.oled = Oled(self)

    def press(self, buttons):
        """Press each in turn, and wait until the panel has seen it go down and up."""
        for button in buttons.split():
            for level in (0, 1):
                self.drive(BUTTON_PINS[button], level)
                self.run(PRESS_S)
                self.await_frames(1)
        return self

    def await_frames(self, count, within=5):
        wanted = len(self.oled.frame_times) + count
        self.run_until(lambda: len(self.oled.frame_times) >= wanted, within)
        return self

    def choose(self, *labels):
        """Pick these items of nested lists, with fewer presses than a user would need."""
        for label in labels:
            self.execute(
                f"listing = {PANEL}.top\n"
                f"listing.selected = [item[0] for item in listing.items].index({label!r})\n"
                "del listing"
            )
            self.start_job().run(PRESS_S)
            if label in _WITH_A_JOB:
                self.await_job()
        return self

    def start_job(self):
        """Press OK, and return as the frame that answers it ends. Any job begins then."""
        self.await_frames(1).drive(BUTTON_PINS["ok"], 0)
        self.run(PRESS_S)
        self.drive(BUTTON_PINS["ok"], 1)
        return self.await_frames(1)

    def await_job(self):
        """Wait out an ordinary job, since asking the board would add to the depth of its stack."""
        self.run(JOB_S)
        return self

    def mark_stack(self):
        """Fill the stack's far end with a pattern, for `spare_stack_bytes`."""
        for address in _FAR_STACK:
            self.chip.write_uint32(address, _PATTERN)

    def spare_stack_bytes(self):
        """Return how near the stack has come, since it was marked, to MicroPython's limit."""
        used = next(
            (a for a in _FAR_STACK if self.chip.read_uint32(a) != _PATTERN), _FAR_STACK.stop
        )
        return used - _FAR_STACK.start - _STACK_MARGIN

    def shows(self, text):
        """Say whether the latest frame holds this text, dark or lit, in the board's own font."""
        glyphs = self.evaluate(
            f"(lambda fb, b: fb.FrameBuffer(b, {8 * len(text)}, 8, 0).text({text!r}, 0, 0)"
            f" or bytes(b))(__import__('framebuf'), bytearray({8 * len(text)}))"
        )
        columns = [int.from_bytes(self.oled.frame[x::128], "little") for x in range(128)]
        strips = (bytes(column >> y & 0xFF for column in columns) for y in range(57))
        inverse = bytes(0xFF - column for column in glyphs)
        return any(glyphs in strip or inverse in strip for strip in strips)


def armed_with_screen():
    """Return a monitor of 60 teeth at 3000 rpm, with its trip at 3300."""
    return PanelPlant(deployed_files()).boot(5).turn(steady(3000)).press_reset().await_frames(2)


def handheld(files=None):
    return PanelPlant(build_image(profile("pico-emulator"), None) | (files or {})).await_frames(1)
