"""Finished sessions with round numbers, to be changed one value at a time."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from jjg.procedures.core.document import Change, changed
from jjg.procedures.core.form import Context
from jjg.procedures.core.register import Register
from jjg.sessions.store.opening import open_document
from jjg.sessions.store.toml_reading import read_document

EXAMPLES = Path(__file__).parents[2] / "examples"
TODAY = date(2026, 1, 11)
VACUUM = read_document(EXAMPLES / "jjg239-grade2.toml")
TANK = read_document(EXAMPLES / "jjg451-tank-gauge.toml")


def key(path):
    return tuple(int(step) if step.isdigit() else step for step in path.split("."))


def exact(value):
    if isinstance(value, list):
        return [exact(each) for each in value]
    if isinstance(value, dict):
        return {name: exact(each) for name, each in value.items()}
    return Decimal(str(value)) if isinstance(value, float) else value


def edited(document, changes):
    """`changes` maps dotted keys, whose rows count from 0, to values; None removes."""
    return changed(document, [Change(key(path), exact(value)) for path, value in changes.items()])


def judge(document, changes=None):
    return open_document(edited(document, changes or {})).evaluate()


def status(document, changes, id_, subject=None):
    return judge(document, changes).find(id_, subject).status


def falls(*runs):
    return [{"distance_mm": distance, "time_s": time} for distance, time in runs]


def points(document, trims_g):
    """Six points of equal loads. The trims are per kg, so that 1 g on the gauge is 0.1 % of area."""
    name, pressures = ("pressure_kpa", (110, 160, 210))
    if document["procedure"] == "jjg239":
        name, pressures = ("pressure_mpa", (0.15, 0.2, 0.25))
    rows = [(p, Decimal(kg)) for p, kg in zip(pressures, ("0.5", "1", "1.5"), strict=True)]
    steps = zip(rows + rows[::-1], trims_g, strict=True)
    return [{name: p, "test_kg": kg, "standard_kg": kg, "test_trim_g": trim * kg} for (p, kg), trim in steps]


def blocks(document):
    """Every block of the form, in its order."""
    opened = open_document(document)
    context = Context(opened.procedure.model, document, opened.evaluate(), Register(), TODAY)
    return [part.build() for page in opened.procedure.pages(opened.session, context) for part in page.parts()]
