"""A quick, seeded slice of tools/fault_campaign.py, and each of its runs that was once missed."""

import subprocess
import sys

import pytest

from repository import ROOT

ONCE_MISSED = {
    "anything": [3087788],  # `check` did not pay for unequal turns on a slow shaft.
    "clean": [
        518,  # A lagging pickup was watched again after the other had seen the stop.
        5340,  # A gentle start on one tooth outlasted the start timeout, with no warning.
        1007209,  # A turn took as long as a look, and the gap always broke the last row.
    ],
    "disturbed": [
        *(23, 393, 448),  # A dropout was longer than 1024 teeth could time.
        *(49, 184),  # A pickup fell silent before the watching could end.
        *(1257, 8102, 8454),  # A dropout in a hard stop outran the ceiling.
    ],
    "noisy": [26],
}


def campaign(*words):
    command = [sys.executable, ROOT / "tools" / "fault_campaign.py", "--jobs", "1", *words]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.mark.parametrize(
    "part", ["losing=150", "anything=150", "sound=40", "clean=20", "noisy=6", "backstop=1"]
)
def test_no_runaway_is_missed_and_no_healthy_machine_is_tripped(part):
    heading = campaign(part).splitlines()[0]
    assert heading.startswith(part.partition("=")[2] + " ") and heading.endswith(": 0 missed")


def test_the_campaign_can_see_a_miss():
    """Nothing promises that one pickup catches hum."""
    assert not campaign("hum=60").splitlines()[0].endswith(": 0 missed")


@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind, seeds in ONCE_MISSED.items() for seed in seeds]
)
def test_a_run_that_was_once_missed(kind, seed):
    assert campaign(f"{kind}=1", "--seed", str(seed)).splitlines()[0].endswith(": 0 missed")
