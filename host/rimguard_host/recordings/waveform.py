"""Edges in an analogue waveform, found between samples.

The signal is reduced to its swings from crest to trough, leaving out those that are small beside
the noise or beside their neighbours. An edge is where a swing passes the middle of the swings
around it, so the threshold follows offset, hum and amplitude, and no tooth rate is assumed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rimguard_host.recordings.channel import Samples, Warn
from rimguard_host.recordings.quality import Doubts, Survey
from rimguard_host.textfiles.table import Floats

Indices = NDArray[np.intp]

_WINDOW_SAMPLES = 1 << 20
_OVERLAP_SAMPLES = 1 << 17
_NEIGHBOURS = 64  # Swings on each side that set the local size of a tooth.
_LEAST_SHARE = 0.4  # Of that size. A gap swings 3 times as far as a tooth, and must not hide it.
_MAX_ROUNDS = 4


@dataclass(frozen=True)
class _Crossings:
    times_s: Floats
    rising: NDArray[np.bool_]
    swings: Floats

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "_Crossings":
        return _Crossings(self.times_s[chosen], self.rising[chosen], self.swings[chosen])


def waveform_edges(
    stream: Iterator[Samples], survey: Survey, rising: bool, threshold: float | None, warn: Warn
) -> Iterator[Floats]:
    """Yield edge times; `threshold` is a fixed level to use in place of the adaptive one."""
    doubts = Doubts(survey)
    last_s, last_direction = -np.inf, 0
    for times_s, values, until_s in _windows(stream):
        if threshold is None:
            found = _adaptive_crossings(times_s, values, survey.least_swing)
        else:
            found = _fixed_crossings(times_s, values, threshold, survey.least_swing / 2)
        found = found[(found.times_s > last_s) & (found.times_s <= until_s)]
        # Overlapping windows can place one crossing twice, but directions must alternate.
        directions = np.where(found.rising, 1, -1)
        found = found[np.diff(directions, prepend=last_direction) != 0]
        if len(found.times_s):
            last_s, last_direction = found.times_s[-1], directions[-1]
        edges = found[found.rising == rising]
        doubts.examine(times_s, values, edges.times_s, edges.swings)
        yield edges.times_s
    doubts.report(warn)


def _windows(stream: Iterator[Samples]) -> Iterator[tuple[Floats, Floats, float]]:
    """Yield overlapping (times, values, the time up to which this window is the best judge)."""
    times: list[Floats] = []
    values: list[Floats] = []
    for samples in stream:
        times.append(samples.times_s)
        values.append(samples.values)
        if sum(map(len, times)) >= _WINDOW_SAMPLES:
            times_s, joined = np.concatenate(times), np.concatenate(values)
            yield times_s, joined, times_s[-_OVERLAP_SAMPLES]
            times, values = [times_s[-2 * _OVERLAP_SAMPLES :]], [joined[-2 * _OVERLAP_SAMPLES :]]
    if times:
        yield np.concatenate(times), np.concatenate(values), np.inf


def _adaptive_crossings(times_s: Floats, values: Floats, least_swing: float) -> _Crossings:
    turns = _turning_points(values)
    turns = turns[_zigzag(values[turns], np.full(len(turns), least_swing))]
    for _ in range(_MAX_ROUNDS):
        if len(turns) < 3:
            break
        kept = _zigzag(values[turns], _LEAST_SHARE * _local_swing(values[turns]))
        if len(kept) == len(turns):
            break
        turns = turns[kept]
    if len(turns) < 2:
        return _Crossings(np.empty(0), np.empty(0, bool), np.empty(0))
    before, levels = _passages(values, turns, least_swing)
    swings = np.diff(values[turns])
    # A swing that is cut off by an end of the recording may not reach its level.
    whole = (before >= 0) & ((values[before + 1] >= levels) == (swings > 0))
    # Nor does one that begins or ends in the flicker of a shaft at rest, which lies on that level.
    whole[[0, -1]] &= np.abs(values[turns[[0, -1]]] - levels[[0, -1]]) > least_swing / 2
    return _Crossings(
        _interpolate(times_s, values, before[whole], levels[whole]),
        swings[whole] > 0,
        np.abs(swings[whole]),
    )


def _passages(values: Floats, turns: Indices, least_swing: float) -> tuple[Indices, Floats]:
    """Return the last sample before each swing passes its level (or -1), and that level."""
    levels, swings = _levels(values[turns]), np.diff(values[turns])
    lengths, starts = np.diff(turns), turns[:-1] - turns[0]
    swinging = values[turns[0] : turns[-1] + 1]

    def last_of_each_swing(chosen: NDArray[np.bool_]) -> Indices:
        found = np.append(-1, np.flatnonzero(chosen) + turns[0])
        last = found[np.searchsorted(found, turns[1:]) - 1]
        return np.where(last >= turns[:-1], last, -1)

    rising = np.repeat(swings > 0, lengths)
    before = last_of_each_swing((swinging[:-1] < np.repeat(levels, lengths)) == rising)
    # A sound card makes a square wave droop to its middle, where noise decides the passage.
    # The true edge is the leap that follows.
    steps = np.diff(swinging)
    np.negative(steps, out=steps, where=~rising)
    steepest = np.maximum.reduceat(steps, starts)
    leap = last_of_each_swing(steps == np.repeat(steepest, lengths))
    is_sharp = steepest > np.maximum(least_swing, np.abs(swings) / 5)
    is_shallow = np.abs(values[before + 1] - values[before]) < steepest / 4
    drooped = is_sharp & is_shallow & (leap > before) & (before >= 0)
    leap_middles = (values[leap] + values[leap + 1]) / 2
    return np.where(drooped, leap, before), np.where(drooped, leap_middles, levels)


def _turning_points(values: Floats) -> Indices:
    """Return the index of each local extreme, and of both ends."""
    steps = np.diff(values)
    moving = np.flatnonzero(steps)
    reversals = moving[1:][np.diff(steps[moving] > 0)]
    return np.concatenate(([0], reversals, [len(values) - 1]))


def _zigzag(extremes: Floats, least_swings: Floats) -> Indices:
    """Return the positions of the extremes from which the signal turns back far enough."""
    is_large = np.abs(np.diff(extremes)) > np.maximum(least_swings[:-1], least_swings[1:])
    if len(is_large) > 2 and is_large[1:-1].all():  # A clean signal needs no walk.
        return np.flatnonzero(np.concatenate((is_large[:-1], [True], is_large[-1:])))
    kept = []
    low = high = float(extremes[0])
    low_at = high_at = direction = 0
    for at, (value, least) in enumerate(zip(extremes.tolist(), least_swings.tolist())):
        if value > high:
            high, high_at = value, at
        elif value < low:
            low, low_at = value, at
        if direction <= 0 and value - low > least:
            kept.append(low_at)
            direction, high, high_at = 1, value, at
        elif direction >= 0 and high - value > least:
            kept.append(high_at)
            direction, low, low_at = -1, value, at
    kept.append(high_at if direction > 0 else low_at)
    return np.array(kept)


def _local_swing(extremes: Floats) -> Floats:
    """Return the size of a tooth's swing at each extreme.

    Swings are weighted by their energy, so that ripple counts for little. The quieter side is
    taken, so that a spike or a sudden change of amplitude cannot hide the teeth beside it.
    """
    swings = np.abs(np.diff(extremes))
    scale = swings.max()
    # Beyond each end the nearest few swings are repeated, for want of any to judge by.
    before, after = (np.resize(end, _NEIGHBOURS) for end in (swings[:16], swings[-16:]))
    padded = np.concatenate((before, swings, after)) / scale
    window = np.ones(_NEIGHBOURS)
    energy = np.convolve(padded**2, window, "valid")
    typical = np.convolve(padded**3, window, "valid") / np.maximum(energy, 1e-300)
    return scale * np.minimum(typical[: len(extremes)], typical[_NEIGHBOURS:])


def _levels(extremes: Floats) -> Floats:
    """Return each swing's threshold. A median keeps a gap's lopsided swings from moving it."""
    middles = (extremes[:-1] + extremes[1:]) / 2
    if len(middles) < 3:
        return middles
    inner = np.pad(middles[1:-1], 2, mode="edge")
    levels = np.pad(np.median(sliding_window_view(inner, 5), axis=1), 1, mode="edge")
    # The two outer swings may be cut off, so they continue the trend of their neighbours.
    if len(trend := np.diff(middles[1:-1])) >= 4:
        levels[0] -= np.median(trend[:4])
        levels[-1] += np.median(trend[-4:])
    reach = 0.35 * np.abs(np.diff(extremes))
    reach[[0, -1]] = np.inf
    return np.clip(levels, middles - reach, middles + reach)


def _fixed_crossings(times_s: Floats, values: Floats, level: float, margin: float) -> _Crossings:
    """A Schmitt trigger: a crossing counts once the signal is `margin` past the level."""
    clear = np.flatnonzero(np.abs(values - level) > margin)
    confirmed = clear[1:][np.diff(values[clear] > level)]
    passages = np.flatnonzero(np.diff(values > level))
    before = passages[np.searchsorted(passages, confirmed) - 1]
    return _Crossings(
        _interpolate(times_s, values, before, np.full(len(before), level)),
        values[confirmed] > level,
        np.full(len(before), np.inf),
    )


def _interpolate(times_s: Floats, values: Floats, before: Indices, levels: Floats) -> Floats:
    share = (levels - values[before]) / (values[before + 1] - values[before])
    return times_s[before] + share * (times_s[before + 1] - times_s[before])
