"""What is doubtful in a session or in lab.toml is said by the commands that read it."""

import json
import sys
from functools import partial

import pytest

from tests.sessions.issue.labs import TANK, copy_in, issued, make_lab


@pytest.fixture
def run(tmp_path, command):
    return partial(command, "--lab", tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        "issue FILE --approver V03",
        "export FILE --as csv",
        "verify FILE",
        "revise FILE --reason x",
        "new --from FILE",
        "devices",
        "list",
        "due",
        "history 65305",
        "register",
    ],
)
def test_a_misspelt_key_of_the_lab(tmp_path, run, line):
    path = copy_in(make_lab(tmp_path, 'adress = "x"'))
    said = run(*(path if word == "FILE" else word for word in line.split()))[2]
    assert "lab.toml: adress: unknown key, not used; did you mean address?" in said


@pytest.mark.parametrize("line", ["issue --approver V03", "export --as csv", "new --from"])
def test_a_misspelt_key_of_the_session(tmp_path, run, line):
    path = copy_in(make_lab(tmp_path), TANK, (("record", "period_month"), 6))
    assert "did you mean period_months?" in run(*line.split(), path)[2]


@pytest.mark.parametrize(
    ("lines", "cure"),
    [
        ('conection = { protocol = "sbi" }', "did you mean connection?"),
        ('connection = { protocol = "sbi", port = "loop://", buad = 1200 }', "did you mean baud?"),
        ("bilingual = true", "move it to the top"),
    ],
)
def test_a_slip_in_an_entry_of_the_register(tmp_path, run, lines, cure):
    make_lab(tmp_path, f'[[balances]]\nid = "B1"\n{lines}')
    assert cure in run("register", "--json")[2]


@pytest.mark.parametrize(
    "lines", ["review_requierd = true", '[[balances]]\nid = "B1"\nreview_required = true']
)
def test_a_slip_cannot_waive_the_review(tmp_path, run, lines):
    path = copy_in(make_lab(tmp_path, lines))
    status, _, said = run("issue", path, "--approver", "V03")
    assert status == 2
    assert "write it as review_required" in said


def test_a_lab_that_is_not_there_is_named(tmp_path, run):
    path = copy_in(make_lab(tmp_path))
    assert "no such lab folder" in run("verify", path, "--lab", tmp_path / "typo")[2]


def test_check_notes_a_broken_seal(tmp_path, run):
    def notes():
        return [note["id"] for note in json.loads(run("check", "--json", path)[1])["notes"]]

    path = issued(make_lab(tmp_path))
    assert notes() == []
    path.write_text(path.read_text("utf-8").replace("soak_h = 5", "soak_h = 6"), "utf-8")
    assert notes() == ["seal-broken"]
    assert "changed since it was issued" in run("check", path)[1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs links")
def test_a_link_to_itself_is_refused(tmp_path, run):
    path, loop = copy_in(make_lab(tmp_path)), tmp_path / "loop"
    loop.symlink_to(loop)
    assert run("issue", loop, "--approver", "V03")[0] == 2
    assert run("export", path, "--as", "csv", "-o", loop)[0] in (0, 2)
