"""`jjg export`: the record, the certificate or a table of one session."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import Text, joined
from jjg.sessions.export import writing
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store.opening import Opened, open_session
from jjg.tui.cli.doubts import named_lab, tell_notes
from jjg.tui.terminal import printable, tell

EXAMPLES = [
    "jjg export sessions/samples/jjg259.toml --as record -o record.pdf",
    "jjg export sessions/samples/jjg99.toml --as certificate --each --bilingual",
]
OWN_OPTIONS = ("--as",)
MOST_NAMED = 10


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    kind = Text(
        "原始记录；证书（不合格的出通知书）；表格；数字校准证书",
        "the record; the certificate, and a notice for what failed; a table; a digital certificate",
    )
    output = Text(
        "输出文件或文件夹（默认：实验室的 documents/）", "file or folder (default: the lab's documents/)"
    )
    each = Text("每个合格的砝码单独一份证书", "a certificate for each weight that passed")
    parser.add_argument("file", metavar="FILE", help=Text("记录文件", "a session")(lang))
    parser.add_argument("--as", dest="kind", required=True, choices=list(writing.SUFFIXES), help=kind(lang))
    parser.add_argument("-o", "--output", metavar="OUT", help=output(lang))
    parser.add_argument(
        "--bilingual", action="store_true", help=Text("中英文对照", "Chinese and English")(lang)
    )
    parser.add_argument("--each", action="store_true", help=each(lang))


def _target(args: argparse.Namespace, opened: Opened, lab: Lab) -> Path:
    name = writing.file_name(opened, args.kind, each=args.each)
    if not args.output:
        return lab.documents / name
    given = Path(args.output)
    return given / name if given.is_dir() or args.output.endswith(("/", os.sep)) else given


def _warnings(opened: Opened, lab: Lab, kind: str) -> Iterator[Text]:
    """What the paper cannot know, or what its reader could overlook."""
    if seal := opened.session.seal:
        if successor := Ledger(lab.folder).successor(seal.number or ""):
            yield Text("注意：此件已被 {number} 替代", "note: {number} has replaced this", number=successor)
    elif kind == "certificate":
        subjects = opened.evaluate().subjects or ()
        if open_ := [
            subject.id for subject in subjects if subject.verdict not in (Verdict.PASS, Verdict.FAIL)
        ]:
            yield Text(
                "注意：{count} 个砝码尚无结论，未列入：{ids}",
                "note: left out, with no verdict yet ({count}): {ids}",
                count=len(open_),
                ids=joined([*open_[:MOST_NAMED], "…"] if len(open_) > MOST_NAMED else open_),
            )


def run(args: argparse.Namespace) -> int:
    file, lab = Path(args.file), named_lab(args)
    opened = open_session(file)
    tell_notes(opened.notes, file, args.lang)
    target = _target(args, opened, lab)
    writing.check_target(target, file)
    try:
        data = writing.render(
            opened, lab, args.kind, bilingual=args.bilingual, each=args.each, lang=args.lang
        )
    except JjgError as error:
        raise error.in_file(file) from None
    writing.write(target, data)
    print(printable(str(target)))
    for warning in _warnings(opened, lab, args.kind):
        tell(warning, args.lang)
    return 0
