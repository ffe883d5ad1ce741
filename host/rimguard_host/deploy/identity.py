"""Is the board on the port the one that the profile describes?"""

from rimguard.boards import NAMES, Board, profile
from rimguard_host.deploy.link import Link

_MICROPYTHON = (1, 28)

_IDENTIFY = """
import sys
def identify():
    this = sys.implementation
    return tuple(this.version), getattr(this, "_machine", sys.platform)
"""


def find_mismatch(link: Link, board: Board) -> str | None:
    """Return why the connected board cannot take this profile, or None if it can."""
    link.run(_IDENTIFY)
    version, machine = link.call("identify")
    if version[:2] != _MICROPYTHON or "preview" in version:
        wanted = ".".join(map(str, _MICROPYTHON))
        return (
            f"the board runs MicroPython {'.'.join(map(str, version)).rstrip('.')}, and rimguard "
            f"needs the {wanted} release: flash it from https://micropython.org/download"
        )
    if board._is(machine):
        return None
    fitting = [name for name in NAMES if profile(name)._is(machine)]
    cure = f"use --board {fitting[0]}" if fitting else "rimguard has no profile for it"
    return f"the board is a {machine}, not a {board.name}: {cure}"
