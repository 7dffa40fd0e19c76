"""Measurements against each other: left against right, or visit against visit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.angle import JointAngle
from core.cycles.cycles import FIGURES, Cycles
from core.errors import InputError
from core.findings import Quality


@dataclass(frozen=True, eq=False)
class Entry:
    label: str
    angle: JointAngle
    cycles: Cycles | None

    @property
    def quality(self) -> Quality:
        return self.angle.quality


@dataclass(frozen=True)
class Row:
    """`differences` and `symmetry` are of each later measurement against the first."""

    key: str
    values: tuple[float, ...]
    differences: tuple[float, ...]
    symmetry_percent: tuple[float, ...]


def distinct(entries: Sequence[Entry]) -> list[Entry]:
    """Numbered, if two have the same label."""
    if len({entry.label for entry in entries}) == len(entries):
        return list(entries)
    return [replace(entry, label=f"{number}: {entry.label}") for number, entry in enumerate(entries, 1)]


def have_like_cycles(entries: Sequence[Entry]) -> bool:
    return (
        all(entry.cycles and entry.cycles.count for entry in entries)
        and len({e.cycles.kind for e in entries if e.cycles}) == 1
    )


def side_by_side(entries: Sequence[Entry]) -> list[Row]:
    """Of the means over the cycles if all have the same kind, else of the whole recordings.

    The symmetry index is Robinson's: the difference as a percentage of the pair's mean. It is left out for figures
    that lie near zero, and for included angles.
    """
    if len(names := dict.fromkeys(entry.angle.name for entry in entries)) > 1:
        raise InputError(f"Only like angles can be compared, and these are {' and '.join(names).lower()}.")
    if have_like_cycles(entries):
        figures = [{key: e.cycles.mean(key) for key in e.cycles.keys} for e in entries if e.cycles]
    else:
        figures = [entry.angle.figures for entry in entries]
    rows = []
    for key in figures[0]:
        first, *later = values = [figure[key] for figure in figures]
        sized = FIGURES[key].is_size and not (FIGURES[key].is_angle and entries[0].angle.convention == "included")
        symmetry = (
            200 * (value - first) / (value + first) if sized and min(value, first) > 0 else np.nan for value in later
        )
        rows.append(Row(key, tuple(values), tuple(value - first for value in later), tuple(symmetry)))
    return rows
