"""What the program remembers between runs, apart from projects."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

RECENT_FILES = 8


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "tolstudio", "tolstudio")


def recovery_folder() -> Path:
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(data) / "tolstudio" / "recovery"


def saved_layout(name: str) -> QByteArray:
    """Empty if there is none, which Qt then ignores."""
    state = preferences().value(f"layout/{name}")
    return state if isinstance(state, QByteArray) else QByteArray()


def remember_layout(name: str, state: QByteArray) -> None:
    preferences().setValue(f"layout/{name}", state)


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).split("\n") if line]


def remember_file(path: Path, *, keep: bool = True) -> None:
    paths = [path] * keep + [other for other in recent_files() if other != path]
    preferences().setValue("recent", "\n".join(map(str, paths[:RECENT_FILES])))
