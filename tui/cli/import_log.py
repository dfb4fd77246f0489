"""`jjg import-log`: climate readings from a logger's file."""

from __future__ import annotations

import argparse
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.importers.logs.importing import find_readings, outcome, store
from jjg.sessions.store.editor import Editor
from jjg.tui.cli.doubts import tell_notes
from jjg.tui.terminal import printable

EXAMPLES = [
    "jjg import-log sessions/samples/jjg99.toml logger.csv",
    "jjg import-log sessions/samples/jjg259.toml logger.xlsx --from 08:00 --until 12:30",
]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    parser.add_argument("session", metavar="SESSION", help=Text("记录文件", "the session")(lang))
    log = Text("记录仪导出的文件：CSV、文本或 xlsx", "the logger's export: CSV, text or xlsx")
    parser.add_argument("log", metavar="LOG", help=log(lang))
    since = Text(
        "起始日期和（或）时刻（默认：记录所需的时段）",
        "first date, time or both (default: the session's hours)",
    )
    parser.add_argument("--from", dest="since", metavar="WHEN", help=since(lang))
    parser.add_argument(
        "--until", metavar="WHEN", help=Text("结束日期和（或）时刻", "last date, time or both")(lang)
    )


def run(args: argparse.Namespace) -> int:
    with Editor(Path(args.session), args.operator) as editor:
        if editor.read_only:
            raise JjgError(editor.read_only, file=editor.path)
        tell_notes(editor.state.notes, editor.path, args.lang)
        found = find_readings(editor.state.session, Path(args.log), args.since, args.until)
        merged = store(editor, found)
    for line in (*found.describe(), *found.log.warnings, outcome(merged), *editor.notices):
        print(printable(line(args.lang)))
    return 0
