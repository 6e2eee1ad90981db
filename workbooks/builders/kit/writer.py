"""Writes a book with XlsxWriter. The same book and values give the same bytes."""

import functools
import io
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname

from workbooks.builders.kit import charts, look
from workbooks.builders.kit.areas import Area
from workbooks.builders.kit.checks import add_in_calls
from workbooks.builders.kit.look import Style
from workbooks.builders.kit.sheet import LONG, Cell, Sheet

#: A formula cell's value, from its sheet, row and column.
Lookup = Callable[[str, int, int], float | str | bool | None]

_CREATED = datetime(2026, 1, 1, tzinfo=UTC)
_A4 = 9
_WORKING_ROWS_PRINTED = 40
_PIXELS_PER_POINT = 4 / 3


def write(description: str, sheets: Sequence[Sheet], value_at: Lookup) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": description, "author": "xlcopula", "created": _CREATED})
        workbook.set_size(2200, 1400)
        for sheet in sheets:
            _SheetWriter(workbook, sheet, value_at).write()
        for area in (area for sheet in sheets for area in sheet.names):
            workbook.define_name(area.name, f"={area.address}")
    return output.getvalue()


class _SheetWriter:
    def __init__(self, workbook: Any, sheet: Sheet, value_at: Lookup) -> None:
        self.workbook, self.sheet = workbook, sheet
        self.page = workbook.add_worksheet(sheet.name)
        self.value_at = functools.partial(value_at, sheet.name)
        self.format: Callable[[Style, bool], Any] = functools.cache(
            lambda style, first: workbook.add_format(style.properties(first))
        )
        self.own_prefix = re.compile(rf"(?<![\w']){re.escape(quote_sheetname(sheet.name))}!(?=\$)")

    def write(self) -> None:
        sheet, page = self.sheet, self.page
        for column, width in enumerate(sheet.widths):
            page.set_column(column, column, width)
        for row, height in sheet.heights.items():
            page.set_row(row, height)
        for area in (sheet.status, *sheet.merges):
            if area.columns > 1:
                style = sheet.cells[area.top, area.left].style
                page.merge_range(*area.corners, "", self.format(style, area.left == 0))
        for (row, column), cell in sorted(sheet.cells.items()):
            self._cell(row, column, cell)
        self._rules()
        for chart, area, left, width in sheet.drawings:
            height = round(area.rows * look.LINE_HEIGHT * _PIXELS_PER_POINT) - 4
            drawn = charts.draw(self.workbook, chart, width, height)
            page.insert_chart(area.top, 0, drawn, {"x_offset": left, "description": chart.title})
        page.hide_gridlines(2)
        page.freeze_panes(sheet.status.top + 1, 0)
        page.set_tab_color(look.GREY if sheet.working else "#E6B800" if sheet.inputs else look.NAVY)
        # A neighbour's different formula, or a range beside another, is by design here.
        whole = Area(sheet.name, 0, 0, sheet.next_row, len(sheet.widths)).relative
        page.ignore_errors({"formula_differs": whole})
        self._print_set_up()

    def _cell(self, row: int, column: int, cell: Cell) -> None:
        page, style = self.page, self.format(cell.style, column == 0)
        if cell.style.role == "link":
            page.write_url(row, column, f"internal:'{cell.value}'!A1", style, cell.value)
        elif cell.formula is None:
            self._constant(row, column, cell.value, style)
        elif cell.block and (row, column) != (cell.block.top, cell.block.left):
            self._constant(row, column, self.value_at(row, column), style)
        else:
            formula = self.own_prefix.sub("", cell.formula)
            value = self.value_at(row, column)
            stored = "" if value is None else value
            if cell.block:
                page.write_array_formula(*cell.block.corners, formula, style, stored)
            elif add_in_calls(formula):
                # Excel 365 shows this form with neither @ nor braces.
                page.write_dynamic_array_formula(row, column, row, column, formula, style, stored)
            else:
                page.write_formula(row, column, formula, style, stored)

    def _constant(self, row: int, column: int, value: float | str | None, style: Any) -> None:
        if value is None or value == "":
            self.page.write_blank(row, column, None, style)
        elif isinstance(value, str):
            self.page.write_string(row, column, value, style)
        elif isinstance(value, bool):
            self.page.write_boolean(row, column, value, style)
        else:
            self.page.write_number(row, column, value, style)

    def _rules(self) -> None:
        for area, content in self.sheet.inputs:
            if validation := content.rule.validation(area.cell(0, 0).relative):
                message = {"error_title": "Not allowed", "error_message": f"Enter {content.rule}."}
                if self.page.data_validation(*area.corners, validation | message):
                    raise ValueError(f"Excel cannot hold the validation of {area.place}")
            if area.rows > LONG:
                self._when(area, "TRUE", {"bg_color": look.INPUT_FILL})
        for area, condition in self.sheet.highlights:
            self._when(area, self.own_prefix.sub("", condition), look.CAUTION)
        status = self.own_prefix.sub("", self.sheet.status.cell(0, 0).address)
        row = Area(self.sheet.name, self.sheet.status.top, 0).through(self.sheet.status)
        self._when(row, f'{status}="OK"', look.GOOD)
        self._when(row, f'LEFT({status},3)="OK,"', look.CAUTION)
        self._when(row, "TRUE", look.BAD)

    def _when(self, area: Area, condition: str, colours: dict[str, str]) -> None:
        rule = {"type": "formula", "criteria": f"={condition}", "stop_if_true": True}
        colouring = {"format": self.workbook.add_format(colours)}
        self.page.conditional_format(*area.corners, rule | colouring)

    def _print_set_up(self) -> None:
        sheet, page = self.sheet, self.page
        rows = min(sheet.next_row, _WORKING_ROWS_PRINTED) if sheet.working else sheet.next_row
        if sheet.working or sheet.drawings:
            page.print_area(0, 0, rows - 1, len(sheet.widths) - 1)
        points = sum(sheet.heights.get(row, look.LINE_HEIGHT) for row in range(rows))
        if points * _PIXELS_PER_POINT < sum(map(look.pixels, sheet.widths)):
            page.set_landscape()
        # A page break must not cut a chart.
        page.fit_to_pages(1, 1 if sheet.drawings or rows < 80 else 0)
        page.set_paper(_A4)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.repeat_rows(0, sheet.status.top)
        page.set_footer("&L&8&F: &A&R&8Page &P of &N")
