"""From a logger's file to its readings, in the session's units and in order of time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.logs import quantities
from jjg.sessions.importers.logs.dating import dated_stamps
from jjg.sessions.importers.logs.free_text import labelled_layout, split_at_spaces
from jjg.sessions.importers.logs.hours import Hours, spell_span
from jjg.sessions.importers.logs.layout import UTC_WORDS, Column, Layout, table_layout
from jjg.sessions.importers.logs.quantities import (
    POSSIBLE,
    converted,
    label_of,
    named_in,
    read_value,
    unit_in,
)
from jjg.sessions.importers.logs.stamps import read_stamp, settle
from jjg.sessions.importers.logs.timestamps import with_plain_times
from jjg.sessions.importers.spreadsheets import Worksheet, read_sheets

ONE_ROUND = timedelta(minutes=1)  # of a logger that writes its channels one after another


class Reading(NamedTuple):
    at: datetime
    values: dict[str, Decimal]


class Log(NamedTuple):
    readings: list[Reading]  # at least one
    columns: list[Text]  # what was taken for what
    warnings: list[Text]


def _layouts(sheet: Worksheet, *, dateless: bool = False) -> Iterator[Layout | None]:
    """The ways of reading a sheet, the surest first."""
    table = table_layout(sheet, dateless=dateless)
    yield table
    yield labelled_layout(sheet, dateless=dateless)
    if not table:
        yield table_layout(with_plain_times(split_at_spaces(sheet)), dateless=dateless)


def _candidates(sheets: Sequence[Worksheet]) -> Iterator[tuple[Worksheet, Layout | None]]:
    """The longest sheet first, since a workbook may begin with a summary. Rows without dates come last."""
    respelt = []
    for sheet in sorted(sheets, key=lambda sheet: -len(sheet.lines)):
        yield sheet, table_layout(sheet)
        respelt.append(plain := with_plain_times(sheet))
        yield from ((plain, layout) for layout in _layouts(plain))
    for plain in respelt:
        yield from ((plain, layout) for layout in _layouts(plain, dateless=True))


def _listed(headings: Sequence[str]) -> Text:
    return joined(map(quoted, headings[:8]))


def _past_the_summary(sheet: Worksheet, found: Layout) -> Layout:
    """A few dated lines above a longer table without dates are its summary, and not the log."""
    if sum(line.number > found.lines[-1] for line in sheet.lines) <= len(found.lines):
        return found
    table = table_layout(sheet, dateless=True)
    return table if table and table.columns and table.lines[0] > found.lines[-1] else found


def _best_layout(sheets: Sequence[Worksheet]) -> tuple[Worksheet, Layout]:
    timed = []
    for sheet, layout in _candidates(sheets):
        if layout and layout.columns:
            return sheet, _past_the_summary(sheet, layout)
        if layout:
            timed.append(layout)
    if timed and timed[0].unused:
        raise JjgError(
            Text(
                "{names} 都不是室内的温度、湿度或大气压（极值、露点等不予采用）；"
                "请把要用的列改名为 温度(℃)、湿度(%RH) 或 大气压(hPa)",
                "none of {names} is the room's temperature, humidity or pressure (extremes and dew points "
                "are left out); head those to be used Temperature (°C), Humidity (%) or Pressure (hPa)",
                names=_listed(timed[0].unused),
            )
        )
    if timed:
        raise JjgError(
            Text(
                "认不出哪一列是温度、湿度或大气压；请加一行表头，如 时间,温度(℃),湿度(%RH),大气压(hPa)",
                "no column is known as temperature, humidity or pressure; "
                "add a header like Time,Temperature (°C),Humidity (%),Pressure (hPa)",
            )
        )
    raise JjgError(
        Text(
            "没有哪一行同时有日期、时刻和数值；请确认这是记录仪导出的数据",
            "no row has a date, a time and a value; check that this is a logger's export",
        )
    )


def _unit(quantity: str, column: Column, preamble: Sequence[str]) -> tuple[str, bool]:
    """The unit from the heading, the values or the preamble, else their size; and whether it is stated."""
    tails = (value.tail for cell in column.cells if (value := read_value(cell)) and value.tail)
    above = {
        unit_in(piece, quantity)
        for text in preamble
        if named_in(text) == quantity or re.search("(?i)unit|单位", text)
        for piece in re.split("[,;\t]", text)
    } - {None}
    stated = unit_in(column.heading, quantity) or unit_in(next(tails, ""), quantity)
    stated = stated or (above.pop() if len(above) == 1 else None)
    return stated or quantities.assumed_unit(quantity, column.cells), stated is not None


def _source(column: Column) -> Text:
    if column.place is None:
        return Text("各行的文字", "the text of each line")
    heading = quoted(column.heading) if column.heading else ""
    return Text("第 {n} 列 {heading}", "column {n} {heading}", n=column.place + 1, heading=heading)


def _on_this_clock(moment: datetime) -> datetime:
    try:
        return moment.replace(tzinfo=UTC).astimezone().replace(tzinfo=None)
    except (OSError, OverflowError):  # before 1970 on Windows
        return moment


def _times(sheet: Worksheet, layout: Layout, hours: Hours) -> tuple[list[datetime], list[Text]]:
    """The times, and what was assumed to get them. Any zone but UTC is the laboratory's own."""
    assumed = []
    if layout.dateless:
        stamps, source = dated_stamps(layout, sheet.lines, hours.only_day)
        times = settle(stamps, layout.time.heading, hours)
        assumed.append(
            Text(
                "各行没有日期，已按{source}取为 {span}；请核对。",
                "The rows have no date. Going by {source}, they were taken as {span}. Check that.",
                source=source,
                span=spell_span(min(times), max(times)),
            )
        )
    else:
        stamps = [read_stamp(line, cell) for line, cell in zip(layout.lines, layout.time.cells, strict=True)]
        times = settle(stamps, layout.time.heading, hours)
    all_utc = bool(UTC_WORDS.search(layout.time.heading))
    in_utc = [all_utc or stamp.is_utc for stamp in stamps]
    if any(in_utc):
        assumed.append(
            Text(
                "文件用的是 UTC，已换算为本机时区。",
                "The log is in UTC; its times were moved to this computer's zone.",
            )
        )
    return [_on_this_clock(at) if utc else at for at, utc in zip(times, in_utc, strict=True)], assumed


def _check_unit(quantity: str, column: Column, unit: str, values: Sequence[Decimal | None]) -> None:
    numbers = sum(read_value(cell) is not None for cell in column.cells)
    kept = [value for value in values if value is not None]
    is_fraction = quantity == quantities.HUMIDITY and kept and 0 < max(kept) <= 1
    if 2 * len(kept) < max(numbers, 1) or is_fraction:
        raise JjgError(
            Text(
                "{source}：{usual} {unit} 不可能是室内的{label}；请核对表头的单位",
                "{source}: {usual} {unit} cannot be a room's {label}; check the unit in the heading",
                source=_source(column), usual=quantities.typical(column.cells) or "?",
                unit=unit, label=label_of(quantity),
            )
        )  # fmt: skip


def _warnings(layout: Layout, skipped: Sequence[tuple[int, str]], assumed: Sequence[Text]) -> Iterator[Text]:
    if layout.guessed:
        yield Text(
            "文件没有表头，各列是按数值大小认定的；请核对。",
            "There is no header: the columns were told by their values. Check them.",
        )
    if layout.unused:
        yield Text("未使用的列：{names}", "Not used: {names}", names=_listed(layout.unused))
    yield from assumed
    if skipped:
        line, cell = min(skipped)
        yield Text(
            "跳过了 {count} 个不是读数的值，第一个在第 {line} 行：{cell}",
            "Values skipped as no readings: {count}, the first at line {line}: {cell}",
            count=len(skipped), line=line, cell=quoted(cell),
        )  # fmt: skip


def _in_rounds(readings: Sequence[Reading]) -> list[Reading]:
    """In order of time, with rows that follow each other and hold different quantities as one reading."""
    rounds: list[Reading] = []
    for reading in sorted((each for each in readings if each.values), key=lambda each: each.at):
        if (
            rounds
            and reading.at - rounds[-1].at < ONE_ROUND
            and not rounds[-1].values.keys() & reading.values
        ):
            rounds[-1].values.update(reading.values)
        else:
            rounds.append(reading)
    return rounds


def _read(sheet: Worksheet, layout: Layout, hours: Hours) -> Log:
    times, assumed = _times(sheet, layout, hours)
    readings = [Reading(at, {}) for at in times]
    used = [Text("时间：{source}", "Time: {source}", source=_source(layout.time))]
    skipped = []
    for quantity in (each for each in POSSIBLE if each in layout.columns):
        column = layout.columns[quantity]
        unit, stated = _unit(quantity, column, layout.preamble)
        values = [converted(cell, unit) for cell in column.cells]
        _check_unit(quantity, column, unit, values)
        for reading, line, cell, value in zip(readings, layout.lines, column.cells, values, strict=True):
            if value is not None:
                reading.values[quantity] = value
            elif cell and hours.holds(reading.at):
                skipped.append((line, cell))
        how = unit if stated else Text("按 {unit}", "taken as {unit}", unit=unit)
        used.append(
            Text(
                "{label}（{how}）：{source}",
                "{label} ({how}): {source}",
                label=label_of(quantity),
                how=how,
                source=_source(column),
            )
        )
    return Log(_in_rounds(readings), used, list(_warnings(layout, skipped, assumed)))


def read_log(path: Path, hours: Hours) -> Log:
    """All the file's readings. `hours` only settles the days, and which faults are worth a word."""
    try:
        return _read(*_best_layout(read_sheets(path)), hours)
    except JjgError as error:
        raise error.in_file(path) from None
