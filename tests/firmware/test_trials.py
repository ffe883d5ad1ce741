"""The operator's tests on a model of the board, with the faults that they are there to find.

The guard and the recorder are real. tests/board/test_board_trials.py has the real drivers too.
"""

from array import array
from types import SimpleNamespace

import pytest

from pulses import CLOCK_HZ, MASK, MS, RPM
from rimguard import storage
from rimguard.guard import causes
from rimguard.guard.core import Guard
from rimguard.guard.kernel.contacts import MANUAL_OPEN, RESET_PRESSED
from rimguard.guard.plan import TICK_HZ, Plan
from rimguard.records import record
from rimguard.records.recorder import Recorder
from rimguard.trials.service import Trials


class Channel:
    """A capture and its backstop. The defects are shares of what would be right."""

    def __init__(self, wheel="60", ratio=1.0, backstop=1.04, slow_clock=1.0):
        self.sensor = {"wheel": wheel, "ratio": ratio}
        self.backstop, self.slow_clock = backstop, slow_clock
        self.ring, self.head = array("i", range(1024)), 0

    def edge(self, time):
        self.ring[self.head % len(self.ring)] = time & MASK
        self.head += 1


class Board:
    """Monitor, trip loop, oscillator, backstop and relay in one, a millisecond at a time."""

    evidence = None

    def __init__(self, folder, *channels, contact_ms=8, feedback=True, **options):
        self.channels = channels = channels or (Channel(),)
        self.settings = {
            "speed": {"cycle_turns": 2, "rated_rad_s": 3000 * RPM},
            "sensor": channels[0].sensor | {"signal_loss": "trip"},
            "second_sensor": channels[1].sensor if channels[1:] else None,
            "proof_test": options,
        }
        plan = Plan(self.settings, 3300 * RPM, CLOCK_HZ)
        self.guard = Guard(plan, *[channel.ring for channel in channels])
        self.board = SimpleNamespace(oscillator=15)
        self.loop = SimpleNamespace(
            use=self.use, permitted=lambda: self.loop.guard.armed(), captures=channels
        )
        self.use(self.guard)
        self.alarms = set()
        self.ms = self.inputs = 0
        self.contact_ms = contact_ms
        self.energised_ms = -(10**9)
        self.fed = self.rate_hz = self.next_edge = 0
        self.interrupted = ""
        store = storage.Store(str(folder))
        self.recorder = Recorder(
            store, self.guard, self.may_write, self.alarms, lambda: self.ms, self.settings
        )
        self.trials = Trials(self, self.contact_open if feedback else None, lambda: self.ms)

    def may_write(self):
        return not self.loop.permitted()

    def use(self, guard, first=0):
        self.loop.guard, self.first = guard, first
        guard.skip_to(*self.heads())

    def heads(self):
        used = self.channels[self.first :][: len(self.loop.guard.plan.pickups)]
        return ([channel.head for channel in used] + [0])[:2]

    def contact_open(self):
        return self.ms - self.energised_ms < self.contact_ms

    def connect(self, time_limit_ms):
        pass

    def feed(self, channel):
        self.fed, self.rate_hz = channel, 0

    def disconnect(self):
        self.rate_hz = 0

    def resolution(self, rate_hz):
        return 0

    def play(self, rate_hz):
        self.rate_hz = rate_hz
        return rate_hz

    def time_the_release(self):
        pass

    def release_time_s(self):
        return self.contact_ms / 1000

    def run(self, ms):
        for _ in range(ms):
            self.ms += 1
            self.next_edge = max(self.next_edge, (self.ms - 1) * MS)
            channel, pickup = self.channels[self.fed], self.guard.plan.pickups[self.fed]
            while self.rate_hz and self.next_edge < self.ms * MS:
                if channel.slow_clock:
                    channel.edge(self.next_edge)
                self.next_edge += round(CLOCK_HZ / self.rate_hz / (channel.slow_clock or 1))
            self.loop.guard.advance(*self.heads(), self.inputs, TICK_HZ // 1000)
            if self.loop.permitted():
                self.energised_ms = self.ms
                if self.rate_hz > channel.backstop * 55 * pickup.ratio * pickup.wheel.places:
                    self.loop.guard.trip(causes.BACKSTOP)
            self.recorder.poll()
            self.trials.poll()

    def prove(self, meanwhile=lambda: None):
        self.trials.start_proof_test(self)
        self.run(70)
        meanwhile()
        while self.trials.running:
            self.run(1)
        assert (self.loop.guard, self.guard.cause(), self.rate_hz) == (self.guard, causes.TEST, 0)
        return self.recorder.log.newest(record.PROOF_TEST)

    def press_reset(self):
        for self.inputs in (0, RESET_PRESSED, 0):
            self.run(30)


@pytest.mark.parametrize("wheel", ["60", "60-2", "12+1", "4", "1"])
def test_a_sound_board_passes_and_the_speeds_are_recorded(tmp_path, wheel):
    board = Board(tmp_path, Channel(wheel))
    result = board.prove()
    assert (result["faults"], board.trials.lines[0]) == (0, "TEST PASSED")
    assert 3300 < result["guard_trip_rad_s"] / RPM < 3300 * 1.002
    assert 3432 <= round(result["backstop_trip_rad_s"] / RPM) <= 3449
    assert result["relay_time_s"] == pytest.approx(0.008)
    assert board.recorder.log.newest(record.TRIP) is None
    assert board.guard.peak_rad_s() == 0
    assert max(map(len, board.trials.lines)) <= 16


@pytest.mark.parametrize(
    ("defect", "faults"),
    [
        ({"backstop": 2}, record.BACKSTOP_FAILED),
        ({"backstop": 0.995}, record.GUARD_FAILED | record.BACKSTOP_FAILED),
        ({"slow_clock": 1.02}, record.GUARD_FAILED),
        ({"slow_clock": 0.98}, record.GUARD_FAILED),
        ({"slow_clock": 0}, record.GUARD_FAILED),  # The capture is dead.
    ],
)
@pytest.mark.parametrize(
    ("sound", "pickups", "named"),
    [
        ([False], 0, None),
        ([False, True], 1, "Channel 1"),
        ([True, False], 2, "Channel 2"),
        ([False, False], 3, "Both channels"),
    ],
)
def test_each_defect_is_found_and_its_channel_named(
    tmp_path, defect, faults, sound, pickups, named
):
    board = Board(tmp_path, *[Channel(**({} if each else defect)) for each in sound])
    result, lines = board.prove(), board.trials.lines
    assert (result["faults"], result["pickups"], lines[0]) == (faults, pickups, "TEST FAILED")
    assert lines[1] == named if named else lines[1].endswith("-failed")


@pytest.mark.parametrize(
    ("contact_ms", "faults"),
    [(80, record.RELAY_SLOW), (10**6, record.CONTACT_WELDED), (0, record.RELAY_UNMOVED)],
)
def test_a_defect_of_the_relay_is_found_and_laid_to_no_channel(tmp_path, contact_ms, faults):
    board = Board(tmp_path, Channel(), Channel(), contact_ms=contact_ms)
    result = board.prove()
    assert (result["faults"], result["pickups"]) == (faults, 0)
    assert board.trials.lines[0] == "TEST FAILED"


@pytest.mark.parametrize("order", [1, -1])
def test_two_channels_pass_each_at_its_own_rate_and_the_higher_speed_is_kept(tmp_path, order):
    board = Board(tmp_path, *[Channel("60-2"), Channel("4", 2.5, backstop=1.0625)][::order])
    result = board.prove()
    assert (result["faults"], result["pickups"], board.trials.lines[0]) == (0, 0, "TEST PASSED")
    assert 3300 < result["guard_trip_rad_s"] / RPM < 3300 * 1.002
    assert result["backstop_trip_rad_s"] / RPM == pytest.approx(3300 * 1.065, abs=1)
    assert board.guard.peak_rad_s() == board.guard.alarms() == 0


def test_without_a_feedback_contact_the_relay_is_not_judged(tmp_path):
    result = Board(tmp_path, contact_ms=0, feedback=False).prove()
    assert (result["faults"], result["relay_time_s"]) == (0, None)


def test_a_real_pulse_the_manual_trip_and_cancel_each_abort_it(tmp_path):
    for number, interrupt in enumerate(
        (
            lambda board: setattr(board, "interrupted", "Real pulse seen"),
            lambda board: setattr(board, "inputs", MANUAL_OPEN),
            lambda board: board.trials.cancel(),
        )
    ):
        board = Board(tmp_path / str(number))
        assert board.prove(lambda: interrupt(board))["faults"] == record.ABORTED  # noqa: B023


@pytest.mark.parametrize(("count", "pulsed"), [(1, 0), (2, 0), (2, 1)])
def test_it_does_not_start_while_armed_or_soon_after_a_pulse(tmp_path, count, pulsed):
    board = Board(tmp_path, *[Channel() for _ in range(count)])
    board.channels[pulsed].edge(0)
    for wait_ms in (1, 4800):
        board.run(wait_ms)
        with pytest.raises(ValueError, match="Not at rest"):
            board.trials.start_proof_test(board)
    board.press_reset()
    with pytest.raises(ValueError, match="Trip it first"):
        board.trials.start_proof_test(board)


def test_only_a_pass_clears_the_overdue_alarm(tmp_path):
    board = Board(tmp_path, interval_s=1)
    board.run(900)
    assert board.alarms == set()
    board.run(1300)
    board.prove(board.trials.cancel)
    board.run(100)
    assert board.alarms == {"test-overdue"}
    board.prove()
    board.run(100)
    assert board.alarms == set()


def test_a_contact_that_welds_in_service_raises_an_alarm(tmp_path):
    board = Board(tmp_path, contact_ms=10**6)
    board.press_reset()
    board.run(700)
    assert board.alarms == set()
    board.guard.trip(causes.MANUAL)
    board.run(700)
    assert board.alarms == {"welded-contact"}


def test_the_overspeed_test_trips_low_is_marked_and_puts_the_setpoint_back(tmp_path):
    board = Board(tmp_path)
    board.trials.start_overspeed_test(2000 * RPM)
    board.press_reset()
    assert board.trials.lines[2] == "Raise the speed"
    for board.rate_hz in range(1900, 2050, 5):
        board.run(10)
    board.run(3100)
    kept = board.recorder.log.newest(record.OVERSPEED_TEST)
    assert kept["speed_rad_s"] / RPM == pytest.approx(2000, rel=0.003)
    assert board.recorder.log.newest(record.TRIP) is None
    assert (board.trials.running, board.guard.cause()) == (False, causes.OVERSPEED)
    board.rate_hz = 2100
    board.press_reset()
    assert board.loop.guard is board.guard and board.guard.armed()


@pytest.mark.parametrize("rpm", [3301, 0, -5, float("nan"), float("inf"), 1])
def test_the_overspeed_test_can_only_lower_the_setpoint(tmp_path, rpm):
    board = Board(tmp_path)
    with pytest.raises(ValueError, match="Must be lower|Too low"):
        board.trials.start_overspeed_test(rpm * RPM)
    assert not board.trials.running


def test_an_overspeed_test_that_is_forgotten_ends_released(tmp_path):
    board = Board(tmp_path)
    board.trials.start_overspeed_test(2000 * RPM)
    board.press_reset()
    board.ms += 30 * 60 * 1000
    board.trials.poll()
    assert (board.loop.guard, board.guard.cause()) == (board.guard, causes.TEST)
