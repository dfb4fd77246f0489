"""What an edit leaves behind: its entries in the file's history, and the way to undo it."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from jjg.procedures.core.document import Change, Document, changed, value_at
from jjg.procedures.core.errors import Key, spell
from jjg.sessions.store.toml_writing import inline

ENTRIES = ("history", "entries")
_LONGEST_TABLE = 2000  # characters; a logger's file is not written out a second time


class Step(NamedTuple):
    """One change as it took effect."""

    key: Key
    old: Any
    new: Any
    existed: int  # how much of the key was there before

    def inverse(self, document: Document) -> list[Change]:
        parent, place = self.key[:-1], self.key[-1]
        if self.new is None and isinstance(self.old, dict) and isinstance(place, int):
            rows = value_at(document, parent) or []
            return [Change(parent, [*rows[:place], self.old, *rows[place:]])]
        if isinstance(self.new, list) and is_table(self.new):
            since = (value_at(document, self.key) or [])[len(self.new) :]
            if since:  # rows that a sensor has logged
                return [Change(self.key, [*(self.old or ()), *since])]
        changes = [Change(self.key, self.old)]
        for depth in range(len(self.key) - 1, self.existed, -1):
            document = changed(document, changes[-1:])
            made, last = self.key[:depth], self.key[depth - 1]
            is_inner_row = isinstance(last, int) and last + 1 < len(value_at(document, made[:-1]) or ())
            if value_at(document, made) or is_inner_row:
                break
            changes.append(Change(made, None))
        return changes


def step_for(document: Document, change: Change) -> Step | None:
    """None where the change would leave the value, and its digits, as they are."""
    old = value_at(document, change.key)
    spelt = None if change.value is None else inline(change.value)  # raises for what could not be saved
    if old == change.value and (old is None or inline(old) == spelt):
        return None
    depths = range(len(change.key), 0, -1)
    existed = next((depth for depth in depths if value_at(document, change.key[:depth]) is not None), 0)
    return Step(change.key, old, change.value, existed)


def is_table(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(v, dict) for v in value))


def _alike(one: list[str], other: list[str]) -> int:
    """How many are the same at the start."""
    return sum(takewhile(bool, map(eq, one, other)))


def _row_differences(key: Key, old: list[Any], new: list[Any]) -> Iterator[tuple[Key, Any, Any]]:
    """One after another, they turn `old` into `new`. Rows that are put in come as a list."""
    before, after = list(map(inline, old)), list(map(inline, new))
    first = _alike(before, after)
    same_end = _alike(before[first:][::-1], after[first:][::-1])
    places, come = range(first, len(old) - same_end), new[first : len(new) - same_end]
    if len(places) == len(come):
        for place in places:
            yield from _differences((*key, place), old[place], new[place])
        return
    middle = after[first : len(new) - same_end]
    kept = set(middle)
    lost = [place for place in reversed(places) if before[place] not in kept]
    yield from (((*key, place), old[place], None) for place in lost)
    if middle != [before[place] for place in places if before[place] in kept]:
        yield (*key, first), None, come if len(lost) == len(places) else None


def _differences(key: Key, old: Any, new: Any) -> Iterator[tuple[Key, Any, Any]]:
    """A replaced table is told by the values that differ, and a replaced list by its rows."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            if old.get(name) != new.get(name):
                yield from _differences((*key, name), old.get(name), new.get(name))
    elif is_table(old) and isinstance(old, list) and isinstance(new, list):
        yield from _row_differences(key, old, new)
    else:
        yield key, old, new


def with_entries(document: Document, steps: list[Step], by: str, at: datetime, source: str) -> Document:
    """An entry with neither `old` nor `new` says only that the key, and any rows after it, were written."""
    entries = list(value_at(document, ENTRIES) or ())
    for step in steps:
        for key, old, new in _differences(step.key, step.old, step.new):
            entry = {"at": at, "by": by, "key": spell(key), "source": source}
            if old not in (None, []) and (old != {} or isinstance(key[-1], int)):
                entry["old"] = old
            if new is not None and not (is_table(new) and len(inline(new)) > _LONGEST_TABLE):
                entry["new"] = new
            entries.append(entry)
    return changed(document, [Change(ENTRIES, entries)])
