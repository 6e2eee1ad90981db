import csv
import io
import json
import sys
from pathlib import Path

import pytest

from tests.hosts.headless.books import Spill, workbook

CLEAN = "scenario,top,level,'Składki 1'!B3\nŁódź,1250.5,0.5,-2\nb,2000,0.25,0\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
EXPECTED = [
    {"scenario": "Łódź", "total": 623.25, "error": None},
    {"scenario": "b", "total": 500, "error": None},
]


@pytest.fixture
def scenarios(command, model):
    def run(content, *words, book=model):
        Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return command(
            "calc", book, "--scenarios", "in.csv", *(words or ("--get", "total", "--json"))
        )

    return run


def column(done, key="total"):
    return [record[key] for record in json.loads(done.out)]


VARIANTS = {
    "clean": CLEAN,
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "declared separator": "sep=;\r\n" + SEMICOLONS,
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "percent signs": SEMICOLONS.replace("0,5;-", "50 %;-").replace("0,25", "25,0%"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"').replace("2000", '"2,000"'),
    "thousands points": SEMICOLONS.replace("1250", "1.250").replace("2000", "2.000"),
    "thousands spaces": SEMICOLONS.replace("1250", "1\u00a0250"),
    "accounting": SEMICOLONS.replace("-2", "(2,00 zł)").replace("2000", "€ 2000"),
    "title and empty rows": "QIS4, what if\ntotal\n\n" + SEMICOLONS.replace("\nb", "\n;;;\n\nb"),
    "case and spaces": CLEAN.replace("top,level,'Składki 1'!B3", " TOP , Level,SKŁADKI 1!b3"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "header repeated": CLEAN.replace("\nb", "\n" + CLEAN.split("\n")[0] + "\nb"),
    **{
        name: SEMICOLONS.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1250", "cp852")
    },
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_as_spreadsheets_save_it(scenarios, variant):
    done = scenarios(VARIANTS[variant])
    assert (done.status, json.loads(done.out), done.err) == (0, EXPECTED, "")


def test_one_column_with_decimal_commas(scenarios):
    assert column(scenarios("top\n2,5\n1,250\n")) == [2.25, 1.625]


def test_a_code_page_that_cannot_be_told_is_pointed_out(scenarios):
    content = "scenario,top\nčas,2\n".encode("cp1250")
    assert "--encoding" in scenarios(content).err
    done = scenarios(content, "--json", "--encoding", "cp1250")
    assert (column(done, "scenario"), done.err) == (["čas"], "")


@pytest.mark.parametrize(
    ("label", "code_page"), [("składka é", "cp1250"), ("премия plus", "cp1251")]
)
def test_a_word_keeps_to_one_script(scenarios, label, code_page):
    done = scenarios(f"scenario,top\n{label},2\n".encode(code_page))
    assert column(done, "scenario") == [label]


def test_each_scenario_starts_from_the_workbook_and_a_failed_one_stays_in_its_row(scenarios):
    done = scenarios("top,level,quantile\n20,,\n,2,\n,,7\n,0.1,\n(blank),,\n")
    assert (done.status, column(done)) == (1, [11, "#VALUE!", 8, 2, "#VALUE!"])
    errors = column(done, "error")
    assert [error is None for error in errors] == [True, False, True, True, False]
    assert errors[1].startswith("Out!B1: DIST_QUANTILE: p: 2")
    assert "(scenario 2, line 3)" in done.err


def test_set_applies_to_every_scenario(scenarios):
    done = scenarios("top,extra\n2,\n2,5\n4,\n", "--set", "extra=100", "--get", "twice", "--json")
    assert column(done, "twice") == [202, 12, 204]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ('top,extra\n"1,234",1\n2,1\n', "ambiguous"),
        ("top;extra\n1.234;0,5\n2;1\n", "ambiguous, since this file has decimal commas"),
        ("top,extra\n1,5,1\n2,1\n", "3 fields, but the header has 2"),
        ("top,,extra\n1,5,1\n2,,1\n", "no header"),
    ],
)
def test_a_row_that_cannot_be_read_is_not_guessed(scenarios, content, reason):
    done = scenarios(content)
    assert (done.status, column(done)) == (1, [None, 2])
    assert reason in column(done, "error")[0]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "it is empty"),
        ("top,level\n", "no scenarios"),
        ("top;levl\n1;2\n", "did you mean level?"),
        ("tpo,levl\n1,2\n", "'tpo' cannot be found"),
        ("top,TOP\n1,2\n", "set the same cell"),
        ("scenario\na\n", "names no cell"),
        ('scenario,top\n"a,1\nb,2\n', "line 2 opens a quotation mark"),
        ("scenario,top\nżółć,1\n".encode() + b"\xff,2\n", "stray byte on line 3"),
        (workbook({"S": {}}), "save the sheet of scenarios as CSV"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read(scenarios, content, reason):
    done = scenarios(content)
    assert (done.status, done.out) == (2, "")
    assert reason in done.err


def test_text_stays_text_in_the_results(scenarios):
    content = "scenario,words,extra\n=a,@b,-9\n+σ,-c;=d,1\n"
    assert scenarios(content, "--get", "Out!B2:B3", "-o", "out.csv") == (0, "", "")
    assert list(csv.reader(io.StringIO(Path("out.csv").read_text("utf-8-sig")))) == [
        ["scenario", "Out!B2:B3[1]", "Out!B2:B3[2]", "error"],
        ["'=a", "-4", "'@b", ""],
        ["'+σ", "6", "'-c;'=d", ""],
    ]


def test_where_the_results_go(scenarios, monkeypatch):
    assert scenarios(CLEAN, "--get", "total").out == "scenario,total,error\nŁódź,623.25,\nb,500,\n"
    scenarios(CLEAN, "--get", "total", "-o", "out.json")
    assert json.loads(Path("out.json").read_text()) == EXPECTED
    assert "is the input" in scenarios(CLEAN, "-o", "in.csv", "--force").err
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    done = scenarios(CLEAN, "--get", "total")
    assert done.out == "scenario  total   error\nŁódź      623.25\nb         500\n"
    assert "0/2" in done.err


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=B3", [0, 3]),
        ("=SUM(B1#)", [1, 6]),
        ("=D2", [2, 6]),
        ('=INDIRECT("E"&1)', [10, 30]),
        ("=OFFSET(F1,0,-1)", [10, 30]),
        ('=SUMIF(A1:A2,"x",E1)', [20, 60]),
    ],
)
def test_all_that_bears_on_a_result_is_computed(scenarios, formula, expected):
    cells = {"A1": [1, "x"], "B1": Spill("=SEQUENCE(A1)"), "D1:D2": "{=A1*{1;2}}"}
    Path("b.xlsx").write_bytes(
        workbook({"S": {**cells, "E1": ["=A1*10", "=A1*20"], "H9": formula}})
    )
    done = scenarios("S!A1\n1\n3\n", "--get", "H9", "--json", book="b.xlsx")
    assert (done.status, column(done, "H9")) == (0, expected)


def test_an_error_with_no_bearing_on_the_results_fails_no_scenario(scenarios):
    Path("b.xlsx").write_bytes(workbook({"S": {"A1": [1, "=A1*2", "=1/0"]}}))
    assert scenarios("A1\n4\n", "--get", "A2", book="b.xlsx") == (
        0,
        "scenario,A2,error\n1,8,\n",
        "",
    )


def test_no_scenario_shows_the_errors_of_another(scenarios):
    cells = {"A1": [1, "=IFERROR(QIS4_RHO(A1),0)", "=COPULA_ERRORS()"]}
    Path("b.xlsx").write_bytes(workbook({"S": cells}))
    first, second = column(scenarios("A1\n-1\n0.1\n", "--get", "A3", "--json", book="b.xlsx"), "A3")
    assert "sigma: -1" in first and second == "No call has failed."
