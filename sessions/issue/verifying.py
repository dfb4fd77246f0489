"""Whether a file is as it was issued, and whether today's program still reaches its results."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from jjg import __version__
from jjg.procedures.core.document import Document, value_at
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.report import Status
from jjg.procedures.core.text import Text
from jjg.sessions.issue import sealing
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.store.opening import open_document

_MOST_DIFFERENCES = 10
_WORDING = ("notes", "regulation")  # these may be put differently without any result changing


class Remark(NamedTuple):
    words: Text
    warns: bool = False


class Verification(NamedTuple):
    intact: bool
    headline: Text
    remarks: list[Remark]


def _figures(results: dict[str, Any]) -> dict[str, Any]:
    """Every verdict, date, status and value, under a name for people."""
    figures = {
        key: value for key, value in results.items() if key not in _WORDING and not isinstance(value, list)
    }
    for row in (*results["conditions"], *results["items"], *results.get("subjects", ())):
        if row.get("status") == Status.NOT_REQUIRED:
            continue
        name = f"{row['id']} {row.get('subject') or ''}".strip()
        own = {key: row[key] for key in ("status", "verdict", "valid_until") if key in row}
        figures |= {f"{name}: {key}": value for key, value in (own | row.get("values", {})).items()}
    return figures


def _agree(sealed: Any, today: Any) -> bool:
    if isinstance(sealed, int | float) and isinstance(today, int | float):
        return math.isclose(sealed, today, rel_tol=1e-9, abs_tol=2e-9)  # the solver's last place
    return bool(sealed == today)


def differences(sealed: dict[str, Any], today: dict[str, Any]) -> list[Text]:
    """The sealed figures that today's results do not reach. To say more than before is no difference."""
    now = _figures(today)
    return [
        Text(
            "{name}：封存 {then}，现为 {now}",
            "{name}: sealed {then}, now {now}",
            name=name,
            then=then,
            now=now.get(name, "—"),
        )
        for name, then in _figures(sealed).items()
        if not _agree(then, now.get(name))
    ]


def _recomputed(document: Document) -> Iterator[Remark]:
    try:
        opened = open_document(document)
        report = opened.evaluate()
        found = differences(sealing.exportable_results(opened, report), sealing.results_of(opened, report))
    except JjgError as error:
        found = [error.message]
    versions = {"now": __version__, "then": value_at(document, ("seal", "version"))}
    if not found:
        yield Remark(
            Text("jjg {now} 复算的结果与封存的一致", "jjg {now} reaches the sealed results", **versions)
        )
        return
    headline = Text(
        "jjg {now} 复算的结果与 jjg {then} 封存的不同；请评估是否需要更正",
        "jjg {now} does NOT reach the results that jjg {then} sealed; consider a revision",
        **versions,
    )
    yield from (Remark(words, warns=True) for words in [headline, *found[:_MOST_DIFFERENCES]])


def _not_issued(registered: dict[str, Any] | None) -> Verification:
    if registered is None:
        return Verification(False, Text("未签发：文件没有封存", "not issued: the file has no seal"), [])
    headline = Text(
        "已改动：登记簿记有此文件签发为 {number}，但封存已不在；请从备份恢复",
        "CHANGED: the register has this file as {number}, but its seal is gone; restore it from a backup",
        number=registered.get("number"),
    )
    return Verification(False, headline, [])


def verify(document: Document, path: Path, ledger: Ledger, lab_name: str | None) -> Verification:
    """The digest is checked on the bare values, so a change that spoils the session is still a change."""
    place = ledger.place_of(path)
    by_place = ledger.find("file", place) if place else None
    if "seal" not in document:
        if by_place is None:
            open_document(document, path)
        return _not_issued(by_place)
    if not sealing.is_intact(document):
        return Verification(False, Text("已改动：{why}", "CHANGED: {why}", why=sealing.CHANGED), [])
    seal = document["seal"]
    number = str(seal.get("number"))
    entry = ledger.find("number", number) or by_place
    is_ours = place is not None or (lab_name and value_at(seal, ("laboratory", "name")) == lab_name)
    if entry and entry.get("digest") == seal["digest"]:
        remarks = [Remark(Text("与本实验室的登记簿一致", "agrees with the lab's register"))]
        if successor := ledger.successor(number):
            remarks.append(Remark(Text("已由 {new} 替代", "replaced by {new}", new=successor), warns=True))
    elif entry and is_ours:
        headline = Text(
            "已改动：被重新封存过，登记簿中 {number} 的摘要是 {digest}",
            "CHANGED: sealed afresh; the register has {number} with the digest {digest}",
            number=entry.get("number"),
            digest=entry.get("digest"),
        )
        return Verification(False, headline, [])
    else:
        absent = Text(
            "不在 {file} 中；请把摘要与证书上的核对",
            "not in {file}; compare the digest with the one on the certificate",
            file=ledger.file,
        )
        remarks = [Remark(absent, warns=True)]
    headline = Text(
        "完好：{number}，{at} 签发，批准人 {approver}",
        "intact: issued as {number} on {at}, approved by {approver}",
        number=number,
        at=str(seal.get("at"))[:16],
        approver=seal.get("approver"),
    )
    digest = Remark(Text("摘要 {digest}", "digest {digest}", digest=seal["digest"]))
    return Verification(True, headline, [digest, *remarks, *_recomputed(document)])
