"""A small lab with copies of the examples, for the tests of issuing."""

from datetime import datetime

from jjg.procedures.core.document import Change, changed
from jjg.sessions.issue import issuing
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.verifying import verify
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.toml_reading import read_document
from jjg.sessions.store.toml_writing import dumps
from tests.commands import EXAMPLES

TANK = "jjg259-grade2-five-fills"
ONE_OF_EACH = ["jjg99-direct-f1-set", TANK, "jjg239-grade2", "jjg451-kgf"]
NOON = datetime(2026, 12, 1, 12)


def make_lab(folder, more=""):
    (folder / "sessions").mkdir(parents=True, exist_ok=True)
    (folder / "lab.toml").write_text(
        f'name = "示例计量所"\npeople = ["V01", "V02", "V03"]\n{more}\n', "utf-8"
    )
    return open_lab(folder)


def copy_in(lab, example=TANK, *changes, name=None):
    """`changes` are pairs of a key and its value."""
    path = lab.sessions / f"{name or example}.toml"
    document = changed(read_document(EXAMPLES / f"{example}.toml"), [Change(*change) for change in changes])
    path.write_text(dumps(document), "utf-8")
    return path


def editing(path):
    return Editor(path, "V01", lambda: NOON)


def issue(lab, path, approver="V03", **more):
    with editing(path) as editor:
        return issuing.issue(editor, lab, approver, **more)


def issued(lab, example=TANK, *changes):
    path = copy_in(lab, example, *changes)
    issue(lab, path)
    return path


def verified(lab, path, document=None):
    return verify(document or read_document(path), path, Ledger(lab.folder), lab.settings.name)


def remarks(verification):
    return "\n".join(remark.words("en") for remark in verification.remarks)
