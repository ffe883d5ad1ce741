"""One set of cases for every way of capturing edges."""

import itertools
import random

import pytest

from pio_bench import programs
from plant import IDLE_MAIN, PICKUP, Plant, deployed_files, steady
from rimguard.boards import HARD_IRQ, PIO, SOFT_IRQ

MASK = 2**30 - 1

SET_UP = """
from array import array
from rimguard.boards import profile
from rimguard.drivers import chip
from rimguard.drivers.select import open_captures
board = profile("pico-emulator")
board.hardware = chip
board.capture = "{kind}"

def start(edge="rising"):
    global capture
    (capture,) = open_captures(board, dict(sensor=dict(wheel="60", ratio=1, edge=edge)), 346)
    capture.start()

def latest(count):
    head, ring = capture.head(), capture.ring
    return [ring[n % len(ring)] & {mask} for n in range(head - count, head)]

open_captures(board, dict(sensor=dict(wheel="60", ratio=1, edge="rising")), 346)[0].close()
"""

# An interrupt stamps its handler, which may have to wait.
ERROR_S = {PIO: 0.3e-6, HARD_IRQ: 5e-6, SOFT_IRQ: 30e-6}


def capturing(kind):
    main = SET_UP.format(kind=kind, mask=MASK).encode() + IDLE_MAIN
    plant = Plant(deployed_files() | {"main.py": main}).boot()
    plant.kind = kind
    return plant


@pytest.fixture(scope="module")
def pio(image):
    return capturing(PIO)


@pytest.fixture(scope="module", params=ERROR_S)
def plant(pio, request):
    return pio if request.param == PIO else capturing(request.param)


def play(plant, periods):
    plant.run(0.0005)  # `execute` is a soft interrupt too, and its end would delay the first edge.
    plant.turn(periods)
    plant.run(sum(periods) + 0.001)


def assert_captured(plant, times):
    stamps, clock_hz = plant.evaluate(f"latest({len(times)}), capture.clock_hz")
    elapsed = [((stamp - stamps[0]) & MASK) / clock_hz for stamp in stamps]
    assert elapsed == pytest.approx([time - times[0] for time in times], abs=ERROR_S[plant.kind])
    return stamps


def test_every_edge_is_stamped_at_its_time(plant):
    plant.execute("start()")
    chance = random.Random(1)
    play(plant, [chance.uniform(200e-6, 900e-6) for _ in range(30)])
    assert plant.evaluate("capture.head()") == 31
    assert_captured(plant, plant.edges)


def test_falling_edges_are_stamped_when_asked_for(plant):
    plant.execute("start('falling')")
    periods = [300e-6, 900e-6, 500e-6, 700e-6]
    play(plant, periods)
    falls = [rise + width / 2 for rise, width in zip(plant.edges, [*periods, 200e-6])]
    assert plant.evaluate("capture.head()") == 5
    assert_captured(plant, falls)


def test_the_ring_goes_round(plant):
    plant.execute("start()")
    count = plant.evaluate("len(capture.ring)") + 8
    play(plant, [120e-6] * count)
    assert plant.evaluate("capture.head()") == count + 1
    assert_captured(plant, plant.edges[-20:])


def test_the_clock_wraps_without_a_jump(plant):
    plant.execute("start()")
    if plant.kind == PIO:
        plant.chip.pio[0].machines[0].x = 12_500  # 2 ms before all of its 32 bits wrap.
    else:
        now_us = plant.chip.timer.read_uint32(0x28)
        plant.chip.clock.tick((2**30 - now_us - 2000) * 1000)
    play(plant, [500e-6] * 8)
    stamps = assert_captured(plant, plant.edges)
    assert stamps[-1] < stamps[0]


def test_the_count_of_edges_wraps(plant):
    head = "capture._state[2]" if plant.kind == PIO else "capture._head[0]"
    plant.execute(f"start(); {head} = 2**30 - len(capture.ring)")
    count = plant.evaluate("len(capture.ring)")
    play(plant, [120e-6] * (count + 2))
    assert plant.evaluate("capture.head()") == 3


def test_nothing_is_captured_after_closing(plant):
    plant.execute("start(); capture.close(); before = list(capture.ring)")
    play(plant, [500e-6] * 4)
    assert plant.evaluate("list(capture.ring) == before")


def test_dma_is_restarted_with_no_edge_lost(pio):
    pio.execute(
        "from rimguard.drivers.pio_capture import PioCapture\n"
        f"capture = PioCapture(0, {PICKUP}, False, 10, 3000, batch=64); capture.start()"
    )
    for played in range(50, 250, 50):
        play(pio, [5e-6] * 49)
        assert pio.evaluate("capture.head()") == played
        assert_captured(pio, pio.edges[-50:])


def test_pio_keeps_edges_while_interrupts_are_off(pio):
    pio.execute("start()")
    pio.interrupts_off()
    play(pio, list(itertools.islice(steady(3000), 24)))
    pio.interrupts_on()
    assert_captured(pio, pio.edges)


def test_the_programs_tested_cycle_by_cycle_are_those_that_the_board_assembles(pio):
    tested = programs.timestamps, programs.heartbeat, programs.overspeed(21, 9)
    pio.execute("from rimguard.drivers.pio_programs import *")
    assembled = pio.evaluate(
        "[(list(p[0]), p[4] >> 7 & 31) for p in (timestamps, heartbeat, overspeed(21, 9))]"
    )
    assert assembled == [(program.opcodes, program.wrap_target) for program in tested]
