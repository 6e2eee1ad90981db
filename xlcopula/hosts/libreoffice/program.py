"""Finding LibreOffice, and running it without a window."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from xlcopula.core.errors import InputError
from xlcopula.hosts.machine import Machine

NEEDS_PYTHON = (
    "Install LibreOffice's Python scripting: python3-uno and libreoffice-script-provider-python "
    "on Debian and Ubuntu, libreoffice-pyuno on Fedora"
)


def find_program(machine: Machine) -> Path | None:
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name, path=machine.environment.get("PATH", "")):
            return Path(found)
    if machine.is_windows:
        roots = filter(None, map(machine.environment.get, ("PROGRAMFILES", "PROGRAMFILES(X86)")))
        places = [Path(root, "LibreOffice", "program", "soffice.exe") for root in roots]
        key = machine.registry(r"HKEY_LOCAL_MACHINE\SOFTWARE\LibreOffice\UNO\InstallPath") or {}
        places += [Path(key[""], "soffice.exe")] if "" in key else []
    elif machine.is_mac:
        inside = "Applications/LibreOffice.app/Contents/MacOS/soffice"
        places = [Path("/", inside), machine.home / inside]
    else:
        places = sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True)
    return next((place for place in places if place.is_file()), None)


def lacks_python_scripting(program: Path) -> bool:
    """False also where the program is only a launcher, and nothing can be told."""
    folder = program.resolve().parent
    return any(folder.glob("soffice.bin")) and not (folder / "pythonscript.py").is_file()


def run_headless(program: Path, profile: Path, *arguments: str, seconds: float = 120) -> None:
    command = [str(program), f"-env:UserInstallation={profile.resolve().as_uri()}", "--headless"]
    with subprocess.Popen(
        [*command, "--norestore", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            process.wait(seconds)
        except subprocess.TimeoutExpired:
            raise InputError(f"{program} did not finish in {seconds:g} seconds") from None
        finally:
            if process.poll() is None:
                _end(process)


def _end(process: subprocess.Popen) -> None:
    """soffice is a launcher, so the program that it started must end with it."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
