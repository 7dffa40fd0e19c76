"""Strides, from the shank's rate of turn. A stride starts at initial contact, so stance comes first."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.angle import JointAngle
from core.arrays import Series
from core.cycles.cycles import Cycle, cycle_between
from core.signals import lowpass, peaks

# From running to walking with a frame.
_SHORTEST_S, _LONGEST_S = 0.5, 4.5
# A healthy shank swings at 300 deg/s, a slow walker's at 60; swaying stays below this.
_SLOWEST_SWING = np.radians(25)
_TURN = np.radians(30)


def strides(angle: JointAngle) -> list[Cycle]:
    if angle.distal_rate is None:
        return []
    rate_hz, rate = angle.rate_hz, np.nan_to_num(angle.distal_rate)
    slow, detailed = lowpass(rate, 3.0, rate_hz), lowpass(rate, 12.0, rate_hz)
    swings = peaks(slow, max(1, round(0.8 * _SHORTEST_S * rate_hz)), _SLOWEST_SWING)
    if len(swings) < 2:
        return []
    swings = swings[slow[swings] > 0.35 * np.percentile(slow[swings], 75)]
    backward = np.flatnonzero(detailed < 0)
    events = []
    for after in np.unique(np.searchsorted(backward, swings)):
        if 0 < after < len(backward):
            events.append(
                (_trough(slow, detailed, backward[after - 1], rate_hz), _first_minimum(detailed, backward[after]))
            )
    found = []
    for (_, contact), (toe_off, next_contact) in pairwise(events):
        if (
            contact < toe_off < next_contact < len(rate) - 1
            and _SHORTEST_S < (next_contact - contact) / rate_hz < _LONGEST_S
        ):
            cycle = cycle_between(angle, contact, next_contact, toe_off)
            turned = angle.facing is not None and abs(angle.facing[next_contact] - angle.facing[contact]) > _TURN
            found.append(replace(cycle, doubt="turn") if turned and not cycle.doubt else cycle)
    return found


def are_walking(angle: JointAngle, steps: list[Cycle]) -> list[bool]:
    """In gait the shank swings further than the knee bends, the thigh swings too, and the knee dwells straight."""
    if angle.distal_rate is None or not steps:
        return [False] * len(steps)
    edges = np.searchsorted(angle.time_s, [time for step in steps for time in (step.start_s, step.end_s)])
    knee, shank = angle.flexion, np.cumsum(np.nan_to_num(angle.distal_rate)) / angle.rate_hz

    def span_of(values: Series) -> Series:
        return np.asarray((np.maximum.reduceat(values, edges) - np.minimum.reduceat(values, edges))[::2])

    span = span_of(knee)
    middles = np.minimum.reduceat(knee, edges)[::2] + 0.45 * span
    dwells = np.array(
        [
            2 * np.count_nonzero(knee[start:end] < middle) > end - start
            for start, end, middle in zip(edges[::2], edges[1::2], middles, strict=True)
        ]
    )
    swings = (span_of(shank) > 0.75 * span) & (span_of(shank + knee) > np.radians(12))
    return list(swings & (dwells | (span < np.radians(30))))


def _first_minimum(rate: Series, start: int) -> int:
    while start + 1 < len(rate) and rate[start + 1] < rate[start]:
        start += 1
    return int(start)


def _trough(slow: Series, detailed: Series, end: int, rate_hz: float) -> int:
    """The last minimum before the swing, found on the smooth copy so that a ripple is not taken for it."""
    rough = end - _first_minimum(slow[end::-1], 0)
    first = max(0, rough - round(0.06 * rate_hz))
    return int(first + np.argmin(detailed[first : end + 1]))
