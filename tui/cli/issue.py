"""`jjg issue`: number and seal a finished session, and write its documents."""

from __future__ import annotations

import argparse
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.export.writing import write_documents
from jjg.sessions.issue import issuing
from jjg.sessions.store.editor import Editor
from jjg.tui.cli.doubts import named_lab, tell_notes
from jjg.tui.terminal import printable

EXAMPLES = ["jjg issue sessions/samples/jjg259.toml --approver V03"]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    number = Text("证书编号（默认：按实验室的格式取下一个）", "certificate number (default: the lab's next)")
    checker = Text(
        "纸面核验人（默认：记录中的核验员）", "who checked it on paper (default: the record's checker)"
    )
    parser.add_argument("file", metavar="FILE", help=Text("已完成的记录", "a finished session")(lang))
    parser.add_argument(
        "--approver", required=True, metavar="NAME", help=Text("批准人", "who approves")(lang)
    )
    parser.add_argument("--number", metavar="N", help=number(lang))
    parser.add_argument("--checker", metavar="NAME", help=checker(lang))


def run(args: argparse.Namespace) -> int:
    lab = named_lab(args)
    with Editor(Path(args.file), args.operator) as editor:
        tell_notes(editor.state.notes, editor.path, args.lang)
        number = issuing.issue(editor, lab, args.approver, args.number, args.checker)
    digest = editor.state.document["seal"]["digest"]
    said = [
        Text("已签发：{number}", "Issued as {number}", number=number),
        Text("摘要 {digest}", "digest {digest}", digest=digest),
        *editor.notices,
    ]
    print("\n".join(printable(words(args.lang)) for words in said), flush=True)
    try:
        written = write_documents(editor.state, lab)
    except JjgError as error:
        message = Text(
            "{why}\n签发有效，但文档未能写出；请排除故障后用 jjg export 打印",
            "{why}\nThe issue stands, but its documents were not written; mend that, then use jjg export",
            why=error(args.lang),
        )
        raise JjgError(message) from None
    print("\n".join(printable(str(path)) for path in written))
    return 0
