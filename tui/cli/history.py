"""`jjg history`: one instrument's results over the years, or a check standard's control chart."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import Any

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.archive.history import History, histories_for
from jjg.sessions.archive.index import Index, Query
from jjg.sessions.archive.series import Point, Series
from jjg.tui.archive_lines import entry_row, instrument_title, point_rows, series_title
from jjg.tui.cli.doubts import tell_notes
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.querying import ask, entry_json, existing_lab, print_json
from jjg.tui.lines import Line, tabulate, wrap
from jjg.tui.plot import plot
from jjg.tui.printing import output_width, print_lines

EXAMPLES = ["jjg history SIM-99-1", "jjg history SIM-259-1 --json"]
PLOT_LINES = 8


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    serial = Text(
        "器具或其中一件的出厂编号，或核查标准的名称",
        "the serial of an instrument or of one piece, or a check standard",
    )
    parser.add_argument("serial", metavar="SERIAL", help=serial(lang))
    add_json(parser, Text("每份记录输出一行 JSON", "a line of JSON for each session"), lang)


def _result(series: Series, point: Point) -> dict[str, Any]:
    return {
        "item": series.item,
        "subject": series.subject,
        "quantity": series.quantity,
        "value": point.value,
        "uncertainty": point.uncertainty,
        "limit": {"min": point.low, "max": point.high},
        "within": point.within,
        "drift_per_year": series.drift,
    }


def _json(history: History, lang: str) -> Iterator[dict[str, Any]]:
    for entry in history.entries:
        results = [_result(s, point) for s in history.series for point in s.points if point.entry is entry]
        yield entry_json(entry, lang) | {"results": results}


def _lines(history: History, width: int, lang: str) -> Iterator[Line]:
    if not history.is_control_chart:
        yield from wrap(instrument_title(history.entries[-1], lang), width, "title")
        yield from tabulate([entry_row(entry, lang) for entry in history.entries], width)
        yield []
    for series in history.series:
        yield from series_title(series, width, lang)
        if len(series.points) > 1:
            yield from plot(series, min(width, 100), PLOT_LINES)
        yield from point_rows(series, width, lang)
        yield []


def _unknown(index: Index, serial: str) -> JjgError:
    like = dict.fromkeys(
        entry.serial for entry in index.search(Query(serial, in_force=True), 50) if entry.serial
    )
    cure = (
        Text("是不是 {like}？", "did you mean {like}?", like=joined(list(like)[:5]))
        if like
        else Text("请用 jjg list 查找", "search with jjg list")
    )
    return JjgError(
        Text(
            "没有出厂编号为 {serial} 的已完成记录；{cure}",
            "no finished session has the serial {serial}; {cure}",
            serial=quoted(serial),
            cure=cure,
        )
    )


def run(args: argparse.Namespace) -> int:
    lab = existing_lab(args)
    tell_notes(lab.check_settings(), lab.file, args.lang)
    found = ask(
        lab,
        args.lang,
        lambda index: histories_for(index, args.serial) or _unknown(index, args.serial),
    )
    if isinstance(found, JjgError):
        raise found
    for history in found:
        if args.json:
            print_json(_json(history, args.lang))
        else:
            print_lines(_lines(history, output_width(), args.lang))
    return 0
