"""Doubts and notes on a tank's record. None of them changes the verdict."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from jjg.calc.rounding import plain, to_places
from jjg.procedures.core.cautions import against_itself, doubt, many_rejected
from jjg.procedures.core.inputs import GRADES
from jjg.procedures.core.judging import reason, ticks
from jjg.procedures.core.report import Check, Note, Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg259 import rules, tables
from jjg.procedures.jjg259.inputs import Session, Standard, Tank, positive
from jjg.procedures.jjg259.items import inspections
from jjg.procedures.jjg259.items.neck import NeckResult
from jjg.procedures.jjg259.items.runs import RUNS, fills_of, recorded_runs
from jjg.procedures.jjg259.items.volume import VolumeResult, mpe_ml
from jjg.procedures.jjg259.items.weighing import log_air_density

# The regulation has no figures for these. Each is well beyond the scatter of careful work.
_NECK_RUNS_DIFFER = Fraction(1, 20)  # of their mean
_TUBES_DIFFER = Fraction(1, 5)  # of the scale
_TUBES_MOVE_MM = 5  # between runs of a tank that stands still; two digits changing places make 9
_AIR_DIFFERS = Fraction(1, 20)  # which moves a volume by about the MPE of grade 1
_EXPANSION_DIFFERS = Fraction(1, 5)
_LINEAR_BELOW = Fraction(1, 2)  # of the cubic expansion, which is three times the linear
_LONG_DRIP_S = 180


def _plate(session: Session) -> Iterator[Note]:
    tank = session.instrument
    grade, nominal_l = tank.grade, tank.nominal_l
    if grade and grade < 3 and nominal_l and not rules.is_listed_size(nominal_l, grade):
        message = Text(
            "表 1 中没有 {size} L 的{grade}量器",
            "table 1 has no {grade} tank of {size} L",
            size=plain(nominal_l),
            grade=GRADES[grade],
        )
        yield Note("size", message, ("instrument", "nominal_l"))
    if grade and grade < 3 and tank.mpe is not None:
        message = Text(
            "一、二等量器的最大允许误差按表 1，所填的 {mpe} 未采用",
            "grades 1 and 2 have the MPE of table 1, so {mpe} is not used",
            mpe=plain(tank.mpe),
        )
        yield Note("mpe-unused", message, ("instrument", "mpe"))
    if grade and tank.submitted_grade and tank.submitted_grade > grade:
        message = Text(
            "按{submitted}送检，却按{grade}检定；规程只规定了降等（7.2.5.3）",
            "submitted as {submitted} but verified as {grade}; 7.2.5.3 only lowers a grade",
            submitted=GRADES[tank.submitted_grade],
            grade=GRADES[grade],
        )
        yield doubt(message, "instrument", "submitted_grade")
    yield from _expansion(tank, "instrument")


def _expansion(tank: Tank | Standard, *key: str | int) -> Iterator[Note]:
    usual, stated = tables.EXPANSION_PER_C.get(tank.material or ""), tank.expansion_per_c
    if usual and stated and stated / usual < _LINEAR_BELOW:
        message = Text(
            "体胀系数 {stated} 像是线胀系数；此材料的体胀系数为 {usual}（7.2.4.6）",
            "{stated} looks like a linear expansion; the cubic one of this material is {usual} (7.2.4.6)",
            stated=plain(stated),
            usual=plain(usual),
        )
        yield doubt(message, *key, "expansion_per_c")
    elif usual and stated and abs(stated / usual - 1) > _EXPANSION_DIFFERS:
        message = Text(
            "体胀系数 {stated} 与此材料的 {usual} 相差较大（7.2.4.6）",
            "the cubic expansion, {stated}, is far from the {usual} of this material (7.2.4.6)",
            stated=plain(stated),
            usual=plain(usual),
        )
        yield Note("expansion", message, (*key, "expansion_per_c"))


def _unasked_failures(session: Session) -> Iterator[Note]:
    """A fault was recorded in a test that this work does not need, so the verdict passes it over."""
    unasked: list[tuple[str, Check]] = []
    for id_, judge in (("wall", inspections.wall), ("strength", inspections.strength)):
        if session.has(id_) and not session.needs(id_):
            unasked += [(id_, check) for check in judge(session).checks]
    if not session.instrument.vehicle:
        unasked += [("appearance", check) for check in ticks(session.appearance, "vehicle")]
    if session.instrument.material == "stainless" and "acid_resistant" not in inspections.wall_ticks(session):
        unasked += [("wall", check) for check in ticks(session.wall, "acid_resistant")]
    for table, check in unasked:
        if check.status is Status.FAIL:
            message = Text(
                "{why}。本次工作不判定此项，结论中没有反映；请核对",
                "{why}. This work does not judge that, so the verdict leaves it out; check it",
                why=reason(check),
            )
            yield doubt(message, "instrument" if check.quantity == "material" else table, check.quantity)


def _standards(session: Session) -> Iterator[Note]:
    used = {fill.standard for _, run in recorded_runs(session) for _, fill in fills_of(run)}
    for place, standard in enumerate(session.standards):
        if standard.id not in used:
            continue
        yield from against_itself(session.instrument, standard, place)
        yield from _expansion(standard, "standards", place)
        if standard.grade and standard.material and not rules.may_be_of(standard.material, standard.grade):
            message = Text(
                "标准器 {id} 记为碳素钢，而一、二等量器应为不锈钢（6.1.1）",
                "the standard {id} is given as carbon steel, but grades 1 and 2 are stainless (6.1.1)",
                id=standard.id,
            )
            yield Note("standard-material", message, ("standards", place, "material"))


def _balances(session: Session) -> Iterator[Note]:
    nominal_l = positive(session.instrument.nominal_l)
    scatters_mg = [balance.repeatability_mg or 0 for balance in session.balances]
    if session.volume.method == "gravimetric" and session.instrument.grade == 1 and nominal_l and scatters_mg:
        limit = rules.balance_division_limit(nominal_l)
        if not limit.holds(min(scatters_mg)):
            message = Text(
                "天平的重复性为 {s} mg，而表 3 要求误差 {limit} mg",
                "the balance repeats to {s} mg, where table 3 asks for an error {limit} mg",
                s=plain(min(scatters_mg)),
                limit=limit.spell(),
            )
            yield Note("balance-scatter", message, ("balances",))


def _neck(neck: NeckResult) -> Iterator[Note]:
    if not (neck.usable and (mean := neck.ml_per_mm)):
        return
    values = [run.ml_per_mm for run in neck.runs]
    if max(values) - min(values) > mean * _NECK_RUNS_DIFFER:
        furthest = max(neck.runs, key=lambda run: abs(run.ml_per_mm - mean))
        message = Text(
            "各次分度容积从 {low} 到 {high} mL/mm，相差超过 5 %；请核对第 {n} 次",
            "the runs give {low} to {high} mL/mm, over 5 % apart; check run {n}",
            low=plain(min(values), 4), high=plain(max(values), 4), n=furthest.place + 1,
        )  # fmt: skip
        yield doubt(message, "neck", "runs", furthest.place, "volume_ml")


def _runs(session: Session) -> Iterator[Note]:
    scale_mm = positive(session.instrument.scale_length_mm)
    logged = log_air_density(session) if session.volume.method == "gravimetric" else None
    runs = recorded_runs(session)
    tubes = [run.levels_mm for _, run in runs if len(run.levels_mm) > 2]
    closest_mm = min((max(levels) - min(levels) for levels in tubes), default=None)
    for place, run in runs:
        apart_mm = max(run.levels_mm) - min(run.levels_mm)
        if scale_mm and apart_mm > Fraction(scale_mm) * _TUBES_DIFFER:
            message = Text(
                "三根液位管相差 {apart} mm；请核对读数和量器的水平",
                "the three tubes are {apart} mm apart; check the readings, and that the tank is level",
                apart=plain(apart_mm),
            )
            yield doubt(message, *RUNS, place, "levels_mm")
        elif closest_mm is not None and apart_mm - closest_mm > _TUBES_MOVE_MM:
            message = Text(
                "第 {n} 次的三根液位管相差 {apart} mm，另一次只差 {other} mm；请核对读数",
                "the tubes are {apart} mm apart in run {n}, and {other} mm in another; check the readings",
                n=place + 1, apart=plain(apart_mm), other=plain(closest_mm),
            )  # fmt: skip
            yield doubt(message, *RUNS, place, "levels_mm")
        if logged and run.air_density_kg_m3 and abs(run.air_density_kg_m3 / logged - 1) > _AIR_DIFFERS:
            message = Text(
                "空气密度为 {given} kg/m³，而环境记录得出 {logged} kg/m³；请核对",
                "the air density is {given} kg/m³, but the climate log gives {logged}; check both",
                given=plain(run.air_density_kg_m3),
                logged=to_places(logged, 3),
            )
            yield doubt(message, *RUNS, place, "air_density_kg_m3")
        longest_s = max(drip_s or 0 for drip_s in (run.drip_s, *(fill.drip_s for fill in run.fills)))
        if longest_s > _LONG_DRIP_S:
            message = Text(
                "第 {n} 次滴流了 {t} s，而证书上写的是 2 min（7.2.4.6）",
                "run {n} dripped for {t} s, and the certificate states 2 min (7.2.4.6)",
                n=place + 1,
                t=plain(longest_s),
            )
            yield Note("long-drip", message, (*RUNS, place))


def _drift(session: Session, volume: VolumeResult) -> Iterator[Note]:
    level_mm, previous_mm = volume.nominal_level_mm, session.instrument.previous_level_mm
    if level_mm is None or previous_mm is None or len(volume.runs) < tables.RUNS or volume.obstacles:
        return
    moved_ml, most_ml = abs(level_mm - Fraction(previous_mm)) * (volume.ml_per_mm or 0), mpe_ml(session)
    if most_ml and moved_ml > most_ml:
        message = Text(
            "标称容量液位比上次证书变动了 {moved} mL，超过最大允许误差；宜告知送检单位",
            "the nominal level is {moved} mL from the last certificate's, over the MPE; tell the client",
            moved=plain(moved_ml, 3),
        )
        yield Note("drift", message, ("instrument", "previous_level_mm"))


def cautions(session: Session, neck: NeckResult, volume: VolumeResult) -> Iterator[Note]:
    yield from _plate(session)
    yield from _unasked_failures(session)
    if session.needs("volume"):
        yield from _standards(session)
        yield from _balances(session)
        yield from _neck(neck)
        yield from many_rejected(session.neck.runs, tables.RUNS, ("neck", "runs"))
        yield from _runs(session)
        yield from many_rejected(session.volume.runs, tables.RUNS, RUNS)
        yield from _drift(session, volume)
