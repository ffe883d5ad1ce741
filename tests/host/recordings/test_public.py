"""The public recordings, replayed through the firmware with no flag but --channel."""

import pytest

# File, channel, wheel, edge, and the peak in rpm that was measured separately with NumPy.
DIGITAL_CSV = [
    ("fome_4b11-running.csv", "Channel 0", "36-2-1", "falling", 1438.7),
    ("fome_nick_1.csv", "Channel 0", "60-2", "falling", 1690.8),
    ("fome_civic-K20-cranking.csv", "Channel 0", "12+1", "rising", 1382.1),
    ("fome_nb2-cranking-good.csv", "crank", "4", "rising", 1478.3),
    ("fome_noisy-trigger-2.csv", None, "36-2", "falling", 421.2),
    ("orm_Concept2_RowErg_Session_2000meters.csv", None, "6", "rising", 1212.6),
]
OTHERS = [
    ("fome_trigger_adc_real1.csv", None, "60-2", "falling", 161.6),
    ("speeduino_tooth_3.csv", None, "4", "rising", 638.8),
    ("sigrok_grbl_cnc_1.sr", "STEP (Y axis)", "200", "rising", 1201.4),
]
# A stop that the pickup cannot follow trips. The times are read from the edges.
MAY_TRIP = {
    "fome_noisy-trigger-2.csv": (0.95, 2.35),  # The engine stalls while cranking.
    "sigrok_grbl_cnc_1.sr": (8.407, 8.5),  # The stepper's pulses end.
}


@pytest.fixture
def replay(rimguard, recordings, tmp_path):
    def run(name, channel, wheel, edge, trip_rpm):
        machine = tmp_path / "machine.toml"
        sensor = f'[sensor]\nwheel = "{wheel}"\nedge = "{edge}"\n'
        speed = f'[speed]\nrated = "{trip_rpm / 1.1:.1f} rpm"\ntrip = "{trip_rpm:.1f} rpm"\n'
        machine.write_text(speed + sensor)
        flags = ["--channel", channel] if channel else []
        return rimguard("replay", machine, recordings / name, *flags, "--json").json

    return run


@pytest.mark.parametrize(("name", "channel", "wheel", "edge", "peak_rpm"), DIGITAL_CSV + OTHERS)
def test_it_replays_to_its_listed_peak(replay, name, channel, wheel, edge, peak_rpm):
    result = replay(name, channel, wheel, edge, 1.1 * peak_rpm)
    assert result["peak_rpm"] == pytest.approx(peak_rpm, rel=0.01)
    assert not any("the signal cannot be trusted" in warning for warning in result["warnings"])
    if trip := result["trip"]:
        from_s, until_s = MAY_TRIP[name]
        assert trip["cause"].startswith("signal") and from_s < trip["time_s"] < until_s


@pytest.mark.parametrize(("name", "channel", "wheel", "edge", "peak_rpm"), DIGITAL_CSV)
def test_it_trips_when_set_below_its_peak(replay, name, channel, wheel, edge, peak_rpm):
    assert replay(name, channel, wheel, edge, 0.8 * peak_rpm)["trip"]["cause"] == "overspeed"


def test_the_distorted_waveform_is_not_trusted(replay):
    warnings = replay("fome_trigger_adc_real3.csv", None, "60-2", "falling", 640)["warnings"]
    assert any("cannot be trusted" in warning and "fold" in warning for warning in warnings)
