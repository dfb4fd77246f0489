import json
from datetime import date

import pytest

from jjg.procedures.core.errors import JjgError
from tests.procedures.jjg259.cases import (
    ELECTRONIC,
    EXAMPLES,
    GRADE_2,
    NAMES,
    TWO_PAN,
    TYPE,
    VEHICLE,
    example,
    judge,
    key_of,
    plain_runs,
)


@pytest.mark.parametrize("name", NAMES)
def test_worked_example(name):
    expected, report = json.loads((EXAMPLES / f"jjg259-{name}.expected.json").read_text()), judge(name)
    assert (report.verdict, report.extras["lower_grade"]) == (expected["verdict"], expected["lower_grade"])
    assert str(report.valid_until) == str(expected["valid_until"])
    for want in expected["conditions"] + expected["items"]:
        found = report.find(want["id"])
        assert found.status == want["status"]
        for quantity, value in want.get("values", {}).items():
            about, within = (value["about"], value["within"]) if isinstance(value, dict) else (value, 1e-9)
            assert float(found.values[quantity]) == pytest.approx(about, abs=within)


@pytest.mark.parametrize(
    ("name", "changes", "id_", "status"),
    [
        (VEHICLE, {"appearance.vehicle": None}, "appearance", "missing"),
        (GRADE_2, {"appearance.vehicle": False}, "appearance", "pass"),
        (GRADE_2, {"appearance.body": None, "appearance.neck": False}, "appearance", "fail"),
        (GRADE_2, {"leak.tight": False}, "leak", "fail"),
        (GRADE_2, {"venting.drains_clean": False, "venting.level_change_mm": None}, "venting", "fail"),
        (GRADE_2, {"instrument.material": "carbon-steel"}, "wall", "fail"),
        (GRADE_2, {"instrument.material": None}, "wall", "missing"),
        (GRADE_2, {"wall.non_magnetic": False}, "wall", "fail"),
        (VEHICLE, {"wall.non_magnetic": False}, "wall", "pass"),
        (VEHICLE, {"kind": "type-evaluation"}, "wall", "pass"),
        (TYPE, {"wall.acid_resistant": None}, "wall", "missing"),
        (TYPE, {"instrument.grade": 3, "wall.non_magnetic": False}, "wall", "fail"),
        (TYPE, {"strength.intact": False, "strength.time_s": 5}, "strength", "fail"),
        (TYPE, {"strength.intact": None, "strength.time_s": 5}, "strength", "missing"),
        (TYPE, {"kind": "initial", "strength.time_s": 5}, "strength", "not-required"),
        (TYPE, {"kind": "initial", "strength.intact": False}, "strength", "not-required"),
        (GRADE_2, {"kind": "in-use", "wall.thickness_mm": [1]}, "wall", "not-required"),
        (
            GRADE_2,
            {"kind": "in-use", "wall": None, "instrument.material": "carbon-steel"},
            "wall",
            "not-required",
        ),
        (GRADE_2, {"venting.drip_s": 10, "venting.drains_clean": False}, "venting", "fail"),
        (GRADE_2, {"volume.runs.0.drip_s": 10, "volume.runs.1.levels_mm": [200]}, "volume", "repeat"),
        (GRADE_2, {"volume.runs.3": {"drip_s": 10, "rejected": "short drip"}}, "volume", "pass"),
        (GRADE_2, {"volume.wetted": False}, "volume", "pass"),  # in format 1 it is the user's own key
        (ELECTRONIC, {"balances.1": {"id": "coarse", "division_mg": 10000}}, "standards", "pass"),
        (ELECTRONIC, {"instrument.grade": 2, "balances.0.division_mg": 10000}, "standards", "pass"),
        (GRADE_2, {"neck.runs.1.rejected": "spilt"}, "neck", "missing"),
        (
            GRADE_2,
            {"neck.runs.3": {"volume_ml": 1, "low_mm": 5, "high_mm": 5, "rejected": "x"}},
            "neck",
            "pass",
        ),
        (GRADE_2, {"neck.runs.1.high_mm": 100}, "volume", "missing"),
        (GRADE_2, plain_runs(150, 150, 150, ml_per_mm=6), "volume", "pass"),
        (GRADE_2, {"volume.runs.2.rejected": "spilt"}, "volume", "missing"),
        (GRADE_2, {"volume.runs.2.fills.4": None}, "volume", "missing"),
        (GRADE_2, plain_runs(150, 170, 150, 151) | {"volume.runs.1.rejected": "bubble"}, "volume", "pass"),
        (VEHICLE, {"instrument.mpe": None}, "volume", "missing"),
        (VEHICLE, {"volume.runs.0.levels_mm.1": None}, "volume", "missing"),
        (GRADE_2, {"instrument.level_tubes": 3}, "volume", "missing"),
        (TWO_PAN, {"environment.water": "circulated"}, "volume", "missing"),
        (TWO_PAN, {"environment.readings": [{"temperature_c": 20}]}, "volume", "missing"),
        (TWO_PAN, {"volume.weights_density_kg_m3": None}, "volume", "missing"),
        (TWO_PAN, {"environment.water": "circulated"}, "water", "fail"),
        (GRADE_2, {"environment.water": "tap"}, "water", "fail"),
        (VEHICLE, {"environment.water": "tap", "environment.water_in_room_h": 0}, "water", "pass"),
        (GRADE_2, {"standards.0.grade": 2}, "standards", "fail"),
        (GRADE_2, {"standards.1": {"id": "unused", "grade": 3}}, "standards", "pass"),
        (TWO_PAN, {"balances": None}, "standards", "missing"),
        (TWO_PAN, {"standards.0.class": None}, "standards", "missing"),
        (GRADE_2, {"volume.runs": None}, "standards", "missing"),
        (GRADE_2, {"volume.runs": None}, "water-temperature", "missing"),
        (
            GRADE_2,
            {"volume.runs.0.temperature_c": 35, "volume.runs.0.rejected": "hot"},
            "water-temperature",
            "pass",
        ),
        ("in-use", {"standards": None}, "certificates", "pass"),
        (GRADE_2, {"standards.0.valid_until": date(2026, 6, 1)}, "certificates", "fail"),
    ],
)
def test_rule(name, changes, id_, status):
    assert judge(name, changes).find(id_).status == status


@pytest.mark.parametrize(
    ("name", "key", "value", "id_", "said"),
    [
        (GRADE_2, "neck.runs.1.high_mm", "30.9", "neck", "is not above Ha"),
        (GRADE_2, "neck.runs.1.volume_ml", 0, "neck", "above zero"),
        (GRADE_2, "instrument.scale_length_mm", 0, "neck", "above zero"),
        (GRADE_2, "instrument.division_mm", -1, "venting", "above zero"),
        (GRADE_2, "instrument.nominal_l", 0, "volume", "above zero"),
        (GRADE_2, "standards.0.volume_l", 0, "volume", "above zero"),
        (TWO_PAN, "volume.runs.1.swings_sensitivity", ["6.1", "14.3", "6.5"], "volume", "L3 = L2"),
        (TWO_PAN, "volume.runs.1.sensitivity_g", 0, "volume", "of zero"),
        (TWO_PAN, "volume.runs.1.temperature_c", 208, "volume", "0 to 40"),
        (TWO_PAN, "volume.runs.1.air_density_kg_m3", 1200, "volume", "denser than the air"),
        (TWO_PAN, "volume.weights_density_kg_m3", 0, "volume", "denser than the air"),
        (ELECTRONIC, "volume.runs.2.hydrometer_g_cm3", 0, "volume", "denser than the air"),
    ],
)
def test_a_meaningless_reading_is_named_where_it_stands(name, key, value, id_, said):
    found = judge(name, {key: value}).find(id_)
    assert found.status in ("missing", "repeat")
    assert found.key == key_of(key)
    assert said in found.advice("en")


@pytest.mark.parametrize("mpe", ["0.00049", "0.0011"])
def test_an_mpe_outside_table_1_makes_the_file_unreadable(mpe):
    with pytest.raises(JjgError, match=r"instrument\.mpe"):
        judge(VEHICLE, {"instrument.mpe": mpe})


def test_the_balance_may_count_either_way_and_take_the_sensitivity_weight_on_either_pan():
    run = example(TWO_PAN)["volume"]["runs"][0]
    mirrored = {
        f"volume.runs.0.{key}": [20 - each for each in run[key]] for key in run if key.startswith("swings")
    }
    other_pan = {
        "volume.runs.0.sensitivity_g": "-0.10",
        "volume.runs.0.swings_sensitivity": ["-1.1", "7.1", "-0.7"],
    }
    volumes = [judge(TWO_PAN, each).find("volume").values["volume_l"] for each in ({}, mirrored, other_pan)]
    assert len(set(volumes)) == 1


def test_measured_air_and_a_stated_expansion_come_first():
    run = {"levels_mm": [150], "temperature_c": 20, "standard_g": 49850, "air_density_kg_m3": 1}
    run |= {"standard_reading_g": 0, "water_reading_g": 0, "hydrometer_g_cm3": "0.998"}
    weighed = judge(ELECTRONIC, {"volume.runs": [run | {"hydrometer_correction_g_cm3": 0}]})
    assert float(weighed.find("volume").values["volume_l"]) == pytest.approx(50 * 7849 / 7850)
    warm = {"volume.runs.0.temperature_c": 22, "volume.runs.0.fills.0.temperature_c": 22}
    compared = judge(GRADE_2, plain_runs(150) | warm | {"instrument.expansion_per_c": "0.00004"})
    assert float(compared.find("volume").values["volume_l"]) == pytest.approx(100.002)


def test_a_note_where_water_does_not_expand_as_assumed():
    """From 23 to 25 °C water expands by 0.00049, not 0.0004: 9 mL in 100 L, against a tenth of 25 mL."""
    warm = {"volume.runs.0.fills.0.temperature_c": 23, "volume.runs.0.temperature_c": 25}
    assert [note.id for note in judge(GRADE_2, plain_runs(160, 150, 150) | warm).notes] == ["water-expansion"]
    assert not judge(GRADE_2).notes


def test_a_drip_that_was_cut_short_is_named_where_it_stands():
    report = judge(GRADE_2, {"venting.drip_s": 120, "volume.runs.0.fills.1.drip_s": "119.9"})
    assert report.find("volume").key == key_of("volume.runs.0.fills.1.drip_s")
    assert report.verdict == "incomplete"


@pytest.mark.parametrize(
    ("grade", "litres", "noted"),
    [(2, 100, False), (2, 150, True), (1, 2000, True), (2, 2000, False), (3, 150, False)],
)
def test_a_note_on_a_size_that_table_1_lacks(grade, litres, noted):
    report = judge(GRADE_2, {"instrument.grade": grade, "instrument.nominal_l": litres})
    assert ("size" in [note.id for note in report.notes]) == noted


def test_a_note_on_weights_that_are_far_from_the_mass_of_the_water():
    report = judge(ELECTRONIC, {"volume.runs.0.standard_g": 10, "volume.runs.0.standard_reading_g": 10})
    assert "weights-mass" in [note.id for note in report.notes]


def test_what_is_not_recorded_of_the_equipment_and_the_wetting_is_a_gap():
    report = judge(GRADE_2)
    assert (report.verdict, [gap.id for gap in report.gaps()]) == ("pass", ["equipment", "wetting"])
    assert "thermometer, glass measures, stopwatch, thickness gauge" in report.gaps()[0].message("en")
    named = [{"name": name} for name in ("数显温度计", "Glass measure 500 mL", "电子秒表", "测厚仪")]
    assert not judge(GRADE_2, {"volume.wetted": True, "equipment": named}).gaps()


@pytest.mark.parametrize(
    ("name", "changes", "lower"),
    [
        (TWO_PAN, {"volume.runs.0.levels_mm": [155]}, 2),
        (TWO_PAN, {"volume.runs.0.levels_mm": [180]}, 3),
        (TWO_PAN, {"volume.runs.0.levels_mm": [250]}, None),
        (GRADE_2, {"wall.non_magnetic": False}, 3),
        (GRADE_2, {"leak.tight": False}, None),
        ("lower-grade", {"leak.tight": None}, None),
        (VEHICLE, {"instrument.mpe": "0.0005", "volume.runs.0.levels_mm": [168]}, None),
        (TYPE, {"wall.acid_resistant": False}, None),
    ],
)
def test_the_best_lower_grade(name, changes, lower):
    report = judge(name, changes)
    assert (report.verdict, report.extras["lower_grade"], bool(report.advice)) == ("fail", lower, bool(lower))


@pytest.mark.parametrize(
    ("name", "changes", "until"),
    [
        (VEHICLE, {"kind": "subsequent"}, date(2028, 7, 19)),
        (GRADE_2, {"kind": "repaired"}, date(2027, 6, 1)),
        (GRADE_2, {"record.period_months": 6}, date(2026, 12, 1)),
        (GRADE_2, {"record.period_months": 60}, date(2028, 6, 1)),
        ("in-use", {"record.period_months": 6}, None),
    ],
)
def test_period(name, changes, until):
    assert judge(name, changes).valid_until == until


def test_two_runs_that_spread_too_far_are_a_known_failure():
    """The MPE is 25 mL, and a millimetre holds 4 mL."""
    failed = judge(GRADE_2, plain_runs(150, "156.26"))
    assert (failed.verdict, failed.extras["lower_grade"]) == ("fail", None)
    assert judge(GRADE_2, plain_runs(150, "156.25")).verdict == "incomplete"
    assert judge(GRADE_2, plain_runs(150, 160) | {"neck.runs.2": None}).verdict == "incomplete"
    assert judge(GRADE_2, plain_runs(150, 160, standard_l=80)).verdict == "incomplete"
    third_lacks_density = {"volume.runs.0.levels_mm": [160], "volume.runs.2.hydrometer_g_cm3": None}
    assert judge(ELECTRONIC, third_lacks_density).verdict == "fail"


def test_a_hydrometer_without_its_correction_leaves_only_appendix_a():
    uncorrected = judge(TWO_PAN, {"volume.runs.0.hydrometer_g_cm3": "0.997"})
    volume = next(item for item in uncorrected.items if item.id == "volume")
    assert uncorrected.verdict == "pass"
    assert float(volume.values["volume_l"]) == pytest.approx(9.99727, abs=1e-5)
    assert judge(ELECTRONIC, {"volume.runs.0.hydrometer_correction_g_cm3": None}).verdict == "incomplete"
