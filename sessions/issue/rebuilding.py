"""Making the ledger whole again from its witnesses. No number that any of them knows is set free."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.issue import losses, sealing
from jjg.sessions.issue.auditing import Progress, sealed_files
from jjg.sessions.issue.ledger import VOID, VOID_SUFFIX, Entry, Ledger, remembered, spelt
from jjg.sessions.issue.packing import unpack_content
from jjg.sessions.issue.printed.certificates import derived_numbers
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store import files
from jjg.sessions.store.opening import open_document


class Rebuilt(NamedTuple):
    restored: int  # lines
    old: Path | None  # the ledger as it was

    @property
    def words(self) -> Text:
        if not (self.restored or self.old):
            return Text("登记簿不缺什么，未作改动", "The ledger lacks nothing, and is left as it was")
        kept = (
            Text("；原登记簿另存为 {name}", "; the old one is kept as {name}", name=self.old.name)
            if self.old
            else ""
        )
        return Text(
            "登记簿已重建，补回 {n} 行{kept}",
            "The ledger is rebuilt. Lines restored: {n}{kept}",
            n=self.restored,
            kept=kept,
        )


def _from_seal(document: Document, place: str) -> Entry:
    seal = document["seal"]
    with contextlib.suppress(JjgError, ValueError, KeyError):
        derived = derived_numbers(unpack_content(seal.get("printed")), seal["number"])
        return sealing.entry_of(open_document(document), place, derived)
    return {"number": seal["number"], "digest": str(seal.get("digest")), "file": place}


def _issues(lab: Lab, ledger: Ledger, lines: list[Entry], progress: Progress | None) -> list[Entry]:
    """A claim or a line outranks a seal, so that a file which was sealed afresh gains nothing by this."""
    entries = {entry["number"]: entry for entry in reversed(lines)}
    broken = {}
    for place, document in sealed_files(lab, [*lines, *ledger.loose_claims], progress):
        number, digest = document["seal"]["number"], document["seal"].get("digest")
        if losses.is_foreign(document, lab, ledger) and number not in entries:
            continue
        claim = ledger.claimed(number)
        if claim and (number not in entries or claim.get("digest") == digest):
            entries[number] = claim
        elif not sealing.is_intact(document):
            broken[number] = _from_seal(document, place)
        elif entries.get(number, {}).get("digest", digest) == digest:
            kept = {key: value for key, value in entries.get(number, {}).items() if key in ("file", "next")}
            entries[number] = _from_seal(document, place) | kept
    gone = [claim for claim in ledger.loose_claims if not (lab.folder / str(claim.get("file"))).exists()]
    for entry in [*broken.values(), *gone, *filter(None, [remembered(lab.folder)])]:
        entries.setdefault(entry["number"], entry)
    spelt_out = {files.safe_name(number).casefold() for number in entries}
    claims = {files.safe_name(claim["number"]): claim for claim in ledger.loose_claims}
    printed = [stem for stem in losses.unentered_documents(lab, ledger) if stem.casefold() not in spelt_out]
    return [*reversed(entries.values()), *(claims.get(stem, {"number": stem}) for stem in set(printed))]


def rebuild(lab: Lab, operator: str, progress: Progress | None = None) -> Rebuilt:
    """The old ledger is kept beside the new one. One that lacks nothing is left as it is."""
    lab, ledger = lab.reread(), Ledger(lab.folder)
    if not lab.file.exists():
        raise JjgError(losses.NO_LAB, file=lab.folder)
    with ledger.held(operator):
        lines = [entry for _, entry in ledger.lines() if entry]
        issues = _issues(lab, ledger, [entry for entry in lines if entry["number"] != VOID], progress)
        copies = losses.withdrawals(lab, losses.session_files(lab)[VOID_SUFFIX])
        numbers = {entry["number"] for entry in issues}
        voids = {str(entry.get("replaces")): entry for entry in (*copies, *lines) if entry["number"] == VOID}
        entries = [*issues, *(entry for number, entry in voids.items() if number in numbers)]
        before = set(map(spelt, lines))
        restored = sum(spelt(entry) not in before for entry in entries)
        if not restored and not ledger.survey.damaged:
            return Rebuilt(0, None)
        old = (
            files.create_beside(ledger.file.with_name("register-old.jsonl"), ledger.data)
            if ledger.data
            else None
        )
        entries.sort(key=lambda entry: (str(entry.get("at", "")), entry["number"]))
        files.replace(ledger.file, b"".join(spelt(entry) + b"\n" for entry in entries))
        for entry in issues:
            ledger.claim(entry)
    return Rebuilt(restored, old)
