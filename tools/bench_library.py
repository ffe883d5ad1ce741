"""The heap that the formulas take on the emulated Pico, from compiled files.

PICO_UF2=IMAGE python tools/bench_library.py [core] [modules]

"core" asks the four core questions of docs/library.md, 1000 times in all, which is slow.
"""

import pkgutil
import sys
from pathlib import Path

from rimguard import formulas

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "board"))

from emulator import IMAGE, NO_IMAGE, in_a_copy
from plant import IDLE_MAIN, Plant, deployed_files

ROUNDS = 250
WORKING_KB = 4
HEAP = """
import gc
def heap():
    gc.collect()
    return gc.mem_alloc()
"""
QUESTIONS = """
def ask():
    from math import pi, sin
    from rimguard.formulas import disc, irregularity, materials, rim, shaft, shaft_whirl, units
    rotor = shaft.Shaft([(1, 0.05, 0)], [(0, None), (1, None)], [(0.5, 50, 0, 0)], 210e9, 7850)
    wheel = disc.Disc(materials.material("steel"), 0.1, [(0.5, 0.08)])
    work = irregularity.cycle_work(lambda angle: 200 + 300 * sin(2 * angle), pi, 12)
    return (
        shaft_whirl.critical_speeds(rotor, 1),
        rim.speed_limit_rad_s(27 * units.INCH, 30),
        wheel.speed_limit_rad_s(200 * units.MPA),
        irregularity.predicted(work.excess_work_j, 2, 600 * units.RPM),
    )
def gain(rounds):
    before = heap()
    for _ in range(rounds):
        ask()
    return heap() - before
"""


def core(board: Plant) -> None:
    board.execute(QUESTIONS)
    print(f"The four questions hold {board.evaluate('gain(1)', 5) / 1024:.1f} KB", flush=True)
    board.execute("from bench_calculations import runs_within")
    fits = board.evaluate(f"runs_within(ask, {WORKING_KB * 1024})", 20)
    print(f"They {'run' if fits else 'DO NOT run'} in {WORKING_KB} KB more", flush=True)
    growth = board.evaluate(f"gain({ROUNDS})", 60)
    print(f"After {4 * ROUNDS} more calls they hold {growth} bytes more", flush=True)


def modules(board: Plant) -> None:
    for module in pkgutil.iter_modules(formulas.__path__):
        if not module.name.startswith("_"):
            loading = f"-heap() + (__import__('rimguard.formulas.{module.name}') and heap())"
            print(
                f"{module.name:20}{in_a_copy(board.evaluate, loading) / 1024:5.1f} KB", flush=True
            )


def main() -> None:
    parts = {"core": core, "modules": modules}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    if not IMAGE.is_file():
        sys.exit(NO_IMAGE)
    helper = Path(__file__).with_name("bench_calculations.py")
    board = Plant(deployed_files() | {helper.name: helper.read_bytes(), "main.py": IDLE_MAIN})
    board.boot().execute(HEAP)
    for name in sys.argv[1:] or parts:
        in_a_copy(parts[name], board)


if __name__ == "__main__":
    main()
