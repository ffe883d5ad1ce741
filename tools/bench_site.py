"""Watch 100 stand-ins for boards behind ten gateways, with a real Prometheus scraping them.

    python tools/bench_site.py

All is on the loopback. Each stand-in is the firmware's guard, recorder and Modbus server on
CPython, and each gateway takes as long over a frame as a line at 19200 baud would.
"""

import csv
import sys
import tempfile
import time
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

TESTS = Path(__file__).parents[1] / "tests"
sys.path[:0] = [str(TESTS / "shared"), str(TESTS / "host")]

from served_boards import Gatewayed, eventually, prometheus, watching  # noqa: E402

GATEWAYS, UNITS, CHARACTER_S, SPELL_S = 10, 10, 11 / 19200, 12


def longest_round_s(log: Path, since_s: float, leave_out: str = "none") -> float:
    """Return the longest time between two good readings of any one board."""
    last_s: dict[str, float] = {}
    longest_s = 0.0
    for row in csv.DictReader(log.read_text().splitlines()):
        now_s = datetime.fromisoformat(row["time"]).timestamp()
        if now_s > since_s and row["speed_rpm"] and not row["board"].startswith(leave_out):
            longest_s = max(longest_s, now_s - last_s.get(row["board"], now_s))
            last_s[row["board"]] = now_s
    return longest_s


def main() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        gateways = [stack.enter_context(Gatewayed(CHARACTER_S)) for _ in range(GATEWAYS)]
        benches = [each.add_board(unit + 1) for each in gateways for unit in range(UNITS)]
        for bench in benches:
            bench.turn(3000, ms=100)
        boards, log = [f"{each.port}@1-{UNITS}" for each in gateways], folder / "log.csv"
        address = stack.enter_context(watching(*boards, "--csv", log))
        query = stack.enter_context(prometheus(folder, address, "500ms"))

        def wait_s(expression: str, count: int) -> float:
            start_s = time.monotonic()
            eventually(lambda: len(query(expression)) == count)
            return time.monotonic() - start_s

        wait_s("rimguard_up == 1", len(benches))
        since_s = time.time()
        delays_s = []
        for tripped, bench in enumerate(benches[3::11], 1):
            time.sleep(0.37 * tripped % 1)
            bench.turn(3400, ms=30)
            delays_s.append(wait_s('rimguard_state{state="tripped"} == 1', tripped))
        print(f"Longest round: {longest_round_s(log, since_s):.2f} s")
        print(f"Trip to Prometheus, the worst of {len(delays_s)}: {max(delays_s):.2f} s")
        since_s = time.time()
        gateways[0].awake.clear()
        print(f"A gateway hangs; its boards are down in {wait_s('rimguard_up == 0', UNITS):.2f} s")
        time.sleep(SPELL_S)
        others_s = longest_round_s(log, since_s, leave_out=gateways[0].port)
        print(f"Longest round of the others meanwhile: {others_s:.2f} s")


if __name__ == "__main__":
    main()
