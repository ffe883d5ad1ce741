"""From the flags that a user typed to a calculator's answers."""

import re
from collections.abc import Mapping
from typing import Any

from rimguard.calculators.form import Calculator, EntryError, Field
from rimguard.calculators.units import UNITS
from rimguard_host.errors import InputError
from rimguard_host.units import to_si
from rimguard_host.units.material_names import material_name


def flag(field: Field) -> str:
    return "--" + field.name.replace("_", "-")


def read_entries(calculator: Calculator, typed: Mapping[str, str | None]) -> dict[str, Any]:
    """Return, in SI, each of the calculator's inputs that was typed."""
    entries = {}
    for field in calculator.inputs:
        text = typed.get(field.name)
        if text is not None:
            try:
                entries[field.name] = _read(field, text.strip())
            except ValueError as error:
                raise InputError(f"{flag(field)}: {error}") from None
    return entries


def completed(calculator: Calculator, entries: Mapping[str, Any]) -> list[Any]:
    """Return the entries in order, with the defaults of the options.

    A required input's default only starts a menu: it must never stand in for a user's machine.
    """
    missing = [f for f in calculator.inputs if f.required and f.name not in entries]
    if missing:
        raise InputError(f"{calculator.name} needs {', '.join(map(flag, missing))}: see --help")
    return [entries.get(field.name, field.default) for field in calculator.inputs]


def answer(calculator: Calculator, entries: list[Any]) -> list[Any]:
    try:
        return list(calculator.run(entries))
    except EntryError as error:
        message, field = error.args
        raise InputError(f"{flag(field) if field else calculator.name}: {message}") from None


def _read(field: Field, text: str) -> Any:
    if field.choices:
        for choice in field.choices:
            if _letters(text) in (_letters(choice), _letters("cast " + choice)):
                return choice
        if field.kind == "material":
            return material_name(text)
        raise ValueError(f'"{text[:60]}" is not known: use one of {", ".join(field.choices)}')
    # Spelled as a machine file spells it, so that the same forms are read, such as PD².
    si_unit = re.sub(r"(\d)", r"^\1", UNITS[field.kind][0]).replace(" ", "*")
    value = to_si(text, si_unit, absolute=field.kind == "pressure")
    if field.kind == "share" and value > 1 and "%" not in text:
        other = f" or {100 * value:g}%" if value < 10 else ""
        raise ValueError(f'"{text}" is more than the whole: write {value:g}%{other}')
    return value


def _letters(words: str) -> str:
    return re.sub("[-_ ]", "", words.lower())
