from datetime import date, datetime
from decimal import Decimal
from functools import partial

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jjg.procedures.core.errors import JjgError
from jjg.sessions.importers.register.table import read_table
from jjg.sessions.lab import register
from jjg.sessions.lab.folder import change_lab, open_lab
from tests.sessions.archive.labs import write_lab

WEIGHT = {
    "id": "S1", "nominal": "200 g", "class": "E2", "correction_mg": Decimal("-0.035"),
    "uncertainty_mg": Decimal("0.10"), "valid_until": date(2027, 3, 4),
}  # fmt: skip
HEAD = "id,nominal,class,correction (mg),U (mg),valid until\n"
ROW = "S1,200 g,E2,-0.035,0.10,2027-03-04\n"


def read(lab, text, encoding="utf-8"):
    (lab / "table.csv").write_bytes(text.encode(encoding))
    return read_table(lab / "table.csv", open_lab(lab))


def imported(lab, text):
    return register.enter(partial(change_lab, lab, "V01"), read(lab, text).entries)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEAD + ROW, "utf-8-sig"),
        ("id,nominal,class,correction_mg,uncertainty_mg,valid_until\r\n" + ROW, "utf-16"),
        ("标准砝码台账\n单位：某所,日期：今天\n\n编号,标称值/g,等级,修正值（mg）,扩展不确定度U/mg,有效期至\n"
         "Ｓ１,200,E2级,-0.035,±0.10,2027年3月4日\n,,,,,\n合计,200,,,,\n", "gbk"),
        ("ID;Nominal [kg];Class;Correction [µg];Uncertainty [µg];Expiry\n"
         "S1;0,2;e₂;−35;100;2027/3/4\n", "utf-8"),
        ("id\tnominal\tclass\tcorrection\tU\tvalid until\n"
         "\tg\t-\tmg\tmg\t\nS1\t200\tE2\t-0.035\t0.10\t46450\n", "utf-8"),
        ("编号,标称值,等级,约定质量 (g),U,有效期\nS1,200g,E2,199.999965,0.10 mg,2027-03-04\n", "utf-8"),
    ],
)  # fmt: skip
def test_a_table_as_people_write_it(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding).entries == [("standards", WEIGHT)]


def test_a_workbook_with_a_sheet_for_each_kind(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEAD.strip().split(","))
    book.active.append(["S1", "200 g", "E2", -0.035, 0.1, datetime(2027, 3, 4)])
    for rows in (
        [["天平"], ["编号", "最大秤量(kg)", "分度值(mg)", "存放地点"], [101, 5.1, 0.01, "一室"]],
        [["编号", "名称", "不确定度"], ["T1", "温度计", "0.05 °C"]],
        [["编号", "等级", "容积 (L)", "材料"], ["V20", "一等", 20.001, "不锈钢"]],
    ):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    entries, notes = read_table(tmp_path / "all.xlsx", open_lab(tmp_path))
    assert entries == [
        ("standards", WEIGHT),
        ("balances", {"id": "101", "capacity_g": 5100, "division_mg": Decimal("0.01")}),
        ("equipment", {"id": "T1", "name": "温度计", "accuracy": "0.05 °C"}),
        ("standards", {"id": "V20", "grade": 1, "volume_l": Decimal("20.001"), "material": "stainless"}),
    ]
    assert 'sheet 2, row 2: columns not used: "存放地点"' in [note("en") for note in notes]


def test_day_and_month_are_settled_by_the_other_rows(tmp_path):
    entries = read(tmp_path, "id,valid until\nA,04/03/2027\nB,25/03/2027\n").entries
    assert entries[0][1]["valid_until"] == date(2027, 3, 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + ROW + "S2,100 g,E2,nan,0.1,2027-03-04\n", r"row 3: correction \(mg\): .* not a number"),
        (HEAD + ROW + ROW, "row 3: .* is in row 2 too"),
        (HEAD + ROW + "S2,100 g,E9,0,0.1,2027-03-04\n", '"E9" is not known'),
        (HEAD + ROW + "S2,100 g,E2,0,03,0,1,2027-03-04\n", "more fields than headings"),
        (HEAD + ROW + ",100 g,E2,0,0.1,2027-03-04\n", "row 3: it has no id"),
        (HEAD + "S2,100 g,E2,0,0.1,03/04/2027\n", "day and month"),
        (HEAD.replace("correction (mg)", "correction") + ROW, "has no unit"),
        (HEAD.replace("correction (mg)", "correction (L)") + ROW, "not a number in mg"),
        ("id,U (mg),uncertainty (mg),nominal\nS1,1,2,1 g\n", "two columns"),
        (HEAD, "no headings with rows"),
    ],
)
def test_one_mistake_imports_nothing(tmp_path, text, cause):
    before = write_lab(tmp_path).file.read_bytes()
    with pytest.raises(JjgError, match=f"{cause}.*Nothing was imported"):
        imported(tmp_path, text)
    assert (tmp_path / "lab.toml").read_bytes() == before


def test_a_known_entry_is_updated_and_keeps_the_rest(tmp_path):
    connection = {"protocol": "mt-sics", "port": "COM3"}
    write_lab(
        tmp_path,
        balances=[{"id": "B1", "division_mg": 1, "valid_until": "2026/1/1", "connection": connection}],
    )
    (edit,) = imported(tmp_path, "id,valid until\nB1,2027-01-01\n")
    assert edit.words()("en") == "Balances B1: changed Valid until 2026-01-01 → 2027-01-01"
    assert open_lab(tmp_path).register.balances == [
        {"id": "B1", "division_mg": 1, "valid_until": date(2027, 1, 1), "connection": connection}
    ]
    assert [edit.action for edit in imported(tmp_path, "id,valid until\nB1,2027/1/1\n")] == ["unchanged"]


def test_a_new_certificate_does_not_silently_inherit_the_old_ones_values(tmp_path):
    write_lab(tmp_path, standards=[WEIGHT | {"certificate": "old", "k": 3}])
    entries, notes = read(tmp_path, "id,certificate,U (mg),valid until\nS1,new,0.2,2028-01-01\n")
    assert entries[0][1]["k"] == 2
    assert [note("en") for note in notes] == ["row 2: it keeps its old correction_mg; check that"]


def test_an_entry_changed_at_another_bench_is_not_overwritten(tmp_path):
    lab = write_lab(tmp_path, standards=[WEIGHT | {"class": "F1"}])
    with pytest.raises(JjgError, match="changed by someone else"):
        register.replacing(lab, "standards", (WEIGHT, None))


WORDS = [
    *HEAD.strip().split(","),
    *ROW.strip().split(","),
    "",
    "mg",
    "U (k=.)",
    "约定质量 g",
    "等级",
    "d/mg",
    "1e29",
    "k",
]


@given(
    st.lists(st.lists(st.sampled_from(WORDS) | st.text('a1.,"(/ 砝\n', max_size=5), max_size=6), max_size=4)
)
def test_any_table_is_read_or_refused_with_a_message(tmp_path, rows):
    try:
        entries = read(tmp_path, "id," + "\n".join(map(",".join, rows))).entries
    except JjgError as error:
        assert error("zh") != error("en")
    else:
        assert all(register.read_entry(table, values)["id"] for table, values in entries)
