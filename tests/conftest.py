"""Fixtures for every suite."""

import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from mock_board import plug_in, usb  # noqa: F401  Fixtures that several suites share.
from repository import ROOT
from rimguard_host.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def rimguard(capsys):
    """Run the command in this process, as in `rimguard("check", path, "--json").json`."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def recordings():
    folder = ROOT.parent / "shared" / "recordings"
    if not folder.is_dir():
        pytest.skip("the public recordings are not in ../shared/recordings")
    return folder
