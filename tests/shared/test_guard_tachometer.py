"""A program that sorts its own teeth, and reads them with `Tachometer`."""

from array import array

from checks import close
from pulses import CLOCK_HZ, MS, Bench
from rimguard.guard.tachometer import Tachometer
from rimguard.guard.teeth import Teeth

PITCH = CLOCK_HZ // 3000


class Program:
    def __init__(self):
        plan = Bench().plan
        self.periods, self.head = array("i", range(512)), 0
        self.teeth = Teeth(plan, self.periods)
        self.tachometer = Tachometer(plan, self.teeth)

    def pass_teeth(self, period, count):
        """Return whether the tachometer found a fault."""
        faulty = False
        for _ in range(count):
            self.periods[self.head & 511] = period
            self.head += 1
            before = self.teeth.head()
            self.teeth.take(self.head)
            turn_ticks = self.teeth.span_ticks(60, 0)
            faulty |= self.tachometer.update(self.teeth.head() - before, turn_ticks)
        return faulty


def test_it_reads_the_speed_and_keeps_the_peak():
    program = Program()
    assert not program.pass_teeth(PITCH, 130) and not program.pass_teeth(PITCH * 11 // 10, 130)
    assert program.teeth.settled() and not program.tachometer.irregular()
    close(program.tachometer.turn_ticks(), 22 * MS, rel=1e-4)
    close(program.tachometer.peak_turn_ticks(), 20 * MS, rel=1e-4)
    program.tachometer.clear_peak()
    close(program.tachometer.peak_turn_ticks(), 22 * MS, rel=1e-4)


def test_it_finds_a_halved_rate_and_a_silence():
    halved, cut = Program(), Program()
    for program in (halved, cut):
        program.pass_teeth(PITCH, 130)
    assert halved.pass_teeth(2 * PITCH, 400)
    assert not cut.tachometer.listen(15 * MS)
    assert cut.tachometer.listen(25 * MS) and cut.tachometer.turn_ticks() == 0
