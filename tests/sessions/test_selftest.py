import sys
from datetime import date

import pypdf
import pytest
import typst

from jjg import __version__
from jjg.calc import air, water
from jjg.procedures.core.limits import Limit
from jjg.tui.cli.dispatch import dispatch


def test_the_report_is_dated_and_names_its_sources(capsys, tmp_path):
    today = date.today()
    assert dispatch(["selftest", "-o", str(tmp_path / "report.pdf")]) == 0
    printed = capsys.readouterr().out
    report = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages)
    assert "-8.449" in printed and "−8.449" in report
    for text in (printed, report):
        assert str(today) in text or str(date.today()) in text
        for part in (
            __version__,
            "NIST",
            "EA-4/02",
            "CIPM",
            "JJG 259",
            "JJG 239",
            "JJG 451",
            "PASSED",
        ):
            assert part in text


@pytest.mark.parametrize(
    ("owner", "name", "fault"),
    [
        (air, "_GAS_CONSTANT", 8.3145),
        (water, "_RISING", (998.2,)),
        (Limit, "holds", lambda self, value: True),
    ],
)
def test_a_fault_in_the_program_is_found(owner, name, fault, monkeypatch, capsys):
    monkeypatch.setattr(owner, name, fault)
    assert dispatch(["selftest"]) == 1
    printed = capsys.readouterr().out
    assert "DIFFERS" in printed
    assert "FAILED" in printed


def test_a_typst_that_makes_no_pdf_fails_it(monkeypatch, capsys):
    monkeypatch.setattr(typst, "compile", lambda source, output: None)  # as an older one, with fewer options
    assert dispatch(["selftest"]) == 1
    assert "TypeError" in capsys.readouterr().out


def test_without_typst_it_passes_and_says_what_is_lacking(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert dispatch(["selftest"]) == 0
    assert "cannot make PDFs" in capsys.readouterr().out
