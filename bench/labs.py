"""The simulated laboratory and sessions that are measured."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import NamedTuple

from jjg.procedures.core.document import Change, Document, changed
from jjg.procedures.jjg99.simulation import weighed
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store.opening import open_session
from jjg.sessions.store.toml_writing import dumps
from jjg.tui import demo
from tests.tui.labs import ready_to_weigh, write_lab

SMALL_PIECES = 12  # of the 25, those under 1 g


class Job(NamedTuple):
    path: Path
    readings: list[list[str]]  # still to be typed, for each comparison


@contextlib.contextmanager
def live_lab(folder: Path) -> Iterator[Lab]:
    """The demo's laboratory with its simulators running, which are read at the drivers' usual pace."""
    document = demo.lab_document(date.today())
    with demo.Simulation(document):
        for balance in document["balances"]:
            del balance["connection"]["interval_s"]
        yield write_lab(folder, document)


def _weigh(path: Path, document: Document, done: float) -> Job:
    """Write the session with the share `done` of its comparisons weighed."""
    true_mg = {weight["id"]: Decimal(0) for weight in document["weights"]}
    comparisons = weighed(document, true_mg, Random(0), date.today())["comparisons"]
    count = round(done * len(comparisons))
    document = changed(document, [Change(("comparisons", n), comparisons[n]) for n in range(count)])
    path.write_text(dumps(document), "utf-8")
    left = [[f"{x:f}" for cycle in its["cycles"] for x in cycle["readings"]] for its in comparisons[count:]]
    return Job(path, left)


def f1_set(lab: Lab, done: float) -> Job:
    """25 pieces, 1 mg to 1 kg, on two balances."""
    path = ready_to_weigh(lab, "F1", "1mg-1kg")
    document = open_session(path).document
    micro = {key: value for key, value in lab.register.balances[1].items() if key != "connection"}
    moves = [Change(("comparisons", n, "balance"), micro["id"]) for n in range(25 - SMALL_PIECES, 25)]
    return _weigh(path, changed(document, [Change(("balances", 1), micro), *moves]), done)


def batch(lab: Lab, count: int, done: float) -> Job:
    """Cast-iron 20 kg weights, in series of five."""
    path = ready_to_weigh(lab, "M1", f"20kg x {count}")
    return _weigh(path, open_session(path).document, done)


def edited_often(job: Job, edits: int) -> Job:
    """The same session, with so many entries in its history."""
    moment = datetime.now().replace(microsecond=0)
    entries = [
        {"at": moment, "by": "V01", "key": "record.note", "source": "typed", "new": str(n)}
        for n in range(edits)
    ]
    changes = [Change(("history", "entries"), entries), Change(("record", "note"), entries[-1]["new"])]
    job.path.write_text(dumps(changed(open_session(job.path).document, changes)), "utf-8")
    return job
