"""Dimensions as rows of a table: all of the project's, or those of one chain."""

from collections.abc import Sequence

from tolstudio.engine.faults import InputError, listed, quoted
from tolstudio.engine.model import names
from tolstudio.engine.model.paths import Path, at, inserted, put, removed
from tolstudio.engine.model.project import Dimension, Link, Project
from tolstudio.engine.model.record import Draft
from tolstudio.engine.model.shapes import SHAPES
from tolstudio.engine.model.title_block import LABELS
from tolstudio.engine.numbers import MINUS, plain, read_number, signed, significant, to_digits, typed
from tolstudio.engine.standards.callout import (
    Callout,
    deviations_text,
    read_callout,
    resized,
    with_tolerance_text,
)
from tolstudio.engine.standards.default_tolerances import matching_key, title_block_key, with_title_block
from tolstudio.ui.editor.share_entry import share_entry
from tolstudio.ui.state.entries import Entry, chosen, name_entry, text_entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.entry_model import Column, Rows

_BY_LABEL = {shape.label: shape for shape in SHAPES}

NAME = Column("name", "Name", 18)
SIZE = (
    Column(
        "nominal",
        "Nominal",
        9,
        "The size, or a whole callout such as 50 ±0.1, Ø25 H7, 10.2 to 10.3, 1-1/2 ±1/64 or =0.25+0.125.",
        numeric=True,
    ),
    Column(
        "tolerance", "Tolerance", 18, "0.1 or ±0.1, +0.05/-0.02, a one-sided -0.1, ±1%, H7, or ISO 2768-m."
    ),
)
DIRECTION = Column(
    "direction",
    "Dir.",
    5,
    "+ if the dimension widens the gap and − if it narrows it, or a factor such as −0.5.",
)
DETAILS = (
    Column(
        "unit", "Unit", 4, "mm, cm, m, um and in are converted to the project’s unit. Any other is a label."
    ),
    Column("shape", "Shape", 12, "The distribution of the parts within the tolerance."),
    Column(
        "c",
        "c",
        4,
        "The inflation factor 3σ/T: 1 for a normal process.",
        numeric=True,
        editable=False,
        follows_results=False,
    ),
    Column("share", "Share", 7, "The share of this requirement’s variance.", numeric=True, editable=False),
    Column("part", "Part", 9),
    Column("description", "Description"),
)


def with_new_dimension(project: Project, name: str = "", index: int | None = None, unit: str = "") -> Project:
    name = name or names.fresh_name("D", set(names.defined_names(project)))
    dimension = Dimension(name=name, nominal=0, upper=0, lower=0, unit=unit)
    if project.title_block and project.title_block.tolerances:
        dimension = _awaiting_tolerance(dimension, "type the size, to give it the title block’s tolerance")
    return inserted(project, ("dimensions",), [dimension], index)


def _awaiting_tolerance(dimension: Dimension, cause: str) -> Dimension:
    """An empty draft tells a tolerance that was never typed from a typed 0, which must stay."""
    return dimension.with_draft("tolerance", Draft(text="", cause=cause))


def _with_size(dimension: Dimension, text: str, project: Project) -> Dimension:
    """The dimension with what was typed as its nominal, and the title block's tolerance if it awaits one."""
    unit, draft = dimension.unit or project.unit, dimension.drafts.get("tolerance")
    size = read_callout(text, unit)
    if draft and not draft.text and not dimension.half_width:
        size = with_title_block(size, project.title_block, unit, project.unit)
        kind = LABELS.get(title_block_key(size, unit, project.unit), "such a size")
        dimension = _awaiting_tolerance(
            dimension, f"the title block has no tolerance for {kind}. Type one, or 0"
        )
    return resized(dimension, size, project.unit)


def _tolerance_entry(dimension: Dimension, owner: Path, project: Project) -> Entry:
    def write(project: Project, text: str) -> Project:
        return put(project, owner, with_tolerance_text(at(project, owner), text or "0", project.unit))

    text = deviations_text(dimension.upper, dimension.lower)
    if name := dimension.tolerance_class:
        figures = deviations_text(*(to_digits(d, 4) for d in (dimension.upper, dimension.lower)))
        return Entry(
            name, write, owner, "tolerance", detail=figures, tip=f"{name}: {figures}. It follows the nominal."
        )
    if key := matching_key(dimension, project.title_block, project.unit):
        tip = f"This is the title block’s tolerance for {LABELS[key]}. Type another to replace it."
        pattern = "X/X" if key == "fractions" else LABELS[key]
        return Entry(text, write, owner, "tolerance", detail=f"as {pattern}", tip=tip)
    return Entry(text, write, owner, "tolerance", colour="text" if dimension.half_width else "muted")


def _nominal_entry(dimension: Dimension, owner: Path) -> Entry:
    def write(project: Project, text: str) -> Project:
        return put(project, owner, _with_size(at(project, owner), text, project))

    return Entry(typed(dimension.nominal), write, owner, "nominal")


def _unit_entry(dimension: Dimension, owner: Path, project_unit: str) -> Entry:
    def write(project: Project, text: str) -> Project:
        old: Dimension = at(project, owner)
        return put(project, owner, resized(old.replace(unit=text), Callout(old.nominal), project.unit))

    return Entry(
        dimension.unit or project_unit, write, owner, "unit", colour="text" if dimension.unit else "muted"
    )


def _shape_entry(dimension: Dimension, owner: Path) -> Entry:
    def write(project: Project, text: str) -> Project:
        if text == dimension.distribution.label:
            return project
        shape = _BY_LABEL[chosen(text or "Normal", {label: label for label in _BY_LABEL})]
        return put(project, owner, at(project, owner).with_shape(shape))

    return Entry(
        dimension.distribution.label,
        write,
        owner,
        "shape",
        tuple(_BY_LABEL),
        tip=dimension.distribution.process,
    )


class DimensionRows(Rows):
    noun = "dimension"
    prompt = "Type a name to add"
    carries_records = True

    def __init__(self, live: Live, *, brief: bool = False) -> None:
        self._live, self._brief = live, brief
        self.path = ("dimensions",)

    def columns(self, project: Project) -> Sequence[Column]:
        return (NAME, *SIZE, *(DETAILS[:2] if self._brief else DETAILS))

    def dimension_index(self, project: Project, row: int) -> int | None:
        return row

    def entry(self, project: Project, row: int, key: str) -> Entry:
        index = self.dimension_index(project, row)
        if index is None:
            return Entry()
        owner, dimension = ("dimensions", index), project.dimensions[index]
        match key:
            case "name":
                return name_entry(project, owner)
            case "nominal":
                return _nominal_entry(dimension, owner)
            case "tolerance":
                return _tolerance_entry(dimension, owner, project)
            case "shape":
                return _shape_entry(dimension, owner)
            case "c":
                inflation = dimension.inflation
                return Entry("" if inflation is None else significant(inflation, 3), colour="muted")
            case "share":
                result = None if self._repeats(project, row) else self._live.result(self._live.focus)
                return share_entry(result, dimension.name)
            case "unit":
                return _unit_entry(dimension, owner, project.unit)
            case _:
                return text_entry(project, owner, key)

    def _repeats(self, project: Project, row: int) -> bool:
        """Whether an earlier row has the same dimension, and so already shows its share."""
        return False

    def basis(self, project: Project, row: int) -> object:
        index = self.dimension_index(project, row)
        return index, None if index is None else project.dimensions[index], project.unit, project.title_block

    def added(self, project: Project, row: int) -> Project:
        return with_new_dimension(project, index=row)

    def removed(self, project: Project, rows: list[int]) -> Project:
        return names.without_dimensions(project, rows)

    def links(self, project: Project, rows: list[int]) -> list[Link]:
        indices = (self.dimension_index(project, row) for row in rows)
        return [Link(dimension=project.dimensions[index].name) for index in indices if index is not None]


class ChainRows(DimensionRows):
    """The links of one chain. Typing the name of an existing dimension links to that dimension."""

    shares_dimensions = True

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.path = ("requirements", 0, "chain")
        self._indices: tuple[object, dict[str, int]] = None, {}

    def columns(self, project: Project) -> Sequence[Column]:
        return (NAME, *SIZE, DIRECTION, *DETAILS)

    def dimension_index(self, project: Project, row: int) -> int | None:
        if self._indices[0] is not project.dimensions:
            self._indices = project.dimensions, {d.name: i for i, d in enumerate(project.dimensions)}
        return self._indices[1].get(self._links(project)[row].dimension)

    def _links(self, project: Project) -> tuple[Link, ...]:
        return project.requirements[int(self.path[1])].chain or ()

    def _repeats(self, project: Project, row: int) -> bool:
        links = self._links(project)
        return any(link.dimension == links[row].dimension for link in links[max(row - 50, 0) : row])

    def basis(self, project: Project, row: int) -> object:
        """It includes all requirements, because a name says which others share its dimension."""
        return super().basis(project, row), self.path, project.requirements

    def entry(self, project: Project, row: int, key: str) -> Entry:
        owner = (*self.path, row)
        link: Link = at(project, owner)
        if key == "direction":
            text = {1.0: "+", -1.0: MINUS}.get(link.sensitivity) or signed(link.sensitivity)
            colour = "negative" if link.sensitivity < 0 else "accent"
            return Entry(
                text, lambda p, t: put(p, (*owner, "sensitivity"), _direction(t)), owner, key, colour=colour
            )
        if key == "name":
            own = project.requirements[int(self.path[1])]
            others = [
                quoted(r.name)
                for r in project.requirements
                if r is not own and link.dimension in r.source.mentions()
            ]
            shared = f"The same dimension is in {listed(others)}." if others else ""
            return Entry(
                link.dimension,
                lambda p, text: self._named(p, row, text),
                owner,
                key,
                tip=shared,
                linked=bool(others),
            )
        return super().entry(project, row, key)

    def _named(self, project: Project, row: int, name: str) -> Project:
        index, old = self.dimension_index(project, row), at(project, self.path)[row].dimension
        if not name:
            raise InputError("it needs a name")
        if name != old and any(link.dimension == name for link in at(project, self.path)):
            raise InputError(
                f"{quoted(name)} is already in this chain. Give another part another name; "
                "if the very same part counts twice, type 2 as its direction"
            )
        if name not in names.defined_names(project):
            if index is not None:
                return names.rename(project, ("dimensions", index), name)
            project = with_new_dimension(project, name)
        project = put(project, (*self.path, row, "dimension"), name)
        # A mistyped name must not cost the sizes that the row had, so only a blank dimension goes.
        blank = index is not None and not (
            project.dimensions[index].nominal or project.dimensions[index].half_width
        )
        return names.without_unused(project, [old]) if blank else project

    def added(self, project: Project, row: int) -> Project:
        project = with_new_dimension(project)
        return inserted(project, self.path, [Link(dimension=project.dimensions[-1].name)], row)

    def removed(self, project: Project, rows: list[int]) -> Project:
        chain = at(project, self.path)
        return names.without_unused(removed(project, self.path, rows), [chain[row].dimension for row in rows])

    def links(self, project: Project, rows: list[int]) -> list[Link]:
        return [self._links(project)[row] for row in rows]

    def with_links(self, project: Project, links: list[Link], row: int) -> tuple[Project, int]:
        return inserted(project, self.path, links, row), row

    def flipped(self, project: Project, rows: list[int]) -> Project:
        flip = set(rows)
        chain = enumerate(at(project, self.path))
        return put(
            project, self.path, [k.replace(sensitivity=-k.sensitivity) if r in flip else k for r, k in chain]
        )


def _direction(text: str) -> float:
    try:
        return {"": 1.0, "+": 1.0, "-": -1.0}.get(plain(text)) or read_number(text)
    except InputError:
        raise InputError(f"{quoted(text)} is not a direction: type +, - or a factor such as -0.5") from None
