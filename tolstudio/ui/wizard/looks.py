"""The wizard's building blocks: panels, cards to choose from, and lists of bars."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QSizePolicy, QTableView, QWidget

from tolstudio.graphics.pens import LEFT, RIGHT, pen, resized, write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.widgets.basics import LayoutItem, column, icon, named

WRAPPED = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop) | int(Qt.TextFlag.TextWordWrap)


def paint_sheet(painter: QPainter, box: QRectF, *, chosen: bool = False, lit: bool = False) -> None:
    """A rounded sheet of paper. It is tinted if `chosen`, and outlined if `lit` by the mouse or the focus."""
    colours = theme()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(colours.colour("accent" if chosen or lit else "line"), 2 if lit else 1))
    for fill in (colours.colour("paper"), colours.colour("accent", 0.13))[: 1 + chosen]:
        painter.setBrush(fill)
        painter.drawRoundedRect(box.adjusted(1.5, 1.5, -1.5, -1.5), 6, 6)


def fit_height(table: QTableView, most_rows: int) -> None:
    """Make a table as tall as its rows, so that the room goes to what is under it."""
    rows = min(table.model().rowCount(), most_rows)
    header = table.horizontalHeader().sizeHint().height()
    scroll_bar = table.horizontalScrollBar().sizeHint().height() * (
        table.isVisible() and table.horizontalHeader().length() > table.width()
    )
    table.setFixedHeight(header + rows * table.verticalHeader().defaultSectionSize() + scroll_bar + 4)


def fill_width(table: QTableView) -> None:
    """Share out any spare width among a table's columns."""
    header = table.horizontalHeader()
    spare = max(table.viewport().width() - header.length(), 0) // max(header.count(), 1)
    for index in range(header.count()):
        header.resizeSection(index, header.sectionSize(index) + spare)


@guarded
class Paper(QWidget):
    """A column of things on a sheet."""

    def __init__(self, *items: LayoutItem) -> None:
        super().__init__()
        self.setLayout(column(*items, margin=12, spacing=6))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_sheet(painter, QRectF(self.rect()))


@guarded
class OptionCard(QAbstractButton):
    """One of several options, with its picture and a sentence about it."""

    def __init__(self, title: str, about: str, picture: str) -> None:
        super().__init__()
        self._about = about
        self.setText(title)
        self.setIcon(icon(picture))
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setAccessibleDescription(about)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        named(self, title, about)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 3 * self.fontMetrics().height() + 14)

    def sizeHint(self) -> QSize:
        return QSize(220, 4 * self.fontMetrics().height() + 16)

    def paintEvent(self, event: QPaintEvent) -> None:
        line, colours = self.fontMetrics().height(), theme()
        with QPainter(self) as painter:
            paint_sheet(
                painter,
                QRectF(self.rect()),
                chosen=self.isChecked(),
                lit=self.hasFocus() or self.underMouse(),
            )
            roomy = self.height() > 4.5 * line  # then the picture is larger, and has a column of its own
            top, side = max(8, (self.height() - 4 * line) // 2 + 4 * roomy), 2 * line if roomy else line + 3
            self.icon().paint(painter, QRect(11, top - 1, side, side))
            title = QRectF(side + 19, top, self.width() - side - 29, line)
            painter.setFont(resized(self.font(), bold=True))
            write(painter, title, self.text(), colours.colour("accent" if self.isChecked() else "text"), LEFT)
            write(painter, title, "✓" * self.isChecked(), colours.colour("accent"), RIGHT)
            painter.setFont(resized(self.font(), 0.92))
            painter.setPen(colours.colour("muted"))
            painter.drawText(
                self.rect().adjusted(side + 19 if roomy else 12, top + line + 4, -8, -3), WRAPPED, self._about
            )


class Options(QWidget):
    """Cards in a grid, of which one is chosen. `options` has each key's title and sentence."""

    def __init__(
        self,
        options: Mapping[str, tuple[str, str]],
        pictures: Mapping[str, str],
        across: int,
        choose: Callable[[str], None],
    ) -> None:
        super().__init__()
        self.cards = {key: OptionCard(*words, pictures.get(key, "tune")) for key, words in options.items()}
        self._choose = choose
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for index, (key, card) in enumerate(self.cards.items()):
            grid.addWidget(card, *divmod(index, across))
            card.toggled.connect(partial(self._toggle, key))

    def _toggle(self, key: str, checked: bool) -> None:
        if checked:
            self._choose(key)

    def show_choice(self, key: str) -> None:
        self.cards[key].blockSignals(True)
        self.cards[key].setChecked(True)
        self.cards[key].blockSignals(False)
        self.setFocusProxy(self.cards[key])


class Bar(NamedTuple):
    """`mark` is a length to compare the bar with, such as what it was before."""

    name: str
    length: float
    text: str
    colour: str = "accent"
    mark: float | None = None


@guarded
class Bars(QWidget):
    """Named bars on one scale, from the top down. Those that do not fit are counted in the last line."""

    def __init__(self, name: str, *, inline: bool = False) -> None:
        """With `inline`, a bar is beside its name, not under it."""
        super().__init__()
        self._inline = inline
        self.bars: Sequence[Bar] = ()
        self._full = 1.0
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)

    def show_bars(self, bars: Sequence[Bar], full: float = 0) -> None:
        self.bars = bars
        self._full = max([full, *(max(bar.length, bar.mark or 0) for bar in bars)]) or 1.0
        self.setAccessibleDescription("; ".join(f"{bar.name}: {bar.text}" for bar in bars))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, min(len(self.bars), 4 if self._inline else 8) * (self.fontMetrics().height() + 16))

    def paintEvent(self, event: QPaintEvent) -> None:
        line, colours, width = self.fontMetrics().height(), theme(), self.width() - 2
        least, most = (line - 1, 1.6 * line) if self._inline else (line + 13, 3.8 * line)
        pitch = min(max(self.height() / (len(self.bars) or 1), least), most)
        shown = (
            len(self.bars)
            if len(self.bars) * pitch <= self.height() + 1
            else int(max(self.height() - line, 0) / pitch)
        )
        thickness = line / 2 if self._inline else min(pitch - line - 8, 14)
        left = 0.66 * width if self._inline else 0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.4)
            for index, bar in enumerate(self.bars[:shown]):
                words = QRectF(0, index * pitch, width, line)
                write(painter, words, bar.text, colours.colour("text"), RIGHT)
                taken = width - left if self._inline else self.fontMetrics().horizontalAdvance(bar.text) + 8
                write(painter, words.adjusted(0, 0, -taken, 0), bar.name, colours.colour("text"), LEFT)
                track = QRectF(
                    left,
                    words.top() + line / 4 if self._inline else words.bottom() + 2,
                    width - left,
                    thickness,
                )
                painter.setPen(Qt.PenStyle.NoPen)
                for share, colour in (
                    (1, colours.colour("line", 0.5)),
                    (bar.length / self._full, colours.colour(bar.colour)),
                ):
                    painter.setBrush(colour)
                    painter.drawRoundedRect(QRectF(left, track.top(), track.width() * share, thickness), 3, 3)
                if bar.mark is not None:
                    x = left + max(track.width() * bar.mark / self._full, 1)
                    painter.setPen(pen(colours.colour("text"), 2))
                    painter.drawLine(QPointF(x, track.top() - 2), QPointF(x, track.bottom() + 2))
            if more := len(self.bars) - shown:
                write(
                    painter,
                    QRectF(0, shown * pitch, width, line),
                    f"and {more} more",
                    colours.colour("muted"),
                    LEFT,
                )
