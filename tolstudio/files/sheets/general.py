"""Tolerances for sizes that have none of their own, from a title block in the sheet or in the project."""

import re
from dataclasses import dataclass, field, replace

from tolstudio.engine.model.project import Project
from tolstudio.engine.model.title_block import BY_PLACES
from tolstudio.engine.model.units import MILLIMETRES, conversion
from tolstudio.engine.numbers import plain, read_number, tidy
from tolstudio.engine.standards.callout import Callout, read_tolerance
from tolstudio.files.sheets.grid import Exact, Grid
from tolstudio.files.sheets.roles import Cell, Role
from tolstudio.files.sheets.tables import Table

_ENTRY = re.compile(
    r"(?i)(?<![\w.])(?:x*[.,](?P<places>x{1,4})|(?P<whole>x)[.,]?|(?P<fractions>fractions?|fractional)|"
    r"(?P<angles>angles?|angular)|"
    r"(?P<all>(?:general|default) tolerances?|unless otherwise (?:specified|stated)))"
    r"[ :=,]*(?:(?:±|\+/?-) ?|(?<=[ :=]))(?P<value>[0-9]*[.,]?[0-9]+)(?:/(?P<below>[1-9][0-9]?))?"
    r" ?(?P<unit>mm|in\b|°)?(?![0-9.,]*[0-9%'/])"
)
_ISO = re.compile(r"(?i)ISO ?2768(?:-1)?[ -]*([fmcv])[HKL]?\b")


@dataclass
class General:
    """`tolerances` has a ± value and its unit, if one is stated, by a field of `TitleBlock` or `all`.

    `cells` are where the sheet states them. `uncounted` are the sizes to which one was given by decimal
    places, although a workbook stores a number without its trailing zeros.
    """

    source: str
    tolerances: dict[str, tuple[float, str]] = field(default_factory=dict)
    iso_class: str = ""
    cells: dict[Cell, Role] = field(default_factory=dict)
    uncounted: dict[str, None] = field(default_factory=dict)
    applied: bool = False

    def tolerance(self, text: str, size: Callout, unit: str) -> Callout | None:
        """The size, written as `text` and in `unit`, with its tolerance. None if there is none for it."""
        places = BY_PLACES[size.places] if size.places is not None and size.places < len(BY_PLACES) else ""
        kind = "angles" if unit == "deg" else "fractions" if size.is_fraction else places
        found = self.tolerances.get(kind) or (self.tolerances.get("all") if unit in MILLIMETRES else None)
        if not size.nominal or (unit not in MILLIMETRES and unit != "deg"):
            return None
        if found:
            if isinstance(text, Exact) and unit != "deg" and self.tolerances.keys() & {*BY_PLACES}:
                self.uncounted[text] = None
            half = tidy(found[0] * (conversion(found[1], unit) if unit in MILLIMETRES else 1))
            self.applied = True
            return replace(size, upper=half, lower=-half)
        if self.iso_class and unit != "deg":
            self.applied = True
            return replace(read_tolerance(self.iso_class, size.nominal, unit), unit=size.unit)
        return None

    def lines(self, table: Table) -> list[int]:
        """The table's own rows that state a tolerance, and so are no dimensions."""
        rows = set() if table.transposed else {row for row, _ in self.cells}
        return [row for row, line in enumerate(table.lines) if line in rows]

    def notes(self) -> list[str]:
        return [f"sizes without a tolerance took those of {self.source}"] * self.applied


def stated_tolerances(
    sheet: Grid, table: Table, unit: str, project: Project | None, earlier: General | None
) -> General:
    """Those in the table's share of the sheet, in `unit`; or else the `earlier` table's, or the project's."""
    general = General("the sheet’s title block")
    for row in table.rows:
        filled = range(table.columns.start, min(table.columns.stop, len(sheet.rows[row])))
        cells = [(row, column) for column in filled if sheet.cell(row, column)]
        text = plain(" ".join(sheet.cell(*cell)[:300] for cell in cells)) if len(cells) < 3 else ""
        # A part may be called X or Angle, and “X 5 ±0.1” has a size: such an entry needs a ± after its name.
        entries = [
            entry
            for entry in _ENTRY.finditer(text)
            if entry["places"] or entry["all"] or re.search(r"±|\+/?-", entry[0])
        ]
        for entry in entries:
            kind = next((key for key in ("whole", "fractions", "angles", "all") if entry[key]), "")
            value = read_number(entry["value"]) / int(entry["below"] or 1)
            own = "deg" if kind == "angles" else (entry["unit"] or unit).lower()
            general.tolerances[kind or BY_PLACES[len(entry["places"])]] = value, own
        iso = _ISO.search(text)
        if iso and not re.search(r"[0-9]", text[: iso.start()]):
            general.iso_class = f"ISO 2768-{iso[1].lower()}"
        elif not entries:
            continue
        general.cells |= dict.fromkeys(cells, Role.SETTING)
    if general.cells:
        return general
    if earlier:
        return General(earlier.source, earlier.tolerances, earlier.iso_class)
    block = project.title_block.tolerances if project and project.title_block else {}
    own = project.unit if project else unit
    return General("the project’s title block", {key: (value, own) for key, value in block.items()})
