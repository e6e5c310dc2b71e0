import pytest
from driver import User
from PySide6.QtCore import QEvent, QSettings, QThread

from tolstudio.ui.application import prepare
from tolstudio.ui.shell.window import MainWindow


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")  # not those of whoever runs the tests
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    prepare(qapp)
    return qapp


@pytest.fixture
def user(application, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr("tolstudio.ui.storage.autosave.recovery_folder", lambda: tmp_path / "recovery")
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    window = MainWindow()
    window.resize(1366, 730)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    user = User(window, qtbot)
    yield user
    application.clipboard().clear()  # the offscreen platform would free its data after Python has ended
    window.shut_down()
    assert not any(thread.isRunning() for thread in application.findChildren(QThread))
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
