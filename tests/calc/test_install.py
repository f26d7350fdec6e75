import sys
import zipfile
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from chron_xl import ChronError
from chron_xl.calc import install, oxt
from chron_xl.calc.office import find_office
from tests.calc.session import private_profile, require_office


@pytest.fixture(autouse=True)
def private(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "environment"))
    for name, value in private_profile(tmp_path).items():
        monkeypatch.setenv(name, value)


def lay_out(folder, monkeypatch, *files):
    for file in files:
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).touch()
    monkeypatch.setenv("CHRON_XL_LIBREOFFICE", str(folder))


def test_doctor_follows_the_extension_from_install_to_uninstall(tmp_path, monkeypatch):
    office = require_office()
    assert "installed in LibreOffice Calc" in install.install()
    assert [check for check in install.checks() if not check.ok] == []

    monkeypatch.setattr(oxt, "__version__", "0.0.1")
    stale = install._extension(office)
    assert (stale.ok, stale.found) == (False, "built by another chron_xl")
    install.install()
    assert install._extension(office).ok

    assert "removed" in install.uninstall()
    assert install._extension(office).found == "not installed"
    assert "was not installed" in install.uninstall()
    assert list(tmp_path.rglob("*.pth")) == []


def test_without_libreoffice_the_extension_can_still_be_built(tmp_path, monkeypatch):
    lay_out(tmp_path, monkeypatch)
    assert not install.available()
    assert [check.ok for check in install.checks()] == [None]
    assert "was not installed" in install.uninstall()
    with pytest.raises(ChronError, match="LibreOffice was not found"):
        install.install()
    path = install.build(tmp_path / "new folder")
    with zipfile.ZipFile(path) as archive:
        parts = [name for name in archive.namelist() if name.endswith((".xml", ".xcu"))]
        assert len([ElementTree.fromstring(archive.read(name)) for name in parts]) == 5
    assert path.name == "chron_xl.oxt"
    assert path.read_bytes() == oxt.extension_bytes()


@pytest.mark.parametrize(
    "files",
    [
        ["program/unopkg", "program/libsclo.so", "program/pythonloader.py"],
        ["program/unopkg.com", "program/sclo.dll", "program/pythonloader.py"],
        [
            "Contents/MacOS/unopkg",
            "Contents/Frameworks/libsclo.dylib",
            "Contents/Resources/pythonloader.py",
        ],
    ],
    ids=["Linux", "Windows", "macOS"],
)
def test_each_systems_layout_is_known(tmp_path, monkeypatch, files):
    lay_out(tmp_path, monkeypatch, *files)
    office = find_office()
    assert office.unopkg == tmp_path / files[0]
    assert office.has_calc() and office.has_python()


def test_a_libreoffice_without_python_is_refused_with_the_package_to_add(tmp_path, monkeypatch):
    lay_out(tmp_path, monkeypatch, "program/unopkg", "program/libsclo.so")
    with pytest.raises(ChronError, match="python3-uno"):
        install.install()


def test_on_windows_only_windows_own_places_are_searched(tmp_path, monkeypatch):
    def no_entry(hive, key):
        raise FileNotFoundError

    registry = SimpleNamespace(HKEY_CURRENT_USER=1, HKEY_LOCAL_MACHINE=2, QueryValue=no_entry)
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr("chron_xl.calc.office.sys", SimpleNamespace(platform="win32"))
    monkeypatch.delenv("CHRON_XL_LIBREOFFICE", raising=False)
    for name in ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    mac, windows = "Applications/LibreOffice.app/program/unopkg", "LibreOffice/program/unopkg.com"
    for file, found in ((mac, None), (windows, tmp_path / windows)):
        (tmp_path / file).parent.mkdir(parents=True)
        (tmp_path / file).touch()
        assert getattr(find_office(), "unopkg", None) == found
