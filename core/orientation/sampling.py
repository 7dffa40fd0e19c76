"""Putting a recording on an even grid, as every filter needs."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask, Series, Vectors
from core.recording import Recording
from core.signals import at_positions, at_times, runs

# A quarter of a second is half of the quickest limb swing; beyond that nothing says what the limb did.
LONGEST_BRIDGE_S = 0.25


@dataclass(frozen=True, eq=False)
class Grid:
    """Even sample times for a recording. `known` is false inside long gaps, and short gaps are `bridged`."""

    recording: Recording
    time_s: Series
    known: Mask
    bridged: Mask
    is_even: bool

    @classmethod
    def of(cls, recording: Recording) -> "Grid":
        step, logged = 1 / recording.rate_hz, recording.time_s
        time = np.arange(round(recording.duration_s / step) + 1, dtype=float) * step
        if len(time) == len(logged) and np.abs(time - logged).max() < 0.02 * step:
            return cls(recording, time, np.ones(len(time), bool), np.zeros(len(time), bool), True)
        after = np.clip(np.searchsorted(logged, time), 1, len(logged) - 1)
        missing = logged[after] - logged[after - 1] - step
        inside = (np.minimum(time - logged[after - 1], logged[after] - time) > step / 4) & (missing > step / 2)
        long = missing > max(LONGEST_BRIDGE_S, 1.5 * step)
        return cls(recording, time, ~(inside & long), inside & ~long, False)

    def sampled(self, values: Array) -> Array:
        """A signal of the recording at the grid's times."""
        if self.is_even:
            return values
        logged = self.recording.time_s
        result = at_positions(values, np.interp(self.time_s, logged, np.arange(len(logged))))
        in_gap = self.bridged | ~self.known
        result[in_gap] = at_times(self.time_s[in_gap], logged, values)
        return result

    def stretches(self, shortest_s: float = 0.0) -> list[slice]:
        """The parts between long gaps."""
        least = max(2.0, shortest_s * self.recording.rate_hz)
        return [slice(start, stop) for start, stop in runs(self.known) if stop - start >= least]


def step_rates(gyr: Vectors, rate_hz: float) -> Vectors:
    """The constant rate that turns the sensor from each sample's predecessor to the sample, (N, 3) rad/s.

    A gyroscope sample is the rate at an instant: fed to an integrator as it is, it makes the result lead by half a
    sample. This is the four-point mean over the step, plus the coning term of an axis that moves within it.
    """
    padded = np.pad(gyr, ((2, 1), (0, 0)), mode="edge")
    before = padded[1:-2]
    mean = (13 * (before + gyr) - padded[:-3] - padded[3:]) / 24
    return np.ascontiguousarray(mean + np.cross(before, gyr) / (12 * rate_hz))
