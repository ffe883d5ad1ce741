"""The board's whole filesystem, as it should be after a deployment."""

import hashlib
import json
import re
import subprocess
import tempfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

import mpy_cross

import rimguard
from rimguard import storage
from rimguard.boards import Board
from rimguard.limits import assess
from rimguard.limits.assessment import Assessment
from rimguard.limits.dynamics.shaft import has_coefficients
from rimguard_host.bundled import bundled_file
from rimguard_host.errors import InputError

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

Image = dict[str, bytes]  # Contents by path, from the root of the board's filesystem.

BOOT = "boot.py"
MAIN = "main.py"
PACKAGE = "lib/rimguard"
INSTALL = f"{storage.FOLDER}/{storage.INSTALL}"
SETTINGS = f"{storage.FOLDER}/{storage.SETTINGS}"

# Tells our boot.py and main.py from a user's own, which must not be lost.
SIGNATURE = b"# Installed by rimguard deploy, which will replace this file.\n"

_NEVER_STORED = ("accept", "assumed", "checksum", "revision", "tag")
_DIGITS = 11  # A board has seven.
_SOURCES = Path(rimguard.__file__).parent
# With this, no firmware takes a verdict that another has worked out.
_HANDOVER, _STAMP = Path("drivers/handover.py"), b'_FIRMWARE = b"%s"'


def build_image(board: Board, settings: "Settings | None") -> Image:
    """Return the files of a monitor with these settings, or of a handheld if there are none."""
    image = {
        script: bundled_file(f"firmware/{script}").read_bytes() + b"\n" + SIGNATURE
        for script in (BOOT, MAIN)
    }
    image |= compile_package(board.architecture)
    role = storage.HANDHELD if settings is None else storage.MONITOR
    install = {"board": board.name, "role": role}
    if board.pulsed_relay:
        install["relay"] = "pulsed"
    image[INSTALL] = storage.encode(storage.INSTALL, _json(install), storage.INSTALL_VERSION)
    if settings is not None:
        shaft = settings.get("shaft")
        if shaft and has_coefficients(shaft) and "found" not in shaft:
            settings = with_findings(settings, assess(settings))
        payload = _payload(settings)
        image[SETTINGS] = storage.encode(storage.SETTINGS, payload, storage.SETTINGS_VERSION)
    return image


def with_findings(settings: "Settings", result: Assessment) -> "Settings":
    """Return the settings as a running board holds them.

    That adds their checksum, and a damped shaft's modes and peaks, which a board verifies far
    sooner than it finds.
    """
    if result.shaft_found:
        settings = settings | {"shaft": settings["shaft"] | {"found": result.shaft_found}}
    return settings | {"checksum": zlib.crc32(_payload(settings))}


def settings_checksum(settings: "Settings", result: Assessment) -> str:
    """Return what a board serves once this machine is deployed to it, as it is printed."""
    return f"{with_findings(settings, result)['checksum']:08X}"


def _payload(settings: "Settings") -> bytes:
    """Figures are rounded, so that another computer's last bits give the same checksum."""
    stored = {key: value for key, value in settings.items() if key not in _NEVER_STORED}
    return _json(json.loads(json.dumps(stored), parse_float=_rounded))


def _rounded(number: str) -> float:
    return float(f"{float(number):.{_DIGITS}g}")


def compile_package(architecture: str) -> Image:
    """Return every module of the firmware, compiled for that processor."""
    modules = sorted(source.relative_to(_SOURCES) for source in _SOURCES.rglob("*.py"))
    sources = {module: _slimmed(module) for module in modules}
    digest = hashlib.sha256(b"".join(sources.values())).hexdigest()[:8]
    sources[_HANDOVER] = sources[_HANDOVER].replace(_STAMP % b"", _STAMP % digest.encode())
    return {
        f"{PACKAGE}/{module.with_suffix('.mpy').as_posix()}": _compile(module, text, architecture)
        for module, text in sources.items()
    }


def _compile(module: Path, text: bytes, architecture: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder) / "module.mpy"
        # Tracebacks give the module's name for its file's, which a board would have to intern too.
        name = ".".join(("rimguard", *module.with_suffix("").parts)).removesuffix(".__init__")
        # -O3 drops the line numbers of tracebacks, which would take heap too.
        options = ["-O3", f"-march={architecture}", "-s", name, "-o", compiled]
        source = Path(folder) / "module.py"
        source.write_bytes(text)
        compiler = mpy_cross.run(*options, source, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise InputError(f"mpy-cross cannot compile {module} for {architecture}:\n{complaint}")
        return compiled.read_bytes()


def _slimmed(module: Path) -> bytes:
    """Line for line the same source, but the compiler drops what only type checkers need."""
    source = (_SOURCES / module).read_bytes()
    source = re.sub(rb"(?m)^TYPE_CHECKING = False", b"", source)
    return re.sub(rb"(?m)^if TYPE_CHECKING:", b"if False:", source)


def _json(value: object) -> bytes:
    # MicroPython reads UTF-8, but not the pairs of escapes that would stand for an emoji.
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.encode(errors="replace")
