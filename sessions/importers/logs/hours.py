"""The hours of a session, to which a log is cut."""

from __future__ import annotations

import contextlib
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from jjg.procedures.core import kinds
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.inputs import PROGRAM_TABLES, Session
from jjg.procedures.core.parsing import narrow
from jjg.procedures.core.text import Text

# The climate is judged from this long before a measurement until this long after it.
BEFORE, AFTER = timedelta(hours=4), timedelta(hours=1)
_NOT_MEASUREMENTS = ("environment", *PROGRAM_TABLES)
# Where measurements have no time, the work lasts from this long before its first entry to after its last.
MARGIN = timedelta(minutes=30)
_PAPERWORK = ("record", "instrument", "site", "medium", "standards", "balances", "equipment", "kind")
_AT_THE_BENCH = ("typed", "pasted", "timer", "instrument")
_END_OF_DAY = time(23, 59, 59)
_NOT_CUT = Text(
    "记录中看不出工作时间，夜间的读数也会参与判定；如只要工作时段，请给出起止时间"
    "（命令行：--from 08:00 --until 12:00）。已导入的读数须先撤销或删去。",
    "The session does not show its working hours, so the night's readings are judged too. To narrow them, "
    "give From and Until (on the command line, --from 08:00 --until 12:00). Rows that are already "
    "imported must first be undone or deleted.",
)


class Hours(NamedTuple):
    spans: list[tuple[datetime, datetime]]  # in order and apart, ends included; none means any time
    basis: Text
    advice: Text | None = None  # where the hours are a guess
    only_day: date | None = None  # of a session that has just one

    def holds(self, moment: datetime) -> bool:
        place = bisect_right(self.spans, (moment, datetime.max))
        return not self.spans or (place > 0 and moment <= self.spans[place - 1][1])

    def shares_a_day(self, days: Sequence[date]) -> bool:
        return any(first.date() <= day <= last.date() for first, last in self.spans for day in days)

    def describe(self) -> Text:
        if not self.spans:
            return self.basis
        span = spell_span(self.spans[0][0], self.spans[-1][1])
        return Text("{span}（{basis}）", "{span} ({basis})", span=span, basis=self.basis)


def spell_span(first: datetime, last: datetime) -> str:
    start = "" if first == datetime.min else f"{first:%Y-%m-%d %H:%M}"
    if last == datetime.max:
        return f"{start} –".strip()
    end = f"{last:%H:%M}" if last.date() == first.date() else f"{last:%Y-%m-%d %H:%M}"
    return f"{start} – {end}".strip()


def _measured_at(node: Any) -> Iterator[datetime]:
    """The `at` of every cycle or run that is not rejected, in any procedure."""
    if isinstance(node, tuple):
        for row in node:
            yield from _measured_at(row)
    elif is_dataclass(node) and not getattr(node, "rejected", None):
        for name, value in vars(node).items():
            if name == "at" and isinstance(value, datetime):
                yield value
            elif name not in _NOT_MEASUREMENTS:
                yield from _measured_at(value)


def _worked_at(session: Session) -> Iterator[datetime]:
    """Moments that the work includes. Readings get no margin, or each import would widen the next."""
    yield from (reading.at for reading in session.environment.readings if reading.at)
    for entry in session.history.entries:
        table, source = re.split(r"[.\[]", entry.key or "")[0], (entry.source or "").partition(":")[0]
        if entry.at and table not in _PAPERWORK and source in _AT_THE_BENCH:
            yield max(entry.at - MARGIN, datetime.combine(entry.at, time()))
            yield min(entry.at + MARGIN, datetime.combine(entry.at, _END_OF_DAY))


def _working_hours(session: Session) -> list[tuple[datetime, datetime]]:
    """Each day's first moment to its last. What was corrected after the record's date is not work."""
    first, last = session.record.started or date.min, session.record.date or date.max
    moments = sorted(moment for moment in set(_worked_at(session)) if first <= moment.date() <= last)
    days = [list(of_a_day) for _, of_a_day in groupby(moments, datetime.date)]
    return [(day[0], day[-1]) for day in days] if len(moments) > len(days) else []


def _own_hours(session: Session) -> Hours:
    spans: list[tuple[datetime, datetime]] = []
    for moment in sorted(_measured_at(session)):
        start = spans.pop()[0] if spans and moment - BEFORE <= spans[-1][1] else moment - BEFORE
        spans.append((start, moment + AFTER))
    if spans:
        return Hours(spans, Text("每次测量前 4 h 至后 1 h", "4 h before each measurement to 1 h after"))
    if not session.times_its_cycles and (spans := _working_hours(session)):
        basis = Text("每天按记录中的读数和录入时间", "each day, by the session's readings and entries")
        advice = Text(
            "如果实际工作时间更长，请给出起止时间（--from、--until）再导入一次。",
            "If the work took longer, import again and say from when until when (--from, --until).",
        )
        return Hours(spans, basis, advice)
    if days := [day for day in (session.record.started, session.record.date) if day]:
        span = (datetime.combine(min(days), time()), datetime.combine(max(days), _END_OF_DAY))
        return Hours([span], Text("记录的日期", "the record's days"), _NOT_CUT)
    return Hours([], Text("不限（记录没有日期）", "any, as the session has no date"), _NOT_CUT)


def _bound(typed: str, day: date | None, clock: time) -> datetime:
    """A date and time; a date, at `clock`; or a time, on `day`."""
    if day and re.fullmatch(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?", narrow(typed)):
        typed = f"{day} {typed}"
    if not re.search("[:时]", narrow(typed)):
        with contextlib.suppress(JjgError):
            return datetime.combine(kinds.Day().read(typed, ""), clock)
    return kinds.Moment().read(typed, "").replace(tzinfo=None)


def session_hours(session: Session, since: str | None = None, until: str | None = None) -> Hours:
    """The hours that the judging needs. `since` and `until`, as typed, replace either end."""
    record = session.record
    days = {day for day in (record.started, record.date) if day}
    only_day = days.pop() if len(days) == 1 else None
    own = _own_hours(session)._replace(only_day=only_day)
    if not since and not until:
        return own
    first, last = (own.spans[0][0], own.spans[-1][1]) if own.spans else (datetime.min, datetime.max)
    first = _bound(since, record.started or record.date, time()) if since else first
    last = _bound(until, record.date or record.started, _END_OF_DAY) if until else last
    if first > last:
        raise JjgError(
            Text(
                "起始时间 {first} 晚于结束时间 {last}；请核对，并把两个都给出",
                "the start, {first}, is after the end, {last}; check them, and give both",
                first=first,
                last=last,
            )
        )
    return Hours([(first, last)], Text("指定的时段", "as asked"), only_day=only_day)
