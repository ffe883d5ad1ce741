"""Alter each comparison in the guard in turn, and see whether a shared test fails.

Every comparison is reversed. With --boundaries every ordering is also moved across its boundary,
as from < to <=. Exits with 1 if a mutant survives that mutation_survivors.toml does not explain.
"""

import argparse
import ast
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rimguard_host.interpreter import find_micropython

_ROOT = Path(__file__).parents[1]
_GUARD = _ROOT / "firmware" / "rimguard" / "guard"
_TESTS = _ROOT / "tests" / "shared"
_EXPLAINED = Path(__file__).with_name("mutation_survivors.toml")
_HUNG_AFTER_S = 40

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


def _fails(module: str, firmware: Path) -> bool:
    """Run a test module until its first failure. A crash or a hang is a failure too."""
    command = ["timeout", str(_HUNG_AFTER_S), find_micropython() or sys.exit("no micropython")]
    command += ["-X", "heapsize=2M", str(_TESTS / "run.py"), module]
    environment = {"MICROPYPATH": f".frozen:{firmware}"}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        for line in process.stdout or ():
            if json.loads(line)["failure"]:
                process.terminate()
                return True
    return process.returncode != 0


def _survivors(mutants: list[Mutant], firmware: Path) -> Iterator[Mutant]:
    kills = Counter({path.stem: 0 for path in sorted(_TESTS.glob("test_guard_*.py"))})
    kills["test_wheel"] = kills["test_limits"] = 0
    # The control is rewritten as the mutants are, so that rewriting cannot pass for a catch.
    for path in (firmware / "rimguard" / "guard").glob("*.py"):
        path.write_text(ast.unparse(ast.parse(path.read_text())))
    if any(_fails(module, firmware) for module in kills):
        sys.exit("The tests fail with nothing altered.")
    for mutant in mutants:
        target = firmware / "rimguard" / "guard" / mutant.file_name
        original = target.read_text()
        target.write_text(mutant.source)
        killer = next((name for name, _ in kills.most_common() if _fails(name, firmware)), None)
        target.write_text(original)
        if killer:
            kills[killer] += 1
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
    for name, kind in (("reversed", True), ("moved across the boundary", False)):
        made, lived = (sum(m.reversed == kind for m in group) for group in (mutants, survivors))
        print(f"{made} comparisons {name}: {made - lived} caught, {lived} survived")
    return int(any(mutant.label not in explained for mutant in survivors))


if __name__ == "__main__":
    sys.exit(main())
