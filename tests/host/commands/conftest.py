import pytest

from machine_files import write
from rimguard.limits import assess
from rimguard_host.machine import load_machine


@pytest.fixture
def check(rimguard, tmp_path):
    """Return `check --json`, with its limits by part and each list of sentences as one text.

    A file that gives no rated speed is given `rated`.
    """

    def run(text, rated="1500 rpm"):
        speed = "" if "rated =" in text else f'[speed]\nrated = "{rated}"\n'
        path = write(tmp_path, speed + text)
        outcome = rimguard("check", path, "--json")
        assert outcome.status in (0, 1), outcome.err
        verdict = outcome.json
        assert outcome.status == (0 if verdict["ok"] else 1)
        # A board skips the list of critical speeds, and must come to the same verdict.
        assert assess(load_machine(path), False).problems == verdict["problems"]
        verdict["limits"] = {each["part"]: each["rpm"] for each in verdict["limits"]}
        return verdict | {
            key: "\n".join(verdict[key]) for key in ("problems", "warnings", "assumptions")
        }

    return run
