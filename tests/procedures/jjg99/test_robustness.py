import copy
import json
import random
from decimal import Decimal

import pytest

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import field_at
from jjg.procedures.core.report import Figures
from jjg.procedures.core.report_json import report_json
from jjg.procedures.core.text import LANGUAGES, say
from jjg.procedures.jjg99.inputs import Session
from jjg.procedures.jjg99.items.forecast import forecast
from jjg.procedures.jjg99.items.verdict import evaluate
from tests.procedures.jjg99.judging import EXAMPLES, example, judged, one_weight, session

EXTREMES = [
    0,
    -1,
    Decimal("-273.15"),
    Decimal("1.2"),
    *(Decimal(x) for x in ("9e30", "-9e30", "1e-30", "1e9")),
]
KEPT = ("id", "standards", "balances", "weights")  # without them, ids name nothing
OPTIONAL = {
    "environment": ["altitude_m", "co2_ppm", "air_density_kg_m3", "u_air_density_kg_m3", "u_pressure_hpa"],
    "readings": ["dew_point_c"],
    "standards": ["k", "volume_cm3", "air_density_kg_m3"],
    "weights": ["mpe_mg", "rz_um", "previous_correction_mg"],
    "density": [
        "u_in_air_mg",
        "u_in_liquid_mg",
        "u_temperature_c",
        "expansion_per_c",
        "volume_cm3",
        "filler_pct",
    ],
    "comparisons": ["added_mg", "sensitivity_mg", "u_sensitivity_mg", "repeatability_mg", "u_other_mg"],
}


def places(node, name=""):
    """Every (container, key, name of the container) in a document."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key, name
        if isinstance(value, dict | list):
            yield from places(value, key if isinstance(key, str) else name)


def spoil(document, draw):
    every = list(places(document))
    for node, key, name in draw.sample(every, draw.choice((1, 2, 5, len(every) // 12))):
        if isinstance(node, dict) and name in OPTIONAL and draw.random() < 0.4:
            node[draw.choice(OPTIONAL[name])] = draw.choice(EXTREMES)
        elif key == "nominal" and draw.random() < 0.5:
            node[key] = draw.choice(["1e-25 mg", "9e20 t", "3 g"])
        elif type(node[key]) in (int, Decimal) and draw.random() < 0.7:
            node[key] = draw.choice(EXTREMES)
        elif key not in KEPT:
            node[key] = ""


def show_everything(report):
    json.dumps(report_json(report, "zh"), allow_nan=False)
    for found in (*report.conditions, *report.items):
        assert found.advice or found.status in ("pass", "not-required")
        field_at(Session, found.key)
        words = [
            found.advice or "",
            *(its for check in found.checks for its in (check.value_words(), check.limit_words())),
        ]
        for line in found.explain() if found.explain else ():
            words += (
                [cell for row in (line.header, *line.rows) for cell in row]
                if isinstance(line, Figures)
                else [line]
            )
        assert all(isinstance(say(its, lang), str) for its in words for lang in LANGUAGES)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_no_absent_or_extreme_value_raises(path):
    draw, original, read = random.Random(path.stem), example(path), 0
    for _ in range(20):
        document = copy.deepcopy(original)
        spoil(document, draw)
        try:
            loaded = session(document)
        except JjgError:
            continue
        show_everything(evaluate(loaded))
        forecast(loaded)
        read += 1
    assert read >= 10


def test_blanking_anything_that_a_judgement_needs_leaves_no_pass():
    optional = {"kind", "verifier", "material", "at", "by", "pressure_hpa"}
    original = one_weight("E2", kind="initial")
    del original["comparisons"][0]["cycles"][2]
    assert judged(original).verdict == "pass"
    for number, (node, key, name) in enumerate(places(original)):
        if isinstance(node[key], dict | list) or key == "id" or (key in optional and name != "appearance"):
            continue
        document = copy.deepcopy(original)
        list(places(document))[number][0][key] = ""
        harmless = name == "environment" and key == "air_density_kg_m3"  # the log then gives it
        assert (judged(document).verdict == "pass") is harmless, (name, key)
