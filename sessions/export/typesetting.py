"""From plain data to PDF/A through typst, with no system font and no network.

The data reaches typst only as a JSON file, so nothing in it is ever read as markup.
"""

from __future__ import annotations

import json
import re
import shutil
import tempfile
import unicodedata
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import Any, Final

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.export.blocks import Data
from jjg.sessions.export.fitting import fitted
from jjg.sessions.store.toml_reading import decode

OWN_TEMPLATE = "template.typ"
OWN_FILES = "template"  # pictures and fonts for it
LOGOS = ("logo.svg", "logo.png", "logo.jpg", "logo.jpeg")
STANDARD: Final = "a-2b"

_PACKAGE = re.compile(r'"@\w+/')
_NO_GLYPH = re.compile(r'the text `?"(.+?)"`? could not be displayed')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")


def _printable(text: str, lacking: frozenset[str]) -> str:
    """Characters that control the layout, or that no font has, are printed as their code."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        f"[U+{ord(sign):04X}]"
        if sign in lacking or (sign != "\n" and unicodedata.category(sign)[0] == "C")
        else sign
        for sign in text.replace("\r\n", "\n").replace("\t", " ")
    )


def _cleaned(node: Any, lacking: frozenset[str]) -> Any:
    if isinstance(node, dict):
        return {key: _cleaned(value, lacking) for key, value in node.items()}
    if isinstance(node, list):
        return [_cleaned(value, lacking) for value in node]
    return _printable(node, lacking) if isinstance(node, str) else node


def _lacking(diagnostic: str) -> frozenset[str]:
    quoted = "".join(_NO_GLYPH.findall(diagnostic))
    signs = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), quoted)
    return frozenset(sign for sign in signs if not sign.isascii())


def _take_own(lab_folder: Path, work: Path) -> list[Path]:
    """Copy the laboratory's template and logo to where typst can reach them, and nothing else of the lab."""
    own = [path for name in LOGOS if (path := lab_folder / name).is_file()][:1]
    if (lab_folder / OWN_TEMPLATE).is_file():
        own.insert(0, lab_folder / OWN_TEMPLATE)
        if (lab_folder / OWN_FILES).is_dir():
            shutil.copytree(lab_folder / OWN_FILES, work / OWN_FILES, copy_function=shutil.copyfile)
    for path in own:
        shutil.copyfile(path, work / path.name)
    for path in work.rglob("*.typ"):
        original = lab_folder / path.relative_to(work)
        try:
            source = decode(path.read_bytes())
        except JjgError as error:
            raise error.in_file(original) from None
        if _PACKAGE.search(source):
            message = Text(
                "模板不能引用 typst 软件包（需要联网）；请把所需文件放进 template 文件夹",
                "a template cannot use typst packages, which need the network; put the files in template/",
            )
            raise JjgError(message, file=original)
        path.write_bytes(source.encode())
    return own


def _broken(own: list[Path], message: str, diagnostic: str) -> JjgError:
    if not own:
        return JjgError(Text("无法排版：{why}", "the document cannot be typeset: {why}", why=message))
    if own[-1].name in LOGOS and ("image(data.logo" in diagnostic or len(own) == 1):
        words = Text(
            "无法使用这个徽标（{why}）；请另存为 PNG、JPEG 或 SVG，或移走它",
            "this logo cannot be used ({why}); save it again as PNG, JPEG or SVG, or take it away",
            why=message,
        )
        return JjgError(words, file=own[-1])
    line = re.search(re.escape(OWN_TEMPLATE) + r":(\d+)", diagnostic)
    words = Text(
        "模板{where}有错（{why}）；请改正，或移走它以使用内置版式",
        "the template has a mistake{where} ({why}); mend it, or take it away to use the built-in layout",
        where=Text("第 {n} 行", " on line {n}", n=line[1]) if line else "",
        why=message,
    )
    return JjgError(words, file=own[0])


def _compile(work: Path, data: Data, own: list[Path], made: datetime) -> bytes:
    import typst

    font_folders = [str(files("noto_cjk_sans_otc")), *(str(path) for path in work.glob(OWN_FILES))]
    lacking: frozenset[str] = frozenset()
    while True:
        (work / "data.json").write_bytes(json.dumps(_cleaned(data, lacking)).encode())
        try:
            return typst.compile(
                str(work / "main.typ"),
                root=str(work),
                font_paths=font_folders,
                ignore_system_fonts=True,
                format="pdf",
                pdf_standards=[STANDARD],
                timestamp=int(made.timestamp()),
                pdf_tags=False,
            )
        except typst.TypstError as error:
            more = _lacking(error.diagnostic) - lacking
            if not more:
                raise _broken(own, error.message, error.diagnostic) from None
            lacking |= more


def _with_tables_fitted(document: Data) -> Data:
    return document | {
        key: list(map(fitted, document[key])) for key in ("inside", "blocks") if key in document
    }


def typeset(documents: list[Data], lab_folder: Path | None, *, bilingual: bool, made: datetime) -> bytes:
    """The documents in one PDF, each numbering its own pages."""
    with tempfile.TemporaryDirectory(prefix="jjg-") as folder:
        work = Path(folder)
        try:
            own = _take_own(lab_folder, work) if lab_folder else []
        except OSError as error:
            message = Text(
                "无法读取模板或徽标（{why}）；请检查其权限",
                "the template or logo cannot be read ({why}); check its permissions",
                why=error,
            )
            raise JjgError(message, file=lab_folder) from None
        for name in ("main.typ", "jjg.typ"):
            (work / name).write_bytes(files(__package__).joinpath(name).read_bytes())
        data = {
            "bilingual": bilingual,
            "logo": next((path.name for path in own if path.name in LOGOS), ""),
            "template": any(path.name == OWN_TEMPLATE for path in own),
            "documents": [_with_tables_fitted(document) for document in documents],
        }
        return _compile(work, data, own, made)
