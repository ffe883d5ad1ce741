"""At high edge rates the pitch watch skips periods. That must never change what it finds."""

from array import array

from checks import Random
from pulses import Bench
from rimguard.guard.overspeed import PitchWatch


def test_a_batch_of_periods_gives_what_they_give_one_by_one():
    random, plan = Random(1), Bench("60-2", trip_rpm=20_000).plan
    periods = array("i", range(512))
    singly, batched = PitchWatch(plan, periods), PitchWatch(plan, periods)
    head = overspeeds = 0
    for _ in range(150):
        found, count = 0, 1 + random.below(32)
        long_ones = random.choice(((), (), (1,), (2,), (1, 2), range(count + 1)))
        for left in range(count, 0, -1):
            long = random.choice((1.01, 2.5)) if left in long_ones else 0
            periods[head & 511] = int(plan.pitch_ticks * (long or random.choice((0.9, 1))))
            head += 1
            found = singly.watch(head) or found
        assert batched.watch(head) == found
        overspeeds += found > 0
    assert 20 < overspeeds < 130


def test_surveys_that_are_caught_up_on_hear_no_silence_if_edges_came_meanwhile():
    steps, silence_ticks = 0, 20  # In the guard's state.
    for edges in (0, 36):
        bench = Bench()
        bench.turn(3000, teeth=200)
        bench.guard.step(bench.head, 0)
        for _ in range(edges):
            bench.time += bench.next_period(3000)
            bench.capture(bench.time)
        bench.guard._state[steps] = 48
        bench.guard.step(bench.head, 0)
        assert (bench.guard._state[silence_ticks] > 0) == (edges == 0)


def test_surveys_wait_only_while_a_run_of_short_periods_may_trip():
    steps, owed_steps = 0, 29  # In the guard's state.
    for rpm, owed in ((3000, 0), (3630, 4)):
        bench = Bench()
        bench.turn(3000, teeth=200)
        for _ in range(3):
            bench.time += bench.next_period(rpm)
            bench.capture(bench.time)
        bench.guard._state[steps] = 4
        assert bench.guard.step(bench.head, 0) and bench.guard._state[owed_steps] == owed
