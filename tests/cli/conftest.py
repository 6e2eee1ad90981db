from typing import NamedTuple

import pytest

from tests.hosts.headless.books import workbook
from xlcopula.cli import main


class Done(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        return Done(main([str(word) for word in words]), *capsys.readouterr())

    return run


@pytest.fixture
def model(tmp_path):
    """model.xlsx, in which quantile = top × level and total = quantile + extra."""
    sheets = {
        "Składki 1": {"A1": [["Top", 10], ["Level", 0.5], ["Extra", 1], ["Text", "plain"]]},
        "Out": {
            "A1": [
                ["Quantile σ", '=DIST_QUANTILE(DIST_SPEC("uniform",0,top),level)'],
                ["Total", "=B1+extra"],
                ["Echo", "=words"],
            ]
        },
    }
    inputs = enumerate(("top", "level", "extra", "words"), 1)
    names = {name: f"='Składki 1'!$B${row}" for row, name in inputs}
    names |= {"quantile": "=Out!$B$1", "total": "=Out!$B$2", "twice": "=2*total"}
    (tmp_path / "model.xlsx").write_bytes(workbook(sheets, names))
    return "model.xlsx"
