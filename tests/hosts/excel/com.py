"""The real xlwings, believing that it is on Windows, over a faked COM.

The fakes cannot be undone, so they live in a process of their own.
"""

import atexit
import ctypes
import datetime
import functools
import importlib
import io
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from types import SimpleNamespace
from unittest.mock import MagicMock

MODULE = "xlcopula.udfs"
OMITTED = -2147352572
RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"

_PYWIN32 = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone
win32com win32com.client win32com.server win32com.server.util win32com.server.policy
win32com.server.dispatcher"""


def error_code(number):
    """How pywin32 delivers CVErr(number)."""
    return number - 2146828288


class Range:
    """A reference, which is what the stock xlwings wrappers pass."""

    Row = Column = 1

    def __init__(self, value, value2=None, areas=1):
        self.Value, self.Value2 = value, value2
        rows = value if isinstance(value, tuple) else ((value,),)
        self.Rows = SimpleNamespace(Count=len(rows))
        self.Columns = SimpleNamespace(Count=len(rows[0]))
        self.Areas = SimpleNamespace(Count=areas)

    @property
    def Worksheet(self):
        return MagicMock()

    @property
    def _oleobj_(self):
        dispatch = MagicMock()
        dispatch.GetTypeInfo().GetTypeAttr().iid = RANGE_INTERFACE
        return dispatch


def _pretend_windows():
    for name in ("xlcopula", "pandas", "scipy.stats", "asyncio"):
        importlib.import_module(name)
    for name in _PYWIN32.split():
        sys.modules[name] = MagicMock()
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    types, client = sys.modules["pywintypes"], sys.modules["win32com.client"]
    types.TimeType, types.IID = datetime.datetime, str
    types.com_error = type("com_error", (Exception,), {})
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    client.CDispatch, client.DispatchBaseClass = type("A", (), {}), type("B", (), {})
    client.CoClassBaseClass = type("C", (), {})
    client.Dispatch = lambda value: value
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    ctypes.oledll = ctypes.windll = ctypes.PyDLL = MagicMock()
    platform, sys.platform = sys.platform, "win32"
    xlwings = importlib.import_module("xlwings")
    sys.platform = platform
    atexit.unregister(xlwings._xlwindows.cleanup)
    assert xlwings.has_pywin32


@functools.cache
def _windows():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _pretend_windows)


def on_windows(job, *arguments):
    """`job(xlwings, *arguments)` in that process."""
    return _windows().submit(_run, job, arguments).result(timeout=300)


def _run(job, arguments):
    return job(sys.modules["xlwings"], *arguments)


def call_udf(xlwings, name, *cells):
    return xlwings.udfs.call_udf(MODULE, name, cells)


def call_from_vba(xlwings, module, name, cells):
    return xlwings.com_server.XLPython().CallUDF(module, name, cells)


def stock_wrappers(xlwings):
    source = io.StringIO()
    module = importlib.import_module(MODULE)
    xlwings.udfs.generate_vba_wrapper(MODULE, module, source, SimpleNamespace(Name="book.xlsm"))
    return source.getvalue()


def declarations(xlwings):
    """What "Import Functions" gives to Excel's wizard."""
    found = vars(importlib.import_module(MODULE)).items()
    return {name: each.__xlfunc__ for name, each in found if hasattr(each, "__xlfunc__")}


def serve(xlwings, code):
    """Run the server's start-up code; returns the exit handlers it drops and the id it serves."""
    real = xlwings.serve, atexit.unregister
    xlwings.serve, atexit.unregister = fakes = MagicMock(), MagicMock()
    try:
        exec(code, {})
    finally:
        xlwings.serve, atexit.unregister = real
    return fakes[1].call_args.args[0].__name__, fakes[0].call_args.args[0]
