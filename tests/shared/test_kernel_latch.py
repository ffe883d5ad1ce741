"""The start timeout and the vote at their edges. kernel_bench.py explains the numbers."""

from kernel_bench import CLOCK_HZ, MASK, Ring, plan
from rimguard.guard import causes
from rimguard.guard.kernel.contacts import RELAY_STUCK, RESET_PRESSED, STANDBY_CLOSED
from rimguard.guard.kernel.latch import ARMED, Kernel


class Bench(Kernel):
    def __init__(self, *wheels, **options):
        self.rings = [Ring() for _ in wheels]
        super().__init__(plan(*wheels, **options), [ring.stamps for ring in self.rings])
        self.edges = [0, 0]

    def give(self, pickup, periods, steps=0):
        for period in periods:
            found = self.ceilings[pickup].step(self.rings[pickup].add([period]), 0, steps)
            if found:
                self.hear(pickup, found)

    def count(self, first, second, surveys=1):
        """Each pickup gives so many edges in so many surveys."""
        for _ in range(surveys - 1):
            self.survey(*self.edges)
        self.edges = [(self.edges[0] + first) & MASK, (self.edges[1] + second) & MASK]
        self.survey(*self.edges)


def rolling(periods):
    """Return an armed kernel that has had these periods, each in a survey of its own."""
    bench = Bench("20", least=0.5, start_timeout_s=0.1)
    bench.give(0, periods[:1] * 10)
    bench.arm()
    for period in periods:
        bench.give(0, [period] * 8)
        bench.count(0, 0)
    return bench


def running(*wheels):
    bench = Bench(*wheels)
    bench.arm()
    for pickup, wheel in enumerate(wheels):
        bench.give(pickup, [100_000 // int(wheel[:2])] * 12)
    return bench


def test_the_start_timeout_is_counted_from_a_reset_or_the_last_sign_of_turning():
    reset = Bench("20", start_timeout_s=0.1)
    reset.count(0, 0, 3)
    reset.arm()
    for bench in (reset, rolling([50_000])):
        bench.count(0, 0, 5)
        assert bench.latch[0] == ARMED
        bench.count(0, 0)
        assert bench.latch[0] == causes.START_TIMEOUT


def test_a_press_that_begins_while_the_relay_is_stuck_never_acts():
    sample = Bench("20").contacts.sample

    def held(inputs):
        return [sample(inputs) for _ in range(10)]

    assert not any(held(0) + held(RESET_PRESSED | RELAY_STUCK) + held(RESET_PRESSED) + held(0))
    assert held(RESET_PRESSED).count(RESET_PRESSED) == 1


def test_a_standby_contact_that_is_closed_at_power_up_needs_its_six_samples():
    sample = Bench("20").contacts.sample
    assert [sample(STANDBY_CLOSED) for _ in range(6)] == [0] * 5 + [STANDBY_CLOSED]


def test_pulses_within_a_64th_of_the_mains_or_its_double_are_no_sign_of_turning():
    for hz in (50, 60, 100, 120):
        for share, hum in ((0.98, False), (0.986, True), (1.014, True), (1.02, False)):
            bench = rolling([int(CLOCK_HZ / hz * share)] * 6)
            assert (bench.latch[0] == causes.START_TIMEOUT) == hum
    assert rolling([CLOCK_HZ // 75] * 6).latch[0] == ARMED


def test_hum_is_remembered_for_32_rows():
    for rows, cause in ((31, causes.START_TIMEOUT), (32, ARMED)):
        bench = rolling([40_000])
        for _ in range(rows):
            bench.arm()
            bench.give(0, [50_000] * 8)
            bench.count(0, 0)
        bench.count(0, 0, 5)
        assert bench.latch[0] == cause


def test_a_pickup_that_fails_is_named_and_so_is_one_that_trips():
    for pickup in (0, 1):
        bench = running("20", "40")
        assert (bench.failed, bench.over_pickup, bench.over_turn_ticks) == (0, 0, 0)
        bench.give(pickup, [50_000], steps=9999)
        assert (bench.failures(), bench.latch[0]) == (1 << pickup, ARMED)
        bench.give(1 - pickup, [1500] * 12)
        assert (bench.over_pickup, bench.latch[0]) == (1 - pickup, causes.OVERSPEED)
        assert bench.over_turn_ticks == 1500 * (40, 20)[pickup] + 1
    assert Bench("20").failed == Bench("20", "20").vote.slower == 0


def test_the_pickups_that_caused_a_trip_are_named_until_the_reset():
    bench = running("20", "40")
    for pickup in (0, 1):
        bench.give(pickup, [50_000], steps=9999)
    assert (bench.failed, bench.latch[0]) == (3, causes.SIGNAL_FAULT)
    bench.arm()
    assert bench.failed == 0


def test_a_first_reading_leaves_both_pickups_with_the_higher_ceiling():
    for first, second in ((5000, 10_000), (10_000, 5000)):
        bench = Bench("20", "20")
        bench.give(0, [first] * 8)
        bench.give(1, [second] * 8)
        assert min(each.speed() for each in bench.ceilings) > 16384 * 4000 // 5000


def test_a_failed_pickup_borrows_the_ceiling_of_one_that_covers_it():
    for pickup in (0, 1):
        bench = running("20", "40")
        bench.give(pickup, [50_000_000], steps=9999)
        bench.count(0, 0)
        assert bench.ceilings[pickup].speed() == bench.ceilings[1 - pickup].now()


def test_pickups_agree_within_a_sixteenth_and_a_tooth_and_a_half_each_and_their_marks():
    """Of 256 parts in two turns, 64 teeth have 2 each: so 16 and 3 and 3, and 2 for each mark."""
    for wheel, edges, slower in (
        ("64", 117, 0),
        ("64", 116, 2),
        ("64-2", 112, 0),
        ("64-2", 110, 2),
    ):
        bench = running("64", wheel)
        for _ in range(3):
            bench.count(128, edges, 5)
        assert bench.vote.slower == slower


def test_a_window_is_two_turns_of_either():
    for edges, windows in (((40, 0), 3), ((0, 80), 3), ((39, 0), 6), ((0, 79), 6)):
        bench = running("20", "40")
        for _ in range(windows):
            assert bench.latch[0] == ARMED
            bench.count(*edges, 5)
        assert (bench.latch[0], bench.vote.slower) == (causes.SIGNAL_FAULT, 2 if edges[0] else 1)


def test_a_disagreement_needs_three_windows_and_100_ms():
    def surveys_to_disagree(bench):
        surveys = 0
        while not bench.vote.slower:
            bench.count(40, 0)
            surveys += 1
        return surveys

    bench = running("20", "40")
    assert surveys_to_disagree(bench) == 5
    bench.count(40, 80)
    assert surveys_to_disagree(bench) == 5
    bench.arm()
    assert surveys_to_disagree(bench) == 3
    bench = Bench("20", "40")
    bench.count(0, 0, 9)
    bench.give(0, [5000] * 9)
    assert surveys_to_disagree(bench) == 5


def test_the_counts_of_edges_wrap():
    bench = running("20", "40")
    bench.count(MASK - 20, MASK - 40)
    for _ in range(3):
        bench.count(40, 80, 5)
        bench.count(0, 80, 5)
        bench.count(40, 0, 5)
        assert bench.vote.slower == 0
