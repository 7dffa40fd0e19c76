"""Opening a sensor log of any format, recognised by its content."""

import os
from collections.abc import Callable
from pathlib import Path

from core.errors import InputError
from core.formats.assemble import RawSensor, assemble
from core.formats.devices import plain, ximu, xsens_text
from core.formats.document import Document
from core.formats.limits import HIGHEST_RATE_HZ, LOWEST_RATE_HZ
from core.progress import report
from core.recording import Recording, Source

# Tried in order; the first that recognises the file reads it.
FORMATS: dict[str, Callable[[Document], list[RawSensor] | None]] = {
    "Plain log": plain.read,
    "x-IMU": ximu.read,
    "Xsens MT Manager text": xsens_text.read,
}


def read_log(path: str | os.PathLike[str], *, rate_hz: float | None = None) -> Recording:
    """One sensor's log.

    `rate_hz` counts only if the file gives no rate; without it, such a file raises `RateNeeded`.
    """
    if rate_hz is not None and not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        raise InputError(f"The sample rate must lie between {LOWEST_RATE_HZ:g} and {HIGHEST_RATE_HZ:g} Hz.")
    report(f"Reading {Path(path).name}")
    document = Document.open(Path(path))
    for name, read in FORMATS.items():
        if sensors := read(document):
            source = Source(tuple(dict.fromkeys(document.folder.opened)), document.sha256, name)
            return assemble(sensors[0], document.name, source, rate_hz)
    raise InputError(f"{document.name} is not a sensor log: it has no gyroscope and accelerometer columns.")
