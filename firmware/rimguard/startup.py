"""Work out, from what is stored on the board, whether it may protect a machine."""

import gc
import sys

from rimguard import boards, modules, storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.handheld import Handheld
    from rimguard.limits import Assessment
    from rimguard.monitor import Monitor

_LIMITS_PACKAGES = ("rimguard.limits", "rimguard.formulas")
# Left to fill with garbage, the heap ends up in pieces too small to load a calculator into.
_GARBAGE_BYTES = 24_000


def load_device() -> "Monitor | Handheld":
    """Return what was deployed, ready to run. Raise ValueError, with the reason, if it is not."""
    if sys.implementation.version < (1, 28):
        raise ValueError("needs MicroPython 1.28")
    gc.threshold(_GARBAGE_BYTES)  # type: ignore[attr-defined]
    store = storage.Store()
    install = store.read(storage.INSTALL)
    board = boards.profile(install["board"])
    if board.platform != sys.platform:
        raise ValueError("deployed for another board")
    if install["role"] == storage.HANDHELD:
        from rimguard.handheld import open_handheld

        return open_handheld(board, store)
    settings = _read_settings(store)
    limits = _assess(settings)
    _unload_limits()
    if not limits.ok:
        raise ValueError(limits.problems[0])
    if not (settings["sensor"] and board.keeps_up(settings["sensor"], limits.trip_rad_s)):
        raise ValueError("no sensor, or one too fast for this board")
    if settings["speed"].get("standby_contact") and board.standby is None:
        raise ValueError("this board has no pin for a standby contact")

    from rimguard.monitor import Monitor
    from rimguard.services import add_services

    monitor = Monitor(board, store, settings, limits)
    add_services(monitor)
    return monitor


def _read_settings(store: storage.Store) -> dict:
    """Version 2 only adds keys, each with a default, so version 1 needs no migration."""
    try:
        return store.read(storage.SETTINGS, 2)
    except storage.DamagedError:
        return store.read(storage.SETTINGS, 1)


def _assess(settings: dict) -> "Assessment":
    from rimguard.limits import assess

    return assess(settings, list_critical_speeds=False)


def _unload_limits() -> None:
    """Free the formulas, which would take half of the heap that an armed board may use."""
    modules.unload(modules.loaded(_LIMITS_PACKAGES))
    gc.collect()
