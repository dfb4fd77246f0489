"""Dates and times as loggers write them. Which number is the day is settled for a whole log at once."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.kinds import YEARS
from jjg.procedures.core.parsing import narrow, quoted, read_date
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.logs.hours import Hours
from jjg.sessions.importers.spreadsheets import DAY_ZERO

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
DAY = (
    r"(?:[0-9]{1,4}[-/.][0-9]{1,2}[-/.](?:[0-9]{4}|[0-9]{1,2})\.?"
    r"|[0-9]{2,4} ?年 ?[0-9]{1,2} ?月 ?[0-9]{1,2} ?日?"
    rf"|(?:19|20)[0-9]{{6}}|[0-9]{{1,2}}[ -]{_MONTH},?[ -](?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|{_MONTH} [0-9]{{1,2}},? [0-9]{{4}})"
)
_AM_PM = r"[ap]\.? ?m\b\.?|上午|下午"
CLOCK = (
    r"(?P<before>上午|下午)? ?(?P<hour>[0-9]{1,2})[:时](?P<minute>[0-9]{1,2})分?"
    r"(?:(?:[:']|(?<=分))(?P<second>[0-9]{1,2})(?:\.[0-9]{1,9}|,[0-9]{1,9}$)?秒?)?"
    rf"(?: ?(?P<after>{_AM_PM}))?"
    r"(?P<zone> ?(?:z|utc|gmt)\b|[+-][0-9]{2}:?[0-9]{2})?"
)
STAMP = re.compile(rf"(?<![0-9])(?P<day>{DAY})(?:[t_]|,? {{1,4}}|(?<=日)){CLOCK}", re.IGNORECASE)
_DAY, _CLOCK = re.compile(DAY, re.IGNORECASE), re.compile(CLOCK, re.IGNORECASE)
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00)?|12:00(:00)? AM)$")
_HALF = re.compile(_AM_PM, re.IGNORECASE)
_WEEKDAY = re.compile(
    r",? ?\(?(?:(?:星期|周)[一二三四五六日天]|"
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b)\)?,?",
    re.IGNORECASE,
)
_CLOCK_FIRST = re.compile(rf"(?P<clock>{CLOCK}),? (?P<day>{DAY})", re.IGNORECASE)
_ORDERS = ("ymd", "dmy", "mdy")


class Stamp(NamedTuple):
    line: int
    day: str  # as it is written
    clock: timedelta
    is_utc: bool = False


def _usual(cell: str) -> str:
    """Without the day of the week, and with the date first.

    >>> _usual("2026/7/9 星期四 9:30"), _usual("9:30 PM 9.7.2026")
    ('2026/7/9 9:30', '9.7.2026 9:30 PM')
    """
    cell = _WEEKDAY.sub("", narrow(cell)).strip()
    turned = _CLOCK_FIRST.fullmatch(cell)
    return f"{turned['day']} {turned['clock']}" if turned else cell


def with_half(stamp: str, cells: Sequence[str]) -> str:
    """The time with the AM or PM that its row has in a cell of its own."""
    half = next((cell for cell in cells if _HALF.fullmatch(cell)), None)
    return f"{stamp} {half}" if half and not _HALF.search(stamp) else stamp


def shape(cell: str) -> str:
    """ "stamp", "day", "clock", or empty."""
    cell = _usual(cell)
    patterns = (("stamp", STAMP), ("day", _DAY), ("clock", _CLOCK))
    return next((name for name, pattern in patterns if len(cell) < 60 and pattern.fullmatch(cell)), "")


def day_and_clock(day: str, clock: str) -> str:
    """Two cells as one. A spreadsheet may have given the date a time of midnight.

    >>> day_and_clock("2026-07-09 00:00:00", "9:30")
    '2026-07-09 9:30'
    """
    return f"{_MIDNIGHT.sub('', day)} {clock or '?'}"


def is_midnight(cell: str) -> bool:
    return bool(_MIDNIGHT.search(cell))


def _not_a_time(line: int, found: str) -> JjgError:
    message = Text(
        "第 {line} 行：{found} 不是有效的日期和时刻；请改正或删去此行",
        "line {line}: {found} is no date and time; correct or remove the line",
        line=line,
        found=quoted(found),
    )
    return JjgError(message)


def read_stamp(line: int, text: str) -> Stamp:
    """A date alone is midnight: spreadsheets drop the time there."""
    text = _usual(text)
    if _DAY.fullmatch(text):
        return Stamp(line, text, timedelta())
    if not (found := STAMP.fullmatch(text)):
        raise _not_a_time(line, text)
    hour, minute, second = int(found["hour"]), int(found["minute"]), int(found["second"] or 0)
    if (half := (found["before"] or found["after"] or "").lower()) and hour <= 12:
        hour = hour % 12 + (12 if half.startswith(("p", "下")) else 0)
    if max(minute, second) > 59 or (hour, minute, second) > (24, 0, 0):
        raise _not_a_time(line, text)
    is_utc = bool(found["zone"]) and not re.search("[1-9]", found["zone"])
    return Stamp(line, found["day"], timedelta(0, hour * 3600 + minute * 60 + second), is_utc)


def from_day_number(cell: str) -> str | None:
    """A spreadsheet's day number or fraction of a day, Unix time or yyyymmddhhmmss, written out.

    >>> from_day_number("44429.3375"), from_day_number("1783587600")
    ('2021-08-21 08:06:00', '2026-07-09 09:00:00Z')
    """
    if re.fullmatch(r"([3-6][0-9]{4}|0)([.,][0-9]{1,20})?", cell):
        moment = DAY_ZERO + timedelta(0, round(float(cell.replace(",", ".")) * 86400))
        return str(moment.time() if cell.startswith("0") else moment)
    if re.fullmatch(r"20[0-9]{10}([0-9]{2})?", cell):
        return f"{cell[:8]} {cell[8:10]}:{cell[10:12]}:{cell[12:] or '00'}"
    if re.fullmatch(r"[12][0-9]{9}([0-9]{3}|\.[0-9]{1,9})?", cell):
        return f"{datetime(1970, 1, 1) + timedelta(0, int(cell[:10]))}Z"
    return None


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> date | None:
    parts = re.findall("[0-9]+", text)
    try:
        if len(parts) < 3:
            return read_date(re.sub(r"(?<=[ -])([0-9]{2})$", r"20\1", text))
        if len(parts[0]) == 4 or "年" in text:
            order = "ymd"
        named = dict(zip(order, parts, strict=True))
        year = f"20{named['y']}" if len(named["y"]) == 2 else named["y"]
        return date(int(year), int(named["m"]), int(named["d"])) if len(year) == 4 else None
    except (ValueError, JjgError):
        return None


def is_a_day(text: str) -> bool:
    """Whether what looks like a date can be one, in any order."""
    return any(_day(text, order) for order in _ORDERS)


def _read_as(stamps: Sequence[Stamp], order: str) -> list[datetime]:
    """The times in one order of day, month and year, as far as the first that is impossible in it."""
    times = []
    for stamp in stamps:
        day = _day(stamp.day, order)
        if day is None or day.year not in YEARS:
            break
        times.append(datetime(day.year, day.month, day.day) + stamp.clock)
    return times


def _midnights(times: Sequence[datetime]) -> int:
    """How often the log runs on from one day into the next."""
    return sum(abs((later.date() - earlier.date()).days) == 1 for earlier, later in pairwise(times))


def _stated_order(heading: str) -> str | None:
    """From a heading such as "Date (dd/mm/yyyy)"."""
    found = re.search(r"\b(y|m|d)\1{0,3}[-/.](m|d)\2?[-/.](y|d)\3{0,3}\b", heading.lower())
    order = "".join(found.groups()) if found else None
    return order if order in _ORDERS else None


def settle(stamps: Sequence[Stamp], heading: str, hours: Hours) -> list[datetime]:
    """The times, in the one order that the heading, the dates themselves or the session's hours allow."""
    stated = _stated_order(heading)
    tried = [_read_as(stamps, order) for order in ([stated] if stated else _ORDERS)]
    possible = [
        times for n, times in enumerate(tried) if len(times) == len(stamps) and times not in tried[:n]
    ]
    if not possible:
        impossible = stamps[max(map(len, tried))]
        raise _not_a_time(impossible.line, impossible.day)
    if len(possible) > 1:
        most = max(map(_midnights, possible))
        possible = [times for times in possible if _midnights(times) == most]
    if len(possible) > 1:
        possible = [times for times in possible if hours.shares_a_day(times)] or possible
    if len(possible) > 1:
        place = next(n for n, moments in enumerate(zip(*possible, strict=True)) if len(set(moments)) > 1)
        raise JjgError(
            Text(
                "第 {line} 行：{found} 分不清日和月，可能是 {readings}；请核对记录的检定日期，或给出起止时间",
                "line {line}: day and month cannot be told apart in {found}, which may be {readings}; "
                "check the session's date, or say from when until when",
                line=stamps[place].line,
                found=quoted(stamps[place].day),
                readings=joined((str(times[place].date()) for times in possible), " 或 ", " or "),
            )
        )
    return possible[0]
