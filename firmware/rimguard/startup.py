"""Work out, from what is stored on the board, whether it may protect a machine."""

import gc

from rimguard import boards, modules, storage
from rimguard.drivers import _or_real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard._hardware import Hardware
    from rimguard._settings import Settings
    from rimguard.handheld import Handheld
    from rimguard.limits import Assessment
    from rimguard.monitor import Monitor

_LIMITS_PACKAGES = ("rimguard.limits", "rimguard.formulas")
_STARTING = ("rimguard.services", "rimguard.startup", "rimguard.drivers.pio_programs")
# Left to fill with garbage, the heap ends up in pieces too small to load a calculator into.
_GARBAGE_BYTES = 24_000


def load_device(hardware: "Hardware | None" = None) -> "Monitor | Handheld":
    """Return what was deployed, ready to run. Raise ValueError, with the reason, if it is not.

    `hardware` stands in for the chip that this runs on.
    """
    hardware = _or_real(hardware)
    if hardware.version < (1, 28):
        raise ValueError("needs MicroPython 1.28")
    hardware.limit_garbage(_GARBAGE_BYTES)
    store = hardware.Store()
    install = storage.up_to(2, store.read, storage.INSTALL)
    board = _board(install, hardware)
    if install["role"] == storage.HANDHELD:
        from rimguard.handheld import open_handheld

        return open_handheld(board, store)
    settings: Settings = storage.up_to(3, store.read, storage.SETTINGS)
    limits = _assess(settings)
    _drop_dynamics(settings)
    _unload_limits(hardware)
    if not limits.ok:
        raise ValueError(limits.problems[0])
    limits.warnings.clear()  # Nobody reads these here.
    limits.cures.clear()
    if not (settings["sensor"] and board.keeps_up(settings["sensor"], limits.trip_rad_s)):
        raise ValueError("no sensor, or one too fast for this board")
    if settings["speed"].get("standby_contact") and board.standby is None:
        raise ValueError("this board has no pin for a standby contact")
    return _open_monitor(board, store, settings, limits)


def _board(install: dict, hardware: "Hardware") -> boards.Board:
    board = boards.profile(install["board"])
    if board.platform != hardware.platform or not board._is(hardware.model):
        raise ValueError("deployed for another board")
    board._hardware = hardware
    board._pulsed_relay = install.get("relay") == "pulsed"
    return board


def _open_monitor(
    board: boards.Board, store: storage.Store, settings: "Settings", limits: "Assessment"
) -> "Monitor":
    from rimguard.monitor import Monitor

    monitor = Monitor(board, store, settings, limits)
    from rimguard.services import add_services

    add_services(monitor)
    monitor._hardware.unload(modules.loaded(_STARTING))
    return monitor


def _assess(settings: "Settings") -> "Assessment":
    from rimguard.limits import assess

    return assess(settings, list_critical_speeds=False)


def _drop_dynamics(settings: "Settings") -> None:
    """Only the check reads a train or a damped shaft, and they can take a fifth of the heap."""
    settings.pop("train", None)
    if "found" in (settings.get("shaft") or ()):
        settings["shaft"] = None


def _unload_limits(hardware: "Hardware") -> None:
    """Free the formulas, which would take half of the heap that an armed board may use."""
    hardware.unload(modules.loaded(_LIMITS_PACKAGES))
    gc.collect()
