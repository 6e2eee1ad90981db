import re

import openpyxl
import pytest

from tests.workbooks.support import changed, differing_parts, opened, parts
from workbooks import builders
from xlcopula.hosts.templates import all_templates
from xlcopula.sheet.functions import FUNCTIONS

#: Excel 2007 has these, and they were run in LibreOffice 7.4. Try a new one there before adding it.
PORTABLE = {
    *("COUNTIFS", "NA", "SUMIFS"),
    *("ABS", "AND", "CHOOSE", "COLUMNS", "COUNT", "COUNTA", "COUNTIF", "EXP", "IF", "IFERROR"),
    *("INDEX", "INT", "ISBLANK", "ISERROR", "ISNUMBER", "LEFT", "LN", "MATCH", "MAX", "MIN"),
    *("MMULT", "N", "NOT", "OR", "ROUND", "ROW", "ROWS", "SQRT", "SUM", "SUMIF", "SUMPRODUCT"),
    *("AVERAGE", "FIND", "STDEV", "TRANSPOSE", "GAMMALN", "VLOOKUP"),
}


@pytest.fixture(params=builders.names(), scope="module")
def name(request):
    return request.param


@pytest.fixture(scope="module")
def package(name):
    return parts(builders.path_of(name).read_bytes())


def test_every_template_has_a_builder_and_a_description():
    assert [template.name for template in all_templates()] == builders.names()
    assert all(20 < len(template.description) < 80 for template in all_templates())


def test_the_committed_file_is_up_to_date(name):
    stale = differing_parts(builders.path_of(name).read_bytes(), builders.build(name))
    assert not stale, f"run: python -m workbooks.builders {name}"


def test_it_computes_and_stores_its_status(name):
    assert opened(name).recalculate() == []
    stored = openpyxl.load_workbook(builders.path_of(name), data_only=True)
    assert stored.sheetnames[0] == "Start"
    assert all("OK" in (sheet["A2"].value, sheet["B2"].value) for sheet in stored)


def test_formulas_use_only_what_every_host_has(package):
    xml = "".join(text for part, text in package.items() if part.startswith("xl/worksheets/sheet"))
    formulas = [re.sub('"[^"]*"', '""', each) for each in re.findall("<f(?: [^>]*)?>([^<]*)", xml)]
    used = {function for each in formulas for function in re.findall(r"([\w.]+)\(", each)}
    assert used - PORTABLE - set(FUNCTIONS) == set()
    # A skipped argument reaches a function as 0 in LibreOffice.
    assert [each for each in formulas if re.search(r"[(,],|,\)|#|\$[A-Z]+:", each)] == []
    assert max(map(len, formulas)) < 8192


def test_charts_have_three_titles_and_their_data(package):
    charts = [xml for part, xml in package.items() if part.startswith("xl/charts/chart")]
    assert charts
    for xml in charts:
        assert xml.count("<c:title>") == 3
        for values in re.findall(r"<c:(?:val|yVal)>(.*?)</c:(?:val|yVal)>", xml):
            assert "<c:v>" in values
        assert "<c:xVal><c:strRef>" not in xml


def _inputs(name):
    sheets = builders.template(name).finish()
    return [area.address for sheet in sheets for area, _ in sheet.inputs]


@pytest.mark.parametrize("value", [None, 0])
def test_with_every_input_spoilt_the_status_says_so(name, value):
    with changed(name, dict.fromkeys(_inputs(name), value)) as book:
        assert re.fullmatch(r".+ \(.+!.+\): .+", book.get("Status"))
        assert not book.get("Status").startswith("OK")
        assert not [each for each in book.recalculate() if "internal error" in each.reason]
