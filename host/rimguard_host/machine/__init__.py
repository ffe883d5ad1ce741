"""The machine file: TOML with units in, the board's settings in SI out."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from rimguard.limits.assessment import Assessment
from rimguard.limits.drive import half_order
from rimguard.limits.running import metric
from rimguard.storage import SETTINGS_VERSION
from rimguard_host.errors import InputError
from rimguard_host.machine._assumed import defaults
from rimguard_host.machine._shapes import reshape
from rimguard_host.machine.curves import named
from rimguard_host.machine.fields import without_units
from rimguard_host.machine.mistakes import explain
from rimguard_host.machine.model import Machine
from rimguard_host.machine.syntax import read_mending
from rimguard_host.remarks import assess_in_full
from rimguard_host.units.imperial import in_imperial

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings

_STAND_INS = {"speed": {"rated": "1 rad/s"}, "drive": {"inertia": "1 kg*m^2"}}


def load_machine(path: Path | str) -> "Settings":
    """Return the settings that the file at `path` describes, or raise an InputError.

    Under "assumed" is a sentence for each default that can bear on the verdict.
    """
    return load_checked(path)[0]


def load_checked(path: Path | str, imperial: bool = False) -> "tuple[Settings, Assessment]":
    """Loading takes a check, which can be slow, so return that too, worded in those units."""
    path = Path(path)
    given, slips = read_mending(path)
    checked = None
    if given is not None:
        slips += reshape(given)
        try:
            checked = _checked(given, path, imperial)
        except ValidationError as error:
            slips += explain(error) + list(_impossible_parts(given, path))
        except ValueError as error:
            slips += list(_impossible_parts(given, path)) or [without_units(str(error))]
    if slips or not checked:
        raise InputError("\n".join(f"{path}: {slip}" for slip in slips))
    return checked


def files_named(path: Path) -> list[Path]:
    """Return each text of a sound machine file as a path from its folder: its curves are there."""
    given = read_mending(path)[0] or {}
    tables = (value for value in given.values() if isinstance(value, dict))
    texts = (value for table in tables for value in table.values() if isinstance(value, str))
    return [named(path.parent, text)[0] for text in texts]


def _checked(given: dict[str, Any], path: Path, imperial: bool) -> "tuple[Settings, Assessment]":
    quantity = in_imperial if imperial else metric
    of_curves: list[str] = []
    context = {"folder": path.parent, "has_train": "train" in map(str.lower, given)}
    context |= {"assumed": of_curves, "quantity": quantity}
    machine = Machine.model_validate(given, context=context)
    settings = machine.as_settings()
    settings["name"] = machine.name or path.stem
    settings["version"] = SETTINGS_VERSION
    left_out = defaults(machine, quantity)
    settings["assumed"] = sorted(set(of_curves)) + [each.sentence for each in left_out]
    result = assess_in_full(settings, quantity)  # The formulas know which shapes are impossible.
    result.defaults = left_out
    if expected := half_order.expected(settings):
        settings["engine"]["half_order"] = expected
    return settings, result


def _impossible_parts(given: dict[str, Any], path: Path) -> Iterator[str]:
    """Put each well-written part to the formulas alone, so that no slip hides behind another."""
    for key, value in given.items():
        key, listed = key.lower(), isinstance(value, list)
        for number, part in enumerate(value[:16] if listed else [value], 1):
            try:
                _checked({**_STAND_INS, key: [part] if listed else part}, path, imperial=False)
            except ValidationError:
                continue
            except ValueError as error:
                cause = without_units(str(error)).partition(": ")[2]
                yield f"{key}[{number}]: {cause}" if listed else f"{key}: {cause}"
