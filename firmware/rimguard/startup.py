"""Work out, from what is stored on the board, whether it may protect a machine.

A monitor starts twice. The first start checks the machine, hands its verdict over and ends in a
soft reset. The second protects, with a heap that the limits have never been in.
"""

import gc
import json
from binascii import crc32

from rimguard import boards, modules, storage
from rimguard.verdict import Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.handheld import Handheld
    from rimguard.monitor import Monitor
    from rimguard.stubs.hardware import Hardware
    from rimguard.stubs.settings import Settings

_CHECKING = ("rimguard.limits", "rimguard.formulas", "rimguard.drivers.handover")
_STARTING = ("rimguard.services", "rimguard.startup", "rimguard.drivers.pio_programs")
_READ_WHEN_ARMED = (
    "name checksum speed sensor second_sensor drive engine penstock modbus proof_test"
)
# Left to fill with garbage, the heap ends up in pieces too small to load a calculator into.
_GARBAGE_BYTES = 24_000


def load_device(hardware: "Hardware") -> "Monitor | Handheld":
    """Return what was deployed, ready to run. Raise ValueError, with the reason, if it is not.

    SystemExit asks for the soft reset. `hardware` is the chip, or a stand-in.
    """
    hardware.limit_garbage(_GARBAGE_BYTES)
    store = hardware.Store()
    install = storage.up_to(storage.INSTALL_VERSION, store.read, storage.INSTALL)
    board = open_board(install, hardware)
    if install["role"] == storage.HANDHELD:
        from rimguard.handheld import open_handheld

        return open_handheld(board, store)
    settings = _read_settings(store)
    verdict = _verdict(hardware, settings)
    hardware.unload(modules.loaded(_CHECKING))
    for objection in board.objections(settings, verdict.trip_rad_s):
        raise ValueError(objection)
    return open_monitor(board, store, settings, verdict)


def open_board(install: dict, hardware: "Hardware") -> boards.Board:
    board = boards.profile(install["board"])
    if mismatch := board.mismatch(hardware.model, hardware.version):
        raise ValueError(mismatch)
    board.hardware = hardware
    board.pulsed_relay = install.get("relay") == "pulsed"
    return board


def open_monitor(
    board: boards.Board, store: storage.Store, settings: "Settings", verdict: Verdict
) -> "Monitor":
    """Return a monitor with its services. `settings` loses all that only the check reads."""
    _drop_the_rotor(settings)
    gc.collect()
    from rimguard.monitor import Monitor

    monitor = Monitor(board, store, settings, verdict)
    try:
        from rimguard.services import add_services

        add_services(monitor)
    except MemoryError as error:
        monitor.leave_out("services", error)
    monitor.board.hardware.unload(modules.loaded(_STARTING))
    return monitor


def _read_settings(store: storage.Store) -> "Settings":
    payload = storage.up_to(storage.SETTINGS_VERSION, store.read_bytes, storage.SETTINGS)
    settings = json.loads(payload)
    settings["checksum"] = crc32(payload)
    return settings


def _verdict(hardware: "Hardware", settings: "Settings") -> Verdict:
    from rimguard.drivers import handover

    if verdict := handover.take(hardware, settings["checksum"]):
        return verdict
    from rimguard.limits import assess

    result = assess(settings, list_critical_speeds=False)
    if not result.ok:
        raise ValueError(result.problems[0])
    verdict = Verdict(result.trip_rad_s, result.drive_rad_s2, result.irregularity)
    if handover.give(hardware, settings["checksum"], verdict):
        raise SystemExit
    return verdict  # The names of the limits then stay, which costs only heap.


def _drop_the_rotor(settings: "Any") -> None:
    for key in list(settings):
        if key not in _READ_WHEN_ARMED.split():
            del settings[key]
    if settings.get("drive"):
        settings["drive"] = settings["drive"] | {"torque": None}
    if settings.get("engine"):
        settings["engine"] = settings["engine"] | {"pressure": None}
