"""Labels, and the QR codes on them and on the certificate."""

import io
import re

import pytest
from pypdf import PdfReader

from jjg.procedures.core.errors import JjgError
from jjg.sessions.export import labels, pdf
from jjg.sessions.export.printout import printout_of
from jjg.sessions.export.writing import Options, render
from jjg.sessions.store.opening import open_session
from tests.sessions.export.printing import has, pages_of
from tests.sessions.issue.labs import copy_in, issued, make_lab

BATCH = "jjg99-direct-batch"
PT_PER_MM = 72 / 25.4


def scanned(svg):
    """What another program, ZXing, reads from the picture."""
    zxing = pytest.importorskip("zxingcpp")
    size, dot = int(re.search(r'width="(\d+)"', svg)[1]), 4
    dark, x, y = set(), 0, 0
    for command, first, second in re.findall(
        r"([Mmh])(-?\d+)(?: (-?\d+))?", re.search(r' d="(.*?)"', svg)[1]
    ):
        if command == "h":
            dark |= {(x + n, y) for n in range(int(first))}
        x, y = x + int(first), y + int(second or 0)
    side = range(size * dot)
    pixels = bytes(0 if (across // dot, down // dot) in dark else 255 for down in side for across in side)
    return zxing.read_barcode(memoryview(pixels).cast("B", (len(side), len(side)))).text


def test_a_label_for_each_piece_that_passed(tmp_path):
    lab = make_lab(tmp_path)
    (sheet,) = pages_of(render(open_session(issued(lab, BATCH)), lab, "label"))
    assert [has(sheet, f"59247；20kg/{n}") for n in (1, 2, 3, 4)] == [True, True, False, True]
    assert has(sheet, "砝码 M1 等级；20 kg 编号")
    assert has(sheet, "证书号 2026-0001 检定日期 2026-08-30 有效期至 2027-08-29 检定员 V01")
    assert not has(sheet, "草稿")


def test_the_codes_hold_the_number_and_the_digest(tmp_path):
    lab = make_lab(tmp_path)
    opened = open_session(issued(lab, BATCH))
    printout, digest = printout_of(opened, lab), opened.session.seal.digest
    codes = [scanned(document["qr"]) for document in pdf.certificate_documents(printout)]
    assert codes == [f"2026-0001 {digest}", f"2026-0001-T {digest}"]
    assert scanned(labels.labels_of(printout, lab, each=True)[2]["qr"]) == f"2026-0001-4 {digest}"


def test_or_the_address_that_the_laboratory_had_at_issue(tmp_path):
    path = issued(make_lab(tmp_path, 'lookup_address = "https://lab.example/查询?no={number}"'))
    (certificate,) = pdf.certificate_documents(printout_of(open_session(path), make_lab(tmp_path)))
    assert scanned(certificate["qr"]) == "https://lab.example/%E6%9F%A5%E8%AF%A2?no=2026-0001"


def test_a_roll_has_a_page_of_the_labels_size_for_each(tmp_path):
    lab = make_lab(tmp_path, '[labels]\npaper = "roll"\nwidth_mm = 40\nheight_mm = 20')
    path = copy_in(lab, BATCH, (("instrument", "name"), "很长的名称" * 20))
    pages = PdfReader(io.BytesIO(render(open_session(path), lab, "label"))).pages
    assert [[round(side / PT_PER_MM) for side in page.mediabox[2:]] for page in pages] == [[40, 20]] * 3
    assert all(has(page.extract_text(), "草稿") for page in pages)


def test_a_sheet_is_centred_and_used_labels_are_skipped(tmp_path):
    lab = make_lab(tmp_path, "[labels]\nwidth_mm = 63.5\nheight_mm = 38.1\ngap_across_mm = 2.5")
    places = lab.settings.labels.places_mm()
    assert (len(places), places[0], places[4]) == (21, (7.25, 15.15), (73.25, 53.25))
    pages = pages_of(render(open_session(copy_in(lab, BATCH)), lab, "label", Options(skip=20)))
    assert [page.count("合格证") for page in pages] == [1, 2]


@pytest.mark.parametrize(
    ("example", "more", "why"),
    [
        ("jjg259-lower-grade", "", "Nothing has passed"),
        ("jjg259-in-use", "", "Nothing has passed"),
        ("jjg451-zero-moved", "", "not finished"),
        (BATCH, "[labels]\ncolumns = 5", "labels.columns: the labels do not fit; give 1 to 4"),
        (BATCH, "[labels]\nwidth_mm = 0", "labels.width_mm"),
    ],
)
def test_refusals(example, more, why, tmp_path):
    lab = make_lab(tmp_path, more)
    with pytest.raises(JjgError, match=why):
        render(open_session(copy_in(lab, example)), lab, "label")
