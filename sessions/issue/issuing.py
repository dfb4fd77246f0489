"""Issuing: claim a number, seal the session, and enter it in the register, in that order."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from jjg.procedures.core.document import Change, Document, without_blanks
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import narrow
from jjg.procedures.core.text import Text, joined
from jjg.sessions.export.pdf import derived_numbers
from jjg.sessions.issue import numbering, obstacles, reviewing, sealing
from jjg.sessions.issue.ledger import Entry, Ledger
from jjg.sessions.issue.packing import unpack_content
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store import toml_reading
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.opening import Opened
from jjg.sessions.store.toml_writing import dumps

_ROOM_FOR_THE_NUMBER = 2**16  # bytes, with the digest and the file's opening comment


class RefusedError(JjgError):
    """The session cannot be issued, for all of `reasons`. It is not sealed, and no number is used."""

    def __init__(self, reasons: Sequence[Text], file: Path) -> None:
        listed = joined(reasons, "\n  - ", "\n  - ")
        super().__init__(Text("不能签发：\n  - {all}", "cannot be issued:\n  - {all}", all=listed), file=file)
        self.reasons = reasons


def _series(editor: Editor, lab: Lab) -> numbering.Series:
    return numbering.series_of(lab.settings.certificate_pattern, editor.clock().year, editor.procedure.id)


def next_number(editor: Editor, lab: Lab) -> str:
    """The number that would be taken now. Nothing is claimed."""
    return next(numbering.free_numbers(Ledger(lab.folder), _series(editor, lab)))


def _taken(number: str) -> Text:
    return Text(
        "编号 {number}（或由它派生的编号）已经用过；请换一个",
        "the number {number}, or one derived from it, has been used; give another",
        number=number,
    )


def _place(editor: Editor, ledger: Ledger) -> str:
    return ledger.place_of(editor.path) or os.path.abspath(editor.path)


def _issued_before(editor: Editor, ledger: Ledger) -> str | None:
    """The number in force for this same file and record, whose seal must then have been taken out."""
    session = editor.state.session
    replaces = session.revision.replaces if session.revision else None
    for entry in ledger.find_all("file", _place(editor, ledger)):
        number = str(entry.get("number"))
        is_same = entry.get("record") == session.record.number and (
            session.record.number is not None or entry.get("serial") == session.instrument.serial
        )
        if is_same and number != replaces and not ledger.successor(number):
            return number
    return None


def _in_the_register(editor: Editor, lab: Lab, ledger: Ledger, number: str | None) -> Iterator[Text]:
    try:
        if number is None:
            _series(editor, lab)
        elif ledger.is_taken(numbering.read_number(number)):
            yield _taken(number)
    except JjgError as error:
        yield (
            joined(["lab.toml: certificate_pattern", error.message], ": ", ": ")
            if number is None
            else error.message
        )
    if earlier := _issued_before(editor, ledger):
        yield Text(
            "登记簿记有此文件已签发为 {number}，但封存已不在；请从备份恢复，再用 jjg revise 更正",
            "the register has this file issued as {number}, but its seal is gone; "
            "restore it from a backup, then correct it with jjg revise",
            number=earlier,
        )
    revision = editor.state.session.revision
    if revision and revision.replaces and (successor := ledger.successor(revision.replaces)):
        yield Text(
            "{old} 已由 {new} 替代；请改为更正 {new}",
            "{old} has already been replaced by {new}; revise that one",
            old=revision.replaces,
            new=successor,
        )


def in_the_way(editor: Editor, lab: Lab, checker: str | None = None, number: str | None = None) -> list[Text]:
    """Every reason against issuing, apart from who signs."""
    opened, report = editor.state, editor.report()
    if seal := opened.session.seal:
        issued = Text(
            "已签发为 {number}；重印用 jjg export，更正用 jjg revise",
            "already issued as {number}; jjg export reprints it, and jjg revise corrects it",
            number=seal.number or "?",
        )
        return [issued]
    reasons = list(filter(None, [editor.read_only, editor.trouble]))
    if not reasons and not all(
        os.access(path, os.W_OK) for path in (editor.path, editor.path.resolve().parent)
    ):
        reasons.append(
            Text(
                "文件或其文件夹不可写；请检查权限",
                "the file or its folder is read-only; check the permissions",
            )
        )
    return [
        *reasons,
        *obstacles.in_the_results(report),
        *obstacles.in_the_paperwork(opened, report, lab),
        *obstacles.in_the_review(opened, lab, checker),
        *_in_the_register(editor, lab, Ledger(lab.folder), number),
    ]


def _sign(editor: Editor, approver: str, checker: str | None) -> None:
    changes = [Change(reviewing.APPROVER, approver)]
    if checker and not reviewing.same_person(checker, editor.state.session.record.checker):
        changes.append(Change(reviewing.CHECKER, checker))
    editor.apply(changes, "form", undoable=False)
    if reviewing.standing(editor.state) is reviewing.Standing.VOID:  # checked on paper instead
        editor.set_custody("review", reviewing.superseded(editor.state))


def _require_readable(document: Document, path: Path) -> None:
    """A sealed file beyond the reader's limits could never be opened again."""
    text = dumps(document)
    too_big = len(text.encode()) + _ROOM_FOR_THE_NUMBER > toml_reading.MAX_BYTES
    if too_big or max(map(len, text.split("\n"))) > toml_reading.MAX_LINE:
        message = Text(
            "封存后将超过文件的限度；请拆成几份记录",
            "once sealed it would be over a file's limits; split the session",
        )
        raise RefusedError([message], path)


def _entry(opened: Opened, seal: Document, place: str, derived: list[str]) -> Entry:
    session = opened.session
    return without_blanks(
        {
            "number": seal["number"],
            "digest": seal["digest"],
            "at": seal["at"].isoformat(),
            "procedure": opened.procedure.id,
            "verdict": seal["results"]["verdict"],
            "record": session.record.number,
            "client": session.record.client,
            "serial": session.instrument.serial,
            "approver": seal["approver"],
            "replaces": session.revision.replaces if session.revision else None,
            "file": place,
            "version": seal["version"],
            "derived": derived or None,
        }
    )


def _claim(
    editor: Editor, lab: Lab, ledger: Ledger, unnumbered: Document, number: str | None
) -> tuple[Document, Entry]:
    """The seal and the register's entry for the first number that nobody else takes first."""
    place = _place(editor, ledger)
    wanted = (
        [numbering.read_number(number)] if number else numbering.free_numbers(ledger, _series(editor, lab))
    )
    content = unpack_content(unnumbered["printed"])
    for candidate in wanted:
        derived = derived_numbers(content, candidate)
        seal = sealing.numbered_seal(editor.state.document, unnumbered, candidate)
        entry = _entry(editor.state, seal, place, derived)
        if not any(map(ledger.is_taken, derived)) and ledger.claim(entry):
            return seal, entry
    raise RefusedError([_taken(str(number))], editor.path)


def _enter(ledger: Ledger, entry: Entry) -> None:
    try:
        ledger.append(entry)
    except OSError as error:
        message = Text(
            "已封存为 {number}，但未能记入登记簿（{why}）；排除故障后再运行一次 jjg issue 即可补记",
            "sealed as {number}, but not yet in the register ({why}); mend that and run jjg issue again",
            number=entry["number"],
            why=error.strerror,
        )
        raise JjgError(message, file=ledger.file) from None


def issue(
    editor: Editor, lab: Lab, approver: str, number: str | None = None, checker: str | None = None
) -> str:
    """Seal the session and return its number. `checker` names somebody who has checked it on paper."""
    approver, checker = narrow(approver), narrow(checker or "") or None
    ledger = Ledger(lab.folder)
    with editor.mutex:
        reasons = in_the_way(editor, lab, checker, number)
        if editor.state.session.seal:
            catch_up(editor.state, lab, editor.operator)
        else:
            reasons += obstacles.in_the_signatures(editor.state, approver, checker)
        if reasons:
            raise RefusedError(reasons, editor.path)
        _sign(editor, approver, checker)
        editor.flush()  # a file that cannot be written must not cost a number
        unnumbered = sealing.unnumbered_seal(
            editor.state, editor.report(), lab, editor.operator, editor.clock()
        )
        _require_readable(editor.state.document | {"seal": unnumbered}, editor.path)
        with ledger.held(editor.operator):
            if reasons := list(_in_the_register(editor, lab, ledger, number)):
                raise RefusedError(reasons, editor.path)
            ledger.prepare()
            seal, entry = _claim(editor, lab, ledger, unnumbered, number)
            editor.set_custody("seal", seal)
            if editor.secure():
                _enter(ledger, entry)
        editor.flush()
    return str(seal["number"])


def catch_up(opened: Opened, lab: Lab, operator: str) -> None:
    """Enter an issue that was cut off between the seal and the register. Its claim vouches for it."""
    seal, ledger = opened.session.seal, Ledger(lab.folder)
    entry = ledger.claimed(seal.number) if seal and seal.number else None
    if seal and entry and entry.get("digest") == seal.digest and not ledger.find("number", entry["number"]):
        with ledger.held(operator):
            if not ledger.find("number", entry["number"]):
                ledger.prepare()
                ledger.append(entry)
