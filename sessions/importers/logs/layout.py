"""Finding a log's rows and columns in a sheet: under titles, with or without a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.text import Text
from jjg.sessions.importers.logs import quantities
from jjg.sessions.importers.logs.channels import channels_of
from jjg.sessions.importers.logs.headers import SAMPLE, TIME_WORDS, header_rows, headings_of, is_header
from jjg.sessions.importers.logs.quantities import (
    HUMIDITY,
    PRESSURE,
    TEMPERATURE,
    quantity_in,
    read_value,
    unit_in,
)
from jjg.sessions.importers.logs.stamps import day_and_clock, is_midnight, shape, with_half
from jjg.sessions.importers.spreadsheets import Line, Worksheet

UTC_WORDS = re.compile(r"(utc|gmt)(?! ?[+-] ?0?[1-9])", re.IGNORECASE)
_EVENTS = re.compile(r"connected|end of file|coupler|stopped|note|remark|comment|备注", re.IGNORECASE)
_OTHER_TIMES = re.compile(
    r"elapsed|duration|run ?time|upload|received|export|时长|运行|累计|上传|接收|入库|导出", re.IGNORECASE
)
_SOURCE = re.compile(
    r"(device|logger|sensor|channel|location|room)[ _]?(name|id|no\.?)?|"
    r"(设备|测点|通道|传感器|记录仪)(名称|编号|号|地址|id)?|位置|地点",
    re.IGNORECASE,
)
_OF_A_DATE = re.compile(
    r"\b(date|datum|day|doy|month)\b|日期|^[月日]$|^[0-9]{1,4}([-/年月][0-9]|\.[0-9]{1,2}\.)", re.IGNORECASE
)
_HEADER_ROWS = 6

When = tuple[int, ...]  # the column of the date and time, or that of the date and that of the time
Ways = Callable[[Line], list[When]]


class Column(NamedTuple):
    place: int | None  # None in lines of free text
    heading: str
    cells: list[str]


class Layout(NamedTuple):
    """A log as text: for each row its line, its time, and a cell in each column."""

    lines: list[int]
    time: Column
    columns: dict[str, Column]
    preamble: list[str]
    unused: Sequence[str] = ()  # further columns of the same quantities; all, where none is known
    guessed: bool = False
    dateless: bool = False  # its times are only times of day


def _time_cell(line: Line, when: When) -> str:
    cells = [line.cell(place) for place in when]
    return with_half(day_and_clock(*cells) if len(cells) > 1 else cells[0], line.cells)


def _whens(line: Line) -> list[When]:
    """The ways in which a row with a number in it tells its time."""
    shapes = [shape(cell) for cell in line.cells]
    if not any(read_value(cell) for cell, kind in zip(line.cells, shapes, strict=True) if not kind):
        return []
    if "clock" in shapes[1:] and is_midnight(line.cells[before := shapes.index("clock", 1) - 1]):
        shapes[before] = "day"
    days, clocks = ([n for n, kind in enumerate(shapes) if kind == wanted] for wanted in ("day", "clock"))
    if len(days) == 1:  # one date serves each time of the row
        days *= len(clocks)
    return [*((n,) for n, kind in enumerate(shapes) if kind == "stamp"), *zip(days, clocks, strict=False)]


def _clocks(line: Line) -> list[When]:
    """The columns in which a row with a number in it has a time of day."""
    clocks: list[When] = [(n,) for n, cell in enumerate(line.cells) if shape(cell) == "clock"]
    return clocks if any(read_value(cell) and not shape(cell) for cell in line.cells) else []


def _first_row(lines: Sequence[Line], when: When, ways: Ways) -> int:
    """Where the data begin. A summary may look like data, so a row under a header comes first."""
    dated = [n for n, line in enumerate(lines[:SAMPLE]) if when in ways(line)]
    headers = (
        n for n, line in enumerate(lines[: dated[-1]])
        if is_header(line) and all(TIME_WORDS.search(line.cell(place)) for place in when)
    )  # fmt: skip
    top = next(headers, -1)
    return next(n for n in dated if n > top)


def _width(line: Line) -> int:
    return max(n for n, cell in enumerate(line.cells, 1) if cell)


def _check_fields(
    sheet: Worksheet, header: Sequence[Line], headings: Sequence[str], rows: Sequence[Line]
) -> None:
    """Refuse rows with more fields than the header: 17,97 split at its comma would read as 17 and 97."""
    named, fields = max(map(_width, header)), len(headings)
    may_be_split = sheet.separator == "," and not any(
        re.search("[0-9][.,][0-9]", cell) and read_value(cell) for line in rows for cell in line.cells
    )
    events = [n for n, heading in enumerate(headings) if _EVENTS.search(heading)] if may_be_split else []
    for line in rows:
        spilt = may_be_split and (len(line.cells) > fields or any(line.cell(n).isdigit() for n in events))
        if spilt or _width(line) > named:
            raise JjgError(
                Text(
                    "第 {line} 行的字段（{found} 个）多于表头（{named} 列），"
                    "可能逗号既是分隔符又是小数点；请改用分号或小数点重新导出",
                    "line {line} has too many fields ({found}) for its header ({named}); if the comma is "
                    "both separator and decimal mark, export the log with semicolons or points",
                    line=line.number, found=len(line.cells), named=named,
                )
            )  # fmt: skip


def _check_one_source(headings: Sequence[str], rows: Sequence[Line], naming: Sequence[int]) -> None:
    """A monitoring system exports the rows of all its rooms in one table."""
    for place in (n for n, heading in enumerate(headings) if _SOURCE.fullmatch(heading) and n not in naming):
        names = list(dict.fromkeys(filter(None, (line.cell(place) for line in rows))))
        if len(names) > 1:
            raise JjgError(
                Text(
                    "文件中混有多个测点（{one}、{other}）；请只导出检定所在房间的那一个",
                    "the log mixes several sensors ({one}, {other}); export only that of the work's room",
                    one=quoted(names[0]), other=quoted(names[1]),
                )
            )  # fmt: skip


def _without_short_rows(columns: dict[str, Column], rows: Sequence[Line]) -> dict[str, Column]:
    """An odd row that ends early has lost a field, or was cut within one: it is no reading."""
    last = max((column.place or 0 for column in columns.values()), default=0)
    short = {n for n, line in enumerate(rows) if len(line.cells) <= last}
    if 2 * len(short) > len(rows):
        return columns
    return {
        quantity: column._replace(cells=["?" if n in short else cell for n, cell in enumerate(column.cells)])
        for quantity, column in columns.items()
    }


def _data_rows(lines: Sequence[Line], when: When, header: Sequence[Line]) -> list[Line]:
    """Rows with a date, or the beginnings of one. Footers and repeated headers are left out."""
    rows: list[Line] = []
    known = [line.cells[: _width(line)] for line in header]
    for line in lines:
        dated = narrow(line.cell(when[0]))
        if _width(line) <= max(when) + 1 and not any(line.cells[: min(when)]):
            continue  # cut off before its first value
        if (dated[:1].isdigit() and not read_value(dated)) or shape(dated):
            rows.append(line)
        elif rows and not dated and shape(line.cell(when[-1])) == "clock":  # the date is written once a day
            day = rows[-1].cell(when[0])
            rows.append(line.with_cells({when[0]: day}))
        elif (
            header
            and is_header(line)
            and TIME_WORDS.search(dated)
            and line.cells[: _width(line)] not in known
        ):
            raise JjgError(
                Text(
                    "第 {line} 行起是另一张表头不同的表；请分成两个文件导入",
                    "another table, with other headings, begins at line {line}; split the file there",
                    line=line.number,
                )
            )
    return rows


def _named_columns(columns: Sequence[Column]) -> tuple[dict[str, Column], list[str]]:
    """The first column of each quantity, by words before unit and indoors before out; and the rest."""
    taken: dict[str, Column] = {}
    unused = []
    for column in sorted(
        columns, key=lambda each: (not quantities.named_in(each.heading), quantities.is_remote(each.heading))
    ):
        quantity = quantity_in(column.heading)
        if quantity and taken.setdefault(quantity, column) is not column:
            unused.append(column.heading)
    if not taken:
        return {}, [column.heading for column in columns if column.heading]
    if PRESSURE not in taken:  # one reduced to sea level is left out, which should not pass unsaid
        unused += [column.heading for column in columns if unit_in(column.heading, PRESSURE)]
    return taken, unused


def _guessed_columns(columns: Sequence[Column]) -> dict[str, Column]:
    """Without a header: only where each column can be one quantity alone, and one is temperature."""
    ranges = {TEMPERATURE: (5, 35), HUMIDITY: (35, 100), PRESSURE: (800, 1100)}
    taken: dict[str, Column] = {}
    for column in columns:
        if all(cell.isdigit() for cell in column.cells) and column.place == 0:
            continue  # the number of the row
        usual = quantities.typical(column.cells) or 0
        quantity = next((name for name, (low, high) in ranges.items() if low <= usual <= high), None)
        if quantity is None or taken.setdefault(quantity, column) is not column:
            return {}
    return taken if TEMPERATURE in taken else {}


def _numeric_columns(rows: Sequence[Line], headings: Sequence[str], when: When) -> list[Column]:
    """The columns that hold numbers. A unit in the next column, or beside the values, joins the heading."""
    columns = []
    for place in range(max(len(line.cells) for line in rows[:SAMPLE])):
        cells = [line.cell(place) for line in rows]
        first = next((n for n, cell in enumerate(cells) if cell and read_value(cell)), None)
        if place in when or first is None:
            continue
        beside = rows[first].cell(place + 1)
        if len(beside) <= 10 and unit_in(beside) and not read_value(beside):
            cells = [f"{cell} {line.cell(place + 1)}".strip() for cell, line in zip(cells, rows, strict=True)]
        heading, value = headings[place] if place < len(headings) else "", read_value(cells[first])
        unit = unit_in(value.tail) if value and not unit_in(heading) else None
        columns.append(Column(place, f"{heading} ({unit})".strip() if unit else heading, cells))
    return columns


def _heading(headings: Sequence[str], when: When) -> str:
    return " ".join(headings[place] for place in when if place < len(headings)).strip()


def _demerits(heading: str) -> tuple[bool, bool, bool]:
    """Of several times in a row, that of the reading on the local clock has the fewest."""
    is_local = re.search("(?i)local|本地|当地", heading)
    return bool(_OTHER_TIMES.search(heading)), not is_local, bool(UTC_WORDS.search(heading))


def _is_time_of_day(when: When, headings: Sequence[str], row: Line) -> bool:
    """Not a duration, and with no date beside it in a form that could not be read."""
    beside = [cell for cells in (headings, row.cells) for n, cell in enumerate(cells) if n not in when]
    return not _OTHER_TIMES.search(_heading(headings, when)) and not any(map(_OF_A_DATE.search, beside))


def table_layout(sheet: Worksheet, *, dateless: bool = False) -> Layout | None:
    """None where no row has a date and time, or if `dateless` a time of day, in cells of their own."""
    ways = _clocks if dateless else _whens
    seen = Counter(when for line in sheet.lines[:SAMPLE] for when in ways(line))
    if not seen:
        return None
    most = max(seen.values())
    whens = [when for when, count in seen.items() if 2 * count > most]
    whens.sort(key=lambda when: -seen[when])
    first = _first_row(sheet.lines, whens[0], ways)
    above = [line for line in sheet.lines[:first][-_HEADER_ROWS:] if any(line.cells[1:]) and not ways(line)]
    header = header_rows(above, whens[0][0])
    headings = headings_of(header)
    when = min(whens, key=lambda each: _demerits(_heading(headings, each)))
    if header:
        first = sheet.lines.index(header[-1]) + 1
    rows = _data_rows(sheet.lines[first:], when, header)
    if not rows or (dateless and not _is_time_of_day(when, headings, rows[0])):
        return None
    channels = channels_of(rows, headings, when)
    if header:
        _check_fields(sheet, header, headings, rows)
        _check_one_source(headings, rows, channels.naming if channels else ())
    if channels:
        numeric = [Column(channels.place, name, cells) for name, cells in channels.cells.items()]
    else:
        numeric = _numeric_columns(rows, headings, when)
    columns, unused = _named_columns(numeric)
    if sheet.separator:
        columns = _without_short_rows(columns, rows)
    guessed = not columns and not channels and not any(any(line.cells[1:]) for line in sheet.lines[:first])
    times = [_time_cell(line, when) for line in rows]
    return Layout(
        [line.number for line in rows],
        Column(when[0], _heading(headings, when), times),
        _guessed_columns(numeric) if guessed else columns,
        [line.text for line in sheet.lines[:first] if line not in header],
        () if guessed else unused,
        guessed,
        dateless,
    )
