"""Every limit of the regulation: on it, just inside and just outside."""

from decimal import Decimal

import pytest

from tests.procedures.jjg259.cases import ELECTRONIC, GRADE_2, TWO_PAN, TYPE, VEHICLE, judge, plain_runs

HAIR = Decimal("1e-9")
AT_MOST, AT_LEAST = 1, -1
ROOM_AT_20 = {"environment.readings": [{"temperature_c": 19}, {"temperature_c": 21}]}
ROOM = "environment.readings.1.temperature_c"


def statuses(name, id_, changes_for, limit, side):
    values = (Decimal(limit) + side * step * HAIR for step in (-1, 0, 1))
    return [judge(name, changes_for(value)).find(id_).status for value in values]


@pytest.mark.parametrize(
    ("name", "id_", "key", "limit", "side", "beyond", "others"),
    [
        (GRADE_2, "venting", "venting.level_change_mm", "0.2", AT_MOST, "fail", {}),
        (GRADE_2, "venting", "venting.level_change_mm", "-0.2", AT_LEAST, "fail", {}),
        (
            GRADE_2,
            "venting",
            "venting.level_change_mm",
            "0.1",
            AT_MOST,
            "fail",
            {"instrument.division_mm": "0.5"},
        ),
        (TYPE, "strength", "strength.pressure_kpa", 50, AT_LEAST, "repeat", {}),
        (TYPE, "strength", "strength.time_s", 600, AT_LEAST, "repeat", {}),
        (GRADE_2, "neck", "neck.runs.0.high_mm", "239.7", AT_LEAST, "repeat", {}),
        (TWO_PAN, "temperature", ROOM, 22, AT_MOST, "fail", {}),
        (TWO_PAN, "temperature", ROOM, 18, AT_LEAST, "fail", {}),
        (GRADE_2, "temperature", ROOM, 25, AT_MOST, "fail", {}),
        (GRADE_2, "temperature", ROOM, 15, AT_LEAST, "fail", {}),
        (VEHICLE, "temperature", ROOM, 30, AT_MOST, "fail", {}),
        (VEHICLE, "temperature", ROOM, 10, AT_LEAST, "fail", {}),
        (TWO_PAN, "stabilisation", "environment.soak_h", 4, AT_LEAST, "fail", {}),
        (GRADE_2, "stabilisation", "environment.soak_h", 4, AT_LEAST, "fail", {}),
        (
            GRADE_2,
            "stabilisation",
            "environment.soak_h",
            "0.5",
            AT_LEAST,
            "fail",
            {"instrument.vehicle": True},
        ),
        ("in-use", "stabilisation", "environment.soak_h", "0.5", AT_LEAST, "fail", {}),
        (TWO_PAN, "water-temperature", "volume.runs.0.temperature_c", 22, AT_MOST, "fail", ROOM_AT_20),
        (TWO_PAN, "water-temperature", "volume.runs.0.temperature_c", 18, AT_LEAST, "fail", ROOM_AT_20),
        (
            GRADE_2,
            "water-temperature",
            "volume.runs.1.fills.3.temperature_c",
            25,
            AT_MOST,
            "fail",
            ROOM_AT_20,
        ),
        (VEHICLE, "water-temperature", "volume.runs.2.temperature_c", 15, AT_LEAST, "fail", ROOM_AT_20),
        (TWO_PAN, "water", "environment.conductivity_ms_m", "0.1", AT_MOST, "fail", {}),
        (GRADE_2, "water", "environment.water_in_room_h", 24, AT_LEAST, "fail", {}),
    ],
)
def test_a_reading_against_its_limit(name, id_, key, limit, side, beyond, others):
    assert statuses(name, id_, lambda value: others | {key: value}, limit, side) == ["pass", "pass", beyond]


@pytest.mark.parametrize(
    ("nominal_l", "least_mm"),
    [
        (1, "1.3"), (20, "1.3"), (49, "1.3"), (50, "1.8"), (100, "2.3"), (150, "2.3"), (200, "2.8"),
        (500, "3.8"), (1000, "4.3"), (2000, "4.8"), (5000, "4.8"),
    ],
)  # fmt: skip
def test_table_2(nominal_l, least_mm):
    def changes(thinnest):
        return {"instrument.nominal_l": nominal_l, "wall.thickness_mm": [6, "", thinnest]}

    assert statuses(VEHICLE, "wall", changes, least_mm, AT_LEAST) == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("grade", "division_mm", "most"), [(1, 1, "2.5"), (2, 1, 5), (3, 1, 20), (2, "0.5", 5), (2, 2, "2.5")]
)
def test_the_neck_of_a_100_litre_tank(grade, division_mm, most):
    def changes(ml_per_mm):
        return plain_runs(ml_per_mm=ml_per_mm) | {
            "instrument.grade": grade,
            "instrument.division_mm": division_mm,
        }

    assert statuses(GRADE_2, "neck", changes, most, AT_MOST) == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("grade", "mpe", "highest_mm"),
    [(1, None, "151.25"), (2, None, "156.25"), (3, "0.0005", "162.5"), (3, "0.001", 175)],
)
def test_the_spread_of_a_100_litre_tank(grade, mpe, highest_mm):
    def changes(level_mm):
        return plain_runs(150, level_mm, 151) | {"instrument.grade": grade, "instrument.mpe": mpe}

    assert statuses(GRADE_2, "volume", changes, highest_mm, AT_MOST) == ["pass", "pass", "fail"]


def test_a_spread_on_the_limit_passes_where_the_neck_is_no_finite_decimal():
    neck = {"neck.runs": [{"volume_ml": 1000, "low_mm": 0, "high_mm": 300}] * 3}
    assert judge(GRADE_2, plain_runs(150, "157.5", 151) | neck).find("volume").status == "pass"


@pytest.mark.parametrize(("end_mm", "side"), [(30, AT_LEAST), (270, AT_MOST)])
def test_the_nominal_level_is_clear_of_the_ends_of_the_scale(end_mm, side):
    found = statuses(GRADE_2, "volume", lambda level: plain_runs(level, level, level), end_mm, side)
    assert found == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("end_mm", "side"), [(100, AT_LEAST), (200, AT_MOST)])
def test_a_note_outside_the_middle_third(end_mm, side):
    levels = (end_mm + side * step * HAIR for step in (-1, 0, 1))
    notes = [[note.id for note in judge(GRADE_2, plain_runs(*[level] * 3)).notes] for level in levels]
    assert notes == [[], [], ["level-off-centre"]]


def test_a_run_further_from_the_nominal_than_the_scale_holds():
    found = statuses(
        GRADE_2, "volume", lambda litres: plain_runs(0, 0, 0, standard_l=litres), "98.8", AT_LEAST
    )
    assert found == ["fail", "fail", "missing"]  # H is then at the very top


@pytest.mark.parametrize(
    ("litres", "most_mg"),
    [(1, 5), (5, 20), (10, 20), (20, 50), (50, 300), (200, 300), (500, 5000), (1000, 5000)],
)
def test_table_3_balances(litres, most_mg):
    tank = {"instrument.nominal_l": litres, "balances.0": {"id": "B"}}
    found = statuses(
        ELECTRONIC, "standards", lambda mg: tank | {"balances.0.division_mg": mg}, most_mg, AT_MOST
    )
    assert found == ["pass", "pass", "fail"]
    found = statuses(
        ELECTRONIC, "standards", lambda g: tank | {"balances.0.capacity_g": g}, litres * 1000, AT_LEAST
    )
    assert found == ["pass", "pass", "fail"]


def test_distilled_water_up_to_10_litres():
    found = statuses(ELECTRONIC, "water", lambda litres: {"instrument.nominal_l": litres}, 10, AT_MOST)
    assert found == ["fail", "fail", "pass"]


@pytest.mark.parametrize(("name", "most"), [(GRADE_2, 5), (VEHICLE, 10)])
def test_fills_in_a_run(name, most):
    fill = {"standard": "T1", "temperature_c": 20}
    reports = [judge(name, {"volume.runs.1.fills": [fill] * count}) for count in (most - 1, most, most + 1)]
    assert [report.find("standards").status for report in reports] == ["pass", "pass", "fail"]


def test_the_class_of_the_weights():
    reports = [judge(TWO_PAN, {"standards.0.class": each}) for each in ("F1", "F2", "M1")]
    assert [report.find("standards").status for report in reports] == ["pass", "pass", "fail"]
