"""The report's objections to an entry, said under that entry as soon as it is made."""

from __future__ import annotations

from collections.abc import Container, Iterable

from jjg.procedures.core.blocks import said
from jjg.procedures.core.errors import Key
from jjg.procedures.core.form import Context, Label, Row
from jjg.procedures.core.report import Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99.items.needs import some

_MOST = 3
_SHOWN_ON_THE_CELL = ("implausible", "unknown-key")


def cautions(context: Context, tables: Iterable[Key], findings: Container[str] = ()) -> list[Row]:
    """The notes, and those of the `findings` that fail or are to be repeated, about these tables."""
    report, wanted = context.report, set(tables)

    def points_here(key: Key) -> bool:
        return key[:-1] in wanted or key in wanted

    alike = dict[tuple[str, Status, Key], list[tuple[Text | str, Text]]]()
    for found in (*report.conditions, *report.items) if findings else ():
        objects = found.id in findings and found.status in (Status.FAIL, Status.REPEAT)
        if objects and found.advice and points_here(found.key):
            alike.setdefault((found.id, found.status, found.key), []).append(
                (found.subject or "", found.advice)
            )
    labels = []
    for (_, status, _), group in alike.items():
        ids, advice = [str(subject) for subject, _ in group if subject], group[0][1]
        words = Text("{ids}：{advice}", "{ids}: {advice}", ids=some(ids), advice=advice) if ids else advice
        labels.append(Label(words, status))
    notes = (note for note in report.notes if note.id not in _SHOWN_ON_THE_CELL and points_here(note.key))
    return said([*labels, *(Label(note.message, "warning") for note in notes)][:_MOST])
