"""The angle as CSV."""

import re

import numpy as np

from core.arrays import Series
from core.export.series import dialect_for, write_series
from core.files import PathLike
from core.measurement import Measurement


def column_name(label: str) -> str:
    return re.sub(r"\W+", "_", label.lower()).strip("_")


def time_column(time_s: Series) -> tuple[Series, int]:
    """With as few decimals as keep it exact."""
    return time_s, 3 if np.abs(time_s[:1000] - time_s[:1000].round(3)).max() < 1e-7 else 6


def verdict_notes(measurement: Measurement) -> list[str]:
    return [f"{finding.severity}: {finding.sentence}" for finding in measurement.findings]


def write_csv(measurement: Measurement, path: PathLike, *, decimal_comma: bool = False) -> None:
    """Starts `time_s,angle_deg,velocity_deg_s`; with `decimal_comma`, semicolons part the columns."""
    angle = measurement.angle
    columns = {
        "time_s": time_column(angle.time_s),
        "angle_deg": (angle.angle_deg, 3),
        "velocity_deg_s": (angle.velocity_deg_s, 2),
    }
    if angle.uncertainty is not None:
        columns["uncertainty_deg"] = np.degrees(angle.uncertainty), 2
    columns |= {f"{column_name(name)}_deg": (values, 3) for name, values in angle.others_deg.items()}
    notes = [f"angle_deg is {angle.definition}", f"Gonia {measurement.version}", *verdict_notes(measurement)]
    write_series(path, columns, dialect_for(decimal_comma), angle.quality, notes, measurement.input_files)
