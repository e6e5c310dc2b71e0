"""What a report says about a hole pattern."""

from collections.abc import Iterator

from tolstudio.engine.model.project import Project, Requirement
from tolstudio.engine.model.units import symbol
from tolstudio.engine.standards.fastener_rule import fastener_rule
from tolstudio.present import patterns
from tolstudio.report.model import Block, Heading, Paragraph, Table


def pattern_blocks(project: Project, requirement: Requirement) -> Iterator[Block]:
    """Its sizes, frames, assumptions and points. Nothing for any other kind."""
    if (pattern := requirement.pattern) is None:
        return
    yield Heading("Hole pattern")
    yield Table(patterns.features_table(project, pattern), (0, 1, 2, 3, 4))
    yield Paragraph(" ".join(patterns.assumptions(pattern)))
    points = patterns.points_table(pattern, project.unit)
    yield Table(points.folded(min(3, len(points.rows) // 2 or 1)), ())


def rule_blocks(project: Project, requirement: Requirement) -> Iterator[Block]:
    """The fastener rule's answer, with its working. Nothing for what is not a pattern."""
    if rule := fastener_rule(project, requirement):
        yield Heading(patterns.RULE_TITLE)
        yield Paragraph(patterns.rule_headline(rule, project.unit))
        yield from (Paragraph(note, "muted") for note in patterns.rule_notes(rule))
        working = patterns.rule_table(rule, project.unit)
        terms = "; ".join(f"{term}: {value}" for term, value in working.rows)
        yield Paragraph(f"{terms}. All are diameters, in {symbol(project.unit)}.", "muted")
