"""The checks of a standard from an empty lab to their verdicts, by keys alone."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from jjg.procedures.registry import PROCEDURES
from jjg.sessions.store.toml_writing import dumps
from tests.tui.driving import Driver

TEN = ["1.3", "0.7", "1.3", "0.7", *["1.0"] * 6]  # s is 0.2


def enter(app, *values):
    app.type("".join(f"{value}\r" for value in values))


def begin(app, kind, *more, name="F1 set", what="200 g"):
    app.type("5")
    enter(app, kind, name, what, "mg", *more)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_repeatability_that_has_grown_asks_about_the_uncertainty(tmp_path, lang):
    with Driver(tmp_path, lang=lang) as app:
        begin(app, "", "0.1")
        enter(app, *TEN)
        assert app.form.controller.cursor.cell.key == ("repeatability", "uncertainty_still_serves")
        enter(app, "y")
        report = app.editor.report()
        assert (report.verdict, report.items[0].values["s"]) == ("pass", Decimal("0.2"))


def test_a_slipped_decimal_point_is_questioned(tmp_path):
    with Driver(tmp_path) as app:
        begin(app, "", "")
        enter(app, *TEN[:5], "100")
        assert "100 is far from the other values" in app.text()


def test_a_comparison_with_a_reference(tmp_path):
    with Driver(tmp_path) as app:
        begin(app, "comparison")
        enter(app, "1.0", "0.3", "0.5", "0.4")
        assert (app.editor.report().verdict, app.editor.report().items[0].values["en"]) == ("pass", 1)


def test_stability_takes_last_years_values_from_the_archive(tmp_path):
    last = PROCEDURES["jjf1033"].samples.finished(Random(1), date.today() - timedelta(365), "0")
    last["repeatability"] = {"values": [Decimal(value) for value in TEN]}
    (tmp_path / "sessions").mkdir()
    (tmp_path / "sessions" / "last.toml").write_text(dumps(last), encoding="utf-8")
    with Driver(tmp_path) as app:
        app.settle()
        begin(app, "stability", "", name=last["instrument"]["name"], what=last["instrument"]["object"])
        enter(app, "0.1", *["1.05"] * 10)
        app.press("ctrl+t")
        enter(app, "1")
        report = app.editor.report()
        assert (report.verdict, report.items[0].values["change"]) == ("pass", Decimal("0.05"))


def test_a_new_standards_next_group_is_questioned_if_it_comes_too_soon(tmp_path):
    with Driver(tmp_path) as app:
        begin(app, "stability", "y")
        enter(app, "0.1", *TEN)
        app.press("pageup", "ctrl+n")
        app.call(lambda: app.form.go_to(("stability", "groups", 1, "date")))
        enter(app, date.today() + timedelta(30))
        assert "The time between groups is 30 d and must be > 30 d" in app.text()
