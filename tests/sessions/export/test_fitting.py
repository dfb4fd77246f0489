"""No number runs out of its cell."""

import io

import pytest
from pypdf import PdfReader

from jjg.procedures.core.documents.model import Merged, Table
from jjg.sessions.export.fitting import fitted
from jjg.sessions.export.writing import render
from jjg.sessions.issue.printed.blocks import blocks_data
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_session
from tests.sessions.export.printing import example, has

DIGIT_EM = 0.555  # the advance of a digit in Noto Sans CJK


def test_a_long_reading_takes_room_from_the_other_columns():
    rows = [[Merged("1", down=2), "A", "1"], ["B", "20000.000012345"]]
    table = fitted(*blocks_data([Table([], rows, (10, 10, 1))]))
    assert table["widths"][2] > 15 * DIGIT_EM * table["size"]
    assert round(sum(table["widths"])) == 482  # 170 mm


def test_many_long_readings_make_the_type_smaller():
    table = fitted(*blocks_data([Table([], [["1000.00000123"] * 9])]))
    assert all(width > 13 * DIGIT_EM * table["size"] for width in table["widths"])
    assert round(sum(table["widths"])) == 482


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("jjg99-full-counterpoise", "(4450 ± 100) kg/m³"),
        ("jjg99-full-initial-fails", "(−0.3333 ～ 0.6667) mg"),
    ],
)
def test_a_value_keeps_its_unit_on_its_line(name, value, lab):
    pdf = render(open_session(example(name)), open_lab(lab), "certificate")
    lines = PdfReader(io.BytesIO(pdf)).pages[-1].extract_text().splitlines()
    assert any(has(line, value) for line in lines)
