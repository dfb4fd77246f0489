"""Labs made of variations on EA-4/02's example S2: three differences of 10, 30 and 20 mg give +25 mg."""

import os
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from jjg.procedures.core.document import Change, changed
from jjg.sessions.archive.index import Index
from jjg.sessions.issue.issuing import issue
from jjg.sessions.issue.reviewing import accept, send_back
from jjg.sessions.issue.voiding import void
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.toml_reading import read_document
from jjg.sessions.store.toml_writing import dumps
from tests.commands import EXAMPLES

BASE = read_document(EXAMPLES / "jjg99-direct-ea402.toml")
LONG_AGO = 1_700_000_000


def cycles(*differences_mg):
    return [{"readings": [0, Decimal(mg) / 1000, Decimal(mg) / 1000, 0]} for mg in differences_mg]


def write(lab, name, day=date(2026, 7, 21), correction_mg=25, changes=(), serial="99064", **record):
    """A session whose weight has that correction; `changes` map dotted keys to values."""
    mean_mg = correction_mg - 5
    values = {
        **{
            f"record.{key}": value
            for key, value in {"number": Path(name).name, "date": day, **record}.items()
        },
        "instrument.serial": serial,
        "environment.readings": [
            row | {"at": datetime.combine(day, row["at"].time())} for row in BASE["environment"]["readings"]
        ],
        "standards.0.valid_until": day + timedelta(100),
        "balances.0.valid_until": day + timedelta(100),
        "comparisons.0.cycles": cycles(mean_mg - 10, mean_mg + 10, mean_mg),
        **dict(changes),
    }
    steps = [
        Change(tuple(int(step) if step.isdigit() else step for step in key.split(".")), value)
        for key, value in values.items()
    ]
    path = Path(lab) / "sessions" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dumps(changed(BASE, steps)), encoding="utf-8")
    moment = LONG_AGO + day.toordinal()
    os.utime(path, (moment, moment))
    return path


def with_check_weight(correction_mg):
    """Changes that add a borrowed weight C."""
    comparison = BASE["comparisons"][0] | {"b": ["C"], "cycles": cycles(correction_mg - 5)}
    return {"weights.1": {"id": "C", "nominal": "10 kg", "borrowed": True}, "comparisons.1": comparison}


def with_cracked_weight():
    """Changes that add a second weight, which fails."""
    return {"weights.1": {"id": "Y", "nominal": "10 kg", "defect": "cracked"}}


def write_lab(lab, **tables):
    Path(lab).mkdir(parents=True, exist_ok=True)
    (Path(lab) / "lab.toml").write_text(dumps({"name": "Simulated laboratory", **tables}), encoding="utf-8")
    return open_lab(lab)


def issued(lab, path, number=None):
    if not (lab / "lab.toml").exists():
        write_lab(lab)
    with Editor(path, "V08") as editor:
        return issue(editor, open_lab(lab), "V08", number, "V09")


def reviewed(path, by="V09", reason=None):
    """Accepted, or returned where there is a reason."""
    with Editor(path, by) as editor:
        send_back(editor, by, reason) if reason else accept(editor, by)
    return path


def voided(lab, path):
    with Editor(path, "V08") as editor:
        void(editor, open_lab(lab), "begun by mistake")
    return path


def indexed(lab):
    index = Index(open_lab(lab))
    index.refresh()
    return index


def names(entries):
    return [entry.path.stem for entry in entries]
