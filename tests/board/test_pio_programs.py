"""The PIO programs, cycle by cycle. These need no image."""

import itertools
import random
from math import pi

import pytest

from pio_bench import backstop, programs, run
from rimguard.guard.wheel import Wheel

CLOCK_HZ = 500_000  # Slow, to keep the runs short. A pitch at 3300 rpm is 152 cycles.
MS = CLOCK_HZ // 1000


def narrow(rises, width=4):
    """Return pulses at these times, less those that would run into the one before."""
    pulses = []
    for rise in sorted(round(rise) for rise in rises):
        if not pulses or rise >= pulses[-1][1] + width:
            pulses.append((rise, rise + width))
    return pulses


def stamps(pulses, x=0):
    return run(programs.timestamps, pulses[-1][1] + 10, pulses, x=x).words


@pytest.mark.parametrize("x", [0, 5, 1000, 2**30 + 1000], ids="x={}".format)
def test_stamps_count_every_two_cycles_without_drift_across_any_wrap(x):
    chance, pulses, now = random.Random(x), [], 10
    for _ in range(300):
        high, low = chance.randint(2, 20), chance.randint(8, 20)
        pulses.append((now, now + high))
        now += high + low
    words = stamps(pulses, x)
    assert len(words) == len(pulses)
    errors = {2 * ((word - words[0]) % 2**32) - rise for word, (rise, _) in zip(words, pulses)}
    assert max(errors) - min(errors) == 1  # One count of two cycles: 16 ns at 125 MHz.


def test_a_pin_that_is_high_at_the_start_is_no_edge():
    assert len(stamps([(0, 50), (100, 150)])) == 1


def test_edges_eight_cycles_apart_are_all_stamped():
    words = stamps([(rise, rise + 4) for rise in range(10, 410, 8)])
    assert [later - word for word, later in itertools.pairwise(words)] == [4] * 49


def test_the_backstop_fits_in_one_pio():
    assert len(programs.heartbeat.opcodes + programs.overspeed(1, 1).opcodes) <= 32


def test_the_heartbeat_keeps_the_pin_low_until_the_first_beat():
    assert run(programs.heartbeat, 500).levels == []


def test_the_heartbeat_drops_the_pin_for_good_when_a_beat_is_late():
    beats = [(cycle, 100) for cycle in (50, 340, 630, 1000, 1100)]
    outcome = run(programs.heartbeat, 1500, sent=beats)
    (rise, high), (fall, low) = outcome.levels
    assert (high, low) == (1, 0)
    assert 50 < rise <= 52
    assert fall - 630 == pytest.approx(3 * 100, abs=7)
    assert outcome.words


WHEELS = {
    "60": range(60),
    "60-2": range(58),
    "36-2-1": [*range(16), *range(17, 34)],
    "12+1": [0, 0.3, *range(1, 12)],
    "4-1": range(3),
    "2-1": [0],
    "1": [0],
    "4": [0, 7 / 9, 2, 25 / 9],  # At 70 and 110 degrees.
}


def teeth(wheel, pitch, pitches, first=0):
    places = Wheel(wheel).places
    every = (turn * places + place for turn in itertools.count() for place in WHEELS[wheel])
    times = ((place - first) * pitch + 20 for place in every if place >= first)
    return list(itertools.takewhile(lambda time: time < pitches * pitch, times))


def at_setpoint(wheel, pitch):
    return Wheel(wheel), 2 * pi * CLOCK_HZ / (pitch * Wheel(wheel).places)


def trip_cycle(wheel, setpoint_pitch, pulses, beside=()):
    """All in cycles of CLOCK_HZ. `beside` is the other pickup's wheel and pitch, if any."""
    wheels = [at_setpoint(wheel, setpoint_pitch)] + ([at_setpoint(*beside)] if beside else [])
    arguments, ((word, clock_hz), *_) = backstop.overspeed_settings(wheels, CLOCK_HZ)
    assert clock_hz <= CLOCK_HZ
    scale = clock_hz / CLOCK_HZ
    cycles = scale * (pulses[-1][1] + 3 * setpoint_pitch)
    pulses = [(scale * rise, scale * fall) for rise, fall in pulses]
    outcome = run(programs.overspeed(*arguments), cycles, pulses, sent=[(0, word)])
    assert bool(outcome.levels) == bool(outcome.words)
    assert all(level == 0 for _, level in outcome.levels)
    return outcome.levels[0][0] / scale if outcome.levels else None


@pytest.mark.parametrize("wheel", WHEELS)
def test_no_wheel_trips_the_backstop_at_the_setpoint(wheel):
    assert trip_cycle(wheel, 152, narrow(teeth(wheel, 152, 45, first=25))) is None


@pytest.mark.parametrize("wheel", [wheel for wheel in WHEELS if wheel != "4"])
def test_every_even_wheel_trips_it_ten_per_cent_over(wheel):
    assert trip_cycle(wheel, 152, narrow(teeth(wheel, 152 / 1.1, 20)))


def test_an_uneven_wheel_trips_it_once_the_longest_pitch_is_short():
    assert trip_cycle("4", 152, narrow(teeth("4", 152 / 1.3, 20)))


@pytest.mark.parametrize(("speed", "trips"), [(1.03, False), (1.05, True)])
def test_it_trips_four_per_cent_over_the_setpoint(speed, trips):
    assert bool(trip_cycle("60", 1000, narrow(teeth("60", 1000 / speed, 9)))) == trips


@pytest.mark.parametrize("duty", [0.05, 0.5, 0.95])
def test_the_width_of_the_teeth_does_not_matter(duty):
    def shaped(pitch):
        return [(rise, rise + round(duty * pitch)) for rise in teeth("60", pitch, 15)]

    assert trip_cycle("60", 152, shaped(152)) is None
    assert trip_cycle("60", 152, shaped(138)) < 2.5 * MS


@pytest.mark.parametrize("speed", [1.5, 2, 2.4, 2.5, 2.6, 3, 4, 5, 8, 16])
def test_its_blind_time_cannot_hide_a_fast_shaft(speed):
    assert trip_cycle("60", 152, narrow(teeth("60", 152 / speed, 9 * speed))) < 2.5 * MS


def test_gaps_that_come_round_sooner_than_a_burst_ends_do_not_hide_it_either():
    assert trip_cycle("4-1", 100, narrow(teeth("4-1", 100 / 1.1, 30))) < 3.1 * MS


def test_ringing_neither_trips_it_nor_hides_overspeed():
    def ringing(pitch):
        return narrow(tooth + late for tooth in teeth("60", pitch, 20) for late in (0, 8, 37))

    assert trip_cycle("60", 152, ringing(152.8)) is None
    assert trip_cycle("60", 152, ringing(138)) < 2.5 * MS


@pytest.mark.parametrize("wheel", ["60", "60-2", "12+1", "4", "1"])
def test_lone_stray_pulses_among_misplaced_teeth_do_not_trip_it(wheel):
    chance, pitch = random.Random(1), 152 / 0.995
    true = [tooth + chance.uniform(-0.005, 0.005) * pitch for tooth in teeth(wheel, pitch, 130)]
    strays = [tooth + chance.random() * pitch for tooth in true[::5]]
    assert trip_cycle(wheel, 152, narrow(true + strays)) is None


@pytest.mark.parametrize("wheel", ["60", "60-2"])
@pytest.mark.parametrize("spacing", [8, 35, 70, 140])
def test_a_burst_of_a_millisecond_does_not_trip_it(wheel, spacing):
    for start in range(300, 452, 31):
        burst = list(range(start, start + MS + 1, spacing))
        assert trip_cycle(wheel, 152, narrow(teeth(wheel, 152.8, 10) + burst)) is None


# Wheels with their pitches: gaps beside none, and patience that differs up to eightfold.
PAIRS = [(("60-2", 152), ("4", 760)), (("60", 152), ("36-2-1", 250)), (("60-2", 152), ("1", 1500))]
EITHER = [pair[::order] for pair in PAIRS for order in (1, -1)]


def wide(rises, pitch):
    return narrow(rises, width=pitch // 25)


@pytest.mark.parametrize(("watched", "beside"), EITHER, ids=str)
def test_on_a_shared_program_each_wheel_trips_as_it_would_alone(watched, beside):
    wheel, pitch = watched
    pulses = wide(teeth(wheel, pitch / (1.3 if wheel == "4" else 1.1), 20, first=13), pitch)
    alone = trip_cycle(wheel, pitch, pulses)
    # On this slow clock a word is some 30, and rounding it lengthens the patience.
    assert 0.9 * alone < trip_cycle(wheel, pitch, pulses, beside) < 1.2 * alone


@pytest.mark.parametrize(("watched", "beside"), EITHER, ids=str)
def test_on_a_shared_program_neither_wheel_trips_at_the_setpoint_with_strays(watched, beside):
    wheel, pitch = watched
    chance, true = random.Random(2), teeth(wheel, pitch, 70)
    strays = [tooth + chance.random() * pitch for tooth in true[::5]]
    assert trip_cycle(wheel, pitch, wide(true + strays, pitch), beside) is None


@pytest.mark.parametrize("wheel", ["60", "60-2"])
@pytest.mark.parametrize(("speed", "trips"), [(1.01, False), (1.08, True)])
def test_a_pitch_of_few_cycles_moves_the_threshold_by_little(wheel, speed, trips):
    for pitch in range(50, 60):
        pulses = narrow(teeth(wheel, pitch / speed, 70))
        assert bool(trip_cycle(wheel, pitch, pulses)) == trips, pitch


@pytest.mark.parametrize("turn_s", [0.001, 0.02, 1, 60, 600])
@pytest.mark.parametrize("wheel", ["1", "8", "60-2"])
def test_any_pair_gets_clocks_and_counts_that_a_pico_can_hold(wheel, turn_s):
    wheels = [(Wheel("1024"), 1000.0), (Wheel(wheel), 2 * pi / turn_s)]
    (patience, shift), machines = backstop.overspeed_settings(wheels, 125_000_000)
    assert patience < 32 and patience << shift < 2**32
    for word, clock_hz in machines:
        assert 0 < word < 2**30 and 1 <= 125_000_000 / clock_hz <= 65536
