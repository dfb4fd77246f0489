"""`jjg register`: show the standards, balances and equipment, or enter new certificate values."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.report import Note
from jjg.procedures.core.text import Text
from jjg.sessions.lab import register
from jjg.sessions.lab.folder import Lab, change_lab, open_lab
from jjg.tui.archive_lines import register_row
from jjg.tui.cli.doubts import tell_notes
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.querying import existing_lab, print_json, print_table
from jjg.tui.lines import span
from jjg.tui.printing import print_lines
from jjg.tui.terminal import tell

EXAMPLES = [
    "jjg register",
    "jjg register --import certificates.xlsx",
    "jjg register --from-session sessions/samples/jjg99.toml",
]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    source = parser.add_mutually_exclusive_group()
    table = Text("从 CSV 或 xlsx 表格导入证书数据", "take certificate values from a CSV or xlsx table")
    source.add_argument("--import", dest="table", type=Path, metavar="TABLE", help=table(lang))
    session = Text(
        "把这份记录中合格的砝码登记为标准器", "enter the weights that this session passed as standards"
    )
    source.add_argument("--from-session", dest="session", type=Path, metavar="FILE", help=session(lang))
    add_json(parser, Text("每项输出一行 JSON", "a line of JSON for each entry"), lang)


def _connection_notes(lab: Lab) -> Iterator[Note]:
    for table in TABLES:
        for place, entry in enumerate(lab.document.get(table, ())):
            if entry.get("connection"):
                from jjg.hardware.connection import read_connection

                try:
                    read_connection(entry["connection"])
                except JjgError as error:
                    yield Note("connection", error.message, (table, place, "connection", *error.key))


def _show(lab: Lab, lang: str, as_json: bool) -> None:
    tell_notes([*lab.check(), *_connection_notes(lab)], lab.file, lang)
    tables = {table: entries for table in register.TITLES if (entries := lab.document.get(table))}
    for table, entries in tables.items():
        if as_json:
            print_json({"table": table, **register.read_entry(table, entry)} for entry in entries)
        else:
            print_lines([[span(register.TITLES[table](lang), "title")]])
            print_table([register_row(table, entry, date.today(), lang) for entry in entries])
    if not tables and not as_json:
        tell(Text("台账是空的；可用 --import 导入", "The register is empty; fill it with --import"), lang)


def _incoming(args: argparse.Namespace, lab: Lab) -> tuple[list[register.Incoming], list[Text]]:
    if args.table:
        from jjg.sessions.importers.register.table import read_table

        return read_table(args.table, lab)
    from jjg.sessions.archive.register_updates import standards_from

    return standards_from(args.session, lab), []


def run(args: argparse.Namespace) -> int:
    if not args.table and not args.session:
        _show(existing_lab(args), args.lang, args.json)
        return 0
    lab = open_lab(args.lab)
    tell_notes(lab.check_settings(), lab.file, args.lang)
    incoming, notes = _incoming(args, lab)
    edits = register.enter(partial(change_lab, lab.folder, args.operator), incoming)
    if args.json:
        print_json(
            {"table": e.table, "id": e.id, "action": e.action, "old": e.old, "new": e.new} for e in edits
        )
    else:
        print_lines(
            [span(words(args.lang))] for words in [*(edit.words() for edit in edits), register.tally(edits)]
        )
    for note in notes:
        tell(note, args.lang)
    return 0
