"""Known stacks, written as spreadsheets in random layouts. Each must be read rightly, or raise a question.

The tests try a few hundred. `python tests/stack_sheets.py COUNT [FIRST_SEED]` tries more, and counts them.
"""

import csv
import math
import random
import sys
import tempfile
import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils import get_column_letter

from tolstudio import InputError
from tolstudio.files.sheets.importing import load_stacks

# For each column, headings that the reader knows, and then others that it has never been given.
HEADINGS = {
    "name": ("Name|Description|Feature|Bezeichnung|Part", "Désignation|Pieza|部品|Деталь|What"),
    "size": ("Nominal|Dimension|Nennmaß|Size (mm)|Value", "Cote|Medida|寸法|Размер|Drawn at"),
    "tol": ("Tolerance|Tol ±|Toleranz|+/- Tol|Tolérance", "Tolerancia|公差|Допуск|Allowance"),
    "band": ("Total tolerance|Tolerance band|Gesamttoleranz", "IT|Spread"),
    "upper": ("Upper Tol|+Tol|Oberes Abmaß|Upper deviation|Over", "Écart sup|上の許容差|Above"),
    "lower": ("Lower Tol|-Tol|Unteres Abmaß|Lower deviation|Under", "Écart inf|下の許容差|Below"),
    "min": ("Min|Lower limit|Mindestmaß|LSL", "Mini|最小|Smallest allowed"),
    "max": ("Max|Upper limit|Höchstmaß|USL", "Maxi|最大|Largest allowed"),
    "dir": ("Dir|Direction|Sign|Richtung|+/-", "Effect|Sentido|方向|Way"),
    "adds": ("Positive|+ Dim|Plus dimension", "Ajoute|Opens by"),
    "takes": ("Negative|- Dim|Minus dimension", "Retire|Closes by"),
    "sigmas": ("Sigma level|Sigmas", "process_sigma|Quality|Niveau"),
    "cp": ("Cp|Cpk", "Capabilité|工程能力"),
    "index": ("No|#|Item|Pos", "N°|番号"),
    "share": ("% contribution", "Anteil"),
    "square": ("Tol²", "Carré"),
    "signed": ("Contribution", "Apport"),
    "remark": ("Notes|Comment", "Fournisseur"),
    "total": ("Total|Sum|Summe|Result|Gap|Stack total", "Jeu|Holgura|すきま|Итого|"),
    "low": ("Lower limit|Min goal|LSL|Spec min", "Jeu mini|下限|At least"),
    "high": ("Upper limit|Max goal|USL|Spec max", "Jeu maxi|上限|At most"),
}
DIRECTIONS = [
    "+|-",
    "1|-1",
    "Positive|Negative",
    "add|subtract",
    "|-",
    "→|←",
    "forward|reverse",
    "ouvre|ferme",
]
NAMES = [
    "Housing",
    "Bearing",
    "Spacer",
    "Shim",
    "Circlip",
    "Cover",
    "Gear",
    "Hülse",
    "Washer 2",
    "Total length",
    "Gap ring",
    "Width",
    "M4 nut",
    "A",
]


@dataclass
class Part:
    name: str
    nominal: float
    upper: float
    lower: float
    sign: int
    sigmas: float

    @property
    def half(self):
        return (self.upper - self.lower) / 2


@dataclass
class Formula:
    """Signs by row, counted from its own, in its own column. A text file shows only the value."""

    value: float
    signs: dict


def figures(parts):
    """The worst case's ends, and σ."""
    middle = sum(p.sign * (p.nominal + (p.upper + p.lower) / 2) for p in parts)
    reach = sum(p.half for p in parts)
    return middle - reach, middle + reach, math.hypot(*(p.half / p.sigmas for p in parts))


class Template:
    """A way to lay out a stack. With `unseen`, about half of its headings are unknown to the reader."""

    def __init__(self, rng, unseen):
        self.rng = rng
        pick = rng.randrange(60)
        self.words = {}
        for key, choices in HEADINGS.items():
            options = choices[unseen and rng.random() < 0.5].split("|")
            self.words[key] = options[pick % len(options)]
        self.tolerances = rng.choice(
            ["tol", "tol", "band", "signed", "unsigned", "brackets", "limits", "callout"]
        )
        ways = ["column"] * 4 + ["nominal", "sides", "total"]
        self.directions = rng.choice(ways[:5] if self.tolerances == "limits" else ways)
        self.signs = rng.choice(DIRECTIONS).split("|")
        self.capability = rng.choice([None] * 4 + ["sigmas", "cp"])
        columns = ["adds", "takes"] if self.directions == "sides" else ["size"]
        if self.tolerances == "limits":
            columns = rng.choice([["min", "max"], ["max", "min"]])
        elif self.tolerances != "callout":
            columns += [self.tolerances] if self.tolerances in ("tol", "band") else ["upper", "lower"]
        if self.directions == "column":
            columns.insert(rng.choice([0, len(columns)]), "dir")
        columns += [self.capability] * bool(self.capability)
        columns += [key for key in ("share", "square", "signed", "remark") if rng.random() < 0.15]
        if rng.random() < 0.15:
            rng.shuffle(columns)
        self.columns = ["index"] * (rng.random() < 0.3) + ["name", *columns]
        self.total = self.directions == "total" or rng.random() < 0.5
        self.limits = rng.choice([None, None, "above", "below"])

    def parts(self):
        rng, parts = self.rng, []
        for index, name in enumerate(rng.sample(NAMES, rng.randint(2, 7))):
            upper = rng.choice([0.01, 0.02, 0.05, 0.1, 0.15, 0.2])
            lower = -upper if self.tolerances in ("tol", "band") else -rng.choice([0, 0.03, 0.1, upper])
            sigmas = rng.choice({None: [3], "sigmas": [3, 4, 4.5, 6], "cp": [3, 3.99, 6]}[self.capability])
            nominal = round(rng.uniform(1, 90), rng.randint(0, 2))
            parts.append(Part(name, nominal, upper, lower, rng.choice([1, -1]) if index else 1, sigmas))
        return parts

    def cells(self, part, index, parts):
        outer = part.sign if self.directions == "nominal" else 1
        size = outer * part.nominal
        if self.tolerances == "callout":
            size = (
                f"{size:g} ±{part.upper}"
                if part.upper == -part.lower
                else f"{size:g} +{part.upper}/-{-part.lower}"
            )
        lower = {"unsigned": -part.lower, "brackets": f"({-part.lower})" if part.lower else 0}
        return {
            "index": index + 1,
            "name": part.name,
            "size": size,
            "adds": size if part.sign > 0 else "",
            "takes": size if part.sign < 0 else "",
            "tol": part.half,
            "band": 2 * part.half,
            "upper": part.upper,
            "lower": lower.get(self.tolerances, part.lower),
            "min": outer * (part.nominal + part.lower),
            "max": outer * (part.nominal + part.upper),
            "dir": self.signs[part.sign < 0],
            "sigmas": part.sigmas,
            "cp": part.sigmas / 3,
            "share": round(100 * part.half**2 / sum(p.half**2 for p in parts), 1),
            "square": part.half**2,
            "signed": part.sign * part.nominal,
            "remark": self.rng.choice(["", "ground", "bought in", "see drawing"]),
        }

    def table(self, parts, *, extras=True):
        rows = [self.words, *(self.cells(part, index, parts) for index, part in enumerate(parts))]
        if extras and self.rng.random() < 0.2:
            rows += [{"index": len(parts) + n, "dir": "Select…", "square": 0} for n in (1, 2)]
        low, high, _ = figures(parts)
        if self.total:
            nominal = sum(part.sign * part.nominal for part in parts)
            total = {"name": self.words["total"], "size": nominal, "min": low, "max": high, "signed": nominal}
            total |= {"tol": (high - low) / 2, "band": high - low}
            if self.tolerances != "callout":
                total |= {
                    key: sum(p.nominal for p in parts if p.sign == s)
                    for key, s in (("adds", 1), ("takes", -1))
                }
            rows += [{}] * (extras and self.rng.random() < 0.2)
            if extras and self.directions == "total" and self.tolerances != "callout":
                total["size"] = Formula(nominal, {n + 1 - len(rows): p.sign for n, p in enumerate(parts)})
            rows.append(total)
        return [[row.get(key, "") for key in self.columns] for row in rows]

    def block(self, parts, title, *, across=False):
        """The rows, and the limits that they state."""
        low, high, sigma = figures(parts)
        rows = self.table(parts, extras=not across)
        if across:
            rows = [list(line) for line in zip(*rows, strict=True)]
        if self.rng.random() < 0.3:
            rows += [
                [],
                ["Worst case min", low],
                ["Worst case max", high],
                ["RSS (3 sigma)", round(3 * sigma, 4)],
            ]
        limits = (round(low - 0.37, 1), round(high + 0.41, 1)) if self.limits else (None, None)
        stated = [[self.words["low"], limits[0]], [self.words["high"], limits[1]]]
        above = [[title]] * bool(title) + stated * (self.limits == "above")
        return above + rows + [[], *stated] * (self.limits == "below"), limits


def sheet(rng, unseen):
    """The rows of a sheet, and for each stack on it the figures and the limits."""
    template = Template(rng, unseen)
    arrangement = rng.choice(["one"] * 5 + ["across", "down", "beside"])
    titles = ["Front end", "Rear end"] if arrangement in ("down", "beside") else [rng.choice(["", "Gearbox"])]
    stacks = [template.parts() for _ in titles]
    blocks = [
        template.block(*each, across=arrangement == "across") for each in zip(stacks, titles, strict=True)
    ]
    rows = blocks[0][0]
    if arrangement == "down":
        rows = [*rows, [], *blocks[1][0]]
    elif arrangement == "beside":
        width, right = len(template.columns) + 1, blocks[1][0]
        rows = [[*row, *[""] * (width - len(row))] for row in rows + [[]] * (len(right) - len(rows))]
        for row, more in zip(rows, right, strict=False):
            row.extend(more)
    if rng.random() < 0.2:
        rows = [["Drawing no", 40417], ["Date", "2024-03-05"], [], *rows]
    return rows, [(*figures(parts), *limits) for parts, (_, limits) in zip(stacks, blocks, strict=True)]


def write_text(rng, rows, path):
    delimiter, point = rng.choice([",.", ",.", ";,", "\t.", "\t,"])
    style = rng.choice(["{:.10g}", "{:.10g}", "{:.6f}"])

    def text(cell):
        cell = cell.value if isinstance(cell, Formula) else cell
        shown = style.format(round(cell, 9)) if isinstance(cell, float) else str(cell)
        return shown.replace(".", point)

    with path.open("w", encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([map(text, row) for row in rows])


def write_workbook(rng, rows, path):
    book, margin = openpyxl.Workbook(), rng.choice([1, 1, 2])
    style = rng.choice(["General", "0.00", "0.000;(0.000)", "+0.00;-0.00;0", "#,##0.00"])
    for r, row in enumerate(rows, margin):
        for c, value in enumerate(row, margin):
            if isinstance(value, Formula):
                letter = get_column_letter(c)
                value = "=" + "".join(f"{'+-'[sign < 0]}{letter}{r + up}" for up, sign in value.signs.items())
            if value != "":
                cell = book.active.cell(r, c, round(value, 9) if isinstance(value, float) else value)
                if isinstance(value, float) and (style[0] != "+" or value <= 0 or value > 0.5):
                    cell.number_format = style
    book.save(path)


def write_open_document(_, rows, path):
    def cell(value):
        value = value.value if isinstance(value, Formula) else value
        if isinstance(value, str):
            return f'<t:table-cell o:value-type="string"><x:p>{escape(value)}</x:p></t:table-cell>'
        return f'<t:table-cell o:value-type="float" o:value="{round(value, 9)}"/>'

    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items()
    )
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<o:document-content {spaces}><o:body><o:spreadsheet><t:table t:name="Stack">{body}'
            "</t:table></o:spreadsheet></o:body></o:document-content>",
        )


WRITERS = {"csv": write_text, "txt": write_text, "xlsx": write_workbook, "ods": write_open_document}


def outcome(seed, folder):
    """Whether the sheet has unseen headings; and right, question, refused or wrong, with the details."""
    rng = random.Random(seed)
    unseen = rng.random() < 0.3
    rows, expected = sheet(rng, unseen)
    kind = rng.choice([*WRITERS])
    WRITERS[kind](rng, rows, path := Path(folder, f"stack.{kind}"))
    try:
        project, _ = load_stacks(path)
    except InputError as error:
        return unseen, "question" if "--answer" in str(error) else "refused", f"{rows}\n{error}"
    named, found = {dimension.name: dimension for dimension in project.dimensions}, []
    for requirement in project.requirements:
        parts = [
            Part("", own.nominal, own.upper, own.lower, link.sensitivity, own.distribution.sigmas)
            for link in requirement.chain
            for own in [named[link.dimension]]
        ]
        found.append((*figures(parts), requirement.min, requirement.max))
    right = len(found) == len(expected) and all(
        a == b or (None not in (a, b) and math.isclose(a, b, abs_tol=1e-7))
        for one, other in zip(found, expected, strict=True)
        for a, b in zip(one, other, strict=True)
    )
    return unseen, "right" if right else "wrong", f"{rows}\ngave {found}, not {expected}"


def main(count, first=0):
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            unseen, kind, details = outcome(seed, folder)
            counts["unseen headings" if unseen else "known headings", kind] += 1
            if kind == "wrong":
                print(seed, details)
    for (headings, kind), number in sorted(counts.items()):
        print(f"{headings}, {kind}: {number}")
    return any(kind == "wrong" for _, kind in counts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
