"""The process that answers LibreOffice: one line of JSON in, one line out."""

import datetime
import json
import os
import sys
from typing import Any

from xlcopula.core.errors import InputError
from xlcopula.hosts.answers import answer
from xlcopula.hosts.libreoffice.zeros import call_with_bare_zeros
from xlcopula.sheet.functions import FUNCTIONS
from xlcopula.sheet.results import Value


def reply(line: bytes) -> bytes:
    request = json.loads(line, object_hook=_date_or_object)
    result = answer(request["name"], lambda: _call(**request))
    return json.dumps(result).encode() + b"\n"


def _call(name: str, cells: list[Any], bare_zeros: list[int]) -> Value:
    if name not in FUNCTIONS:
        raise InputError("this version has no such function; run xlcopula install libreoffice")
    return call_with_bare_zeros(FUNCTIONS[name], cells, bare_zeros)


def _date_or_object(members: dict[str, Any]) -> Any:
    return datetime.datetime.fromisoformat(members["date"]) if "date" in members else members


def main() -> None:
    # Whatever a library prints must not be taken for an answer.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        answers.write(b"ready\n")
        answers.flush()
        for line in sys.stdin.buffer:
            answers.write(reply(line))
            answers.flush()


if __name__ == "__main__":
    main()
