"""The ways in which an xlwings add-in is known to fail, checked one by one. Nothing is changed."""

import hashlib
import locale
from collections.abc import Callable, Iterator
from pathlib import Path

from xlcopula.core.errors import InputError
from xlcopula.hosts.excel import office, xlam
from xlcopula.hosts.excel.connection import dll_names
from xlcopula.hosts.excel.selftest import self_test
from xlcopula.hosts.findings import Finding, check_interpreter, note, ok, problem
from xlcopula.hosts.machine import Machine

_REINSTALL = "Close Excel and run: xlcopula install excel"
_RESTORE_XLWINGS = (
    "An antivirus may have removed it: look in its quarantine, or ask IT to allow it. "
    f"Then uninstall xlwings and install xlcopula again with pip. {_REINSTALL}"
)
_ASK_IT = (
    "Change it under File > Options > Trust Center, or ask IT if it is locked. "
    "Meanwhile xlcopula calc recalculates workbooks without Excel."
)
_SECURITY = r"Excel\Security"


def examine(
    machine: Machine, test: Callable[[Path], list[Finding]] | None = self_test
) -> Iterator[Finding]:
    if not machine.is_windows:
        reason = office.NO_UDFS_ON_MAC if machine.is_mac else "The add-in runs on Windows only"
        yield note(f"{reason}.")
        return
    path = office.startup_folder(machine) / xlam.FILE_NAME
    if not office.has_excel(machine):
        yield note("Excel was not found on this computer.")
        if not path.exists():
            return
    store_edition = office.is_store_edition(machine)
    if store_edition:
        yield problem(
            "This Office comes from the Microsoft Store. It hangs, then cannot reach Python.",
            "Uninstall it and install the Click-to-Run edition from your Microsoft 365 account.",
        )
    yield from _policies(machine)
    yield from _leftovers(machine)
    yield from _addin(path)
    if test and office.has_excel(machine) and not store_edition and path.is_file():
        yield from test(path)


def _addin(path: Path) -> Iterator[Finding]:
    try:
        dlls = xlam.installed_dlls()
    except InputError as error:
        dlls = None
        yield problem(f"{error}.", _RESTORE_XLWINGS)
    if not path.is_file():
        missing = path if path.parent.is_dir() else f"its folder {path.parent}"
        yield problem(
            f"The add-in is not installed: {missing} is missing.",
            f"{_REINSTALL}. If the file vanishes again, look in the antivirus's quarantine.",
        )
        return
    yield ok(f"{path} has the SHA-256 {hashlib.sha256(path.read_bytes()).hexdigest()}.")
    record = xlam.read_record(path)
    if record is None:
        yield problem("The add-in is damaged, or was not built by xlcopula install.", _REINSTALL)
        return
    connection = xlam.read_connection(path)
    loaded = dll_names(connection)
    if dlls and loaded != dlls:
        yield problem(
            f"The add-in loads {' or '.join(loaded)}, but the installed xlwings has "
            f"{dlls[-1]}; Excel reports error 53.",
            _REINSTALL,
        )
    if "Workbook" in connection:
        yield problem(
            "The add-in uses each workbook's path: that starts a Python for every folder, "
            "and fails on SharePoint.",
            _REINSTALL,
        )
    else:
        yield ok("One Python serves all workbooks, and their paths, on SharePoint too, go unused.")
    if record.fingerprint != xlam.fingerprint():
        yield problem("The add-in was built by another version or copy of xlcopula.", _REINSTALL)
    yield check_interpreter(record.python, _REINSTALL)
    yield from _libraries(Path(record.python), loaded)


def _libraries(python: Path, dlls: list[str]) -> Iterator[Finding]:
    folders = python.parents[:2]
    for dll in dlls:
        if found := [folder for folder in folders if (folder / dll).is_file()]:
            yield ok(f"{dll} is in {found[0]}.")
        else:
            places = " nor ".join(map(str, folders))
            yield problem(f"{dll} is in neither {places}.", _RESTORE_XLWINGS)
    try:
        str(python).encode(locale.getencoding())
    except UnicodeEncodeError:
        yield problem(
            f"xlwings cannot start {python}: Windows' code page lacks a letter of that path.",
            f"Install xlcopula in a folder with a plain name, such as C:\\xlcopula. {_REINSTALL}",
        )


def _policies(machine: Machine) -> Iterator[Finding]:
    def setting(key: str, name: str) -> object:
        return office.setting(machine, key, name)

    untrusted = setting(rf"{_SECURITY}\Trusted Locations", "AllLocationsDisabled") == 1
    only_policy = setting(r"Common\Security\Trusted Locations", "Allow User Locations") == 0
    blocks = {
        "VBA is turned off for Office (VBAOff).": setting("Common", "VBAOff") == 1,
        "All add-ins are disabled (DisableAllAddins).": setting(_SECURITY, "DisableAllAddins") == 1,
        "Add-ins must be signed (RequireAddinSig), and xlcopula.xlam is not.": (
            setting(_SECURITY, "RequireAddinSig") == 1
        ),
        "Unsigned macros are disabled (VBAWarnings), and the startup folder is not trusted.": (
            setting(_SECURITY, "VBAWarnings") in (3, 4) and (untrusted or only_policy)
        ),
    }
    yield from (problem(text, _ASK_IT) for text, found in blocks.items() if found)
    if any(blocks.values()):
        return
    if untrusted or only_policy:
        yield note("The startup folder is not trusted, so Excel may ask to enable macros.", _ASK_IT)
    elif setting(_SECURITY, "VBAWarnings") in (3, 4):
        yield note(
            "Unsigned macros are disabled (VBAWarnings), so the add-in loads only while the "
            "startup folder is a trusted location, as it is by default.",
            _ASK_IT,
        )
    else:
        yield ok("No macro or add-in policy that blocks the add-in was found.")


def _leftovers(machine: Machine) -> Iterator[Finding]:
    if hidden := [each.number for each in machine.processes("EXCEL.EXE") if not each.has_window]:
        yield note(
            f"Excel is running without a window (process {', '.join(map(str, hidden))}). "
            "A leftover Excel makes formulas show the add-in's path.",
            "Unless another program is using it, end it in Task Manager. "
            'Then open the workbook and press "Repair links" on the xlcopula tab.',
        )
