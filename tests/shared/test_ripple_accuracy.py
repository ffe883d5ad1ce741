"""Measured against the model's own figure, with 30 ns of jitter and a drift of 1 % a second."""

from checks import close
from rimguard.ripple import doubts
from rippling import Ripple, Shaft, tooth_widths

CLAIMED = 0.01  # By the README.
DRIFT = 0.01
GAP = (58, 59)
HIGH_ORDERS = ((1, 1.0, 0.0), (3, 0.7, 1.0), (8, 0.5, 2.0), (12, 0.3, 3.0))
LOW_ORDERS = ((1, 0.4, 1.0), (2, 1.0, 0.0))


def check(shaft, ripple, rel, profile=None):
    figure, meter = shaft.measure(ripple, profile, DRIFT)
    close(figure, ripple.irregularity, rel)
    assert abs(meter.irregularity() - ripple.irregularity) <= meter.uncertainty()
    return meter


def test_true_wheels_from_one_in_300_to_one_in_5():
    for swing in (1 / 300, 1 / 50, 1 / 5):
        ripple = Ripple(swing)
        check(Shaft("60"), ripple, CLAIMED)
        check(Shaft("60-2", tooth_widths(60, GAP), tooth=41), ripple, CLAIMED)


def test_high_orders_survive_the_teeth_and_the_gap():
    ripple = Ripple(1 / 50, HIGH_ORDERS)
    check(Shaft("60"), ripple, 0.02)
    check(Shaft("60-2", tooth_widths(60, GAP), tooth=9), ripple, 0.03)


def test_a_pickup_may_shift_both_edges_of_a_gap():
    ripple = Ripple(1 / 40)
    for wheel, places, missing in (("60-2", 60, GAP), ("36-1", 36, (35,))):
        for before, after in ((0.1, 0.1), (-0.1, 0.1), (0, -0.1), (0.01, -0.005)):
            widths = tooth_widths(places, missing)
            widths[-2:] = widths[-2] + before, widths[-1] + after - before
            widths[0] -= after
            check(Shaft(wheel, widths, tooth=7), ripple, 0.02)


def test_a_gap_that_the_wrong_edge_shares_out_is_still_one_gap():
    widths = [1.5] + [1] * 55 + [1.5, 2]
    meter = check(Shaft("60-2", widths), Ripple(1 / 40, LOW_ORDERS), 0.02)
    assert meter.doubts() == doubts.UNLEARNED


def test_a_wheel_whose_cycle_outgrows_the_ring():
    check(Shaft("256"), Ripple(1 / 300, LOW_ORDERS), 0.02)


def test_misplaced_teeth_learned_from_a_coast_that_starts_elsewhere():
    for wheel, missing in (("60", ()), ("60-2", GAP)):
        widths = tooth_widths(60, missing, error=0.005)
        profile = Shaft(wheel, widths, tooth=17).learn()
        for swing in (1 / 5, 1 / 50, 1 / 300):
            meter = check(Shaft(wheel, widths, tooth=44), Ripple(swing), CLAIMED, profile)
            assert meter.doubts() == 0


def test_an_unlearned_wheel_widens_the_uncertainty():
    meter = check(Shaft("60", tooth_widths(60, error=0.005)), Ripple(1 / 50), 0.15)
    assert meter.doubts() == doubts.UNLEARNED
    assert meter.uncertainty() > 0.1 / 50


def test_gaps_and_index_teeth_wherever_they_sit():
    ripple = Ripple(1 / 20, LOW_ORDERS)
    for wheel, places, missing, extra in (
        ("36-2-1", 36, (5, 6, 20), ()),
        ("36-2-2-2", 36, (5, 6, 8, 9, 20, 21), ()),
        ("12+1", 12, (), (3.3,)),
        ("12+1", 12, (), (7.8,)),
    ):
        for tooth in (0, 4):
            check(Shaft(wheel, tooth_widths(places, missing, extra), tooth=tooth), ripple, 0.02)


def test_a_very_uneven_wheel_once_learned():
    widths = tooth_widths(24, error=0.25)
    profile = Shaft("24", widths, tooth=5).learn()
    figure, _ = Shaft("24", widths).measure(Ripple(1 / 50, LOW_ORDERS), profile)
    close(figure, 1 / 50, 0.04)


def test_orders_are_the_rotors_on_a_geared_wheel():
    ripple = Ripple(1 / 50, LOW_ORDERS)
    for ratio in (0.5, 1.37):
        meter = check(Shaft("60", ratio=ratio), ripple, 0.02)
        assert [order for order, _ in meter.orders()[:2]] == [2, 1]


def test_every_clock():
    ripple = Ripple(1 / 50)
    for clock_hz in (6_250_000, 1_000_000):
        check(Shaft("60", clock_hz=clock_hz), ripple, 0.02)


def test_periods_and_swings_near_the_limits_of_a_word():
    shaft = Shaft("24")
    shaft.rpm = 5.0
    ripple = Ripple(0.7, ((1, 1.0, 0.0),))
    close(shaft.measure(ripple)[0], ripple.irregularity, 0.02)


def test_orders_come_strongest_first_with_the_half_order():
    ripple = Ripple(1 / 50)
    _, meter = Shaft("60").measure(ripple)
    for found, wave in zip(meter.orders(), sorted(ripple.waves, key=lambda wave: -wave[1])):
        assert found[0] == wave[0]
        close(found[1], wave[1], 0.03)
    assert len(meter.orders()) >= len(ripple.waves)


def test_the_curve_starts_at_the_gap():
    ripple = Ripple(1 / 50, LOW_ORDERS)
    for tooth in (0, 31):
        _, meter = Shaft("60-2", tooth_widths(60, GAP), tooth=tooth).measure(ripple)
        for point, value in enumerate(meter.curve(32)):
            close(value, ripple.at(point / 16), absolute=0.001)


def test_no_ripple_reads_as_less_than_the_uncertainty():
    figure, meter = Shaft("60").measure(None, gain_per_s=DRIFT)
    assert figure < meter.uncertainty() < 0.0005
