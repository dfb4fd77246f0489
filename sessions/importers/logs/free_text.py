"""Logs without separators: an instrument's lines caught in a terminal, or columns lined up with spaces."""

from __future__ import annotations

import re

from jjg.procedures.core.parsing import narrow
from jjg.sessions.importers.logs.quantities import UNITS, WORDS, is_other, named_in, unit_in
from jjg.sessions.importers.logs.stamps import CLOCK, STAMP
from jjg.sessions.importers.logs.table import TIME_WORDS, Column, Table
from jjg.sessions.importers.spreadsheets import Line, Worksheet

_LONGEST = 1000
_OPENING_CLOCK = re.compile(rf"(?:^|(?<=^\[)){CLOCK}", re.IGNORECASE)
_BEFORE_A_NAME = re.compile(r"[,;|=:]|(?:status|batt[a-z]*|状态|电[量池])[ =:]*\w+", re.IGNORECASE)
_READING = re.compile(
    r"(?:(?P<label>[^\W\d]\w{0,20}) {0,3}[=:] {0,9})?(?<![\w.])(?P<number>[+-]?[0-9]{1,9}(?:[.,][0-9]{1,9})?)"
    r"(?: {0,3}(?P<unit>%(?: ?RH)?(?! ?=)|%|['°]?[^\W\d]{1,5}\b(?! {0,3}[=:])|[℃℉]))?",
    re.IGNORECASE,
)


def _values(text: str) -> dict[str, str]:
    """
    >>> _values("P=  998.2 hPa T= 24.0 'C Td= 14.1 'C RH= 55.5")
    {'pressure_hpa': '998.2 hPa', 'temperature_c': "24.0 'C", 'humidity_pct': '55.5'}
    """
    values: dict[str, str] = {}
    end = 0
    for found in _READING.finditer(text):
        words, end = text[end : found.start("number")], found.end()
        if is_other(_BEFORE_A_NAME.split(words.rstrip(" =:"))[-1]):
            continue
        label, unit = found["label"], unit_in(found["unit"] or "")
        by_unit = UNITS[unit].quantity if unit else None
        if quantity := (named_in(label) if label else None) or by_unit:
            values.setdefault(quantity, f"{found['number']} {found['unit'] if unit else ''}".strip())
    return values


def labelled_table(sheet: Worksheet) -> Table | None:
    """Lines with a time, and values that carry their own label or unit. None if there are none."""
    texts = [(line.number, narrow(line.text[:_LONGEST]).replace("\t", " ")) for line in sheet.lines]
    for shape, pattern in (("stamp", STAMP), ("clock", _OPENING_CLOCK)):
        timed = [
            (n, found[0], _values(text[found.end() :]))
            for n, text in texts
            if (found := pattern.search(text))
        ]
        rows = {n: (stamp, values) for n, stamp, values in timed if values}
        if rows and 2 * len(rows) + 1 >= len(timed):  # fewer are a table's summary
            columns = [Column("time", "", [stamp for stamp, _ in rows.values()], shape)]
            for word, quantity in WORDS.items():
                if any(cells := [values.get(quantity, "") for _, values in rows.values()]):
                    columns.append(Column(word, word, cells, "number"))
            titles = [line for line in sheet.lines if line.number < max(rows) and line.number not in rows]
            return Table(list(rows), columns, titles)
    return None


def _words(text: str) -> list[str]:
    """Split at spaces, keeping a date with its time and a heading with its unit."""
    if stamp := STAMP.search(text):
        return [*text[: stamp.start()].split(), stamp[0], *text[stamp.end() :].split()]
    words: list[str] = []
    for word in re.split(r"\s{2,}" if len(re.findall(r"\s{2,}", text)) > 1 else r"\s+", text):
        is_unit = word.startswith(("(", "[")) or (unit_in(word) and not named_in(word) and len(word) <= 4)
        if words and (is_unit or (TIME_WORDS.search(word) and TIME_WORDS.search(words[-1]))):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def split_at_spaces(sheet: Worksheet) -> Worksheet:
    """A row with fewer values than the others is emptied: nothing says which of them it lacks."""
    texts = ((line, narrow(line.text[:_LONGEST])) for line in sheet.lines)
    split = [
        (Line(line.number, _words(text), text), bool(STAMP.search(text))) for line, text in texts if text
    ]
    widths = sorted(len(line.cells) for line, dated in split if dated)
    usual = widths[len(widths) // 2] if widths else 0
    lines = [
        line._replace(cells=[cell if STAMP.search(cell) else "?" for cell in line.cells])
        if dated and len(line.cells) < usual
        else line
        for line, dated in split
    ]
    return Worksheet(lines, " ")
