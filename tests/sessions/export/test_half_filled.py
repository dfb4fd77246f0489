"""Any session that opens has a record."""

import copy
import json
import random
from decimal import Decimal

import pytest

from jjg.procedures.core.errors import JjgError
from jjg.sessions.export.writing import render
from jjg.sessions.issue.printed.content import document_content
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_document, open_session
from tests.sessions.export.printing import EXAMPLES, has, pages_of

ODD = [Decimal(0), Decimal(-1), Decimal("1e12"), Decimal("1e-12")]


def damage(node, chance, dice):
    """Blank some values, and make some numbers absurd."""
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        value = node[key]
        if key not in ("format", "procedure", "kind", "id") and dice.random() < chance:
            if isinstance(value, Decimal) and dice.random() < 0.4:
                node[key] = dice.choice(ODD)
            elif isinstance(node, dict):
                del node[key]
            else:
                node[key] = {} if isinstance(value, dict) else ""
        elif isinstance(value, dict | list):
            damage(value, chance, dice)


def assert_rectangular(table):
    """Merged cells included, every row fills the table's columns."""
    for rows in (table["head"], table["rows"]):
        filled = [0] * len(rows)
        for place, row in enumerate(rows):
            for cell in row:
                across, down = (cell["across"], cell["down"]) if isinstance(cell, dict) else (1, 1)
                for below in range(down):
                    filled[place + below] += across
        assert set(filled) <= {len(table["widths"])}, table


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_content_of_damaged_examples(path, lab):
    whole, dice, opened_lab = open_session(path).document, random.Random(path.stem), open_lab(lab)
    for chance in (0, 0.01, 0.02, 0.05, 0.05, 0.1, 0.2, 0.4):
        damage(document := copy.deepcopy(whole), chance, dice)
        try:
            opened = open_document(document)
        except JjgError:
            continue
        report = opened.evaluate()
        content = document_content(opened, report, opened_lab)
        assert json.loads(json.dumps(content)) == content
        passed = [its.verdict for its in report.subjects or [report]]
        assert ("certificate" in content) == ("pass" in passed)
        for block in [*content["record"], *content.get("notice", {}).get("blocks", ())]:
            if block["kind"] == "table":
                assert_rectangular(block)


@pytest.mark.parametrize("procedure", ["jjg99", "jjg259", "jjg239", "jjg451"])
def test_an_empty_session_has_a_record_even_without_a_lab(procedure, tmp_path):
    opened = open_document({"format": 1, "procedure": procedure, "kind": "initial"})
    assert has(pages_of(render(opened, open_lab(tmp_path / "none"), "record"))[0], "检定尚未完成")
