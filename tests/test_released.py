"""The two promises, held against a lab folder that version 1.0.0 made and against what it answered there."""

import csv
import json
import re
import shutil

import pypdf
import pytest

from jjg.procedures.core.text import say
from jjg.sessions.issue.changes import Replay
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.voiding import state_of
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import build_parser, dispatch
from tests.sessions.issue.labs import FIXTURES, released_lab

RELEASED = json.loads((FIXTURES / "outputs-1.0.json").read_text("utf-8"))
SEALED = ["weights", "tank", "notice", "gauge", "scale", "tank-R1"]  # as 2026-0001 to 2026-0006


@pytest.fixture
def lab(tmp_path, monkeypatch):
    lab = released_lab(tmp_path, monkeypatch)
    monkeypatch.chdir(lab.folder)
    return lab


def exit_status(arguments):
    try:
        return dispatch(list(arguments))
    except SystemExit as stop:
        return stop.code


def keys(value, path=()):
    """Every key at any depth. A row of a list goes by its id, subject or quantity, where it has one."""
    if isinstance(value, dict):
        path += tuple(str(value[name]) for name in ("id", "subject", "quantity") if name in value)
        return {found for key in value for found in [(*path, key), *keys(value[key], (*path, key))]}
    return {found for row in value for found in keys(row, path)} if isinstance(value, list) else set()


def text_of(pdf):
    return "".join("".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages).split())


@pytest.mark.parametrize("released", RELEASED["commands"], ids=lambda row: " ".join(row["arguments"][:3]))
def test_a_command_keeps_its_exit_status_and_its_json_keys(lab, released, capsys):
    assert exit_status(released["arguments"]) == released["status"]
    if "output" in released:
        output = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
        assert keys(released["output"]) - keys(output) == set()
        assert len(output) >= len(released["output"])


@pytest.mark.parametrize("command", RELEASED["options"])
def test_a_command_keeps_its_flags(command):
    flags = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", build_parser(command, "en").format_help()))
    assert set(RELEASED["options"][command]) <= flags


def test_an_exported_table_keeps_its_columns_in_their_order(lab):
    assert dispatch(["export", "sessions/tank.toml", "--as", "csv", "-o", "out.csv"]) == 0
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        assert next(csv.reader(file))[: len(RELEASED["columns"])] == RELEASED["columns"]


def test_every_file_opens_whole_in_its_state(lab):
    assert lab.check() == []
    opened = {path.stem: open_session(path) for path in lab.sessions.glob("*.toml")}
    assert [note for each in opened.values() for note in each.notes] == []
    states = {
        name: state_of(each, each.evaluate().verdict, Ledger(lab.folder)) for name, each in opened.items()
    }
    assert states == dict.fromkeys(SEALED, "issued") | {
        "tank": "replaced",
        "draft": "accepted",
        "unfinished": "unfinished",
    }


def test_the_lab_verifies_and_audits_clean(lab, capsys):
    assert dispatch(["verify", *(f"sessions/{name}.toml" for name in SEALED)]) == 0
    assert capsys.readouterr().out.count("agrees with the lab's ledger") == 6
    assert dispatch(["audit", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"agree": True, "numbers": 6, "faults": [], "notes": []}


@pytest.mark.parametrize("kind", ["record", "certificate"])
@pytest.mark.parametrize("name", SEALED)
def test_a_reprint_has_every_figure_that_was_printed_and_uses_the_labs_template(lab, name, kind):
    seal = open_session(lab.sessions / f"{name}.toml").session.seal
    assert dispatch(["export", f"sessions/{name}.toml", "--as", kind, "-o", "out.pdf"]) == 0
    pages = pypdf.PdfReader(lab.documents / f"{seal.number}-{kind}.pdf").pages
    figures = set(re.findall(r"(?<![\d.])\d+\.\d+(?![\d.])", " ".join(page.extract_text() for page in pages)))
    text = text_of("out.pdf")
    assert figures
    assert [figure for figure in figures if figure not in text] == []
    assert seal.digest in text
    assert ("如对结果有异议" in text) == (kind == "certificate")
    assert ("作废" in text.replace("原件作废", "")) == (name == "tank")


def test_its_reviewed_draft_has_no_doubt_and_takes_the_next_number(lab):
    path = lab.sessions / "draft.toml"
    changes = Replay(open_session(path)).amendments()
    assert [say(change.place, "en").split(" / ")[0] for change in changes[:3]] == [
        "Masses 4",
        "Masses 7",
        "Masses 6",
    ]
    assert dispatch(["issue", str(path), "--approver", "V03"]) == 0
    sealed = open_session(path)
    assert (sealed.session.seal.number, sealed.document["format"]) == ("2026-0007", 1)
    assert dispatch(["audit"]) == 0


def test_a_copy_of_one_of_its_records_is_known_though_its_ledger_has_no_dates(lab, capsys):
    text = (lab.sessions / "scale.toml").read_text("utf-8").partition("\n[seal]")[0]
    (lab.sessions / "copy.toml").write_text(text, "utf-8")
    assert dispatch(["issue", "sessions/copy.toml", "--approver", "V03"]) == 2
    assert "same-record" in capsys.readouterr().err


def test_a_pass_that_the_regulation_forbids_still_verifies_and_is_found(lab, capsys):
    """Version 1.0.0 sealed it as OLD-1, with a drip of 10 s where 7.2.4.6 asks for 2 min."""
    shutil.copy(FIXTURES / "short-drip-1.0.toml", lab.sessions / "old.toml")
    assert dispatch(["verify", "sessions/old.toml"]) == 0
    said = capsys.readouterr().out
    assert "today's verdict differs: sealed as pass, now incomplete" in said
    assert "(volume, 7.2.4.6) is now: repeat" in said
    dispatch(["audit", "--rebuild", "--json"])
    notes = json.loads(capsys.readouterr().out)["notes"]
    assert [(note["id"], note["number"]) for note in notes] == [("verdict-differs", "OLD-1")]
