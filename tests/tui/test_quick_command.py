"""`jjg quick`. The limits are read off the regulations' tables."""

import json
import subprocess
import sys
from datetime import date

import pytest

from jjg.tui.cli import quick
from jjg.tui.cli.dispatch import dispatch

PASS, FAIL, BAD, OPEN = 0, 1, 2, 3
LAB = f"""
[[standards]]
id = 101
nominal = "200 g"
class = "E2"
correction_mg = 0.10
uncertainty_mg = 0.06
density_kg_m3 = 8000
valid_until = {date.today().year + 1}-01-01

[[standards]]
id = "old"
nominal = "200 g"
class = "F1"
correction_mg = 0
uncertainty_mg = 0.3
valid_until = 2020-01-01
"""


@pytest.fixture
def ask(capsys, tmp_path):
    (tmp_path / "lab.toml").write_text(LAB, encoding="utf-8")
    return lambda line: (dispatch(["--lab", str(tmp_path), "quick", *line.split()]), *capsys.readouterr())


def figures(out):
    return {answer["quantity"]: answer["value"] for answer in json.loads(out)["answers"]}


@pytest.mark.parametrize(
    ("line", "status"),
    [
        # 200 g F2: the MPE is 3.0 mg, so U may be up to 1.0 mg
        ("weight 200g F2 2.0", PASS), ("weight 200g F2 -2.001", OPEN), ("weight 200g F2 3", OPEN),
        ("weight 200g F2 -3.001", FAIL), ("weight 200 g f2 200.002 g", PASS),
        ("weight 200g F2 199.9969", FAIL),
        ("weight 200g F2 2.5 --uncertainty 0.5", PASS), ("weight 200g F2 2.501mg --uncertainty=0.5mg", FAIL),
        ("weight 200g F2 0 --uncertainty 1.01", OPEN), ("weight 200g F2 4.1 --uncertainty 1.01", FAIL),
        ("weight 200g F2 2 --kind initial", PASS), ("weight 200g F2 2.001 --kind initial", FAIL),
        ("weight 200g F2 -1 --kind repaired", PASS), ("weight 200g F2 -1.001 --kind repaired", FAIL),
        ("weight 1kg E1 -0.5", PASS), ("weight 1kg E1 0.501", FAIL), ("weight 25kg M1 830", PASS),
        ("weight 1kg F1 1.0", PASS), ("weight 200mg F1 200.03", PASS), ("weight 20kg M1 20.0012", BAD),
        ("weight 200g F3 0", BAD), ("weight 1mg M3 0", BAD), ("weight 200g F1 0 --uncertainty -1", BAD),
        ("weight 200g F1 0 --kind new", BAD), ("weight 200g F1 0 --kind", BAD), ("weight 200g F1", BAD),
        ("aba 200g F1 +0.1 0 0.5 0 --unit mg", PASS), ("abba 200g F1 101 200 200.001 200.001 200", FAIL),
        ("aba 500g F1 +0.1 200.0001 200.0002 200.0001", BAD), ("aba 100g F1 101 0 0 0", BAD),
        ("aba 200g F1 nobody 0 0 0", BAD),
        # 100 L of grade 2: a division holds at most 5 mL, and the MPE is 25 mL
        ("neck 100 2 1000 20 220", PASS), ("neck 100 2 1000 20 219.9", FAIL), ("neck 100 2 1000 220 20", BAD),
        ("neck 100 2 1000 20 220 --division 2", FAIL), ("neck 100 2 1000 20 220 --scale 301", OPEN),
        ("spread 100 2 5 130 135 132", PASS), ("spread 100 2 5 130 135.1", FAIL), ("spread 100 2 5 130", BAD),
        ("spread 100 3 5 130 145", OPEN), ("spread 100 3 5 130 145 --mpe 0.001", PASS),
        ("spread 100 3 5 130 150.1", FAIL),
        ("fall-rate jjg239 1.0 60", PASS), ("fall-rate jjg239 1.2 60", OPEN),
        ("fall-rate jjg239 1.51 60", FAIL),
        ("fall-rate jjg239 1.2 60 --grade 3", PASS), ("fall-rate jjg239 1.2 60 --grade 2", FAIL),
        ("fall-rate jjg239 0.51 60 --grade 2 --kind initial", FAIL), ("fall-rate jjg239 0.1 29.9", OPEN),
        ("fall-rate jjg239 0.9 60 --grade 2 --kind repaired", PASS), ("fall-rate 0.4 60", BAD),
        ("fall-rate jjg451 0.8mm 60s --grade 2", PASS), ("fall-rate jjg451 0.31 60 --kind initial", FAIL),
        ("fall-rate jjg451 0.3 60 --grade 3", BAD), ("fall-rate jjg451 0.3 0", BAD),
        ("rotation jjg239 20 --flywheel without", PASS), ("rotation jjg239 59 --flywheel with", FAIL),
        ("rotation jjg239 30 35", OPEN), ("rotation jjg239 8 25 --flywheel without", OPEN),
        ("rotation jjg239 8 13 25 30 --flywheel without", FAIL), ("rotation jjg451 60 s 61 s", PASS),
        ("rotation jjg451 70 70 59", FAIL),
        ("area jjg451 1.00305", PASS), ("area jjg451 1.00306", FAIL), ("area jjg451 0.9997 1.0003", FAIL),
        ("area jjg239 0.9997 1.0003 --grade 3", PASS),
        # 65 kPa on 1 cm² at 10 m/s² is 0.6501 kg of steel, and 0.02 % of that is 130 mg
        ("piston-mass jjg451 65kPa 1 tank-gauge 650.23g", PASS),
        ("piston-mass jjg451 65kPa 1 tank-gauge 650.231g", FAIL),
        ("piston-mass jjg239 65kPa 1 tank-gauge 0.65", BAD), ("piston-mass jjg239 0MPa 1 jinan 0.65", BAD),
    ],
)  # fmt: skip
def test_the_exit_status_is_the_verdict(ask, line, status):
    found, out, err = ask(line)
    assert found == status
    verdict = {PASS: "pass", FAIL: "fail", OPEN: "undecided"}.get(status)
    assert out.splitlines()[0].endswith(verdict) if verdict else (err and not out)
    assert verdict is None or "no verification" in out


def test_a_cycle_takes_the_registered_standard_and_says_what_to_remove(ask):
    line = "abba 200g F1 101 200.00010 200.00130 200.00140 200.00020 --material brass --air 1.1"
    # Brass is 200/8.4 − 200/8 = −1.1905 cm³ larger, in air that is 0.1 mg/cm³ thin.
    found = figures(ask(f"{line} --json")[1])
    assert (found["difference_mg"], found["buoyancy_mg"]) == pytest.approx((1.2, 0.11905), abs=1e-5)
    assert found["correction_mg"] == pytest.approx(0.1 + 1.2 + 0.11905, abs=1e-5)
    assert found["adjust_mg"] == pytest.approx(1 / 6 - 1.41905, abs=1e-5)
    assert "Remove 1.25 mg (±0.50 mg)" in ask(line)[1]


def test_a_cycle_whose_readings_disagree_is_undecided(ask):
    status, _, err = ask("abba 200g F1 +0.12 200.00001 200.00031 100.00022 100.00001")
    assert (status, "differ by more than the MPE" in err) == (OPEN, True)


def test_a_value_on_its_limit_has_a_margin_of_zero(ask):
    assert "margin 0 mg" in ask("weight 300g F1 1")[1]


def test_a_standard_that_cannot_serve_is_warned_of(ask):
    err = ask("aba 200g F1 old 0 0 0")[2]
    assert all(words in err for words in ("expired", "cannot verify F1", "MPE/9"))
    assert "on the pan" in ask("weight 200g F1 0.00002g")[2]


def test_json_has_the_limit_and_the_margin(ask):
    result = json.loads(ask("weight 200g F2 200.0021g --uncertainty 0.5 --json")[1])
    (answer,) = [its for its in result["answers"] if its["quantity"] == "correction_mg"]
    assert result["verdict"] == answer["status"] == "pass"
    assert [answer[key] for key in ("value", "low", "high", "margin")] == [2.1, -2.5, 2.5, 0.4]
    assert answer["clause"] == "JJG 99-2022 5.3.2"


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_the_examples_pass_and_no_value_raises_or_reaches_the_terminal_raw(ask, capsys, tmp_path, lang):
    for example in quick.EXAMPLES:
        assert ask(f"{example.removeprefix('jjg quick ')} --lang {lang}")[::2] == (PASS, "")
        words = ["--lab", str(tmp_path), "--lang", lang, *example.split()[1:]]
        for place in range(6, len(words)):
            for odd in ("0", "-1", "9e30", "1e-30", "9e30kg", "1e-30mg", "", " ", ";", "{x}\x1b[2J"):
                assert dispatch([*words[:place], odd, *words[place + 1 :]]) in (PASS, FAIL, BAD, OPEN)
                assert "\x1b" not in "".join(capsys.readouterr())


def test_nothing_slow_is_imported():
    script = (
        "import argparse, sys; argparse.ArgumentParser(); own = set(sys.modules)\n"
        "from jjg.tui.cli import quick; from jjg.tui.cli.dispatch import dispatch\n"
        "for example in quick.EXAMPLES: dispatch(example.split()[1:])\n"
        "print(sorted({'dataclasses', 'numpy', 'rich', 'textual'} & set(sys.modules) - own))"
    )
    ran = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True)
    assert ran.stdout.splitlines()[-1] == b"[]"
