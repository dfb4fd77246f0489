"""Changing the register in lab.toml: each change is made whole or not at all, and says what it did."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from jjg.procedures.core import kinds
from jjg.procedures.core.document import Change, Document, without, without_blanks
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import Field, declared
from jjg.procedures.core.inputs import Balance, Certified
from jjg.procedures.core.loading import load
from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.text import Text, joined
from jjg.sessions.lab.folder import REGISTER_ONLY, Lab, model_of
from jjg.sessions.lab.settings import MEASUREMENT_STANDARDS, MeasurementStandard

TITLES = {
    "standards": Text("标准器", "Standards"),
    "balances": Text("天平", "Balances"),
    "equipment": Text("配套设备", "Equipment"),
    MEASUREMENT_STANDARDS: Text("计量标准", "Measurement standards"),
}
Incoming = tuple[str, Document]  # a table of the register, and values for one of its entries
Changing = Callable[[Lab], Iterable[Change]]


def model_for(table: str, entry: Document) -> type:
    return model_of(table, entry) if table in TABLES else MeasurementStandard


def name_of(entry: Document) -> str:
    return narrow(str(entry.get("id") or entry.get("procedure") or ""))


def read_entry(table: str, entry: Document) -> Document:
    """The entry's declared values as the program reads them, whichever way they were written."""
    model = model_for(table, entry)
    read: Any = load(model, without(entry, *REGISTER_ONLY))[0]
    fields = declared(model)
    values = {key: getattr(read, attribute) for key, (attribute, _) in fields.items() if key in entry}
    masses = {key: field.kind.parse(str(entry[key]), "") for key, (_, field) in fields.items()
              if isinstance(field.kind, kinds.Mass) and values.get(key)}  # fmt: skip
    return without_blanks(values | masses)


def figures(table: str, entry: Document) -> Text:
    """The values that tell what an entry is, such as "200 g  E2  0.03 mg"."""
    model, values = model_for(table, entry), read_entry(table, entry)
    common = declared(Certified).keys() - {"range", "accuracy"} if model is not Certified else {"id", "name"}
    hidden = {*common, "certificate", "valid_until", "procedure", "serial"}
    shown = [
        Text("{value} {unit}", "{value} {unit}", value=field.kind.show(values[key]), unit=field.unit)
        if field.unit
        else field.kind.show(values[key])
        for key, (_, field) in declared(model).items()
        if key in values and key not in hidden and not isinstance(field.kind, kinds.Flag)
    ]
    return joined(shown[: 2 if model is Balance else 3], "  ", "  ")


def _change(field: Field, old: object, new: object) -> Text:
    values = joined([field.kind.show(value) for value in (old, new) if value is not None], " → ", " → ")
    return joined(filter(None, [field.label, values, field.unit]), " ", " ")


class Edit(NamedTuple):
    """What entering some values does to one entry."""

    table: str
    place: int
    id: str
    added: bool
    old: Document  # of the keys that change, where they had a value
    new: Document
    model: type

    @property
    def action(self) -> str:
        return "added" if self.added else "changed" if self.new else "unchanged"

    def words(self) -> Text:
        place = Text("{table} {id}", "{table} {id}", table=TITLES[self.table], id=self.id)
        if not self.new:
            return Text("{place}：未变", "{place}: unchanged", place=place)
        fields = declared(self.model)
        parts = [
            _change(fields[key][1], self.old.get(key), value)
            for key, value in self.new.items()
            if key in fields and key != "id"
        ]
        if self.added:
            return Text(
                "{place}：新增 {values}", "{place}: added, {values}", place=place, values=joined(parts, "，")
            )
        return Text(
            "{place}：更改 {values}", "{place}: changed {values}", place=place, values=joined(parts, "，")
        )


def plan(lab: Lab, incoming: Iterable[Incoming]) -> list[Edit]:
    """An entry with a known id is updated, and keeps the values that are not given. Any other is added."""
    entries = {table: list(lab.document.get(table, ())) for table in TABLES}
    places = {(table, name_of(entry)): n for table in TABLES for n, entry in enumerate(entries[table])}
    edits = []
    for table, values in incoming:
        place = places.setdefault((table, values["id"]), len(entries[table]))
        added = place == len(entries[table])
        if added:
            entries[table].append({})
        try:
            old = read_entry(table, entries[table][place])
        except JjgError as error:
            raise JjgError(error.message, (table, place, *error.key), lab.file) from None
        new = {key: value for key, value in values.items() if old.get(key) != value}
        replaced = {key: old[key] for key in new if key in old}
        edits.append(Edit(table, place, values["id"], added, replaced, new, model_for(table, old | values)))
    return edits


def enter(change: Callable[[Changing], object], incoming: Sequence[Incoming]) -> list[Edit]:
    """`change` writes lab.toml; the edits are those made to the file as it is at that moment."""
    edits: list[Edit] = []

    def changes(lab: Lab) -> list[Change]:
        edits[:] = plan(lab, incoming)
        return [Change((e.table, e.place, key), value) for e in edits for key, value in e.new.items()]

    change(changes)
    return edits


def tally(edits: Sequence[Edit]) -> Text:
    counts = {
        action: sum(edit.action == action for edit in edits) for action in ("added", "changed", "unchanged")
    }
    return Text(
        "新增 {added} 项，更改 {changed} 项，{unchanged} 项未变",
        "{added} added, {changed} changed, {unchanged} unchanged",
        **counts,
    )


def replacing(lab: Lab, table: str, old: Document | None, new: Document | None) -> list[Change]:
    """Add an entry, change one, or with no `new` remove one. Refused if another bench has changed it."""
    entries = lab.document.get(table, [])
    if old is not None and old not in entries:
        raise JjgError(
            Text(
                "{id} 刚被别人改动；请重新打开台账再改",
                "{id} has just been changed by someone else; open the register again",
                id=quoted(name_of(old)),
            )
        )
    return [Change((table, len(entries) if old is None else entries.index(old)), new)]
