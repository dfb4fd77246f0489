"""Places and values of a session in the user's words: "Masses 4 / Mass", not `masses[6].mass_kg`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from jjg.procedures.core import kinds
from jjg.procedures.core.document import value_at
from jjg.procedures.core.errors import Key, spell
from jjg.procedures.core.fields import Field, declared, field_at
from jjg.procedures.core.text import Text, joined, yes_or_no
from jjg.sessions.store.opening import Opened

Words = Text | str


def _row_name(field: Field, row: Any) -> str | None:
    """Its id; or else the pieces that it is about, such as the two sides of a comparison."""
    if not isinstance(row, dict) or not isinstance(field.kind, kinds.Table):
        return None
    if (id_ := value_at(row, ("id",))) is not None:
        return str(id_)
    sides = [
        "+".join(map(str, ids))
        for name, (_, inner) in declared(field.kind.model).items()
        if isinstance(inner.each().kind, kinds.Reference) and isinstance(ids := row.get(name), list) and ids
    ]
    return " – ".join(reversed(sides)) or None


def place_words(model: type, key: Key, rows: Sequence[Any], start: int = 0) -> Words:
    """The key from step `start` on. `rows` has the table that each step leads to, where that is known."""
    parts: list[Words] = []
    try:
        for depth, step in enumerate(key[start:], start):
            field = field_at(model, key[: depth + 1])
            if isinstance(step, int):
                name = _row_name(field, rows[depth]) if depth < len(rows) else None
                is_lost = depth < len(rows) and rows[depth] is None and isinstance(field.kind, kinds.Table)
                then = Text("（当时的第 {n} 行）", "(row {n} at the time)", n=step + 1)
                parts.append(joined([parts.pop(), name or (then if is_lost else str(step + 1))], " ", " "))
            else:
                parts.append(field.label)
    except (KeyError, IndexError):
        return spell(key[start:])
    return joined(parts, " / ", " / ")


def place_in(opened: Opened, key: Key) -> Words:
    """A key of the session as it is now."""
    rows = [value_at(opened.document, key[: depth + 1]) or {} for depth in range(len(key))]
    return place_words(opened.procedure.model, key, rows)


def value_words(model: type, key: Key, value: Any) -> Words:
    """A value as the form shows it; a row as its labels and values."""
    if isinstance(value, dict):
        named = (
            joined(
                [place_words(model, (*key, name), (), len(key)), value_words(model, (*key, name), part)],
                " ",
                " ",
            )
            for name, part in value.items()
        )
        return joined(named, "，", ", ")
    if isinstance(value, list):
        parts = joined((value_words(model, (*key, n), part) for n, part in enumerate(value)), ", ")
        return Text("[{parts}]", "[{parts}]", parts=parts)
    if isinstance(value, bool):
        return yes_or_no(value)
    if value in (None, kinds.GAP):
        return "—"
    spelt = f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else kinds.Kind().show(value)
    with suppress(KeyError):
        field = field_at(model, key)
        if isinstance(field.kind, kinds.Choice):
            return field.kind.options.get(value, spelt)
        return f"{spelt} {field.unit}".strip()
    return spelt
