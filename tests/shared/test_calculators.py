"""What a menu may count on, for every calculator in the catalogue."""

from checks import MICROPYTHON, SINGLE_PRECISION, Random
from rimguard.calculators import SUBJECTS, in_subject
from rimguard.calculators.form import EntryError
from rimguard.calculators.units import unit

SCREEN_COLUMNS = 16
SIGNED = ("lift", "angle", "position", "other_angle", "other_position", "acceleration")
SIGNED += ("torque", "hoop", "moment", "bending", "forward_mark", "reverse_mark")
SIGNED += ("at_0", "at_90", "at_180", "at_270")  # A mass in the other pan.


def catalogue():
    return [calculator for subject in SUBJECTS for calculator in in_subject(subject)]


def with_entry(calculator, field, entry):
    return [entry if each is field else each.default for each in calculator.inputs]


def refusal(calculator, entries):
    try:
        calculator.run(entries)
    except EntryError as error:
        return error.args
    return None, None


def test_names_are_unique_and_fit_the_screen():
    names = [calculator.name for calculator in catalogue()]
    assert len(set(names)) == len(names)
    for calculator in catalogue():
        assert len(calculator.title) <= SCREEN_COLUMNS
        for fields in (calculator.inputs, calculator.outputs):
            assert len({field.name for field in fields}) == len(fields)
            for field in fields:
                assert len(field.name) <= SCREEN_COLUMNS
                if not field.choices and field.kind != "text":
                    assert len(unit(field.kind)[0]) <= 7 >= len(unit(field.kind, True)[0])


def test_the_defaults_give_an_answer_for_each_output():
    for calculator in catalogue():
        answers = calculator.run([field.default for field in calculator.inputs])
        assert len(answers) == len(calculator.outputs), calculator.name
        assert answers[0] > 0, calculator.name


def test_a_bad_entry_is_blamed_in_plain_words():
    for calculator in catalogue():
        for field in calculator.inputs:
            bad = ["cheese"] if field.choices else [float("nan"), float("inf")]
            bad += [None] if field.required else []
            bad += [] if field.choices or field.name in SIGNED else [-1]
            for entry in bad:
                message, blamed = refusal(calculator, with_entry(calculator, field, entry))
                assert blamed is field, (calculator.name, field.name, entry, message)
                assert "_" not in message, message


def test_a_count_is_whole_whatever_its_type():
    runaway = in_subject("turbines")[-1]
    rows = runaway.inputs[-1]
    assert runaway.run(with_entry(runaway, rows, 2.0)) == runaway.run(with_entry(runaway, rows, 2))
    assert refusal(runaway, with_entry(runaway, rows, 2.5))[1] is rows


def test_wild_entries_give_real_numbers_or_a_short_refusal():
    rng = Random(3)
    rounds = 2 if SINGLE_PRECISION else 10 if MICROPYTHON else 30
    for calculator in catalogue():
        for _ in range(rounds):
            entries = [wild_entry(rng, field) for field in calculator.inputs]
            try:
                answers = calculator.run(entries)
            except EntryError as error:
                assert len(error.args[0]) <= 4 * SCREEN_COLUMNS, error.args
            else:
                numbers = [x for x in answers if x is not None and not isinstance(x, str)]
                assert all(abs(x) < 1e21 for x in numbers), (calculator.name, entries, answers)


def wild_entry(rng, field):
    if field.choices:
        return rng.choice(field.choices)
    if rng.below(2):
        return field.default
    return (field.default or 1) * rng.choice((0, 1e-12, 1e-3, 0.5, 2, 10, 1e3, 1e12))
