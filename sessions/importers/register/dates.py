"""Dates that only their table can explain: day or month first, and a spreadsheet's count of days."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import timedelta

from jjg.sessions.importers.register.columns import Column
from jjg.sessions.importers.spreadsheets import DAY_ZERO

_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})")
_DAY_COUNT = re.compile(r"[3-6][0-9]{4}(?:\.0*)?")  # 1982 to 2091


def is_day_first(cells: Iterable[str]) -> bool | None:
    """None unless the table's dates settle it, all the same way."""
    pairs = [(int(match[1]), int(match[2])) for cell in cells if (match := _YEAR_LAST.fullmatch(cell))]
    orders = {first > 12 for first, second in pairs if max(first, second) > 12}
    return orders.pop() if len(orders) == 1 else None


def _plain(cell: str, day_first: bool | None) -> str:
    if _DAY_COUNT.fullmatch(cell):
        return str(DAY_ZERO.date() + timedelta(int(cell[:5])))
    if day_first is not None and (match := _YEAR_LAST.fullmatch(cell)):
        return match.expand(r"\3-\2-\1" if day_first else r"\3-\1-\2")
    return cell


def with_plain_dates(cells: Sequence[str], columns: Sequence[Column], day_first: bool | None) -> list[str]:
    dated = {column.place for column in columns if "valid_until" in column.keys}
    return [_plain(cell, day_first) if place in dated else cell for place, cell in enumerate(cells)]
