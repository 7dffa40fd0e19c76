"""Orientation without a magnetometer by offline VQF (Laidig and Seel 2023): true tilt, and a heading that drifts."""

from dataclasses import dataclass

import numpy as np
from vqf import offlineVQF

from core.arrays import Mask, Quaternions, Series, Vector, Vectors
from core.orientation.sampling import step_rates
from core.signals import lengths

# VQF estimates a bias of up to 2 deg/s; cheap sensors have more, which must be taken off first.
_LARGE_BIAS = np.radians(1.5)
# Offline the bias is known well enough to lean on the field more slowly than VQF's 9 s, which lets less disturbance in.
_HEADING_S = 25.0


@dataclass(frozen=True, eq=False)
class Inclination:
    """quaternions: (N, 4) sensor to a world with z up. bias: (N, 3) rad/s. bias_sd: (N,)
    rad/s, in the worst direction.
    """

    quaternions: Quaternions
    bias: Vectors
    bias_sd: Series


def resting_seconds(gyr: Vectors, acc: Vectors, rate_hz: float) -> tuple[Vectors, Mask]:
    """The mean rate in each whole second, and whether the signals were steady in it."""
    size = max(2, round(rate_hz))
    count = len(gyr) // size
    rates, forces = (values[: count * size].reshape(count, size, 3) for values in (gyr, acc))
    # A standing person sways by about 1 deg/s and 0.1 m/s².
    steady = (lengths(rates.std(axis=1)) < np.radians(2)) & (lengths(forces.std(axis=1)) < 0.25)
    return rates.mean(axis=1), steady


def resting_bias(gyr: Vectors, acc: Vectors, rate_hz: float) -> Vector | None:
    """The gyroscope's reading at rest, (3,) rad/s; None without rest, or if steady seconds disagree (a slow turn)."""
    means, steady = resting_seconds(gyr, acc, rate_hz)
    if not steady.any():
        return None
    bias: Vector = np.median(means[steady], axis=0)
    agreed = np.mean(lengths(means[steady] - bias) < np.radians(1.5)) > 0.8
    return bias if agreed and np.linalg.norm(bias) < np.radians(20) else None


def inclination(gyr: Vectors, acc: Vectors, rate_hz: float, mag: Vectors | None = None) -> Inclination:
    """Of evenly sampled signals without gaps. With `mag`, the world is east-north-up."""
    offset, acc = np.zeros(3), np.ascontiguousarray(acc)
    at_rest = resting_bias(gyr, acc, rate_hz)
    if at_rest is not None and np.abs(at_rest).max() > _LARGE_BIAS:
        offset = at_rest
    for _ in range(5):
        result = offlineVQF(
            step_rates(gyr - offset, rate_hz),
            acc,
            None if mag is None else np.ascontiguousarray(mag),
            1 / rate_hz,
            {"tauMag": _HEADING_S},
        )
        bias = result["bias"] + offset
        typical = np.median(result["bias"][::20], axis=0)
        if np.abs(typical).max() < _LARGE_BIAS:
            break
        offset = offset + typical
    return Inclination(result["quat6D" if mag is None else "quat9D"], bias, result["biasSigma"])
