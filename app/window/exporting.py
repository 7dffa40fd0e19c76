"""Exports from the window: ask where, then write off the GUI thread. Only a result that is up to date is written."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QWidget

from app.window.desk import Desk
from app.window.file_dialogs import ask_folder, ask_target
from app.window.session import Session
from core.errors import OutputError

if TYPE_CHECKING:
    from app.charts.model import Figure
    from core.measurement import Measurement

TABLES = {"CSV": "csv", "CSV with semicolons and decimal commas": "csv"}
PLOTS = {"PNG picture": "png", "SVG drawing": "svg", "PDF document": "pdf"}


def has_decimal_comma(kind: str) -> bool:
    return "decimal commas" in kind


class Exporter:
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        self._parent, self._desk = parent, desk

    def table(self) -> None:
        from core.export.angle_table import write_csv

        self._result(
            "angle", TABLES, lambda result, path, kind: write_csv(result, path, decimal_comma=has_decimal_comma(kind))
        )

    def summary(self) -> None:
        from core.export.summary import write_summary

        self._result("summary", {"JSON": "json"}, lambda result, path, _kind: write_summary(result, path))

    def plot(self, with_velocity: bool = False) -> None:
        from app.charts.figures import angle_figure

        self.figure("plot", lambda result: angle_figure(result, with_velocity))

    def figure(self, what: str, make: Callable[[Measurement], Figure]) -> None:
        from app.charts.output import save_figure

        self._result(what, PLOTS, lambda result, path, _kind: save_figure(make(result), path, result.input_files))

    def synchronised_logs(self) -> None:
        from core.export.angle_table import verdict_notes
        from core.export.plain_log import write_synchronised

        def write(session: Session, folder: Path) -> None:
            if session.pair:
                result = session.result
                write_synchronised(session.pair, folder, *((result.quality, verdict_notes(result)) if result else ()))

        if folder := ask_folder(self._parent, "Folder for the synchronised logs"):
            self._desk.synchronise()
            self._desk.work(
                lambda session: write(session, folder), lambda _: self._desk.done.emit(f"Saved both logs in {folder}.")
            )

    def calibration(self) -> None:
        from core.pipeline import keepable
        from core.storage.calibration_file import save_calibration

        def write(session: Session, path: Path, _kind: str) -> None:
            if not session.calibration or not session.pair:
                raise OutputError("There is no calibration to save. Click Calibrate first.")
            save_calibration(
                keepable(session.pair, session.calibration, session.settings), path, inputs=session.input_files
            )

        self._desk.synchronise()
        self.write("calibration", {"Calibration": "json"}, write)

    def write(self, what: str, kinds: Mapping[str, str], write: Callable[[Session, Path, str], object]) -> None:
        logs = self._desk.session.recordings
        stem = f"{Path(logs[0].name).stem} {what}" if logs else what
        if target := ask_target(self._parent, f"Save the {what}", stem, kinds):
            self._desk.work(
                lambda session: write(session, *target), lambda _: self._desk.done.emit(f"Saved {target[0]}")
            )

    def _result(self, what: str, kinds: Mapping[str, str], write: Callable[[Measurement, Path, str], object]) -> None:
        def checked(session: Session, path: Path, kind: str) -> None:
            if not session.result:
                raise OutputError("The result is out of date. Click Calculate Angle, then export again.")
            write(session.result, path, kind)

        self.write(what, kinds, checked)
