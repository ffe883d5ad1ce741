"""Two pickups. Unless stated: 60 and 24 teeth, 3000 rpm, trip at 3300, a drive of 750 rpm/s."""

from array import array
from math import sqrt

from checks import MICROPYTHON, close, refuses
from pulses import CLOCK_HZ, MASK, RPM, STEP, sample
from rimguard.guard import causes
from rimguard.guard.core import Guard
from rimguard.guard.kernel.contacts import RESET_PRESSED
from rimguard.guard.plan import Plan
from rimguard.native import micropython

GAIN = 750
DISAGREE = causes.ALARM_PICKUPS_DISAGREE


def plan_for(first, second, ratio=1.0, **sensor):
    settings = {
        "speed": {"rated_rad_s": 3000 * RPM, "cycle_turns": 2, "alarm_rad_s": 3200 * RPM},
        "sensor": dict({"wheel": str(first), "ratio": 1.0, "signal_loss": "trip"}, **sensor),
        "second_sensor": {"wheel": str(second), "ratio": ratio},
    }
    return Plan(settings, 3300 * RPM, CLOCK_HZ, GAIN * RPM)


class Pair:
    """Two plain wheels on one shaft. `shown[n]` turns the shaft's speed into what n gives."""

    def __init__(self, first=60, second=24, rpm=3000, ratio=1.0, **sensor):
        self.rings = [array("i", range(512)), array("i", range(512))]
        self.guard = Guard(plan_for(first, second, ratio, **sensor), *self.rings)
        self.guard.arm()
        self.teeth, self.rpm = (first, second * ratio), rpm
        self.shown = [None, None]
        self.heads, self.angles = [0, 0], [0.3, 0.6]
        self.ms = self.inputs = 0
        self.trip_rpm = None

    def run(self, ms, gain=0):
        """The heap is locked for each tick, as in a hard interrupt."""
        for _ in range(ms):
            self.rpm = max(self.rpm + gain / 1000, 0)
            for pickup, shown in enumerate(self.shown):
                self._pass_teeth(pickup, shown(self.rpm) if shown else self.rpm)
            self.ms += 1
            if MICROPYTHON:
                micropython.heap_lock()
            try:
                running = self.guard.advance(self.heads[0], self.heads[1], self.inputs, 4)
            finally:
                if MICROPYTHON:
                    micropython.heap_unlock()
            if not running and self.trip_rpm is None:
                self.trip_rpm = self.rpm
        return self

    def _pass_teeth(self, pickup, rpm):
        pitches = rpm / 60_000 * self.teeth[pickup]
        self.angles[pickup] += pitches
        while self.angles[pickup] >= 1:
            self.angles[pickup] -= 1
            ago = int(4 * STEP * self.angles[pickup] / pitches)
            self.rings[pickup][self.heads[pickup] & 511] = (4 * STEP * (self.ms + 1) - ago) & MASK
            self.heads[pickup] += 1

    def state(self):
        guard = self.guard
        return causes.NAMES[guard.cause()], guard.alarms() & DISAGREE, guard.failed_pickups()

    def assert_within_the_peak(self):
        turns = max(16 / teeth if teeth >= 24 else 4 for teeth in self.teeth)
        assert self.trip_rpm <= 1.015 * 3300 + GAIN * (0.04 + turns / 55)


def cut(_rpm):
    return 0


def halved(rpm):
    return rpm / 2


def stuck(rpm):
    return min(rpm, 3150)


def carrier(_rpm):
    return 2000


def test_whatever_one_does_the_other_trips_on_overspeed():
    for wheels in sample(((60, 24), (4, 60), (1, 2), (24, 360))):
        for fault in sample((stuck, cut, halved, carrier)):
            for bad in (0, 1):
                pair = Pair(*wheels).run(400)
                pair.shown[bad] = fault
                pair.run(700, GAIN)
                assert pair.state()[0] == "overspeed", (wheels, bad)
                assert pair.trip_rpm > 3299
                pair.assert_within_the_peak()


def test_one_that_sticks_cannot_hide_the_speed_alarm():
    for bad in (0, 1):
        pair = Pair(rpm=3100)
        pair.shown[bad] = stuck
        assert pair.run(300).guard.alarms() == 0
        assert pair.run(300, 500).run(100).guard.alarms() == causes.ALARM_SPEED


def test_if_both_lose_pulses_the_relay_falls_in_time():
    for faults in sample(((cut, cut), (halved, halved), (halved, cut), (cut, halved))):
        for later_ms in sample((0, 30, 1500)):
            pair = Pair().run(300)
            pair.shown[0] = faults[0]
            pair.run(later_ms).shown[1] = faults[1]
            pair.run(700, GAIN)
            assert pair.state()[0] in ("signal-loss", "signal-fault")
            assert pair.guard.trip_pickups() == 3
            pair.assert_within_the_peak()


def test_one_that_fails_alarms_and_is_named_and_the_machine_runs_on():
    for fault in sample((cut, halved, carrier)):
        for bad in (0, 1):
            pair = Pair().run(300)
            pair.shown[bad] = fault
            assert pair.run(600).state() == ("none", DISAGREE, 1 << bad)
            close(pair.guard.speed_rad_s() / RPM, 3000, rel=0.001)


def test_one_that_comes_back_clears_the_alarm_and_can_stand_in_again():
    for wheels in sample(((60, 24), (4, 60))):
        pair = Pair(*wheels).run(400)
        pair.shown[0] = cut
        pair.run(3000).shown[0] = None
        assert pair.run(600).state() == ("none", 0, 0)
        pair.shown[1] = cut
        assert pair.run(600).state() == ("none", DISAGREE, 2)


def test_one_that_comes_back_dividing_cannot_stand_in():
    pair = Pair().run(300)
    pair.shown[0] = cut
    pair.run(1000).shown[0] = halved
    pair.run(1000).shown[1] = cut
    assert pair.run(40).state()[0] in ("signal-loss", "signal-fault")


def test_one_that_divides_from_its_first_reading_cannot_outlast_the_other():
    pair = Pair(rpm=2900)
    pair.shown = [None, halved]
    pair.run(20).shown[0] = cut
    pair.run(900, GAIN)
    pair.assert_within_the_peak()


def test_a_start_needs_both():
    for fault in sample((cut, halved, lambda _rpm: 50)):
        for bad in (0, 1):
            pair = Pair(rpm=0)
            pair.shown[bad] = fault
            assert pair.run(2400, GAIN).state()[0] == "signal-fault"
            assert pair.guard.trip_pickups() == 1 << bad
            least_rpm = sqrt(8 * GAIN * 60 * 12 / 24)
            assert least_rpm < pair.trip_rpm < sqrt(least_rpm**2 + 120 * GAIN * 10)


def test_after_one_has_failed_a_stop_does_not_trip_but_the_next_start_does():
    pair = Pair().run(300)
    pair.shown[1] = cut
    assert pair.run(2100, -2 * GAIN).run(200).state()[:2] == ("none", DISAGREE)
    assert pair.run(2000, GAIN).state()[0] == "signal-fault"


def test_a_wheel_that_slips_off_and_coasts_down_does_not_end_the_watching():
    pair = Pair().run(300)
    pair.shown[0] = lambda _rpm: max(3000 - (pair.ms - 300), 0)
    assert pair.run(3200).state() == ("none", DISAGREE, 1)
    pair.shown[1] = cut
    assert pair.run(40).state()[0] == "signal-loss"


def test_two_sound_ones_start_run_and_stop_with_no_alarm():
    for first, second, ratio in sample(((60, 24, 1.0), (1, 60, 1.0), (60, 2, 0.5))):
        pair = Pair(first, second, 0, ratio)
        for gain, ms in ((GAIN, 4000), (0, 300), (-2 * GAIN, 2200)):
            for _ in range(ms // 20):
                assert pair.run(20, gain).state() == ("none", 0, 0), (first, second)


def test_an_overspeed_blames_neither():
    pair = Pair().run(300).run(1000, GAIN)
    assert (pair.state(), pair.guard.trip_pickups()) == (("overspeed", 0, 0), 0)


def test_a_reset_at_speed_with_one_dead_trips_again():
    pair = Pair().run(300)
    pair.shown[1] = cut
    pair.run(100).guard.trip(causes.MANUAL)
    pair.inputs = RESET_PRESSED
    assert pair.run(40).guard.armed()
    assert pair.run(300).state()[0] == "signal-fault"


def test_a_wheel_that_keeps_no_ceiling_cannot_stand_in_for_one_that_does():
    for bad, cause in ((0, "signal-loss"), (1, "none")):
        pair = Pair(60, 1, ratio=0.06).run(4500)
        assert pair.guard.plan.pickups[1].watched_from[1] is None
        pair.shown[bad] = cut
        assert pair.run(1000).state()[0] == cause


def test_there_is_one_least_speed_the_higher():
    for pickup in plan_for(60, 4).pickups:
        close(pickup.watched_from[1] * 3300, sqrt(8 * GAIN * 60 * 1.75), rel=1e-3)


def test_each_pickup_needs_a_ring_and_enough_pulses():
    refuses("ring", Guard, plan_for(60, 24), array("i", range(512)))
    refuses("too few pulses", lambda: plan_for(1024, 1, 0.059))


def test_a_trip_does_not_name_a_pickup_that_has_come_back():
    pair = Pair().run(300)
    pair.shown[0] = cut
    pair.run(100).shown[0] = None
    pair.run(600).guard.trip(causes.MANUAL)
    assert pair.guard.trip_pickups() == 0
