"""From a session file to its row in the index."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import LANGUAGES, Text, say
from jjg.sessions.archive import entries, scanning
from jjg.sessions.archive.entries import folded, tag
from jjg.sessions.archive.results import outcome_of
from jjg.sessions.store.opening import Opened, open_document
from jjg.sessions.store.toml_reading import parse_file, read_bytes

Row = dict[str, Any]
READ_AGAIN = 0  # a stamp that matches no file
_CLOCK_STEP_NS = 2 * 10**9  # the coarsest file systems cannot tell apart two changes this close


def digest(root: Path, name: str) -> Row | None:
    """None where the file has gone. A file that cannot be read gives a row that says why."""
    path = root / name
    try:
        status = path.stat()
    except OSError:
        return None
    row: Row = {"path": os.fsencode(name), "stamp": READ_AGAIN, "modified": status.st_mtime_ns // 1000}
    try:
        data = read_bytes(path)
        if abs(time.time_ns() - status.st_mtime_ns) > _CLOCK_STEP_NS:
            row["stamp"] = scanning.stamp(status)
        return row | _facts(open_document(parse_file(path, data)), path.stem)
    except JjgError as error:
        return row | _broken(JjgError(error.message, error.key), name)
    except Exception as error:  # whatever one file holds, it must hide no other
        message = Text(
            "无法判定（{why}）；请用 jjg check 查看",
            "cannot be judged ({why}); try jjg check",
            why=repr(error),
        )
        return row | _broken(JjgError(message), name)


def _broken(error: JjgError, name: str) -> Row:
    row: Row = {"words": folded(name), "tags": "", "finished": False, "issued": False}
    for lang in LANGUAGES:
        row |= {f"error_{lang}": error(lang), f"description_{lang}": ""}
    return row


def _facts(opened: Opened, stem: str) -> Row:
    session, procedure = opened.session, opened.procedure
    record, instrument, hooks = session.record, session.instrument, procedure.archive_hooks
    outcome = outcome_of(opened)
    pieces = list(hooks.serials(session).values()) if hooks else []
    serial = instrument.serial or (pieces[0] if len(pieces) == 1 else None)
    serials = [*filter(None, [instrument.serial]), *pieces]
    descriptions = [say(session.describe() or procedure.title, lang) for lang in LANGUAGES]
    certificate = session.seal.number if session.seal else None
    words = [
        *serials, *descriptions, *map(procedure.title, LANGUAGES), record.client, record.number, record.order,
        certificate, instrument.name, instrument.model, instrument.maker, stem,
    ]  # fmt: skip
    day = record.date or record.started
    return {
        "procedure": procedure.id,
        "number": record.number,
        "certificate": certificate,
        "replaces": session.revision.replaces if session.revision else None,
        "date": day and day.isoformat(),
        "client": record.client,
        "serial": serial,
        **{f"description_{lang}": text for lang, text in zip(LANGUAGES, descriptions, strict=True)},
        "verdict": str(outcome.verdict),
        "valid_until": outcome.valid_until and outcome.valid_until.isoformat(),
        "due": outcome.due and outcome.due.isoformat(),
        "issued": session.seal is not None,
        "finished": session.seal is not None or outcome.verdict in (Verdict.PASS, Verdict.FAIL),
        "identity": folded(f"{procedure.id}/{serial or '/'.join(sorted(pieces))}") if serials else None,
        "words": "\n".join(dict.fromkeys(folded(word) for word in words if word)),
        "tags": _tags(opened, serials),
    }


def _tags(opened: Opened, serials: list[str]) -> str:
    session, hooks = opened.session, opened.procedure.archive_hooks
    record = session.record
    people = [record.verifier, record.checker, record.approver, session.review.by if session.review else None]
    names: dict[str, Sequence[str | None]] = {
        entries.SERIAL: serials,
        entries.EQUIPMENT: [used.id for used in session.certified],
        entries.PERSON: people,
        entries.CHECK_STANDARD: hooks.check_standards(session) if hooks else [],
    }
    return "".join(tag(letter, name) for letter in names for name in dict.fromkeys(names[letter]) if name)
