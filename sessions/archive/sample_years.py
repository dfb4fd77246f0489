"""Some years of simulated sessions, so that the demo's archive has something to show."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

from jjg.procedures.core.document import Change, Document, changed
from jjg.procedures.core.procedure import AnyProcedure
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.issue.issuing import issue
from jjg.sessions.lab.folder import Lab, open_lab
from jjg.sessions.lab.new_sessions import number_prefix
from jjg.sessions.store import files
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.opening import open_document
from jjg.sessions.store.toml_writing import dumps

HEAD = "# Simulated data: no real laboratory, person or instrument."
CHECKER, APPROVER = "V08", "V09"
CLIENTS = ("示例制药有限公司", "示例油库计量站", "Example Testing Ltd", "示例衡器厂")


class Regular(NamedTuple):
    """An instrument that has come back year after year."""

    visits: int
    due_in_days: int  # by its last visit
    passes: bool = True  # on its last visit


REGULARS = (Regular(5, 12), Regular(3, -6), Regular(2, 150, passes=False), Regular(1, 320), Regular(7, 230))


def _visits(procedure: AnyProcedure, place: int, today: date) -> Iterator[Document]:
    """`place` staggers the dates and clients of one regulation against another's."""
    finished = procedure.samples.finished
    for number, regular in enumerate(REGULARS, 1):
        serial = f"SIM-{procedure.id.removeprefix('jjg')}-{number}"
        random = Random(serial)
        trial = open_document(finished(random, today, serial, regular.visits - 1)).evaluate()
        period = (trial.valid_until or today + timedelta(365)) - today
        last = today + timedelta(regular.due_in_days + 9 * place) - period
        paperwork = {"client": CLIENTS[(place + number) % len(CLIENTS)], "checker": CHECKER}
        for age in range(regular.visits):
            day = last - timedelta(358 * (regular.visits - 1 - age))
            document = finished(random, day, serial, age, regular.passes or day != last)
            yield document | {"record": document["record"] | paperwork}


def _issue(path: Path, lab: Lab, moment: datetime) -> None:
    with Editor(path, APPROVER, lambda: moment) as editor:
        issue(editor, lab, APPROVER)


def fill(lab_folder: Path, today: date) -> None:
    """Write sessions/YEAR/*.toml, and issue the latest of each regulation."""
    lab = open_lab(lab_folder)
    for place, procedure in enumerate(PROCEDURES.values()):
        counts: Counter[int] = Counter()
        visits = sorted(_visits(procedure, place, today), key=lambda document: document["record"]["date"])
        for document in visits:
            noon = datetime.combine(document["record"]["date"], time(12))
            counts[noon.year] += 1
            number = f"{number_prefix(noon.year, procedure.id)}{counts[noon.year]:04}"
            path = lab.sessions / str(noon.year) / f"{number}.toml"
            files.make_folder(path.parent)
            path.write_bytes(dumps(changed(document, [Change(("record", "number"), number)]), HEAD).encode())
            if document is visits[-1] and lab.settings.name:
                _issue(path, lab, noon)
            os.utime(path, (noon.timestamp(), noon.timestamp()))
