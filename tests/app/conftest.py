import pytest
from PyQt6.QtWidgets import QApplication

from app.driver import Driver, keep_settings_in
from app.window.main_window import MainWindow


@pytest.fixture
def driver(qapp, qtbot, tmp_path):
    qapp.setOrganizationName("Gonia tests")
    keep_settings_in(str(tmp_path / "settings"))
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    yield Driver(window)
    window.desk.shut_down()
    window.hide()
    leaked = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    for widget in (*leaked, window):
        widget.deleteLater()
    assert not leaked


@pytest.fixture
def window(driver):
    return driver.window


@pytest.fixture
def calculated(driver, walk_files):
    """The window, with the simulated walk opened and calculated."""
    driver.expect_files(*walk_files)
    driver.choose("Open")
    driver.click(driver.window.steps.angle.calculate)
    return driver.window
