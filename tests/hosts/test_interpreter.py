import os
import subprocess
import sys
import venv

import pytest

from xlcopula import InputError
from xlcopula.hosts import interpreter
from xlcopula.hosts.findings import Verdict, check_interpreter
from xlcopula.hosts.machine import Process, parse_tasklist


def test_neither_the_current_folder_nor_pythonpath_can_supply_a_module(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit('planted')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert check_interpreter(sys.executable, "").verdict is Verdict.OK


def test_packages_installed_for_the_user_stay_importable(tmp_path, monkeypatch):
    monkeypatch.setattr("site.ENABLE_USER_SITE", True)
    monkeypatch.setattr("site.getusersitepackages", lambda: sys.path[-1])
    code = "from sys import flags as f; print(f.no_user_site, f.safe_path, f.ignore_environment)"
    command = [sys.executable, *interpreter.isolation_flags(), "-c", code]
    assert subprocess.check_output(command, text=True).split() == ["0", "True", "1"]


def test_a_python_that_cannot_import_numpy_is_reported_with_its_reason(tmp_path):
    venv.create(tmp_path, symlinks=os.name != "nt")
    python = str(tmp_path / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    finding = check_interpreter(python, "Install again.")
    assert finding.verdict is Verdict.PROBLEM
    assert "No module named 'numpy'" in finding.text
    assert "conda" in finding.remedy
    with pytest.raises(InputError, match="virtual environment"):
        interpreter.require_importable(python)


def test_the_check_runs_without_condas_activation(monkeypatch):
    seen = {}

    def run(command, env, **options):
        seen.update(env)
        return subprocess.CompletedProcess(command, 0, "0.0.1\n", "")

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setenv("CONDA_PREFIX", "/conda/env")
    monkeypatch.setenv("PATH", os.pathsep.join(["/conda/env/Library/bin", "/system"]))
    assert "has xlcopula 0.0.1" in check_interpreter(sys.executable, "").text
    assert (seen["PATH"], "CONDA_PREFIX" in seen) == ("/system", False)


def test_windows_process_list_is_read_in_any_language():
    listing = (
        '"EXCEL.EXE","11","Console","1","90,000 K","Running","PC\\a","0:00:01","Book1 - Excel"\n'
        '"EXCEL.EXE","12","Console","1","90 000 K","Unknown","PC\\a","0:00:01","Nicht zutreffend"\n'
    )
    assert parse_tasklist(listing) == [Process(11, True), Process(12, False)]
    assert parse_tasklist("INFO: No tasks are running which match the specified criteria.") == []
