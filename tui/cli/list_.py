"""`jjg list`: search the archive. With --standard and two dates it is a recall."""

from __future__ import annotations

import argparse
import sys
from datetime import date

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import read_date
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import Text
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.archive.entries import Entry
from jjg.sessions.archive.index import BROKEN, Index, Query
from jjg.tui.cli.doubts import tell_notes
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.querying import ask, entry_json, existing_lab, print_json, print_table
from jjg.tui.terminal import tell

EXAMPLES = [
    "jjg list",
    "jjg list F1 --procedure jjg99 --verdict pass",
    "jjg list --standard E2-200g --from 2026-01-01 --until 2026-06-30 --json",
]


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    text = Text(
        "出厂编号、送检单位、编号或器具名称的一部分", "part of a serial, client, number or instrument"
    )
    parser.add_argument("text", nargs="*", metavar="TEXT", help=text(lang))
    parser.add_argument("--procedure", choices=PROCEDURES, help=Text("检定规程", "the regulation")(lang))
    verdict = Text("结论；broken 为无法读取的文件", "the verdict; broken is a file that cannot be read")
    parser.add_argument("--verdict", choices=[*map(str, Verdict), BROKEN], help=verdict(lang))
    person = Text("检定员、核验员或批准人", "the verifier, checker or approver")
    parser.add_argument("--person", metavar="NAME", help=person(lang))
    standard = Text(
        "用过这件标准器、天平或设备的记录", "sessions that used this standard, balance or equipment"
    )
    parser.add_argument("--standard", metavar="ID", help=standard(lang))
    parser.add_argument(
        "--from", dest="since", metavar="DATE", help=Text("起始日期（含）", "on or after this day")(lang)
    )
    parser.add_argument("--until", metavar="DATE", help=Text("截止日期（含）", "on or before this day")(lang))
    add_json(parser, Text("每份记录输出一行 JSON", "a line of JSON for each session"), lang)


def _day(typed: str | None, option: str) -> date | None:
    try:
        return None if typed is None else read_date(typed)
    except JjgError as error:
        raise JjgError(error.message, (option,)) from None


def _print(found: list[Entry], lang: str) -> None:
    from jjg.tui.archive_lines import ENTRY_HEADINGS, entry_row, headings
    from jjg.tui.lines import span

    rows = [headings(ENTRY_HEADINGS, lang), *(entry_row(entry, lang) for entry in found)]
    if not sys.stdout.isatty():  # a terminal has no room for it
        files = [Text("文件", "File")(lang), *(str(entry.path) for entry in found)]
        rows = [[*row, span(file)] for row, file in zip(rows, files, strict=True)]
    print_table(rows)
    sys.stdout.flush()
    for entry in found:
        if entry.error:
            tell(Text("{file}：{why}", "{file}: {why}", file=entry.path, why=entry.error), lang)


def run(args: argparse.Namespace) -> int:
    lab, lang = existing_lab(args), args.lang
    tell_notes(lab.check_settings(), lab.file, lang)
    since, until = _day(args.since, "--from"), _day(args.until, "--until")
    if since and until and since > until:
        raise JjgError(Text("--from 晚于 --until；请对调", "--from is after --until; swap them"))
    query = Query(" ".join(args.text), args.procedure, args.verdict, args.person, since, until, args.standard)

    def question(index: Index) -> tuple[list[Entry], list[Text]]:
        found = index.search(query)
        if not query.standard:
            return found, []
        from jjg.sessions.archive.recall import cautions

        return found, cautions(index, lab, query, found)

    found, remarks = ask(lab, lang, question)
    if args.json:
        print_json(entry_json(entry, lang) for entry in found)
    elif found:
        _print(found, lang)
    else:
        tell(Text("没有符合条件的记录", "No session matches"), lang)
    for remark in remarks:
        tell(remark, lang)
    return 0
