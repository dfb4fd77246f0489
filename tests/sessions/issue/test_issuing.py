import errno
import shutil
import subprocess
import sys
from datetime import date

import pytest

from jjg.procedures.core.document import Change
from jjg.procedures.core.errors import JjgError
from jjg.sessions.issue import reviewing, revising
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.rebuilding import rebuild
from jjg.sessions.issue.reviewing import Standing, standing
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store import toml_reading
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.sessions.issue.labs import (
    NOON,
    TANK,
    copy_in,
    editing,
    entries,
    issue,
    issued,
    make_lab,
    refusal,
    remarks,
    verified,
)

NO_CLIMATE = (("environment", "readings"), None)


def test_a_name_in_another_encoding_is_not_sealed(tmp_path):
    lab = make_lab(tmp_path)
    as_it_arrives = "王五".encode("gbk").decode(errors="surrogateescape")
    assert "unreadable" in refusal(lab, copy_in(lab), approver=as_it_arrives)


def test_all_reasons_are_given_at_once(tmp_path):
    (tmp_path / "sessions").mkdir()
    lab = open_lab(tmp_path)
    path = copy_in(lab, TANK, (("record",), {}), (("instrument", "serial"), None), (("leak",), None))
    said = refusal(lab, path, approver=" ", number="")
    for part in ("incomplete", "date", "client", "serial", "verifier", "no name", "checker", "approver"):
        assert part in said
    assert "cannot be a certificate number" in said


@pytest.mark.parametrize(
    ("example", "changes", "reason"),
    [
        ("jjg259-too-many-fills", [], "invalid"),
        ("jjg99-direct-half-done", [], "incomplete"),
        ("jjg259-lower-grade", [NO_CLIMATE], "a failed measurement needs its conditions"),
        ("jjg99-direct-half-done", [(("weights", 0, "defect"), "cracked")], "no verdict yet"),
        (TANK, [(("record", "checker"), " ｖ０１")], "cannot check their own work"),
    ],
)
def test_refusals(lab, example, changes, reason):
    assert reason in refusal(lab, copy_in(lab, example, *changes))


def test_a_failure_that_anybody_can_see_needs_no_conditions(lab):
    path = issued(lab, TANK, NO_CLIMATE, (("volume",), None), (("appearance", "body"), False))
    assert open_session(path).session.seal.results["verdict"] == "fail"


def test_an_expired_measurement_standard_is_in_the_way(tmp_path):
    lab = make_lab(tmp_path, '[[measurement_standards]]\nprocedure = "jjg259"\nvalid_until = 2026-06-01')
    assert "expired on 2026-06-01" in refusal(lab, copy_in(lab))
    assert issue(lab, copy_in(lab, TANK, (("record", "date"), date(2026, 6, 1))))


def test_a_session_is_issued_once_and_not_while_open_elsewhere(lab):
    assert "already issued as 2026-0001" in refusal(lab, issued(lab))
    path = copy_in(lab, name="open")
    with editing(path):
        assert "in use by V01" in refusal(lab, path)


@pytest.mark.parametrize("record_number", ["R-1", None])
def test_a_file_that_has_lost_its_seal_is_not_issued_again(lab, record_number):
    numbered = (("record", "number"), record_number)
    path = issued(lab, TANK, numbered)
    path.write_text(path.read_text("utf-8").partition("\n[seal]")[0], "utf-8")
    said = refusal(lab, path, number="other")
    assert "issued as 2026-0001" in said
    assert "restore it from a backup, then correct it with jjg revise" in said
    copy = copy_in(lab, TANK, numbered, name="copy")
    assert issue(lab, copy, accepted={"same-record": "the first is lost"}) == "2026-0002"


def test_a_file_s_name_may_serve_again_for_other_work_or_for_its_revision(lab):
    issued(lab, TANK, (("record", "number"), None))
    issued(lab, TANK, (("record", "number"), None), (("instrument", "serial"), "another"))
    path = issued(lab, TANK, (("record", "number"), "R-2"))
    revising.revise(path, lab, "a slip", "V01", NOON).replace(path)
    with editing(path) as editor:
        editor.apply([Change(("record", "number"), "R-2")])
    assert issue(lab, path, checker="V02") == "2026-0004"
    assert "issued as 2026-0004" in refusal(lab, copy_in(lab, TANK, (("record", "number"), "R-2")))


def test_a_session_that_would_outgrow_the_reader_is_refused(lab, monkeypatch):
    path = copy_in(lab)
    monkeypatch.setattr(toml_reading, "MAX_LINE", 1000)
    with pytest.raises(JjgError, match="split the session"):
        issue(lab, path)
    assert not (lab.folder / "issued").exists()
    assert open_session(path).session.record.approver is None


def test_numbers_follow_the_pattern_from_above_the_highest(tmp_path):
    lab = make_lab(tmp_path, 'certificate_pattern = "力字\\"{procedure}/{year}-{n:03}号"')
    wanted = [None, '力字"259/2026-500号', None, "other", None]
    numbers = [issue(lab, copy_in(lab, name=f"s{n}"), number=number) for n, number in enumerate(wanted)]
    assert [number.removeprefix('力字"259/2026-') for number in numbers] == [
        "001号",
        "500号",
        "501号",
        "other",
        "502号",
    ]
    assert [entry["number"] for entry in entries(lab)] == numbers


@pytest.mark.parametrize(
    "pattern", ["{year}", "{n}{n}", "{n.__class__}", "{0}{n}", "{n:9999999999}", "x" * 70 + "{n}"]
)
def test_a_bad_pattern_is_named(tmp_path, pattern):
    lab = make_lab(tmp_path, f'certificate_pattern = "{pattern}"')
    assert "certificate_pattern" in refusal(lab, copy_in(lab))


@pytest.mark.parametrize("lost", ["register.jsonl", "numbers/*"])
def test_a_number_is_never_used_twice_even_if_half_the_evidence_is_lost(lab, lost):
    issued(lab)
    for file in lab.folder.glob(f"issued/{lost}"):
        file.unlink()
    path = copy_in(lab, name="second")
    if lost == "register.jsonl":
        assert "is missing" in refusal(lab, path)
        rebuild(lab, "V01")
    assert "has been used" in refusal(lab, path, number="２０２６-0001 ")
    assert issue(lab, path) == "2026-0002"


def test_awkward_numbers_stay_apart_and_inside_the_lab(tmp_path):
    lab = make_lab(tmp_path / "deep" / "lab")
    numbers = ["A/1", "A_1", "A:1", "b_1", "../../../x", "..", "CON"]
    for n, number in enumerate(numbers):
        command = ["issue", str(copy_in(lab, name=f"s{n}")), "--approver", "V03", "--number", number]
        assert dispatch([*command, "--lab", str(lab.folder)]) == 0
    assert [entry["number"] for entry in entries(lab)] == numbers
    assert len({file.name.lower() for file in lab.documents.iterdir()}) == 2 * len(numbers)
    assert all(file.is_relative_to(lab.folder) for file in tmp_path.rglob("*") if file.is_file())


def test_the_numbers_of_a_batchs_own_certificates_are_taken_too(lab):
    issue(lab, copy_in(lab, "jjg99-direct-nist"), number="B")
    assert "has been used" in refusal(lab, copy_in(lab), number="b-2")
    issue(lab, copy_in(lab), number="C-2")
    assert "has been used" in refusal(
        lab, copy_in(lab, "jjg99-direct-nist", (("record", "approver"), "V03"), name="second"), number="C"
    )


def test_a_batch_takes_no_number_that_only_the_register_still_knows(lab):
    issue(lab, copy_in(lab), number="C-2")
    shutil.rmtree(lab.folder / "issued" / "numbers")
    batch = copy_in(lab, "jjg99-direct-nist", (("record", "approver"), "V03"))
    assert "has been used" in refusal(lab, batch, number="C")


def test_twenty_commands_at_once_give_twenty_numbers(lab):
    paths = [copy_in(lab, name=f"s{n}") for n in range(20)]
    command = [sys.executable, "-m", "jjg", "issue", "--approver", "V03", "--lab", str(lab.folder)]
    running = [subprocess.Popen([*command, str(path)], stdout=subprocess.DEVNULL) for path in paths]
    assert [process.wait(600) for process in running] == [0] * 20
    sealed = {(seal.number, seal.digest) for seal in (open_session(path).session.seal for path in paths)}
    assert sorted(int(number[-4:]) for number, _ in sealed) == list(range(1, 21))
    assert sorted((entry["number"], entry["digest"]) for entry in entries(lab)) == sorted(sealed)
    assert len(list(lab.documents.iterdir())) == 40


def test_a_failure_to_print_neither_loses_nor_frees_the_number(lab, capsys):
    lab.documents.write_text("a file in the folder's place")
    path = copy_in(lab)
    assert (
        dispatch(["issue", str(path), "--approver", "V03", "--number", "2026-0001", "--lab", str(lab.folder)])
        == 2
    )
    said = capsys.readouterr()
    assert "Issued as 2026-0001" in said.out
    assert "The issue stands" in said.err
    assert "agrees with the lab's ledger" in remarks(verified(lab, path))
    assert issue(lab, copy_in(lab, name="next")) == "2026-0002"


def test_an_issue_cut_off_before_the_register_is_entered_later(lab, monkeypatch):
    def full(self, entry):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = copy_in(lab)
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "append", full)
        with pytest.raises(JjgError, match=r"sealed as 2026-0001.*No space"):
            issue(lab, path)
    following = copy_in(lab, name="next")
    assert "2026-0001 was issued" in refusal(lab, following)
    with pytest.raises(JjgError, match="already issued"):
        issue(lab, path)
    assert issue(lab, following) == "2026-0002"
    assert "agrees with the lab's ledger" in remarks(verified(lab, path))


def test_a_required_review_holds_until_any_edit(tmp_path):
    lab = make_lab(tmp_path, "review_required = true")
    path = copy_in(lab)
    assert "requires the checker's review" in refusal(lab, path, checker="V02")
    with editing(path) as editor:
        with pytest.raises(JjgError, match="own work"):
            reviewing.accept(editor, "v01")
        reviewing.accept(editor, "V02")
        editor.apply([Change(("record", "note"), "later")])
        editor.undo()
    assert "void" in refusal(lab, path)
    with editing(path) as editor:
        reviewing.accept(editor, "V02")
    assert "requires the checker's review" in refusal(lab, path, checker="V09")
    issue(lab, path)
    opened = open_session(path)
    assert (standing(opened), opened.session.record.checker) == (Standing.ACCEPTED, "V02")


def test_an_edit_by_hand_voids_a_review_and_a_paper_check_can_take_its_place(lab):
    path = copy_in(lab)
    with editing(path) as editor:
        reviewing.accept(editor, "V02")
    path.write_text(path.read_text("utf-8").replace("soak_h = 5", "soak_h = 6"), "utf-8")
    assert "void" in refusal(lab, path)
    issue(lab, path, checker="V02")
    review = open_session(path).session.review
    assert (review.by, [earlier.by for earlier in review.earlier]) == (None, ["V02"])


def test_a_returned_session_is_not_issued_and_the_reason_is_kept(lab):
    path = copy_in(lab)
    with editing(path) as editor:
        with pytest.raises(JjgError, match="why"):
            reviewing.send_back(editor, "V02", " ")
        reviewing.send_back(editor, "V02", "wrong client")
    assert "wrong client" in refusal(lab, path, checker="V09")
    with editing(path) as editor:
        reviewing.accept(editor, "V02")
    issue(lab, path)
    assert [earlier.reason for earlier in open_session(path).session.review.earlier] == ["wrong client"]


def test_a_revision_names_what_it_replaces_and_both_are_kept(lab, capsys):
    first = issued(lab)
    before = first.read_bytes()
    command = ["revise", str(first), "--reason", "a slip", "--lab", str(lab.folder)]
    assert dispatch(command) == 0
    second = first.with_name(f"{TANK}-R1.toml")
    assert capsys.readouterr().out.strip() == str(second)
    assert dispatch(command) == 2
    twin = second.with_name("twin.toml")
    twin.write_bytes(second.read_bytes())
    assert "checker is missing" in refusal(lab, second)
    with editing(second) as editor:
        editor.apply([Change(("record", "client"), "Corrected Ltd")])
    assert issue(lab, second, checker="V02") == "2026-0002"
    revision = open_session(second).session.revision
    assert (revision.replaces, revision.digest) == ("2026-0001", entries(lab)[0]["digest"])
    assert entries(lab)[1]["replaces"] == "2026-0001"
    assert first.read_bytes() == before
    assert "replaced by 2026-0002" in remarks(verified(lab, first))
    assert "already been replaced by 2026-0002" in refusal(lab, twin, checker="V02")
    assert revising.revise(second, lab, "again", "V01", NOON).name == f"{TANK}-R2.toml"


def test_only_an_intact_issued_session_is_revised(lab):
    with pytest.raises(JjgError, match="not issued"):
        revising.revise(copy_in(lab, name="draft"), lab, "why", "V01", NOON)
    path = issued(lab)
    path.write_text(path.read_text("utf-8").replace("soak_h = 5", "soak_h = 6"), "utf-8")
    with pytest.raises(JjgError, match="changed since"):
        revising.revise(path, lab, "why", "V01", NOON)
