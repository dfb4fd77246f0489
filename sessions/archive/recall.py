"""What a list of the sessions that used a standard cannot show by itself."""

from __future__ import annotations

from collections.abc import Sequence

from jjg.procedures.core.text import Text, joined
from jjg.sessions.archive.entries import Entry, folded
from jjg.sessions.archive.index import Index
from jjg.sessions.archive.query import BROKEN, Query
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.register import name_of


def cautions(index: Index, lab: Lab, query: Query, recalled: Sequence[Entry]) -> list[Text]:
    """Why the recall may reach further than `recalled`."""
    found = []
    numbers = {folded(number) for entry in recalled for number in (entry.certificate, entry.number) if number}
    standards = lab.register.standards
    if heirs := [
        name_of(entry) for entry in standards if folded(str(entry.get("certificate", ""))) in numbers
    ]:
        message = Text(
            "这些记录还检定了本实验室的标准器，请一并追溯：{ids}",
            "These sessions certified standards of this laboratory; recall them too: {ids}",
            ids=joined(heirs),
        )
        found.append(message)
    ever = index.count(Query(standard=query.standard))
    if not ever:
        found.append(
            Text(
                "从未有记录用过 {id}；请核对编号",
                "No session has ever used {id}; check the id",
                id=query.standard,
            )
        )
    if broken := index.count(Query(verdict=BROKEN)):
        message = Text(
            "另有 {n} 个文件无法读取，也可能用过它",
            "Files that cannot be read, and may have used it too: {n}",
            n=broken,
        )
        found.append(message)
    return found
