"""Whether this installation makes a PDF that can be read back."""

from __future__ import annotations

import hashlib
import io
import tempfile
from datetime import datetime
from importlib.resources import files

from jjg.procedures.core.text import Text
from jjg.sessions.export import pdf
from jjg.sessions.export.compiling import FONT_PACKAGE
from jjg.sessions.export.printout import Issue, Printout
from jjg.sessions.export.typesetting import typeset
from jjg.sessions.issue.printed.content import document_content
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.selftest.outcomes import Case, Figure
from jjg.sessions.store.opening import Opened

_ISSUE = Issue("SELFTEST-1", "0" * 64, "V20", datetime(2026, 1, 1))
_FONT, _FONT_DIGEST = "NotoSansCJK-Regular.ttc", "b76b0433203017ca"  # the start of its SHA-256
_WORDS = (_ISSUE.number, "检定证书", "以下空白")


def _text_of(opened: Opened) -> str:
    from pypdf import PdfReader

    with tempfile.TemporaryDirectory(prefix="jjg-") as empty:
        printout = Printout(document_content(opened, opened.evaluate(), open_lab(empty)), _ISSUE)
    made = typeset(pdf.certificate_documents(printout), None, bilingual=False, made=_ISSUE.issued)
    return "".join(page.extract_text() for page in PdfReader(io.BytesIO(made)).pages)


def pdf_case(opened: Opened) -> Case:
    """The certificate of a session that passes, with its QR code. Nothing is kept."""
    try:
        text = _text_of(opened)
        figures = [Figure(words, "printed", "printed" if words in text else "absent") for words in _WORDS]
        font = hashlib.sha256(files(FONT_PACKAGE).joinpath(_FONT).read_bytes()).hexdigest()
        figures.append(Figure(_FONT, _FONT_DIGEST, font[: len(_FONT_DIGEST)]))
    except Exception as error:  # whatever a wrong version of a library raises is the finding
        figures = [Figure("PDF", "made", f"{type(error).__name__}: {error}"[:200])]
    source = Text(
        "证书上应有的文字，用 pypdf 读回；经过测试的字体文件",
        "words that a certificate has, read back with pypdf; the font that was tested",
    )
    return Case(Text("生成 PDF 证书", "Making a certificate as a PDF"), source, figures)
