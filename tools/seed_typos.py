"""Plant typos in a copy of the firmware, and count those that mypy catches.

They are drawn at random from three kinds. The argument is how many, ten by default.
"""

import ast
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_PACKAGE = _ROOT / "firmware" / "rimguard"
_SERVICES = {"service", "monitor", "recorder", "meter", "guard", "device", "trials", "relay"}

_Typo = tuple[ast.expr, str]  # A piece of code, and what to put in its place.


def _all_of(pattern: str, files: str) -> set[str]:
    texts = (path.read_text(encoding="utf-8") for path in _PACKAGE.rglob(files))
    return {name for text in texts for name in re.findall(pattern, text)}


_KEYS = _all_of(r"\n    (\w+):", "_settings.pyi")
_VIPER = _all_of(r"@micropython.viper\s+def (\w+)", "*.py")


def _last_name(node: ast.expr) -> str:
    return getattr(node, "attr", getattr(node, "id", ""))


def _settings_key(node: ast.AST) -> Iterator[_Typo]:
    if isinstance(node, ast.Subscript) and getattr(node.slice, "value", None) in _KEYS:
        yield node.slice, ast.unparse(node.slice)[:-2] + "'"


def _service_attribute(node: ast.AST) -> Iterator[_Typo]:
    if isinstance(node, ast.Attribute) and _last_name(node.value).lstrip("_") in _SERVICES:
        yield node, ast.unparse(node) + "x"


def _viper_call(node: ast.AST) -> Iterator[_Typo]:
    if isinstance(node, ast.Call) and node.args and _last_name(node.func) in _VIPER:
        yield node, ast.unparse(ast.Call(node.func, node.args[:-1], []))


def _places(kind: Callable[[ast.AST], Iterator[_Typo]]) -> list[tuple[Path, ast.expr, str]]:
    return [
        (path, code, typo)
        for path in sorted(_PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for code, typo in kind(node)
        if code.lineno == code.end_lineno
    ]


def _mypy_objects(folder: Path) -> bool:
    command = [sys.executable, "-m", "mypy", "firmware"]
    return subprocess.run(command, cwd=folder, capture_output=True).returncode != 0


def _is_caught(folder: Path, path: Path, code: ast.expr, typo: str) -> bool:
    lines = path.read_bytes().split(b"\n")
    line = lines[code.lineno - 1]
    lines[code.lineno - 1] = line[: code.col_offset] + typo.encode() + line[code.end_col_offset :]
    copy = folder / path.relative_to(_ROOT)
    copy.write_bytes(b"\n".join(lines))
    caught = _mypy_objects(folder)
    shutil.copy(path, copy)
    return caught


def main(count: int = 10) -> None:
    chance, caught = random.Random(1), 0
    kinds = [_places(kind) for kind in (_settings_key, _service_attribute, _viper_call)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(_ROOT / "firmware", folder / "firmware")
        shutil.copy(_ROOT / "pyproject.toml", folder)
        if _mypy_objects(folder):
            sys.exit("mypy must pass before any typo is planted")
        for number in range(count):
            places = kinds[number % len(kinds)]
            path, code, typo = places.pop(chance.randrange(len(places)))
            seen = _is_caught(folder, path, code, typo)
            caught += seen
            place = f"{path.relative_to(_PACKAGE)}:{code.lineno}"
            print(f"{'caught' if seen else 'UNSEEN'}  {place:36} {typo}", flush=True)
    print(f"mypy caught {caught} of {count}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
