"""Installing an image on a board, so that stopping at any point is safe.

A board with no main.py releases its relay, starts no watchdog and waits at the REPL. So main.py
is the first file to go and the last to come back, and nothing half installed can ever run.
"""

import base64
import hashlib
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from rimguard.boards import Board
from rimguard_host.deploy.identity import find_mismatch
from rimguard_host.deploy.image import BOOT, INSTALL, MAIN, PACKAGE, SETTINGS, SIGNATURE, Image
from rimguard_host.deploy.link import Link, LinkError
from rimguard_host.errors import InputError

Progress = Callable[[int, int], None]  # Called with the bytes sent and the bytes to send.

_AGENT = Path(__file__).with_name("agent.py")
_PARKED_MAIN = "main.off"
_WINDOW_BITS = 12  # The board needs this window, and a piece a few times over, in its heap.
_PIECE_BYTES = 1 << _WINDOW_BITS
_TRIES = 3
_PATIENCE = {"pico-emulator": 10}

# MicroPython would import any of these in place of our package.
_SHADOWS = ("rimguard", "rimguard.py", "rimguard.mpy")

UNFINISHED = (
    "The deployment is unfinished, so the board is not protecting and keeps its relay released. "
    "Run the same command again."
)


@dataclass
class Changes:
    written: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)  # The new names of a user's own files.


def install(image: Image, board: Board, port: str, progress: Progress) -> Changes:
    """Bring the board on `port` into line with `image`, and restart it."""
    try:
        link = Link(port, _PATIENCE.get(board.name, 1))
    except LinkError as error:
        raise InputError(f"{error}.") from None
    changes = Changes()
    with closing(link):
        try:
            if mismatch := find_mismatch(link, board):
                link.restart()
                raise InputError(f"{mismatch}. It has been restarted with its files unchanged.")
            _boot_for_maintenance(link, changes)
            _synchronise(link, image, progress, changes)
            link.call("os.rename", _PARKED_MAIN, MAIN)
            link.restart()
        except LinkError as error:
            raise InputError(f"{error}.\n{UNFINISHED}") from None
    return changes


def stale_paths(present: list[str], image: Image) -> list[str]:
    """Return those of our files and folders that have no place in `image`.

    They must go: MicroPython imports a folder or a .py file in preference to a .mpy file.
    """
    wanted = set(image) | {folder.as_posix() for path in image for folder in Path(path).parents}
    return [path for path in present if path not in wanted]


def _boot_for_maintenance(link: Link, changes: Changes) -> None:
    """Restart the board without main.py: only a restart stops a watchdog on every board."""
    agent = _AGENT.read_text(encoding="utf-8")
    link.run(agent)
    for script in (MAIN, BOOT):
        if link.call("lacks", script, SIGNATURE):
            changes.set_aside.append(link.call("set_aside", script))
    if ran_ours := link.call("exists", MAIN):
        link.call("os.rename", MAIN, _PARKED_MAIN)
    if ran_ours or changes.set_aside:
        link.restart()
        link.reopen()
        link.run(agent)
    for path in _SHADOWS:
        if link.call("exists", path):
            changes.set_aside.append(link.call("set_aside", path))


def _synchronise(link: Link, image: Image, progress: Progress, changes: Changes) -> None:
    singles = [path for path in (BOOT, MAIN, INSTALL, SETTINGS) if link.call("exists", _at(path))]
    present = link.call("walk", PACKAGE) + singles
    changes.removed = stale_paths(present, image)
    for path in changes.removed:
        link.call("remove", path)
    changes.written = [
        path
        for path, contents in image.items()
        if path not in present or link.call("digest", _at(path)) != _digest(contents)
    ]
    sent_bytes, total_bytes = 0, sum(len(image[path]) for path in changes.written)
    for path in changes.written:
        for file_bytes in _upload(link, _at(path), image[path]):
            progress(sent_bytes + file_bytes, total_bytes)
        sent_bytes += len(image[path])


def _at(path: str) -> str:
    """Return where a file of the image is while the deployment lasts."""
    return _PARKED_MAIN if path == MAIN else path


def _upload(link: Link, path: str, contents: bytes) -> Iterator[int]:
    """Send a file piece by piece, and yield how many of its bytes have gone."""
    for _ in range(_TRIES):
        for start in range(0, len(contents), _PIECE_BYTES):
            piece = contents[start : start + _PIECE_BYTES]
            encoded = base64.b64encode(zlib.compress(piece, wbits=_WINDOW_BITS))
            link.call("append", encoded, start == 0)
            yield start + len(piece)
        if link.call("commit", path, _digest(contents)):
            return
    raise LinkError(f"{path} read back wrong {_TRIES} times: suspect the cable or the flash")


def _digest(contents: bytes) -> bytes:
    return hashlib.sha256(contents).hexdigest()[:16].encode()
