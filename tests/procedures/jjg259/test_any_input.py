"""No file that loads makes the judging, its explanation or the form raise."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from jjg.procedures.core.document import Change, changed, value_at
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Cell, Context, Need
from jjg.procedures.core.register import Register
from jjg.procedures.core.report_json import report_json
from jjg.procedures.core.text import LANGUAGES, say
from jjg.sessions.store.opening import open_document
from tests.procedures.jjg259.cases import ELECTRONIC, GRADE_2, NAMES, TWO_PAN, TYPE, VEHICLE, example

EXTREMES = [None, None, 0, -1, Decimal("-273.15"), Decimal("1e30"), Decimal("-1e30"), Decimal("1e-30")]


def keys(node, key=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for step, child in children:
        yield (*key, step)
        yield from keys(child, (*key, step))


def rows_of(opened, report):
    context = Context(opened.procedure.model, opened.document, report, Register(), date(2026, 1, 1))
    pages = opened.procedure.pages(opened.session, context)
    return [row for page in pages for part in page.parts() for row in part.build().rows]


def cells_of(opened, report):
    return [part for row in rows_of(opened, report) for part in row.parts if isinstance(part, Cell)]


def exercise(opened):
    report = opened.evaluate()
    for finding in (*report.conditions, *report.items):
        assert finding.advice or finding.status in ("pass", "not-required")
        words = [*(finding.explain() if finding.explain else ())]
        words += [each for check in finding.checks for each in (check.value_words(), check.limit_words())]
        assert all(isinstance(say(each, lang), str) for each in words for lang in LANGUAGES)
    assert all(report_json(report, lang) for lang in LANGUAGES)
    for cell in cells_of(opened, report):
        if cell.question and (value := value_at(opened.document, cell.key)) is not None:
            cell.question(value)


@pytest.mark.parametrize("name", NAMES)
def test_keys_removed_and_numbers_made_extreme(name):
    random, whole, loaded = Random(name), example(name), 0
    places = list(keys(whole))
    for _ in range(100):
        document = whole
        for key in random.sample(places, random.choice((1, 2, 5, 20))):
            is_number = type(value_at(document, key)) in (int, Decimal) and key[-1] not in ("grade", "format")
            document = changed(document, [Change(key, random.choice(EXTREMES) if is_number else None)])
        try:
            opened = open_document(document)
        except JjgError:
            continue
        loaded += 1
        exercise(opened)
    assert loaded > 50


@pytest.mark.parametrize("name", [TWO_PAN, ELECTRONIC, GRADE_2, VEHICLE, TYPE, "in-use"])
def test_blanking_any_needed_cell_leaves_no_pass(name):
    document = example(name)
    document = changed(
        document, [Change(("environment", "readings"), document["environment"]["readings"][:1])]
    )
    if "wall" in document:
        document = changed(document, [Change(("wall", "thickness_mm"), document["wall"]["thickness_mm"][:1])])
    opened = open_document(document)
    needed = [cell.key for cell in cells_of(opened, opened.evaluate()) if cell.need is Need.NEEDED]
    readings = [key for key in needed if key[-1] not in ("kind", "id", "wetted")]  # the last is only a gap
    assert len(readings) > 8
    for key in readings:
        assert open_document(changed(document, [Change(key, None)])).evaluate().verdict != "pass", key
