"""Putting the add-in into a LibreOffice profile, and taking it out. Each returns what to tell."""

import sys
from pathlib import Path

from xlcopula.core.errors import InputError
from xlcopula.hosts.files import check_target, write_whole
from xlcopula.hosts.interpreter import require_importable
from xlcopula.hosts.libreoffice import profile as xml
from xlcopula.hosts.libreoffice import program, scripts
from xlcopula.hosts.libreoffice.profile import SETTING_NAME, Profile, Record
from xlcopula.hosts.machine import Machine, make_folder, missing_folders, remove_folders


def install(machine: Machine, folder: Path | None = None) -> list[str]:
    profile = Profile.of(machine, folder)
    profile.require_closed()
    soffice = program.find_program(machine)
    if soffice and program.lacks_python_scripting(soffice):
        raise InputError(f"{soffice} cannot run Python. {program.NEEDS_PYTHON}")
    require_importable(sys.executable)
    if not profile.is_set_up:
        _set_up(profile, soffice)
    settings, library = xml.read_text(profile.settings), xml.read_text(profile.library)
    if 'library:passwordprotected="true"' in library:
        raise InputError(f"the Basic library {profile.library.parent} has a password; remove it")
    if profile.has_namesake:
        raise InputError(
            f"{profile.module} is a macro module of your own, and the add-in needs its name; "
            "rename it under Tools > Macros > Organize Macros > Basic"
        )
    unchanged = xml.always_recalculates(settings)
    earlier = profile.read_record()
    record = Record(
        sys.executable,
        earlier.earlier_setting if earlier and unchanged else xml.find_setting(settings),
        earlier.folders_created if earlier else missing_folders(profile.bridge.parent),
    )
    # The record goes first, so that uninstall can undo an install that was cut short.
    files = {
        profile.record: record.to_bytes(),
        profile.bridge: scripts.bridge_script(sys.executable),
        profile.module: scripts.basic_module(),
        profile.library: xml.to_bytes(xml.with_module(library)),
        profile.settings: xml.to_bytes(xml.with_setting(settings, xml.ALWAYS_RECALCULATE)),
    }
    for path in filter(Path.exists, files):
        check_target(path, overwrite=True)
    for path, content in files.items():
        make_folder(path.parent)
        write_whole(path, content, overwrite=True)
    return [
        f"Installed into the profile {profile.folder}",
        f"It starts {sys.executable}",
        f'{"Kept" if unchanged else "Changed"} one setting: {SETTING_NAME} is "Always '
        'recalculate". Without it, a workbook would show the values stored in its file.',
        "Start LibreOffice Calc and type =COPULA_VERSION()",
    ]


def uninstall(machine: Machine, folder: Path | None = None) -> list[str]:
    profile = Profile.of(machine, folder)
    if not profile.has_addin:
        return []
    profile.require_closed()
    record = profile.read_record()
    report = [f"Removed the add-in from the profile {profile.folder}"]
    if record and profile.settings.is_file():
        settings = xml.read_text(profile.settings)
        restored = xml.with_setting(settings, record.earlier_setting)
        # A choice that the user has made since then stands.
        if xml.always_recalculates(settings) and restored != settings:
            write_whole(profile.settings, xml.to_bytes(restored), overwrite=True)
            report.append(f"Restored the setting {SETTING_NAME}")
    if not profile.has_namesake:
        if profile.library.is_file():
            library = xml.without_module(xml.read_text(profile.library))
            write_whole(profile.library, xml.to_bytes(library), overwrite=True)
        profile.module.unlink(missing_ok=True)
    for path in (profile.bridge, profile.record):
        path.unlink(missing_ok=True)
    remove_folders(profile.bridge.parent, record.folders_created if record else 0)
    return report


def _set_up(profile: Profile, soffice: Path | None) -> None:
    """LibreOffice's first start would overwrite a Basic library that was put there before it."""
    if soffice is None:
        raise InputError(
            f"LibreOffice was not found, and {profile.folder} is not a profile of it. "
            "Install LibreOffice and start it once, or name its profile with --profile"
        )
    make_folder(profile.folder)
    program.run_headless(soffice, profile.folder, "--terminate_after_init")
    if not profile.is_set_up:
        raise InputError(f"{soffice} did not set up the profile {profile.folder}; start it once")
