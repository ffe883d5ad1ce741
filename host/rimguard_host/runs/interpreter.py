"""Find the MicroPython unix port, and start the rig on it."""

import functools
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import rimguard

if TYPE_CHECKING:
    from rimguard_host.rig.types import Job

_PIPE_BYTES = 1 << 20  # So that the rig has work while the next chunk of a recording is read.

# Compiles only where viper does: there is no emitter for 64-bit ARM.
_PROBE = """
import sys
@micropython.viper
def probe() -> int: return 1
assert sys.implementation.version >= (1, 28)
"""


def micropython_environment() -> dict[str, str]:
    """Return an environment in which the unix port can import the firmware and the rig."""
    firmware, host = Path(rimguard.__file__).parents[1], Path(__file__).parents[2]
    return {**os.environ, "MICROPYPATH": f".frozen:{firmware}:{host}"}


@functools.cache
def find_micropython() -> str | None:
    """Return a `micropython` that can run the firmware: ours, one on the PATH, or None."""
    for folder in (sysconfig.get_path("scripts"), None):
        command = shutil.which("micropython", path=folder)
        if command and not subprocess.run([command, "-c", _PROBE], capture_output=True).returncode:
            return command
    return None


def rig_micropython() -> str | None:
    """Return the one that runs the rig, or None if that falls to CPython."""
    return None if os.environ.get("RIMGUARD_RUNTIME") == "cpython" else find_micropython()


@contextmanager
def started_rig(module: str, job: "Job") -> Iterator[subprocess.Popen[bytes]]:
    """Run `main(job)` of a module under rig/, with pipes on its standard input and output."""
    micropython = rig_micropython()
    command = [micropython, "-X", "heapsize=32M"] if micropython else [sys.executable, "-P"]
    program = (
        f"import json, sys; from rimguard_host.rig.{module} import main; "
        "json.dump(main(json.loads(sys.stdin.buffer.readline())), sys.stdout)"
    )
    with subprocess.Popen(
        [*command, "-c", program],
        env=micropython_environment(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        pipesize=_PIPE_BYTES,
        start_new_session=True,  # Ctrl-C is for us alone, or the rig would print a traceback.
    ) as process:
        assert process.stdin
        try:
            process.stdin.write(json.dumps(job).encode() + b"\n")
            process.stdin.flush()
            yield process
        finally:
            process.kill()
            with suppress(BrokenPipeError):
                process.stdin.close()


def run_rig(module: str, job: "Job", feed: Iterable[bytes] = ()) -> dict[str, Any]:
    """Run a rig module to its end, with `feed` on its standard input, and return its result."""
    with started_rig(module, job) as process:
        assert process.stdin
        with suppress(BrokenPipeError):  # The rig has failed, which is reported below.
            for block in feed:
                process.stdin.write(block)
        printed, _ = process.communicate()
    if process.returncode:
        raise RuntimeError(f"the rig's {module} failed: {printed.decode(errors='replace')}")
    return json.loads(printed)
