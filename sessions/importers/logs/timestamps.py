"""Times that only their column explains, written out so that each cell can be read by itself."""

from __future__ import annotations

import re
from collections.abc import Sequence

from jjg.procedures.core.parsing import narrow
from jjg.sessions.importers.logs.headers import SAMPLE, TIME_WORDS, YEAR, is_header
from jjg.sessions.importers.logs.stamps import DAY, from_day_number, is_a_day, shape
from jjg.sessions.importers.spreadsheets import Line, Worksheet

_PARTS = {
    "year": YEAR,
    "month": "month|mon|mo|mm|monat|月|月份",
    "day": "day|dd|tag|日",
    "hour": "hour|hh|stunde|时|小时",
    "minute": "minute|分|分钟",
    "second": "second|sec|ss|sekunde|秒",
}
_AFTER_THE_HOUR = ("min", "mi", "mm")  # anywhere else, a minimum or the month
_DOTTED = r"[0-9]{1,2}\.[0-5][0-9]\.[0-5][0-9]"
_DOTTED_STAMP = re.compile(rf"(?<![0-9])({DAY}(?:[t_]|,? {{1,4}}))({_DOTTED})(?![0-9])", re.IGNORECASE)


def _with_day_numbers(lines: Sequence[Line]) -> list[Line]:
    """A spreadsheet's day numbers, and their like, under a heading of time."""
    for top, header in enumerate(lines[:SAMPLE]):
        places = [n for n, cell in enumerate(header.cells) if TIME_WORDS.search(cell)]
        if places and sum(map(bool, header.cells)) > 1 and is_header(header):
            rows = [
                line.with_cells({n: spelt for n in places if (spelt := from_day_number(line.cell(n)))})
                for line in lines[top:]
            ]
            return [*lines[:top], *rows]
    return list(lines)


def _places_of_parts(line: Line) -> dict[str, int]:
    """The columns of the year, month, day, hour and so on, if this row heads the first three."""
    places: dict[str, int] = {}
    for place, cell in enumerate(line.cells):
        name = narrow(cell).lower()
        if name in _AFTER_THE_HOUR and places.get("hour") == place - 1:
            places["minute"] = place
        elif part := next((part for part, names in _PARTS.items() if re.fullmatch(names, name)), None):
            places.setdefault(part, place)
    return places if places.keys() >= {"year", "month", "day"} else {}


def _joined(line: Line, places: Sequence[int], sign: str) -> Line:
    """The cells as one, in the first one's place."""
    whole = sign.join(line.cell(place) for place in places)
    return line.with_cells(dict.fromkeys(places, "") | {places[0]: whole})


def _joined_row(line: Line, day: Sequence[int], clock: Sequence[int]) -> Line:
    """A part that is absent makes an impossible time, so the row is named and not passed over."""
    if any(line.cell(place).isdigit() for place in day):
        year = line.cell(day[0]) or "0"
        line = _joined(line.with_cells({day[0]: f"20{year}" if len(year) == 2 else year}), day, "-")
    if clock and line.cell(clock[0]).isdigit():
        line = _joined(line, clock, ":")
        if len(clock) == 1:
            line = line.with_cells({clock[0]: f"{line.cell(clock[0])}:00"})
    return line


def _with_parts_joined(lines: Sequence[Line]) -> list[Line]:
    """Columns of year, month and day as a date, and those of hour, minute and second as a time."""
    day: list[int] = []
    clock: list[int] = []
    joined = []
    for line in lines:
        if not line.cells[0].isdigit() and (places := _places_of_parts(line)):
            day = [places[part] for part in ("year", "month", "day")]
            clock = [places[part] for part in ("hour", "minute", "second") if part in places]
            clock = clock if "hour" in places else []
            heading = _joined(line, day, " ")
            joined.append(_joined(heading, clock, " ") if clock else heading)
        else:
            joined.append(_joined_row(line, day, clock) if day else line)
    return joined


def _with_colons(lines: Sequence[Line]) -> list[Line]:
    """09.10.00 is a time where it follows a date, or where its column cannot be one of dates."""

    def after_a_date(text: str) -> str:
        return _DOTTED_STAMP.sub(lambda stamp: stamp[1] + stamp[2].replace(".", ":"), text)

    dotted = [[n for n, cell in enumerate(line.cells) if re.fullmatch(_DOTTED, cell)] for line in lines]
    found = [(line, n) for line, places in zip(lines, dotted, strict=True) for n in places]
    no_dates = {n for line, n in found if not is_a_day(line.cells[n])}
    after_days = {n for line, n in found if n > 0 and shape(line.cells[n - 1]) == "day"}
    clocks = no_dates | {n for n in after_days if n - 1 not in no_dates}
    respelt = []
    for line, places in zip(lines, dotted, strict=True):
        whole = Line(line.number, [after_a_date(cell) for cell in line.cells], after_a_date(line.text))
        respelt.append(whole.with_cells({n: line.cells[n].replace(".", ":") for n in places if n in clocks}))
    return respelt


def with_plain_times(sheet: Worksheet) -> Worksheet:
    return sheet._replace(lines=_with_colons(_with_day_numbers(_with_parts_joined(sheet.lines))))
