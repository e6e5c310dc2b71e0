"""A chart on screen, drawn by pyqtgraph."""

import html
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGraphicsPolygonItem, QStackedLayout, QWidget

import pyqtgraph as pg  # isort: skip (it takes the Qt binding that is already loaded)

from tolstudio.graphics.chart_drawing import paint_chart
from tolstudio.graphics.legend import paint_legend
from tolstudio.graphics.pens import CENTRE, polygon
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import Axis, Chart, ReferenceLine, Series
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.widgets.basics import boxed, column, hint
from tolstudio.ui.widgets.pictures import PictureActions


@guarded
class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.series: list[Series] = []
        self.setFixedHeight(self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().colour("paper"))
            paint_legend(painter, QRectF(self.rect()), theme(), self.series)


@guarded
class ChartView(QWidget):
    """Shows a chart, or says why there is none. The wheel zooms, and a double click resets the view."""

    limit_dragged = Signal(str, float, object)
    """The reference's key, its new value, and a gesture that is the same for the whole drag."""
    limit_dropped = Signal()

    def __init__(self, name: str, *, zoom: bool = False) -> None:
        self.chart: Chart | None = None
        self._framed: object = None
        self._items: list[Any] = []
        self.draggable = False
        self._gesture: object = None
        super().__init__()
        self.setAccessibleName(name)
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMinimumSize(120, 80)
        self.plot.setAntialiasing(True)
        self.plot.hideButtons()
        self.plot.setMouseEnabled(x=zoom, y=False)
        self.plot.disableAutoRange()
        for side in ("bottom", "left", "right"):
            # Only before it has a label and a range: later, this leaves the numbers scaled by 1000.
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        self.plot.plotItem.layout.setContentsMargins(4, 6, 12, 4)
        self.plot.scene().sigMouseClicked.connect(lambda event: self._frame() if event.double() else None)
        self._legend, self._why = _Legend(), hint("")
        self._why.setAlignment(CENTRE)
        PictureActions(self, lambda: partial(paint_chart, chart=self.chart) if self.chart else None)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._why)
        self._stack.addWidget(boxed(column(self._legend, (self.plot, 100), None, spacing=0)))

    def show_chart(self, chart: Chart | None, otherwise: str = "") -> None:
        self.chart = chart
        self._why.say("" if chart else otherwise)
        self._stack.setCurrentIndex(chart is not None)
        if chart is None:
            return
        colours, view = theme(), self.plot.getViewBox()
        # While results stream in only the series change, and the rest is slow to rebuild.
        axes = ((axis.title, axis.log, axis.tick_levels()) for axis in (chart.x, chart.y))
        frame = colours, chart.references, chart.right_ticks, *axes
        if self._gesture is None:  # nothing may move under the mouse
            if frame != self._framed:
                self._framed = frame
                self._furnish(chart, colours)
            self._frame()
        for item in self._items:
            view.removeItem(item)
        self._items = [_item(chart, series, colours) for series in chart.series]
        for item in self._items:
            view.addItem(item, ignoreBounds=True)
        bars = any(series.kind == "bars" for series in chart.series)
        self.plot.setMaximumHeight(round(60 + 36 * (chart.y.high - chart.y.low)) if bars else 2**20)
        self._legend.series = chart.legend
        self._legend.setVisible(bool(chart.legend))
        self._legend.update()

    def _furnish(self, chart: Chart, colours: Theme) -> None:
        self.plot.clear()
        self.plot.setBackground(colours.colour("paper"))
        self._set_axis("bottom", chart.x, colours)
        self._set_axis("left", chart.y, colours)
        self.plot.showAxis("right", bool(chart.right_ticks))
        if chart.right_ticks:
            self._set_axis("right", Axis("", 0, 1, ticks=chart.right_ticks), colours)
        for reference in chart.references:
            line = _line(chart, reference, colours)
            line.setZValue(1e6)
            self.plot.addItem(line)
            if self.draggable and reference.key:
                line.setMovable(True)
                line.setHoverPen(pg.mkPen(colours.colour(reference.colour), width=5))
                line.setCursor(Qt.CursorShape.SizeHorCursor)
                line.sigDragged.connect(partial(self._drag, reference.key))
                line.sigPositionChangeFinished.connect(self._drop)

    def _drag(self, key: str, line: Any) -> None:
        self._gesture = self._gesture or object()
        line.label.setFormat(key)
        self.limit_dragged.emit(key, float(line.value()), self._gesture)

    def _drop(self) -> None:
        self._gesture = self._framed = None
        self.limit_dropped.emit()
        QTimer.singleShot(0, self, lambda: self.show_chart(self.chart))

    def _frame(self) -> None:
        if self.chart:
            self.plot.setRange(xRange=self.chart.x.span, yRange=self.chart.y.span, padding=0)

    def _set_axis(self, side: str, axis: Axis, colours: Theme) -> None:
        item = self.plot.getAxis(side)

        item.logMode = axis.log
        item.setPen(colours.colour("line" if axis.ticks else "muted"))
        item.setTextPen(colours.colour("text"))
        item.setLabel(html.escape(axis.title) or None, color=colours.muted)
        item.autoSIPrefixScale = 1.0
        item.setTicks(axis.tick_levels())
        item.setStyle(maxTickLevel=1, tickLength=0 if axis.ticks else 4, hideOverlappingLabels=False)
        if side != "bottom":
            labels = [text for _, text in axis.ticks or ()]
            item.setWidth(
                max(map(self.fontMetrics().horizontalAdvance, labels)) + 12 + 18 * bool(axis.title)
                if labels
                else None
            )

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart:
            with QPainter(self) as painter:
                painter.fillRect(event.rect(), theme().colour("paper"))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.show_chart(self.chart)
        super().changeEvent(event)


def _item(chart: Chart, series: Series, colours: Theme) -> object:
    colour = colours.colour(series.colour, series.opacity)
    x, y = chart.x.placed(series.x), chart.y.placed(series.y)
    if series.kind == "area":
        area = QGraphicsPolygonItem(polygon(*chart.outline(series)))
        area.setPen(pg.mkPen(None))
        area.setBrush(colour)
        return area
    if series.kind == "bars":
        return pg.BarGraphItem(x0=np.zeros(len(x)), x1=x, y=y, height=0.66, brush=colour, pen=pg.mkPen(None))
    if series.kind == "points":
        return pg.ScatterPlotItem(x, y, size=7 if len(x) < 60 else 4, brush=colour, pen=None)
    style = Qt.PenStyle.DashLine if series.kind == "dashes" else Qt.PenStyle.SolidLine
    return pg.PlotCurveItem(
        x, y, pen=pg.mkPen(colour, width=2, style=style), connect="finite", antialias=True
    )


def _line(chart: Chart, reference: ReferenceLine, colours: Theme) -> Any:
    colour = colours.colour(reference.colour)
    label: dict[str, object] = {
        "position": 0.95 if reference.vertical else 0.08,
        "color": colour,
        "fill": colours.colour("paper", 0.8),
    }
    near = 0 if chart.x.log else (chart.x.high - chart.x.low) / 5
    if reference.vertical and any(
        other.vertical and 0 < reference.value - other.value < near for other in chart.references
    ):
        label["position"] = 0.85
    if not reference.vertical:  # the lower of two lines has its label under it, so that they do not collide
        under = any(other.value > reference.value and not other.vertical for other in chart.references)
        label["anchors"] = [(0.5, 0 if under else 1)] * 2
    return pg.InfiniteLine(
        float((chart.x if reference.vertical else chart.y).placed(reference.value)),
        angle=90 if reference.vertical else 0,
        pen=pg.mkPen(colour, width=1.2),
        label=reference.label.replace("{", "{{").replace("}", "}}") or None,
        labelOpts=label,
    )
