"""A log's header: which rows it takes, and the heading that they give each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from jjg.sessions.importers.logs.quantities import is_other, quantity_in, read_value
from jjg.sessions.importers.logs.stamps import shape
from jjg.sessions.importers.spreadsheets import Line

YEAR = r"year|yr|yy|yyyy|jahr|年|年份"
TIME_WORDS = re.compile(rf"date|time|datum|zeit|时间|日期|时刻|時間|^(?:{YEAR}) ", re.IGNORECASE)
VALUE_WORDS = re.compile(
    r"value|reading|state|(mess)?wert|(数|测量|监测|实测|示)?值|读数|数据", re.IGNORECASE
)
SAMPLE = 1000  # the lines in which the header and the first data are looked for


def _is_words(line: Line) -> bool:
    return not any(shape(cell) or read_value(cell) for cell in line.cells)


def _names_a_quantity(*lines: Line) -> bool:
    return any(quantity_in(cell) for line in lines for cell in line.cells)


def _heads_values(line: Line) -> bool:
    """As in Time, Name, Value; but not Item, Value above a list of settings."""
    is_table = sum(map(bool, line.cells)) > 2 or any(map(TIME_WORDS.search, line.cells))
    return is_table and any(map(VALUE_WORDS.fullmatch, line.cells))


def is_header(line: Line) -> bool:
    """It names a quantity or a column of values, and holds neither a time nor a value."""
    return (_names_a_quantity(line) or _heads_values(line)) and _is_words(line)


def _groups(upper: Line, lower: Sequence[Line], time_place: int) -> bool:
    """Whether the row holds the headings of groups of the columns under it, and is no title."""
    if upper.number + 1 != lower[0].number or upper.cell(time_place) or not _is_words(upper):
        return False
    return sum(map(bool, upper.cells)) > 1 or not _names_a_quantity(*lower)


def header_rows(rows: Sequence[Line], time_place: int) -> list[Line]:
    """Of the rows above the data, those from the one that names the time; else the nearest headers."""
    for top in reversed(range(len(rows))):
        if TIME_WORDS.search(rows[top].cell(time_place)) and not any(map(shape, rows[top].cells)):
            first = top - 1 if top and _groups(rows[top - 1], rows[top:], time_place) else top
            if _names_a_quantity(*rows[first:]):
                return list(rows[first:])
    nearest = [line for line in rows if is_header(line)][-2:]
    return nearest if all(map(_names_a_quantity, nearest)) else nearest[-1:]


def _unmerged(upper: Line, lower: Line) -> list[str]:
    """The upper row, with the text of a merged cell over each of its columns and not only the first."""
    cells, group = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        stands_alone = quantity_in(below) and (quantity_in(group) or is_other(group))
        if not below or (stands_alone and not above):
            group = ""
        elif above:
            group = above
        cells.append(above or group)
    return cells


def headings_of(header: Sequence[Line]) -> list[str]:
    rows = [_unmerged(upper, lower) for upper, lower in pairwise(header)]
    stacks = zip_longest(*rows, *(line.cells for line in header[-1:]), fillvalue="")
    return [" ".join(dict.fromkeys(filter(None, stack))) for stack in stacks]
