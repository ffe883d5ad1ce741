"""Alter each comparison in the guard in turn, and see whether a shared test fails.

Every comparison is reversed. With --boundaries every ordering is also moved across its boundary,
as from < to <=; that mostly moves a threshold by one count, so such survivors are only listed.
Exits with 1 if a reversal survives that mutation_survivors.toml does not explain.
"""

import argparse
import ast
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rimguard_host.runs._interpreter import find_micropython

_ROOT = Path(__file__).parents[1]
_GUARD = _ROOT / "firmware" / "rimguard" / "guard"
_TESTS = _ROOT / "tests" / "shared"
_EXPLAINED = Path(__file__).with_name("mutation_survivors.toml")
_HUNG_AFTER_S = 60
_RUNNER = """
import sys
for test in sys.argv[1:]:
    print(test)
    module, name = test.split(".")
    getattr(__import__(module), name)()
"""

_CHANGES: dict[type[ast.cmpop], tuple[type[ast.cmpop], ...]] = {
    ast.Lt: (ast.GtE, ast.LtE),
    ast.LtE: (ast.Gt, ast.Lt),
    ast.Gt: (ast.LtE, ast.GtE),
    ast.GtE: (ast.Lt, ast.Gt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}


@dataclass(frozen=True)
class Mutant:
    file_name: str
    source: str
    label: str  # The function, and the comparison as altered.
    reversed: bool


def _mutants(path: Path) -> Iterator[Mutant]:
    tree = ast.parse(path.read_text())
    for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
        for comparison in (node for node in ast.walk(function) if isinstance(node, ast.Compare)):
            for index, original in enumerate(comparison.ops):
                for number, change in enumerate(_CHANGES.get(type(original), ())):
                    comparison.ops[index] = change()
                    label = f"{path.stem}.{function.name}: {ast.unparse(comparison)}"
                    yield Mutant(path.name, ast.unparse(tree), label, reversed=number == 0)
                comparison.ops[index] = original


def _first_failure(tests: list[str], firmware: Path) -> str | None:
    """Run these tests in order until one fails. A crash or a hang is a failure too."""
    command = ["timeout", str(_HUNG_AFTER_S), find_micropython() or sys.exit("no micropython")]
    command += ["-X", "heapsize=1M", "-c", _RUNNER, *tests]
    environment = {"MICROPYPATH": f".frozen:{firmware}:{_TESTS}"}
    finished = subprocess.run(command, env=environment, capture_output=True, text=True)
    started = [line for line in finished.stdout.splitlines() if line in tests]
    return (started or tests)[-1] if finished.returncode else None


def _test_names() -> Iterator[str]:
    modules = [*sorted(_TESTS.glob("test_guard_*.py")), _TESTS / "test_wheel.py"]
    for path in [*modules, _TESTS / "test_limits.py"]:
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
                yield f"{path.stem}.{node.name}"


def _survivors(mutants: list[Mutant], firmware: Path) -> Iterator[Mutant]:
    tests = list(_test_names())
    # The control is rewritten as the mutants are, so that rewriting cannot pass for a catch.
    for path in (firmware / "rimguard" / "guard").glob("*.py"):
        path.write_text(ast.unparse(ast.parse(path.read_text())))
    if failure := _first_failure(tests, firmware):
        sys.exit(f"{failure} fails with nothing altered.")
    for mutant in mutants:
        target = firmware / "rimguard" / "guard" / mutant.file_name
        original = target.read_text()
        target.write_text(mutant.source)
        killer = _first_failure(tests, firmware)
        target.write_text(original)
        if killer:  # It is the likeliest to catch the next mutant too.
            tests.insert(0, tests.pop(tests.index(killer)))
        else:
            yield mutant


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="mutate only labels that contain one of these")
    parser.add_argument("--boundaries", action="store_true")
    options = parser.parse_args()
    only = options.only or [""]
    reasons = tomllib.loads(_EXPLAINED.read_text())["reason"]
    explained = {label for reason in reasons for label in reason["mutants"]}
    mutants = [mutant for path in sorted(_GUARD.glob("*.py")) for mutant in _mutants(path)]
    mutants = [mutant for mutant in mutants if any(text in mutant.label for text in only)]
    mutants = [mutant for mutant in mutants if mutant.reversed or options.boundaries]
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(_GUARD.parent, Path(folder) / "rimguard")
        for mutant in _survivors(mutants, Path(folder)):
            survivors.append(mutant)
            verdict = "explained" if mutant.label in explained else "UNEXPLAINED"
            print(f"{verdict}{' reversal' * mutant.reversed}: {mutant.label}", flush=True)
    kinds = [("reversed", True)] + [("moved across the boundary", False)] * options.boundaries
    for name, kind in kinds:
        made, lived = (sum(m.reversed == kind for m in group) for group in (mutants, survivors))
        print(f"{made} comparisons {name}: {made - lived} caught, {lived} survived")
    return int(any(each.reversed and each.label not in explained for each in survivors))


if __name__ == "__main__":
    sys.exit(main())
