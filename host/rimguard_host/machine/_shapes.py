"""Misspelt keys, tables written as lists, and lists as tables.

Each is named, then put right so that the slips behind it are found in the same run.
"""

import difflib
from collections.abc import Iterator
from typing import Any, get_origin

from rimguard_host.machine.mistakes import keys_of


def reshape(given: dict[str, Any], path: tuple[str, ...] = (), place: str = "") -> Iterator[str]:
    """Mend `given` in place, and yield a line for each slip that was mended."""
    fields = keys_of(*path)
    yield from _respell(given, list(fields), place)
    for key, value in given.items():
        field, inner = fields.get(key.lower()), (*path, key.lower())
        if not (field and keys_of(*inner)):
            continue
        name, listed = place + key.lower(), get_origin(field.annotation) is list
        if listed and isinstance(value, dict):
            cure = "put it between [ ]" if place else f"write [[{name}]] above each one"
            yield f"{name}: must be a list: {cure}"
            given[key] = value = [value]
        elif not listed and value and isinstance(value, list) and isinstance(value[0], dict):
            cure = "take away the [ ] round it" if place else f"write [{name}], not [[{name}]]"
            which = "the other under [second_sensor]" if name == "sensor" else "the weakest"
            more = f", and describe {which}" if len(value) > 1 else ""
            yield f"{name}: must be one table, not a list: {cure}{more}"
            given[key] = value = value[0]
        for number, table in enumerate(value if isinstance(value, list) else [value], 1):
            if isinstance(table, dict):
                yield from reshape(table, inner, f"{name}[{number}]." if listed else f"{name}.")


def _respell(given: dict[str, Any], keys: list[str], place: str) -> Iterator[str]:
    for key in [key for key in given if key.lower() not in keys]:
        unused = [name for name in keys if name not in map(str.lower, given)]
        for meant in difflib.get_close_matches(key.lower()[:60], unused, n=1, cutoff=0.85):
            yield f'{place}{key}: unknown key: did you mean "{meant}"?'
            given[meant] = given.pop(key)
