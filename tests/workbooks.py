"""Small workbooks for the importers' tests."""

import openpyxl


def workbook(folder, text, merged=(), hidden=()):
    """`text` has rows ended by `;` and cells by `|`. `hidden` has row numbers and column letters."""
    book = openpyxl.Workbook()
    sheet = book.active
    for line in text.split(";"):
        sheet.append([cell or None for cell in line.split("|")])
    for area in merged:
        sheet.merge_cells(area)
    for each in hidden:
        (sheet.row_dimensions if isinstance(each, int) else sheet.column_dimensions)[each].hidden = True
    book.save(folder / "sheet.xlsx")
    return folder / "sheet.xlsx"
