import re
from functools import cache
from pathlib import Path

import pytest

import tolstudio
from tolstudio.files.examples import examples
from tolstudio.ui.dialogs.manual import PAGES, anchor_of

DOCS = Path(__file__).parent.parent / "docs"
ROWS = [
    [cell.strip() for cell in line.split("|")[1:-1]]
    for line in (DOCS / "validation.md").read_text("utf-8").partition("\n## ")[0].splitlines()
    if line.startswith("| ")
][1:]


def test_the_window_lists_every_page():
    assert sorted(PAGES) == sorted(page.stem for page in DOCS.glob("*.md"))


@pytest.mark.parametrize("page", [DOCS.parent / "README.md", *DOCS.glob("*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            assert anchor in map(anchor_of, re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")))


@cache
def example(title):
    return next(example for example in examples().values() if example.title == title).load()


@cache
def results(title):
    return tolstudio.analyze(example(title)).requirements


def computed(title, figure):
    if "Importance" in figure:
        return 100 * list(tolstudio.allocate(example(title)).importance.values())["geometry" in figure]
    if "Machinability" in figure:
        return tolstudio.allocate(example(title)).machinability[figure.split()[-1]]
    method, rest = re.fullmatch(r"(Worst case|Monte Carlo|\w+),? (.*)", figure).groups()
    found = results(title)["retracted" in rest].figures(method.lower().replace(" ", "_"))
    if rest == "half-range" or rest.startswith("3σ"):
        return (found.max - found.min) / 2
    return getattr(found, {"σ": "std", "ppm, each side": "ppm_below"}.get(rest, rest.replace(" ", "_")))


@pytest.mark.parametrize(("title", "figure", "source", "published", "shown"), ROWS)
def test_the_validation_table_is_true(title, figure, source, published, shown):
    value, _, error = shown.partition(" ± ")
    slack = 3 * float(error) if error else 0.501 * 10 ** -len(value.partition(".")[2])
    assert computed(title, figure) == pytest.approx(float(value), abs=slack)
    assert float(value) == pytest.approx(float(published), rel=0.005, abs=slack)
