"""Boards for the tests. Those marked `any_board` run on stand-in hardware too, with no image.

An emulated board boots once. A test that is handed one runs in a fork, on a copy of its own.
"""

import pytest

from emulator import IMAGE, NO_IMAGE, Pico, in_a_copy
from plant import Plant, StandInPlant, deployed_files, steady


def pytest_generate_tests(metafunc):
    marks = {mark.name for mark in metafunc.definition.iter_markers()}
    if "any_board" in marks and "emulator_only" not in marks:
        metafunc.parametrize("emulated", [False, True], ids=["stand-ins", "emulator"])


@pytest.fixture
def emulated():
    return True


@pytest.fixture(scope="session")
def image():
    if not IMAGE.is_file():
        pytest.skip(NO_IMAGE)


@pytest.fixture
def plant_with(emulated, request):
    """Makes a board that holds these files."""
    if emulated:
        request.getfixturevalue("image")
    return Plant if emulated else StandInPlant


def _armed(plant):
    plant.boot().turn(steady(3000)).press_reset().run(0.03)
    return plant


@pytest.fixture(scope="session")
def booted_pico(image):
    return Plant(deployed_files()).boot()


@pytest.fixture(scope="session")
def armed_pico(image):
    return _armed(Plant(deployed_files()))


@pytest.fixture
def booted(emulated, request):
    """At rest, waiting for its first reset: 60 teeth, rated 3000 rpm, trip at 3300."""
    if emulated:
        return request.getfixturevalue("booted_pico")
    return StandInPlant(deployed_files()).boot()


@pytest.fixture
def armed(emulated, request):
    """The same machine at 3000 rpm, with the relay energised."""
    if emulated:
        return request.getfixturevalue("armed_pico")
    return _armed(StandInPlant(deployed_files()))


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    arguments = {name: pyfuncitem.funcargs[name] for name in pyfuncitem._fixtureinfo.argnames}
    if not any(isinstance(argument, Pico) for argument in arguments.values()):
        return None
    in_a_copy(pyfuncitem.obj, **arguments)
    return True
