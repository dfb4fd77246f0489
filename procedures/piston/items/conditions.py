"""The conditions of the laboratory. JJG 239-1994 clauses 13 to 15, JJG 451-86 clauses 9 to 11."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from jjg.procedures.core.errors import Key
from jjg.procedures.core.inputs import CLIMATE_LOG, Climate
from jjg.procedures.core.judging import compare, higher_grade
from jjg.procedures.core.limits import Limit, at_most
from jjg.procedures.core.report import Check, Finding, Note, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.piston import rules
from jjg.procedures.piston.inputs import TITLES, Environment, Medium, Standard
from jjg.procedures.piston.items.findings import NO_GRADE, judged

_TRANSFORMER_OIL = re.compile("(?<!非)变压器油|變壓器油|绝缘油|transformer|insulating", re.IGNORECASE)
_KEROSENE_ALONE = re.compile("(纯|航空|pure )?(煤油|kerosene|paraffin)", re.IGNORECASE)
_OTHER_MEDIA = re.compile(
    "(?<![无脱含])水(?!分)|空气|氮|酒精|乙醇|甘油|蓖麻|癸二酸|硅油|液压油|机油|柴油|汽油|植物油|非变压器油"
    r"|\b(water(?!.free)|air|nitrogen|alcohol|ethanol|glycer\w+|castor|sebacate|silicone|hydraulic|engine|diesel"
    r"|petrol|gasoline|vegetable)\b",
    re.IGNORECASE,
)
_CHECK_THE_MEDIUM = Text(
    "规程规定用变压器油，或它与煤油的混合油；请核对工作介质",
    "The regulation asks for transformer oil, alone or with kerosene; check the medium",
)
_RESTORE_THE_ROOM = Text("请调好环境条件后重新检定。", "Put the room right, then verify again.")


def _extremes(log: Sequence[Climate], quantity: str) -> list[tuple[Decimal | None, Key]]:
    """The log's highest and lowest reading, which stand for all; each with its place."""
    taken = sorted((value, n) for n, row in enumerate(log) if (value := getattr(row, quantity)) is not None)
    ends = dict.fromkeys([*taken[-1:], *taken[:1]]) or [(None, 0)]
    return [(value, (*CLIMATE_LOG, place, quantity)) for value, place in ends]


def temperature(log: Sequence[Climate], limit: Limit | None, clauses: Mapping[str, str]) -> Finding:
    ends = _extremes(log, "temperature_c")
    labels = (
        [Text("最高温度", "Highest"), Text("最低温度", "Lowest")] if ends[1:] else [TITLES["temperature"]]
    )
    checks = [
        compare("temperature_c", label, value, limit, "°C")
        for label, (value, _) in zip(labels, ends, strict=True)
    ]
    key = ends[-1 if checks[-1].status is Status.FAIL else 0][1]
    return judged("temperature", clauses, checks, key, None if limit else NO_GRADE, remedy=_RESTORE_THE_ROOM)


def humidity(log: Sequence[Climate], clauses: Mapping[str, str]) -> Finding:
    highest, key = _extremes(log, "humidity_pct")[0]
    check = compare("humidity_pct", TITLES["humidity"], highest, rules.humidity_limit(), "%")
    return judged("humidity", clauses, [check], key, remedy=_RESTORE_THE_ROOM)


def stabilisation(environment: Environment, clauses: Mapping[str, str], *more: Check) -> Finding:
    label = Text("在检定温度下放置的时间", "Time at temperature")
    hours = environment.at_temperature_h
    checks = [compare("at_temperature_h", label, hours, rules.at_temperature_limit(), "h"), *more]
    amiss = next((check for check in checks if check.status is not Status.PASS), checks[0])
    remedy = Text("请放置足够的时间后再检定。", "Let the gauge stand long enough, then verify it.")
    return judged("stabilisation", clauses, checks, ("environment", amiss.quantity), remedy=remedy)


def is_transformer_oil(name: str) -> bool | None:
    """What a medium's name says; None where it does not tell.

    >>> [is_transformer_oil(name) for name in ("25 号变压器油与煤油", "Castor oil", "煤油", "混合油")]
    [True, False, False, None]
    >>> print(is_transformer_oil("Transformer oil, free of air"))
    None
    """
    oil, other = _TRANSFORMER_OIL.search(name), _OTHER_MEDIA.search(name)
    if oil:
        return None if other else True
    return False if other or _KEROSENE_ALONE.fullmatch(name.strip()) else None


def medium(oil: Medium, acid_limit: Limit, clauses: Mapping[str, str]) -> Finding:
    """Judged where a figure is given or the name is that of another medium, and otherwise not required."""
    viscosity, acid = Text("运动粘度", "Viscosity"), Text("酸值", "Acid value")
    checks = [
        compare("viscosity_mm2_s", viscosity, oil.viscosity_mm2_s, rules.viscosity_limit(), "mm²/s"),
        compare("acid_mg_g", acid, oil.acid_mg_g, acid_limit, "mg/g"),
    ]
    given = [check for check in checks if check.value is not None]
    if is_transformer_oil(oil.name or "") is False:
        wanted = Text("变压器油，或它与煤油的混合油", "transformer oil, alone or with kerosene")
        given.insert(0, Check("name", TITLES["medium"], oil.name, wanted, "", Status.FAIL))
    remedy = Text("请更换工作介质后重新检定。", "Change the oil, then verify again.")
    return judged("medium", clauses, given, ("medium",), remedy=remedy)


def doubt_medium(name: str) -> Text | None:
    names_another = _OTHER_MEDIA.search(name) or _KEROSENE_ALONE.fullmatch(name.strip())
    return _CHECK_THE_MEDIUM if names_another else None


def medium_notes(oil: Medium) -> list[Note]:
    """A name that tells neither way, such as a trade name, may be a lawful oil's, so it stops no issue."""
    is_unknown = oil.name and is_transformer_oil(oil.name) is None
    return [Note("medium", _CHECK_THE_MEDIUM, ("medium", "name"))] if is_unknown else []


def named_standard(standards: Sequence[Standard], id_: str | None) -> tuple[Standard, int] | None:
    """The standard that the area was measured against, and its row."""
    return next(((used, n) for n, used in enumerate(standards) if id_ and used.id == id_), None)


NO_STANDARD = Obstacle(
    Status.MISSING,
    Text("请指定测量面积所用的标准活塞。", "Name the standard piston that the area is measured against."),
    ("area", "standard"),
)


def standards(named: tuple[Standard, int] | None, grade: int | None, clauses: Mapping[str, str]) -> Finding:
    higher = at_most(grade - 1) if grade else None
    check = higher_grade(Text("标准活塞", "The standard"), named[0].grade if named else None, higher)
    remedy = Text("请换用更高等级的标准活塞。", "Use a standard piston of a higher grade.")
    key: Key = ("standards", named[1], "grade") if named else ("standards",)
    obstacle = NO_STANDARD if named is None else NO_GRADE if grade is None else None
    return judged("standards", clauses, [check], key, obstacle, remedy=remedy)
