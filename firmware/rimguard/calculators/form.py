"""The form that every calculator takes."""

from rimguard.formulas import require
from rimguard.formulas.criteria import CRITERIA
from rimguard.formulas.materials import MATERIALS, material
from rimguard.wording.shown import Shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

_OUT_OF_RANGE = "the entries are out of range"
_CHOICES: "dict[str, tuple[str, ...]]" = {
    "material": tuple(sorted(MATERIALS)),
    "criterion": CRITERIA,
    "model": ("elastic", "historic"),
    "arrangement": ("counterflow", "parallel", "two-pass"),
    "metal": ("bronze", "iron"),
    "yes-no": ("no", "yes"),
}


class Field(Shown):
    """An output, or an input that must be given; its `default` is then only where a menu starts.

    `kind` is a key of units.UNITS, or "text", or the kind of the words in `choices`.
    """

    _SHOWN = "name kind default"
    required = True

    def __init__(self, name: str, kind: str, default: "Any" = None) -> None:
        self.name = name
        self.kind = kind
        self.default = default
        self.choices = _CHOICES.get(kind)


class Option(Field):
    """An input that may be left at its default. None leaves it out, or to the material."""

    required = False


class EntryError(ValueError):
    """Entries that have no answer. `args` are the message and the Field to blame, or None."""


class Calculator(Shown):
    """Decorates a function of the inputs, in SI, that returns the outputs. It lends its name.

    If the inputs are a formula's arguments, in their order, the function passes on `*entries`.
    """

    _SHOWN = "name"
    caution = ""  # Shown with every answer. It fits one row of the screen.

    def __init__(self, inputs: "Sequence[Field]", outputs: "Sequence[Field]") -> None:
        self.inputs = inputs
        self.outputs = outputs

    def __call__(self, function: "Callable[..., Sequence[Any]]") -> "Calculator":
        self.function = function
        self.name = function.__name__.replace("_", "-")
        self.title = self.name[0].upper() + self.name[1:].replace("-", " ")
        return self

    def run(self, entries: "Sequence[Any]") -> "Sequence[Any]":
        """Return the outputs in order, None where one does not apply. Raise EntryError."""
        try:
            arguments = [_argument(field, entry) for field, entry in zip(self.inputs, entries)]
            answers = self.function(*arguments)
            require.finite(result=sum(abs(x) for x in answers if isinstance(x, (int, float))))
        except ArithmeticError:
            raise EntryError(_OUT_OF_RANGE, None) from None
        except ValueError as error:
            raise self._in_own_words(str(error)) from None
        return answers

    def _named_by(self, word: str) -> "Field | None":
        """A formula calls an input by its name and then its unit."""
        named = [field for field in self.inputs if (word + "_").startswith(field.name + "_")]
        return max(named, key=lambda field: len(field.name)) if named else None

    def _in_own_words(self, message: str) -> EntryError:
        words = message.split()
        fields = [self._named_by(word) for word in words]
        if not fields[0]:  # No one entry is at fault, but something worked out from several.
            return EntryError(_OUT_OF_RANGE, None)
        plain = [field.name if field else word for word, field in zip(words, fields)]
        return EntryError(" ".join(plain).replace("_", " "), fields[0])


def _argument(field: Field, entry: "Any") -> "Any":
    if entry is None:
        if field.required or field.default is not None:
            raise ValueError(f"{field.name} is needed")
    elif field.choices:
        if field.kind == "material":
            try:
                return material(entry)  # A menu offers no grade, but a caller may name one.
            except ValueError:
                pass
        require.one_of(field.choices, **{field.name: entry})
    else:
        require.finite(**{field.name: entry})
        if field.kind == "count" and entry == int(entry):
            return int(entry)
    return entry
