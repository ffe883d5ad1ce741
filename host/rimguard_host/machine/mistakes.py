"""pydantic's findings, reworded as the key and the cure."""

import difflib
import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from rimguard_host.machine.fields import Table, without_units
from rimguard_host.machine.model import Machine

_MOST_SHOWN = 100
_SECOND_PICKUP = re.compile(r"(sensor|pickup).?(2|b|two)|(second|2nd).?(sensor|pickup)")
_CURES = {
    "list_type": "must be a list: put the entries between [ ]",
    "bool_type": "must be true or false, without quotes",
    "string_type": "must be text in quotes",
    "string_too_long": "must be at most {max_length} characters long",
    "literal_error": "must be {expected}",
    "too_short": "needs at least {min_length}",
    "too_long": "has {actual_length} entries: the limit is {max_length}",
    "value_error": "{error}",
}


def explain(error: ValidationError) -> list[str]:
    """Return a line for each mistake. Unknown keys come first: they explain the missing ones."""
    mistakes = sorted(error.errors(), key=lambda mistake: mistake["type"] != "extra_forbidden")
    lines = [_line(mistake) for mistake in mistakes[:_MOST_SHOWN]]
    if len(mistakes) > _MOST_SHOWN:
        lines.append(f"and {len(mistakes) - _MOST_SHOWN} more")
    return lines


def _line(mistake: ErrorDetails) -> str:
    if mistake["type"] == "missing":  # A default that is refused has its field's name.
        mistake["loc"] = (*mistake["loc"][:-1], without_units(str(mistake["loc"][-1])))
    place = mistake["loc"]
    path = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step:.60}" for step in place)
    return f"{path[1:]}: {_cure(mistake)}" if place else _cure(mistake)


def _cure(mistake: ErrorDetails) -> str:
    *parents, key = [step for step in mistake["loc"] if isinstance(step, str)] or [""]
    if mistake["type"] == "missing":
        return f"is missing: add it. {keys_of(*parents)[key].description}"
    if mistake["type"] == "extra_forbidden":
        return f"unknown key: {_suggestion(key, parents)}"
    if mistake["type"] in ("model_type", "list_type") and (inner := keys_of(*parents, key)):
        return _table_cure(mistake, key, inner)
    if mistake["type"] in _CURES:
        return _CURES[mistake["type"]].format(**mistake.get("ctx", {}))
    return mistake["msg"]


def _table_cure(mistake: ErrorDetails, key: str, keys: dict[str, FieldInfo]) -> str:
    needed = [name for name, field in keys.items() if field.is_required()] or list(keys)[:1]
    example = ", ".join(f"{name} = ..." for name in needed)
    listed, on_top = mistake["type"] == "list_type", len(mistake["loc"]) == 1
    if on_top:
        heading = f"[[{key}]]" if listed else f"[{key}]"
        return f"must be a table of keys: write {heading} on a line, and under it {example}"
    if listed:
        return f"must be a list of tables, like [{{ {example} }}]"
    return f"must be a table of keys, like {{ {example} }}"


def _suggestion(key: str, parents: list[str]) -> str:
    keys = list(keys_of(*parents))
    if parents == ["second_sensor"] and key in keys_of("sensor"):
        return "it belongs under [sensor], where it serves both pickups"
    if not parents and _SECOND_PICKUP.fullmatch(key):
        return 'did you mean "second_sensor"?'
    if near := difflib.get_close_matches(key[:60], keys, n=1, cutoff=0.7):
        return f'did you mean "{near[0]}"?'
    if parents and key in keys_of():
        return "move it to the top of the file, above the first [heading]"
    homes = [name for name in keys_of() if key in keys_of(name)]
    if len(homes) == 1 or homes == ["sensor", "second_sensor"]:
        return f"it belongs under [{homes[0]}]; here use one of {', '.join(keys)}"
    return f"use one of {', '.join(keys)}"


def keys_of(*path: str, table: type[Table] = Machine) -> dict[str, FieldInfo]:
    """Return the keys of the table that `path` leads to; none if it leads to a plain value."""
    keys = {field.alias or name: field for name, field in table.model_fields.items()}
    if not path:
        return keys
    inner = next(_tables_in(keys[path[0]].annotation), None)
    return keys_of(*path[1:], table=inner) if inner else {}


def _tables_in(annotation: Any) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)
