"""How good a waveform is: its range and noise beforehand, and reasons for distrust afterwards."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rimguard_host.recordings.channel import Samples, Warn
from rimguard_host.textfiles.table import Floats

_EXCERPT_SAMPLES = 2048
_MAX_EXCERPTS = 256
_NOISE_SWING_SIGMAS = 11  # White noise stays within this range for millions of samples.
_LEAST_SHARE_OF_RANGE = 0.02
_FLICKER_STEPS = 4.5  # Two steps either way; one, if the whole signal has only a few.
_RUN = 24  # A doubt about the edges needs this many in a row to be mostly doubtful.

_CAUSES = {
    "sparse": "it has fewer than 4 samples to a tooth. Record it again at a higher rate",
    "folded": "its peaks are clipped and fold back, which adds false teeth."
    " Record it again with less gain",
    "faint": "its teeth barely stand out of the noise. Record it again with more gain",
    "erratic": "its pulses differ widely in spacing or size, so some may be false. Unless the"
    " teeth are that uneven, check the pickup or give --threshold",
    "riding": "its pulses ride on a slower square wave, and may be only its ringing. If that wave"
    " is the teeth, give a --threshold at its middle",
    "hum": "mains hum was taken for teeth. Give a --threshold above the hum",
}


@dataclass(frozen=True)
class Survey:
    span: float  # From the lowest value to the highest, spikes aside.
    noise_swing: float
    least_swing: float  # Anything smaller is no tooth.


def survey_waveform(stream: Iterator[Samples]) -> Survey:
    """Measure a waveform on excerpts spread evenly over it."""
    excerpts = _excerpts(stream)
    if not excerpts:
        return Survey(0.0, 0.0, 0.0)
    values = np.concatenate(excerpts)
    low, high = np.percentile(values, (0.5, 99.5))
    span = float(high - low)
    noise_swing = _NOISE_SWING_SIGMAS * float(np.median([_noise(part) for part in excerpts]))
    distinct = np.unique(values)
    # A converter's last bits flicker even where the noise is too small to measure.
    resolution = float(np.median(np.diff(distinct))) if len(distinct) > 8 else 0.0
    flicker = min(_FLICKER_STEPS * resolution, max(2.5 * resolution, np.ptp(values) / 3))
    # Between the two levels of a square wave, ringing and hum can be large and still no tooth.
    thirds = np.digitize(values, (low + span / 3, high - span / 3))
    bottom, middle, top = np.bincount(thirds, minlength=3)
    share = 0.5 if middle < min(bottom, top) / 8 else _LEAST_SHARE_OF_RANGE
    return Survey(span, noise_swing, max(noise_swing, float(flicker), share * span))


def _excerpts(stream: Iterator[Samples]) -> list[Floats]:
    excerpts: list[Floats] = []
    seen, stride = 0, 1
    for samples in stream:
        for part in np.array_split(samples.values, -(-len(samples.values) // _EXCERPT_SAMPLES)):
            if seen % stride == 0:
                excerpts.append(part.copy())
            seen += 1
            if len(excerpts) > _MAX_EXCERPTS:
                excerpts, stride = excerpts[::2], 2 * stride
    return excerpts


def _noise(values: Floats) -> float:
    """Return the standard deviation of white noise: the lower of two estimates.

    Differences are misled by fast teeth, and the spectrum's floor by sharp edges.
    """
    if len(values) < 32:
        return 0.0
    from_differences = np.median(np.abs(np.diff(values, 2))) / (0.6745 * np.sqrt(6))
    taper = np.hanning(len(values))
    power = np.abs(np.fft.rfft((values - values.mean()) * taper)) ** 2
    from_spectrum = np.sqrt(np.median(power) / (np.log(2) * np.sum(taper**2)))
    return float(min(from_differences, from_spectrum))


class Doubts:
    """Collects the signs that edges do not match teeth, and when each first shows."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._first_s: dict[str, float] = {}

    def examine(self, times_s: Floats, values: Floats, edges_s: Floats, swings: Floats) -> None:
        if len(folds := self._folds(values)) >= 3:
            self._first_s.setdefault("folded", times_s[folds[0]])
        if len(edges_s) <= _RUN + 2:
            return
        if _ride_on_a_square(np.interp(edges_s, times_s, values), swings):
            self._first_s.setdefault("riding", edges_s[0])
        periods_s = np.diff(edges_s)
        is_mains = (np.abs(50 * periods_s - 1) < 0.05) | (np.abs(60 * periods_s - 1) < 0.05)
        signs = {
            "sparse": np.diff(np.searchsorted(times_s, edges_s)) < 4,
            "faint": swings < 1.15 * self._survey.noise_swing,
            "erratic": _jumps(periods_s, 1.8) | _jumps(swings[1:], 1.4),
            "hum": is_mains & (swings[1:] < self._survey.span / 4),
        }
        for cause, shown in signs.items():
            runs = np.flatnonzero(np.convolve(shown, np.ones(_RUN), "valid") > 0.7 * _RUN)
            if runs.size:
                self._first_s.setdefault(cause, edges_s[runs[0]])

    def report(self, warn: Warn) -> None:
        """Warn of the most basic cause only, since the others tend to follow from it."""
        if cause := next((cause for cause in _CAUSES if cause in self._first_s), None):
            warn(
                f"the signal cannot be trusted from {self._first_s[cause]:.3f} s: {_CAUSES[cause]}"
            )

    def _folds(self, values: Floats) -> NDArray[np.intp]:
        """Return where the signal, heading for one limit, leaps to the other."""
        steps = np.diff(values)
        leaps = np.flatnonzero(np.abs(steps[2:]) > 0.7 * self._survey.span) + 2
        heading = -np.sign(steps[leaps])
        run_up = np.minimum(steps[leaps - 1] * heading, steps[leaps - 2] * heading)
        is_fold = run_up > max(0.03 * self._survey.span, self._survey.noise_swing / 2)
        # A sawtooth leaps too, but only ever one way.
        return leaps[is_fold & (len(np.unique(heading)) == 2)]


def _ride_on_a_square(levels: Floats, swings: Floats) -> bool:
    """Whether the edges lie by turns on two levels, further apart than they swing."""
    low, high = np.percentile(levels, (10, 90))
    thirds = np.digitize(levels, (low + (high - low) / 3, high - (high - low) / 3))
    turns = np.count_nonzero(np.diff(thirds[thirds != 1]))
    return bool(high - low > np.median(swings) and turns >= 4 and np.mean(thirds == 1) < 0.08)


def _jumps(sizes: Floats, factor: float) -> NDArray[np.bool_]:
    """Return whether each size differs from the one before by more than `factor`."""
    return np.maximum(sizes[1:], sizes[:-1]) > factor * np.minimum(sizes[1:], sizes[:-1])
