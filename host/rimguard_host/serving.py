"""Put a simulated board on a pseudo-terminal, where any Modbus client can read it."""

import os
import select
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rimguard.modbus import DEFAULTS
from rimguard_host.errors import InputError
from rimguard_host.interpreter import started_rig
from rimguard_host.runs import GuardedMachine
from rimguard_host.terminal import err, printable

_CHUNK_BYTES = 4096


def serve(
    machine: GuardedMachine, scenario: str, channels: int = 1, failure: str | None = None
) -> None:
    """Print the pseudo-terminal's path, and serve on it until interrupted."""
    if not hasattr(os, "openpty"):
        raise InputError("--serve needs a pseudo-terminal: use Linux, macOS or WSL.")
    unit = (machine.settings.get("modbus") or DEFAULTS)["unit"]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        tempfile.TemporaryDirectory(prefix="rimguard-") as folder,
        _pseudo_terminal() as (terminal, path),
    ):
        job = machine.job(scenario=scenario, channels=channels, failure=failure, folder=folder)
        with started_rig("served", job) as rig:
            assert rig.stdin and rig.stdout
            _take_from_rig(rig.stdout.fileno())
            print(path, flush=True)
            for refusal in machine._refusals():
                err.print(printable(f"warning: {refusal}"), soft_wrap=True)
            err.print(f"Serving Modbus RTU until Ctrl-C. Try: rimguard watch {path}@{unit}")
            _relay(terminal, rig.stdin.fileno(), rig.stdout.fileno())


@contextmanager
def _pseudo_terminal() -> Iterator[tuple[int, str]]:
    import tty  # Windows has none.

    # The clients' end is held open too, so that they can come and go.
    ours, theirs = os.openpty()
    try:
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        yield ours, os.ttyname(theirs)
    finally:
        os.close(ours)
        os.close(theirs)


def _relay(terminal: int, to_rig: int, from_rig: int) -> None:
    while True:
        ready, _, _ = select.select([terminal, from_rig], [], [])
        # As on a wire, what nobody reads is lost.
        with suppress(BlockingIOError):
            if from_rig in ready:
                os.write(terminal, _take_from_rig(from_rig))
            if terminal in ready:
                os.write(to_rig, os.read(terminal, _CHUNK_BYTES))


def _take_from_rig(pipe: int) -> bytes:
    if sent := os.read(pipe, _CHUNK_BYTES):
        return sent
    raise RuntimeError("the simulated board has stopped")
