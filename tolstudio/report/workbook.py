"""A report as a workbook: its text and tables, and for each chain a sheet of live formulas."""

import io
import re
from collections.abc import Iterable
from itertools import count
from typing import Any

import openpyxl
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.assembly.copula import Copula
from tolstudio.engine.assembly.variate import Variate
from tolstudio.engine.faults import listed, quoted
from tolstudio.engine.model.project import Dimension, Project
from tolstudio.engine.model.shape_text import shape_text
from tolstudio.engine.model.shapes import Normal
from tolstudio.engine.numbers import MINUS, UNSIGNED, read_number
from tolstudio.files.sheets.reading import EXPORTED_CHAIN, EXPORTED_REPORT, INFLATION
from tolstudio.present.comparison import places_of
from tolstudio.report.model import Heading, Paragraph, Report, Table, plain_blocks

LONGEST_TEXT = 32_000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
INPUTS = (
    "Name",
    "Nominal",
    "Upper deviation",
    "Lower deviation",
    "Sensitivity",
    "Unit",
    "Distribution",
    "Mean shift",
    "Tolerance class",
    "Part",
    "Description",
)
WORKINGS = (
    "To project unit",
    INFLATION,
    "Mean offset / T",
    "Half-width T",
    "Zone middle",
    "Process mean",
    "Effect a·σ",
)


class CellFormula(str):
    """Text that is written to a cell as a spreadsheet formula. All other text stays text."""

    __slots__ = ()


def _append(sheet: Any, *values: object, bold: bool = False) -> int:
    """Add a row and return its number, which the sheet could only find by going through all of its cells."""
    cells: list[Any] = [WriteOnlyCell(sheet) for _ in values or [None]]
    sheet.append(cells)
    for cell, value in zip(cells, values, strict=False):
        if isinstance(value, str) and not isinstance(value, CellFormula):
            cell.value = _NOT_IN_XML.sub("", value)[:LONGEST_TEXT] or None
            if cell.value:
                cell.data_type, cell.quotePrefix = "s", value[0] in "=+-@"
        else:
            cell.value = str(value) if isinstance(value, CellFormula) else value
        if bold:
            cell.font = Font(bold=True)
    return int(cells[0].row)


def _set_widths(sheet: Any, widths: list[int]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0


def _align(sheet: Any, row: int, right: Iterable[int]) -> None:
    for column in right:
        sheet.cell(row, column).alignment = Alignment(horizontal="right", wrap_text=True)


def _as_number(text: str) -> float | str:
    return (
        read_number(text)
        if re.fullmatch(rf"{MINUS}?{UNSIGNED}", text) and len(text) < 20 and "e" not in text
        else text
    )


def _write_report(sheet: Any, report: Report) -> None:
    _append(sheet, EXPORTED_REPORT, bold=True)
    for pair in (("Project", report.title), *report.title_block.facts, *report.title_block.signers):
        _append(sheet, *pair)
    for block in plain_blocks(report.blocks):
        if isinstance(block, Heading):
            _append(sheet)
            sheet.cell(_append(sheet, block.text), 1).font = Font(bold=True, size=14 if block.major else 11)
        elif isinstance(block, Paragraph):
            row = _append(sheet, block.text, bold=block.strong)
            sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=8)
            sheet.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="top")
            sheet.row_dimensions[row].height = min(
                15 * sum(len(line) // 150 + 1 for line in block.text.split("\n")), 400
            )
        elif isinstance(block, Table):
            for number, cells in enumerate((block.table.headings, *block.table.rows)):
                numeric = [bool(number) and (column not in block.words) for column in range(len(cells))]
                row = _append(
                    sheet,
                    *(_as_number(t) if n else t for t, n in zip(cells, numeric, strict=True)),
                    bold=not number,
                )
                _align(sheet, row, (column + 1 for column in range(len(cells)) if column not in block.words))
    _set_widths(sheet, [24, *[20] * 8])


def _distribution_text(dimension: Dimension, variate: Variate) -> str:
    """The distribution as text. Measured values too many for a cell are replaced by their mean and σ."""
    text = shape_text(dimension.distribution)
    return (
        text
        if len(text) <= LONGEST_TEXT
        else shape_text(Normal(mean=variate.mean / variate.factor, std=variate.std / variate.factor))
    )


def _write_chain(sheet: Any, project: Project, result: RequirementResult) -> None:
    requirement, by_name = result.requirement, {dimension.name: dimension for dimension in project.dimensions}
    names = list(dict.fromkeys(link.dimension for link in requirement.source.links))
    variates = [Variate.of(by_name[name], project.unit) for name in names]
    pairs = [pair for pair in project.correlations if set(pair.between) <= set(names)]
    _append(sheet, EXPORTED_CHAIN, bold=True)
    facts = {
        "Requirement": result.name,
        "Project unit": project.unit,
        "Lower limit": requirement.min,
        "Upper limit": requirement.max,
        "Target ppm": requirement.target_ppm,
        "Bender factor": project.settings.bender_factor,
        "Judge by": METHODS[requirement.check].label if requirement.check else "Auto",
        "Mean shift widens": "yes" if project.settings.mean_shift_widens else "no",
        "Mean shift inflation": project.settings.mean_shift_inflation,
        **({} if requirement.target_cpk is None else {"Target Cpk": requirement.target_cpk}),
    }
    for fact in facts.items():
        _align(sheet, _append(sheet, *fact), [2])
    first = len(facts) + len(pairs) + 9
    last = first + len(names) - 1
    a, t, middle, mean, effect = (f"${column}${first}:${column}${last}" for column in "EOPQR")

    crossed = ""
    for row, pair in enumerate(pairs, len(facts) + 2):
        rows = [names.index(name) for name in pair.between]
        copula = Copula.among([variates[row] for row in rows], {pair.between: pair.rho})
        effective = float((copula.value_root @ copula.value_root)[0, 1]) if copula else 0.0
        normal = all(variates[row].shape.type == "normal" for row in rows)
        covariance = CellFormula(f"=2*E{row}*R{first + rows[0]}*R{first + rows[1]}")
        _append(
            sheet,
            "Correlation",
            *pair.between,
            pair.rho,
            CellFormula(f"=D{row}") if normal else effective,
            covariance,
        )
        crossed = f"+SUM(F{len(facts) + 2}:F{row})"
    _append(sheet)
    _append(
        sheet,
        "Live result",
        "Lowest",
        "Highest",
        "Centre",
        "σ",
        "ppm below",
        "ppm above",
        "",
        "As exported: lowest",
        "highest",
        bold=True,
    )
    _align(sheet, sheet.max_row, range(2, 11))
    centre, reach, rss = f"SUMPRODUCT({a},{middle})", f"SUMPRODUCT(ABS({a}),{t})", sheet.max_row + 2
    methods = {
        "worst_case": ("Worst case", f"={centre}", None),
        "rss": ("RSS", f"=SUMPRODUCT({a},{mean})", f"=SQRT(MAX(SUMSQ({effect}){crossed},0))"),
        "bender": ("Bender", f"=D{rss}", f"=B7*E{rss}"),
    }
    for key, (label, middle_formula, sigma) in methods.items():
        row, figures = sheet.max_row + 1, result.figures(key)
        half = f"3*E{row}" if sigma else reach
        rates = [
            f'=IF(OR(B{n}="",E{row}=0),"",1000000*NORMSDIST({sign}(B{n}-D{row})/E{row}))'
            for n, sign in ((4, ""), (5, "-"))
        ]
        formulas = (
            f"=D{row}-{half}",
            f"=D{row}+{half}",
            middle_formula,
            sigma,
            *(rates if sigma else (None, None)),
        )
        _append(
            sheet,
            label,
            *(text and CellFormula(text) for text in formulas),
            None,
            *((figures.min, figures.max) if figures else ()),
        )
        sheet.cell(row, 6).number_format = sheet.cell(row, 7).number_format = "[>=0.01]0.00;0.0E+00"
        for column in (2, 3, 4, 5, 9, 10):
            sheet.cell(row, column).number_format = f"0.{'0' * min(max(places_of(result), 1), 12)}"
    _append(sheet)
    _append(sheet, *INPUTS, *WORKINGS, "Share as exported" if pairs else "Share of variance", bold=True)
    _align(sheet, sheet.max_row, (2, 3, 4, 5, 8, *range(12, 20)))
    for row, variate in enumerate(variates, first):
        _write_row(
            sheet,
            row,
            project,
            by_name[variate.name],
            variate,
            result.sensitivities[variate.name] or 0.0,
            f"SUMSQ({effect})",
        )
        if pairs:  # with correlation a share needs the root of a matrix, which no formula gives
            sheet.cell(row, 19).value = result.contributions[variate.name]
    _set_widths(sheet, [24, *[16] * (len(INPUTS) + len(WORKINGS))])
    sheet.freeze_panes = "B1"


def _write_row(
    sheet: Any, r: int, project: Project, dimension: Dimension, variate: Variate, slope: float, variance: str
) -> None:
    shape = dimension.distribution
    placed = shape.has_measured_figure
    _append(
        sheet,
        *(
            dimension.name,
            dimension.nominal,
            dimension.upper,
            dimension.lower,
            slope,
            dimension.unit or project.unit,
        ),
        *(
            _distribution_text(dimension, variate),
            dimension.mean_shift,
            dimension.tolerance_class,
            dimension.part,
            dimension.description,
        ),
        *(
            variate.factor,
            None if shape.is_measured else shape.inflation,
            None if placed else shape.moments.mean,
        ),
        CellFormula(f"=L{r}*(C{r}-D{r})/2"),
        CellFormula(f"=L{r}*(B{r}+(C{r}+D{r})/2)"),
        variate.mean if placed else CellFormula(f"=P{r}+N{r}*O{r}"),
        CellFormula(f"=E{r}*{variate.std!r}" if shape.is_measured else f"=E{r}*M{r}*O{r}/3"),
        CellFormula(f"=IF({variance}>0,R{r}^2/{variance},0)"),
    )
    sheet.cell(r, 19).number_format = "0.0%"
    for column in (13, 14, 17, 18):
        sheet.cell(r, column).number_format = "0.000" if column < 15 else "0.000000"
    sheet.cell(r, 6).alignment = Alignment(horizontal="left", indent=1)
    for column in (2, 3, 4, 5):
        sheet.cell(r, column).fill = PatternFill("solid", fgColor="FFF9E5")  # what a colleague would change


def _beyond_formulas(project: Project, result: RequirementResult) -> list[str]:
    """What a chain has that a sheet of live formulas cannot hold."""
    names = {link.dimension for link in result.requirement.source.links}
    rows = [dimension for dimension in project.dimensions if dimension.name in names]
    found = {
        "conditions": bool(result.conditions),
        "linked geometric tolerances": any(row.geometric for row in rows),
        "parts chosen at assembly": any(row.selected for row in rows),
    }
    return [what for what, present in found.items() if present]


def _write_absence(sheet: Any, name: str, beyond: list[str]) -> None:
    """Its heading is the report's, so that importing leaves it out rather than read a simpler stack."""
    _append(sheet, EXPORTED_REPORT, bold=True)
    _append(sheet, f"{quoted(name)} has no live formulas, because they cannot hold {listed(beyond)}.")
    _append(
        sheet, "Its results are on the Report sheet. It cannot be imported: share the project file instead."
    )
    _set_widths(sheet, [120])


def _sheet_title(name: str, taken: list[str]) -> str:
    """A title that Excel accepts: within 31 UTF-16 units, not History, and unlike the others in any case."""
    allowed = re.sub(r"[\\/*?:\[\]'\t\n\r]", " ", _NOT_IN_XML.sub("", name)).strip()
    stem = allowed.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip() or "Chain"
    used = {title.casefold() for title in (*taken, "History")}
    titles = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(title for title in titles if title.casefold() not in used)


def to_workbook(report: Report) -> bytes:
    book = openpyxl.Workbook()
    book.worksheets[0].title = "Report"
    _write_report(book.worksheets[0], report)
    dimensions = {dimension.name for dimension in report.project.dimensions}
    for result in report.analysis.requirements:
        links = result.requirement.source.links
        if result.requirement.pattern:
            sheet = book.create_sheet(_sheet_title(result.name, book.sheetnames))
            _write_absence(sheet, result.name, ["a hole pattern"])
        elif links and all(link.dimension in dimensions for link in links):
            sheet = book.create_sheet(_sheet_title(result.name, book.sheetnames))
            if beyond := _beyond_formulas(report.project, result):
                _write_absence(sheet, result.name, beyond)
            else:
                _write_chain(sheet, report.project, result)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
