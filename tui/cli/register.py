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
from jjg.sessions.lab.sets import Group
from jjg.tui.cli.column_flags import add_column_flags
from jjg.tui.cli.doubts import tell_notes
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.querying import existing_lab, print_json
from jjg.tui.printing import show, table
from jjg.tui.register_rows import HEADINGS, row_of
from jjg.tui.terminal import tell
from jjg.tui.widgets.spans import span

EXAMPLES = [
    "jjg register",
    "jjg register --import certificates.xlsx",
    'jjg register --import certificates.csv --column "Mass (g)=conventional_mass"',
    "jjg register --from-session sessions/samples/jjg99.toml",
]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    source = parser.add_mutually_exclusive_group()
    file = Text(
        "从表格（CSV、xlsx、xls）或砝码的 DCC 导入",
        "take values from a table (CSV, xlsx, xls) or a DCC of weights",
    )
    source.add_argument("--import", dest="table", type=Path, metavar="TABLE", help=file(lang))
    session = Text("把这份记录中合格的器具登记为标准器", "enter what this session passed as standards")
    source.add_argument("--from-session", dest="session", type=Path, metavar="FILE", help=session(lang))
    add_column_flags(parser, "id, nominal, correction_mg, conventional_mass, uncertainty_mg, …", lang)
    add_json(parser, Text("每项输出一行 JSON", "a line of JSON for each entry"), lang)


def _connection_notes(lab: Lab) -> Iterator[Note]:
    for name in TABLES:
        for place, entry in enumerate(lab.document.get(name, ())):
            if entry.get("connection"):
                from jjg.hardware.connection import read_connection

                try:
                    read_connection(entry["connection"])
                except JjgError as error:
                    yield Note("connection", error.message, (name, place, "connection", *error.key))


def _show(lab: Lab, lang: str, as_json: bool) -> None:
    tell_notes([*lab.check(), *_connection_notes(lab)], lab.file, lang)
    tables = {name: entries for name in register.TITLES if (entries := lab.document.get(name))}
    for name, entries in tables.items():
        if as_json:
            print_json({"table": name, **register.read_entry(name, entry)} for entry in entries)
        else:
            rows = [
                row_of(name, Group(register.name_of(entry), [entry]), date.today(), lang) for entry in entries
            ]
            show(table(HEADINGS, rows, lang, title=register.TITLES[name], wraps=(1,)), wide=True)
    if not tables and not as_json:
        tell(Text("台账是空的；可用 --import 导入", "The register is empty; fill it with --import"), lang)


def _incoming(args: argparse.Namespace, lab: Lab) -> tuple[list[register.Incoming], list[Text]]:
    if args.table:
        from jjg.sessions.importers.choices import read_choices
        from jjg.sessions.importers.register.columns import meanings
        from jjg.sessions.importers.register.table import read_table

        return read_table(args.table, lab, read_choices(args.column, args.date_order, meanings()))
    from jjg.sessions.archive.register_updates import standards_from

    return standards_from(args.session, lab), []


def run(args: argparse.Namespace) -> int:
    if (args.column or args.date_order) and not args.table:
        raise JjgError(
            Text("--column 和 --date-order 须与 --import 同用", "--column and --date-order go with --import")
        )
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
        rows = [[edit.words()] for edit in edits]
        show([span(register.tally(edits)(args.lang), "strong")], table([""], rows, args.lang), wide=True)
    for note in notes:
        tell(note, args.lang)
    return 0
