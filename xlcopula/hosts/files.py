"""Writing a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import uuid
from pathlib import Path

from xlcopula.core.errors import InputError


def check_target(path: Path, *, overwrite: bool = False) -> None:
    """Refuse a place that cannot take the file, so that a long job fails before it starts."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give the name of a file")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    if not path.exists():
        return
    if not overwrite:
        raise InputError(
            f"{path} already exists; choose another name, or add --force to replace it"
        )
    if not path.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    if not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    # Only Windows locks an open file. Elsewhere the owner files of Excel and LibreOffice tell.
    for owner_file in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(owner_file)):
            raise InputError(
                f"cannot write {path}: it is open in another program; close it and try again "
                f"(if it is not open, delete the leftover {owner_file} beside it)"
            )


def write_whole(path: Path, content: bytes, *, overwrite: bool = False) -> None:
    """Write `content` to `path`; on any failure what was there stays, and InputError says why."""
    check_target(path, overwrite=overwrite)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xlcopula-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        check_target(path, overwrite=overwrite)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {_plain_reason(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def read_whole(path: Path, *, limit: int) -> bytes:
    """The file's bytes, of which there may be `limit`; InputError says why not."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give the name of a file")
    try:
        with path.open("rb") as stream:
            # A pipe reports no size, so the length is checked again after reading.
            too_long = os.fstat(stream.fileno()).st_size > limit
            content = b"" if too_long else stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {_plain_reason(error)}") from error
    if too_long or len(content) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 2**20:,} MB")
    return content


def _plain_reason(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "there is no such file"
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return "it is open in another program, or you lack the permission; close it and try again"
    return (error.strerror or str(error)).lower()
