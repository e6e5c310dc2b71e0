"""A report as one web page that needs no other file."""

import base64
from importlib import resources

import jinja2
from PySide6.QtCore import QSize

from tolstudio.graphics.rendering import as_svg
from tolstudio.graphics.theme import LIGHT
from tolstudio.report.figures import drawings, ensure_fonts
from tolstudio.report.model import Figure, Report

WIDTH = 760


def to_html(report: Report) -> bytes:
    def images(figure: Figure) -> list[str]:
        return [
            base64.b64encode(as_svg(paint, QSize(WIDTH, height))).decode()
            for paint, height in drawings(figure, report)
        ]

    ensure_fonts()
    source = (resources.files("tolstudio.resources") / "templates" / "report.html").read_text("utf-8")
    template = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    ).from_string(source)
    blocks = [(type(block).__name__, block) for block in report.blocks]
    return template.render(report=report, blocks=blocks, images=images, theme=LIGHT, width=WIDTH).encode(
        errors="replace"
    )
