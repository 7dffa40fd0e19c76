"""Whether the gyroscopes turn by the right amount, as they do not with a wrong sample rate, range or handedness.

One sensor alone cannot tell in steady walking, where a tilt error looks like the limb's own acceleration. Two can,
because they must agree on the joint centre.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from core.arrays import Series
from core.findings import Finding
from core.motion.agreement import NOISE, energies
from core.motion.linkage import Linkage, fit_linkage, refine
from core.motion.shared import SharedMotion, shared_motion
from core.motion.track import track_of
from core.progress import report
from core.recording import Recording
from core.signals import liveliest_stretch, lowpass, within
from core.sync.pair import SyncedPair

_TESTED_S = 20.0
# Skin movement makes a sensor turn about a tenth more than its bone, and a scale 10 % off can fit a little better.
_STEP = 1.12
_MOST_STEPS = 8
_BEYOND_SKIN = 0.25
# The squared mismatch falls to less than half.
_UNMISTAKABLE = 0.8


@dataclass(frozen=True)
class Scale:
    """Factors for each gyroscope under which the sensors agree better by `gain`, the log of the squared mismatch.

    Negative factors stand for any wrong sign.
    """

    factors: tuple[float, float]
    gain: float

    @property
    def is_wrong_rate(self) -> bool:
        return self.factors[0] == self.factors[1] > 0

    def finding(self, rate_hz: float) -> Finding:
        if min(self.factors) < 0:
            message = "A gyroscope turns against its accelerometer, so an axis is mirrored or has the wrong sign. Check the export's axes."
            return Finding("mirrored-axis", "unusable", message)
        if self.is_wrong_rate:
            message = (
                f"The gyroscopes do not explain how gravity turns: the real sample rate seems to be about {rate_hz / self.factors[0]:.0f} Hz, "
                f"not {rate_hz:.0f} Hz. The angle was corrected for this, but not the times. Check the rate and the gyroscopes' range."
            )
            return Finding("wrong-rate", "check", message)
        message = (
            f"The two gyroscopes do not agree: the sensors fit best with their readings multiplied by {self.factors[0]:.2f} and "
            f"{self.factors[1]:.2f}. Check each one's unit and range, and that neither has slipped."
        )
        return Finding("gyr-scale", "unusable" if self.gain > 2 * _UNMISTAKABLE else "check", message)


def better_scale(pair: SyncedPair, hinge: bool = True) -> Scale | None:
    """None if the gyroscopes are best taken as they are."""
    report("Checking the sensors against each other")
    everything = pair.shared
    span = everything.time_s[liveliest_stretch(np.minimum(everything.activity, 2.0), int(_TESTED_S * everything.rate_hz))][[0, -1]]
    tracks, timemap = (pair.proximal, pair.distal), pair.alignment.timemap
    excerpts = [_excerpt(track.recording, ends) for track, ends in zip(tracks, (span, timemap(span)), strict=True)]
    starts = [excerpt.clock.start_s - track.recording.clock.start_s for excerpt, track in zip(excerpts, tracks, strict=True)]

    @cache
    def alike(factor: float, acc_sign: int = 1) -> SharedMotion:
        scaled = (replace(excerpt, gyr=excerpt.gyr * factor, acc=excerpt.acc * acc_sign) for excerpt in excerpts)
        proximal, distal = (track_of(log, track.pace) for log, track in zip(scaled, tracks, strict=True))
        return shared_motion(proximal, distal, lambda time: timemap(time + starts[0]) - starts[1])

    def motion(factors: tuple[float, float]) -> SharedMotion:
        return replace(alike(factors[0]), distal=alike(factors[1]).distal)

    plain = motion((1.0, 1.0))
    if plain.weight.sum() < 3 * plain.rate_hz:
        return None
    first = fit_linkage(plain, hinge, 6)

    def misfit(shared: SharedMotion, linkage: Linkage) -> float:
        return float(np.average(np.log(energies(shared, linkage)[0] + (NOISE / 2) ** 2), weights=plain.weight))

    @cache
    def misfit_at(steps: tuple[float, float]) -> float:
        shared = motion((_STEP ** steps[0], _STEP ** steps[1]))
        return misfit(shared, refine(shared, first.geometry, 3, hinge))

    as_is = misfit_at((0, 0))
    mirrors = motion((1.0, -1.0)), motion((-1.0, 1.0)), alike(-1.0), replace(plain, distal=alike(1.0, -1).distal)
    mirror_gain = as_is - min(misfit(shared, fit_linkage(shared, hinge, 1)) for shared in mirrors)
    best = _best_steps(misfit_at)
    gain, furthest = as_is - misfit_at(best), max(map(abs, best))
    if mirror_gain > max(gain, _BEYOND_SKIN):
        return Scale((-1.0, -1.0), mirror_gain)
    significant = (gain > _BEYOND_SKIN and furthest > 1.1) or (gain > _UNMISTAKABLE and furthest > 0.4)
    return Scale((_STEP ** best[0], _STEP ** best[1]), gain) if significant else None


def _best_steps(misfit_at: Callable[[tuple[float, float]], float]) -> tuple[float, float]:
    """A pattern search over each gyroscope's scale, counted in steps."""
    best: tuple[float, float] = (0, 0)
    moves = ((0, 0), (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))
    # In a valley between equally high neighbours there is nothing to look for.
    if min(moves, key=misfit_at) == best and abs(misfit_at((1, 1)) - misfit_at((-1, -1))) < _UNMISTAKABLE:
        return best
    for size in (1, 0.5, 0.25):
        for _ in range(_MOST_STEPS):
            best, before = min(((best[0] + size * a, best[1] + size * b) for a, b in moves), key=misfit_at), best
            if best == before:
                break
    # A wrong rate scales both alike, and is far more common than two wrong ranges.
    common = min(((step, step) for step in np.linspace(min(best), max(best), 5).tolist()), key=misfit_at)
    as_is = misfit_at((0, 0))
    return common if as_is - misfit_at(common) > 0.8 * (as_is - misfit_at(best)) else best


def _excerpt(log: Recording, span: Series) -> Recording:
    """Thinned to 50-100 Hz, which is plenty for this and keeps it quick."""
    part = replace(log, mag=None, orientation=None).rows(within(log.time_s, (span[0] - 1, span[1] + 1)))
    if (every := int(log.rate_hz / 49.5)) > 1:
        gyr, acc = (lowpass(values, 20.0, log.rate_hz, every) for values in (part.gyr, part.acc))
        return replace(part, time_s=part.time_s[::every], gyr=gyr, acc=acc, rate_hz=log.rate_hz / every)
    return part
