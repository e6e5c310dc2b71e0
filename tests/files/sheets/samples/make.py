"""Write formats.xlsx, .xls and .ods here, as LibreOffice saves them. Run it after changing `FORMATS`."""

import subprocess
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.styles import Font

FORMATS = [
    (0.05, "0%", "5%"),
    (0.00125, "0.0%", "0.125%"),
    (5, '0"%"', "5%"),
    (5, "0\\%", "5%"),
    (1.23456789, '0.000 "in"', "1.23456789 in"),
    (-1.5, '0.000 "in"', "−1.5 in"),
    (0.25, '0.000\\"', '0.25"'),
    (0.1, '"±"0.00', "±0.1"),
    (0.1, '"+/-"0.00', "+/-0.1"),
    (25, '"Ø"0.0" mm"', "Ø25 mm"),
    (-0.05, "0.00_);[Red](0.00)", "−0.05"),
    (-0.05, "0.00;[Red]0.00", "−0.05"),
    (0.05, '"-"0.00', "−0.05"),
    (0.05, "+0.00;-0.00;0", "+0.05"),
    (-0.05, "+0.00;-0.00;0", "−0.05"),
    (0, '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_)', "0"),
    (1250.5, "#,##0.00", "1250.5"),
    (-1, '"+";"-"', "−1"),
    (0.1875, '# ??/16" in"', "0.1875 in"),
    (0.000012, "0.00E+00", "0.000012"),
    (22000, '0.0,"k"', "22k"),
    (0.5, '[<1]0.0" in";0" mm"', "0.5 in"),
    (12, '[<1]0.0" in";0" mm"', "12 mm"),
    (30, 'General"°"', "30°"),
    (46085, "d-mmm", "4 Mar 2026 (a date, perhaps made of a fraction such as 3/4)"),
    (46085, "yyyy-mm-dd", "4 Mar 2026 (a date)"),
]
"""A stored number, its format, and the text that it must be read as."""


def main():
    book = openpyxl.Workbook()
    stack = book.active
    stack.title = "Stack"
    rows = [("Name", "Nominal", "Tolerance", "Dir"), ("Gehäuse", 40, 0.1, "+"), ("Shaft", 25, 0.05, "-")]
    rows += [("Ring", 14.5, 0.05, "-"), ("Total", "=C3-C4-C5", "=SUM(D3:D5)")]
    for row, cells in enumerate(rows, 2):
        for column, value in enumerate(cells, 2):
            stack.cell(row, column, value)
    formats = book.create_sheet("Formats")
    for row, (value, code, _) in enumerate(FORMATS, 1):
        formats.cell(row, 1, value).number_format = code
    odd = book.create_sheet("Odd")
    for row in range(1, 5):
        odd.append([row, f"=A{row}*2", 7, 7, 7])
    odd.append(["=1/0", '=""', "=Stack!$C$3"])
    odd.row_dimensions[2].hidden, odd["A3"].font = True, Font(strike=True)
    secret = book.create_sheet("Hidden")
    secret["A1"], secret.sheet_state = 1, "hidden"
    with tempfile.TemporaryDirectory() as folder:
        book.save(source := Path(folder, "formats.xlsx"))
        for kind in ("xlsx", "xls", "ods"):
            options = [f"-env:UserInstallation={Path(folder).as_uri()}", "--headless", "--convert-to", kind]
            subprocess.run(["soffice", *options, "--outdir", Path(__file__).parent, source], check=True)


if __name__ == "__main__":
    main()
