"""What a check by `xlcopula doctor` finds, and the checks that both add-ins need."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from xlcopula.core.errors import InputError
from xlcopula.hosts.interpreter import version_under
from xlcopula.version import VERSION


class Verdict(StrEnum):
    OK = "ok"
    NOTE = "note"
    PROBLEM = "PROBLEM"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    text: str
    remedy: str = ""


def ok(text: str) -> Finding:
    return Finding(Verdict.OK, text)


def note(text: str, remedy: str = "") -> Finding:
    return Finding(Verdict.NOTE, text, remedy)


def problem(text: str, remedy: str) -> Finding:
    return Finding(Verdict.PROBLEM, text, remedy)


def check_interpreter(python: str, reinstall: str) -> Finding:
    if not Path(python).is_file():
        return problem(f"The add-in's Python, {python}, is gone.", reinstall)
    try:
        version = version_under(python)
    except InputError as error:
        return problem(
            f"{error}.",
            "A conda environment may work only once activated, which the add-in cannot do. "
            f"Install xlcopula with pip into a virtual environment (python -m venv). {reinstall}",
        )
    if version != VERSION:
        return problem(f"{python} has xlcopula {version}, but this is {VERSION}.", reinstall)
    return ok(f"{python} imports NumPy, SciPy and xlcopula {version} without activation.")
