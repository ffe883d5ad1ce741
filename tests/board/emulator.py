"""A Raspberry Pi Pico with stock MicroPython, emulated by rp2040py, seen from its pins.

Every time here is in seconds of the emulated clock.
"""

import os
import pickle
import signal
import traceback
from pathlib import Path

from littlefs import LittleFS, UserContext
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.gpio_pin import GPIOPinState
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from cached_flash import CachedFlash

IMAGE = Path(os.environ.get("PICO_UF2", ""))
NO_IMAGE = "set PICO_UF2 to the stock MicroPython 1.28.0 image for RPI_PICO"

_BLOCK_BYTES = 4096
_BLOCKS = 352
_FILESYSTEM = slice(0xA0000, 0xA0000 + _BLOCKS * _BLOCK_BYTES)
_WALL_LIMIT_S = 1800


def _littlefs(context, **options):
    return LittleFS(
        context=context, block_size=_BLOCK_BYTES, block_count=_BLOCKS, prog_size=256, **options
    )


class Pico:
    """Holds `files`, a dict of bytes by path, and starts to boot when it is first run."""

    def __init__(self, files):
        self._simulator = Simulator()
        self.chip = self._simulator.rp2040
        self.chip.logger = ConsoleLogger(LogLevel.ERROR)
        self.chip.load_bootrom(BOOTROM_B1)
        load_uf2(IMAGE, self.chip)
        self.write_files(files)
        self.usb = _UsbHost(self.chip)
        self._masked_interrupts = 0
        self.cached_flash = None
        self._changes = {number: [] for number in range(len(self.chip.gpio))}
        for number, pin in enumerate(self.chip.gpio):
            pin.add_listener(lambda *_, number=number: self._note_output(number))
        self.chip.watchdog.on_watchdog_trigger = lambda: self._restart(from_watchdog=True)
        self.chip.leave_reset()

    @property
    def now(self):
        return self.chip.clock.nanos / 1e9

    def create_alarm(self, action):
        return self.chip.clock.create_alarm(action)

    def skip(self, duration):
        """Let the clock jump. Neither the processor nor the PIO runs meanwhile."""
        self.chip.clock.tick(duration * 1e9)

    def add_flash_cache(self):
        """Take the cache into the timing from now on. Booting with it would take too long."""
        self.cached_flash = CachedFlash(self.chip)

    def after(self, delay, action):
        self.chip.clock.create_alarm(action).schedule(delay * 1e9)

    def run(self, duration):
        if self.cached_flash:
            return self.cached_flash.run(duration)
        self._simulator.stopped = False
        self.after(duration, self._simulator.stop)
        while not self._simulator.stopped:
            execute_batch(self._simulator, 1)

    def run_until(self, condition, within):
        run_until(self, condition, within)

    def drive(self, pin, level):
        self.chip.gpio[pin].set_input_value(bool(level))

    def level(self, pin):
        """Return 1 if the chip drives the pin high or pulls it up, else 0."""
        return int(self.chip.gpio[pin].value in (GPIOPinState.HIGH, GPIOPinState.INPUT_PULL_UP))

    def changes(self, pin):
        """Return (time, level) for each change of that level since the board was made."""
        return self._changes[pin]

    def interrupts_off(self):
        """Mask them all in the NVIC: PRIMASK would be undone by the next critical section."""
        core = self.chip.core
        self._masked_interrupts, core.enabled_interrupts = core.enabled_interrupts, 0

    def interrupts_on(self):
        self.chip.core.enabled_interrupts = self._masked_interrupts
        self.chip.core.interrupts_updated = True

    def power_cycle(self):
        self.chip.watchdog.write_uint32(0, 0)  # The emulator would leave it running.
        self.chip.watchdog.reset()
        self._restart(from_watchdog=False)

    def write_files(self, files):
        """Replace the whole filesystem. A running board must then be restarted."""
        filesystem = _littlefs(UserContext(_BLOCKS * _BLOCK_BYTES), disk_version=0x20000)
        for path, contents in files.items():
            if "/" in path:
                filesystem.makedirs(path.rpartition("/")[0], exist_ok=True)
            with filesystem.open(path, "wb") as file:
                file.write(contents)
        filesystem.unmount()
        self.chip.flash[_FILESYSTEM] = bytes(filesystem.context.buffer)

    def read_files(self):
        filesystem = _littlefs(UserContext(buffer=bytearray(self.chip.flash[_FILESYSTEM])))
        files = {}
        for folder, _, names in filesystem.walk("/"):
            for name in names:
                path = f"{folder}/{name}".lstrip("/")
                with filesystem.open(path, "rb") as file:
                    files[path] = file.read()
        return files

    def _restart(self, from_watchdog):
        self.usb.forget_endpoint()
        self.chip.enter_reset(from_watchdog=from_watchdog)
        self.chip.leave_reset()
        for number in self._changes:
            self._note_output(number)

    def _note_output(self, number):
        pin, changes, level = self.chip.gpio[number], self._changes[number], self.level(number)
        if level != (changes[-1][1] if changes else 0):
            changes.append((self.now, level))
        if pin.output_enable:
            pin.set_input_value(bool(level))  # Silicon reads back what it drives; rp2040py not.


def run_until(board, condition, within):
    """Run until `condition()` holds, and fail if it takes longer than `within`."""
    deadline = board.now + within
    while not condition():
        assert board.now < deadline, f"not so after {within} s; USB said {board.usb.text!r}"
        board.run(0.0005)


class _UsbHost:
    """The computer at the other end of the cable. `text` is all that the board has printed."""

    def __init__(self, chip):
        self.text = ""
        self._unsent = b""
        self._waiting_endpoint = None
        self._controller = chip.usb_ctrl
        self._port = USBCDC(chip.usb_ctrl)
        self._port.on_serial_data = self._receive
        # rp2040py's own host sends an empty packet every 10 us, which no real one does.
        self._controller.on_endpoint_read = self._offer

    @property
    def connected(self):
        return self._port.dtr

    def send(self, data):
        self._unsent += data
        if self._waiting_endpoint:
            self._offer(self._waiting_endpoint, 64)

    def forget_endpoint(self):
        """A board that has been reset is no longer waiting for the packet that it asked for."""
        self._waiting_endpoint = None

    def _receive(self, data):
        self.text += bytes(data).decode(errors="replace")

    def _offer(self, endpoint, size):
        if endpoint:
            packet, self._unsent = self._unsent[:size], self._unsent[size:]
            self._waiting_endpoint = None if packet else endpoint
            if packet:
                self._controller.endpoint_read_done(endpoint, packet)


def in_a_copy(function, *arguments, **keywords):
    """Return what the call returns in a fork of this process, where it may spoil any board.

    Booting takes far longer than most scenarios, so one booted board serves them all.
    """
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            signal.alarm(_WALL_LIMIT_S)
            try:
                outcome = pickle.dumps((function(*arguments, **keywords), None))
            except BaseException:
                outcome = pickle.dumps((None, traceback.format_exc()))
            with open(writing, "wb") as pipe:
                pipe.write(outcome)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        outcome = pipe.read()
    os.waitpid(child, 0)
    assert outcome, "the emulator crashed or ran out of time"
    result, failure = pickle.loads(outcome)
    assert failure is None, failure
    return result
