"""The light and the dark scheme, as palettes."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from tolstudio.graphics.theme import DARK, LIGHT, Theme
from tolstudio.ui.base.preferences import preferences

SCHEMES = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}
ICON_COLOUR = QColor(LIGHT.muted)
"""Icons read this one object whenever they are painted, so changing it in place recolours them all."""

_Role = QPalette.ColorRole
_ROLES = {
    "paper": (_Role.Base, _Role.ToolTipBase),
    "stripe": (_Role.AlternateBase,),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText, _Role.HighlightedText),
    "muted": (_Role.PlaceholderText,),
    "line": (_Role.Mid,),
    "accent": (_Role.Link, _Role.Accent),
    "selection": (_Role.Highlight,),
}


def theme() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def chosen_scheme() -> str:
    return str(preferences().value("scheme", "system"))


def choose_scheme(scheme: str) -> None:
    preferences().setValue("scheme", scheme)
    apply_scheme()


def apply_scheme() -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    colours = {"light": LIGHT, "dark": DARK}.get(chosen_scheme(), DARK if system_is_dark else LIGHT)
    ICON_COLOUR.setRgb(colours.colour("muted").rgb())
    palette = QPalette(colours.colour("window"), colours.colour("window"))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, colours.colour(name))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, colours.colour("muted", 0.65))
    QApplication.setPalette(palette)
    if colours is DARK:  # the style outlines these in a darker shade, which does not show
        palette.setColor(_Role.Base, colours.colour("line"))
    for kind in ("QMenu", "QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]  # it takes text, not bytes
