"""Throw random runaways, failing pickups and healthy machines at the guard, on the unix port.

Exits with 1 if a rotor passes the peak that `check` gave it, or a healthy machine is tripped.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from campaign.backstop import trips_backstop
from rimguard_host.runs._interpreter import find_micropython, micropython_environment

Case = dict[str, Any]

_TOOLS = Path(__file__).parent
_BATCH = 100


def _run_batch(kind: str, seeds: range) -> list[Case]:
    micropython = find_micropython()
    interpreter = [micropython, "-X", "heapsize=1M"] if micropython else [sys.executable]
    command = [*interpreter, "-m", "campaign.cases", kind, str(seeds[0]), str(len(seeds))]
    environment = micropython_environment()
    environment["MICROPYPATH"] += f"{os.pathsep}{_TOOLS}"
    printed = subprocess.check_output(command, cwd=_TOOLS, env=environment, text=True)
    return [json.loads(line) for line in printed.splitlines()]


def _run_cases(kind: str, seed: int, count: int) -> list[Case]:
    seeds = range(seed, seed + count)
    batches = [seeds[first : first + _BATCH] for first in range(0, count, _BATCH)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = pool.map(lambda batch: _run_batch(kind, batch), batches)
        return [case | {"kind": kind} for batch in found for case in batch]


def _runaways(kind: str, title: str, seed: int, count: int) -> list[Case]:
    cases = _run_cases(kind, seed, count)
    over = [case for case in cases if case["of_peak"] > 1]
    early = [case for case in cases if case["early"]]
    print(f"{len(cases)} {title}: {len(over)} above the peak, {len(early)} too early")
    if worst := max(cases, key=lambda case: case["of_peak"], default=None):
        print(f"  nearest to it: {100 * worst['of_peak']:.2f} % ({worst})")
        print(f"  causes: {dict(Counter(case['cause'] for case in cases))}")
    return over + early


def _healthy(kind: str, title: str, seed: int, count: int) -> list[Case]:
    cases = _run_cases(kind, seed, count)
    tripped = [case for case in cases if case["cause"] != "none"]
    edges = sum(case.get("edges", 0) for case in cases)
    print(f"{len(cases)} {title}{f' ({edges:,} edges)' * bool(edges)}: {len(tripped)} tripped")
    return tripped


def _backstop(seed: int, count: int) -> list[Case]:
    tripped = [
        {"kind": "backstop", "seed": s} for s in range(seed, seed + count) if trips_backstop(s)
    ]
    print(f"{count} noisy machines through the backstop: {len(tripped)} tripped")
    return tripped


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runaways", type=int, default=20_000, help="half with a failing pickup")
    parser.add_argument("--starts", type=int, default=10_000, help="each stops and starts again")
    parser.add_argument("--healthy", type=int, default=2000, help="machines of 50,000 edges each")
    parser.add_argument("--backstop", type=int, default=200, help="of those, through its program")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    half, seed = options.runaways // 2, options.seed
    failed = False
    for part in (
        lambda: _runaways(
            "runaway", "runaways with a sound pickup", seed, options.runaways - half
        ),
        lambda: _runaways("failing", "runaways with a failing pickup", seed, half),
        lambda: _healthy("start_stop", "starts, stops and restarts", seed, options.starts),
        lambda: _healthy("noisy", "noisy machines", seed, options.healthy),
        lambda: _backstop(seed, options.backstop),
    ):
        for case in part():
            print(f"FAILED: {case}")
            failed = True
        sys.stdout.flush()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
