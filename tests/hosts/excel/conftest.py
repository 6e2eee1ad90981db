import pytest
from pyopenvba.interpreter._objects import MemberSpec

from tests.hosts.excel.vba import Excel
from xlcopula.hosts.excel import xlam


@pytest.fixture(scope="session")
def python():
    return "C:\\Users\\Łucja O'Neil & Co\\env\\Scripts\\python.exe"


@pytest.fixture(scope="session")
def addin(tmp_path_factory, python):
    path = tmp_path_factory.mktemp("addin") / xlam.FILE_NAME
    path.write_bytes(xlam.build(python))
    return path


@pytest.fixture(scope="module")
def excel(addin):
    return Excel(addin)


@pytest.fixture
def supply(monkeypatch):
    """Give the interpreter a member of Excel's object model that it lacks."""

    def add(kind, name, body, *parameters):
        spec = MemberSpec(name, "method", body, parameters=parameters)
        monkeypatch.setitem(kind._vba_members, name.lower(), spec)

    return add
