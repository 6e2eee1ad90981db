"""Small synthetic workbooks for the tests."""

import io
import zipfile
from dataclasses import dataclass
from datetime import date

import xlsxwriter
from xlsxwriter.utility import xl_cell_to_rowcol

from xlcopula.hosts.headless import Book

STALE = 987654.0
SHEET_1 = "xl/worksheets/sheet1.xml"


@dataclass
class Spill:
    formula: str


def workbook(sheets, names=None, finish=None, **options):
    """Sheets of {address: content}. A list is a column or rows, and "{=...}" an array formula.

    Every computed cell is stored with the value STALE.
    """
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True, **options})
    dated = book.add_format({"num_format": "yyyy-mm-dd"})
    for name, cells in sheets.items():
        sheet = book.add_worksheet(name)
        for address, content in cells.items():
            first, _, last = address.partition(":")
            top, left = xl_cell_to_rowcol(first)
            bottom, right = xl_cell_to_rowcol(last or first)
            if isinstance(content, Spill) or str(content).startswith("{="):
                _write_array(sheet, (top, left, bottom, right), content)
                continue
            for down, row in enumerate(content if isinstance(content, list) else [content]):
                for across, value in enumerate(row if isinstance(row, list) else [row]):
                    if str(value).startswith("="):
                        sheet.write_formula(top + down, left + across, value, None, STALE)
                    else:
                        style = dated if isinstance(value, date) else None
                        sheet.write(top + down, left + across, value, style)
    for name, formula in (names or {}).items():
        book.define_name(name, formula)
    if finish:
        finish(book)
    book.close()
    return output.getvalue()


def _write_array(sheet, corners, content):
    top, left, bottom, right = corners
    if isinstance(content, Spill):
        sheet.write_dynamic_array_formula(*corners, content.formula, None, STALE)
    else:
        sheet.write_array_formula(*corners, content, None, STALE)
    for row in range(top, bottom + 1):
        for column in range(left, right + 1):
            if (row, column) != (top, left):
                sheet.write_number(row, column, STALE)


def book_of(cells, names=None, **options):
    """One sheet, named S."""
    return Book(workbook({"S": cells}, names, **options))


def failures_of(book):
    return [str(failure) for failure in book.recalculate()]


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def edited(content, part, old, new):
    parts = parts_of(content)
    assert old.encode() in parts[part]
    return zipped({**parts, part: parts[part].replace(old.encode(), new.encode())})


def with_rows(xml):
    """A workbook whose one sheet, S, has these rows, for what XlsxWriter cannot write."""
    return edited(workbook({"S": {}}), SHEET_1, "<sheetData/>", f"<sheetData>{xml}</sheetData>")
