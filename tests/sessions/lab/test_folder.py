import pytest

from jjg.procedures.core.document import Change
from jjg.procedures.core.errors import JjgError, spell
from jjg.sessions.lab.folder import change_lab, open_lab

LAB = """# Simulated.
name = "示例所"

[[standards]]
id = 1
nominal = "200g"
class = "e₂"
valid_until = "2027/1/9"

[[standards]]
id = "T1"
grade = 1
volume_l = "50.000"

[[balances]]
id = "B1"
division_mg = 0.01
connection = { protocol = "mt-sics", port = "COM3" }
"""


def lab_with(folder, text, encoding="utf-8"):
    (folder / "lab.toml").write_bytes(text.encode(encoding))
    return open_lab(folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "utf-16"])
def test_a_lab_as_people_save_it(tmp_path, encoding):
    lab = lab_with(tmp_path, LAB.replace("₂", "2").replace("\n", "\r\n"), encoding)
    assert (lab.settings.name, lab.check(), len(lab.register.standards)) == ("示例所", [], 2)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('"200g"', '"200"', r"standards\[1\].nominal"),
        ('"T1"', '"1"', "duplicate id"),
        ("0.01", '"fine"', r"balances\[1\].division_mg"),
        ("[[balances]]", "[balances]", r"\[\[balances\]\]"),
    ],
)
def test_a_mistake_names_the_file_and_the_key(tmp_path, old, new, named):
    with pytest.raises(JjgError, match=f"lab.toml: .*{named}"):
        lab_with(tmp_path, LAB.replace(old, new)).check()


def test_a_misspelt_key_is_reported_with_the_likely_one(tmp_path):
    notes = lab_with(
        tmp_path, LAB.replace("volume_l", "volum_l").replace("[[balances]]", "[[balance]]")
    ).check()
    assert {spell(note.key): note.message("en").split()[-1] for note in notes} == {
        "balance": "balances?",
        "standards[2].volum_l": "volume_l?",
    }


def test_a_change_keeps_what_another_bench_wrote(tmp_path):
    lab_with(tmp_path, LAB)
    change_lab(tmp_path, "V01", lambda _: [Change(("place",), "Room 1")])
    change_lab(tmp_path, "V02", lambda lab: [Change(("balances", len(lab.register.balances)), {"id": "B2"})])
    lab = open_lab(tmp_path)
    assert (lab.settings.place, [entry["id"] for entry in lab.register.balances]) == ("Room 1", ["B1", "B2"])
    assert lab.file.read_text(encoding="utf-8").startswith("# Simulated.\n")
