"""Two sensors' movement at the same instants."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Indices, Mask, Series
from core.motion.track import Motion, Track

# The low-pass filter is unreliable this close to the end of its data.
_EDGE_S = 0.15
_WINDOW_S = 10.0


@dataclass(frozen=True, eq=False)
class SharedMotion:
    """time_s: (n,) on the proximal clock, at about `rate_hz`. piece: (n,) rises at every break in the data."""

    time_s: Series
    proximal: Motion
    distal: Motion
    piece: Indices
    rate_hz: float
    has_accelerations: bool = True

    def __len__(self) -> int:
        return len(self.time_s)

    @cached_property
    def activity(self) -> Series:
        return self.proximal.activity + self.distal.activity

    @cached_property
    def weight(self) -> Series:
        """(n,) from 0.01 at rest to 1 in brisk movement, so that long sitting does not outvote a short exercise."""
        return 0.01 + self.activity**2 / (self.activity**2 + 0.5**2)

    def part(self, mask: Mask) -> "SharedMotion":
        if mask.all():
            return self
        index = np.flatnonzero(mask)
        piece = _pieces(index, self.piece[index])
        return SharedMotion(
            self.time_s[index],
            self.proximal.part(index),
            self.distal.part(index),
            piece,
            self.rate_hz,
            self.has_accelerations,
        )

    def informative(self, seconds: float) -> "SharedMotion":
        return self.part(liveliest(self.weight, self.rate_hz, seconds))


def liveliest(weight: Series, rate_hz: float, seconds: float) -> Mask:
    """About `seconds` of samples, in windows spread over all the movement that there is."""
    if len(weight) <= seconds * rate_hz:
        return np.ones(len(weight), bool)
    window = (np.arange(len(weight)) / (_WINDOW_S * rate_hz)).astype(np.intp)
    liveliness, wanted = np.bincount(window, weight), max(1, int(seconds / _WINDOW_S))
    ranked = np.argsort(-liveliness)
    lively = np.sort(ranked[: max(wanted, int(np.sum(liveliness > 0.6 * liveliness.max())))])
    return np.isin(window, lively[np.linspace(0, len(lively) - 1, wanted).round().astype(np.intp)])


def shared_motion(
    proximal: Track, distal: Track, distal_time: Callable[[Series], Series], seconds: float = np.inf
) -> SharedMotion:
    """All that both tracks cover, or its liveliest `seconds`. `distal_time` maps the proximal clock to the distal."""
    time = proximal.coarse_time_s
    other = distal_time(time)
    stretches = proximal.stretch_at(time, _EDGE_S), distal.stretch_at(other, _EDGE_S)
    index = np.flatnonzero(np.minimum(*stretches) >= 0)
    if len(index) > seconds * proximal.coarse_hz:
        activity = proximal.coarse.activity[index] + np.interp(
            other[index], distal.coarse_time_s, distal.coarse.activity
        )
        index = index[liveliest(np.minimum(activity, 1.0), proximal.coarse_hz, seconds)]
    piece = _pieces(index, stretches[0][index] + stretches[1][index])
    return SharedMotion(
        time[index],
        proximal.coarse.part(index),
        distal.motion_at(other[index]),
        piece,
        proximal.coarse_hz,
        proximal.recording.has_acceleration and distal.recording.has_acceleration,
    )


def _pieces(index: Indices, label: Indices) -> Indices:
    breaks = (np.diff(index) > 1) | (np.diff(label) != 0)
    return np.asarray(np.r_[0, np.cumsum(breaks)][: len(index)].astype(np.intp))
