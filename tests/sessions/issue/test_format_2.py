"""Files of format 2, with a withdrawal, an accepted doubt and a PIN, must serve in every later release."""

import shutil

import pypdf
import pytest

from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.voiding import ending_of
from jjg.sessions.lab import people
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.sessions.issue.labs import FIXTURES, remarks, verified


@pytest.fixture
def lab(tmp_path):
    return open_lab(shutil.copytree(FIXTURES / "format-2", tmp_path / "lab"))


def test_its_later_key_is_read_and_it_verifies(lab):
    path = lab.sessions / "tank.toml"
    assert open_session(path).session.volume.wetted is True
    said = remarks(verified(lab, path))
    assert all(part in said for part in ("agrees with", "wrong tank", "reaches the sealed results"))


def test_it_reprints_void_and_with_its_accepted_doubt(lab, tmp_path):
    command = ["export", str(lab.sessions / "tank.toml"), "--as", "record", "-o", str(tmp_path / "out.pdf")]
    assert dispatch([*command, "--lab", str(lab.folder)]) == 0
    pages = ["".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "out.pdf").pages]
    assert all("作废" in page for page in pages)
    assert "anoteofourown" in "".join(pages)


def test_its_void_draft_stays_void(lab):
    assert ending_of(open_session(lab.sessions / "void.toml"), Ledger(lab.folder)).state == "void"


def test_its_pin_still_opens(lab):
    assert [bool(people.pin_refusal(lab, "V02", pin)) for pin in ("4711", "4712")] == [False, True]
