"""Install, uninstall and doctor on a made-up Windows."""

import dataclasses
import hashlib
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pyopenvba
import pytest

from tests.hosts.headless.books import workbook
from tests.hosts.machines import EXCEL_KEY, other, tree, trust_every_python, windows
from xlcopula import InputError
from xlcopula.hosts.excel import selftest, xlam
from xlcopula.hosts.excel.doctor import examine
from xlcopula.hosts.excel.install import install, uninstall
from xlcopula.hosts.findings import Verdict, ok
from xlcopula.hosts.headless import Book
from xlcopula.hosts.machine import Process

ADDIN = "Roaming/Microsoft/Excel/XLSTART/xlcopula.xlam"
POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"
OWN = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"


@pytest.fixture(autouse=True)
def trusted(monkeypatch):
    trust_every_python(monkeypatch)


def make_environment(root):
    python = root / "env/Scripts/python.exe"
    python.parent.mkdir(parents=True)
    for path in (python, *(root / "env" / name for name in xlam.installed_dlls())):
        path.touch()
    return str(python)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Shared, so a test that damages it must undo that."""
    root = tmp_path_factory.mktemp("windows")
    install(windows(root), (root / ADDIN).parent, make_environment(root))
    return root


def problems(machine):
    found = [each for each in examine(machine, None) if each.verdict is Verdict.PROBLEM]
    assert all(each.remedy for each in found)
    return "\n".join(f"{each.text} {each.remedy}" for each in found)


def test_install_creates_xlstart_and_uninstall_undoes_it_after_any_number_of_installs(tmp_path):
    machine = windows(tmp_path)
    before = tree(tmp_path)
    assert str(tmp_path / ADDIN) in install(machine, python=r"C:\old\python.exe")[0]
    install(machine, python=r"C:\new\python.exe")
    assert [path for path, content in tree(tmp_path).items() if content] == [tmp_path / ADDIN]
    assert xlam.read_record(tmp_path / ADDIN).python == r"C:\new\python.exe"
    assert uninstall(machine) == [f"Removed {tmp_path / ADDIN}"]
    assert tree(tmp_path) == before
    assert uninstall(machine) == []


def test_the_users_own_files_stay_and_a_damaged_addin_is_replaced(tmp_path):
    machine = windows(tmp_path, {rf"{OWN}\Common\General": {"xlstart": "XLINICIO"}})
    folder = (tmp_path / ADDIN).parent.with_name("XLINICIO")
    folder.mkdir(parents=True)
    (folder / "PERSONAL.XLSB").write_bytes(b"mine")
    before = tree(tmp_path)
    (folder / "xlcopula.xlam").write_bytes(b"damaged")
    assert "damaged" in problems(machine)
    install(machine)
    assert xlam.read_record(folder / "xlcopula.xlam")
    uninstall(machine)
    assert tree(tmp_path) == before


def test_a_file_that_excel_has_locked_stays_whole(home, monkeypatch):
    before = tree(home)
    locked = MagicMock(side_effect=PermissionError(13, "in use"))
    monkeypatch.setattr("os.replace", locked)
    install(windows(home), python=str(home / "env/Scripts/python.exe"))
    with pytest.raises(InputError, match="open in another program"):
        install(windows(home), python=r"C:\new\python.exe")
    monkeypatch.setattr(Path, "unlink", locked)
    with pytest.raises(InputError, match="close Excel"):
        uninstall(windows(home))
    assert tree(home) == before


def test_a_copy_that_vanishes_is_a_failure(tmp_path, monkeypatch):
    monkeypatch.setattr("xlcopula.hosts.excel.install.write_whole", MagicMock())
    with pytest.raises(InputError, match="antivirus"):
        install(windows(tmp_path))


@pytest.mark.parametrize(
    ("platform", "told"), [("darwin", "macOS cannot"), ("linux", "Windows only")]
)
def test_other_systems_are_pointed_elsewhere(tmp_path, platform, told):
    with pytest.raises(InputError, match=f"{told}.*libreoffice.*xlcopula calc"):
        install(other(platform, tmp_path))
    assert not tree(tmp_path)


def test_a_healthy_install_shows_its_hash_and_is_tried_in_excel(home):
    before = tree(home)
    found = list(examine(windows(home), lambda path: [ok(f"tried {path}")]))
    assert {each.verdict for each in found} == {Verdict.OK}
    assert hashlib.sha256((home / ADDIN).read_bytes()).hexdigest() in str(found)
    assert found[-1].text == f"tried {home / ADDIN}"
    assert tree(home) == before


@pytest.mark.parametrize(
    ("pattern", "told"),
    [
        ("env/xlwings64*", "is in neither"),
        ("env/Scripts/python.exe", "is gone"),
        (ADDIN, "xlcopula.xlam is missing"),
        ("Roaming/Microsoft/Excel/XLSTART", "its folder"),
    ],
)
def test_doctor_notices_what_has_vanished(home, pattern, told):
    [path] = home.glob(pattern)
    hidden = path.rename(home / "hidden")
    found = problems(windows(home))
    hidden.rename(path)
    assert told in found


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"fingerprint": "0"}, "another version"),
        ({"python": "/Łucja/env/python.exe"}, "code page"),
    ],
)
def test_doctor_notices_an_addin_that_does_not_fit(home, monkeypatch, change, told):
    record = dataclasses.replace(xlam.read_record(home / ADDIN), **change)
    monkeypatch.setattr(xlam, "read_record", lambda path: record)
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    assert told in problems(windows(home))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("xlwings64-", "xlwings64-0.", "error 53"),
        ("= fallback", "= ActiveWorkbook.Path", "SharePoint"),
    ],
)
def test_doctor_reads_how_the_addin_starts_python(home, tmp_path, old, new, told):
    (tmp_path / ADDIN).parent.mkdir(parents=True)
    with pyopenvba.ExcelFile(home / ADDIN) as book:
        book.set_module("xlwings", book.get_module("xlwings").replace(old, new))
        book.save(tmp_path / ADDIN)
    assert told in problems(windows(tmp_path))


def test_doctor_notices_that_xlwings_lost_its_template(home, monkeypatch):
    monkeypatch.setattr(xlam, "xlwings_template", lambda: home / "quickstart_addin_ribbon.xlam")
    assert "quarantine" in problems(windows(home))


@pytest.mark.parametrize(
    ("registry", "told"),
    [
        ({EXCEL_KEY: {"": r"C:\Program Files\WindowsApps\Office\EXCEL.exe"}}, "Click-to-Run"),
        ({rf"{POLICY}\Common": {"vbaoff": 1}}, "VBAOff"),
        ({rf"{POLICY}\Excel\Security": {"requireaddinsig": 1}}, "xlcopula calc"),
        ({rf"{OWN}\Excel\Security": {"DisableAllAddins": 1}}, "DisableAllAddins"),
        (
            {
                rf"{OWN}\Excel\Security": {"VBAWarnings": 1},
                rf"{POLICY}\Excel\Security": {"vbawarnings": 4},
                rf"{POLICY}\Excel\Security\Trusted Locations": {"alllocationsdisabled": 1},
            },
            "VBAWarnings",
        ),
    ],
)
def test_doctor_reads_the_edition_and_the_policies(home, registry, told):
    assert told in problems(windows(home, registry))


def test_leftover_excels_are_listed(home):
    machine = windows(home, processes=[Process(11, True), Process(12, False)])
    [found] = [each for each in examine(machine, None) if each.verdict is not Verdict.OK]
    assert "(process 12)" in found.text
    assert "Repair links" in found.remedy


def test_without_excel_nothing_is_started(tmp_path):
    test = MagicMock()
    [found] = examine(windows(tmp_path, {EXCEL_KEY: None}), test)
    assert (found.verdict, test.called) == (Verdict.NOTE, False)


class Cell:
    """Computes its formula as Excel would with a working add-in, then adds `fault`."""

    Text = "a wrong number"

    def __init__(self, fault):
        self.fault = fault

    def Calculate(self):
        self.Value2 = Book(workbook({"S": {"A1": self.Formula}})).get("A1") + self.fault


@pytest.mark.parametrize(("fault", "verdict"), [(0, Verdict.OK), (0.01, Verdict.PROBLEM)])
def test_the_self_test_compares_the_four_headline_functions(fault, verdict):
    excel = MagicMock()
    excel.Workbooks.Add().Worksheets(1).Cells = lambda row, column: Cell(fault)
    found = selftest.self_test(Path("xlcopula.xlam"), lambda: excel)
    assert [each.verdict for each in found] == [verdict] * 4
    excel.Workbooks.Open.assert_called_once_with("xlcopula.xlam", 0, True)
    excel.Quit.assert_called_once()


def test_the_self_test_starts_its_own_excel_and_closes_it_on_failure(monkeypatch):
    client = MagicMock()
    client.DispatchEx().Workbooks.Open.side_effect = RuntimeError("blocked")
    monkeypatch.setitem(sys.modules, "win32com.client", client)
    [found] = selftest.self_test(Path("xlcopula.xlam"))
    assert "blocked" in found.text
    assert {call[0] for call in client.method_calls} == {"DispatchEx"}
    client.DispatchEx().Quit.assert_called_once()
