"""What a plant files: the approval, the estimate, the commissioning sheet and the certificate."""

import json
import re

import pytest
from pytest import approx

from machine_files import RIM, SECOND, SENSOR, SPEED, write
from printed_pages import Page
from pulses import RPM
from repository import ROOT
from rimguard.guard import causes
from rimguard.records import record
from rimguard_host.deploy.image import settings_checksum
from rimguard_host.machine import load_machine
from rimguard_host.remarks import assess_in_full
from rimguard_host.report import _estimate
from rimguard_host.report.certificate import PROOF_BANDS
from served_boards import Bus

DRIVE = """[drive]
inertia = "11 kg*m^2"
power = "200 kW"
shutoff_delay = "20 ms"
closing_time = "100 ms"
"""
LABELS = 'tag = "<b>SS-101"\nrevision = 4\n'


@pytest.fixture
def report(rimguard, tmp_path):
    def of(text):
        rimguard("report", write(tmp_path, text), "-o", tmp_path / "page.html", "--force")
        return Page(tmp_path / "page.html")

    return of


def test_the_report_and_its_sheet_carry_the_tag_and_the_revision(report):
    page = report(LABELS + SPEED + SENSOR)
    assert len(re.findall(r"<b>SS-101 4 [0-9A-F]{8}", page.text)) == 2 and "b" not in page.tags
    assert "Signature Prepared Checked Approved" in page.text


def test_only_accepted_exceptions_are_put_up_for_signing(report):
    text = report('accept = ["one-pickup", "penstock"]\n' + SPEED + SENSOR + DRIVE).text
    verdict, signed = text.split("Speeds")[0].split("Accepted exceptions")
    assert "no-limit, not accepted" in verdict and "no-limit" not in signed
    assert "one-pickup, accepted: a dead pickup" in signed
    assert "penstock, accepted: it does not stand" in signed
    assert "Do not commission" in text


@pytest.mark.parametrize("stroke", ["5 s", "1 s"])
def test_the_gate_is_timed_against_what_the_pipe_needs(rimguard, report, tmp_path, stroke):
    text = (
        (ROOT / "examples/francis-set.toml")
        .read_text()
        .replace('closing_time = "5 s"', f'closing_time = "{stroke}"')
    )
    needed_s = rimguard("check", write(tmp_path, text), "--json").json["shortest_closing_s"]
    (shown_s,) = re.findall(r"the pipe is at risk at least (\S+) s", report(text).text)
    assert 1 < needed_s <= float(shown_s) < min(needed_s + 0.01, 5)


@pytest.fixture
def chances(tmp_path, monkeypatch):
    """Return the estimate's rows, for these rates in an hour and none besides."""

    def with_rates(test, **given):
        none = dict.fromkeys(("safe", "revealed", "found_by_test", "hidden"), 0)
        parts = ("pickup", "board", "output", "pulsed_output")
        rates = tmp_path / "rates.json"
        rates.write_text(json.dumps({part: none | given.get(part, {}) for part in parts}))
        monkeypatch.setattr(_estimate, "RATES", rates)
        settings = load_machine(write(tmp_path, f"{SPEED}{SENSOR}[proof_test]\n{test}"))
        return [row.chances for row in _estimate.estimate(settings).rows]

    return with_rates


@pytest.mark.parametrize(
    ("part", "hours", "expected"),  # Tables B.2 and B.3 of IEC 61508-6, with β at 10 %.
    [
        ("pickup", 8760, [2.2e-2, 2.7e-3, 3.8e-3]),
        ("pickup", 4380, [1.1e-2, 1.2e-3, 1.5e-3]),
        ("board", 8760, [2.2e-2, 2.2e-2, 3.8e-3]),
    ],
)
def test_each_build_votes_as_it_is_wired(chances, part, hours, expected):
    rows = chances(f'interval = "{hours} h"', **{part: {"found_by_test": 5e-6, "safe": 1}})
    assert [float(f"{level:.1e}") for level, _ in rows] == expected


def test_a_revealed_fault_waits_for_a_start_and_a_hidden_one_for_ever(chances):
    def alone(test, **rates):
        return chances(test, **rates)[0]

    daily, rate = 'longest_run = "24 h"\n', {"revealed": 1e-6}
    assert alone("", board=rate) == approx([4388e-6] * 2)
    assert alone(daily, pickup=rate) == approx([20e-6] * 2)
    assert alone(daily, board=rate) == approx([4388e-6] * 2)
    assert alone(daily, output=rate) == approx([4388e-6, 0])
    assert alone(daily + "feedback = true", pulsed_output=rate) == approx([0, 20e-6])
    assert alone(daily, board={"hidden": 1e-6}) == approx([43808e-6] * 2)


def test_the_estimate_says_what_it_is_and_which_build_the_file_has(report):
    text = report(f'{SPEED}{SENSOR}{SECOND}[proof_test]\ninterval = "4380 h"').text
    assert "an estimate, and no certificate" in text and "Tested every 4380 h" in text
    assert re.findall(r"(\w+ \w+) \(this file\) \d.\de-0\d", text) == ["two pickups"]


def test_the_sheet_has_this_machines_figures(report):
    text = report(f"{SPEED}start_timeout = '12 s'\n{SENSOR}{SECOND}ratio = 0.5\n{RIM}{DRIVE}").text
    sheet = text.split("Commissioning sheet")[1]
    for words in "after 12 s", "trips at 3300 Hz", "trips at 660 Hz", "at most 70 ms":
        assert words in sheet


@pytest.mark.parametrize("wheel", ["60", "60-2", "12+1", "4-1", "2"])
def test_a_generator_does_to_the_guard_what_the_sheet_says(report, rimguard, tmp_path, wheel):
    sheet = report(f'{SPEED}[sensor]\nwheel = "{wheel}"\nratio = 0.5\n{DRIVE}').text
    figures = r"Reset at (\S+) Hz.*?trips at (\S+) Hz.*?pulses at (\S+) Hz.*?steady (\S+) rpm"
    start_hz, trip_hz, top_hz, top_rpm = map(float, re.search(figures, sheet).groups())

    def replay(rates_hz):
        times_s = [0.0]
        while (rate_hz := rates_hz(times_s[-1])) is not None:
            times_s.append(times_s[-1] + 1 / rate_hz)
        (tmp_path / "run.csv").write_text("time_s\n" + "\n".join(f"{t:.9f}" for t in times_s))
        return rimguard("replay", tmp_path / "machine.toml", tmp_path / "run.csv", "--json").json

    held_hz = start_hz, 0.998 * trip_hz, 1.002 * trip_hz  # For a second each.
    trip = replay(lambda t: held_hz[int(t)] if t < 3 else None)["trip"]
    assert trip["cause"] == "overspeed" and trip["time_s"] > 2
    assert replay(lambda t: top_hz if t < 0.5 else None)["last_rpm"] == approx(top_rpm, rel=0.002)


def test_no_frequency_is_promised_where_even_pulses_would_not_trip_at_it(report):
    assert "play its pattern" in report(f'{SPEED}[sensor]\nwheel = "4+1"').text


def test_the_printed_bands_are_the_boards():
    assert PROOF_BANDS == {"guard": (0.989, 1.01), "backstop": (1.0, 1.08)}


@pytest.fixture
def certify(rimguard, tmp_path):
    """Has `bench`, a board that runs machine.toml."""
    settings = load_machine(write(tmp_path, LABELS + SPEED + SENSOR))
    checksum, page = (
        int(settings_checksum(settings, assess_in_full(settings)), 16),
        tmp_path / "test.html",
    )

    def run(*arguments, machine=tmp_path / "machine.toml"):
        flags = "--certificate", page, "--force", "--machine", machine
        outcome = rimguard("log", bus.port, *arguments, *flags)
        return outcome.status, outcome.err if outcome.status == 2 else Page(page).text

    with Bus(tmp_path / "adapter") as bus:
        run.bench = bus.add_board(name="<i>Mill", checksum=checksum)
        yield run


def prove(bench, faults=0, relay_s=0.012):
    bench.recorder.record_proof_test(faults, 3302 * RPM, 3440 * RPM, relay_s)
    bench.skip(1)


def test_a_passed_test_gets_its_certificate(certify):
    prove(certify.bench)
    certify.bench.trip_at_rest(causes.INTERNAL)
    status, text = certify()
    assert status == 0 and "The proof test passed The board runs machine.toml" in text
    for words in "<i>Mill", "<b>SS-101 4", "3302 rpm passed", "3440 rpm passed", "12.0 ms passed":
        assert words in text


def test_a_relay_that_was_not_timed_is_not_passed(certify):
    prove(certify.bench, relay_s=None)
    assert "no figure not tested" in certify()[1]


def test_a_failed_test_says_so_and_spoils_the_pass_before_it(certify):
    prove(certify.bench)
    prove(certify.bench, record.RELAY_SLOW)
    status, text = certify()
    assert status == 1 and "failed: relay-slow" in text and "12.0 ms FAILED" in text
    status, text = certify(1)
    assert status == 1 and "A later proof test, record 2, failed" in text


def test_a_pass_does_not_cover_other_settings(certify, examples):
    prove(certify.bench)
    status, text = certify(machine=examples / "francis-set.toml")
    assert status == 1 and "does NOT run the approved file" in text
    certify.bench.guard.plan.trip_rad_s = 3400 * RPM
    status, text = certify()
    assert status == 1 and "The setpoint is now 3400 rpm" in text


def test_only_a_proof_test_is_certified_and_no_file_is_lost(certify, tmp_path):
    certify.bench.trip_at_rest(causes.INTERNAL)
    assert "no record of a proof test" in certify()[1]
    prove(certify.bench)
    assert "record 1 is no proof test" in certify(1)[1]
    assert "is the machine file" in certify(machine=tmp_path / "test.html")[1]
