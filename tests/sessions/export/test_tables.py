import csv
import io
import json
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest

from jjg.procedures.core.document import Change, changed
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.limits import Limit
from jjg.sessions.export.result_lines import session_results
from jjg.sessions.export.writing import Options, render
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_document, open_session
from jjg.tui.cli.dispatch import dispatch
from tests.commands import copy_example
from tests.sessions.issue.labs import EXAMPLES, ONE_OF_EACH, TANK, copy_in, issued, make_lab

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


@pytest.fixture
def lab(tmp_path):
    return make_lab(tmp_path / "lab")


def csv_rows(path, lab):
    return list(csv.DictReader(io.StringIO(render(open_session(path), lab, "csv").decode("utf-8-sig"))))


def workbook(path, lab):
    return openpyxl.load_workbook(io.BytesIO(render(open_session(path), lab, "xlsx", Options(lang="en"))))


def sheet_rows(sheet):
    head, *rows = sheet.values
    return [dict(zip(head, row, strict=True)) for row in rows]


def dcc(path, lab):
    return ElementTree.fromstring(render(open_session(path), lab, "dcc"))


@pytest.mark.parametrize("example", ONE_OF_EACH)
def test_every_value_of_check_is_read_back(lab, example, capsys):
    path = issued(lab, example)
    dispatch(["check", "--json", str(path)])
    items = json.loads(capsys.readouterr().out)["items"]
    wanted = [
        (i["id"], i["subject"] or "", name, value) for i in items for name, value in i["values"].items()
    ]
    assert wanted
    in_csv = [(r["id"], r["subject"], r["quantity"], r["full_value"]) for r in csv_rows(path, lab)]
    in_xlsx = [
        (r["id"], r["subject"] or "", r["quantity"], r["full_value"])
        for r in sheet_rows(workbook(path, lab)["Checks"])
    ]
    quantities = dcc(path, lab).iterfind(".//dcc:result/dcc:data/dcc:quantity[si:real]", NAMESPACES)
    in_dcc = {(q.get("refType"), float(q.findtext("si:real/si:value", None, NAMESPACES))) for q in quantities}
    for *name, value in wanted:
        assert value in [float(row[3]) for row in in_csv if list(row[:3]) == name and row[3]]
        assert pytest.approx(value, rel=1e-14) in [row[3] for row in in_xlsx if list(row[:3]) == name]
        assert name[0] in ("mass", "density") or (f"jjg_{name[2]}", value) in in_dcc


def test_a_correction_is_rounded_with_its_uncertainty(lab):
    """The 5 kg is -8.4634 mg, with U = 0.4287 mg; the 1 kg is 1.7092 mg, with U = 0.095997 mg."""
    path = EXAMPLES / "jjg99-direct-nist.toml"
    stated = {
        (row["subject"], row["quantity"]): row["value"] for row in csv_rows(path, lab) if row["id"] == "mass"
    }
    assert [stated["5kg", name] for name in ("correction_mg", "uncertainty_mg", "k")] == [
        "-8.46",
        "0.43",
        "2",
    ]
    assert [stated["MetA_1kg", name] for name in ("correction_mg", "uncertainty_mg")] == ["1.709", "0.096"]
    row = next(row for row in sheet_rows(workbook(path, lab)["Results"]) if row["id"] == "mass")
    assert [row[name] for name in ("nominal_mg", "correction_mg", "uncertainty_mg")] == [
        5_000_000,
        -8.46,
        0.43,
    ]
    real = dcc(path, lab).find(".//dcc:quantity[@refType='jjg_correction_mg']/si:real", NAMESPACES)
    assert "".join(real.itertext()).split() == ["-8.46", r"\milli\gram", "0.43", "2", "0.9545"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "#N/A", "007", '<a>&"\x1b[0m'])
def test_a_name_stays_text(lab, name):
    path = copy_in(lab, TANK, (("record", "client"), name))
    shown = name.replace("\x1b", "\ufffd")
    cells = [cell for sheet in workbook(path, lab) for row in sheet for cell in row]
    assert [cell.data_type for cell in cells if cell.value == shown] == ["s", "s"]
    assert not [cell for cell in cells if cell.data_type in "fe"]
    assert csv_rows(path, lab)[0]["client"] == ("'" if name[0] in "=+-@" else "") + shown
    assert dcc(path, lab).findtext(".//dcc:customer/dcc:name/dcc:content", None, NAMESPACES) == shown


@pytest.mark.parametrize("example", ONE_OF_EACH)
def test_no_value_is_labelled_by_its_key(example):
    found = session_results(open_session(EXAMPLES / f"{example}.toml"))[1]
    assert [line.quantity for one in found for line in one.lines if line.label == line.quantity] == []


def test_readings_keep_their_digits(lab):
    cells = {key.value: value for key, value in workbook(copy_in(lab), lab)["Readings"]}
    volume = cells["standards[1].volume_l"]
    assert (volume.value, volume.number_format) == (20, "0.000")


def test_a_draft_is_marked_and_an_issue_is_named(lab):
    def marks(path):
        summary = dict(workbook(path, lab)["Summary"].values)
        identifier = dcc(path, lab).findtext(".//dcc:uniqueIdentifier", None, NAMESPACES)
        return [csv_rows(path, lab)[0]["certificate"], summary["certificate"], identifier]

    assert all("DRAFT" in mark for mark in marks(copy_in(lab)))
    assert marks(issued(lab)) == ["2026-0001"] * 3


def test_an_issued_session_is_exported_from_its_seal(lab, monkeypatch):
    opened = open_session(issued(lab))
    before = [render(opened, lab, kind) for kind in ("csv", "dcc")]
    monkeypatch.setattr(Limit, "holds", lambda self, value: False)
    assert opened.evaluate().verdict != "pass"
    assert {row["verdict"] for row in csv_rows(lab.sessions / f"{TANK}.toml", lab)} == {"pass"}
    assert before == [render(opened, lab, kind) for kind in ("csv", "dcc")]
    altered = open_document(changed(opened.document, [Change(("environment", "soak_h"), Decimal(6))]))
    for kind in ("xlsx", "csv", "dcc"):
        with pytest.raises(JjgError, match="changed since"):
            render(altered, lab, kind)


@pytest.mark.parametrize("procedure", ["jjg99", "jjg259", "jjg239", "jjg451"])
def test_an_empty_session_gives_tables_but_no_dcc(lab, procedure):
    opened = open_document({"format": 1, "procedure": procedure, "kind": "initial"})
    assert b"incomplete" in render(opened, lab, "csv")
    assert render(opened, lab, "xlsx").startswith(b"PK")
    with pytest.raises(JjgError, match="must have a date"):
        render(opened, lab, "dcc")


def test_a_sheet_that_would_overflow_is_refused_not_cut(tmp_path, monkeypatch):
    monkeypatch.setattr("jjg.sessions.export.tables._ROWS_A_SHEET", 20)
    opened = open_session(copy_example("jjg99-direct-f1-set", tmp_path))
    with pytest.raises(JjgError, match="too many rows"):
        render(opened, open_lab(tmp_path), "xlsx")
