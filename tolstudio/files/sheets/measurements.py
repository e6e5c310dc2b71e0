"""Measured values from a sheet, or from the clipboard."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.numbers import read_number
from tolstudio.files.sheets.decimals import doubtful_number, with_decimal_points
from tolstudio.files.sheets.grid import Grid, column_letter
from tolstudio.files.sheets.questions import Question, decimal_question


@dataclass(frozen=True)
class Readings:
    """The measured values of one column or a whole sheet. `problem` names a cell that is not a number."""

    label: str
    values: tuple[float, ...]
    problem: str = ""
    question: Question | None = None


def _number(text: str, grouped: str | None) -> float | None:
    try:
        return read_number(with_decimal_points(text, grouped))
    except InputError:
        return None


def _series(
    label: str, cells: list[tuple[int, int, str]], grid: Grid, answers: Mapping[str, str]
) -> Readings:
    token = doubtful_number((text for _, _, text in cells), grid.delimiter)
    grouped = token[-4] if token and answers.get("number") == "thousands" else None
    numbers = [_number(text, grouped) for _, _, text in cells]
    bad = [
        f"Row {r + 1}, column {column_letter(c)}: {quoted(t)} is not a number."
        for (r, c, t), n in zip(cells, numbers, strict=True)
        if n is None
    ]
    values = tuple(number for number in numbers if number is not None)
    return Readings(label, values, next(iter(bad), ""), decimal_question(token) if token else None)


def measurement_series(grids: Sequence[Grid], answers: Mapping[str, str]) -> list[Readings]:
    found = [
        replace(series, label=f"{grid.name}, {series.label}") if len(grids) > 1 else series
        for grid in grids
        for series in _columns(grid, answers)
    ]
    if not found:
        raise InputError("No column of numbers was found.")
    return found


def _columns(grid: Grid, answers: Mapping[str, str]) -> list[Readings]:
    """Each column that holds numbers, from the first row that has one; then, of several, all together."""
    if grid.width == 1:  # values may be separated by single spaces
        grid = Grid(
            grid.name,
            tuple(
                tuple(row[0].split()) if row and re.match(r"[0-9.,+−-]", row[0]) else row for row in grid.rows
            ),
        )
    first = next(
        (
            index
            for index, row in enumerate(grid.rows)
            if any(_number(cell, None) is not None for cell in row)
        ),
        None,
    )
    if first is None:
        return []
    found, everything = [], []
    for column in range(grid.width):
        cells = [
            (row, column, text) for row in range(first, len(grid.rows)) if (text := grid.cell(row, column))
        ]
        heading = grid.cell(first - 1, column) if first else ""
        series = _series(
            f"Column {column_letter(column)}{f': {heading[:30]}' if heading else ''}", cells, grid, answers
        )
        if len(series.values) > len(cells) / 2:
            found.append(series)
            everything += cells

    return (
        [*found, _series("All columns together", sorted(everything), grid, answers)]
        if len(found) > 1
        else found
    )
