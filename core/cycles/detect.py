"""Choosing between strides and repetitions, and which of them to leave out."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.angle import JointAngle
from core.cycles.cycles import Cycle, Cycles, Kind, curves_of
from core.cycles.gait import are_walking, strides
from core.cycles.repetitions import repetitions
from core.errors import InputError
from core.settings import Settings

# Healthy strides vary by 3 % in time, and a stroke survivor's by 10; starting, stopping and stumbling differ by more.
_IRREGULAR = 0.25


def find_cycles(angle: JointAngle, settings: Settings) -> Cycles | None:
    """None if there are none, or none are wanted."""
    if settings.cycles == "none":
        return None
    steps = (
        strides(angle)
        if settings.cycles == "gait"
        or (settings.cycles == "auto" and angle.name.startswith(("Knee flexion", "Knee included")))
        else []
    )
    if settings.cycles == "auto":
        steps = _only_walking(angle, steps)
    # Strides also pass for repetitions, so they win wherever they explain about as much of the recording.
    is_decided = settings.cycles == "gait" or _seconds(steps) > 0.5 * (angle.time_s[-1] - angle.time_s[0])
    repeats = [] if is_decided else repetitions(angle)
    kind: Kind = "gait" if is_decided or _seconds(steps) > 0.5 * _seconds(repeats) else "repetitions"
    found = [_with_findings(cycle, angle) for cycle in (_without_irregular(steps) if kind == "gait" else repeats)]
    if beyond := [n for n in (*settings.include_cycles, *settings.exclude_cycles) if not 1 <= n <= len(found)]:
        raise InputError(f"There is no cycle {beyond[0]}: {len(found)} were found.")
    return (
        Cycles(kind, tuple(found), curves_of(angle, found)).chosen(settings.include_cycles, settings.exclude_cycles)
        if found
        else None
    )


def _only_walking(angle: JointAngle, steps: list[Cycle]) -> list[Cycle]:
    """A walk is at least two strides in a row; a single one is a step onto a box or out of a chair."""
    walking = [step for step, walks in zip(steps, are_walking(angle, steps), strict=True) if step.doubt or walks]
    starts, ends = {step.start_s for step in walking}, {step.end_s for step in walking}
    linked = {step.start_s for step in walking if step.start_s in ends or step.end_s in starts}
    return [step if step.start_s in linked else replace(step, doubt="other movement") for step in steps]


def _seconds(cycles: list[Cycle]) -> float:
    return sum(cycle.end_s - cycle.start_s for cycle in cycles if cycle.doubt in ("", "turn"))


def _without_irregular(steps: list[Cycle]) -> list[Cycle]:
    """Each stride is held against its neighbours, so that a change of pace is not irregular."""
    sound = [index for index, step in enumerate(steps) if not step.doubt]
    if not sound:
        return steps
    shapes = np.array([[steps[index].figures[key] for key in ("duration_s", "rom_deg")] for index in sound])
    usual = np.nanmedian(
        sliding_window_view(np.pad(shapes, ((8, 8), (0, 0)), constant_values=np.nan), 17, axis=0), axis=2
    )
    irregular = set(np.array(sound)[np.abs(shapes / np.maximum(usual, 1e-6) - 1).max(axis=1) > _IRREGULAR].tolist())
    return [replace(step, doubt="irregular") if index in irregular else step for index, step in enumerate(steps)]


def _with_findings(cycle: Cycle, angle: JointAngle) -> Cycle:
    """A fault of a few moments spoils its cycles; one that lasts throughout is the whole result's."""
    brief = (angle.time_s[-1] - angle.time_s[0]) / 3
    spans = (span for finding in angle.findings if finding.severity != "note" for span in finding.spans)
    touched = any(start < cycle.end_s and end > cycle.start_s and end - start < brief for start, end in spans)
    return replace(cycle, doubt="see findings") if touched and not cycle.doubt else cycle
