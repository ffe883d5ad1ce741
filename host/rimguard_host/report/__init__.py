"""One self-contained HTML page on a machine, for the plant file."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import Environment

from rimguard.limits.assessment import Assessment
from rimguard.limits.running import figure
from rimguard_host.deploy.image import settings_checksum
from rimguard_host.machine.room import rooms
from rimguard_host.machine.syntax import MAX_FILE_BYTES
from rimguard_host.machine.verdict import headline, shutoff_lines, verdict_json
from rimguard_host.report import _commissioning, _dynamics, _estimate, _pages, _peak, figures
from rimguard_host.report.chart import HEIGHT, LEFT, RIGHT, TOP, WIDTH
from rimguard_host.report.inputs import input_rows
from rimguard_host.runs import Run, evidence
from rimguard_host.runs.pickups import describe_failures, pickup_rows
from rimguard_host.runs.summary import describe_trip
from rimguard_host.textfiles import read_text
from rimguard_host.units.formats import format_irregularity

if TYPE_CHECKING:
    from rimguard.stubs.settings import Settings


def render_report(
    settings: "Settings",
    result: Assessment,
    sources: list[Path],
    run: Run | None,
    imperial: bool = False,
) -> str:
    """Return the page. `sources` are the files that it rests on, the machine file first."""
    template = _environment(result, imperial).get_template("page.html.jinja")
    return template.render(
        settings=settings,
        verdict=verdict_json(settings, result),
        headline=report_headline(result, run),
        rooms={each.assumption: each.room for each in rooms(settings, result)},
        shutoff=" ".join(shutoff_lines(result)),
        speed_line=figures.speed_line(settings, result),
        peak_steps=_peak.steps(result),
        hammer=_peak.hammer_charts(settings, result),
        shaft=result.judged_shaft and figures.shaft_figure(result.judged_shaft),
        campbell=settings["shaft"] and _dynamics.campbell(settings, result),
        response=result.unbalance_peaks and _dynamics.response(settings, result, imperial),
        twists=result.torsional_rad_s and _dynamics.twists(result),
        orders=result.torsional_resonances and _dynamics.order_diagram(settings, result),
        discs=[figures.disc_figure(disc, result) for disc in settings["discs"]],
        cycle=figures.cycle_charts(settings, result),
        run=run and run.summary,
        run_chart=run and figures.recording_chart(run.summary, run.trace),
        run_ripple=run and run.summary["ripple"] and figures.measured_ripple_chart(run.summary),
        inputs=list(input_rows(settings, result.quantity)),
        machine_text=read_text(sources[0], MAX_FILE_BYTES).expandtabs(4),
        sources=[(path.name, _fingerprint(path)) for path in sources],
        checksum=settings_checksum(settings, result),
        estimate=settings["sensor"] and _estimate.estimate(settings),
        commissioning=settings["sensor"] and _commissioning.stages(settings, result),
    )


def report_headline(result: Assessment, run: Run | None) -> str:
    if not (run and run.summary["contradictions"]):
        return headline(result)
    if result.ok:
        return "fails: the recording contradicts its file"
    return f"{headline(result)}, and the recording contradicts its file"


def _fingerprint(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _environment(result: Assessment, imperial: bool) -> Environment:
    environment = _pages.environment()
    environment.globals.update(WIDTH=WIDTH, HEIGHT=HEIGHT, LEFT=LEFT, RIGHT=RIGHT, TOP=TOP)
    environment.filters.update(
        irregularity=format_irregularity,
        figure=figure,
        quantity=result.quantity,
        trip=describe_trip,
        comparison=evidence.comparison,
        remarks=evidence.remarks,
        failures=describe_failures,
        pickup_rows=pickup_rows,
        charted=lambda metric: metric.as_shown(imperial),
    )
    return environment
