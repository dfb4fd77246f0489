"""How a test shows that a requirement of a regulation is judged. `test_requirements_tables` relies on it."""

from datetime import date
from typing import NamedTuple

from jjg.sessions.issue.doubts import doubts_of
from jjg.sessions.store.opening import open_document


class Proof(NamedTuple):
    procedure: str
    finding: str
    clause: str  # as the finding cites it


PROOFS: list[Proof] = []


def forbids(finding, lawful, forbidden, status="fail", check=None):
    """`lawful` passes, and its twin `forbidden` does not, because of the item or condition `finding`.

    Both are documents. `check` names the quantity that must have decided it.
    """
    assert status in ("fail", "repeat", "missing")
    twin = open_document(lawful).evaluate()
    assert twin.verdict == "pass", [(f.id, f.advice) for f in (*twin.conditions, *twin.items) if f.advice]
    report = open_document(forbidden).evaluate()
    named = [found for found in (*report.conditions, *report.items) if found.id == finding]
    broken = [found for found in named if found.status == status]
    assert broken, [(found.subject, found.status, found.advice) for found in named]
    assert report.verdict != "pass"
    if check:
        assert check in [c.quantity for found in broken for c in found.checks if c.status == status]
    PROOFS.extend(Proof(forbidden["procedure"], finding, found.clause) for found in broken)
    return report


def warns(note, quiet, warned):
    """`warned` gets a note with this id and its twin `quiet` does not. Both pass."""
    found = []
    for document in (quiet, warned):
        opened = open_document(document)
        report = opened.evaluate()
        assert report.verdict == "pass"
        notes = doubts_of(opened, report, date.max) if note == "implausible" else report.notes
        found.append([each for each in notes if each.id == note])
    assert not found[0], [each.message("en") for each in found[0]]
    assert found[1]
    assert all(each.message("zh") != each.message("en") for each in found[1])
