"""The archive's lists and histories as lines, for its commands and its screens alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from jjg.calc.rounding import plain
from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.limits import Limit
from jjg.procedures.core.report import Status
from jjg.procedures.core.text import Text, say
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.archive.due import Due, when
from jjg.sessions.archive.entries import Entry
from jjg.sessions.archive.series import Point, Series
from jjg.tui.lines import SIGNS, Line, Span, outcome, span, tabulate, wrap
from jjg.tui.plot import digits_between

SOON_DAYS = 30
ENTRY_HEADINGS = (
    Text("日期", "Date"), Text("编号", "Number"), Text("出厂编号", "Serial"), Text("器具", "Instrument"),
    Text("送检单位", "Client"), Text("结论", "Verdict"),
)  # fmt: skip
DUE_HEADINGS = (
    Text("有效期至", "Valid until"), Text("期限", "When"), Text("编号", "Serial or id"),
    Text("器具", "Instrument"), Text("所属单位", "Owner"),
)  # fmt: skip
_NO_DATE = Text("无有效期", "no date")


def headings(words: Sequence[Text], lang: str) -> list[Span]:
    return [span(word(lang), "strong") for word in words]


def entry_row(entry: Entry, lang: str) -> list[Span]:
    """An issued session goes by its certificate's number, in bold."""
    if entry.verdict is None:
        broken = span(f"{SIGNS[Status.FAIL]} {Text('无法读取', 'broken')(lang)}", Status.FAIL)
        return [span("—", "dim"), span(entry.path.stem), Span(""), Span(""), Span(""), broken]
    replaced = span(Text("· 已被替代", "· replaced")(lang), "dim")
    return [
        span(str(entry.date or "—")),
        span(entry.certificate or entry.number or entry.path.stem, "strong" if entry.issued else ""),
        span(entry.serial or ""),
        span(entry.description(lang)),
        span(entry.client or ""),
        replaced if entry.replaced else outcome(entry.verdict, lang),
    ]


def validity(day: date | None, today: date, lang: str) -> Span:
    if day is None:
        return span(f"! {_NO_DATE(lang)}", "warning")
    days = (day - today).days
    if days < 0:
        return span(f"{SIGNS[Status.FAIL]} {when(day, today)(lang)}", Status.FAIL)
    return (
        span(f"! {when(day, today)(lang)}", "warning")
        if days <= SOON_DAYS
        else span(f"  {when(day, today)(lang)}", "dim")
    )


def due_row(due: Due, today: date, lang: str) -> list[Span]:
    owner = span(Text("本实验室", "this laboratory")(lang), "title") if due.own else span(due.client or "")
    name = due.name or due.certificate or ""
    return [
        span(str(due.day)),
        validity(due.day, today, lang),
        span(name),
        span(say(due.description, lang)),
        owner,
    ]


def instrument_title(entry: Entry, lang: str) -> str:
    regulation = PROCEDURES[entry.procedure].regulation if entry.procedure else ""
    return "  ".join(filter(None, [regulation, entry.description(lang), entry.serial, entry.client]))


def drift_words(series: Series) -> Text:
    if (drift := series.drift) is None:
        return Text("数据不足，无法估计漂移", "too few results for a drift")
    rate = f"{'+' if drift > 0 else ''}{plain(drift, 2)} {series.unit}".strip()
    years = series.years_to_limit
    if years is None or years > 10 or series.centre is not None:
        return Text("每年漂移 {rate}", "drift {rate} a year", rate=rate)
    return Text(
        "每年漂移 {rate}；照此约 {years} 年后到限",
        "drift {rate} a year; at that rate, at its limit in {years} years",
        rate=rate,
        years=f"{years:.1f}",
    )


def series_title(series: Series, width: int, lang: str) -> Iterator[Line]:
    name = f"{series.name(lang)} ({series.unit})" if series.unit else series.name(lang)
    yield from wrap(name, width, "strong")
    yield from wrap(drift_words(series)(lang), width)


def point_rows(series: Series, width: int, lang: str) -> list[Line]:
    def row(point: Point) -> list[Span]:
        limited = point.low is not None or point.high is not None
        digits = digits_between(point.low, point.high)
        status = Status.PASS if point.within else Status.FAIL
        return [
            span(str(point.day)),
            span(point.entry.certificate or point.entry.number or point.entry.path.stem, "dim"),
            span(f"{point.shown or plain(point.value, min(digits, 4))} {series.unit}"),
            span(Limit(point.low, point.high).spell(digits + 1) if limited else "", "dim"),
            span(SIGNS[status], status),
            span(Text("调修后", "adjusted")(lang) if point.restarts else "", "warning"),
        ]

    return tabulate([row(point) for point in series.points], width)


def register_row(table: str, entry: Document, today: date, lang: str) -> list[Span]:
    """Id, values and name, certificate, date and how long it has left."""
    from jjg.sessions.lab.register import figures, name_of, read_entry

    try:
        values, shown = read_entry(table, entry), figures(table, entry)
    except JjgError as error:
        return [span(name_of(entry)), span(error(lang), Status.FAIL), Span(""), Span(""), Span("")]
    day = values.get("valid_until")
    return [
        span(name_of(entry)),
        span("  ".join(filter(None, [shown(lang), values.get("name")]))),
        span(values.get("certificate", "")),
        span(str(day or "")),
        validity(day, today, lang),
    ]
