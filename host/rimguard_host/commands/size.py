from pathlib import Path
from typing import Annotated, Any

import typer

from rimguard.calculators.basics import flywheel_size
from rimguard.formulas.disc import Disc
from rimguard.formulas.flywheel import for_irregularity
from rimguard.formulas.materials import MATERIALS
from rimguard.formulas.materials import material as named_material
from rimguard_host.calculator.entries import answer, completed, read_entries
from rimguard_host.calculator.half_section import half_section_svg
from rimguard_host.calculator.measures import calculation_json, measure, spelled
from rimguard_host.calculator.sizing import entries_from_machine
from rimguard_host.commands._flags import ForceFlag, ImperialFlag, JsonFlag
from rimguard_host.machine import load_machine
from rimguard_host.terminal import out, print_json, print_warnings
from rimguard_host.terminal.calculation import print_calculation
from rimguard_host.textfiles.writing import write_new_file
from rimguard_host.units.formats import printable

_PARTS = ("hub", "web", "rim")


def _option(metavar: str, description: str) -> Any:
    return typer.Option(metavar=metavar, help=description)


def size(
    context: typer.Context,
    machine: Annotated[
        Path | None, typer.Argument(help="A machine file, to supply what no flag gives.")
    ] = None,
    irregularity: Annotated[
        str | None, _option("SHARE", "The one wanted, like 2% or 1/50. Or the file's limit.")
    ] = None,
    excess_work: Annotated[
        str | None, _option("ENERGY", "Or that of the file's engine or torque curve.")
    ] = None,
    speed: Annotated[
        str | None, _option("RPM", "The lowest that must run evenly. Or the file's rated speed.")
    ] = None,
    top_speed: Annotated[
        str | None, _option("RPM", "The highest ever reached. Or the file's peak after a trip.")
    ] = None,
    bore: Annotated[str | None, _option("LENGTH", "Or that of the file's only disc.")] = None,
    other_inertia: Annotated[
        str | None, _option("INERTIA", "Of all else that turns. Default: none.")
    ] = None,
    material: Annotated[str, _option("NAME", f"{', '.join(MATERIALS)}, or a grade.")] = "steel",
    max_diameter: Annotated[str | None, _option("LENGTH", "The room that there is.")] = None,
    rim_speed: Annotated[str | None, _option("VELOCITY", "Default: the material's.")] = None,
    allowable_stress: Annotated[str | None, _option("STRESS", "Default: the material's.")] = None,
    svg: Annotated[Path | None, _option("FILE", "Draw the half section into this file.")] = None,
    force: ForceFlag = False,
    imperial: ImperialFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the flywheel for a wanted irregularity, within its rim speed and stress limits."""
    given = read_entries(flywheel_size, context.params)
    warnings: list[str] = []
    if machine:
        given, warnings = entries_from_machine(load_machine(machine), given)
    entries = completed(flywheel_size, given)
    answers = answer(flywheel_size, entries)
    wheel = _wheel(entries)
    if svg:
        write_new_file(svg, _drawing(wheel, entries, answers, imperial), force)
    if as_json:
        rings = [
            {
                "part": part,
                "outer_diameter": measure("length", diameter_m, imperial),
                "thickness": measure("length", thickness_m, imperial),
            }
            for part, (diameter_m, thickness_m) in zip(_PARTS, wheel.rings)
        ]
        calculation = calculation_json(flywheel_size, entries, answers, imperial)
        print_json({**calculation, "rings": rings, "warnings": warnings})
        return
    print_calculation(flywheel_size, entries, answers, imperial)
    for part, ring in zip(_PARTS, wheel.rings):
        diameter, thickness = (spelled("length", length_m, imperial) for length_m in ring)
        out.print(f"  {part:<16}  {thickness} thick, out to {diameter}")
    print_warnings(warnings)
    if svg:
        out.print(f"Drew {printable(str(svg))}", soft_wrap=True)


def _wheel(entries: list[Any]) -> Disc:
    arguments: list[Any] = [named_material(e) if isinstance(e, str) else e for e in entries]
    return for_irregularity(*arguments)[0]


def _drawing(wheel: Disc, entries: list[Any], answers: list[Any], imperial: bool) -> str:
    fields = (*flywheel_size.inputs, *flywheel_size.outputs)
    known = [(f, value) for f, value in zip(fields, entries + answers) if value is not None]
    values = {field.name: value for field, value in known}
    words = {field.name: spelled(field.kind, value, imperial) for field, value in known}
    notes = [
        note.format(**words)
        for note in (
            "Flywheel of {material}: {inertia}, {mass}",
            "For an irregularity of {irregularity} at {speed}, and a top speed of {top_speed}",
            "Half section, to scale. The limit that governs: {limited_by}.",
        )
    ]
    allowable_pa = wheel.material.allowable_pa(values.get("allowable_stress"))
    return half_section_svg(wheel, values["top_speed"], allowable_pa, notes, imperial)
