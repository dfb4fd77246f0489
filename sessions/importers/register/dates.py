"""Dates that only their table can explain: day or month first, and a spreadsheet's count of days."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import timedelta

from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.text import Text
from jjg.sessions.importers.choices import UnsettledError
from jjg.sessions.importers.logs.stamps import DAY, read_day
from jjg.sessions.importers.spreadsheets import DAY_ZERO, Line
from jjg.sessions.lab.settings import DATE_ORDERS

_DAY = re.compile(rf"(?i)({DAY})(?:[ T]0?0:00(?::00)?)?")
_DAY_COUNT = re.compile(r"[3-6][0-9]{4}(?:\.0*)?")  # 1982 to 2091


def _days(cells: Iterable[str]) -> list[str]:
    return [found[1] for cell in cells if (found := _DAY.fullmatch(narrow(cell)))]


def order_of(cells: Iterable[str], rows: Iterable[Line]) -> str | None:
    """The order in which these dates exist, and the table's others too. It asks where two are left."""
    days, others = _days(cells), _days(cell for row in rows for cell in row.cells)
    orders = [order for order in DATE_ORDERS if all(read_day(day, order) for day in others)] or DATE_ORDERS
    read = {order: tuple(read_day(day, order) for day in days) for order in orders}
    possible = {dates: order for order, dates in read.items() if all(dates)}
    if len(possible) > 1:
        unclear = next(day for day, *dates in zip(days, *possible, strict=True) if len(set(dates)) > 1)
        question = Text("{it} 分不清日和月", "day and month cannot be told apart in {it}", it=quoted(unclear))
        raise UnsettledError(question, (f"--date-order {order}" for order in possible.values()))
    return next(iter(possible.values()), None)


def plain(cell: str, order: str | None) -> str:
    if _DAY_COUNT.fullmatch(cell):
        return str(DAY_ZERO.date() + timedelta(int(cell[:5])))
    found = _DAY.fullmatch(narrow(cell))
    return str((found and order and read_day(found[1], order)) or cell)
