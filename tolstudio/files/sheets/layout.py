"""Which row has the headings, and what each column holds."""

import re
from dataclasses import dataclass, field

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.numbers import plain
from tolstudio.engine.standards.callout import Callout, read_callout
from tolstudio.files.sheets.decimals import with_decimal_points
from tolstudio.files.sheets.facts import tolerance_unit
from tolstudio.files.sheets.grid import Grid
from tolstudio.files.sheets.headings import ROLES, heading_score, read_heading, unit_of

SIZE_ROLES = ("nominal", "positive", "negative", "min", "max")
TOLERANCE_ROLES = ("tolerance", "band", "upper", "lower", "minus")
SIGNS = {
    **dict.fromkeys(
        ("+", "plus", "pos", "positive", "positiv", "add", "up", "right", "→", "↑", "p", "(+)"), 1.0
    ),
    **dict.fromkeys(
        ("-", "minus", "neg", "negative", "negativ", "sub", "subtract", "down", "left", "←", "↓", "n", "(-)"),
        -1.0,
    ),
}


@dataclass(frozen=True)
class Layout:
    """Rows from `first` on are data. `doubts` says why a role is uncertain, by the key of its question.

    `included` has the rows for which the user overruled the reader, and `answers` the answered questions.
    """

    heading_row: int | None
    first: int
    roles: tuple[str, ...]
    units: tuple[str, ...]
    headings: tuple[str, ...]
    doubts: dict[str, str] = field(default_factory=dict)
    included: dict[int, bool] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    literal: bool = False
    """Signs mean just what they say, as in a project file."""

    def column(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    @property
    def has_sizes(self) -> bool:
        return any(role in self.roles for role in SIZE_ROLES)


def _callout(text: str) -> Callout | None:
    try:
        return read_callout(with_decimal_points(text, None), "mm")
    except InputError:
        return None


class _Columns:
    """What the cells under the headings look like."""

    def __init__(self, grid: Grid, first: int) -> None:
        self._grid, self.rows = (
            grid,
            [row for row in range(first, len(grid.rows)) if len(grid.rows[row]) > (grid.width > 1)][:400],
        )

    def cells(self, column: int) -> list[str]:
        return [cell for row in self.rows if (cell := self._grid.cell(row, column))]

    def mostly(self, column: int, kind: str) -> bool:
        cells = self.cells(column)
        if kind == "signs":
            return bool(cells) and sum(
                plain(cell).lower() in (*SIGNS, "1", "+1", "-1") for cell in cells
            ) > 0.7 * len(cells)
        found = [callout for cell in cells if (callout := _callout(cell.lstrip("±")))]
        return sum(kind == "sizes" or callout.upper is not None for callout in found) > len(cells) / 2

    def value(self, row: int, column: int | None) -> float | None:
        callout = None if column is None else _callout(self._grid.cell(row, column))
        return None if callout is None else callout.nominal

    def look_like_limits(self, nominal: int | None, pair: list[int]) -> bool | None:
        """Whether the values are nearer to the nominals than to zero. None if the rows disagree."""
        votes = set()
        for row in self.rows:
            size, ends = self.value(row, nominal), [self.value(row, column) for column in pair]
            if size and any(ends):
                votes.add(all(abs(abs(end) - abs(size)) < abs(end) for end in ends if end is not None))
        return votes.pop() if len(votes) == 1 else None if votes else nominal is None


def guess_layout(grid: Grid) -> Layout:
    scores = [heading_score(row) for row in grid.rows[:200]]
    top = scores.index(max(scores))
    if max(scores) < min(2, grid.width):
        return _without_headings(grid)
    headings, first = [grid.cell(top, column) for column in range(grid.width)], top + 1
    units = [read_heading(heading)[1] for heading in headings]
    while first < len(grid.rows) and (under := [grid.cell(first, column) for column in range(grid.width)]):
        if any(map(unit_of, under)) and all(
            unit_of(cell) or plain(cell) in ("", "-", "[-]") for cell in under
        ):
            units = [unit_of(cell) or unit for cell, unit in zip(under, units, strict=True)]
        elif first == top + 1 and sum(map(bool, under)) == heading_score(under) and len({*under} - {""}) > 1:
            headings = _joined(headings, under)
        else:
            break
        first += 1
    roles, doubts = _settled(
        [read_heading(heading)[0] for heading in headings], _Columns(grid, first), headings
    )
    said = tolerance_unit(grid, top)
    units = [unit or said * (role in TOLERANCE_ROLES) for unit, role in zip(units, roles, strict=True)]
    return Layout(top, first, tuple(roles), tuple(units), tuple(headings), doubts)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings, in which one such as Tolerance spans the two under it."""
    joined, span = [], ""
    for above, below in zip(upper, lower, strict=True):
        span = above or span
        both = f"{below} {span}"
        joined.append(above if not below else both if read_heading(both)[0] else below)
    return joined


def _settled(roles: list[str], columns: _Columns, headings: list[str]) -> tuple[list[str], dict[str, str]]:
    doubts: dict[str, str] = {}

    def find(*wanted: str) -> int | None:
        return next((roles.index(role) for role in wanted if role in roles), None)

    for column, role in enumerate(roles):
        if not columns.cells(column) and role not in (
            "upper",
            "lower",
            "minus",
            "positive",
            "negative",
            "plus?",
            "minus?",
        ):
            roles[column] = ""
        elif role == "sign?" or (
            role == "tolerance"
            and "±" in headings[column]
            and all(plain(c) in "+-" for c in columns.cells(column))
        ):
            roles[column] = "direction" if columns.mostly(column, "signs") else "tolerance"
        elif role == "size?":
            roles[column] = "middle" if columns.mostly(column, "sizes") else "feature"
    if "nominal" not in roles and (found := find("middle")) is not None:
        roles[found] = "nominal"
    if "name" not in roles:
        texts = (
            c
            for role in ("feature", "part", "description", "index", "")
            for c, own in enumerate(roles)
            if own == role
        )
        found = next((c for c in texts if columns.cells(c) and not columns.mostly(c, "sizes")), None)
        roles = ["name" if c == found else role for c, role in enumerate(roles)]
    sizes_given = find("nominal", "min", "max", "positive", "negative") is not None
    swap = (
        {"plus?": "upper", "minus?": "minus"} if sizes_given else {"plus?": "positive", "minus?": "negative"}
    )
    roles = [swap.get(role, role) for role in roles]
    _settle_limits(roles, columns, doubts)
    if (found := find("lower?", "lower_tolerance?")) is not None:
        roles[found], doubts["lower"] = "lower", headings[found]
    # Of two columns with one role the first is the input, and the other is usually worked out from it.
    roles = [
        role if role in ROLES and roles.index(role) == column else "" for column, role in enumerate(roles)
    ]
    sides = [column for column, role in enumerate(roles) if role in ("upper", "lower", "minus")]
    if len(sides) == 1 and columns.cells(sides[0]):
        doubts["columns"] = (
            f"{quoted(headings[sides[0]])} has no column for the other deviation, which is then 0."
        )
    return roles, doubts


def _settle_limits(roles: list[str], columns: _Columns, doubts: dict[str, str]) -> None:
    """Upper and Lower, or Max and Min, can each be limits or deviations."""
    nominal = next((roles.index(role) for role in ("nominal", "positive") if role in roles), None)
    pairs: list[tuple[str, str]] = [("upper?", "lower?"), ("max", "min")]
    for pair in pairs:
        found = [roles.index(role) for role in pair if role in roles]
        if not found or (pair[0] == "max" and any(role in roles for role in TOLERANCE_ROLES)):
            continue
        limits = columns.look_like_limits(nominal, found)
        if limits is None and pair[0] != "max":
            doubts["columns"] = "Upper and Lower look like limits in some rows and like deviations in others."
        names = ("max", "min") if limits or (limits is None and pair[0] == "max") else ("upper", "lower?")
        for role, name in zip(pair, names, strict=True):
            if role in roles:
                roles[roles.index(role)] = name


def _without_headings(grid: Grid) -> Layout:
    first = next((row for row, cells in enumerate(grid.rows) if any(map(_callout, cells))), 0)
    columns, roles = _Columns(grid, first), [""] * grid.width
    numbers: list[int] = []
    for column in range(grid.width):
        cells = columns.cells(column)
        if not cells or (
            not column
            and len(cells) > 1
            and cells == [str(n + 1) for n in range(len(cells))]
            and grid.width > 2
        ):
            continue
        if (
            columns.mostly(column, "signs")
            and "direction" not in roles
            and (numbers or not _callout(cells[0]))
        ):
            roles[column] = "direction"
        elif columns.mostly(column, "sizes") or (
            numbers and any(re.match(r"[±+]|[A-Za-z]{1,2}[0-9]+$", cell) for cell in cells)
        ):
            numbers.append(column)
        else:
            roles[column] = "name" if "name" not in roles else ""
    for column, role in zip(
        numbers, ("nominal", "tolerance") if len(numbers) < 3 else ("nominal", "upper", "lower"), strict=False
    ):
        roles[column] = role
    pairs = (
        [(columns.value(row, numbers[0]), columns.value(row, numbers[-1])) for row in columns.rows]
        if numbers
        else []
    )
    plausible = len(numbers) < 2 or all(abs(b) < abs(a) / 2 for a, b in pairs if a and b)
    unused = any(not role and columns.cells(column) for column, role in enumerate(roles) if column)
    doubts = {"lower": "the last column"} if "lower" in roles else {}
    if len(numbers) > 2 or not plausible or unused:
        doubts["columns"] = (
            "There are no headings such as Name, Nominal and Tolerance to say what each column holds."
        )
    return Layout(None, first, tuple(roles), ("",) * grid.width, ("",) * grid.width, doubts)
