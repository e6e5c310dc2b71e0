"""A report on pages. Lengths are in 96ths of an inch, and everything but pictures is vectors."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QLineF, QMarginsF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from tolstudio.engine.progress import Progress
from tolstudio.graphics.pens import LEFT, RIGHT, pen, write
from tolstudio.graphics.rendering import Paint, contents, new_buffer, print_font
from tolstudio.graphics.theme import LIGHT
from tolstudio.present.table import TextTable
from tolstudio.report.figures import drawings, ensure_fonts
from tolstudio.report.model import Figure, Heading, Paragraph, Report, Table
from tolstudio.version import NAME, VERSION

PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
MARGIN = 60
LINE = 15
PADDING = 5
LONGEST_ROW = 30


def wrapped(text: str, font: QFont, width: float) -> list[str]:
    measure, lines = QFontMetricsF(font).horizontalAdvance, []
    for paragraph in text.splitlines() or [""]:
        line = ""
        for word in re.findall(r"\S+\s*", paragraph):
            for piece in [word] if measure(word.rstrip()) <= width else word:
                if line and measure((line + piece).rstrip()) > width:
                    lines.append(line.rstrip())
                    line = ""
                line += piece
        lines.append(line.rstrip())
    return lines


def _column_widths(wanted: list[float], width: float) -> list[float]:
    """Narrow columns get all that they want, and the wide ones share what is left."""
    if sum(wanted) <= width:
        return [each + min((width - sum(wanted)) / len(wanted), 60) for each in wanted]
    left = width
    for done, narrowest in enumerate(sorted(wanted)):
        if narrowest > (cap := left / (len(wanted) - done)):
            break
        left -= narrowest
    return [min(each, cap) for each in wanted]


class _Pages:
    """Lays everything out first, as each page's footer needs the number of pages."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self._bottom = width - 2 * MARGIN, height - MARGIN
        self.pages: list[list[Callable[[QPainter], None]]] = [[]]
        self._y: float = MARGIN

    def need(self, height: float) -> bool:
        """Begin a new page if this one lacks the room, and say whether it did."""
        full = self._y + height > self._bottom and self._y > MARGIN
        if full:
            self.pages.append([])
            self._y = MARGIN
        return full

    def _draw(self, paint: Callable[[QPainter], None]) -> None:
        self.pages[-1].append(paint)

    def _text(self, box: QRectF, text: str, font: QFont, tone: str, *, right: bool = False) -> None:
        def paint(painter: QPainter) -> None:
            painter.setFont(font)
            write(
                painter,
                box.adjusted(-20 * right, 0, 20 * (not right), 0),
                text,
                LIGHT.colour(tone),
                RIGHT if right else LEFT,
            )

        self._draw(paint)

    def _rule(self, width: float, tone: str) -> None:
        line = QLineF(MARGIN, self._y, MARGIN + width, self._y)

        def paint(painter: QPainter) -> None:
            painter.setPen(pen(LIGHT.colour(tone), 0.7))
            painter.drawLine(line)

        self._draw(paint)

    def lines(self, text: str, font: QFont, tone: str = "text") -> None:
        height = max(LINE, 1.35 * font.pixelSize())
        for line in wrapped(text, font, self.width):
            self.need(height)
            self._text(QRectF(MARGIN, self._y, self.width, height), line, font, tone)
            self._y += height
        self._y += 5

    def title_block(self, report: Report) -> None:
        self.lines("Tolerance analysis", print_font(), "muted")
        self.lines(report.title, print_font(22, bold=True))
        labels, values = zip(*report.title_block, strict=True)
        self.table(Table(TextTable(labels, (values,)), tuple(range(len(labels)))), fill=True)

    def heading(self, block: Heading) -> None:
        self.need(0.62 * self._bottom if block.major else 7 * LINE)
        self._y += 0 if self._y == MARGIN else 22 if block.major else 8
        self.lines(
            block.text, print_font(17 if block.major else 13, bold=True), "accent" if block.major else "text"
        )

    def table(self, block: Table, *, fill: bool = False) -> None:
        table, plain, bold = block.table, print_font(10), print_font(10, bold=True)
        measure, measure_bold = (QFontMetricsF(font).horizontalAdvance for font in (plain, bold))
        wanted = [
            max([measure_bold(heading), *(measure(row[column]) for row in table.rows)]) + 2 * PADDING + 1
            for column, heading in enumerate(table.headings)
        ]
        widths = _column_widths(wanted, self.width)
        widths = [each * (self.width / sum(widths) if fill else 1) for each in widths]

        def cells(row: tuple[str, ...], font: QFont) -> list[list[str]]:
            return [wrapped(text, font, width - 2 * PADDING) for text, width in zip(row, widths, strict=True)]

        def put(lines: list[list[str]], font: QFont, tone: str, rule: str) -> None:
            x = float(MARGIN)
            for column, (texts, width) in enumerate(zip(lines, widths, strict=True)):
                for number, text in enumerate(texts):
                    box = QRectF(
                        x + PADDING, self._y + 1 + number * (LINE - 2), width - 2 * PADDING, LINE - 1
                    )
                    self._text(box, text, font, "text" if column else tone, right=column not in block.words)
                x += width
            self._y += 3 + (LINE - 2) * max(map(len, lines))
            self._rule(sum(widths), rule)

        header = partial(put, cells(table.headings, bold), bold, "text", "text")
        self.need((LINE + 1) * (len(table.rows) + 1 if len(table.rows) < 14 else 4))
        header()
        for number, row in enumerate(table.rows):
            lines = cells(row, plain)
            for start in range(0, max(map(len, lines)), LONGEST_ROW):
                part = [texts[start : start + LONGEST_ROW] for texts in lines]
                if self.need(3 + (LINE - 2) * max(map(len, part))):
                    header()
                put(part, plain, block.tones[number] if block.tones else "text", "line")
        self._y += 10

    def figure(self, caption: str, paint: Paint, height: float) -> None:
        self.need(height + (LINE + 9) * bool(caption))
        if caption:
            self._y += 4
            self.lines(caption, print_font(bold=True), "muted")
        area = QRectF(MARGIN, self._y, self.width, height)

        def draw(painter: QPainter) -> None:
            painter.setFont(print_font(10))
            paint(painter, area, LIGHT)

        self._draw(draw)
        self._y += height + 8


def to_pdf(report: Report, paper: str, progress: Progress) -> bytes:
    ensure_fonts()
    size = QPageSize(PAPERS[paper])
    page = size.size(QPageSize.Unit.Inch) * 96
    pages = _Pages(page.width(), page.height())
    pages.title_block(report)
    for block in report.blocks:
        progress.check()
        if isinstance(block, Heading):
            pages.heading(block)
        elif isinstance(block, Paragraph):
            pages.lines(block.text, print_font(bold=block.strong), block.tone)
        elif isinstance(block, Figure):
            for number, (paint, height) in enumerate(drawings(block, report)):
                pages.figure(f"{block.caption} (continued)" if number else block.caption, paint, height)
        else:
            pages.table(block)
    buffer = new_buffer()
    writer = QPdfWriter(buffer)
    writer.setPageSize(size)
    writer.setPageMargins(QMarginsF())
    writer.setResolution(960)
    writer.setTitle(report.title)
    writer.setCreator(f"{NAME} {VERSION}")
    revision = f", revision {report.project.revision}" if report.project.revision else ""
    with QPainter(writer) as painter:
        painter.scale(10, 10)
        for number, items in enumerate(pages.pages, 1):
            progress.report(number / len(pages.pages), "Report")
            if number > 1:
                writer.newPage()
            for draw in items:
                painter.save()
                draw(painter)
                painter.restore()
            painter.setFont(print_font(9))
            footer = QRectF(MARGIN, page.height() - MARGIN + 14, pages.width, LINE)
            write(
                painter, footer.adjusted(0, 0, -110, 0), report.title + revision, LIGHT.colour("muted"), LEFT
            )
            write(painter, footer, f"Page {number} of {len(pages.pages)}", LIGHT.colour("muted"), RIGHT)
    return contents(buffer)
