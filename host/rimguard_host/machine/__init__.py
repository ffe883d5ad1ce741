"""The machine file: TOML with units in, the board's settings in SI out."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from rimguard.limits import assess
from rimguard_host.errors import InputError
from rimguard_host.machine.fields import without_units
from rimguard_host.machine.mistakes import explain
from rimguard_host.machine.model import Machine
from rimguard_host.machine.syntax import read_toml

_VERSION_2_KEYS = (
    ("speed", "acceleration_above_rad_s"),
    ("speed", "standby_contact"),
    ("sensor", "least_speed_rad_s"),
)


def load_machine(path: Path | str) -> dict[str, Any]:
    """Return the settings that the file at `path` describes, or raise an InputError."""
    path = Path(path)
    try:
        machine = Machine.model_validate(read_toml(path), context={"folder": path.parent})
    except ValidationError as error:
        lines = explain(error, Machine)
        raise InputError("\n".join(f"{path}: {line}" for line in lines)) from None
    settings = machine.model_dump()
    settings["name"] = machine.name or path.stem
    _settle_version(settings)
    try:
        assess(settings)  # The formulas know best which shapes are impossible.
    except ValueError as error:
        raise InputError(f"{path}: {without_units(str(error))}") from None
    return settings


def _settle_version(settings: dict[str, Any]) -> None:
    """A file that uses no newer key gives the settings of version 1, which any firmware reads."""
    for table, key in _VERSION_2_KEYS:
        if (settings[table] or {}).get(key):
            settings["version"] = 2
        elif settings[table]:
            del settings[table][key]
