"""`jjg revise`: start the correction of an issued session."""

from __future__ import annotations

import argparse
from pathlib import Path

from jjg.procedures.core.text import Text
from jjg.sessions.issue.revising import revise
from jjg.sessions.store.editor import now
from jjg.tui.cli.doubts import named_lab
from jjg.tui.terminal import printable

EXAMPLES = ['jjg revise sessions/samples/jjg259.toml --reason "client misspelt"']


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    reason = Text("更正的原因，将记入更正版", "why; it is kept in the revision")
    parser.add_argument("file", metavar="FILE", help=Text("已签发的记录", "an issued session")(lang))
    parser.add_argument("--reason", required=True, metavar="TEXT", help=reason(lang))


def run(args: argparse.Namespace) -> int:
    print(printable(str(revise(Path(args.file), named_lab(args), args.reason, args.operator, now()))))
    return 0
