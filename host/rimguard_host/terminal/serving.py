"""Put a simulated board on a pseudo-terminal or a TCP port, for any Modbus client to read."""

import os
import select
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from rimguard.modbus import DEFAULTS
from rimguard_host.errors import InputError
from rimguard_host.remote.endpoints import starting_to_listen, to_listen_on
from rimguard_host.remote.gateway import Gateway
from rimguard_host.runs import GuardedMachine
from rimguard_host.runs.interpreter import started_rig
from rimguard_host.terminal import err
from rimguard_host.units.formats import printable

_CHUNK_BYTES = 4096
_PATIENCE_S = 0.6


def serve(
    machine: GuardedMachine, scenario: str, channels: int, failure: str | None, listen: str | None
) -> None:
    """Print the pseudo-terminal's path or the address listened on, and serve until interrupted."""
    if not hasattr(os, "openpty"):
        raise InputError("--serve needs a pseudo-terminal: use Linux, macOS or WSL.")
    endpoint = None if listen is None else to_listen_on(listen, "--listen")
    unit = (machine.settings.get("modbus") or DEFAULTS)["unit"]

    def announce(port: str, protocol: str) -> None:
        print(port, flush=True)
        for refusal in machine.refusals():
            err.print(printable(f"warning: {refusal}"), soft_wrap=True)
        hint = f"Try: rimguard watch {port}@{unit}"
        err.print(f"Serving Modbus {protocol} until Ctrl-C. {hint}", soft_wrap=True)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), tempfile.TemporaryDirectory(prefix="rimguard-") as folder:
        job = machine.job(scenario=scenario, channels=channels, failure=failure, folder=folder)
        with started_rig("served", job) as rig:
            assert rig.stdin and rig.stdout
            to_rig, from_rig = rig.stdin.fileno(), rig.stdout.fileno()
            _take_from_rig(from_rig)
            if endpoint:
                with starting_to_listen(endpoint):
                    gateway = Gateway(endpoint, partial(_ask, to_rig, from_rig), unit)
                with gateway:
                    announce(f"tcp://{gateway.endpoint}", "TCP")
                    gateway.serve_forever()
            else:
                with pseudo_terminal() as (terminal, path):
                    announce(path, "RTU")
                    _relay(terminal, to_rig, from_rig)


def _ask(to_rig: int, from_rig: int, request: bytes) -> bytes:
    """The rig writes each reply in one piece."""
    while select.select([from_rig], [], [], 0)[0]:
        _take_from_rig(from_rig)  # A reply that came too late.
    os.write(to_rig, request)
    return _take_from_rig(from_rig) if select.select([from_rig], [], [], _PATIENCE_S)[0] else b""


@contextmanager
def pseudo_terminal() -> Iterator[tuple[int, str]]:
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
