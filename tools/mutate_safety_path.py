"""Remove in turn each statement that looks after the relay, or keeps flash from being written.

A condition is made always true, and always false. The tests on stand-in hardware must then fail.
Exits with 1 if a mutant survives that mutation_survivors.toml does not explain.
"""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_EXPLAINED = Path(__file__).with_name("mutation_survivors.toml")
_TESTS = "trip_loop failures main_loop other_boards trips two_pickups feedback_and_alarm"
_HUNG_AFTER_S = 120
_FUNCTIONS = {
    "boot.py": "<module>",
    "rimguard/monitor.py": "may_write run run_once _follow_peak",
    "rimguard/drivers/trip_loop.py": "use check_in permit stop release _tick _do_chores",
    "rimguard/drivers/relay.py": "release",
    "rimguard/drivers/backstop.py": "hold release",
}


def _alter(block: list[ast.stmt]) -> Iterator[str]:
    """Make each alteration in turn, and say what it is while it stands."""
    for index, statement in enumerate(block):
        if isinstance(statement, ast.If):
            test = statement.test
            for constant in (True, False):
                statement.test = ast.Constant(constant)
                yield f"{ast.unparse(test)} is always {constant}"
            statement.test = test
        elif isinstance(statement, ast.Return) and isinstance(statement.value, ast.BoolOp):
            terms = statement.value.values
            for term in terms:
                statement.value.values = [ast.Constant(True) if t is term else t for t in terms]
                yield f"{ast.unparse(term)} is always True"
            statement.value.values = terms
        elif _acts(statement):
            block[index] = ast.Pass()
            yield f"no {ast.unparse(statement).splitlines()[0][:60]}"
            block[index] = statement
        for inner in ("body", "orelse", "finalbody"):
            yield from _alter(getattr(statement, inner, []))


def _acts(statement: ast.stmt) -> bool:
    """Return whether it is a call, or a store to anything but a local name."""
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Call)
    targets = getattr(statement, "targets", [getattr(statement, "target", None)])
    stores = isinstance(statement, ast.Assign | ast.AugAssign)
    return stores and not any(isinstance(target, ast.Name) for target in targets)


def _mutants(name: str) -> Iterator[tuple[str, str]]:
    """Yield each one's label and source."""
    tree = ast.parse((_ROOT / "firmware" / name).read_text())
    for node in ast.walk(tree):
        title = getattr(node, "name", "<module>")
        if isinstance(node, ast.FunctionDef | ast.Module) and title in _FUNCTIONS[name].split():
            for change in _alter(node.body):
                yield f"{Path(name).stem}.{title}: {change}", ast.unparse(tree)


def _passes(folder: Path) -> bool:
    command = ["timeout", str(_HUNG_AFTER_S), sys.executable, "-B", "-m", "pytest", "-xq", "--ff"]
    command += [f"tests/board/test_{name}.py" for name in _TESTS.split()]
    paths = os.pathsep.join(str(folder / each) for each in ("firmware", "host"))
    environment = os.environ | {"PYTHONPATH": paths, "PICO_UF2": ""}
    return not subprocess.run(command, cwd=folder, env=environment, capture_output=True).returncode


def _survivors(folder: Path, mutants: list[tuple[str, str, str]]) -> Iterator[str]:
    for part in ("firmware", "host", "tests", "examples"):
        shutil.copytree(_ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(_ROOT / "pyproject.toml", folder)
    if not _passes(folder):
        sys.exit("The tests fail with nothing altered.")
    for name, label, source in mutants:
        (folder / "firmware" / name).write_text(source)
        if _passes(folder):
            yield label
        shutil.copy(_ROOT / "firmware" / name, folder / "firmware" / name)


def main(only: list[str]) -> int:
    reasons = tomllib.loads(_EXPLAINED.read_text())["reason"]
    explained = {label for reason in reasons for label in reason["mutants"]}
    mutants = [(name, *mutant) for name in _FUNCTIONS for mutant in _mutants(name)]
    mutants = [each for each in mutants if any(text in each[1] for text in only or [""])]
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        for label in _survivors(Path(folder), mutants):
            survivors.append(label)
            print(f"{'explained' if label in explained else 'UNEXPLAINED'}: {label}", flush=True)
    print(f"{len(mutants)} mutants: {len(survivors)} survived")
    return int(not explained.issuperset(survivors))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
