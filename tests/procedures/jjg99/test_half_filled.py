"""What is absent makes a judgement missing: never a pass, a failure or an unreadable file."""

import copy
import random

import pytest

from jjg.procedures.core.errors import JjgError
from tests.procedures.jjg99.judging import EXAMPLES, comparison, example, judged, mass, one_weight, status
from tests.procedures.jjg99.test_robustness import KEPT, places, show_everything

PASSING = [
    path for path in EXAMPLES if '"verdict": "pass"' in path.with_suffix(".expected.json").read_text()[:80]
]


def stem(path):
    return path.stem


def removable(document):
    return [
        (node, key, name)
        for node, key, name in places(document)
        if isinstance(key, str) and key not in (*KEPT, "kind")
    ]


@pytest.mark.parametrize("path", EXAMPLES, ids=stem)
def test_a_session_is_read_and_judged_with_any_keys_removed(path):
    """Each kind of key alone, and then many at random."""
    original, draw = example(path), random.Random(path.stem)
    every = removable(original)
    choices = [[number] for number in {its[1:]: n for n, its in enumerate(every)}.values()]
    choices += [draw.sample(range(len(every)), len(every) // part) for part in (2, 4, 8, 16, 32)]
    for chosen in choices:
        document = copy.deepcopy(original)
        its_keys = removable(document)
        for number in chosen:
            del its_keys[number][0][its_keys[number][1]]
        report = judged(document)
        assert len(report.conditions) == 8
        if len(chosen) > 1:
            show_everything(report)


def required_readings(document):
    """Lists of (container, key). Spare cycles and log lines stand in for each other, so they go together."""
    class_, log = document["instrument"]["class"], document["environment"]["readings"]
    logged = ["temperature_c", "humidity_pct", "pressure_hpa"][: "MFE".index(class_[0]) + 1]
    yield from ([(reading, key) for reading in log] for key in logged)
    yield from (
        [(document["appearance"], key)] for key in document["appearance"] if key != "case" or class_[0] != "M"
    )
    yield from ([(its, "valid_until")] for its in (*document["standards"], *document["balances"]))
    if class_[0] != "M":
        yield [(document["environment"], "stabilised_h")]
    for number, weight in enumerate(document["weights"]):
        if weight.get("borrowed"):
            continue
        holding = [its for its in document["comparisons"] if weight["id"] in its["a"] + its["b"]]
        yield [(cycle["readings"], number % 3) for its in holding for cycle in its["cycles"]]
        for table in (weight.get("density", {}), weight.get("magnetism", {})):
            spare = len(table) == 1 or (number > 2 and document["kind"] == "subsequent")  # more of the same
            yield from ([(table, key)] for key in table if not spare and not is_optional(table, key))


def is_optional(table, key):
    return key == "temperature_c" and "test_air_g" not in table


@pytest.mark.parametrize("path", PASSING, ids=stem)
def test_blanking_a_required_reading_leaves_no_pass(path):
    original = example(path)
    assert judged(original).verdict == "pass"
    for number, _ in enumerate(required_readings(original)):
        document = copy.deepcopy(original)
        blanked = list(required_readings(document))[number]
        for node, key in blanked:
            node[key] = ""
        assert judged(document).verdict in ("incomplete", "invalid"), blanked[0]


def test_the_units_of_a_display_are_not_taken_for_its_division():
    """Here a unit is 1 mg and the division 0.1 mg, which would make the difference ten times too small."""
    document = example("direct-nist")
    del document["comparisons"][0]["sensitivity_mg"]
    found = mass(document, "5kg")
    assert (found.status, found.key) == ("missing", ("comparisons", 0, "sensitivity_mg"))


def test_readings_in_milligrams_need_no_sensitivity_weight():
    document = one_weight()
    document["comparisons"][0]["u_sensitivity_mg"] = 1
    assert mass(document).status == "pass"


@pytest.mark.parametrize("cycle", ["ABA", "AB1..BnA"])
def test_a_reading_too_many_is_refused_unless_its_cycle_is_rejected(cycle):
    document = one_weight("M1")
    document["comparisons"] = [comparison("S", "W", 0, 0, cycle=cycle)]
    surplus = document["comparisons"][0]["cycles"][1]
    surplus["readings"].append(10)
    with pytest.raises(JjgError, match=r"comparisons\[1\].cycles\[2\].readings"):
        mass(document)
    surplus["rejected"] = "read twice"
    assert mass(document).status == "pass"


@pytest.mark.parametrize(
    ("class_", "table", "expected"),
    [
        ("F1", {"method": "direct", "test_air_g": 1000}, "missing"),
        ("M1", {"method": "direct", "test_air_g": 1000}, "missing"),
        ("F1", {"method": "stated", "density_kg_m3": 8000}, "missing"),
        ("M1", {"method": "stated", "density_kg_m3": 8000}, "fail"),  # u_b is zero, so U is not needed
        ("F1", {}, "fail"),
    ],
)
def test_table_16_stands_in_only_where_there_is_no_density_table(class_, table, expected):
    found = mass(one_weight(class_, correction=60, density=table))
    assert (found.status, found.values["correction_mg"]) == (expected, 60)


@pytest.mark.parametrize(
    ("class_", "nominal", "kind", "expected"),
    [
        ("", "1 kg", "initial", ["density", "susceptibility", "polarisation"]),
        ("", "1 kg", "subsequent", ["density"]),
        ("", "5 mg", "subsequent", []),
        ("E2", "", "initial", ["density", "susceptibility", "polarisation"]),
        ("M1", "", "initial", ["polarisation"]),
        ("F1", "", "subsequent", []),
    ],
)
def test_what_may_be_needed_is_missing_while_the_class_or_nominal_is(class_, nominal, kind, expected):
    report = judged(one_weight(class_, nominal, kind=kind, density={}, magnetism={}))
    assert [item.id for item in report.items if item.status == "missing"] == [*expected, "mass"]


def test_a_susceptibility_waits_for_its_limit_and_its_method():
    assert status(one_weight(nominal=""), "susceptibility", "W") == "missing"
    assert status(one_weight(magnetism={"susceptibility": 5}), "susceptibility", "W") == "missing"


def test_no_case_condemns_nothing_while_the_class_may_be_m():
    document = one_weight("")
    document["appearance"]["case"] = False
    assert status(document, "appearance") == "missing"
