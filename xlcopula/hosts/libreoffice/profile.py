"""A LibreOffice user profile. Its XML is edited as text, so that all else stays byte for byte."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from xlcopula.core.errors import InputError
from xlcopula.hosts.libreoffice.scripts import MODULE_NAME
from xlcopula.hosts.machine import Machine

SETTING_NAME = (
    "Tools > Options > LibreOffice Calc > Formula > Recalculation on File Load > "
    "Excel 2007 and newer"
)
ALWAYS_RECALCULATE = (
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>\n'
)

_SETTING = re.compile(
    r'<item oor:path="/org\.openoffice\.Office\.Calc/Formula/Load">\s*'
    r'<prop oor:name="OOXMLRecalcMode"[^>]*>\s*(?:<value>[^<]*</value>|<value[^>]*/>)\s*'
    r"</prop>\s*</item>\r?\n?"
)
_SIGNATURE = "Written by xlcopula install"
_ENTRY = f' <library:element library:name="{MODULE_NAME}"/>\n'
_ANY_ENTRY = re.compile(rf' ?<library:element library:name="{MODULE_NAME}" ?/>\r?\n?')


@dataclass(frozen=True)
class Record:
    """What install did, for uninstall and doctor."""

    python: str
    #: The setting's XML before install; empty if it was at its default.
    earlier_setting: str
    folders_created: int

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self), indent=2).encode()


class Profile:
    def __init__(self, folder: Path) -> None:
        # People find the `user` folder more easily than the one above it.
        names_user = folder.name == "user" and (folder / "basic").is_dir()
        self.folder = folder.parent if names_user else folder
        user = self.folder / "user"
        self.settings = user / "registrymodifications.xcu"
        self.library = user / "basic" / "Standard" / "script.xlb"
        self.module = self.library.with_name(f"{MODULE_NAME}.xba")
        self.bridge = user / "Scripts" / "python" / "xlcopula_bridge.py"
        self.record = user / "xlcopula-install.json"

    @classmethod
    def of(cls, machine: Machine, folder: Path | None) -> "Profile":
        name = "LibreOffice" if machine.is_windows or machine.is_mac else "libreoffice"
        return cls(folder or machine.settings_folder / name / "4")

    @property
    def is_set_up(self) -> bool:
        return self.library.is_file() and self.settings.is_file()

    @property
    def has_addin(self) -> bool:
        has_our_module = self.module.exists() and not self.has_namesake
        return has_our_module or self.record.exists() or self.bridge.exists()

    @property
    def has_namesake(self) -> bool:
        """Whether a module of the user's own has the name of ours."""
        if self.record.exists() or not self.module.is_file():
            return False
        return _SIGNATURE not in read_text(self.module)

    def require_closed(self) -> None:
        """A running LibreOffice would write its own copy of these files over ours."""
        lock = self.folder / ".lock"
        if lock.exists():
            raise InputError(
                f"LibreOffice has the profile {self.folder} open; close it, and its Quickstarter, "
                f"and try again (if it has crashed, start and close it once, or delete {lock})"
            )

    def read_record(self) -> Record | None:
        try:
            return Record(**json.loads(self.record.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None


def read_text(path: Path) -> str:
    return path.read_bytes().decode(errors="surrogateescape")


def to_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def lists_module(library: str) -> bool:
    return _ANY_ENTRY.search(library) is not None


def with_module(library: str) -> str:
    if lists_module(library):
        return library
    # A library with no modules is one empty element.
    opened = re.sub(r"(<library:library\b[^>]*)/>", r"\1>\n</library:library>", library)
    return _inserted(opened, _ENTRY, "</library:library>")


def without_module(library: str) -> str:
    return _ANY_ENTRY.sub("", library)


def find_setting(settings: str) -> str:
    found = _SETTING.findall(settings)
    return found[-1] if found else ""


def always_recalculates(settings: str) -> bool:
    return "<value>0</value>" in find_setting(settings)


def with_setting(settings: str, setting: str) -> str:
    if find_setting(settings):
        return _SETTING.sub(lambda _: setting, settings)
    return _inserted(settings, setting, "</oor:items>")


def _inserted(text: str, addition: str, end_tag: str) -> str:
    before, found, after = text.rpartition(end_tag)
    if not found:
        raise InputError(f"the profile is damaged: {end_tag} is missing; start LibreOffice once")
    return before + addition + end_tag + after
