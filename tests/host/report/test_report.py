"""`rimguard report`. The page is read back with an HTML parser, as a browser would."""

import math

import pytest
from pytest import approx

from machine_files import DRIVE, ENGINE, RIM, SENSOR, SPEED, disc, shaft, write
from printed_pages import Page
from rimguard_host.machine import load_machine
from rimguard_host.remarks import assess_in_full
from rimguard_host.report import figures
from rimguard_host.report.chart import Scale


@pytest.fixture
def report(rimguard, tmp_path):
    def run(*arguments, status=0):
        outcome = rimguard("report", *arguments, "--output", tmp_path / "page.html")
        assert outcome.status == status, outcome.err
        return Page(tmp_path / "page.html")

    return run


def steady_recording(path, rpm):
    path.write_text("time_s\n" + "".join(f"{edge / rpm:.9f}\n" for edge in range(1200)))
    return path


def test_long_times_are_given_in_hours_or_days(report, tmp_path):
    bearings = shaft(', kind = "ball", rating = "9 kN", life = "20000 h"')
    text = SPEED + SENSOR + bearings + '[proof_test]\nlongest_run = "480 min"\n'
    page = report(write(tmp_path, text))
    for words in "interval 365 days", "longest run 8 h", "life 20000 h":
        assert words in page.text


def test_in_inches_a_wave_speed_is_in_feet_a_second(report, examples, tmp_path):
    francis = examples / "francis-set.toml"
    assert "wave speed 3281 ft/s" in report(francis, "--imperial").text
    text = francis.read_text(encoding="utf-8").replace("wave_speed =", "# wave_speed =")
    page = report(write(tmp_path, text), "--imperial", "--force")
    assert "the worst from 656 ft/s to 4856 ft/s" in page.text


def test_in_inches_a_balance_grade_goes_by_its_name(report, tmp_path):
    damped = shaft(', stiffness = "1 MN/m", damping = "6 kN*s/m"', "log_decrement_limit = 0")
    path = write(tmp_path, '[speed]\nrated = "1000 rpm"\n' + damped)
    assert "balance grade 2.5 mm/s" in report(path).text
    text = report(path, "--imperial", "--force").text
    assert "balance grade G 2.5" in text and "in shaft: G 2.5" in text and "mm/s" not in text


def test_verdict_comes_first_and_the_page_needs_nothing_else(report, examples):
    page = report(examples / "djebali-turbine.toml")
    order = [
        "passes, with 1 accepted exception",
        "Speeds",
        "Assumed",
        "mode shapes",
        "Stresses in disc 1",
        "Inputs",
        "Methods",
    ]
    places = [page.text.index(words) for words in order]
    assert places == sorted(places)
    assert not {"script", "link", "img", "iframe"} & set(page.tags)
    assert not {"src", "href"} & {name for name, _ in page.attributes}
    assert not [value for _, value in page.attributes if "nan" in value]


def test_every_speed_of_the_check_is_on_the_speed_line(report, rimguard, examples):
    machine = examples / "djebali-turbine.toml"
    verdict = rimguard("check", machine, "--json").json
    speeds = [verdict[f"{name}_rpm"] for name in ("rated", "trip", "peak")]
    speeds += verdict["critical_rpm"] + [limit["rpm"] for limit in verdict["limits"]]
    line = report(machine).text.split("Speeds")[1].split("Shaft and mode")[0]
    assert all(f"{rpm:.0f} rpm" in line for rpm in speeds)


def test_failing_machine_still_gets_its_page(report, examples):
    assert (
        "Problem: wheel joint governs" in report(examples / "renier-flywheel.toml", status=1).text
    )


@pytest.mark.parametrize(
    "parts",
    [
        "",
        disc("0 mm"),
        ENGINE + "otto = { compression_ratio = 8, pressure_rise = 3 }",
        shaft(more='masses = [{ at = "0.5 m", mass = "9 kg" }]').replace("7850", "0"),
    ],
)
def test_any_part_may_stand_alone(report, tmp_path, parts):
    assert "rated 3000 rpm" in report(write(tmp_path, SPEED + parts)).text


def test_recording_is_shown_with_its_trip(report, tmp_path):
    machine = write(tmp_path, SPEED + SENSOR + RIM)
    page = report(machine, steady_recording(tmp_path / "run.csv", 3400))
    assert "tripped (overspeed), and the peak that it read was 3400 rpm" in page.text
    assert ("class", "event") in page.attributes and "above its limit" not in page.text


def test_recording_above_a_limit_is_in_the_verdict(report, tmp_path):
    machine = write(tmp_path, SPEED + SENSOR + RIM)
    page = report(machine, steady_recording(tmp_path / "run.csv", 5000), status=1)
    assert "recorded above its limit" in page.text
    assert ("class", "verdict fails") in page.attributes


def test_users_text_stays_text(report, tmp_path):
    markup = "</title></pre></svg><script>{{ 6 * 7 }}</script>"
    text = f'name = "{markup}"\n{SPEED}{SENSOR}[[limit]]\npart = "<b>&amp;"\nspeed = "99 rev/s"'
    page = report(write(tmp_path, text), steady_recording(tmp_path / "<i onclick=x>.csv", 3000))
    assert not {"script", "b", "i"} & set(page.tags)
    assert markup in page.text and "<b>&amp; limit" in page.text and "<i onclick=x>" in page.text


def test_no_file_is_lost(rimguard, tmp_path):
    machine, page = write(tmp_path, SPEED), tmp_path / "page.html"
    page.write_text("signed")
    assert "--force" in rimguard("report", machine, "-o", page).err
    assert rimguard("report", machine, "-o", machine, "--force").status == 2
    assert (page.read_text(), machine.read_text()) == ("signed", SPEED)


def loaded(folder, text):
    settings = load_machine(write(folder, text))
    return settings, assess_in_full(settings)


def test_disc_chart_is_lames_solution_at_the_setpoint(tmp_path):
    settings, result = loaded(tmp_path, SPEED + disc("0 mm"))
    radial = figures.disc_figure(settings["discs"][0], result).stresses.lines[2].points
    spin = 7850 * (110 * math.pi) ** 2 * 3.3 / 8 / 1e6
    assert len(radial) > 60
    for radius_mm, stress_mpa in radial:
        assert stress_mpa == approx(spin * (0.25**2 - (radius_mm / 1e3) ** 2), abs=1e-6)


def test_mode_shapes_of_a_pinned_shaft_are_sines(tmp_path):
    settings, _ = loaded(tmp_path, SPEED + shaft())
    for mode, line in enumerate(figures.shaft_figure(settings["shaft"]).modes.lines, 1):
        for at_mm, deflection in line.points:
            assert abs(deflection) == approx(abs(math.sin(mode * math.pi * at_mm / 1e3)), abs=0.01)


def test_speed_lags_a_sine_of_torque_by_a_quarter_turn(tmp_path):
    rows = "".join(
        f"{angle},{500 + 100 * math.sin(math.radians(angle))}\n" for angle in range(360)
    )
    (tmp_path / "torque.csv").write_text("angle,torque\n" + rows)
    text = f'[speed]\nrated = "100 rad/s"\n{DRIVE}torque = "torque.csv"'
    torque, speed = figures.cycle_charts(*loaded(tmp_path, text))
    assert torque.level == approx(500)
    for angle, rpm in speed.lines[0].points:
        assert rpm * math.pi / 30 == approx(100 - math.cos(math.radians(angle)), abs=0.005)


def test_axes_have_round_ticks():
    assert Scale(0.9, 1.6, 0, 70).ticks(0.2) == [
        (10, "1.0"),
        (30, "1.2"),
        (50, "1.4"),
        (70, "1.6"),
    ]
    assert [label for _, label in Scale(90, 1100, 0, 1, logarithmic=True).ticks()] == [
        "100",
        "200",
        "500",
        "1000",
    ]
    flat = Scale.covering([5.0, 5.0], 0, 100, pad=0.1)
    assert flat.at(5.0) == 50
