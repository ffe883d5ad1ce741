"""The time and memory of a whole `rimguard replay` at 3 kHz, on the unix port and on CPython."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

_MACHINE = '[speed]\nrated = "3000 rpm"\n[sensor]\nwheel = 60\n'
_EDGE_RATE_HZ = 3000
_BLOCK_EDGES = 100_000
_SECOND_SENSOR = "[second_sensor]\nwheel = 60\n"
_RUNS = (  # Edges of each pickup, pickups, runtime.
    (500_000, 1, "micropython"),
    (5_000_000, 1, "micropython"),
    (500_000, 1, "cpython"),
    (5_000_000, 2, "micropython"),
)


def _write_recording(path: Path, edges: int) -> None:
    """In blocks, since a child's peak memory starts from this process's."""
    with path.open("w") as file:
        file.write("time_s\n")
        for first in range(0, edges, _BLOCK_EDGES):
            teeth = np.arange(first, first + _BLOCK_EDGES)
            rippling = teeth + 0.05 * np.sin(teeth * np.pi / 15)  # By 2 %, twice a turn.
            np.savetxt(file, rippling / _EDGE_RATE_HZ, fmt="%.9f")


def _cpu_s() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _replay(folder: Path, edges: int, pickups: int, runtime: str) -> None:
    machine, recording = folder / "machine.toml", folder / "edges.csv"
    machine.write_text(_MACHINE + _SECOND_SENSOR * (pickups - 1))
    _write_recording(recording, edges)
    command = [sys.executable, "-m", "rimguard_host", "replay", "--json"]
    command += [str(machine), str(recording)] + ["--second", str(recording)] * (pickups - 1)
    started_s, cpu_before_s = time.perf_counter(), _cpu_s()
    printed = subprocess.check_output(command, env={**os.environ, "RIMGUARD_RUNTIME": runtime})
    wall_s = time.perf_counter() - started_s
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{json.loads(printed)['runtime']:12}{pickups} x {edges:9,} edges in {wall_s:5.2f} s"
        f" ({_cpu_s() - cpu_before_s:5.2f} s of CPU):"
        f" {edges / _EDGE_RATE_HZ / wall_s:4.0f} times real time; largest process {peak_mb:.0f} MB"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for run in _RUNS:
            _replay(Path(folder), *run)


if __name__ == "__main__":
    main()
