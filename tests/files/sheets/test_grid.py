import openpyxl

from tolstudio.files.sheets.grid import read_grids


def test_a_formula_keeps_the_sheets_own_address_and_is_never_empty(tmp_path):
    book = openpyxl.Workbook()
    book.active["C4"], book.active["C5"], book.active["D7"] = 5, 3, "=C4-C5"
    book.save(tmp_path / "a.xlsx")
    (grid,) = read_grids(tmp_path / "a.xlsx")
    assert (grid.cell(3, 2), grid.formula(3, 2), grid.formula(6, 3)) == ("5", "", "=C4-C5")
    assert grid.is_uncalculated(6, 3) and "never calculated" in grid.cell(6, 3)
    assert grid.with_cell(6, 3, "2").formula(6, 3) == ""
