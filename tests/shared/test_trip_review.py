"""The board's fit of its own records, and the alarm that it keeps."""

from flash import formatted_flash, power_cuts
from rimguard import storage
from rimguard.guard import causes
from rimguard.records.log import Log
from rimguard.records.record import POINT, TRIP
from rimguard.trials.evidence import Evidence
from rimguard.verdict import Verdict
from rimguard_host.rig.peripherals import Flash

# It gains 30 rad/s^2, and its shut-off takes 0.1 s.
SETTINGS = {
    "speed": {"rated_rad_s": 300.0, "cycle_turns": 2},
    "sensor": {"wheel": "60", "ratio": 1.0},
    "drive": {"inertia_kg_m2": 10, "power_w": 9e4, "shutoff_delay_s": 0.05, "closing_time_s": 0.1},
}


class Board:
    """The monitor and its recorder in one, just started."""

    kind = TRIP

    def __init__(self, store=None, checksum=1):
        self.settings = SETTINGS | {"checksum": checksum}
        self.store = store or Flash()
        self.recorder, self.log, self.alarms = self, Log(self.store), set()
        self.released = True
        self.evidence = Evidence(self, Verdict(330.0, 30.0, None), lambda names: None)
        self.evidence.poll()

    def may_write(self):
        return self.released

    def store_trip(self, gain=30, delay_s=0.05, cause=causes.OVERSPEED, last=40, **summary):
        points = b""
        for n in range(-30, last):
            time_s = 0.02 * n - 0.0103  # The middle of the turn.
            moved_s = min(max(time_s - delay_s, 0), 0.1)
            speed_rad_s = 330 + gain * (min(time_s, delay_s) + moved_s - moved_s**2 / 0.2)
            points += POINT.pack({"time_s": 0.02 * n, "speed_rad_s": speed_rad_s})
        self.log.put(summary | {"kind": TRIP, "cause": cause, "points": 30 + last}, points)
        self.log.save()

    def trip(self, **trip):
        """Return whether the alarm stands after it."""
        self.store_trip(**trip)
        self.evidence.poll()
        return self.stands()

    def stands(self):
        return "file-contradicted" in self.alarms


def test_a_true_trip_is_timed_and_raises_nothing():
    board = Board()
    assert not board.trip()
    assert abs(int(board.evidence.line.split()[1]) - 100) <= 3 and len(board.evidence.line) == 16


def test_a_slow_valve_stands_through_a_restart_until_a_good_trip():
    board = Board()
    assert board.trip(gain=8, delay_s=0.1) and board.evidence.line.startswith("SLOW")
    board = Board(board.store)
    assert board.stands()
    assert board.trip(cause=causes.MANUAL)
    assert board.trip(last=5)  # Cut short, it measures nothing.
    assert not board.trip(gain=8) and not Board(board.store).stands()


def test_part_load_cannot_clear_a_gain():
    board = Board()
    assert board.trip(gain=36) and board.trip(gain=20) and not board.trip(gain=30)


def test_a_valve_that_never_shuts_contradicts():
    assert Board().trip(delay_s=9)


def test_an_amended_record_is_fitted_again():
    board = Board()
    assert not board.trip(delay_s=0.3, last=4)
    assert board.trip(delay_s=0.3, number=1)


def test_only_other_settings_clear_it_and_old_records_do_not_bring_it_back():
    store = Flash()
    assert Board(store).trip(gain=36) and Board(store).stands()
    assert not Board(store, checksum=2).stands() and not Board(store, checksum=2).trip(gain=10)


def test_a_damaged_file_counts_as_contradicted():
    board = Board()
    board.store.files["contradicted"] = b"garbage"
    assert Board(board.store).stands() and Board(board.store).stands()


def test_nothing_is_fitted_or_written_with_the_relay_in():
    board = Board()
    board.released, before = False, board.store.files["contradicted"]
    assert not board.trip(gain=36) and board.store.files["contradicted"] == before
    board.released = True
    board.evidence.poll()
    assert board.stands()


def test_a_full_flash_still_raises_the_alarm():
    def refuse(*_):
        raise OSError(28)

    board = Board()
    board.store_trip(gain=36)
    board.store.write = refuse
    board.evidence.poll()
    assert board.stands()


def check_cuts(flash, action, after, checksum=1):
    """The file is old or new, and either way the next start comes to the same verdict."""
    store, found = storage.Store(), []
    for cut in power_cuts(flash, action):
        with cut:
            try:
                found.append(store.read("contradicted"))
            except storage.MissingError:
                found.append(None)
            assert Board(store, checksum).stands() == after
    changes = sum(one != other for one, other in zip(found, found[1:]))
    assert changes == 1 and len(found) > 3


def test_the_power_may_be_cut_at_every_write():
    flash, store = formatted_flash(), storage.Store()
    check_cuts(flash, lambda: Board(store), False)
    for gain, after in (36, True), (20, True), (30, False):
        with flash:
            board = Board(store)
            board.store_trip(gain=gain)
        check_cuts(flash, board.evidence.poll, after)
    with flash:
        assert Board(store).trip(gain=36)
    check_cuts(flash, lambda: Board(store, checksum=2), False, checksum=2)
