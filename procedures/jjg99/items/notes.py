"""Warnings that leave the verdict alone."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import ROUND_UP
from math import sqrt

from jjg.calc.air import within_cipm_range
from jjg.calc.rounding import plain, to_significant
from jjg.procedures.core.inputs import CLIMATE_LOG
from jjg.procedures.core.report import Note, Obstacle
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.inputs import SERIES, Environment, Instrument, Session
from jjg.procedures.jjg99.items.budget import Budget
from jjg.procedures.jjg99.items.climate import SENSOR_KEYS, Air, sensor_limits
from jjg.procedures.jjg99.items.comparisons import Row
from jjg.procedures.jjg99.items.needs import mpe_of
from jjg.procedures.jjg99.items.results import Checked, Results, WeightResult
from jjg.procedures.jjg99.items.solving import FTest, scatter_test


def notes(session: Session, found: Results) -> Iterator[Note]:
    class_ = session.instrument.class_
    yield from _air(session.environment, found.air, class_)
    for place, (comparison, rows) in enumerate(zip(session.comparisons, found.comparisons, strict=True)):
        if comparison.cycle == SERIES and len(rows) > tables.LONGEST_SERIES:
            message = Text(
                "一个序列中有 {count} 个砝码，通常不超过 5 个（7.3.5.1 b）",
                "{count} weights in one series, where 5 is the usual most (7.3.5.1 b)",
                count=len(rows),
            )
            yield Note("long-series", message, ("comparisons", place))
        for row in rows:
            if row.unequal and (comparison.cycles or (row.a and row.b)):
                yield Note("not-counted", row.unequal.advice, row.key)
            elif row.blocked and comparison.check:
                yield Note("not-counted", row.blocked.advice, row.key)
            elif (test := scatter_test(row)) and not test.passed:
                yield _scatter(row, test)
    yield from (_residuals(fit.test) for fit in found.fits if fit.test and not fit.test.passed)
    yield from map(_check, found.checks)
    for its in found.in_order:
        if (
            its.magnetism.susceptibility is not None
            and its.weight.magnetism
            and its.weight.magnetism.method == "susceptometer"
        ):
            yield from _susceptometer(its, class_)
        if its.weight.borrowed:
            yield from _borrowed(its, session.instrument)


def _air(environment: Environment, air: Air, class_: str | None) -> Iterator[Note]:
    for key, most in zip(SENSOR_KEYS, sensor_limits(class_), strict=True):
        given, limit = getattr(environment, key), to_significant(most / sqrt(3), 2, ROUND_UP)
        if class_ and not class_.startswith("M") and given is not None and given > limit:
            message = Text(
                "该传感器的 u 为 {given}，差于表 10 的要求（{most}/√3）；建议换用更准确的传感器",
                "this sensor's u of {given} is worse than table 10 allows ({most}/√3); use a better one",
                given=plain(given),
                most=plain(most),
            )
            yield Note("sensor", message, ("environment", key))
    outside = [
        place
        for place, its in enumerate(environment.readings if air.source == "log" else ())
        if its.temperature_c is not None
        and its.pressure_hpa is not None
        and not within_cipm_range(float(its.temperature_c), float(its.pressure_hpa))
    ]
    if outside:
        message = Text(
            "有 {count} 个读数超出 CIPM-2007 公式的适用范围（600 至 1100 hPa，15 至 27 °C），"
            "空气密度是外推值",
            "{count} of the readings lie outside CIPM-2007's range (600 to 1100 hPa, 15 to 27 °C); "
            "the air density is extrapolated",
            count=len(outside),
        )
        yield Note("cipm-range", message, (*CLIMATE_LOG, outside[0]))


def _scatter(row: Row, test: FTest) -> Note:
    message = Text(
        "{name}：各循环的分散大于已知的重复性（F = {f} > {most}）；请检查，剔除有问题的循环后重测",
        "{name}: the cycles scatter more than the known repeatability (F = {f} > {most}); "
        "look for a bad cycle, reject it and weigh again",
        name=row.name, f=plain(test.ratio, 3), most=plain(test.critical, 3),
    )  # fmt: skip
    return Note("scatter", message, row.key)


def _residuals(test: FTest) -> Note:
    suspect = test.suspects[0]
    remedy = Text(
        "最可疑的是 {name}；请重测这次比较",
        "{name} fits worst; weigh that comparison again",
        name=suspect.name,
    )
    if test.suspects[1:]:
        remedy = Text(
            "比较 {places} 同样可疑；请逐一重测",
            "comparisons {places} are equally suspect; weigh them again in turn",
            places=", ".join(str(row.place + 1) for row in test.suspects[:12]),
        )
    message = Text(
        "组合比较的残差未通过 F 检验（F = {f} > {most}）：{remedy}",
        "the design's residuals fail the F-test (F = {f} > {most}): {remedy}",
        f=plain(test.ratio, 3), most=plain(test.critical, 3), remedy=remedy,
    )  # fmt: skip
    return Note("residuals", message, suspect.key)


def _check(checked: Checked) -> Note:
    expanded, id_, outcome = checked.expanded_mg, "check", Text("", "")
    if expanded is not None and abs(checked.residual_mg) <= expanded:
        outcome = Text("，在其 U（{u} mg）之内", ", within its U of {u} mg", u=plain(expanded, 2))
    elif expanded is not None:
        id_ = "check-missed"
        outcome = Text(
            "，超出其 U（{u} mg）；请重测这次核查，如仍超出则重测其中的砝码",
            ", beyond its U of {u} mg; weigh the check again, and then the weights in it",
            u=plain(expanded, 2),
        )
    message = Text(
        "核查 {name}：残差 {residual} mg{outcome}",
        "check {name}: residual {residual} mg{outcome}",
        name=checked.row.name, residual=plain(checked.residual_mg, 3), outcome=outcome,
    )  # fmt: skip
    return Note(id_, message, checked.row.key)


def _susceptometer(found: WeightResult, class_: str | None) -> Iterator[Note]:
    field_a_m, chi = found.magnetism.field_a_m, found.magnetism.susceptibility
    key, most = ("weights", found.place, "magnetism"), tables.SUSCEPTOMETER_FIELD_A_M.get(class_ or "", 200)
    if class_ and field_a_m and field_a_m > most:
        message = Text(
            "磁铁的磁场为 {field} A/m，超过 {most} A/m，可能使砝码磁化；请加大 Z0（7.3.3.2）",
            "the magnet's field of {field} A/m is above {most} A/m and may magnetise the weight; "
            "raise Z0 (7.3.3.2)",
            field=plain(field_a_m, 4),
            most=most,
        )
        yield Note("susceptometer-field", message, (*key, "z0_mm"), found.weight.id)
    if chi is not None and not isinstance(chi, Obstacle) and not -1 < chi < 1:
        message = Text(
            "χ = {chi}，磁化率计法只适用于 χ < 1；请用其他方法确认（7.3.3.2）",
            "χ = {chi}, and the susceptometer holds only for χ < 1; confirm it by another method (7.3.3.2)",
            chi=plain(chi, 3),
        )
        yield Note("susceptometer-range", message, key, found.weight.id)


def _borrowed(found: WeightResult, instrument: Instrument) -> Iterator[Note]:
    """It may move by MPE/3, as in 5.3.6, or by what two results as uncertain as this one can differ."""
    mass, previous_mg = found.mass, found.weight.previous_correction_mg
    if mass is None or previous_mg is None or not isinstance(mass.budget, Budget):
        return
    allowed_mg = max(float(mpe_of(found.weight, instrument) or 0) / 3, sqrt(2) * mass.budget.expanded_mg)
    if abs(mass.correction_mg - float(previous_mg)) > allowed_mg:
        message = Text(
            "借用砝码 {id} 的修正值为 {now} mg，与原值 {previous} mg 之差超过 {allowed} mg；"
            "请检查与它相关的比较",
            "borrowed weight {id} comes out at {now} mg, "
            "more than {allowed} mg from its previous {previous} mg; "
            "check the comparisons that lead to it",
            id=found.weight.id, now=plain(mass.correction_mg, 4),
            previous=plain(previous_mg), allowed=plain(allowed_mg, 2),
        )  # fmt: skip
        row = (mass.fit.test.suspects if mass.fit.test and not mass.fit.test.passed else found.rows)[-1]
        yield Note("borrowed", message, row.key, found.weight.id)
