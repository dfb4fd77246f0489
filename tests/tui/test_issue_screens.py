import pytest

from jjg.procedures.core.document import Change
from jjg.sessions.store.opening import open_session
from tests.sessions.issue.labs import ONE_OF_EACH, TANK, copy_in, issued, make_lab
from tests.tui.driving import Driver

UNCHECKED = (("record", "checker"), None)


def test_the_first_issue_asks_who_signs_and_the_next_takes_two_keys(tmp_path):
    lab = make_lab(tmp_path)
    with Driver(tmp_path, copy_in(lab, TANK, UNCHECKED)) as app:
        app.press("f4", "enter")
        app.type("V01\rV03\r")
        assert "own work" in app.text()
        app.type("V02\r\r")
        text = app.wait_for("Written to")
        assert "issued as" in text
        assert sorted(file.name for file in lab.documents.iterdir()) == sorted(
            w for w in text.split() if ".pdf" in w
        )
    second = copy_in(lab, TANK, UNCHECKED, name="second")
    with Driver(tmp_path, second) as app:
        app.press("f4")
        assert "checked by V02, approved by V03" in app.text()
        app.press("enter")
        app.wait_for("Written to")
    session = open_session(second).session
    assert (session.seal.number[-4:], session.record.checker, session.seal.approver) == ("0002", "V02", "V03")


def test_what_is_in_the_way_is_listed_and_a_draft_can_be_printed(tmp_path):
    lab = make_lab(tmp_path)
    with Driver(tmp_path, copy_in(lab, TANK, (("leak",), None), (("record", "client"), None))) as app:
        app.press("f4")
        text = app.text()
        assert "incomplete" in text
        assert "client is missing" in text
        assert "Issue as" not in text
        app.press("down", "down", "enter")
        app.wait_for("Written to")
        assert [file.name.startswith("draft") for file in lab.documents.iterdir()] == [True]


def test_a_required_review_is_returned_mended_accepted_and_issued(tmp_path):
    lab = make_lab(tmp_path, "review_required = true")
    with Driver(tmp_path, copy_in(lab, TANK, UNCHECKED)) as app:
        app.press("f4", "enter", "ctrl+r")
        app.type("V02\rsoak longer\r")
        assert "returned by V02" in app.text()
        assert "Issue as" not in app.text()
        app.press("escape")
        app.form.desk.apply([Change(("environment", "soak_h"), 7)], "typed")
        app.press("f4", "enter")
        text = app.text()
        assert "soak longer" in text
        assert "Changed values" in text
        app.press("ctrl+y", "enter")
        assert "accepted by V02" in app.text()
        app.type("\rV03\r")
        app.wait_for("Written to")
        assert app.editor.state.session.seal.approver == "V03"


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize(
    ("example", "reading"),
    list(zip(ONE_OF_EACH, ["readings", "levels_mm", "test_kg", "test_kg"], strict=True)),
)
def test_the_review_shows_every_reading_whole(tmp_path, example, reading, lang):
    def under(node, is_under=False):
        if isinstance(node, dict):
            return [found for key, value in node.items() for found in under(value, key == reading)]
        if isinstance(node, list):
            return [found for value in node for found in under(value, is_under)]
        return [str(node)] if is_under else []

    path = copy_in(make_lab(tmp_path), example)
    with Driver(tmp_path, path, lang=lang, size=(80, 2000)) as app:
        app.choose("review" if lang == "en" else "核验")
        words = set(app.text().split())
    wanted = set(under(open_session(path).document))
    assert wanted
    assert wanted <= words


def test_an_issued_session_is_reprinted_and_revised(tmp_path):
    lab = make_lab(tmp_path)
    with Driver(tmp_path, issued(lab)) as app:
        app.press("f4", "down", "enter")
        app.wait_for("2026-0001-certificate.pdf")
        app.press("end", "enter")
        app.type("a slip\r")
        assert app.editor.path.name == f"{TANK}-R1.toml"
        assert app.editor.read_only is None
        assert app.editor.state.session.revision.reason == "a slip"


def test_a_changed_file_offers_no_documents(tmp_path):
    path = issued(make_lab(tmp_path))
    path.write_text(path.read_text("utf-8").replace("soak_h = 5", "soak_h = 6"), "utf-8")
    with Driver(tmp_path, path) as app:
        app.press("f4")
        assert "CHANGED" in app.text()
        assert "Reprint" not in app.text()
