"""A session's documents as files."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store import files
from jjg.sessions.store.opening import Opened

SUFFIXES = {"record": ".pdf", "certificate": ".pdf", "xlsx": ".xlsx", "csv": ".csv", "dcc": ".xml"}
PAPERS = ("record", "certificate")
_NEVER_OVER = (".toml", ".jsonl")  # sessions, lab.toml and the register of issues


def render(
    opened: Opened, lab: Lab, kind: str, *, bilingual: bool = False, each: bool = False, lang: str = "zh"
) -> bytes:
    """One document. `lang` is that of a table's headings; papers are Chinese, or bilingual."""
    if kind not in PAPERS:
        from jjg.sessions.export.tables import export_table

        return export_table(opened, lab, kind, lang)
    from jjg.sessions.export.pdf import render_certificates, render_record
    from jjg.sessions.issue.sealing import printable_content

    content, issue = printable_content(opened, lab)
    bilingual = bilingual or lab.settings.bilingual
    if kind == "record":
        return render_record(content, issue, lab.folder, bilingual=bilingual)
    return render_certificates(content, issue, lab.folder, bilingual=bilingual, each=each)


def file_name(opened: Opened, kind: str, *, each: bool = False) -> str:
    """By the issued number; a draft by its record's number or its serial."""
    session = opened.session
    if session.seal and (number := session.seal.number):
        stem = files.safe_name(number)
        if stem != number.upper() or stem != number:  # A/1, A_1 and a_1 are three certificates
            stem += f"-{files.safe_name(session.seal.digest or '')[:8]}"
    else:
        stem = files.safe_name(
            f"draft-{session.record.number or session.instrument.serial or opened.procedure.id}"
        )
    what = "certificates" if each and kind == "certificate" else kind
    return f"{stem}-{what}{SUFFIXES[kind]}" if kind in PAPERS else f"{stem}{SUFFIXES[kind]}"


def check_target(path: Path, session_file: Path | None = None) -> None:
    """Refuse to write over a session, or over anything that is not an ordinary file."""
    itself = session_file is not None and path.exists() and path.samefile(session_file)
    if itself or files.real_path(path).suffix.lower() in _NEVER_OVER:
        message = Text(
            "不能写到记录文件或实验室的数据文件上；请另取一个名字",
            "a document never takes the place of a session or of the lab's own files; give another name",
        )
        raise JjgError(message, file=path)
    if path.exists() and not path.is_file():
        raise JjgError(
            Text("这不是普通文件；请另取一个名字", "this is not a file; give another name"), file=path
        )


def write(path: Path, data: bytes) -> None:
    try:
        files.make_folder(path.parent)
        files.replace(path, data)
    except OSError as error:
        raise files.cannot_write(path, error) from None


def write_documents(
    opened: Opened, lab: Lab, kinds: Iterable[str] = PAPERS, each: bool = False, *, lang: str = "zh"
) -> list[Path]:
    """Write them into the lab's documents/ folder, in place of earlier prints; none if one cannot be made."""
    made = {
        lab.documents / file_name(opened, kind, each=each): render(opened, lab, kind, each=each, lang=lang)
        for kind in kinds
    }
    for path, data in made.items():
        check_target(path)
        write(path, data)
    return list(made)
