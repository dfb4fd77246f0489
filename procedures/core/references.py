"""Rows that others name by their id: what names one follows a new id, and holds on to the row."""

from __future__ import annotations

from collections.abc import Iterable

from jjg.procedures.core.blocks import remove_row
from jjg.procedures.core.document import Change, value_at
from jjg.procedures.core.errors import JjgError, Key
from jjg.procedures.core.fields import field_at
from jjg.procedures.core.form import Action, Cell, Context, Need
from jjg.procedures.core.loading import Loader
from jjg.procedures.core.text import Text, joined

_MOST_ROWS_NAMED = 5


def _uses(context: Context, table: str, place: int) -> list[Key]:
    if value_at(context.document, (table, place, "id")) is None:
        return []
    return Loader(context.model).uses_of(context.document, table, place)


def renamed(context: Context, table: str, place: int, new: object) -> list[Change]:
    """Make whatever names this row name `new`."""
    if (old := _id_of(context, table, place)) == new:
        return []
    changes = []
    for key in dict.fromkeys(_uses(context, table, place)):
        field = field_at(context.model, key)
        ids = field.kind.read(value_at(context.document, key), field.unit)
        changes.append(Change(key, new if ids == old else [new if id_ == old else id_ for id_ in ids]))
    return changes


def _id_of(context: Context, table: str, place: int) -> object:
    raw = value_at(context.document, (table, place, "id"))
    return None if raw is None else field_at(context.model, (table, place, "id")).kind.read(raw, "")


def _refuse_if_used(context: Context, table: str, place: int, remedy: Text) -> None:
    if keys := _uses(context, table, place):
        message = Text(
            "{id} 还在使用：{uses}。{remedy}",
            "{id} is still used in: {uses}. {remedy}",
            id=_id_of(context, table, place),
            uses=_in_words(context.model, keys),
            remedy=remedy,
        )
        raise JjgError(message)


def id_cell(context: Context, table: str, place: int, need: Need = Need.NEEDED) -> Cell:
    """An id can be typed over at any time."""

    def cleared() -> list[Change]:
        _refuse_if_used(context, table, place, Text("可直接键入新编号", "Type a new id over it instead"))
        return []

    key = (table, place, "id")
    width = max(9, len(str(value_at(context.document, key) or "")))
    return context.cell(
        key, need, along=lambda new, _: renamed(context, table, place, new), cleared=cleared, width=width
    )


def remove_unless_used(context: Context, table: str, place: int) -> Action:
    def remove() -> list[Change]:
        remedy = Text("请先在那里改选别的，再删除", "Choose another there, then remove it")
        _refuse_if_used(context, table, place, remedy)
        return [Change((table, place), None)]

    return remove_row((table, place))._replace(does=remove)


def _in_words(model: type, keys: Iterable[Key]) -> Text:
    """Places by their labels, with the rows of one list together: "Comparisons 1, 2 (Balance)"."""
    rows: dict[tuple[Text, Text], list[str]] = {}
    for key in keys:
        depth = next((n for n, step in enumerate(key) if isinstance(step, int)), len(key) - 1)
        numbers = rows.setdefault((field_at(model, key[:depth]).label, field_at(model, key).label), [])
        if isinstance(place := key[depth], int) and str(place + 1) not in numbers:
            numbers.append(str(place + 1))
    phrases = []
    for (table, label), numbers in rows.items():
        shown = numbers if len(numbers) <= _MOST_ROWS_NAMED else [*numbers[:_MOST_ROWS_NAMED], "…"]
        where = joined([table, joined(shown)], " ", " ") if shown else table
        phrases.append(Text("{where}（{label}）", "{where} ({label})", where=where, label=label))
    return joined(phrases, "；", "; ")
