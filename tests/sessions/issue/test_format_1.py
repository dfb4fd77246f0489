"""A session that the first release issued must open, verify and reprint in every later one."""

import shutil
from pathlib import Path

import pypdf
import pytest

from jjg.sessions.issue.reviewing import Standing, standing
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.sessions.issue.labs import copy_in, issue, make_lab

DIGEST = "10baaf26ea802d342af6c6b27704ba038023ca2d6e19bb4be41f93fd57d7ddac"


@pytest.fixture
def session(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "format-1", tmp_path / "lab")
    monkeypatch.setenv("JJG_LAB", str(tmp_path / "lab"))
    return tmp_path / "lab" / "sessions" / "weights.toml"


def test_it_opens_and_verifies(session, capsys):
    opened = open_session(session)
    assert (opened.notes, opened.session.seal.digest, standing(opened)) == ([], DIGEST, Standing.ACCEPTED)
    assert dispatch(["verify", str(session)]) == 0
    said = capsys.readouterr().out
    assert "agrees with the lab's ledger" in said
    assert "reaches the sealed results" in said


@pytest.mark.parametrize(("kind", "own"), [("record", "有气流"), ("certificate", "2026-0001-T")])
def test_it_reprints(session, tmp_path, kind, own):
    assert dispatch(["export", str(session), "--as", kind, "-o", str(tmp_path / "out.pdf")]) == 0
    pages = pypdf.PdfReader(tmp_path / "out.pdf").pages
    text = "".join("".join(page.extract_text() for page in pages).split())
    for part in ("2026-0001", DIGEST, "示例衡器有限公司", "V02", "V03", own):
        assert part in text
    assert "草稿" not in text


def test_its_lab_goes_on_numbering(session):
    lab = make_lab(session.parents[1])
    assert issue(lab, copy_in(lab)) == "2026-0002"


def test_each_piece_still_gets_its_own_certificate(session, tmp_path):
    assert (
        dispatch(["export", str(session), "--as", "certificate", "--each", "-o", str(tmp_path / "o.pdf")])
        == 0
    )
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "o.pdf").pages)
    assert [f"2026-0001-{place}" in text for place in "1234"] == [True, True, False, True]
