"""A whole sheet as a stack. Every row is used, or is listed with the reason why it is not."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.project import Correlation, Dimension
from tolstudio.engine.model.units import conversion
from tolstudio.engine.numbers import read_number, typed
from tolstudio.files.sheets.facts import read_facts
from tolstudio.files.sheets.grid import CODE_PAGES, Exact, Grid, column_letter
from tolstudio.files.sheets.headings import ROLES, heading_score
from tolstudio.files.sheets.layout import SIZE_ROLES, TOLERANCE_ROLES, Layout
from tolstudio.files.sheets.questions import Conventions, Question
from tolstudio.files.sheets.row_reader import CellError, RowReader

_TOTAL = re.compile(
    r"(?:(?:stack|grand|sub|zwischen|gesamt) "
    r"?)?(?:totals?|sum|summe|gesamt|result|ergebnis|σ|∑|worst ?case|wc|rss)"
    r"(?:\W+(?:stack|stackup|tolerance|tol|toleranz|worst case|wc|rss|total|sum|mm|in))*\W*"
)
_MAYBE_TOTAL = re.compile(
    r"total|sum|gesamt|result|ergebnis|gap|clearance|play|spiel|spalt|schliess|stack|nominal"
)
EXPORTED_REPORT, EXPORTED_CHAIN = "Tolerance Studio report", "Tolerance Studio chain"
"""The first cell of a sheet that this program wrote. A chain's rows are then taken exactly as they stand."""

INFLATION = "Inflation c"


@dataclass(frozen=True)
class RowReading:
    """`remark` says what a skipped row was taken for, or what is wrong with a bad one, at `column`."""

    kind: Literal["empty", "heading", "title", "skipped", "used", "bad"]
    remark: str = ""
    terms: tuple[tuple[Dimension, float], ...] = ()
    column: int | None = None


@dataclass(frozen=True)
class Reading:
    """`facts` are what rows above the headings say about the requirement: its name, limits and unit."""

    grid: Grid
    layout: Layout
    rows: tuple[RowReading, ...]
    questions: tuple[Question, ...]
    facts: Mapping[str, str | float]

    @property
    def name(self) -> str:
        return str(self.facts.get("name", self.grid.name))

    @property
    def terms(self) -> list[tuple[Dimension, float]]:
        return [term for row in self.rows for term in row.terms]

    @property
    def correlations(self) -> list[Correlation]:
        rows = self.grid.rows[: self.layout.first] if self.layout.literal else ()
        try:
            return [
                Correlation(between=(r[1], r[2]), rho=read_number(r[3]))
                for r in rows
                if r[:1] == ("Correlation",)
            ]
        except (IndexError, ValueError):
            raise InputError(
                f"A correlation in {quoted(self.grid.name)} needs two names, and a ρ from −1 to 1."
            ) from None

    @property
    def open_questions(self) -> list[Question]:
        return [
            question
            for question in self.questions
            if self.layout.answers.get(question.key) not in question.options
        ]

    def _place(self, row: int, column: int | None) -> str:
        heading = (
            self.layout.headings[column] if column is not None and column < len(self.layout.headings) else ""
        )
        return (
            f"row {row + 1}"
            + ("" if column is None else f", column {column_letter(column)}")
            + (f" ({heading[:30]})" if heading else "")
        )

    @property
    def problems(self) -> list[str]:
        if not self.layout.has_sizes:
            return [
                "no column of sizes was found. One should be headed Nominal or Dimension, or two Min and Max"
            ]
        if twice := [role for role in self.layout.roles if role and self.layout.roles.count(role) > 1]:
            return [f"two columns are set to {ROLES[twice[0]]}"]
        bad = [
            f"{self._place(index, row.column)}: {row.remark}"
            for index, row in enumerate(self.rows)
            if row.kind == "bad"
        ]
        return bad or ([] if self.terms else ["there are no dimensions in it"])

    def _changed_inflations(self) -> list[str]:
        """An exported sheet's c is a working figure. The distribution is what is read."""
        headings, notes = self.layout.headings, []
        for row, reading in enumerate(self.rows if INFLATION in headings else ()):
            cell = self.grid.cell(row, headings.index(INFLATION))
            for dimension, _ in reading.terms if isinstance(cell, Exact) else ():
                if cell != typed(dimension.distribution.inflation):
                    notes.append(
                        f"row {row + 1}: its c of {cell} was not used. Change the distribution instead"
                    )
        return notes

    @property
    def notes(self) -> list[str]:
        """What was left out, or assumed."""
        layout = self.layout
        if layout.literal:
            return self._changed_inflations()
        notes = [
            f"row {index + 1} was left out: {row.remark}"
            for index, row in enumerate(self.rows)
            if row.kind == "skipped"
        ]
        if self.grid.code_page:
            notes.append(f"the text is not Unicode, and was read as {CODE_PAGES[self.grid.code_page]}")
        used = [index for index, row in enumerate(self.rows) if row.terms]
        notes += [f"row {row + 1} is {mark}, and was counted" for row, mark in self.grid.marks if row in used]
        for column, (role, heading) in enumerate(zip(layout.roles, layout.headings, strict=True)):
            if not role and any(self.grid.cell(row, column) for row in used):
                notes.append(
                    f"column {column_letter(column)}{f' ({heading[:30]})' if heading else ''} was not used"
                )
        nominal = layout.column("nominal")
        for row in used if nominal is not None else ():
            dimension = self.rows[row].terms[0][0]
            if self.grid.cell(row, nominal or 0)[:1] in ("-", "−") and dimension.upper != -dimension.lower:
                notes.append(
                    f"row {row + 1} has a negative nominal: "
                    "its deviations were taken as those of the size, as on a drawing"
                )
        return notes


def _label(cells: tuple[str, ...]) -> str:
    return next((cell for cell in cells if re.search(r"[^\W\d_]{2}|[Σ∑]", cell[:200])), "")


def _kind_by_looks(grid: Grid, layout: Layout, row: int, after_total: bool) -> RowReading | None:
    """None for a row that should be a dimension."""
    cells, label = grid.rows[row], _label(grid.rows[row])
    own = [
        cell
        for cell, role in zip(cells, layout.roles, strict=False)
        if cell and role in ("name", *SIZE_ROLES, *TOLERANCE_ROLES)
    ]
    numbers = [
        cell
        for cell, role in zip(cells, layout.roles, strict=False)
        if cell and role in (*SIZE_ROLES, *TOLERANCE_ROLES)
    ]
    if not cells or (not label and not own) or all(re.fullmatch(r"[-=_*`\s]*", cell) for cell in cells):
        return RowReading("empty")
    if heading_score(cells) >= max(2, len([cell for cell in cells if cell]) - 1) and len(numbers) > 1:
        return RowReading("heading", "headings again")
    if _TOTAL.fullmatch(label[:60].lower()):
        return RowReading("skipped", f"{quoted(label)} is a total")
    if not own and layout.column("name") is not None:
        return RowReading("skipped", f"{quoted(label)} is a note")
    if (
        len([cell for cell in cells if cell]) == 1
        and label
        and not (numbers and re.match(r"[±+−Ø.,-]?[0-9]", label))
    ):
        apart = not grid.rows[row - 1] and all(
            len([c for c in later if c]) < 2 for later in grid.rows[row : row + 30]
        )
        if (
            after_total
            or apart
            or len(label.split()) > 4
            or re.match(r"(?i)[#*(]|//|note|hinweis|.*:", label)
        ):
            return RowReading("skipped", f"{quoted(label)} is a note")
    return None


class _Totals:
    """Recognises a row that is the sum of those before it."""

    def __init__(self, unit: str) -> None:
        self._unit, self._count, self._sums = unit, 0, [0.0, 0.0, 0.0]

    def add(self, terms: list[tuple[Dimension, float]]) -> None:
        for dimension, sensitivity in terms:
            scale = conversion(dimension.unit, self._unit)
            parts = sensitivity * dimension.nominal, sensitivity * dimension.middle, dimension.nominal
            self._sums, self._count = (
                [total + scale * part for total, part in zip(self._sums, parts, strict=True)],
                self._count + 1,
            )

    def matches(self, reader: RowReader, cells: tuple[str, ...]) -> bool:
        label = reader.text("name") or _label(cells)
        if self._count < 2 or (label and not _MAYBE_TOTAL.search(label[:100].casefold())):
            return False
        try:
            size = reader.size()[0].nominal
        except CellError:
            return False
        return any(math.isclose(size, abs(total), rel_tol=1e-6, abs_tol=1e-9) for total in self._sums)


def read_stack(grid: Grid, layout: Layout, unit: str = "mm") -> Reading:
    """`unit` is for the lengths for which the sheet gives none."""
    if grid.cell(0, 0) == EXPORTED_CHAIN:
        rows_given = {row: True for row in range(layout.first, len(grid.rows)) if grid.cell(row, 0)}
        layout = replace(layout, literal=True, included=rows_given | layout.included)
    facts = read_facts(grid, layout.heading_row or 0)
    unit = str(facts.get("unit", unit))
    kinds: dict[int, RowReading | None] = {}
    after_total: set[int] = set()
    for row, cells in enumerate(grid.rows):
        if row in layout.included:
            kinds[row] = None if layout.included[row] else RowReading("skipped", "you unticked it")
        elif row < layout.first:
            above = layout.heading_row is None or row < layout.heading_row
            kinds[row] = RowReading(
                "empty" if not cells else "title" if above else "heading", "title" if above else "headings"
            )
        else:
            kinds[row] = found = _kind_by_looks(grid, layout, row, row - 1 in after_total)
            if row - 1 in after_total or (found and found.remark.endswith("a total")):
                after_total.add(row)
    conventions = Conventions(grid, layout, [row for row, kind in kinds.items() if kind is None])
    kinds |= dict.fromkeys(conventions.result_rows, RowReading("skipped", "it is a result"))
    totals, rows, ended = _Totals(unit), [], False
    for row, kind in kinds.items():
        ended = ended or row in after_total
        if kind is None and layout.has_sizes:
            reader, forced = RowReader(grid, layout, conventions, row, unit), row in layout.included
            if not forced and totals.matches(reader, grid.rows[row]):
                kind, ended = (
                    RowReading(
                        "skipped", f"{quoted(_label(grid.rows[row]) or 'it')} is the sum of the rows above"
                    ),
                    True,
                )
            else:
                kind = _read_row(reader, row, grid.rows[row], summary=ended and not forced)
                totals.add(list(kind.terms))
        rows.append(kind or RowReading("bad", "no column is set to hold sizes"))
    return Reading(grid, layout, tuple(rows), tuple(conventions.questions), facts)


def _read_row(reader: RowReader, row: int, cells: tuple[str, ...], *, summary: bool) -> RowReading:
    """Under a total come results, such as a lone limit or a rate, unless the row is a whole dimension."""
    try:
        return RowReading("used", terms=tuple(reader.terms(f"Row {row + 1}")))
    except CellError as error:
        whole = any(reader.text(role) for role in SIZE_ROLES) and any(
            reader.text(role) for role in TOLERANCE_ROLES
        )
        if summary and not (whole and reader.text("direction")):
            return RowReading(
                "skipped", f"{quoted(_label(cells) or 'it')} is under the total, and no dimension"
            )
        return RowReading("bad", str(error), column=error.column)
