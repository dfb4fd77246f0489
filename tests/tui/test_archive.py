"""The archive's commands and screens."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest

from jjg.sessions.archive import sample_years
from jjg.sessions.archive.history import histories_for
from jjg.sessions.archive.index import Query
from jjg.sessions.archive.register_updates import offers_for
from jjg.sessions.lab.folder import open_lab
from jjg.tui import demo
from jjg.tui.lines import plain_text, width_of
from jjg.tui.plot import plot
from tests.sessions.archive.labs import BASE, indexed, with_check_weight, write, write_lab
from tests.tui.driving import Driver

TODAY = date.today()
TABLE = "id,nominal,class,correction (mg),U (mg),valid until\nS9,200 g,E2,0.035,0.10,2040-03-04\n"


@pytest.fixture
def lab(tmp_path):
    """A weight that gains 100 mg a year and is due in about ten days; one that failed; a broken file."""
    soon = {"valid_until": TODAY + timedelta(5)}
    write_lab(
        tmp_path,
        standards=[BASE["standards"][0] | soon],
        balances=[BASE["balances"][0] | {"valid_until": date(2060, 1, 1)}],
    )
    for n in range(5):
        day = TODAY - timedelta(355 + round(365.25 * (4 - n)))
        write(tmp_path, f"y{n}", day, 100 * n, with_check_weight(n % 2), client="华东制药厂")
    write(tmp_path, "bad", TODAY, 900, serial="F-1", client="[b]\x1b[31mLtd")
    (tmp_path / "sessions" / "torn.toml").write_text("format = ")
    return tmp_path


@pytest.fixture
def jjg(lab, command):
    def run(*words):
        status, out, err = command("--lab", lab, *words)
        return status, [json.loads(line) for line in out.splitlines()] if "--json" in words else out, err

    return run


def test_list(jjg, lab):
    status, rows, _ = jjg("list", "--json")
    assert (status, [row.get("verdict") for row in rows]) == (0, ["fail", *["pass"] * 5, None])
    assert rows[-1].keys() == {"file", "error"}
    assert (
        rows[0].items()
        >= {"file": str(lab / "sessions" / "bad.toml"), "date": str(TODAY), "serial": "F-1"}.items()
    )
    _, out, err = jjg("list")
    assert "\x1b" not in out and "[b]?[31mLtd" in out and "broken" in out and "torn.toml: line 1" in err
    assert jjg("list", "东制", "y3")[1].count("华东制药厂") == 1


def test_a_recall_says_what_it_cannot_know(jjg):
    _, rows, err = jjg(
        "list", "--standard", "S", "--from", TODAY - timedelta(800), "--until", TODAY - timedelta(1), "--json"
    )
    assert [row["number"] for row in rows] == ["y4", "y3"]
    assert "may have used it too: 1" in err
    assert "check the id" in jjg("list", "--standard", "SS")[2]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["list", "--from", "3/4/2026"], "--from: day and month"),
        (["list", "--from", "2026-02-01", "--until", "2026-01-01"], "swap"),
        (["list", "--lab", "no/such/lab"], "no such lab folder"),
        (["history", "9906"], "did you mean 99064"),
        (["register", "--import", "absent.csv"], "no such file"),
    ],
)
def test_wrong_usage_is_named(jjg, words, cause):
    status, _, err = jjg(*words)
    assert status == 2 and cause in err


def test_due(jjg):
    assert [row["id"] or row["serial"] for row in jjg("due", "--json")[1]] == ["S", "99064", "B"]
    assert [(row["table"], row["days"]) for row in jjg("due", "--days", 5, "--json")[1]] == [("standards", 5)]
    assert "in 5 d" in jjg("due")[1]


def test_history(jjg):
    rows = jjg("history", "99064", "--json")[1]
    assert [round(row["results"][0]["value"]) for row in rows] == [0, 100, 200, 300, 400]
    assert rows[0]["results"][0]["drift_per_year"] == pytest.approx(100, abs=0.1)
    assert "drift +100 mg a year; at that rate, at its limit in 0.4 years" in jjg("history", "99064")[1]
    assert "Check standard C (M1)" in jjg("history", "c")[1]


def test_register(jjg, lab):
    (lab / "t.csv").write_text(TABLE)
    assert jjg("register", "--import", lab / "t.csv")[1].endswith("1 added, 0 changed, 0 unchanged\n")
    assert (
        jjg("register", "--from-session", lab / "sessions" / "y4.toml", "--json")[1][0]["action"] == "added"
    )
    assert [row["id"] for row in jjg("register", "--json")[1]] == ["S", "S9", "99064-X", "B"]
    assert "200 g  E2  0.035 mg" in jjg("register")[1]


def test_the_plot_puts_each_result_at_its_height_and_date(lab):
    series = histories_for(indexed(lab), "99064")[0].series[0]
    points = [point._replace(low=0, high=400, value=min(point.value, 400)) for point in series.points]
    points[1] = points[1]._replace(within=False)
    rows = [plain_text(line).partition("│")[2] for line in plot(series._replace(points=points), 48, 6)]
    assert [max(row.find("●"), row.find("✗")) for row in rows[:5]] == [41, 31, 21, 11, 1]
    assert "✗" in rows[3] and rows[0].startswith("──") and rows[4].endswith("──")


def test_searching_previewing_and_opening_change_nothing(lab):
    files = {path: path.read_bytes() for path in (lab / "sessions").glob("*.toml")}
    with Driver(lab) as app:
        app.type("a")
        app.wait_for("Verdict: ✗ fail")
        app.press("end")
        assert "broken" in app.wait_for("not valid TOML")
        app.type("东制 y2")
        assert "1 / 1" in app.wait_for("200 ± 59 mg")
        app.press("enter")
        assert app.editor.path.name == "y2.toml"
    assert {path: path.read_bytes() for path in files} == files


def test_filters_and_files_added_meanwhile(lab):
    with Driver(lab) as app:
        app.type("a")
        app.settle()
        app.press("f2")
        write(lab, "late", TODAY, 950, serial="F-2")
        app.type("\r\r\rfail\r\r\r")
        text = app.wait_for("F-2")
        assert "Verdict fail" in text and "99064" not in text
        app.press("ctrl+d")
        assert "99064" in app.text()


def test_a_passed_set_is_entered_from_the_archive(lab):
    with Driver(lab) as app:
        app.type("ay4")
        app.settle()
        app.press("f5")
        assert "Standards 99064-X: added" in app.text()
        assert len(open_lab(lab).register.standards) == 1
        app.press("enter")
        assert app.shell.lab.register.standards[1]["correction_mg"] == 400


def test_history_and_due_screens_lead_on(lab):
    with Driver(lab) as app:
        app.type("h")
        app.wait_for("drift +100 mg a year")
        app.press("enter")
        app.settle()
        app.press("up", "enter")
        assert app.editor.path.name == "y3.toml"
    with Driver(lab) as app:
        app.type("d")
        assert "within 90 days: 2" in app.settle()
        app.press("f2", "f2")
        assert "all: 3" in app.text()
        app.press("end", "enter")
        assert "[Balances]" in app.text()


def test_the_register_is_added_to_edited_and_removed_from(lab):
    def standards():
        return open_lab(lab).register.standards

    with Driver(lab) as app:
        app.press("r", "ctrl+n", "enter")
        app.type("S\r200g\rE2\r0.035\r0.10\r\r\rC-1\r2040/1/2\r")
        assert "there is a" in app.text()
        app.type("S2\r")
        app.press("ctrl+s")
        assert standards()[1] == {
            "id": "S2", "nominal": "200 g", "class": "E2", "correction_mg": Decimal("0.035"),
            "uncertainty_mg": Decimal("0.10"), "certificate": "C-1", "valid_until": date(2040, 1, 2),
        }  # fmt: skip
        app.type("S2\r\r\r\r0.04\r")
        app.press("ctrl+s")
        assert standards()[1]["correction_mg"] == Decimal("0.04")
        app.press("ctrl+d", "enter")
        assert len(standards()) == 2
        app.press("ctrl+d", "down", "enter")
        assert [entry["id"] for entry in standards()] == ["S"]


def test_the_register_imports_estimates_recalls_and_charts(lab):
    (lab / "t.csv").write_text(TABLE)
    with Driver(lab) as app:
        app.press("r", "f2")
        app.type("t.csv\r\r")
        assert "S9" in app.text()
        app.press("right", "f3")
        app.wait_for("6 series, 12 degrees of freedom")
        app.press("enter")
        assert open_lab(lab).register.balances[0]["repeatability_mg"] == 10
        app.press("f4")
        app.wait_for("1 / 6")
        app.press("escape", "left", "left", "enter")
        app.wait_for("Check standard C (M1)")


def test_a_mistake_in_the_register_is_shown_and_can_be_mended(tmp_path):
    write_lab(tmp_path, balances=[{"id": "B1", "division_mg": "fine", "connection": {"protocol": "sbi"}}])
    with Driver(tmp_path) as app:
        app.press("r", "right")
        assert "not a number" in app.text()
        app.type("\r\r\r0.1\r")
        app.press("ctrl+s")
    assert open_lab(tmp_path).register.balances == [
        {"id": "B1", "division_mg": Decimal("0.1"), "connection": {"protocol": "sbi"}}
    ]


@pytest.mark.parametrize(("size", "lang"), [((80, 24), "zh"), ((200, 50), "en"), ((30, 8), "en")])
@pytest.mark.parametrize("empty", [False, True])
def test_every_screen_draws_at_any_size(lab, size, lang, empty):
    with Driver(lab / "empty" if empty else lab, lang=lang, size=size) as app:
        for keys in (["a", "f4"], ["h", "enter", "right"], ["d", "f2"], ["r", *["right"] * 4, "enter"]):
            for key in keys:
                app.press(key)
                app.settle()
                body = app.shell.screen.body(size[0], size[1] - 2)
                assert 0 < max(map(width_of, body)) <= max(size[0], 80)
            while len(app.shell.screens) > 1:
                app.shell.pop()


def test_the_demo_has_something_for_every_screen(tmp_path):
    lab = write_lab(tmp_path, **demo.lab_document(TODAY))
    sample_years.fill(tmp_path, TODAY)
    index = indexed(tmp_path)
    entries = index.search(Query())
    assert {entry.verdict for entry in entries} == {"pass", "fail"} and any(entry.issued for entry in entries)
    assert {due.own for due in index.due(TODAY, 30)} == {True, False}
    for number in ("99", "259", "239", "451"):
        assert histories_for(index, f"SIM-{number}-1")[0].series[0].drift
    assert any(histories_for(index, name)[0].series[0].centre is not None for name in index.check_standards())
    for table in ("standards", "balances"):
        assert any(offers_for(index, table, entry) for entry in getattr(lab.register, table))
