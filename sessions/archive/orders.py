"""An order (委托单) is the sessions that share an order number."""

from __future__ import annotations

from typing import NamedTuple

from jjg.sessions.archive.entries import Entry
from jjg.sessions.archive.index import Index
from jjg.sessions.archive.query import CURRENT, Query


class Order(NamedTuple):
    number: str
    client: str | None
    clients: int  # more than one is probably a slip in an order number
    last_day: str | None
    items: int  # neither void nor being corrected
    issued: int

    @property
    def is_complete(self) -> bool:
        return self.issued == self.items


def orders(index: Index, text: str = "", limit: int = 200) -> list[Order]:
    """Those with an item that `text` finds. Open ones come first, and then the newest."""
    where, values = Query(text).where()
    found = f"AND order_key IN (SELECT order_key FROM sessions s WHERE {where})" if values else ""
    sql = (
        "SELECT min(order_number), min(client), count(DISTINCT client), max(date), count(*), "
        f"sum(state = 'issued') FROM sessions s WHERE order_key > '' {found} AND {CURRENT} "
        f"GROUP BY order_key ORDER BY sum(state = 'issued') = count(*), 4 DESC, 1 DESC LIMIT {int(limit)}"
    )
    return index.select(sql, values, lambda row: Order(*row))


def items_of(index: Index, number: str) -> list[Entry]:
    """By date, and then by record number, so that the hand-over sheet keeps its order."""
    items = index.search(Query(order=number, current=True))
    return sorted(items, key=lambda item: (str(item.date), item.number or item.name))
