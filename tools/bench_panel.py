"""What the panel costs a monitor on the emulated Pico: trip time, frames, heap and stack.

Usage: PICO_UF2=IMAGE python tools/bench_panel.py [TRIALS]
"""

import math
import random
import sys
from collections.abc import Iterator
from importlib import import_module
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parents[1] / "tests" / "board"))
emulator, plants, oled = map(import_module, ("emulator", "plant", "oled"))

STEP_RPM = 3630  # 10 % over the setpoint.
FRAME_S = 0.17
WATCHED_S = 1.0
ROUNDS = 3
# Of those that an armed monitor runs, the slowest and the most deeply nested; and for how
# many seconds each is busy, at least.
CALCULATORS = (("Basics", "Flywheel size", 1.5), ("Shafts", "Hand methods", 0.3))


def rippling() -> Iterator[float]:
    """Return the periods of 60 teeth at 3000 rpm, with an irregularity of 1/50 to draw."""
    return cycle(1 / 3000 / (1 + 0.01 * math.sin(math.tau * tooth / 30)) for tooth in range(60))


def trip_time_s(board: Any) -> float:
    board.add_flash_cache()
    board.run(0.002)
    return board.step_to(STEP_RPM).time_to_release(within=0.1)


def report(case: str, board: Any, trials: int, spread_s: float = FRAME_S) -> None:
    """Trip a copy of the board at each of many moments, and let the board itself run on."""
    chance = random.Random(1)
    since = board.now
    trips_s = []
    for _ in range(trials):
        board.run(chance.uniform(0, 2 * spread_s / trials))
        trips_s.append(emulator.in_a_copy(trip_time_s, board))
    board.run(max(since + WATCHED_S - board.now, 0.001))
    assert board.energised
    frames = gap = spare = ""
    if isinstance(board, oled.PanelPlant) and not board.oled.fault:
        times = [time for time in board.await_frames(1).oled.frame_times if time > since - 0.001]
        frames = f"{(len(times) - 1) / (times[-1] - times[0]):.1f}"
        gap = f"{max(later - time for time, later in pairwise(times)):.2f} s"
        spare = f"{board.spare_stack_bytes()} B"
    trips = f"{1e3 * min(trips_s):.2f} to {1e3 * max(trips_s):.2f} ms"
    heap = f"{board.heap_bytes() / 1024:.0f} KB"
    print("|", " | ".join((case, trips, frames, gap, heap, spare)), "|", flush=True)


def viewing(board: Any, trials: int) -> None:
    report("Speed view", board, trials)
    report("Irregularity view", board.press("down"), trials)
    board.oled.fault = "stuck"
    report("Screen stuck", board, trials)


def calculating(board: Any, trials: int, subject: str, title: str, busy_s: float) -> None:
    board.press("ok").choose("Calculators", subject, title).press("up")
    board.mark_stack()
    report(f"Calculating: {title.lower()}", board.start_job(), trials, busy_s)


def growth(board: Any) -> None:
    heaps = []
    for _ in range(ROUNDS):
        board.press("ok").choose("Calculators", "Basics", "Rim speed", "Calculate")
        heaps.append(board.press("back " * 5).heap_bytes())
    print("\nBytes of heap after each visit to a calculator:", *heaps, flush=True)


def main(trials: int) -> None:
    print("| Case | Trip | Frames a second | Longest gap | Heap | Stack to spare |")
    print("|---" * 6 + "|", flush=True)
    bare = plants.Plant(plants.deployed_files()).boot().turn(rippling()).press_reset()
    bare.run(0.1)
    report("No screen", bare, trials)
    board = oled.armed_with_screen().turn(rippling())
    board.mark_stack()
    emulator.in_a_copy(viewing, board, trials)
    for calculator in CALCULATORS:
        emulator.in_a_copy(calculating, board, trials, *calculator)
    emulator.in_a_copy(growth, board)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30)
