"""Starting the window."""

import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from app.window.main_window import MainWindow
from core.errors import InputError
from core.version import VERSION


def application() -> QApplication:
    existing: object = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    # Without this, Qt ends the process with a crash report.
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("There is no display to open the window on. `gonia --help` lists the commands that need none.")
    created = QApplication(["gonia"])
    created.setOrganizationName("Gonia")
    created.setApplicationName("Gonia")
    created.setApplicationVersion(VERSION)
    created.setDesktopFileName("gonia")
    return created


def launch(files: Sequence[str]) -> int:
    running = application()
    window = MainWindow()
    window.show()
    # The numerical libraries load while the user looks for the logs.
    QTimer.singleShot(100, threading.Thread(target=import_module, args=("app.window.stages",)).start)
    window.opener.open_files([Path(name) for name in files])
    return running.exec()
