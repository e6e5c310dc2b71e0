import pytest

from tolstudio.engine.faults import InputError
from tolstudio.files.sheets.importing import load_stacks


def read(folder, text):
    (folder / "s.csv").write_text(text, encoding="utf-8")
    return load_stacks(folder / "s.csv")[0].dimensions


@pytest.mark.parametrize("heading", ["Source", "Drawing", "Dwg/Sheet/Zone", "Drawing no.", "Zeichnungsnr."])
def test_a_column_of_drawings_is_the_source(heading, tmp_path):
    rows = read(tmp_path, f"Name,Nominal,Tol,Dir,{heading}\nCase,50,0.1,+,D-100/2/B4\nPin,20,0.1,-,004711\n")
    assert [row.source for row in rows] == ["D-100/2/B4", "004711"]


def test_without_another_name_a_source_names_the_rows(tmp_path):
    rows = read(tmp_path, "Source,Nominal,Tol,Dir\nCase,50,0.1,+\nPin,20,0.1,-\n")
    assert [(row.name, row.source) for row in rows] == [("Case", ""), ("Pin", "")]


@pytest.mark.parametrize("cell", ["19.5", "obsolete"])
def test_a_size_or_a_withdrawal_under_that_heading_is_asked_about(cell, tmp_path):
    with pytest.raises(InputError, match="Drawing"):
        read(tmp_path, f"Name,Nominal,Tol,Dir,Drawing\nCase,50,0.1,+,\nPin,20,0.1,-,{cell}\n")
