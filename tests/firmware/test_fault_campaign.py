"""A quick, seeded slice of tools/fault_campaign.py."""

import subprocess
import sys


def test_no_runaway_is_missed_and_no_healthy_machine_is_tripped(examples):
    script = examples.parent / "tools" / "fault_campaign.py"
    command = [sys.executable, script, "--runaways", "200", "--starts", "40"]
    command += ["--healthy", "6", "--backstop", "1"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    assert "100 runaways with a failing pickup: 0 above the peak, 0 too early" in finished.stdout
    assert "40 starts, stops and restarts: 0 tripped" in finished.stdout
