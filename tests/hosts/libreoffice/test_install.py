"""Install, uninstall and doctor on made-up profiles."""

import ast
import subprocess
import time
from xml.etree import ElementTree

import pytest

from tests.hosts.libreoffice.office import required_program
from tests.hosts.machines import SETTINGS, make_profile, other, tree, trust_every_python, windows
from xlcopula import InputError
from xlcopula.hosts.findings import Verdict
from xlcopula.hosts.libreoffice import program, scripts
from xlcopula.hosts.libreoffice.doctor import examine
from xlcopula.hosts.libreoffice.install import install, uninstall
from xlcopula.hosts.libreoffice.profile import ALWAYS_RECALCULATE, Profile
from xlcopula.hosts.machine import Machine

ASK = ALWAYS_RECALCULATE.replace(">0<", ">2<")


@pytest.fixture(autouse=True)
def trusted(monkeypatch):
    trust_every_python(monkeypatch)


@pytest.fixture
def machine(tmp_path):
    return windows(tmp_path)


@pytest.fixture
def profile(tmp_path):
    return Profile(make_profile(tmp_path / "Roaming/LibreOffice/4"))


@pytest.mark.parametrize(
    ("platform", "folder"),
    [
        ("win32", "AppData/Roaming/LibreOffice/4"),
        ("darwin", "Library/Application Support/LibreOffice/4"),
        ("linux", ".config/libreoffice/4"),
    ],
)
def test_each_system_has_its_usual_profile(tmp_path, platform, folder):
    make_profile(tmp_path / folder)
    install(other(platform, tmp_path))
    assert (tmp_path / folder / "user/basic/Standard/XlCopula.xba").is_file()


@pytest.mark.parametrize("earlier", ["", ASK, ALWAYS_RECALCULATE])
def test_uninstall_restores_every_byte_after_any_number_of_installs(machine, tmp_path, earlier):
    settings = SETTINGS.replace("<item", earlier + "<item")
    profile = Profile(make_profile(tmp_path / "profile", settings))
    before = tree(tmp_path)
    report = install(machine, profile.folder)
    assert "Recalculation on File Load" in report[2]
    assert report[2].startswith("Kept" if earlier == ALWAYS_RECALCULATE else "Changed")
    once = tree(tmp_path)
    install(machine, profile.folder / "user")
    assert tree(tmp_path) == once
    assert [each.text for each in ElementTree.parse(profile.settings).iter("value")].count("0") == 1
    assert "Własne" in profile.library.read_text("utf-8")
    uninstall(machine, profile.folder)
    assert tree(tmp_path) == before
    assert uninstall(machine, profile.folder) == []


def test_what_the_user_did_since_install_stays(machine, profile):
    install(machine)
    own = profile.bridge.with_name("mine.py")
    own.touch()
    chosen = profile.settings.read_bytes().replace(b">0<", b">2<")
    profile.settings.write_bytes(chosen)
    uninstall(machine)
    assert (own.exists(), profile.settings.read_bytes()) == (True, chosen)


def test_the_users_own_module_of_our_name_is_neither_replaced_nor_removed(
    machine, profile, tmp_path
):
    profile.module.write_text("Sub Mine\nEnd Sub")
    profile.library.write_bytes(
        profile.library.read_bytes().replace("Własne".encode(), b"XlCopula")
    )
    before = tree(tmp_path)
    with pytest.raises(InputError, match="rename it"):
        install(machine)
    assert uninstall(machine) == []
    assert tree(tmp_path) == before


def test_our_module_is_known_without_the_record(machine, profile):
    install(machine)
    profile.record.unlink()
    install(machine)
    profile.record.unlink()
    profile.bridge.unlink()
    assert uninstall(machine)
    assert not profile.module.exists()


def test_a_library_with_no_modules_takes_ours(machine, tmp_path):
    folder = make_profile(tmp_path / "profile", library='<library:library xmlns:library="x"/>')
    install(machine, folder)
    assert len(ElementTree.parse(Profile(folder).library).getroot()) == 1


@pytest.mark.parametrize("job", [install, uninstall])
def test_a_profile_in_use_is_left_alone(machine, profile, tmp_path, job):
    install(machine)
    (profile.folder / ".lock").touch()
    before = tree(tmp_path)
    with pytest.raises(InputError, match="close it"):
        job(machine)
    assert tree(tmp_path) == before


def test_the_real_libreoffice_is_seen_to_have_its_profile_open(tmp_path, monkeypatch):
    soffice = required_program()
    program.run_headless(soffice, tmp_path, "--terminate_after_init")

    def install_meanwhile(process, timeout=None):
        monkeypatch.undo()
        for _ in range(600):
            if (tmp_path / ".lock").exists():
                break
            time.sleep(0.1)
        install(Machine(), tmp_path)

    monkeypatch.setattr(subprocess.Popen, "wait", install_meanwhile)
    with pytest.raises(InputError, match="close it"):
        program.run_headless(soffice, tmp_path)


def test_a_damaged_profile_is_refused_before_anything_is_written(machine, tmp_path):
    folder = make_profile(tmp_path / "profile", settings="<oor:items>")
    before = tree(tmp_path)
    with pytest.raises(InputError, match="damaged"):
        install(machine, folder)
    assert tree(tmp_path) == before


def test_without_libreoffice_or_its_python_install_says_so(machine, tmp_path):
    with pytest.raises(InputError, match="was not found"):
        install(machine)
    folder = tmp_path / "Programs/LibreOffice/program"
    folder.mkdir(parents=True)
    for name in ("soffice.exe", "soffice.bin"):
        (folder / name).touch()
    with pytest.raises(InputError, match="python3-uno"):
        install(machine)


@pytest.mark.parametrize(
    ("part", "old", "new", "told"),
    [
        ("module", b"QIS4_RHO", b"QIS3_RHO", "another version"),
        ("bridge", b"ready", b"set", "another version"),
        ("library", b"XlCopula", b"Other", "missing"),
        ("settings", b">0<", b">1<", "stored values"),
        ("record", b"{", b"", "missing"),
    ],
)
def test_doctor_notices_damage_and_install_mends_it(machine, profile, part, old, new, told):
    def problems():
        return [each.text for each in examine(machine) if each.verdict is Verdict.PROBLEM]

    install(machine)
    path = getattr(profile, part)
    path.write_bytes(path.read_bytes().replace(old, new))
    assert told in problems()[0]
    install(machine)
    assert problems() == []


def test_the_bridge_suits_an_old_python_and_any_path():
    python = "C:\\Users\\Łucja O'Neil\\python.exe"
    source = scripts.bridge_script(python)
    ast.parse(source, feature_version=(3, 8))
    names = {}
    exec(source, names)
    assert names["WORKER_COMMAND"][0] == python
    assert b"import xlcopula" not in source
