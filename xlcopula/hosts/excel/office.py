"""Where Excel is on a Windows computer, and what its registry settings allow."""

from pathlib import Path
from typing import Any

from xlcopula.hosts.machine import Machine

NO_UDFS_ON_MAC = (
    "Excel for macOS cannot run Python worksheet functions. Use LibreOffice "
    "(xlcopula install libreoffice), or recalculate workbooks with xlcopula calc"
)

#: Policies first, since they win over the user's own choice. Every Office since 2016 is 16.0.
_SETTINGS = (
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
)
_APP_PATH = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_STORE_PACKAGE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"


def startup_folder(machine: Machine) -> Path:
    """Excel loads what lies here, and by default trusts it."""
    name = setting(machine, r"Common\General", "Xlstart")
    return machine.settings_folder / "Microsoft" / "Excel" / (name or "XLSTART")


def excel_program(machine: Machine) -> str | None:
    for hive in ("HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"):
        if program := (machine.registry(rf"{hive}\{_APP_PATH}") or {}).get(""):
            return str(program)
    return None


def is_store_edition(machine: Machine) -> bool:
    if program := excel_program(machine):
        return "windowsapps" in program.lower()
    local = Path(machine.environment.get("LOCALAPPDATA") or machine.home / "AppData" / "Local")
    return (local / "Packages" / _STORE_PACKAGE).is_dir()


def has_excel(machine: Machine) -> bool:
    return machine.is_windows and (excel_program(machine) is not None or is_store_edition(machine))


def setting(machine: Machine, key: str, name: str) -> Any:
    for office in _SETTINGS:
        for found, value in (machine.registry(rf"{office}\{key}") or {}).items():
            if found.lower() == name.lower():
                return value
    return None
