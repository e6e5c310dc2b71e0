"""A whole sheet: its stacks, and a role for every cell that is not empty.

Every number is used, or is shown to be something else, or raises a question. A preview goes like this:

    reading = read_sheet(grid)                                    # on a worker thread
    if kept := store.get(reading.signature):                      # see `memory`
        reading = read_sheet(grid, recalled(reading, kept))
    reading = read_sheet(grid, replace(reading.choices, rows={4: Role.NOTE}))   # after each correction
    placements(project, reading.stacks)                           # see `importing`: shared or renamed
    if reading.ready:
        project = with_stacks(project, reading.stacks)
        store[reading.signature] = confirmed(reading)
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tolstudio.engine.model.project import Project
from tolstudio.files.sheets.grid import Grid
from tolstudio.files.sheets.layout import guess_layout
from tolstudio.files.sheets.questions import Question
from tolstudio.files.sheets.reading import read_stack
from tolstudio.files.sheets.roles import FIELDS, Cell, Choices, Role
from tolstudio.files.sheets.stack import Check, Stack


@dataclass(frozen=True)
class SheetReading:
    """`roles` has every cell that is not empty, and `remarks` says why for some of them.

    `columns` has the role of each table's columns, by the cell of the heading (or the first cell, if
    there are no headings). `questions` includes the answered ones. `problems` are faults that no answer
    cures, each with its place, and `faults` has their causes by cell, which may be an empty one.
    `notes` say what was left out or assumed. `signature` is the same for sheets with the same headings in
    the same arrangement, whatever their values, and is empty for a sheet without headings.
    """

    grid: Grid
    choices: Choices
    stacks: tuple[Stack, ...]
    roles: Mapping[Cell, Role]
    remarks: Mapping[Cell, str]
    columns: Mapping[Cell, Role]
    questions: tuple[Question, ...]
    problems: tuple[str, ...]
    faults: Mapping[Cell, str]
    notes: tuple[str, ...]
    signature: str

    @property
    def checks(self) -> list[Check]:
        return [check for stack in self.stacks for check in stack.checks]

    @property
    def open_questions(self) -> list[Question]:
        return [each for each in self.questions if each.answer(self.choices.answers) is None]

    @property
    def ready(self) -> bool:
        """Whether the stacks may be imported. Until then they rest on each question's first option."""
        return not self.problems and not self.open_questions


def read_sheet(
    grid: Grid, choices: Choices | None = None, unit: str = "mm", project: Project | None = None
) -> SheetReading:
    """`unit` is for lengths for which the sheet gives none. `project` lends its title-block tolerances."""
    choices, layout = choices or Choices(), guess_layout(grid)
    top = layout.heading_row or 0
    given = [choices.cells.get((top, c), choices.columns.get(c, own)) for c, own in enumerate(layout.roles)]
    layout = replace(
        layout,
        roles=tuple(role if role in FIELDS else "" for role in given),
        included={row: role == Role.DIMENSION for row, role in choices.rows.items()},
        answers=dict(choices.answers),
    )
    table = read_stack(grid, layout, unit)
    kinds = {"heading": Role.HEADING, "title": Role.TITLE, "skipped": Role.NOTE, "empty": Role.SPARE}
    roles = {
        (r, c): kinds.get(row.kind) or Role(layout.roles[c] or "note")
        for r, row in enumerate(table.rows)
        for c, text in enumerate(grid.rows[r])
        if text
    }
    places = tuple((r, 0) for r, row in enumerate(table.rows) for _ in row.terms)
    name = str(table.facts.get("name", grid.name))
    return SheetReading(
        grid,
        choices,
        (Stack(name, tuple(table.terms), places, table.facts, (), tuple(table.correlations)),),
        roles,
        {(r, 0): row.remark for r, row in enumerate(table.rows) if row.kind == "skipped"},
        {(top, c): Role(role or "note") for c, role in enumerate(layout.roles)},
        table.questions,
        tuple(table.problems),
        {(r, row.column or 0): row.remark for r, row in enumerate(table.rows) if row.kind == "bad"},
        tuple(table.notes),
        "|".join(layout.headings) if any(layout.headings) else "",
    )
