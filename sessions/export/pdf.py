"""The record, certificates and notices as PDF/A, from a session's content and its issue."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from jjg import __version__
from jjg.procedures.core.documents.model import BLANK, Block, Heading, Words
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.export.blocks import Data, blocks_data, blocks_of_piece, words_data
from jjg.sessions.export.content import VERSION
from jjg.sessions.export.typesetting import typeset

_SHARED = (
    "lab",
    "client",
    "instrument",
    "maker",
    "regulation",
    "date",
    "verifier",
    "checker",
    "record_number",
)


class Issue(NamedTuple):
    """What issuing adds to the content."""

    number: str
    digest: str
    approver: str
    issued: datetime
    version: str = __version__  # of the program that issued it


def _made(issue: Issue | None) -> datetime:
    """A reprint carries the time of issue, so that it is the same file."""
    return issue.issued if issue else datetime.now()


def _frame(content: Data, issue: Issue | None) -> Data:
    if content["version"] > VERSION:
        raise JjgError(
            Text("此记录由更新的版本签发；请升级 jjg", "a newer release issued this session; upgrade jjg")
        )
    return {
        **{key: content[key] for key in _SHARED},
        "draft": issue is None,
        "warning": content.get("warning", ""),
        "approver": issue.approver if issue else content["approver"],
        "digest": issue.digest if issue else "",
        "issued": f"{issue.issued:%Y-%m-%d}" if issue else "",
        "replaces": content["replaces"],
        "program": f"jjg {issue.version if issue else __version__}",
    }


def _sheets(content: Data, number: str | None, *, each: bool = False) -> list[Data]:
    """Certificates, then the notice. One that stands alone has the issued number, and others a suffix."""

    def numbered(sheet: Data, kind: str, suffix: str) -> Data:
        return {**sheet, "kind": kind, "number": f"{number}{suffix}" if number else ""}

    sheets = []
    certificate, pieces = content.get("certificate"), content.get("pieces", ())
    if certificate and each and len(pieces) > 1:
        digits = len(str(pieces[-1]["place"]))
        for piece in pieces:
            sheets.append(numbered(certificate | piece, "certificate", f"-{piece['place']:0{digits}}"))
    elif certificate:
        sheets.append(numbered(certificate, "certificate", ""))
    if "notice" in content:
        sheets.append(numbered(content["notice"], "notice", "-T" if certificate else ""))
    return sheets


def derived_numbers(content: Data, number: str) -> list[str]:
    """Every number besides `number` itself that this content can be printed under."""
    return [sheet["number"] for sheet in _sheets(content, number, each=True) if sheet["number"] != number]


def _outcome(content: Data, issue: Issue | None) -> list[Data]:
    """The foot of the record: what it led to."""
    heading = Heading(Text("检定结论", "Conclusion"))
    head = [
        Text("出具", "Document"),
        Text("编号", "Number"),
        Text("规格", "Covers"),
        Text("结论", "Conclusion"),
        Text("有效期至", "Valid until"),
    ]
    rows = [
        [
            sheet["title"],
            sheet["number"] or BLANK,
            sheet["model"],
            sheet["conclusion"],
            sheet["valid_until"] or BLANK,
        ]
        for sheet in _sheets(content, issue.number if issue else None)
    ]
    table = {
        "kind": "table",
        "widths": [3, 3, 4, 5, 4],
        "head": [[words_data(h) for h in head]],
        "rows": rows,
    }
    unfinished = {"kind": "paragraph", "text": content.get("warning", "")}
    return [
        *blocks_data([heading]),
        *([table] if rows else []),
        *([unfinished] if unfinished["text"] else []),
    ]


def render_record(content: Data, issue: Issue | None, lab_folder: Path | None, *, bilingual: bool) -> bytes:
    """The original record; a draft where `issue` is None."""
    document = {
        **_frame(content, issue),
        "kind": "record",
        "title": content["record_title"],
        "number": content["record_number"],
        "blocks": [
            *content["record_head"],
            *content["standards"],
            *content["record"],
            *_outcome(content, issue),
        ],
    }
    return typeset([document], lab_folder, bilingual=bilingual, made=_made(issue))


def _inner_pages(content: Data, sheet: Data) -> Data:
    """A piece's own certificate has only its own results, and the standards that they rest on."""
    if "id" not in sheet:
        return {"inside": [*content["inside_head"], *content["standards"]]}
    *before, used = content["standards"]
    own = {**used, "rows": [used["rows"][place] for place in sheet["used"]]}
    return {
        "inside": [*content["inside_head"], *before, own],
        "blocks": blocks_of_piece(sheet["blocks"], sheet["id"]),
    }


def render_certificates(
    content: Data, issue: Issue | None, lab_folder: Path | None, *, bilingual: bool, each: bool = False
) -> bytes:
    """The certificate of what passed, or one for `each` piece, and then the notice of what failed."""
    frame = _frame(content, issue)
    if "certificate" not in content and "notice" not in content:
        raise JjgError(
            Text(
                "{why}，不能出具证书或通知书；jjg check 会列出所缺的内容，原始记录可用 --as record 输出",
                "{why}, so there is no certificate or notice; jjg check says what is lacking, "
                "and --as record prints the record so far",
                why=Text(*content.get("warning", "") or ("没有被检器具的结论", "Nothing has a verdict")),
            )
        )
    sheets = _sheets(content, issue.number if issue else None, each=each)
    documents = [frame | sheet | _inner_pages(content, sheet) for sheet in sheets]
    return typeset(documents, lab_folder, bilingual=bilingual, made=_made(issue))


def render_report(title: Words, blocks: Sequence[Block], *, bilingual: bool = True) -> bytes:
    """Any other paper, made of the blocks of `procedures.core.documents.model`."""
    document = {
        "kind": "report",
        "title": words_data(title),
        "number": "",
        "draft": False,
        "digest": "",
        "program": f"jjg {__version__}",
        "blocks": blocks_data(blocks),
    }
    return typeset([document], None, bilingual=bilingual, made=datetime.now())
