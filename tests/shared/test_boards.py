from math import pi

from checks import refuses
from rimguard import boards

SINGLE_PINS = """pickup second_pickup relay reset manual_trip standby led alarm feedback
sda scl tx rx rs485_direction oscillator"""


def machine(*wheels):
    sensors = [{"wheel": wheel, "ratio": ratio} for wheel, ratio in wheels] + [None]
    return {"speed": {}, "sensor": sensors[0], "second_sensor": sensors[1]}


def test_every_pico_keeps_the_published_pins():
    for name in ("pico", "pico-emulator", "pico2"):
        board = boards.profile(name)
        pins = board.pickup, board.relay, board.reset, board.manual_trip, board.led
        assert pins + (board.second_pickup,) == (2, 3, 6, 7, 25, 18)


def test_no_pin_has_two_uses():
    for name in boards.NAMES:
        board = boards.profile(name)
        pins = [getattr(board, use) for use in SINGLE_PINS.split()] + list(board.buttons)
        pins = [pin for pin in pins if pin is not None]
        assert len(set(pins)) == len(pins), name


def test_an_unknown_board_is_refused():
    refuses("board must be one of pico", boards.profile, "uno")


def test_a_board_keeps_up_to_its_stated_edge_rate_and_no_further():
    pico = boards.profile("pico")
    for wheel, ratio, rpm in (("60", 1.0, 250_000), ("60-2", 1.0, 200_000), ("5+1", 20.0, 6250)):
        settings = machine((wheel, ratio))
        assert not list(pico.objections(settings, rpm * pi / 30))
        assert "too fast" in next(pico.objections(settings, 1.001 * rpm * pi / 30))


def test_the_edge_rate_is_that_of_both_pickups_together():
    pico, settings = boards.profile("pico"), machine(("60", 1.0), ("30", 0.5))
    rad_s = 0.8 * pico.max_edge_rate_hz * pi / 30
    assert not list(pico.objections(settings, rad_s))
    assert "too fast" in next(pico.objections(settings, 1.001 * rad_s))


def test_only_a_pico_takes_a_second_pickup():
    settings = machine(("4", 1.0), ("4", 1.0))
    for name in boards.NAMES:
        objections = " ".join(boards.profile(name).objections(settings, 100))
        assert ("second pickup" in objections) == (name in ("esp32", "pyboard")), name


def test_the_clock_is_divided_for_the_slower_wheel():
    pico, fast, slow = boards.profile("pico"), ("60", 1.0), ("60", 0.1)  # 0.09 s and 0.9 s a turn.
    assert pico.clock_hz(machine(fast), 70) == 62_500_000
    assert pico.clock_hz(machine(fast, slow), 70) == 62_500_000 // 4
    assert pico.clock_hz(machine(slow, fast), 70) == 62_500_000 // 4
