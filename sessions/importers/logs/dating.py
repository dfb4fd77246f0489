"""The days of a log whose rows have only the time of day."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.text import Text
from jjg.sessions.importers.logs.layout import Layout
from jjg.sessions.importers.logs.stamps import DAY, Stamp, is_a_day, read_stamp
from jjg.sessions.importers.spreadsheets import Line

_WHOLE_DAY = timedelta(days=1)
_RESET = timedelta(hours=1)  # a clock that goes back no further has been set, or has left summer time
_DAY_IN_TEXT = re.compile(rf"(?<![0-9a-z.]){DAY}(?![0-9])", re.IGNORECASE)
_NOT_THE_START = re.compile(
    r"export|print|creat|generat|download|calibrat|valid|expir|version|firmware|serial|\b(due|end|stop)|"
    r"导出|打印|生成|下载|校准|有效|到期|版本|编号|序列号|结束|停止",
    re.IGNORECASE,
)


def _cannot_date(why: Text) -> JjgError:
    return JjgError(
        Text(
            "各行只有时刻而没有日期，{why}",
            "the rows have a time but no date, and {why}",
            why=why,
        )
    )


def _days_named(lines: Sequence[Line]) -> Iterator[tuple[int, str]]:
    """Each date with its line, unless the words before it say that it is that of something else."""
    for line in lines:
        text, start = narrow(line.text), 0
        for found in _DAY_IN_TEXT.finditer(text):
            if is_a_day(found[0]) and not _NOT_THE_START.search(text[start : found.start()]):
                yield line.number, found[0]
            start = found.end()


def _first_day(layout: Layout, lines: Sequence[Line], session_day: date | None) -> tuple[int, str, Text]:
    """The line that gives the day, the day as it is written, and where it comes from in words."""
    rows = set(layout.lines)
    titles = [line for line in lines if line.number < layout.lines[-1] and line.number not in rows]
    named = list(_days_named(titles))
    for line, day in named:
        if day != named[0][1] or line > layout.lines[0]:
            why = Text(
                "第 {line} 行另有日期 {day}，分不清各行属于哪一天；请加一列日期",
                "with {day} at line {line} it is unclear which day each is of; add a column of dates",
                line=line, day=quoted(day),
            )  # fmt: skip
            raise _cannot_date(why)
    if named:
        line, day = named[0]
        return line, day, Text("第 {line} 行", "line {line}", line=line)
    if session_day:
        return layout.lines[0], str(session_day), Text("记录的检定日期", "the session's date")
    why = Text(
        "标题行没有日期，记录也不是只有一天；请在表头上方加一行起始日期，如 2026-07-09",
        "neither a title row nor a session of one day gives it; "
        "add a line with the first day above the header, like 2026-07-09",
    )
    raise _cannot_date(why)


def _is_newest_first(clocks: Sequence[timedelta]) -> bool:
    """Most steps go back, and the log is shorter when it is read from its end."""
    steps = [later - earlier for earlier, later in pairwise(clocks) if later != earlier]
    mostly_back = 2 * sum(step < timedelta() for step in steps) > len(steps)
    forwards = sum((step % _WHOLE_DAY for step in steps), timedelta())
    return mostly_back and 2 * forwards > len(steps) * _WHOLE_DAY


def _past_midnight(stamps: Sequence[Stamp]) -> list[Stamp]:
    """Of stamps in the order of logging: a day is added each time that the clock runs back."""
    may_be_12_hours = max(stamp.clock for stamp in stamps) < timedelta(hours=13)
    days, moved = timedelta(), [stamps[0]]
    for earlier, stamp in pairwise(stamps):
        if stamp.clock < earlier.clock:
            if may_be_12_hours or earlier.clock - stamp.clock <= _RESET:
                why = Text(
                    "第 {line} 行的时刻倒退，但不像是过了午夜；请加一列日期，并用 24 小时制",
                    "at line {line} the clock runs back, but hardly past midnight; "
                    "add a column of dates, and use 24 hours",
                    line=stamp.line,
                )
                raise _cannot_date(why)
            days += _WHOLE_DAY
        moved.append(stamp._replace(clock=stamp.clock + days))
    return moved


def dated_stamps(layout: Layout, lines: Sequence[Line], session_day: date | None) -> tuple[list[Stamp], Text]:
    """A stamp for each of the layout's rows, and where its day comes from. `lines` are the whole sheet's."""
    day_line, day, source = _first_day(layout, lines, session_day)
    rows = zip(layout.lines, layout.time.cells, strict=True)
    stamps = [read_stamp(line, f"{day} {clock}") for line, clock in rows]
    if _is_newest_first([stamp.clock for stamp in stamps]):
        stamps = _past_midnight(stamps[::-1])[::-1]
    else:
        stamps = _past_midnight(stamps)
    return [stamp._replace(line=day_line) for stamp in stamps], source
