"""Edges found in waveforms whose true edges are known."""

import numpy as np
import pytest

from sample_recordings import assert_edges, read, refusal, sound

RATE_HZ = 48_000
TIMES_S = np.arange(2 * RATE_HZ) / RATE_HZ
TOOTH_HZ = 617
TEETH = TOOTH_HZ * TIMES_S - 0.25
SINE = np.sin(2 * np.pi * TEETH)
RISES_S = (np.arange(2 * TOOTH_HZ) + 0.25) / TOOTH_HZ
HUM = np.sin(2 * np.pi * 50 * TIMES_S)
NOISE = np.random.default_rng(1).normal(size=len(TIMES_S))


def smoothed(values, samples):
    return np.convolve(values, np.ones(samples) / samples, "same")


# Each with the error allowed, in pitches.
SIGNALS = {
    "clean": (SINE, 0.0005),
    "microvolts on an offset": (1e-5 * SINE + 1e-3, 0.001),
    "drifting": (SINE + 10 * TIMES_S, 0.005),
    "hum as large as the teeth": (SINE + HUM, 0.02),
    "hum three times the teeth": (SINE + 3 * HUM, 0.06),
    "growing thirtyfold": (SINE * (1 + 14.5 * TIMES_S), 0.005),
    "growing, drifting and humming": (SINE * (1 + 5 * TIMES_S) + 2 * TIMES_S + HUM, 0.02),
    "dropping to a tenth": (SINE * np.where(TEETH < 600, 1, 0.1), 0.15),
    "noisy": (SINE + 0.1 * NOISE, 0.1),
    "coloured noise": (SINE + 0.25 * smoothed(NOISE, 6), 0.1),
    "clipped": (np.clip(5 * SINE, -1, 1), 0.001),
    "square, with hum": (np.sign(SINE) + 0.3 * HUM, 0.02),
    "square, drooping": (
        (-1) ** (TEETH // 0.5) * np.exp(-12 * (TEETH % 0.5)) + 0.01 * NOISE,
        0.02,
    ),
    "narrow pulses": ((TEETH % 1 < 0.03) + 0.01 * NOISE, 0.02),
}


@pytest.mark.parametrize("name", SIGNALS)
def test_every_tooth_is_found_once(tmp_path, name):
    values, within_pitches = SIGNALS[name]
    edges, recording = read(tmp_path, sound(values))
    assert_edges(edges, RISES_S, within_pitches / TOOTH_HZ)
    assert recording.warnings == []


def test_falling_edges(tmp_path):
    edges, _ = read(tmp_path, sound(-SINE), "falling")
    assert_edges(edges, RISES_S, 0.001 / TOOTH_HZ)


def test_a_run_up_from_rest_and_back(tmp_path):
    """A magnetic pickup's amplitude grows with speed; at rest there is only noise."""
    hertz = np.interp(TIMES_S, (0.4, 1, 1.6), (0, 3000, 0))
    teeth = np.cumsum(hertz) / RATE_HZ
    edges, _ = read(tmp_path, sound(hertz / 3000 * np.sin(2 * np.pi * teeth) + 1e-3 * NOISE))
    assert 0.4 < edges[0] < 0.43 and 1.57 < edges[-1] < 1.6
    np.testing.assert_allclose(np.diff(np.interp(edges, TIMES_S, teeth))[2:-2], 1, atol=0.03)


def test_one_slow_pulse_a_turn_with_ringing_and_hum(tmp_path):
    turns = 4 * TIMES_S - 0.25
    ringing = 0.4 * np.exp(-100 * (turns % 0.5)) * np.sin(2000 * (turns % 0.5))
    edges, _ = read(tmp_path, sound((turns % 1 < 0.5) * 1.0 + ringing / 2 + 0.12 * HUM))
    assert_edges(edges, (np.arange(8) + 0.25) / 4, 1e-4)


def test_a_spike_does_not_hide_the_teeth_around_it(tmp_path):
    values = SINE.copy()
    values[np.argmin(np.abs(TEETH - 600.25))] = 100
    assert_edges(read(tmp_path, sound(values))[0], RISES_S, 0.3 / TOOTH_HZ)


@pytest.mark.parametrize("tooth_hz", [0.9, 617])
def test_a_long_waveform_has_no_seam(tmp_path, tooth_hz):
    values = -np.cos(2 * np.pi * tooth_hz * np.arange(30 * RATE_HZ) / RATE_HZ)
    edges, _ = read(tmp_path, sound(values))
    assert_edges(edges * tooth_hz, np.arange(30 * tooth_hz) + 0.25, 0.001)


def test_a_fixed_threshold(tmp_path):
    edges, _ = read(tmp_path, sound(SINE), threshold=0.5)
    assert_edges(edges, RISES_S + 1 / 12 / TOOTH_HZ, 0.001 / TOOTH_HZ)


@pytest.mark.parametrize("values", [NOISE, 0 * NOISE, NOISE[:1], NOISE[:0]], ids=len)
def test_noise_and_silence_have_no_edges(tmp_path, values):
    assert "no edges" in refusal(tmp_path, sound(values))


@pytest.mark.parametrize(
    ("cause", "values"),
    [
        ("fold back", (1.3 * np.sin(2 * np.pi * 2000 * TIMES_S) + 1) % 2),
        ("4 samples", np.sin(2 * np.pi * 15_000 * TIMES_S)),
        ("noise", SINE + 0.28 * NOISE),
        ("differ widely", SINE + 1.5 * np.sin(4 * np.pi * TEETH + 1.2)),
        ("hum", SINE * (TIMES_S > 1) + 0.1 * HUM),
    ],
)
def test_a_signal_that_cannot_be_trusted_says_why(tmp_path, cause, values):
    (warning,) = read(tmp_path, sound(values))[1].warnings
    assert "cannot be trusted" in warning and cause in warning
