import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.stats import norm

from tests.hosts.headless.books import workbook
from xlcopula.hosts.headless import Book
from xlcopula.hosts.templates import find_template

QIS4 = find_template("qis4_non_life").path


def test_the_first_command_shows_the_papers_figure_on_a_short_screen(command):
    done = command("calc", QIS4)
    assert (done.status, done.err) == (0, "")
    assert "NL_pr = 0.857588" in done.out and len(done.out.splitlines()) < 24


@pytest.mark.parametrize(("name", "sigma", "corr"), [("Sigma_prem", 0.2, 0.5), ("Corr", 0.09, 0.1)])
def test_a_sigma_or_a_correlation_on_the_sheet_moves_the_capital(command, name, sigma, corr):
    book = Book.open(QIS4)
    corner = book.locate(name).corner
    cells = (
        [corner]
        if name != "Corr"
        else [corner._replace(row=corner.row + 1), corner._replace(column=corner.column + 1)]
    )
    settings = [
        f"{book.contents.address(cell)}={corr if name == 'Corr' else sigma}" for cell in cells
    ]
    done = command("calc", QIS4, "--set", *settings, "--get", "NL_pr", "--json")
    premium, reserve = np.array([sigma, 0.09]), 1.2 * np.array([0.12, 0.07])
    first, second = np.sqrt(premium**2 + premium * reserve + reserve**2)
    variance = (first**2 + 2 * corr * first * second + second**2) / 4.4**2
    rho = np.exp(norm.ppf(0.995) * np.sqrt(np.log1p(variance))) / np.sqrt(1 + variance) - 1
    assert json.loads(done.out) == {"NL_pr": pytest.approx(4.4 * rho, rel=1e-12)}


def test_named_results_are_shown_with_their_labels(command, model):
    assert command("calc", model) == (0, "quantile = 5   Quantile σ\ntotal = 6      Total\n", "")
    assert json.loads(command("calc", model, "--json").out) == {"quantile": 5, "total": 6}


def test_without_names_the_calls_are_shown_with_their_nearest_labels(command):
    cells = {"A1": [["Median", None, '=DIST_QUANTILE("normal(1234567.8,1)",0.5)', "=1+1"]]}
    cells |= {"A3": "Moments", "A4:B4": '{=DIST_MOMENTS("normal(1,2)")}'}
    Path("plain.xlsx").write_bytes(workbook({"S": cells}))
    lines = ["S!C1 = 1,234,568   Median", "", "S!A4:B4 =   Moments", "  1  2"]
    assert command("calc", "plain.xlsx").out.splitlines() == lines


def test_json_is_keyed_by_each_get_as_typed(command, model):
    expected = {"TOTAL": 5, "out!$b$1:B2": [[4], [5]], "twice": 10, "Out!Z9": None}
    done = command("calc", "--set", "Składki 1!B2=40%", "--json", "--get", *expected, model)
    assert (done.status, json.loads(done.out)) == (0, expected)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1 234,5", 1234.5),
        ("true", True),
        ("'007", "007"),
        ("=1+1", "=1+1"),
        ("gumbel(tau=0.4)", "gumbel(tau=0.4)"),
        ("nan", "nan"),
        ("", None),
    ],
)
def test_what_is_typed(command, model, typed, value):
    done = command("calc", model, "--set", f"words={typed}", "--get", "words", "--json")
    assert json.loads(done.out) == {"words": value}


def test_a_range_takes_a_list(command, model):
    done = command("calc", model, "--set", "'Składki 1'!B1:B3=[8, 0.25, 0]", "--get", "total")
    assert done == (0, "total = 2\n", "")


def test_replacing_a_formula_or_a_number_is_pointed_out(command, model):
    done = command("calc", model, "--set", "quantile=2", "--set", "top=1O", "--get", "total")
    assert (done.status, done.out) == (0, "total = 3\n")
    assert "Out!B1: the value that was set replaces a formula" in done.err
    assert "the text '1O' replaces a number" in done.err


def test_errors_are_listed_and_the_output_is_still_written(command, model):
    done = command("calc", model, "--set", "level=2", "--get", "total", "--json", "-o", "out.xlsx")
    assert (done.status, json.loads(done.out)) == (1, {"total": "#VALUE!"})
    first, second = done.err.splitlines()
    assert first.startswith("Out!B1: DIST_QUANTILE: p: 2 is not")
    assert second == "Out!B2: #VALUE! comes from Out!B1"
    assert Book.open("out.xlsx").get("level") == 2


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--get", "totl"], "did you mean total?"),
        (["--get", "Nope!A1"], "one of the sheets Składki 1, Out"),
        (["--get", "B1"], "does not say which sheet"),
        (["--get", "Out!A0"], "cannot be found"),
        (["--get", ""], "cannot be found"),
        (["--set", "level"], "is not CELL=VALUE"),
        (["--set", "top=1,234"], "ambiguous"),
        (["--set", "top=2026-01-31"], "is a date"),
        (["--set", "twice=1"], "it is the formula 2*total"),
        (["--set", "Out!A:A=1"], "name its rows"),
        (["--set", "Out!D1:D3=[1,2]"], "do not fit"),
        (["-o", "./model.xlsx", "--force"], "is the input"),
        (["-o", "out.xlsm"], "must end in .xlsx"),
        (["-o", "nowhere/out.xlsx"], "does not exist"),
    ],
)
def test_what_cannot_start(command, model, words, reason):
    before = Path(model).read_bytes()
    done = command("calc", model, *words)
    assert (done.status, done.out) == (2, "")
    assert reason in done.err
    assert (os.listdir(), Path(model).read_bytes()) == ([model], before)


def test_a_missing_workbook(command):
    assert command("calc", "no.xlsx") == (
        2,
        "",
        "xlcopula: cannot read no.xlsx: there is no such file\n",
    )
    assert command("calc").status == 2


def test_an_existing_output_needs_force(command, model):
    Path("out.xlsx").write_text("mine")
    assert "--force" in command("calc", model, "-o", "out.xlsx").err
    assert Path("out.xlsx").read_text() == "mine"
    assert command("calc", model, "-o", "out.xlsx", "--force").status == 0
    assert Book.open("out.xlsx").get("total") == 6


def test_a_console_without_sigma_and_a_start_without_heavy_imports(model, tmp_path):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "xlcopula", "calc", tmp_path / model],
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, rb"quantile = 5   Quantile \u03c3")
    assert b"xlwings" not in done.stderr and b"pandas" not in done.stderr


def test_a_workbooks_own_checks_fail_the_run_or_add_a_note(command):
    rows = [[1, "=2*A1", '=IF(A1>5,"too large","")', '=IF(A1>2,"rather large","")']]
    names = {"twice": "=S!$B$1", "xlcopula_faults": "=S!$C$1", "XLCOPULA_NOTES": "=S!$D$1"}
    Path("own.xlsx").write_bytes(workbook({"S": {"A1": rows}}, names))
    assert command("calc", "own.xlsx") == (0, "twice = 2\n", "")
    assert command("calc", "own.xlsx", "--set", "A1=3") == (
        0,
        "twice = 6\n",
        "note: rather large\n",
    )
    done = command("calc", "own.xlsx", "--set", "A1=6", "--get", "twice")
    assert done == (1, "twice = 12\n", "S!C1: too large\n")
    Path("rows.csv").write_text("S!A1\n6\n3\n")
    done = command("calc", "own.xlsx", "--scenarios", "rows.csv", "--get", "twice")
    assert (done.status, done.out) == (1, "scenario,twice,error\n1,12,S!C1: too large\n2,6,\n")
    assert "note: rather large" in done.err


def test_a_named_table_is_shown_with_its_labels(command):
    rows = [["Line", "Low", "High"], ["Fire", "=1", "=2"], ["Motor", "=3", "=4"]]
    Path("table.xlsx").write_bytes(workbook({"S": {"A1": rows}}, {"bounds": "=S!$B$2:$C$3"}))
    lines = ["bounds =", "         Low  High", "  Fire   1    2", "  Motor  3    4"]
    assert command("calc", "table.xlsx").out.splitlines()[1:] == lines


def test_a_name_that_holds_a_constant_can_be_set_and_is_saved(command):
    names = {"level": "=50%", "S!shift": "=-1", "spec": '="uniform(0,10)"', "twice": "=2*level"}
    rows = [["=DIST_QUANTILE(spec,level)+shift", "=twice"]]
    Path("in.xlsx").write_bytes(workbook({"S": {"A1": rows}}, names))
    assert command("calc", "in.xlsx", "--get", "A1", "level") == (0, "A1 = 4\nlevel = 0.5\n", "")
    settings = "--set", "level=0.25", "shift=3", "spec=uniform(0,8)"
    assert command("calc", "in.xlsx", *settings, "-o", "out.xlsx").status == 0
    assert Book.open("out.xlsx").get("A1:B1") == [[5, 0.5]]
    saved = openpyxl.load_workbook("out.xlsx")
    assert saved.sheetnames == ["S"] and saved.defined_names["level"].value == "0.25"
    Path("rows.csv").write_text("scenario,level\nhigh,0.75\nbase,\n")
    done = command("calc", "in.xlsx", "--scenarios", "rows.csv", "--get", "A1")
    assert done == (0, "scenario,A1,error\nhigh,6.5,\nbase,4,\n", "")
