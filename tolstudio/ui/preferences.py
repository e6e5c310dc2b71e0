"""What the program remembers between runs, apart from projects."""

from pathlib import Path

from PySide6.QtCore import QSettings

RECENT_FILES = 8


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "tolstudio", "tolstudio")


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).split("\n") if line]


def remember_file(path: Path, *, keep: bool = True) -> None:
    paths = [path] * keep + [other for other in recent_files() if other != path]
    preferences().setValue("recent", "\n".join(map(str, paths[:RECENT_FILES])))
