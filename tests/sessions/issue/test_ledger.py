"""A ledger that is lost, damaged or incomplete; audits; and withdrawals."""

import json
import shutil

import pytest

from jjg.procedures.core.document import Change
from jjg.procedures.core.errors import JjgError
from jjg.sessions.issue import reviewing, revising, sealing, voiding
from jjg.sessions.issue.auditing import audit
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.rebuilding import rebuild
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_session
from jjg.sessions.store.toml_reading import read_document
from jjg.tui.cli.dispatch import dispatch
from tests.sessions.issue.labs import (
    NOON,
    TANK,
    copy_in,
    edit_by_hand,
    editing,
    entries,
    issue,
    issued,
    make_lab,
    refusal,
    released_lab,
    remarks,
    verified,
)


@pytest.fixture
def full(tmp_path, monkeypatch):
    """Six numbers with their documents. 0006 replaces 0002."""
    return released_lab(tmp_path, monkeypatch)


def found(lab):
    result = audit(lab)
    return [(fault.id, fault.number) for fault in result.faults]


def void(lab, path, reason="wrong instrument"):
    with editing(path) as editor:
        return voiding.void(editor, lab, reason)


def state(lab, path):
    opened = open_session(path)
    return voiding.state_of(opened, opened.evaluate().verdict, Ledger(lab.folder))


def lines(lab, change):
    file = Ledger(lab.folder).file
    file.write_bytes(b"".join(change(file.read_bytes().splitlines(keepends=True))))


def without_last(lab):
    lines(lab, lambda old: old[:5])
    next(lab.folder.glob("issued/numbers/2026-0006*")).unlink()


DAMAGE = {
    "moved away": lambda lab: (lab.folder / "issued").rename(lab.folder / "elsewhere"),
    "deleted": lambda lab: Ledger(lab.folder).file.unlink(),
    "emptied": lambda lab: lines(lab, lambda old: []),
    "garbled": lambda lab: lines(lab, lambda old: [b"\xff\x00 not JSON\n"]),
    "one line garbled": lambda lab: lines(lab, lambda old: [*old[:5], old[5][:40] + b"\n", old[6]]),
    "one line lost": lambda lab: lines(lab, lambda old: old[1:]),
    "withdrawal lost": lambda lab: lines(lab, lambda old: old[:6]),
    "an older backup": without_last,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_ledger_stops_the_issue_and_is_rebuilt_whole(full, damage):
    void(full, full.sessions / "gauge.toml")
    before = {entry["number"]: entry for entry in entries(full)}
    DAMAGE[damage](full)
    path = full.sessions / "draft.toml"
    assert "jjg audit --rebuild" in refusal(full, path)
    assert dispatch(["audit"]) == 1
    assert dispatch(["audit", "--rebuild"]) == 0
    after = {entry["number"]: entry for entry in entries(full)}
    assert {number: {key: after[number][key] for key in old} for number, old in before.items()} == before
    assert Ledger(full.folder).withdrawn() == {"2026-0002": "replaced", "2026-0004": "void"}
    assert rebuild(full, "V01").restored == 0
    assert issue(full, path, accepted={"future-date": "the test's clock"}) == "2026-0007"


def test_the_documents_alone_keep_a_number_from_being_given_again(full):
    shutil.rmtree(full.folder / "issued")
    full.sessions.rename(full.folder / "put away")
    path = copy_in(make_lab(full.folder), name="next")
    assert "is missing" in refusal(full, path)
    rebuild(full, "V01")
    assert issue(full, path) == "2026-0007"


def test_this_pc_remembers_its_last_issue_from_a_folder(lab):
    issued(lab)
    shutil.rmtree(lab.folder)
    path = copy_in(make_lab(lab.folder), name="next")
    assert "2026-0001 was issued" in refusal(lab, path)
    rebuild(lab, "V01")
    assert issue(lab, path) == "2026-0002"


def test_a_lab_folder_that_has_vanished_is_not_made_again(lab, tmp_path):
    issued(lab)
    path = copy_in(lab, name="next").rename(tmp_path / "next.toml")
    lab.folder.rename(tmp_path / "unmounted")
    with pytest.raises(JjgError):
        issue(lab, path)
    assert dispatch(["audit", "--rebuild", "--lab", str(lab.folder)]) == 2
    assert not lab.folder.exists()
    assert open_session(path).session.seal is None


def test_another_laboratorys_sealed_file_stops_nothing(full, tmp_path):
    theirs = make_lab(tmp_path / "theirs")
    theirs.file.write_text('name = "Another"\n')
    issue(open_lab(theirs.folder), path := copy_in(theirs), number="X-1")
    shutil.copy(path, full.sessions / "mailed.toml")
    assert found(full) == []
    assert dispatch(["issue", str(full.sessions / "draft.toml"), "--approver", "V03"]) == 0


@pytest.mark.parametrize("lost", ["nothing", "the claims"])
def test_numbers_that_differ_only_in_case_are_one(lab, lost):
    issue(lab, copy_in(lab), number="JL-001")
    if lost == "the claims":
        shutil.rmtree(lab.folder / "issued" / "numbers")
    path = copy_in(lab, name="second")
    assert "has been used" in refusal(lab, path, number="jl-001")
    assert issue(make_lab(lab.folder, 'certificate_pattern = "jl-{n:03}"'), path) == "jl-002"


def reseal(lab):
    path = lab.sessions / "gauge.toml"
    edit_by_hand(path, (("record", "client"), "another"))
    edit_by_hand(path, (("seal", "digest"), sealing.present_digest(read_document(path))))


@pytest.mark.parametrize(
    ("spoil", "faults"),
    [
        (lambda lab: (lab.sessions / "gauge.toml").unlink(), ["no-session"]),
        (lambda lab: edit_by_hand(lab.sessions / "gauge.toml", (("seal",), None)), ["no-session"]),
        (lambda lab: (lab.sessions / "gauge.toml").write_text("[[["), ["no-session"]),
        (lambda lab: edit_by_hand(lab.sessions / "gauge.toml", (("kind",), "repaired")), ["seal-broken"]),
        (reseal, ["other-seal", "no-session"]),
        (lambda lab: (lab.documents / "2026-0004-record.pdf").unlink(), ["no-document"]),
        (
            lambda lab: shutil.copy(
                lab.documents / "2026-0001-certificate.pdf", lab.documents / "2026-0004-certificate.pdf"
            ),
            ["wrong-document"],
        ),
        (lambda lab: lines(lab, lambda old: [*old[:3], *old[4:]]), ["not-entered"]),
        (lambda lab: lines(lab, lambda old: [*old, old[3]]), ["number-twice"]),
        (
            lambda lab: lines(lab, lambda old: [*old[:3], old[3].replace(b"pass", b"fail"), *old[4:]]),
            ["wrong-line"],
        ),
        (lambda lab: (lab.sessions / "gauge.toml").rename(lab.sessions / "renamed.toml"), []),
        (lambda lab: shutil.copy(lab.sessions / "gauge.toml", lab.sessions / "copy.toml"), []),
    ],
)
def test_an_audit_names_the_number_and_the_fault(full, spoil, faults, capsys):
    spoil(full)
    assert dispatch(["audit", "--json"]) == (1 if faults else 0)
    said = json.loads(capsys.readouterr().out)
    assert [(fault["id"], fault["number"]) for fault in said["faults"]] == [
        (id_, "2026-0004") for id_ in faults
    ]
    assert said["agree"] == (not faults)


def test_rebuilding_does_not_take_in_a_file_that_was_sealed_afresh(full):
    reseal(full)
    Ledger(full.folder).file.unlink()
    rebuild(full, "V01")
    assert ("other-seal", "2026-0004") in found(full)


def test_gaps_in_the_numbers_are_named(lab):
    for n, number in enumerate(["2026-0500", "2026-0502", "2026-0510", "2025-0001", "other-7"]):
        issue(lab, copy_in(lab, name=f"s{n}"), number=number)
    assert [note.number for note in audit(lab).notes] == ["2026-0501", "2026-0503 – 2026-0509"]


def test_a_number_of_which_every_trace_was_removed_is_a_fault(lab):
    paths = [copy_in(lab, name=name) for name in "abc"]
    for path in paths:
        issue(lab, path)
    lines(lab, lambda old: old[::2])
    paths[1].unlink()
    next(lab.folder.glob("issued/numbers/2026-0002*")).unlink()
    assert ("erased", "2026-0002") in found(lab)


def test_a_check_of_the_labs_own_standard_takes_no_certificate_number(lab):
    path = lab.sessions / "check.toml"
    path.write_text(
        'format = 1\nprocedure = "jjf1033"\nkind = "comparison"\n'
        'record = { date = 2026-06-01, verifier = "V01", checker = "V02" }\n'
        "comparison = { value = 1, uncertainty = 1, reference = { value = 1, uncertainty = 1 } }\n"
    )
    assert dispatch(["issue", str(path), "--approver", "V03", "--lab", str(lab.folder)]) == 0
    assert [file.name.endswith("record.pdf") for file in lab.documents.iterdir()] == [True]
    assert audit(lab)[1:] == ([], [])
    assert issue(lab, copy_in(lab)) == "2026-0001"


def test_a_certificate_is_withdrawn_with_who_and_why_and_its_file_stays_as_it_was(full, capsys):
    path = full.sessions / "gauge.toml"
    before = path.read_bytes()
    command = ["void", str(path), "--as", "V03", "--reason"]
    assert dispatch([*command, " "]) == 2
    assert dispatch([*command, "wrong instrument"]) == 0
    assert dispatch([*command, "again"]) == 2
    assert (path.read_bytes(), state(full, path), found(full)) == (before, "void", [])
    assert "voided by V03 on 2026-12-28: wrong instrument" in remarks(verified(full, path))
    assert entries(full)[-1]["replaces"] == "2026-0004"  # which is what version 1.0 warns of


def test_a_withdrawn_certificate_can_still_be_corrected(lab):
    path = issued(lab)
    void(lab, path)
    assert issue(lab, revising.revise(path, lab, "put right", "V01", NOON), checker="V02") == "2026-0002"
    assert state(lab, path) == "void"


def test_a_void_draft_is_kept_and_is_neither_edited_nor_issued(lab):
    path = copy_in(lab)
    before = read_document(path)
    void(lab, path, "begun by mistake")
    after = read_document(path)
    assert after == before | {"format": 2, "void": after["void"]}  # version 1.0 refuses format 2
    assert "begun by mistake" in refusal(lab, path)
    with editing(path) as editor, pytest.raises(JjgError, match="read-only"):
        editor.apply([Change(("record", "client"), "x")])


def test_a_revision_that_was_cancelled_makes_way_for_another(lab):
    path = issued(lab)
    void(lab, revising.revise(path, lab, "a slip", "V01", NOON))
    assert state(lab, path) == "issued"
    assert revising.revise(path, lab, "another", "V01", NOON).name == f"{TANK}-R2.toml"


def test_a_session_goes_through_its_states(lab):
    path = copy_in(lab, TANK, (("leak",), None))
    seen = [state(lab, path)]
    for step in (
        lambda editor: editor.apply([Change(("leak", "tight"), True)]),
        lambda editor: reviewing.send_back(editor, "V02", "why"),
        lambda editor: editor.apply([Change(("record", "note"), "mended")]),
        lambda editor: reviewing.accept(editor, "V02"),
    ):
        with editing(path) as editor:
            step(editor)
        seen.append(state(lab, path))
    issue(lab, path)
    seen.append(state(lab, path))
    issue(lab, revising.revise(path, lab, "a slip", "V01", NOON), checker="V02")
    assert [*seen, state(lab, path)] == [
        "unfinished",
        "waiting",
        "returned",
        "waiting",
        "accepted",
        "issued",
        "replaced",
    ]
