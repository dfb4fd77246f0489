"""`jjg export`."""

import os

import pytest

from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.sessions.export.printing import example, has, pages_of, variant

TANK = "jjg259-grade2-five-fills"


@pytest.mark.parametrize(
    ("kind", "start"), [("record", b"%PDF"), ("certificate", b"%PDF"), ("xlsx", b"PK"), ("dcc", b"<?xml")]
)
def test_each_kind(kind, start, tmp_path, capsys):
    out = tmp_path / "new" / "out"
    assert dispatch(["export", str(example(TANK)), "--as", kind, "-o", str(out)]) == 0
    assert out.read_bytes().startswith(start)
    assert capsys.readouterr().out.strip() == str(out)


def test_the_operator_goes_before_the_command(tmp_path):
    out = tmp_path / "out.pdf"
    assert dispatch(["--as", "V01", "export", "--as=record", str(example(TANK)), "-o", str(out)]) == 0
    assert has(pages_of(out.read_bytes())[0], "检定记录")


def test_by_default_it_goes_into_the_labs_documents(tmp_path):
    assert dispatch(["export", str(example(TANK)), "--as", "csv", "--lab", str(tmp_path)]) == 0
    number = open_session(example(TANK)).session.record.number
    assert [path.name for path in (tmp_path / "documents").iterdir()] == [f"draft-{number}.csv"]


def test_a_session_is_never_written_over(tmp_path, capsys):
    session = variant(tmp_path, TANK)
    before = session.read_bytes()
    os.link(session, tmp_path / "same.pdf")
    for out in (session, tmp_path / "same.pdf", tmp_path / "lab.toml"):
        assert dispatch(["export", str(session), "--as", "record", "-o", str(out)]) == 2
        assert "never takes the place" in capsys.readouterr().err
    assert session.read_bytes() == before


def test_a_refusal_leaves_an_earlier_file_alone(tmp_path, capsys):
    out = tmp_path / "out.pdf"
    out.write_bytes(b"earlier")
    assert dispatch(["export", str(example("jjg451-zero-moved")), "--as", "certificate", "-o", str(out)]) == 2
    assert "jjg451-zero-moved.toml: The verification is not finished" in capsys.readouterr().err
    assert out.read_bytes() == b"earlier"


def test_weights_without_a_verdict_are_named(tmp_path, capsys):
    session = variant(tmp_path, "jjg99-direct-batch", ("as_left = true", ""))
    assert dispatch(["export", str(session), "--as", "certificate", "-o", str(tmp_path)]) == 0
    assert has(pages_of(next(tmp_path.glob("*.pdf")).read_bytes())[0], "检定尚未完成")
    assert "no verdict yet (1): 20kg/2" in capsys.readouterr().err
