"""Each doubt and note on a piston gauge's record, beside the nearest session that does not get it."""

from datetime import date
from decimal import Decimal

import pytest

from jjg.procedures.jjg451.items import mass_set, measurement
from jjg.procedures.piston.documents.items import gravity
from jjg.sessions.issue.doubts import doubts_of
from jjg.sessions.store.opening import open_document
from tests.procedures.piston.gauges import TANK, VACUUM, edited, points
from tests.procedures.requirements import warns

DOUBT = "implausible"
BALANCE = {"balances.0": {"id": "B1", "valid_until": TANK["record"]["date"], "division_mg": 10}}


def rejected_fall(key, within_mm):
    run = {"distance_mm": within_mm, "time_s": 60, "rejected": "knocked"}
    return {key: run}, {f"{key}.distance_mm": round(within_mm + 0.01, 2)}


@pytest.mark.parametrize(
    ("note", "gauge", "quiet", "then"),
    [
        (DOUBT, VACUUM, {"standards.0.serial": "1"}, {"instrument.serial": "1"}),
        (DOUBT, TANK, {"standards.0.serial": "1"}, {"instrument.serial": "1"}),
        (DOUBT, VACUUM, BALANCE, {"balances.0.division_mg": 11}),  # 0.02 % of 51 g is 10.2 mg
        (DOUBT, TANK, BALANCE, {"balances.0.division_mg": 21}),
        (DOUBT, VACUUM, {"leak.end_mpa": 0.302}, {"leak.end_mpa": 0.303}),
        (DOUBT, VACUUM, {"fall_rate.hole_open_hold_s": 60}, {"fall_rate.hole_open_hold_s": 59}),
        (DOUBT, VACUUM, {"site.gravity_m_s2": 9.7988}, {"site.city": "拉萨"}),
        (DOUBT, VACUUM, {"site.latitude_deg": 36.7, "site.altitude_m": 50}, {"site.latitude_deg": 23}),
        (DOUBT, VACUUM, {}, {"medium.name": "变压器油加水"}),
        ("medium", VACUUM, {}, {"medium.name": "昆仑 KI25X"}),
        ("hours", VACUUM, {"environment.at_temperature_h": 6}, {"environment.at_temperature_h": 7}),
        (
            "short-mean",
            VACUUM,
            {"rotation.with_flywheel_s": [61, 61, 58]},
            {"rotation.with_flywheel_s.2": 57},
        ),
        ("surplus-masses", VACUUM, {"instrument.mass_count": 8}, {"instrument.mass_count": 7}),
        ("surplus-masses", TANK, {"instrument.mass_count": 5}, {"instrument.mass_count": 4}),
        ("drift", TANK, {"area.previous_area_cm2": 1.0004}, {"area.previous_area_cm2": 1.0005}),
        ("rejected-failure", VACUUM, *rejected_fall("fall_rate.hole_open.3", 0.5)),
        ("rejected-failure", TANK, *rejected_fall("fall_rate.runs.3", 0.3)),
        ("rejected-failure", TANK, *rejected_fall("leak.runs.1", 0.8)),
        (
            "many-rejected",
            TANK,
            {f"area.points.{n}": {"rejected": "stuck"} for n in range(6, 11)},
            {"area.points.11": {"rejected": "stuck"}},
        ),
    ],
)
def test_it_is_pointed_out_and_the_verdict_stands(note, gauge, quiet, then):
    warns(note, edited(gauge, quiet), edited(gauge, quiet | then))


def test_the_figure_for_tank_gauges_is_not_called_the_gravity_of_a_place():
    for site, of_a_place in [({"tank_gauge": True, "city": "北京"}, False), ({"city": "北京"}, True)]:
        session = open_document(edited(TANK, {"site": site})).session
        label = gravity(mass_set(session, measurement(session))).label
        assert ("place of use" in label("en")) is of_a_place


def doubted(gauge, changes):
    opened = open_document(edited(gauge, changes))
    report = opened.evaluate()
    return report.verdict, [doubt.key for doubt in doubts_of(opened, report, date.max)]


@pytest.mark.parametrize(
    "lawful",
    [
        {"medium.name": "25 号油"},
        {"medium.name": "oil"},
        {"site.city": "章丘", "site.latitude_deg": 36.7, "site.altitude_m": 50},
        {"site.city": "章丘", "site.gravity_m_s2": 9.7988},
    ],
)
def test_a_trade_name_or_an_unlisted_town_stops_no_issue(lawful):
    assert doubted(VACUUM, lawful) == ("pass", [])


def test_an_unlisted_town_is_questioned_while_nothing_else_gives_the_gravity():
    assert doubted(VACUUM, {"site.city": "章丘"}) == ("incomplete", [("site", "city")])


def test_points_that_table_5_allows_are_not_questioned():
    """Each is 0.019 % from the mean, against 0.02 %. The mean is the example's 1.0002 cm²."""
    standard = {"standards.0.area_cm2": 1.0002}
    spread = points(TANK, [Decimal("0.19"), Decimal("-0.19")] * 3)
    assert doubted(TANK, standard | {"area.points": spread}) == ("pass", [])
    slip = points(TANK, [0, 0, Decimal("0.5"), 0, 0, 0])
    assert doubted(TANK, standard | {"area.points": slip})[1] == [("area", "points", 2, "test_trim_g")]
