"""Figures as text, the same in the window and in the report."""

import math

from core.angle import JointAngle
from core.cycles.cycles import FIGURES, Cycles
from core.findings import counted
from core.measurement import Measurement

_HEADLINE = ("peak_flexion_deg", "peak_extension_deg", "rom_deg")


def typeset(number: str) -> str:
    return number.replace("-", "\u2212")


def figure_label(key: str, angle: JointAngle) -> str:
    """Pronation has no peak flexion."""
    others = (
        {}
        if angle.is_hinge or angle.name.endswith("flexion")
        else {"peak_flexion_deg": "Greatest", "peak_extension_deg": "Least"}
    )
    return others.get(key, FIGURES[key].label)


def figure_name(key: str, angle: JointAngle) -> str:
    return f"{figure_label(key, angle)} ({FIGURES[key].unit})"


def headline(result: Measurement) -> tuple[dict[str, str], str]:
    """The three key figures over the whole analysed range, and a line that says so."""
    angle, cycles = result.angle, result.cycles
    figures = {figure_label(key, angle): typeset(f"{round(angle.figures[key])}°") for key in _HEADLINE}
    scope = (
        f"{'Extremes' if angle.is_hinge else angle.name + ', extremes'} of {angle.time_s[-1] - angle.time_s[0]:.0f} s"
    )
    if angle.convention == "included":
        scope += ", straight = 180°"
    if cycles and cycles.count:
        scope += f". Mean range of {counted(cycles.count, cycles.noun)}: {cycles.mean('rom_deg'):.0f}°"
    return figures, scope + "."


def cycle_figures(cycles: Cycles, angle: JointAngle) -> list[tuple[str, str]]:
    rows = [("Counted (left out)", f"{cycles.count} ({len(cycles.all) - cycles.count})")]
    for key in cycles.keys:
        mean, sd = (FIGURES[key].text(value) for value in (cycles.mean(key), cycles.sd(key)))
        rows.append((figure_name(key, angle), typeset(f"{mean} ± {sd}" if sd else mean)))
    return rows + (
        [] if math.isnan(cycles.variability_deg) else [("Variability, mean SD (°)", f"{cycles.variability_deg:.1f}")]
    )
