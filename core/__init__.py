"""Gonia's public API. These names, the commands and the stored formats are kept in later releases; all else is
internal.

docs/api.md describes them. They are imported on first use, so that the window can open before SciPy has loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from core.errors import GoniaError, InputError, NoAngle, OutputError, RateNeeded
from core.settings import Settings
from core.version import VERSION as __version__

if TYPE_CHECKING:
    from core.export.angle_table import write_csv
    from core.export.summary import summary
    from core.formats.logs import read_log
    from core.formats.profile import load_profile
    from core.pipeline import calibrate, measure
    from core.storage.calibration_file import load_calibration, save_calibration
    from core.storage.measurement_file import load_measurement, save_measurement

_HOMES = {
    "read_log": "formats.logs",
    "load_profile": "formats.profile",
    "load_measurement": "storage.measurement_file",
    "save_measurement": "storage.measurement_file",
    "calibrate": "pipeline",
    "measure": "pipeline",
    "summary": "export.summary",
    "write_csv": "export.angle_table",
    "load_calibration": "storage.calibration_file",
    "save_calibration": "storage.calibration_file",
}

__all__ = [
    "GoniaError",
    "InputError",
    "NoAngle",
    "OutputError",
    "RateNeeded",
    "Settings",
    "__version__",
    "calibrate",
    "load_calibration",
    "load_measurement",
    "load_profile",
    "measure",
    "read_log",
    "save_calibration",
    "save_measurement",
    "summary",
    "write_csv",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'core' has no attribute {name!r}")
    return getattr(import_module(f"core.{_HOMES[name]}"), name)
