"""The keys of the walk-throughs lead where the guide says, and it shows every picture that they take."""

import json

import pytest

from tests.commands import ROOT, jjg

guide = pytest.importorskip("tools.guide", reason="needs a pseudo-terminal", exc_type=ImportError)


def done(job, page, lab, lang):
    """The sessions that are in the lab afterwards."""
    pictures = []
    job(lab, lang, lambda name, _: pictures.append(name))
    text = (ROOT / "docs" / "guide" / f"{page}{'.zh' * (lang == 'zh')}.md").read_text(encoding="utf-8")
    assert pictures
    assert [name for name in pictures if f"/{name}.svg" not in text] == []
    listed = jjg("--lab", lab, "list", "--json").stdout
    return [json.loads(line) for line in listed.splitlines()]


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_from_an_empty_lab_to_a_first_certificate(lang, tmp_path):
    (session,) = done(guide.first_certificate, "first-certificate", tmp_path / "lab", lang)
    assert (session["state"], session["serial"], session["passed"]) == ("issued", "7731", 3)
    result = json.loads(jjg("check", "--json", tmp_path / "lab" / session["file"]).stdout)
    masses = {item["subject"]: item["values"] for item in result["items"] if item["id"] == "mass"}
    # The guide's own sum: B - A is 0.29 mg, and the standard's correction is -0.04 mg.
    assert masses["200g"]["correction_mg"] == pytest.approx(0.25, abs=0.001)


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_a_quick_check_saves_nothing(lang, tmp_path):
    (tmp_path / "lab").mkdir()
    assert done(guide.quick_check, "quick-check", tmp_path / "lab", lang) == []


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_a_days_reviewing(lang, tmp_path):
    sessions = done(guide.reviewing, "reviewing", tmp_path / "lab", lang)
    states = {session["serial"]: session["state"] for session in sessions}
    assert [states[f"SIM-{serial}"] for serial in ("99-14", "451-17", "239-16")] == [
        "issued",
        "returned",
        "issued",
    ]
