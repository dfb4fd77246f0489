"""What falls due: clients' instruments, and the laboratory's own standards and equipment."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core import kinds
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.text import Text
from jjg.sessions.archive.entries import IN_FORCE
from jjg.sessions.lab.folder import Lab

INSTRUMENTS = "instruments"
MEASUREMENT_STANDARDS = "measurement_standards"

# An instrument is due by its last verification. An inspection that sets no period does not count as one.
# Serials such as "01" recur, so the client or the description must agree as well.
NOT_VERIFIED_SINCE = f"""{IN_FORCE.format("s")} AND NOT EXISTS (
    SELECT 1 FROM sessions later WHERE later.identity = s.identity AND later.date >= s.date
    AND (later.date, later.modified, later.path) > (s.date, s.modified, s.path)
    AND (later.client IS s.client OR later.description_en = s.description_en)
    AND (later.due IS NOT NULL OR later.verdict = 'fail') AND {IN_FORCE.format("later")})"""


class Due(NamedTuple):
    day: date  # the last day on which it is valid
    table: str  # INSTRUMENTS for a client's, else its table in lab.toml
    name: str  # its serial number, or its id in the register
    description: Text | str
    certificate: str | None
    client: str | None = None
    path: Path | None = None  # the session that verified it

    @property
    def own(self) -> bool:
        return self.table != INSTRUMENTS


def own_dates(lab: Lab) -> Iterator[Due]:
    """Every dated entry of the register."""
    for table in (*TABLES, MEASUREMENT_STANDARDS):
        for entry in lab.document.get(table, ()):
            try:
                day = kinds.Day().read(entry["valid_until"], "")
            except (KeyError, TypeError, JjgError):
                continue  # the register itself reports a missing or mistaken date
            name = entry.get("id") or entry.get("procedure") or ""
            description = entry.get("name") or entry.get("nominal") or entry.get("model") or ""
            certificate = str(entry.get("certificate", "")) or None
            yield Due(day, table, str(name), str(description), certificate)


def when(day: date, today: date) -> Text:
    days = (day - today).days
    if days < 0:
        return Text("已过期 {n} 天", "{n} d overdue", n=-days)
    return Text("还有 {n} 天", "in {n} d", n=days) if days else Text("今天到期", "today")
