"""The calculators as they are described: their inputs, units and menus."""

import inspect
import sys

import pytest

from rimguard.calculators import SUBJECTS, in_subject
from rimguard.calculators.form import Calculator, Field
from rimguard.calculators.units import UNITS, unit
from rimguard.formulas.overspeed import trip_bolt
from rimguard_host.units import to_si

CALCULATORS = [calculator for subject in SUBJECTS for calculator in in_subject(subject)]
OTHER_NAMES = {"limit_m_s": "rim_speed", "twist_rad_m": "twist_per_metre"}


def misplaced(calculator):
    """Return the figures that reach no argument of their name, in the function or a formula."""
    figures = {}  # Each is a new object, and is followed by its identity.
    for field in calculator.inputs:
        if not field.choices:
            kind = int if field.kind == "count" else float
            figures[field.name] = type("Figure", (kind,), {})(field.default or 0)
    entries = [figures.get(field.name, field.default) for field in calculator.inputs]
    arguments = []

    def follow(frame, event, _):
        if event == "call":
            names = inspect.getargs(frame.f_code).args
            arguments.extend((name, frame.f_locals.get(name)) for name in names)

    sys.setprofile(follow)
    try:
        calculator.function(*entries)
    except ValueError:  # They have arrived, even if they are then refused.
        pass
    finally:
        sys.setprofile(None)
    return [
        name
        for name, figure in figures.items()
        if not any(value is figure and at.startswith(name) for at, value in arguments)
    ]


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda calculator: calculator.name)
def test_each_input_reaches_the_argument_of_its_name(calculator):
    signature = inspect.getfullargspec(calculator.function)
    for argument, field in zip(signature.args, calculator.inputs, strict=not signature.varargs):
        assert OTHER_NAMES.get(argument, argument).startswith(field.name)
    assert not signature.varargs or misplaced(calculator) == []


def test_inputs_out_of_the_formulas_order_would_be_seen():
    inputs = (
        Field("offset", "length", 0.005),
        Field("mass", "mass", 1),
        Field("preload", "force", 60),
    )
    swapped = Calculator(inputs, ())(lambda *entries: trip_bolt(*entries))
    assert misplaced(swapped) == ["offset", "mass"]


@pytest.mark.parametrize("imperial", [False, True])
def test_the_boards_units_agree_with_pint(imperial):
    for kind, (si_unit, *_) in UNITS.items():
        label, size = unit(kind, imperial)
        assert to_si(f"1 {label}", si_unit) == pytest.approx(size, rel=1e-9), kind


def test_the_handhelds_menus_are_short():
    # Both lists wrap, so the furthest item is half a list away.
    assert len(SUBJECTS) // 2 + max(len(in_subject(each)) for each in SUBJECTS) // 2 <= 11
