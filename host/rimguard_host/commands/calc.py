"""`rimguard calc`: one subcommand for each calculator in the firmware's catalogue."""

import inspect
import re
import textwrap
import unicodedata
from collections.abc import Callable
from typing import Annotated, Any

import typer

from rimguard.calculators import SUBJECTS, in_subject
from rimguard.calculators.form import Calculator, Field
from rimguard_host.calculator.entries import answer, completed, flag, read_entries
from rimguard_host.calculator.measures import ENTRY_DIGITS, calculation_json, measure, spelled
from rimguard_host.commands._flags import ImperialFlag, JsonFlag
from rimguard_host.terminal import out, print_json
from rimguard_host.terminal.calculation import print_calculation
from rimguard_host.units.formats import printable

_ENDING = re.compile(r"(?<=..)(ion|ing|box|s)$")

calc = typer.Typer(rich_markup_mode=None)


@calc.callback(invoke_without_command=True)
def _list(
    context: typer.Context,
    as_json: JsonFlag = False,
    search: Annotated[
        str, typer.Option("--search", "-s", metavar="WORDS", help="List only those that match.")
    ] = "",
) -> None:
    """Run one formula with units, or list them.

    For example: rimguard calc rim-speed --diameter 27in --material "cast iron"
    """
    if context.invoked_subcommand:
        context.obj = as_json  # `calc --json NAME` means what `calc NAME --json` does.
        return
    found = {s: [c for c in in_subject(s) if _matches(c, s, search)] for s in SUBJECTS}
    if as_json:
        print_json({"calculators": [_describe(c, s) for s in SUBJECTS for c in found[s]]})
        return
    for subject in filter(found.get, SUBJECTS):
        out.print(subject.capitalize(), style="bold")
        for calculator in found[subject]:
            name = f"  {calculator.name:<18}"
            line = name + _summary(calculator)
            out.print(textwrap.fill(line, out.width, subsequent_indent=" " * len(name)))
    if any(found.values()):
        out.print("\nFor the inputs of one: rimguard calc NAME --help")
        out.print("To search by word: rimguard calc --search WORDS")
    else:
        out.print(printable(f'No calculator matches "{search}": try fewer or shorter words.'))


def _matches(calculator: Calculator, subject: str, search: str) -> bool:
    """Each word must begin one in its name, subject, help or fields. Endings do not count."""
    fields = [field.name for field in (*calculator.inputs, *calculator.outputs)]
    known = _words(
        " ".join([calculator.name, subject, calculator.function.__doc__ or "", *fields])
    )
    wanted = [_ENDING.sub("", word) for word in _words(search)]
    return all(any(word.startswith(start) for word in known) for start in wanted)


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def _summary(calculator: Calculator) -> str:
    return (calculator.function.__doc__ or "").partition("\n")[0]


def _describe(calculator: Calculator, subject: str) -> dict[str, Any]:
    return {
        "name": calculator.name,
        "subject": subject,
        "summary": _summary(calculator),
        "inputs": {
            field.name: {
                **measure(field.kind, field.default),
                "required": field.required,
                "choices": field.choices,
            }
            for field in calculator.inputs
        },
        "outputs": {field.name: measure(field.kind, None) for field in calculator.outputs},
    }


def _help(field: Field) -> str:
    choices = f"One of: {', '.join(field.choices)}. " if field.choices else ""
    if field.kind == "material":
        choices += "Or a grade, like S355. "
    if field.default is None:
        return choices + "Optional."
    shown = spelled(field.kind, field.default, digits=ENTRY_DIGITS)
    if field.required:
        return choices + "Required." if choices else f'Required, like "{shown}".'
    return f"{choices}Default: {shown}."


def _command(calculator: Calculator) -> Callable[..., None]:
    def run(
        context: typer.Context, imperial: ImperialFlag, as_json: JsonFlag, **typed: str | None
    ) -> None:
        entries = completed(calculator, read_entries(calculator, typed))
        answers = answer(calculator, entries)
        if as_json or context.obj:
            print_json(calculation_json(calculator, entries, answers, imperial))
        else:
            print_calculation(calculator, entries, answers, imperial)

    def parameter(name: str, annotation: Any, default: Any) -> inspect.Parameter:
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, kind, default=default, annotation=annotation)

    def option(field: Field) -> inspect.Parameter:
        metavar = field.kind.upper().replace(" ", "-")
        described = typer.Option(flag(field), metavar=metavar, help=_help(field))
        return parameter(field.name, Annotated[str | None, described], None)

    # Typer takes a command's flags from its signature.
    run.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            parameter("context", typer.Context, None),
            *map(option, calculator.inputs),
            parameter("imperial", ImperialFlag, False),
            parameter("as_json", JsonFlag, False),
        ]
    )
    return run


for _subject in SUBJECTS:
    for _calculator in in_subject(_subject):
        calc.command(_calculator.name, help=_calculator.function.__doc__)(_command(_calculator))
