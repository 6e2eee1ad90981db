"""The add-in's macros. What the interpreter lacks of Excel's object model is supplied here."""

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter._objects import VBAObject, member
from pyopenvba.interpreter._values import EMPTY, VBAArray, error

from tests.hosts.excel.vba import Excel
from xlcopula.hosts.templates import all_templates
from xlcopula.sheet.functions import FUNCTIONS

ELSEWHERE = r"C:\Users\o'neil\AppData\Roaming\Microsoft\Excel\XLSTART\xlcopula.xlam"
PREFIX = "'" + ELSEWHERE.replace("'", "''") + "'!"


@pytest.fixture(autouse=True)
def no_links_and_no_calculation(supply):
    supply(Workbook, "LinkSources", lambda _, kind: EMPTY, "Type")
    supply(Range, "SpecialCells", lambda cells, kind: cells, "Type")


def test_the_wizard_is_told_of_every_function_once_excel_allows_it(addin, supply):
    excel, told, hidden = Excel(addin), {}, [True]

    def options(_, macro, description, category, helps):
        if hidden:
            raise error(1004, "Cannot edit a macro on a hidden workbook")
        assert macro not in told
        told[macro] = (description, category, getattr(helps, "items", []))

    names = ("Macro", "Description", "Category", "ArgumentDescriptions")
    supply(Application, "MacroOptions", options, *names)
    excel.app.run("XcRegister")
    hidden.clear()
    excel.app.run("XcRegister")
    excel.app.run("XcRegister")
    assert [macro.split("!")[1] for macro in told] == list(FUNCTIONS)
    for (text, category, helps), function in zip(told.values(), FUNCTIONS.values(), strict=True):
        assert (text[:250], category) == (function.help[:250], "xlcopula")
        assert [each[:250] for each in helps] == [each.help[:250] for each in function.arguments]
        assert max(map(len, [text, *helps])) <= 255


def test_the_selected_cell_is_explained_by_its_own_failure(excel, supply):
    excel.call("DIST_QUANTILE", "normal(0, 1)", 7.0)
    excel.cells([["=#VALUE!"]]).vba_get("Select")
    supply(Range, "Calculate", lambda _: excel.call("QIS4_RHO", 0.1, 99.5))
    excel.app.run("XcExplain")
    assert "QIS4_RHO: alpha: 99.5" in str(excel.app.dialogs[-1])


@pytest.mark.parametrize(
    ("content", "told"),
    [(1.0, "no error"), ("=NOSUCH(1)", "Repair links"), ("=1/0", "No xlcopula")],
)
def test_other_cells_are_explained_too(excel, content, told):
    excel.call("DIST_QUANTILE", "normal(0, 1)", 7.0)
    assert told in excel.call("XcExplanation", excel.cells([[content]]))


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        (f"={PREFIX}QIS4_RHO(A1)+{PREFIX}QIS4_RHO(A2)", "=QIS4_RHO(A1)+QIS4_RHO(A2)"),
        ("=SUM(xlcopula.xlam!DIST_CDF('My Sheet'!A1,0))", "=SUM(DIST_CDF('My Sheet'!A1,0))"),
        ("='https://host/a/XLCOPULA.xlam'!qis4_rho(1)", "=QIS4_RHO(1)"),
        ("=_xludf.QIS4_RHO(1)", "=QIS4_RHO(1)"),
        ('="say ""xlcopula.xlam!QIS4_RHO("""&A1', None),
        ("='C:\\other.xlam'!QIS4_RHO(1)", None),
        ("='C:\\myxlcopula.xlam'!QIS4_RHO(1)", None),
        ("=xlcopula.xlam!MY_QIS4_RHO(1)", None),
    ],
)
def test_only_our_path_before_our_functions_is_dropped(excel, formula, plain):
    assert excel.app.run("XcPlainFormula", formula, False) == (plain or formula)


def test_repair_repoints_our_link_and_enters_our_formulas_again(addin, supply):
    excel, changed = Excel(addin), []
    links = VBAArray([(1, 2)], items=[r"C:\data.xlsx", ELSEWHERE])
    supply(Workbook, "LinkSources", lambda _, kind: links, "Type")
    supply(Workbook, "ChangeLink", lambda _, old, new, kind: changed.append(old), "a", "b", "c")
    excel.cells([["=_xludf.QIS4_RHO(0.1)"], ["=1+1"], ["QIS4_RHO(0.1)"]])
    excel.sheet.sheet.vba_get("Range", ["C1:D1"]).vba_set(
        "FormulaArray", "=_xludf.DIST_MOMENTS(A3)"
    )
    excel.app.run("XcRepair")
    assert "Formulas entered again: 2." in str(excel.app.dialogs[-1])
    assert changed == [ELSEWHERE]
    formulas = [excel.sheet.formula(cell) for cell in ("A1", "A2", "A3", "D1")]
    assert formulas == ["=QIS4_RHO(0.1)", "=1+1", "QIS4_RHO(0.1)", "=DIST_MOMENTS(A3)"]
    assert excel.app.evaluate("Application.Calculation = xlCalculationAutomatic")


def test_repair_reports_cells_that_it_may_not_change(addin):
    excel = Excel(addin)
    excel.cells([["=_xludf.QIS4_RHO(0.1)"]])
    excel.sheet.sheet.vba_get("Protect")
    excel.app.run("XcRepair")
    assert "Not changed: 1, the first in Sheet1!A1" in str(excel.app.dialogs[-1])


def test_a_template_opens_as_a_new_workbook(addin, supply):
    excel, template, opened = Excel(addin), all_templates()[0], []

    class Button(VBAObject):
        @member
        def Tag(self):
            return template.name

    def add(_, path):
        opened.append(path)
        return excel.app.workbook

    supply(type(excel.app.application.workbooks_), "Add", add, "Template")
    excel.app.run("XcOpenTemplate", Button())
    assert (opened, excel.app.dialogs) == ([str(template.path)], [])
