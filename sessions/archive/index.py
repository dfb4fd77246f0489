"""The index of a lab's sessions: keeping it fresh, and asking it. The files are the truth."""

from __future__ import annotations

import contextlib
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.archive import entries, scanning
from jjg.sessions.archive.database import Database
from jjg.sessions.archive.due import INSTRUMENTS, NOT_VERIFIED_SINCE, Due, own_dates
from jjg.sessions.archive.entries import COLUMNS, IN_FORCE, Entry, entry_of, folded, tag
from jjg.sessions.lab.folder import Lab, open_lab
from jjg.sessions.store import local

Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]  # files read, and files to be read

BROKEN = "broken"  # in place of a verdict
COMMIT_EVERY_S = 0.25
_FAR = 365_000  # days that a date can hold either way
_NEWEST_FIRST = "date DESC, modified DESC"


class Query(NamedTuple):
    """Whatever is given must hold."""

    text: str = ""  # each of its words is part of a serial, the client, a number or the instrument
    procedure: str | None = None
    verdict: str | None = None  # or BROKEN
    person: str | None = None
    since: date | None = None
    until: date | None = None
    standard: str | None = None  # the id of a standard, balance or other equipment that was used
    serial: str | None = None  # the whole serial, of the instrument or of one of its pieces
    check_standard: str | None = None
    in_force: bool = False  # finished, and not replaced by a correction

    def where(self) -> tuple[str, list[str]]:
        tests = [("instr(words, ?)", folded(word)) for word in self.text.split()]
        tags = {
            entries.PERSON: self.person,
            entries.EQUIPMENT: self.standard,
            entries.SERIAL: self.serial,
            entries.CHECK_STANDARD: self.check_standard,
        }
        tests += [("instr(tags, ?)", tag(letter, name)) for letter, name in tags.items() if name is not None]
        columns = {
            "procedure = ?": self.procedure,
            f"ifnull(verdict, '{BROKEN}') = ?": self.verdict,
            "date >= ?": self.since,
            "date <= ?": self.until,
        }
        tests += [(test, str(value)) for test, value in columns.items() if value]
        conditions = [*(test for test, _ in tests), IN_FORCE.format("s") if self.in_force else "1"]
        return " AND ".join(conditions), [value for _, value in tests]


class Index:
    """Safe to use from several threads and processes. No question waits for a refresh."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self._root = lab.sessions
        self._database = Database(local.file_for(lab.folder, "index", ".sqlite"))
        self._complete_at: int | None = None
        self._refreshing = threading.Lock()
        self._progress = (0, 0)

    @property
    def complete(self) -> bool:
        """A refresh has run to its end, and the index has not been found lost or damaged since."""
        return self._complete_at == self._database.emptied

    def refresh(self, progress: Progress | None = None, stop: Callable[[], bool] | None = None) -> None:
        """Read the files that are new or changed, newest first, and forget those that are gone.

        One thread does it at a time; another waits its turn, and is told the progress meanwhile.
        """

        def tell(done: int, total: int) -> None:
            self._progress = (done, total)
            if progress:
                progress(done, total)

        while not self._refreshing.acquire(timeout=COMMIT_EVERY_S):
            if stop and stop():
                return
            if progress:
                progress(*self._progress)
        try:
            self._refresh(tell, stop)
        finally:
            self._refreshing.release()

    def _refresh(self, progress: Progress, stop: Callable[[], bool] | None) -> None:
        for _ in range(3):  # again if the index was lost on the way
            known = self._database.run(_stamps)
            emptied = self._database.emptied
            found = scanning.scan(self._root)
            changed = []
            if found != known:
                self._store([], known.keys() - found.keys())
                changed = [name for name, stamp in found.items() if known.get(name) != stamp]
            if changed and not self._read(sorted(changed, key=self._age), progress, stop):
                return
            self._complete_at = emptied
            if self.complete:
                return

    def _age(self, name: str) -> float:
        try:
            return -os.stat(os.path.join(self._root, name)).st_mtime
        except OSError:
            return 0

    def _read(
        self, names: Sequence[str], progress: Progress | None = None, stop: Callable[[], bool] | None = None
    ) -> bool:
        from jjg.sessions.archive.index_rows import digest

        done = 0
        while done < len(names):
            if progress:
                progress(done, len(names))
            rows, gone, deadline = [], [], time.monotonic() + COMMIT_EVERY_S
            try:
                while done < len(names) and time.monotonic() < deadline:
                    if stop and stop():
                        return False
                    if row := digest(self._root, names[done]):
                        rows.append(row)
                    else:
                        gone.append(names[done])
                    done += 1
            finally:
                self._store(rows, gone)
        if progress:
            progress(done, len(names))
        return True

    def _store(self, rows: Sequence[dict[str, Any]], gone: Iterable[str]) -> None:
        paths = [(os.fsencode(name),) for name in gone]

        def write(connection: sqlite3.Connection) -> None:
            connection.executemany("DELETE FROM sessions WHERE path = ?", paths)
            for row in rows:
                places = ", ".join("?" * len(row))
                connection.execute(
                    f"REPLACE INTO sessions ({', '.join(row)}) VALUES ({places})", [*row.values()]
                )

        if rows or paths:
            self._database.run(write)

    def update(self, path: Path) -> None:
        """Read one file again. One outside the lab's sessions is no part of the archive."""
        with contextlib.suppress(ValueError):
            name = Path(os.path.abspath(path)).relative_to(os.path.abspath(self._root))
            self._read([name.as_posix()])

    def fresh(self, question: Callable[[], Answer], progress: Progress | None = None) -> Answer:
        """The answer from an index that is up to date, even if it is the question that finds it damaged."""
        self.refresh(progress)
        answer = question()
        if self.complete:
            return answer
        self.refresh(progress)
        return question()

    def _entries(self, where: str, values: Sequence[object], order: str, limit: int | None) -> list[Entry]:
        sql = f"SELECT {COLUMNS} FROM sessions s WHERE {where} ORDER BY {order} LIMIT {int(limit or -1)}"
        return self._database.run(lambda db: [entry_of(self._root, row) for row in db.execute(sql, values)])

    def search(self, query: Query, limit: int | None = None) -> list[Entry]:
        """Newest first. Files that cannot be read have no date, and come last."""
        return self._entries(*query.where(), _NEWEST_FIRST, limit)

    def count(self, query: Query) -> int:
        where, values = query.where()
        sql = f"SELECT count(*) FROM sessions s WHERE {where}"
        return self._database.run(lambda db: int(db.execute(sql, values).fetchone()[0]))

    def unfinished(self, limit: int) -> list[Entry]:
        """Not issued, and incomplete or invalid: the last worked on first."""
        return self._entries("NOT finished AND verdict IS NOT NULL", (), "modified DESC", limit)

    def recent(self, limit: int) -> list[Entry]:
        return self._entries("finished", (), _NEWEST_FIRST, limit)

    def last_for(self, procedure_id: str, serial: str) -> Entry | None:
        """The last finished session of the instrument that has this serial."""
        where = f"identity = ? AND {IN_FORCE.format('s')}"
        return next(iter(self._entries(where, [folded(f"{procedure_id}/{serial}")], _NEWEST_FIRST, 1)), None)

    def check_standards(self) -> list[str]:
        start = f"\n{entries.CHECK_STANDARD}"
        sql = (  # theirs are the last of a row's tags
            "SELECT DISTINCT substr(tags, instr(tags, ?1)) FROM sessions s "
            f"WHERE instr(tags, ?1) AND {IN_FORCE.format('s')}"
        )
        tails = self._database.run(lambda db: [tail for (tail,) in db.execute(sql, [start])])
        return sorted({line[1:] for tail in tails for line in tail.split("\n") if line})

    def due(self, today: date, within_days: int | None, overdue_days: int | None = 365) -> list[Due]:
        """By date. A client's instrument that is more than `overdue_days` late is taken to be gone."""
        first = date.min if overdue_days is None else today - timedelta(overdue_days)
        last = date.max if within_days is None else today + timedelta(max(-_FAR, min(within_days, _FAR)))
        sql = (
            "SELECT due, serial, description_zh, description_en, ifnull(certificate, number), client, path "
            f"FROM sessions s WHERE due BETWEEN ? AND ? AND {NOT_VERIFIED_SINCE}"
        )

        def instruments(db: sqlite3.Connection) -> list[Due]:
            return [
                Due(
                    date.fromisoformat(day),
                    INSTRUMENTS,
                    serial or "",
                    Text(zh, en),
                    number,
                    client,
                    self._root / os.fsdecode(path),
                )
                for day, serial, zh, en, number, client, path in db.execute(sql, (str(first), str(last)))
            ]

        with contextlib.suppress(JjgError):  # a register that has just been spoilt is reported elsewhere
            self.lab = open_lab(self.lab.folder)
        own = [due for due in own_dates(self.lab) if due.day <= last]
        return sorted([*own, *self._database.run(instruments)], key=lambda due: due.day)


def _stamps(connection: sqlite3.Connection) -> dict[str, int]:
    return {
        os.fsdecode(path): stamp for path, stamp in connection.execute("SELECT path, stamp FROM sessions")
    }
