"""A wrong argument to any public formula is a ValueError that names it.

The good calls are those that the docstrings' examples make. Each is spoilt in one place at a time.
"""

import doctest
import importlib
import inspect
import pkgutil
import re
import sys
from collections.abc import Iterator
from math import nan

import pytest

from rimguard import formulas
from rimguard.formulas.materials import Material

MODULES = [
    importlib.import_module(f"rimguard.formulas.{each.name}")
    for each in pkgutil.iter_modules(formulas.__path__)
    if not each.ispkg and each.name != "require" and not each.name.startswith("_")
]
WRONG = (None, "a word", "12", object(), nan, 1j, 3.5, [], [None], {"a": 1}, Material)
# The types of the arguments for which such a value can be right.
RIGHT_FOR = {type(None): "None", float: "float", list: r"Sequence|list|Loads|\| None"}
# These may answer instead. Inner loops check only once their arithmetic fails, a figure that a
# formula does not read cannot be wrong, a unit converts any number, and `grade` gives None for
# all that it does not know.
MAY_ANSWER = [
    "across_step",
    "at_speed",
    "equivalent_stress_pa",
    "speed_after_rad_s",
    "to_rpm",
    "from_celsius",
    "from_fahrenheit",
    "Curve.__call__",
    "SliderCrank.travel",
    "SliderCrank.lever_m",
    "SliderCrank.inertia_kg_m2",
    "SliderCrank.torque_n_m",
    "crest_rad_s",
    "second_moment_m4",
    "grade",
]
SPECIAL = ("__init__", "__call__")


def public(module):
    """Yield each function, constructor and method that the module offers."""
    for name, value in vars(module).items():
        if name[0] == "_" or getattr(value, "__module__", "") != module.__name__:
            continue
        if inspect.isfunction(value):
            yield value
        elif inspect.isclass(value) and not hasattr(value, "_fields"):
            for name, member in vars(value).items():
                if inspect.isfunction(member) and (name[0] != "_" or name in SPECIAL):
                    yield member


def good_calls(module):
    """Return the arguments of the first call that the examples make to each of its formulas."""
    functions, calls = {each.__code__: each for each in public(module)}, {}

    def follow(frame, event, _):
        if event == "call" and (function := functions.get(frame.f_code)):
            names = inspect.signature(function).parameters
            calls.setdefault(function, {name: frame.f_locals[name] for name in names})

    sys.setprofile(follow)
    try:
        for example in doctest.DocTestFinder().find(module):
            doctest.DocTestRunner().run(example, clear_globs=False)
    finally:
        sys.setprofile(None)
    assert set(calls) == set(functions.values())
    return calls


def outcome(function, arguments):
    """Return what the call raises, or None."""
    if function.__name__ == "__init__":
        arguments = arguments | {"self": object.__new__(type(arguments["self"]))}
    try:
        result = function(**arguments)
        if isinstance(result, Iterator):
            list(result)
    except Exception as error:
        return error
    return None


def spoilt_within(value):
    """Yield copies of a list with one wrong item, at each depth. A list's is its last."""
    if isinstance(value, list | tuple) and value:
        for index in range(len(value)) if isinstance(value, tuple) else [len(value) - 1]:
            for wrong in ("a word", object(), (1,), *spoilt_within(value[index])):
                items = [*value[:index], wrong, *value[index + 1 :]]
                yield value._make(items) if hasattr(value, "_make") else items


def faults(function, good):
    """Yield each spoilt call that gives a raw error, an answer, or the name of nothing in it."""
    for name, parameter in inspect.signature(function).parameters.items():
        kind = str(parameter.annotation)
        if name == "self" or "'bool'" in kind or parameter.kind is parameter.VAR_KEYWORD:
            continue
        # An item of a list is named as its docstring names it, and a name as what it names.
        named = f"{name}|^{function.__name__} "
        trials = [(wrong, named) for wrong in WRONG]
        trials += [
            (wrong, r"^\w+\S* (must|needs|\w+ must)") for wrong in spoilt_within(good[name])
        ]
        for wrong, naming in trials:
            error = outcome(function, good | {name: wrong})
            may_be_right = naming is named and wrong is not nan and type(wrong) in RIGHT_FOR
            if may_be_right and re.search(RIGHT_FOR[type(wrong)], kind):
                is_sound = isinstance(error, ValueError | None)
            elif error is None:
                is_sound = function.__qualname__ in MAY_ANSWER
            else:
                is_sound = isinstance(error, ValueError) and re.search(naming, str(error))
            if not is_sound:
                yield f"{function.__qualname__}({name}={wrong!r}): {error!r}"


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__.split(".")[-1])
def test_a_wrong_argument_is_a_value_error_that_names_it(module):
    assert [fault for call in good_calls(module).items() for fault in faults(*call)] == []


def test_a_formula_with_no_check_would_be_seen():
    def careless(mass_kg: float, rows: list):
        return mass_kg * sum(rows)

    found = "\n".join(faults(careless, {"mass_kg": 1.0, "rows": [2.0]}))
    for fault in ("mass_kg=None): TypeError", "mass_kg=nan): None", "rows=['a word']): TypeError"):
        assert fault in found
