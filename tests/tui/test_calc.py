"""`jjg calc`."""

import json
import subprocess
import sys

import pytest

from jjg.tui.cli import calc
from jjg.tui.cli.dispatch import dispatch


@pytest.fixture
def ask(capsys):
    return lambda line: (dispatch(["calc", *line.split()]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "quantity", "expected", "within"),
    [
        ("mpe 200g F1", "mpe_mg", 1.0, 0),
        ("mpe ２００ g f₁", "mpe_mg", 1.0, 0),
        ("mpe 25kg M1", "mpe_mg", 1000 + 250, 0),
        ("air-density 20 50 1013.25", "air_density_kg_m3", 1.199314, 1e-6),
        ("air-density 23°C 40% 95 kPa", "air_density_kg_m3", 1.112878, 1e-6),
        ("water-density 20", "water_density_kg_m3", 998.201, 1e-3),
        ("gravity 拉萨", "gravity_m_s2", 9.7799, 0),
        ("gravity Xi an", "gravity_m_s2", 9.7944, 0),
        ("gravity -45 0m", "gravity_m_s2", 9.80665, 1e-9),
        ("true-mass 1kg 8000", "true_mass_g", 1000, 1e-9),
        ("true-mass 1kg 2.7g/cm3", "true_mass_g", 1000 * 0.99985 / (1 - 1.2 / 2700), 1e-9),
        ("conventional-mass 1kg brass", "conventional_mass_g", 1000 * (1 - 1.2 / 8400) / 0.99985, 1e-9),
        ("tank-volume 100 30 不锈钢", "volume_l", 100.05, 1e-12),
        ("tank-volume 500mL -10 33e-6", "volume_l", 0.499505, 1e-12),
        ("piston-mass -0.1MPa 1 beijing aluminium", "required_kg", 1.02070, 1e-5),  # appendix 3
        ("piston-mass 65kPa 1cm2 tank-gauge", "required_kg", 0.6501, 1e-12),
        ("piston-mass 0.65 kgf/cm² 1 tank-gauge", "required_kg", 0.6501, 1e-12),
        ("piston-mass 65kPa 1 10", "required_kg", 0.6501, 1e-12),
        ("piston-temperature 200kPa 30", "correction_kpa", -0.044, 1e-12),
        ("piston-temperature 2kgf/cm2 10 5e-6 15e-6", "pressure_kgf_cm2", 2.0004, 1e-12),
        ("pressure 1kgf/cm2", "pressure_pa", 98066.5, 0),
        ("pressure -1bar", "pressure_mpa", -0.1, 0),
    ],
)
def test_answers(ask, line, quantity, expected, within):
    status, out, _ = ask(f"{line} --json")
    result = json.loads(out)
    answer = next(answer for answer in result["answers"] if answer["quantity"] == quantity)
    assert (status, result["warnings"]) == (0, [])
    assert answer["value"] == pytest.approx(expected, abs=within)
    assert answer["unit"] and answer["clause"].startswith("JJG")


def test_an_answer_has_its_unit_and_clause_in_both_languages(ask):
    assert ask("mpe 200g F1")[1].startswith("MPE of 200 g F1: 1.0 mg  [JJG 99-2022 table 1]\n")
    assert ask("mpe 200g F1 --lang zh")[1].startswith("200 g F1 的最大允许误差：1.0 mg  [JJG 99-2022 表 1]\n")


@pytest.mark.parametrize("example", calc.EXAMPLES)
@pytest.mark.parametrize("lang", ["zh", "en"])
def test_the_examples_run_without_a_warning(ask, example, lang):
    status, out, err = ask(f"{example.removeprefix('jjg calc ')} --lang {lang}")
    assert (status, err) == (0, "")
    assert all("[JJG" in line for line in out.splitlines())


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("air-density 28 50 1000", "15 to 27 °C"),
        ("air-density 20 50 590", "600 to 1100 hPa"),
        ("air-density 20 0.5 1000", "write 50 for 50 %"),
        ("water-density 41", "0 to 40 °C"),
        ("gravity 30 9000", "6000 m"),
        ("piston-mass 10kPa 1.01 jinan", "table 5"),
        ("piston-mass 10MPa 1 jinan", "250 kPa"),
        ("piston-temperature 100kPa 25", "no correction"),
    ],
)
def test_outside_its_range_a_formula_answers_with_a_warning(ask, line, warning):
    status, out, err = ask(line)
    assert (status, bool(out), warning in err) == (0, True, True)
    assert warning in json.loads(ask(f"--json {line}")[1])["warnings"][0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "which question"),
        ("density", 'no question "density"'),
        ("mpe 200g", "missing: CLASS"),
        ("mpe 200 F1", "not a mass with its unit"),
        ("mpe 200g F3", "use one of E1"),
        ("mpe 1mg M3", "E1, E2, F1, F2, M1"),
        ("water-density 20 21", "one value too many"),
        ("water-density --at 20", "no option"),
        ("water-density nan", "not a number"),
        ("air-density 20 1013 50", "order of the values"),
        ("gravity 116.4 50", "-90 to 90"),
        ("gravity 39.9", "altitude"),
        ("gravity shenzhen", "LATITUDE ALTITUDE"),
        ("true-mass 1kg 1.2", "check the unit"),
        ("tank-volume 0 20 stainless", "above zero"),
        ("piston-mass 10 1 jinan", "no unit of pressure"),
        ("piston-mass 10kPa 1 0", "9 to 11"),
    ],
)
def test_a_wrong_question_is_explained(ask, line, cause):
    status, out, err = ask(line)
    assert (status, out) == (2, "")
    assert cause in err


def test_no_value_raises_or_reaches_the_terminal_raw(capsys):
    for example in calc.EXAMPLES:
        words = example.split()[1:]
        for place in range(2, len(words)):
            for odd in ("0", "-1", "9e30", "1e-30", "9e30kg", "1e-30mg", "9e30MPa", "", "{x}\x1b[2J"):
                assert dispatch([*words[:place], odd, *words[place + 1 :]]) in (0, 2)
                assert "\x1b" not in "".join(capsys.readouterr())


def test_nothing_slow_is_imported():
    script = (
        "import argparse, sys; argparse.ArgumentParser(); own = set(sys.modules)\n"  # more from Python 3.14
        "from jjg.tui.cli import calc; from jjg.tui.cli.dispatch import dispatch\n"
        "for example in calc.EXAMPLES: dispatch(example.split()[1:])\n"
        "print(sorted({'dataclasses', 'numpy', 'rich', 'textual'} & set(sys.modules) - own))"
    )
    ran = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True)
    assert ran.stdout.splitlines()[-1] == b"[]"
