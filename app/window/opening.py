"""Opening logs and calibrations, and asking for what a file does not say. A failure leaves the session as it was."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QWidget

import core
from app.window.desk import Desk
from app.window.file_dialogs import LOGS, ask_files
from app.window.session import Session
from app.window.widgets import Number, column, form, label
from core.errors import GoniaError, RateNeeded

if TYPE_CHECKING:
    from core.recording import Recording

# Words in a file's name that tell which segment its sensor sat on, from the trunk outwards.
_SEGMENT_WORDS = ("prox|thigh|femur|upper|humer", "dist|shank|shin|tibia|lower|calf|forearm")


def in_anatomical_order(paths: Sequence[Path]) -> list[Path]:
    """Proximal first if the names say which is which; otherwise as given."""
    ranks = [
        next((rank for rank, words in enumerate(_SEGMENT_WORDS) if re.search(words, p.name, re.I)), None) for p in paths
    ]
    return list(paths) if None in ranks else [path for _, path in sorted(zip(ranks, paths, strict=True))]


class RateDialog(QDialog):
    """Starts empty: a rate that the file does not give is never assumed."""

    def __init__(self, parent: QWidget, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sample rate")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(lambda: self.accept() if self.rate.value() else None)
        buttons.rejected.connect(self.reject)
        self.rate = Number(0, 20000, 2, " Hz")
        self.rate.setSpecialValueText(" ")
        text = f"{name} does not say how fast it was sampled. Enter the rate that the sensor was set to."
        self.setLayout(column(label(text), form({"Sample rate (Hz)": self.rate}), buttons, margin=14, spacing=10))
        self.setMinimumWidth(400)
        self.rate.setFocus()
        self.rate.selectAll()


class Opener:
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        self._parent, self._desk = parent, desk

    def choose_logs(self) -> None:
        self.open_files(ask_files(self._parent, "Open the sensors' logs", LOGS, many=True))

    def choose_log(self, slot: int) -> None:
        title = f"Open the {self._desk.session.segments[slot].lower()} sensor's log"
        self.open_files(ask_files(self._parent, title, LOGS), slot)

    def choose_calibration(self) -> None:
        self.open_files(ask_files(self._parent, "Load a calibration", "Calibrations (*.json);;All files (*)"))

    def open_files(self, paths: Sequence[Path], slot: int | None = None) -> None:
        """One log goes to `slot`, or to the first free one. Several fill the slots in order."""
        logs = [path for path in paths if path.suffix.lower() != ".json"]
        count = len(self._desk.session.logs)
        if len(logs) > count:
            self._desk.failed.emit(f"That is {len(logs)} files. Choose one log for each of the {count} sensors.")
            return
        if logs:
            self._read(in_anatomical_order(logs), slot if len(logs) == 1 else 0, [], None)
        for path in set(paths) - set(logs):
            self._open_calibration(path)

    def open_example(self) -> None:
        def example(_session: Session) -> Session:
            from core.simulation.leg import example_leg

            leg = example_leg()
            return Session((leg.proximal, leg.distal))

        self._desk.advance(example)
        self._desk.synchronise()

    def swap(self) -> None:
        self._desk.update(Session.swapped)
        self._desk.synchronise()

    def _open_calibration(self, path: Path) -> None:
        def with_stored(session: Session) -> Session:
            calibration = core.load_calibration(path)
            return session.with_settings(joint=calibration.joint).with_calibration(calibration)

        self._desk.advance(with_stored)

    def _read(self, waiting: list[Path], slot: int | None, ready: list[Recording], rate_hz: float | None) -> None:
        if not waiting:
            self._desk.update(lambda session: _with_logs(session, ready, slot))
            self._desk.synchronise()
            return
        path = waiting[0]

        def ask_rate(error: GoniaError) -> bool:
            if not isinstance(error, RateNeeded):
                return False
            dialog = RateDialog(self._parent, path.name)
            if dialog.exec():
                self._read(waiting, slot, ready, dialog.rate.value())
            return True

        self._desk.work(
            lambda _session: core.read_log(path, rate_hz=rate_hz),
            lambda log: self._read(waiting[1:], slot, [*ready, log], None),
            ask_rate,
        )


def _with_logs(session: Session, recordings: list[Recording], slot: int | None) -> Session:
    logs = list(session.logs)
    if slot is None:
        # One more log when all places are taken begins the next trial.
        logs = logs if None in logs else [None] * len(logs)
        slot = logs.index(None)
    logs[slot : slot + len(recordings)] = recordings
    return session.with_logs(tuple(logs))
