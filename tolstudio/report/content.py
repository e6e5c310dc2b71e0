"""Analysing a project, and putting what was found into words, tables and figures."""

import datetime
from collections.abc import Iterator

from tolstudio.engine.allocation.allocate import allocate_problem
from tolstudio.engine.allocation.problem import compile_problem
from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.analysis.study import analyze_assembly, compiled
from tolstudio.engine.analysis.verdict import judging_method
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.geometry import LoopShape, loop_shapes
from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.measured import Measured
from tolstudio.engine.model.project import Dimension, Project
from tolstudio.engine.model.shape_text import shape_text
from tolstudio.engine.model.units import symbol
from tolstudio.engine.numbers import significant, typed
from tolstudio.engine.progress import Progress
from tolstudio.engine.standards.size_text import size_parts
from tolstudio.graphics.source_drawings import DRAWINGS
from tolstudio.graphics.theme import STATUS_COLOURS
from tolstudio.present import allocation, comparison, contributors, extremes
from tolstudio.present.chart import shortened
from tolstudio.present.overall import overall_doubts, overall_text
from tolstudio.present.result_charts import contributors_chart, distribution_chart
from tolstudio.present.table import TextTable
from tolstudio.report.conditions import condition_title, deciding_alone, parts_and_conditions, side_by_side
from tolstudio.report.descriptions import DESCRIPTIONS
from tolstudio.report.linked import chosen_parts, frames, gauge_errors
from tolstudio.report.model import Block, Figure, Heading, Paragraph, Report, Table
from tolstudio.report.patterns import pattern_blocks
from tolstudio.version import NAME, VERSION


def build_report(project: Project, progress: Progress) -> Report:
    if not project.requirements:
        raise InputError("The project has no requirements to report on.")
    assembly = compiled(project)
    analysis = analyze_assembly(assembly, progress=progress)
    shapes, blocks = loop_shapes(assembly), list(_summary(project, analysis.requirements))
    if overall := analysis.overall:
        tone = "warn" if overall_doubts(overall, analysis.cases.values()) else "text"
        blocks.append(Paragraph(overall_text(overall, analysis.cases.values()), tone, strong=True))
    blocks += [Paragraph(f"Warning: {notice.message}", "warn") for notice in analysis.warnings]
    blocks += _assumptions(project, assembly)
    blocks += parts_and_conditions(project)
    for index, result in enumerate(analysis.requirements):
        blocks += _requirement(
            project,
            result,
            [shape for number, shape in enumerate(shapes) if assembly.uses_loop(index, number)],
        )
    blocks += _allocation(project, progress)
    title_block = (
        ("Author", project.author or "–"),
        ("Revision", project.revision or "–"),
        ("Date", datetime.date.today().isoformat()),
        ("Program", f"{NAME} {VERSION}"),
    )
    return Report(
        project, analysis, assembly.nominal_values(), project.title or "Untitled", title_block, tuple(blocks)
    )


def _tone(result: RequirementResult) -> str:
    return STATUS_COLOURS[verdict.status if (verdict := result.verdict()) else "no_limits"]


def _summary(project: Project, results: tuple[RequirementResult, ...]) -> Iterator[Block]:
    if project.description:
        yield Paragraph(project.description)
    rows = []
    for whole in results:
        result = deciding_alone(whole)
        verdict, limited = result.verdict(), result.requirement.has_limits
        status = verdict.status if verdict else "no_limits"
        rows.append(
            (
                f"{comparison.SYMBOLS[status]} {comparison.WORDS[status]}",
                result.name,
                condition_title(result) if project.conditions else "",
                comparison.value_text(result, result.nominal),
                comparison.limits_text(result.requirement, result.unit) if limited else "",
                METHODS[judging_method(result.requirement)].label if limited else "",
                verdict.reason if verdict and limited else "",
            )
        )
    yield Heading("Summary")
    headings = ("Verdict", "Requirement", "Worst condition", "Nominal", "Limits", "Judged by", "Because")
    yield Table(
        TextTable(headings, tuple(rows)).without_empty_columns(), tuple(range(7)), tuple(map(_tone, results))
    )


def _assumptions(project: Project, assembly: Assembly) -> Iterator[Block]:
    settings = project.settings
    yield Heading("Assumptions")
    shifted = any(dimension.mean_shift for dimension in project.dimensions)
    shift = (
        f" Mean shifts {'come on top of' if settings.mean_shift_widens else 'use up part of'} the tolerance, "
        f"with an inflation of {significant(settings.mean_shift_inflation)}."
    )
    yield Paragraph(
        f"Lengths are in {symbol(project.unit)} unless marked. "
        "Each distribution spans its tolerance zone unless it is measured; "
        f"c is 3σ/T. Dimensions are independent{', except as listed' if project.correlations else ''}. "
        "Statistical ranges hold 99.73%. "
        f"Bender multiplies σ by {typed(settings.bender_factor)}.{shift if shifted else ''} "
        f"Monte Carlo has {settings.samples:,} samples, and the seed is {settings.seed}."
    )
    values = assembly.nominal_values()
    tables: dict[tuple[str, ...], list[tuple[str, ...]]] = {
        ("Correlated", "With", "ρ"): [(*pair.between, typed(pair.rho)) for pair in project.correlations],
        ("Definition", "Formula", "At nominal"): [
            (d.name, d.formula, significant(values[d.name], 7)) for d in project.definitions
        ],
        ("Unknown", "Unit", "At nominal"): [
            (u.name, symbol(u.unit or project.unit), significant(values[u.name], 7)) for u in project.unknowns
        ],
        ("Equation",): [(text,) for text in project.equations],
        ("Loop", "Length", "Angle", "Measured from"): [
            row
            for loop in project.loops
            for row in (
                *(
                    (loop.name, v.length, v.direction, "+x" if v.turn is None else "the vector before")
                    for v in loop.vectors
                ),
                *(
                    [(loop.name, "", loop.closing_turn, "closing turn")]
                    if loop.closed and loop.closing_turn
                    else []
                ),
            )
        ],
    }
    yield from (
        Table(TextTable(headings, tuple(rows)), (0, 1, 2, 3)) for headings, rows in tables.items() if rows
    )


def _shape(dimension: Dimension) -> str:
    shape = dimension.distribution
    text = f"{len(shape.values)} measured values" if isinstance(shape, Measured) else shape_text(shape)
    return f"{text}, η={typed(dimension.mean_shift)}" if dimension.mean_shift else text


def _inputs(project: Project, result: RequirementResult) -> Table:
    dimensions, rows = gauge_errors(project) | {each.name: each for each in project.dimensions}, []
    chain = [
        link.dimension for link in result.requirement.source.links if link.dimension in result.sensitivities
    ]
    shares = contributors.shares_of(result).shares
    for name in dict.fromkeys([*chain, *result.sensitivities]):
        dimension, slope, share = dimensions.get(name), result.sensitivities[name], shares.get(name)
        effects = (
            "" if slope is None else significant(slope),
            "" if share is None else contributors.share_text(result, share),
            contributors.interaction_text(result, name),
        )
        if dimension is None:  # a pattern's position zone, which the pattern's own table describes
            rows.append((name, "", "", "", "", "", *effects))
            continue
        size = size_parts(dimension, project.unit, 4)
        nominal = size.nominal if size.has_unit else f"{size.nominal} {symbol(dimension.unit)}".strip()
        rows.append(
            (
                name,
                ": ".join(filter(None, (dimension.part, dimension.description))),
                "chosen" if dimension.selected else nominal,
                f"{dimension.tolerance_class} {size.tolerance}".strip()
                + ", and grows" * bool(dimension.geometric),
                _shape(dimension),
                "" if dimension.inflation is None else f"{dimension.inflation:.2f}",
                *effects,
            )
        )
    table = TextTable(
        (
            "Dimension",
            "Part",
            "Nominal",
            "Tolerance",
            "Distribution",
            "c",
            "Sensitivity",
            "Share",
            "By interaction",
        ),
        tuple(rows),
    )
    table = table.without_empty_columns()
    return Table(
        table,
        tuple(
            i
            for i, heading in enumerate(table.headings)
            if heading in ("Dimension", "Part", "Tolerance", "Distribution")
        ),
    )


def _requirement(project: Project, whole: RequirementResult, shapes: list[LoopShape]) -> Iterator[Block]:
    result = deciding_alone(whole)
    requirement = result.requirement
    yield Heading(result.name, major=True)
    yield Paragraph(comparison.verdict_text(whole), _tone(result), strong=True)
    description = DESCRIPTIONS[requirement.kind](requirement.source)
    yield Paragraph(
        f"Nominal {comparison.value_text(result, result.nominal)}; "
        f"{comparison.limits_text(requirement, result.unit)}. {description.sentence}".rstrip()
    )
    if requirement.description:
        yield Paragraph(requirement.description, "muted")
    yield from side_by_side(whole)
    if requirement.picture:
        yield Figure("The assembly", requirement.picture)
    if DRAWINGS[requirement.kind]:
        yield Figure(description.caption, requirement)
    yield from (Figure(f"Loop {quoted(shape.loop.name)}", shape) for shape in shapes)
    yield from pattern_blocks(project, requirement)
    if result.sensitivities:
        yield Heading("Inputs")
        yield _inputs(project, result)
        if explanation := contributors.shares_explanation(result):
            yield Paragraph(explanation, "muted")
        yield from map(Paragraph, contributors.driver_sentences(result))
    yield from frames(project, result)
    yield from chosen_parts(project, result)
    yield Heading("Methods compared")
    yield Paragraph(result.advice)
    yield from (Paragraph(f"Warning: {notice.message}", "warn") for notice in result.warnings)
    said = {notice.message for notice in result.warnings}
    for other in (whole, *whole.conditions.values()):
        for notice in other.warnings if other.must_hold else ():
            if notice.message not in said:
                said.add(notice.message)
                yield Paragraph(f"Warning ({condition_title(other)}): {notice.message}", "warn")
    table = comparison.compare(result)
    yield Figure("", result)
    yield Table(comparison.by_figure(table))
    proof = extremes.standing_text(result.figures("worst_case"))
    absent = comparison.absences(table)
    yield Paragraph(
        " ".join(filter(None, [proof, comparison.sampling_text(result), *table.notes, *absent])), "muted"
    )
    if sizes := extremes.sizes_table(project, result):
        yield Heading(extremes.SIZES_TITLE)
        yield Table(sizes)
    for caption, chart in (
        ("Distribution", distribution_chart(result)),
        ("Contributors", contributors_chart(result, 12)),
    ):
        if chart:
            yield Figure(f"{caption}: {shortened(result.name, 60)}", chart)


def _allocation(project: Project, progress: Progress) -> Iterator[Block]:
    if project.allocation is None:
        return
    yield Heading("Allocation", major=True)
    try:
        result = allocate_problem(compile_problem(project, progress)).verified(progress)
    except InputError as error:
        yield Paragraph(f"The allocation has no result. {error}", "warn")
        return
    applied = allocation.is_applied(result)
    state = (
        "These are the tolerances analysed above."
        if applied
        else "This is a proposal: the analysis above is of the tolerances before it."
    )
    yield Paragraph(f"{allocation.summary(result)} {state}")
    yield from (Paragraph(f"Warning: {notice.message}", "warn") for notice in result.warnings)
    table = allocation.tolerance_table(result)
    if applied:  # nothing is known of the tolerances that came before
        table = TextTable(
            ("Dimension", "Tolerance", *table.headings[3:]), tuple((r[0], *r[2:]) for r in table.rows)
        )
    yield Table(table)
    if fixed := [d.name for d in project.dimensions if d.name not in project.allocation.free]:
        yield Paragraph(f"Not allocated: {', '.join(fixed)}.", "muted")
    if project.allocation.losses:
        yield Table(allocation.loss_table(project.allocation), (0, 1))
    if result.importance:
        yield Table(
            TextTable(
                ("Factor", "Importance"),
                tuple((name, f"{share:.1%}") for name, share in result.importance.items()),
            )
        )
