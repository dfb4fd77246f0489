"""Changed values and rejected readings, with who and when (ISO/IEC 17025 7.5.2)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from jjg.procedures.core.audit_trail import Entry
from jjg.procedures.core.documents.model import BLANK, Block, Heading, Paragraph, Table, Words
from jjg.procedures.core.documents.parts import entered, listed
from jjg.procedures.core.errors import Key, spell
from jjg.procedures.core.fields import field_at
from jjg.procedures.core.kinds import Choice
from jjg.procedures.core.text import Text, joined, yes_or_no
from jjg.sessions.store.opening import Opened

_CUSTODY = ("history", "review", "seal")
_STEP = re.compile(r"\[(\d{1,9})\]|([^.\[\]]+)")
_PLACE, _WHO, _WHEN = Text("位置", "Place"), Text("操作人", "By"), Text("时间", "Time")


def _key_of(spelt: str) -> Key:
    return tuple(int(place) - 1 if place else name for place, name in _STEP.findall(spelt))


def _place(model: type, key: Key, start: int = 0) -> Words:
    """A key from step `start` on, in the form's labels; as the file spells it where it has none."""
    parts: list[Words] = []
    try:
        for depth, step in enumerate(key[start:], start + 1):
            if isinstance(step, int):
                parts.append(Text("{label} {n}", "{label} {n}", label=parts.pop(), n=step + 1))
            else:
                parts.append(field_at(model, key[:depth]).label)
    except (KeyError, IndexError):
        return spell(key[start:])
    return joined(parts, " / ", " / ")


def _value(model: type, key: Key, value: Any) -> Words:
    """A value as the form shows it; a removed row as its labels and values."""
    if isinstance(value, dict):
        return listed(
            Text(
                "{name} {value}",
                "{name} {value}",
                name=_place(model, (*key, name), len(key)),
                value=_value(model, (*key, name), part),
            )
            for name, part in value.items()
        )
    if isinstance(value, list):
        parts = joined((_value(model, (*key, n), part) for n, part in enumerate(value)), ", ")
        return Text("[{parts}]", "[{parts}]", parts=parts)
    if isinstance(value, bool):
        return yes_or_no(value)
    with suppress(KeyError):
        if isinstance(kind := field_at(model, key).kind, Choice):
            return kind.options.get(value, entered(value))
    return entered(value) or BLANK


def _rejected(node: Any, key: Key = ()) -> Iterator[tuple[Key, dict[str, Any]]]:
    if isinstance(node, dict):
        if str(node.get("rejected", "")).strip():
            yield key, node
        for name, value in node.items():
            if key or name not in _CUSTODY:
                yield from _rejected(value, (*key, name))
    elif isinstance(node, list):
        for place, value in enumerate(node):
            yield from _rejected(value, (*key, place))


def _rejection(entries: list[Entry], key: Key, reason: str) -> Entry | None:
    """The entry that rejected a row. Its place may have moved since, where an earlier table was removed."""
    same = [entry for entry in reversed(entries) if str(entry.new).strip() == reason]
    here = next((entry for entry in same if entry.key == spell((*key, "rejected"))), None)
    return here or (same[0] if len(same) == 1 else None)


def _changes(opened: Opened) -> Table:
    model, rows = opened.procedure.model, []
    for entry in opened.session.history.entries:
        key = _key_of(entry.key or "")
        if entry.old is None or (key and key[0] in _CUSTODY):
            continue
        old, new = _value(model, key, entry.old), _value(model, key, entry.new)
        rows.append([_place(model, key), old, new, entry.by or BLANK, entered(entry.at)])
    head = [_PLACE, Text("原值", "Old value"), Text("改为", "New value"), _WHO, _WHEN]
    return Table([head], rows, (4.5, 3, 3, 1.5, 2.8), Text("更改的数据", "Changed values"))


def _rejections(opened: Opened) -> Table:
    entries = [entry for entry in opened.session.history.entries if (entry.key or "").endswith(".rejected")]
    unknown = Text("未记录", "not recorded")
    rows = []
    for key, row in _rejected(opened.document):
        reason = str(row["rejected"]).strip()
        entry = _rejection(entries, key, reason)
        who, when = (entry.by or unknown, entered(entry.at)) if entry else (unknown, unknown)
        rows.append([_place(opened.procedure.model, key), reason, who, when])
    head = [_PLACE, Text("剔除原因", "Reason"), _WHO, _WHEN]
    caption = Text("剔除的数据（表中以删除线标出）", "Rejected readings (struck through in the tables)")
    return Table([head], rows, (4.5, 6, 1.5, 2.8), caption)


def amendments(opened: Opened) -> list[Block]:
    tables: list[Block] = [table for table in (_changes(opened), _rejections(opened)) if table.rows]
    none = Paragraph(Text("无更改或剔除的数据。", "No value was changed or rejected."))
    return [Heading(Text("更改与剔除记录", "Changes and rejections")), *(tables or [none])]
