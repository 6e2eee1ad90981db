import errno
import os

import pytest

from xlcopula import InputError
from xlcopula.hosts.files import read_whole, write_whole


@pytest.mark.parametrize(
    ("step", "error", "reason"),
    [
        ("replace", PermissionError(errno.EACCES, "Access is denied"), "open in another program"),
        ("fsync", OSError(errno.ENOSPC, "No space left on device"), "no space left"),
    ],
)
def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch, step, error, reason):
    def fail(*_):
        raise error

    (path := tmp_path / "out.xlsx").write_text("mine")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=reason):
        write_whole(path, b"new", overwrite=True)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "mine")


@pytest.mark.parametrize("owner_file", ["~$out.xlsx", ".~lock.out.xlsx#"])
def test_a_file_open_in_a_spreadsheet_program_is_not_replaced(tmp_path, owner_file):
    (path := tmp_path / "out.xlsx").write_text("mine")
    (tmp_path / owner_file).touch()
    with pytest.raises(InputError, match="open in another program"):
        write_whole(path, b"new", overwrite=True)


def test_reading_stops_at_the_limit(tmp_path):
    write_whole(path := tmp_path / "in.csv", bytes(2**20 + 1))
    assert len(read_whole(path, limit=2**21)) == 2**20 + 1
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_whole(path, limit=2**20)
