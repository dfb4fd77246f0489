"""The conditions of the laboratory. JJG 239-1994 clauses 13 to 15, JJG 451-86 clauses 9 to 11."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal

from jjg.procedures.core.errors import Key
from jjg.procedures.core.inputs import CLIMATE_LOG, Climate
from jjg.procedures.core.judging import compare
from jjg.procedures.core.limits import Limit, at_least, at_most, within
from jjg.procedures.core.report import Check, Finding, Note, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.piston import tables
from jjg.procedures.piston.inputs import TITLES, Environment, Medium, Standard
from jjg.procedures.piston.items.findings import NO_GRADE, judged

_RESTORE_THE_ROOM = Text("请调好环境条件后重新检定。", "Put the room right, then verify again.")


def _extremes(log: Sequence[Climate], quantity: str) -> list[tuple[Decimal | None, Key]]:
    """The log's highest and lowest reading, which stand for all; each with its place."""
    taken = sorted((value, n) for n, row in enumerate(log) if (value := getattr(row, quantity)) is not None)
    ends = dict.fromkeys([*taken[-1:], *taken[:1]]) or [(None, 0)]
    return [(value, (*CLIMATE_LOG, place, quantity)) for value, place in ends]


def temperature(log: Sequence[Climate], within_c: int | None, clauses: Mapping[str, str]) -> Finding:
    limit = within(within_c, tables.TEMPERATURE_C) if within_c else None
    ends = _extremes(log, "temperature_c")
    labels = (
        [Text("最高温度", "Highest"), Text("最低温度", "Lowest")] if ends[1:] else [TITLES["temperature"]]
    )
    checks = [
        compare("temperature_c", label, value, limit, "°C")
        for label, (value, _) in zip(labels, ends, strict=True)
    ]
    key = ends[-1 if checks[-1].status is Status.FAIL else 0][1]
    return judged("temperature", clauses, checks, key, None if limit else NO_GRADE, cure=_RESTORE_THE_ROOM)


def humidity(log: Sequence[Climate], clauses: Mapping[str, str]) -> Finding:
    highest, key = _extremes(log, "humidity_pct")[0]
    check = compare("humidity_pct", TITLES["humidity"], highest, at_most(tables.HUMIDITY_PCT), "%")
    return judged("humidity", clauses, [check], key, cure=_RESTORE_THE_ROOM)


def stabilisation(environment: Environment, clauses: Mapping[str, str], *more: Check) -> Finding:
    label = Text("在检定温度下放置的时间", "Time at temperature")
    hours = environment.at_temperature_h
    checks = [compare("at_temperature_h", label, hours, at_least(tables.AT_TEMPERATURE_H), "h"), *more]
    amiss = next((check for check in checks if check.status is not Status.PASS), checks[0])
    cure = Text("请放置足够的时间后再检定。", "Let the gauge stand long enough, then verify it.")
    return judged("stabilisation", clauses, checks, ("environment", amiss.quantity), cure=cure)


def medium(oil: Medium, acid_mg_g: Decimal, clauses: Mapping[str, str]) -> Finding:
    """Judged where a figure is given, and otherwise not required."""
    viscosity, acid = Text("运动粘度", "Viscosity"), Text("酸值", "Acid value")
    checks = [
        compare("viscosity_mm2_s", viscosity, oil.viscosity_mm2_s, Limit(*tables.VISCOSITY_MM2_S), "mm²/s"),
        compare("acid_mg_g", acid, oil.acid_mg_g, at_most(acid_mg_g), "mg/g"),
    ]
    given = [check for check in checks if check.value is not None]
    cure = Text("请更换工作介质后重新检定。", "Change the oil, then verify again.")
    return judged("medium", clauses, given, ("medium",), cure=cure)


def medium_notes(oil: Medium) -> list[Note]:
    """The name is free text, so it can only be doubted."""
    if not oil.name or "变压器油" in oil.name or "transformer" in oil.name.lower():
        return []
    message = Text(
        "规程规定用变压器油，或它与煤油的混合油；请核对工作介质",
        "The regulation asks for transformer oil, alone or with kerosene; check the medium",
    )
    return [Note("medium", message, ("medium", "name"))]


def named_standard(standards: Sequence[Standard], id_: str | None) -> tuple[Standard, int] | None:
    """The standard that the area was measured against, and its row."""
    return next(((used, n) for n, used in enumerate(standards) if id_ and used.id == id_), None)


NO_STANDARD = Obstacle(
    Status.MISSING,
    Text("请指定测量面积所用的标准活塞。", "Name the standard piston that the area is measured against."),
    ("area", "standard"),
)


def standards(named: tuple[Standard, int] | None, grade: int | None, clauses: Mapping[str, str]) -> Finding:
    """The standard is of a higher grade, that is of a lower number."""
    label = Text("标准器的等级", "The standard's grade")
    check = compare("grade", label, named[0].grade if named else None, at_most(grade - 1) if grade else None)
    cure = Text("请换用更高等级的标准活塞。", "Use a standard piston of a higher grade.")
    key = ("standards", named[1], "grade") if named else ("standards",)
    obstacle = NO_STANDARD if named is None else NO_GRADE if grade is None else None
    return judged("standards", clauses, [check], key, obstacle, cure=cure)
