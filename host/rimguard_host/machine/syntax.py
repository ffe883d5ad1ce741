"""The machine file as TOML, with a cure for each slip of the pen that TOML refuses."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from rimguard_host.errors import InputError
from rimguard_host.textfiles import read_text

MAX_FILE_BYTES = 256 * 1024
MAX_LINE_CHARS = 16_384
MAX_KEYS = 100  # In one table. None knows half so many.
_MOST_SLIPS = 20
_MAX_DOTS_A_LINE = 400  # tomllib's memory grows as the square of the dots in a key.

_CURES = (
    (r"[“”„«»‘’]", 'use straight quotes, as in "3000 rpm"'),
    (r"^[^\"]*[\u00a0\u202f]", "retype the no-break space as a plain one"),
    (r'"[^"]*\\', "write / for \\ in a file's name"),
    (r"=\s*\(", "put a list between [ ], and a table between { }"),
    (r"[{,]\s*\w+\s*:", "write = after each key"),
    (r"=\s*\d+,\d+\s*($|[#,}])", "write a bare number with a decimal point, like 1.75"),
    (r"=\s*[-+]?\d[\d.]*\s*[^\d\s.,#}\]]", 'put the value in quotes, like "3000 rpm" or "60-2"'),
    (r"=\s*[^\W\d]", 'put the text in quotes, like "steel"'),
    (r"^\s*\w+\s*:", "write = after the key"),
    (r"^[^=\[]*$", "start a title or a remark with #"),
)


def read_mending(path: Path) -> tuple[dict[str, Any] | None, list[str]]:
    """Return a line for each slip, and the tables too if every slip could be put right."""
    text = read_text(path, MAX_FILE_BYTES)
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        dots = 0 if line.lstrip().startswith("#") else line.count(".")
        if len(line) > MAX_LINE_CHARS or dots > _MAX_DOTS_A_LINE:
            raise InputError(
                f"{path}: line {number} is over the limit of {MAX_LINE_CHARS} characters "
                f"or {_MAX_DOTS_A_LINE} dots: split it"
            )
    slips: dict[int, str] = {}
    whole = True
    while len(slips) < _MOST_SLIPS:
        try:
            given = tomllib.loads("\n".join(lines))
            _check_key_counts(path, given)
            return given if whole else None, list(slips.values())
        except tomllib.TOMLDecodeError as error:
            place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", str(error))
            number = int(place[1]) if place and place[1] else len(lines)
            if number in slips:
                break
            slips[number] = _explain(str(error)[: place.start() if place else None], number, lines)
        except (RecursionError, ValueError):
            cause = "brackets are nested too deeply, or a number is too long: simplify it"
            return None, [*slips.values(), cause]
        line = lines[number - 1]
        if line.lstrip().startswith("[") or line.count("[") != line.count("]"):
            break  # What follows would be misread without it.
        lines[number - 1] = "" if "(Cannot" in slips[number] else _quoted(line)
        whole = whole and ("=" not in line or bool(lines[number - 1]))
    return None, list(slips.values())


def _check_key_counts(path: Path, given: dict[str, Any]) -> None:
    values: list[Any] = [given]
    for value in values:
        if isinstance(value, dict) and len(value) > MAX_KEYS:
            raise InputError(
                f"{path}: the table that ends with {list(value)[-1][:60]!r} has {len(value):,}"
                f" keys, over the limit of {MAX_KEYS}: check that this is the machine file"
            )
        if isinstance(value, dict | list):
            values += value.values() if isinstance(value, dict) else value


def _quoted(line: str) -> str:
    """Return `key = value` with the value in plain quotes, or "" if the line is not that."""
    found = re.fullmatch(r"\s*([A-Za-z_]+)\s*[=:]([^#{\[]*)(#.*)?", line)
    value = found and found[2].strip().strip("\"'“”„«»‘’").replace("\\", "/")
    return f"{found[1]} = {json.dumps(value, ensure_ascii=False)}" if found and value else ""


def _explain(message: str, number: int, lines: list[str]) -> str:
    reason = message[:100]
    line = lines[number - 1].strip()[:200]
    if reason.startswith("Cannot"):
        cure = "give each key and each [heading] only once"
    else:
        cures = (cure for pattern, cure in _CURES if re.search(pattern, line))
        cure = next(cures, 'write it as key = "value", and close each quote and bracket')
    return f"line {number}, '{line[:80]}', is not TOML ({reason}): {cure}"
