"""The format number of a session: the lowest that has every key that the file uses.

A key declared `since=2` can change a judgement, and a program that reads only format 1 would pass it over.
A file that uses one therefore says `format = 2`, and that program refuses it. In a file of format 1 a key of
the same name is the user's own: it is kept, and not read.

A tick at its default or its `harmless` value changes no judgement, so it belongs to every format.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from jjg.procedures.core.document import Change, Document, changed, value_at
from jjg.procedures.core.errors import JjgError, Key
from jjg.procedures.core.fields import Field, declared, field_at
from jjg.procedures.core.inputs import FORMAT, NEWEST_FORMAT
from jjg.procedures.core.kinds import Count, Rows, Table
from jjg.procedures.core.text import Text


def format_of(document: Document) -> int:
    """The format in which to read. A table with no number, such as a dialog's answers, has the newest."""
    try:
        return int(Count().read(document.get("format", NEWEST_FORMAT), ""))
    except JjgError:
        return NEWEST_FORMAT  # the loader says what is wrong with it


def not_in_format(field: Field) -> Text:
    """The note on a key that is newer than its file."""
    return Text(
        "此键属于格式 {since}，在本文件中未参与判定；如要使用，请写 format = {since}",
        "a key of format {since}, not used in this file; write format = {since} to use it",
        since=field.since,
    )


def format_needed(model: type, document: Document) -> int:
    """The number to write in a document that the program has laid out."""
    return max((since for _, since in _later_keys(field_at(model, ()), document, ())), default=FORMAT)


def with_format(model: type, document: Document, changes: Iterable[Change]) -> list[Change]:
    """The changes, with those that keep the format number right.

    The user's own keys that would now be read, or be written over, are renamed to `own_…`.
    """
    changes, now = list(changes), format_of(document)
    written = max((since for change in changes for _, since in _written(model, change)), default=FORMAT)
    if written > now:
        return [*_set_aside(document, _own_keys(model, document)), Change(("format",), written), *changes]
    if ticked := {change.key for change in changes if isinstance(change.value, bool)}:
        changes = [*_set_aside(document, ticked.intersection(_own_keys(model, document))), *changes]
    if now > written and (needed := format_needed(model, changed(document, changes))) < now:
        return [*changes, Change(("format",), needed)]
    return changes


def _own_keys(model: type, document: Document) -> list[Key]:
    now = format_of(document)
    return [key for key, since in _later_keys(field_at(model, ()), document, ()) if since > now]


def _set_aside(document: Document, keys: Iterable[Key]) -> Iterator[Change]:
    for key in keys:
        name = f"own_{key[-1]}"
        while value_at(document, (*key[:-1], name)) is not None:
            name = f"own_{name}"
        yield Change((*key[:-1], name), value_at(document, key))
        yield Change(key, None)


def _written(model: type, change: Change) -> Iterator[tuple[Key, int]]:
    if change.value is None:
        return
    try:
        path = [field_at(model, change.key[: n + 1]) for n in range(len(change.key))]
    except KeyError:
        return  # the user's own key
    yield change.key, max([path[-1].format_for(change.value), *(field.since for field in path[:-1])])
    yield from _later_keys(path[-1], change.value, change.key)


def _later_keys(field: Field, raw: Any, key: Key) -> Iterator[tuple[Key, int]]:
    """The keys inside a table, or a list of them, that format 1 lacks."""
    if isinstance(field.kind, Rows) and isinstance(raw, list):
        for place, row in enumerate(raw):
            yield from _later_keys(field, row, (*key, place))
    elif isinstance(field.kind, Table) and isinstance(raw, dict):
        for inner in _leading_to_later(field.kind.model):
            if (value := value_at(raw, (inner.key,))) in (None, [], {}):
                continue
            if inner.since > FORMAT:
                yield (*key, inner.key), inner.format_for(value)
            else:
                yield from _later_keys(inner, value, (*key, inner.key))


@cache
def _leading_to_later(model: type) -> list[Field]:
    return [
        field
        for _, field in declared(model).values()
        if field.since > FORMAT or (isinstance(field.kind, Table) and _leading_to_later(field.kind.model))
    ]
