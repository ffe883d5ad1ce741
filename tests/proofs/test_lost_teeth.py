"""Every pattern of lost teeth over a short run, played to the real guard at the drive's full gain.

At the relay the mean speed must be within what `check` pays, and at each tooth before that the
ceiling must hold. SEARCH_DEEPER=n makes each pattern n teeth longer, and takes 2**n times as long.
"""

import os
import re
import shutil
from pathlib import Path

import pytest

import rimguard
from rimguard.guard.allowance import INDEX_RIPPLE, RIPPLE
from runaways import ENDINGS, Pickup, Runaway, search

DEEPER = int(os.environ.get("SEARCH_DEEPER", "0"))
STARTS = ("setpoint", "least")
WORST = (1, -1)  # Each pitch is as wide or as narrow as it may be.

FEW_TEETH = {
    "1": ("1", ()),
    "2": ("2", ()),
    "3": ("3", ()),
    "4": ("4", ()),
    "70/110": ("4", (0, 70, 180, 250, 360, 430, 540, 610)),
    "70/70/110/110": ("4", (0, 70, 140, 250, 360, 430, 500, 610)),
    "twin 315/405": ("1", (0, 315)),
    "twin 180/540": ("1", (0, 180)),
}


def few_teeth(name):
    wheel, degrees = FEW_TEETH[name]
    pickup = Pickup(wheel, 6 + DEEPER, degrees)
    return [
        Runaway((pickup,), near, ripple, waves=0.5) for near in STARTS for ripple in (0, RIPPLE)
    ]


def even_teeth(wheel):
    true, worst = Pickup(wheel, 8 + DEEPER), Pickup(wheel, 8 + DEEPER, errors=WORST, first=5)
    return [
        runaway
        for near in STARTS
        for runaway in (Runaway((true,), near), Runaway((worst,), near, RIPPLE))
    ]


def index_tooth(index, ripple, near="setpoint"):
    """The pattern begins four teeth before the index, and the ripple is at its worst phase."""
    pickup = Pickup("12+1", 7 + DEEPER, index=index, errors=WORST, first=9, each_turn=True)
    return Runaway((pickup,), near, ripple, waves=2, phase=0.75)


def one_stuck(wheel):
    sound = [Pickup(wheel, 0, errors=WORST, first=first) for first in (0, 1)]
    return [
        Runaway((pickup, Pickup("24", DEEPER, stuck=True)), near, ripple, endings=ENDINGS[:1])
        for pickup in sound
        for near in STARTS
        for ripple in (0, RIPPLE)
    ]


def holds(runaways):
    runs, broken = search(runaways)
    assert runs >= len(runaways) and not broken, "\n".join(broken)


@pytest.mark.parametrize("name", FEW_TEETH)
def test_few_teeth(name):
    holds(few_teeth(name))


@pytest.mark.parametrize("wheel", ["9", "12", "12-1"])
def test_even_teeth(wheel):
    holds(even_teeth(wheel))


def test_an_index_anywhere_up_to_the_ripple_that_check_warns_of():
    places = (0.1, 0.25, 0.35, 0.42, 0.5, 0.58, 0.75, 0.9)
    holds([index_tooth(index, INDEX_RIPPLE, STARTS[n % 2 - 1]) for n, index in enumerate(places)])


def test_with_more_ripple_an_index_stands_in_for_the_teeth_beside_it():
    """Two periods of a pitch and a half then pass for two pitches."""
    (broken,) = search([index_tooth(0.42, 0.04)])[1]
    assert "over the ceiling" in broken


@pytest.mark.parametrize("wheels", [("9", "9"), ("12", "2"), ("1", "3")], ids=" and ".join)
def test_both_of_two_pickups(wheels):
    pickups = Pickup(wheels[0], 3 + DEEPER, errors=WORST), Pickup(wheels[1], 3)
    holds([Runaway(pickups, near, ripple) for near in STARTS for ripple in (0, RIPPLE)])


@pytest.mark.parametrize("wheel", ["1", "4", "9", "12+1", "24+1", "36-1", "36-2-2-2", "60"])
def test_a_sound_pickup_trips_while_the_other_is_stuck(wheel):
    holds(one_stuck(wheel))


@pytest.mark.parametrize(
    ("module", "name", "unsafe", "runaways", "broken"),
    [
        ("kernel/ceiling", "_EVEN_PAIR", 540, even_teeth("9")[:1], "over the ceiling"),
        ("kernel/ceiling", "_AT_A_CREST", 270, few_teeth("2")[:1], "over the ceiling"),
        ("kernel/ceiling", "_TOOTH_ERRORS", 60, one_stuck("60")[:1], "over what is paid"),
        ("plan", "_KEPT_BACK_S", -0.2, few_teeth("4")[:1], "over what is paid"),
    ],
)
def test_an_unsafe_constant_is_found(tmp_path, module, name, unsafe, runaways, broken):
    shutil.copytree(Path(rimguard.__file__).parent, tmp_path / "rimguard")
    path = tmp_path / f"rimguard/guard/{module}.py"
    constant = re.compile(rf"^({name} = (const)?\(?\s*)[\d.]+", re.MULTILINE)
    path.write_text(constant.sub(rf"\g<1>{unsafe}", path.read_text()))
    assert any(broken in each for each in search(runaways, tmp_path)[1])
