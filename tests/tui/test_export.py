"""`jjg export`."""

import csv
import os
import sys

import openpyxl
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


def test_several_sessions_go_into_a_folder_and_a_bad_one_stops_no_other(tmp_path, capsys):
    twin = variant(tmp_path, TANK)
    files = [example(TANK), tmp_path / "gone.toml", twin, example("jjg451-zero-moved"), twin]
    assert dispatch(["export", *map(str, files), "--as", "certificate", "-o", str(tmp_path / "out")]) == 2
    names = sorted(path.name for path in (tmp_path / "out").iterdir())
    assert names == ["draft-2026-259-1406-certificate-2.pdf", "draft-2026-259-1406-certificate.pdf"]
    told = capsys.readouterr().err
    assert "gone.toml" in told and "jjg451-zero-moved.toml" in told


def test_or_into_one_file(tmp_path, capsys):
    files = [str(example(name)) for name in (TANK, "jjg451-kgf")]
    for kind, name, status in (
        ("record", "a.pdf", 0),
        ("csv", "a.csv", 0),
        ("xlsx", "a.xlsx", 0),
        ("dcc", "a.xml", 2),
    ):
        assert dispatch(["export", *files, "--as", kind, "-o", str(tmp_path / name)]) == status
    assert sum(has(page, "第 1 页") for page in pages_of((tmp_path / "a.pdf").read_bytes())) == 2
    rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert {row["procedure"] for row in rows} == {"jjg259", "jjg451"}
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active.max_row == 3
    assert "name a folder" in capsys.readouterr().err


def test_without_typst_tables_are_still_written(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert dispatch(["export", str(example(TANK)), "--as", "csv", "-o", str(tmp_path)]) == 0
    assert dispatch(["export", str(example(TANK)), "--as", "record", "-o", str(tmp_path)]) == 2
    assert "cannot make PDFs" in capsys.readouterr().err
