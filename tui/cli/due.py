"""`jjg due`: clients' instruments and the laboratory's own standards, by date."""

from __future__ import annotations

import argparse
from datetime import date
from typing import Any

from jjg.procedures.core.text import Text, say
from jjg.sessions.archive.due import Due
from jjg.tui.cli.doubts import tell_of_register
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.querying import ask, existing_lab, print_json, print_table
from jjg.tui.terminal import tell

EXAMPLES = ["jjg due", "jjg due --days 30 --json"]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    days = Text("只列出已过期和 N 天内到期的", "only what is overdue, or due within N days")
    parser.add_argument("--days", type=int, metavar="N", help=days(lang))
    add_json(parser, Text("每项输出一行 JSON", "a line of JSON for each"), lang)


def _json(due: Due, today: date, lang: str) -> dict[str, Any]:
    return {
        "valid_until": due.day,
        "days": (due.day - today).days,
        "table": due.table if due.own else None,
        "id": due.name if due.own else None,
        "serial": None if due.own else due.name or None,
        "description": say(due.description, lang),
        "certificate": due.certificate,
        "client": due.client,
        "file": due.path,
    }


def run(args: argparse.Namespace) -> int:
    today, lang = date.today(), args.lang
    lab = existing_lab(args)
    tell_of_register(lab, lang)
    found = ask(lab, lang, lambda index: index.due(today, args.days, None, by_piece=args.json))
    if args.json:
        print_json(_json(due, today, lang) for due in found)
    elif found:
        from jjg.tui.archive_lines import DUE_HEADINGS, due_row, headings

        print_table([headings(DUE_HEADINGS, lang), *(due_row(due, today, lang) for due in found)])
    else:
        tell(Text("没有到期的器具", "Nothing is due"), lang)
    return 0
