"""What all tables of a machine file have in common, and how a key is declared and read."""

import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import FunctionType
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from rimguard_host.units import MAX_QUANTITY_CHARS, to_si

_UNIT_SUFFIX = re.compile(
    r"_(rad_s2?|rad|kg_m[23]?|kg|n_m_rad|n_m_s|n_s_m|n_m|m3?_s|m[234]?|s|pa|hz|w|j|n|k)\b"
)
_SOUND_FIELDS: ContextVar[dict[str, Any]] = ContextVar("sound_fields")


def without_units(text: str) -> str:
    """Turn the settings' names (`bore_m`) into the file's keys (`bore`)."""
    return _UNIT_SUFFIX.sub("", text)


def rule(method: Callable[[Any], None]) -> Callable[[Any], None]:
    """Mark a method that settles defaults, or raises a ValueError if keys do not agree."""
    method.is_rule = True  # type: ignore[attr-defined]
    return method


class Table(BaseModel):
    """A TOML table. Fields are named as in the settings; the file's keys drop the unit."""

    model_config = ConfigDict(extra="forbid", alias_generator=without_units, defer_build=True)
    _given: frozenset[str] = PrivateAttr(frozenset())

    @property
    def given(self) -> frozenset[str]:
        """The fields that the file gave, before any default was settled."""
        return self._given

    @field_validator("*")
    @classmethod
    def _note_sound_field(cls, value: Any, info: ValidationInfo) -> Any:
        _SOUND_FIELDS.get()[str(info.field_name)] = value
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _find_every_slip(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """Unlike pydantic's own validators, the rules run on whatever part of a table is sound."""
        if not isinstance(given, dict):
            return validate(given)
        slips: list[Any] = []
        folded: dict[str, Any] = {}
        for key, value in given.items():
            if folded.setdefault(key.lower(), value) is not value:
                slips.append(_slip(ValueError(f'has "{key.lower()}" twice: keep one')))
        token = _SOUND_FIELDS.set({})
        try:
            table = validate(folded)
        except ValidationError as error:
            slips += error.errors()
            table = cls._sound_part(_SOUND_FIELDS.get(), error)
        finally:
            _SOUND_FIELDS.reset(token)
        table._given = frozenset(table.model_fields_set)  # noqa: SLF001
        table.apply_rules(slips)
        if slips:
            raise ValidationError.from_exception_data(cls.__name__, slips)
        return table

    @classmethod
    def _sound_part(cls, sound: dict[str, Any], error: ValidationError) -> Self:
        """Return a table that lacks each attribute whose key is at fault."""
        table = cls.model_construct(**sound)
        at_fault = {slip["loc"][0] for slip in error.errors() if slip["loc"]}
        for name, field in cls.model_fields.items():
            if {name, field.alias} & at_fault:
                vars(table).pop(name, None)
        return table

    def as_settings(self) -> Any:
        """Return this table as the firmware takes it."""
        return self.model_dump()

    def apply_rules(self, slips: list[Any]) -> None:
        for kind in reversed(type(self).__mro__):
            for method in vars(kind).values():
                try:
                    if isinstance(method, FunctionType) and hasattr(method, "is_rule"):
                        method(self)
                except ValueError as error:
                    slips.append(_slip(error))
                except AttributeError:
                    if not slips:  # Otherwise the rule needs a key that is at fault.
                        raise

    def inner_tables(self, place: str = "") -> Iterator[tuple[str, "Table"]]:
        """Yield every table that the file wrote within this one, with its place."""
        for name, field in type(self).model_fields.items():
            value = getattr(self, name) if name in self.given else None
            listed = isinstance(value, list)
            for number, table in enumerate(value if isinstance(value, list) else [value], 1):
                if isinstance(table, Table) and table.given:
                    inner = f"{place}{field.alias}" + f"[{number}]" * listed
                    yield inner, table
                    yield from table.inner_tables(inner + ".")


def _slip(error: ValueError) -> dict[str, Any]:
    return {"type": "value_error", "loc": (), "input": None, "ctx": {"error": error}}


def key(description: str, default: Any = ..., **constraints: Any) -> Any:
    """Declare a key. Its description goes into the JSON Schema and into messages."""
    return Field(default, description=description, **constraints)


def quantity(
    si_unit: str,
    low: float,
    high: float,
    example: str,
    *,
    zero: bool = False,
    absolute: bool = False,
) -> Any:
    """Return the validator of a number with its unit, from `low` to `high` in SI, or `zero`.

    The ranges are far wider than real machines. They catch a slip of the unit, and keep every
    product within a board's single precision. An `absolute` pressure may be typed as gauge.
    """

    def parse(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(f'must be written like "{example}"')
        if si_unit and not isinstance(value, str):
            raise ValueError(f'has no unit: write it in quotes, like "{example}"')
        number = to_si(value, si_unit, absolute=absolute) if isinstance(value, str) else value
        if not (low <= number <= high or (zero and number == 0)):
            span = f"{'0, or ' if zero else ''}from {low:g} to {high:g} {si_unit}".rstrip()
            raise ValueError(f'is out of range: it must be {span}, like "{example}"')
        return float(number)

    return BeforeValidator(parse, json_schema_input_type=_written(si_unit, example))


def whole(low: int, high: int) -> Any:
    """Return the validator of a whole number from `low` to `high`."""

    def parse(value: object) -> int:
        if not low <= (number := _as_integer(value)) <= high:
            raise ValueError(f"must be from {low} to {high}")
        return number

    written = Annotated[int, Field(ge=low, le=high)]
    return BeforeValidator(parse, json_schema_input_type=written)


def _written(si_unit: str, example: str) -> Any:
    schema = {"type": "string", "maxLength": MAX_QUANTITY_CHARS, "examples": [example]}
    if si_unit:
        return Annotated[str, WithJsonSchema({**schema, "pattern": r"[0-9¼-¾⅛-⅞].*[^0-9.,\s]"})]
    return Annotated[str, WithJsonSchema({**schema, "type": ["number", "string"]})]


def _fold_word(value: object) -> object:
    return re.sub("[ _]+", "-", value.strip().lower()) if isinstance(value, str) else value


def _as_integer(value: object) -> int:
    if not re.fullmatch(r"-?[0-9]{1,9}(\.0)?", text := str(value).strip()):
        raise ValueError("must be a whole number")
    return int(float(text))


ANY_CASE = BeforeValidator(_fold_word)
AS_INTEGER = BeforeValidator(_as_integer)
