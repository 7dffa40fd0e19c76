"""Clocks that speed up and slow down: following the lag through the recording with a smooth time warp."""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.ndimage import gaussian_filter1d

from core.arrays import Array, Indices
from core.motion.linkage import cauchy
from core.progress import report
from core.signals import at_positions
from core.sync.matching import RATE_HZ, evidence_of, joint_centres, likeness
from core.sync.scoring import Candidate, Judge, distal_jerk
from core.sync.timemap import TimeMap

_KNOT_S = 1.0
_WINDOW_S = 2.0
_REACH_S = 3.0
# The lag may change by up to this many samples from knot to knot (25 %), at a price per squared sample.
_LARGEST_STEP = 5
_STEP_PRICE = 0.06
# Skin movement alone shifts the best lag by some 20 ms.
_NOTICEABLE_S = 0.06
# The warp has a freedom per second, which buys some agreement on any data; real wander buys far more.
CLEAR_GAIN = 0.4


def follow_wander(judge: Judge, steady: Candidate) -> Candidate | None:
    """A warp that fits clearly better than the steady clock, or None."""
    timemap, gain = _best_path(judge, steady)
    if gain < 0.05 or steady.distance_s(timemap) < _NOTICEABLE_S:
        return None
    best = judge.score(timemap, seconds=np.inf, rounds=6)
    for _ in range(2):
        if best is None:
            return None
        report("Following the clocks")
        best = judge.score(_best_path(judge, best)[0], best.linkage.geometry, np.inf)
    everything = judge.score(steady.timemap, steady.linkage.geometry, np.inf)
    if best is None or everything is None:
        return None
    best = polish_warp(judge, best)
    # Wander that spoils only a part of a long recording raises the mean agreement little, so that part is judged too.
    time = best.shared.time_s
    moved = np.abs(best.timemap(time) - steady.timemap(time)) > _NOTICEABLE_S
    share = float(np.average(moved, weights=best.shared.weight))
    clear = share * best.moving_s > 3 and best.agreement - everything.agreement > CLEAR_GAIN * share
    return best if clear else None


def polish_warp(judge: Judge, candidate: Candidate, steps: int = 5) -> Candidate:
    """Gauss-Newton on the knots, with a price on their curvature."""
    for _ in range(steps):
        shared, linkage, knots = candidate.shared, candidate.linkage, candidate.timemap.proximal_s
        jerk, trust, count = distal_jerk(shared, linkage), shared.weight * cauchy(linkage.mismatch), len(knots)
        nearest = np.rint(np.interp(shared.time_s, knots, np.arange(count))).astype(np.intp)
        sharpness = np.bincount(nearest, trust * np.sum(jerk**2, axis=1), count) + 1e-6
        pull = np.bincount(nearest, trust * np.sum(jerk * linkage.mismatch, axis=1), count)
        price = 0.5 * np.median(sharpness[sharpness >= 0.1 * sharpness.mean()])
        bands = np.zeros((3, count))
        bands[0] = sharpness + price * np.convolve(np.ones(count - 2), [1, 4, 1])
        bands[1, :-1], bands[2, :-2] = -price * np.convolve(np.ones(count - 2), [2, 2]), price
        lag = candidate.timemap.distal_s - knots + np.clip(1.3 * pull / sharpness, -0.05, 0.05)
        distal = np.maximum.accumulate(knots + solveh_banded(bands, sharpness * lag, lower=True))
        candidate = (
            judge.score(TimeMap(knots, distal + 1e-6 * np.arange(count)), linkage.geometry, np.inf, 2) or candidate
        )
    return candidate


def _best_path(judge: Judge, around: Candidate) -> tuple[TimeMap, float]:
    """The warp along which the windows match best, and its mean gain in evidence over `around`."""
    signals = joint_centres(judge.proximal, judge.distal, around.linkage.geometry)
    size, reach, count = int(_WINDOW_S * RATE_HZ), int(_REACH_S * RATE_HZ), signals.proximal.shape[1]
    starts = np.arange(0, count - size, int(_KNOT_S * RATE_HZ))
    if len(starts) < 8:
        return around.timemap, 0.0
    positions = around.timemap(np.arange(-reach, count + reach, dtype=float) / RATE_HZ) * RATE_HZ
    inside = (positions >= 0) & (positions < signals.distal.shape[1])
    distal = np.array(
        [at_positions(part.real, positions) + 1j * at_positions(part.imag, positions) for part in signals.distal]
    )
    windows = signals.proximal[:, starts[:, None] + np.arange(size)]
    stretches = (distal * inside)[:, starts[:, None] + np.arange(size + 2 * reach)]
    evidence = evidence_of(likeness(windows, stretches, signals.last_is_horizontal))
    # Where the distal log has ended, every lag is as good as any other.
    evidence[~(inside[starts + reach] & inside[starts + reach + size])] = 0
    rows = np.arange(len(starts))
    if np.mean(evidence.max(axis=1) - evidence[:, reach - 1 : reach + 2].max(axis=1) > 0.5) * len(starts) < 3:
        return around.timemap, 0.0
    path = _viterbi(evidence)
    knots = (starts + size / 2) / RATE_HZ
    lag = gaussian_filter1d((path - reach) / RATE_HZ, 1.0, mode="nearest")
    gain = np.sum(evidence[rows, path] - evidence[:, reach]) / max(1, np.sum(evidence.max(axis=1) > 0.5))
    return TimeMap(knots, around.timemap(knots + lag)), float(gain)


def _viterbi(evidence: Array) -> Indices:
    steps, lags = np.arange(-_LARGEST_STEP, _LARGEST_STEP + 1), np.arange(evidence.shape[1])
    origins = np.clip(lags + steps[:, None], 0, len(lags) - 1)
    price = _STEP_PRICE * (steps**2 + np.abs(steps))[:, None]
    total, came_from = evidence[0], np.zeros(evidence.shape, np.intp)
    for row in range(1, len(evidence)):
        options = total[origins] - price
        choice = options.argmax(axis=0)
        total, came_from[row] = options[choice, lags] + evidence[row], origins[choice, lags]
    path = [int(np.argmax(total))]
    for row in range(len(evidence) - 1, 0, -1):
        path.append(int(came_from[row, path[-1]]))
    return np.array(path[::-1])
