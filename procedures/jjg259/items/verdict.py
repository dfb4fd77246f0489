"""The verdict on a tank: JJG 259-2005 table 4, 7.2.5 and 7.2.6."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

from jjg.calc.rounding import plain
from jjg.procedures.core.errors import Key
from jjg.procedures.core.inputs import GRADES, VERIFICATIONS, Occasion
from jjg.procedures.core.judging import certificates, period_months, valid_until, verdict_of
from jjg.procedures.core.report import Finding, Note, Report, Verdict
from jjg.procedures.core.text import Text
from jjg.procedures.jjg259 import tables
from jjg.procedures.jjg259.inputs import Session
from jjg.procedures.jjg259.items import conditions, inspections
from jjg.procedures.jjg259.items.neck import NeckResult, measure_neck, neck
from jjg.procedures.jjg259.items.runs import RUNS, recorded_runs
from jjg.procedures.jjg259.items.volume import VolumeResult, measure_volume, volume, volume_notes
from jjg.procedures.jjg259.items.wording import not_required


def _items(session: Session, neck_result: NeckResult, volume_result: VolumeResult) -> list[Finding]:
    judges: dict[str, Callable[[Session], Finding]] = {
        "appearance": inspections.appearance,
        "leak": inspections.leak,
        "venting": inspections.venting,
        "wall": inspections.wall,
        "strength": inspections.strength,
        "volume": lambda session: volume(session, volume_result, neck_result),
        "neck": lambda session: neck(session, neck_result),
    }
    return [judge(session) if session.needs(id_) else not_required(id_) for id_, judge in judges.items()]


def _conditions(session: Session) -> list[Finding]:
    measured = session.needs("volume")
    found = [
        conditions.temperature(session),
        conditions.stabilisation(session),
        certificates(session, "7.2.2.2", needs_standard=measured),
    ]
    if not measured:
        return [*found, *map(not_required, ("water-temperature", "water", "standards"))]
    runs = recorded_runs(session)
    return [
        *found,
        conditions.water_temperature(session, runs),
        conditions.water(session),
        conditions.standards(session, runs),
    ]


def _lower_grade(session: Session, neck_result: NeckResult, volume_result: VolumeResult) -> int | None:
    """The best lower grade at which everything passes (7.2.5.3). The measurements do not depend on it."""
    for grade in tables.GRADES[session.instrument.grade or len(tables.GRADES) :]:
        lowered = replace(
            session, instrument=replace(session.instrument, grade=grade, mpe=tables.GRADE_3_MPE[1])
        )
        if verdict_of(_conditions(lowered), _items(lowered, neck_result, volume_result)) is Verdict.PASS:
            return grade
    return None


def regulation_period_months(session: Session) -> int | None:
    """7.2.6. An inspection in use and a type evaluation start no period."""
    if session.kind is Occasion.SUBSEQUENT:
        return tables.PERIOD_MONTHS.get(session.instrument.grade or 0)
    return tables.FIRST_PERIOD_MONTHS if session.kind in VERIFICATIONS else None


def _short_waits(session: Session) -> Iterator[Note]:
    """A wait that was timed, and cut short."""
    waits: list[tuple[Key, Decimal | None, int]] = [
        (("venting", "drip_s"), session.venting.drip_s, tables.DRIP_S),
        (("wall", "acid_s"), session.wall.acid_s, tables.ACID_S),
    ]
    for place, run in enumerate(session.volume.runs):
        key: Key = (*RUNS, place)
        timed = [((*key, "fills", n), fill.drip_s) for n, fill in enumerate(run.fills)] + [(key, run.drip_s)]
        waits += [((*at, "drip_s"), time_s, tables.DRIP_S) for at, time_s in timed if not run.rejected]
    for key, time_s, due_s in waits:
        if time_s is not None and time_s < due_s:
            message = Text(
                "只等待了 {time} s，规程要求 {due} s",
                "the wait was {time} s, and the regulation asks for {due} s",
                time=plain(time_s),
                due=due_s,
            )
            yield Note("short-wait", message, key)


def evaluate(session: Session) -> Report:
    neck_result = measure_neck(session)
    volume_result = measure_volume(session, neck_result)
    found, items = _conditions(session), _items(session, neck_result, volume_result)
    verdict = verdict_of(found, items)
    lower_grade = advice = None
    if verdict is Verdict.FAIL and session.kind in VERIFICATIONS:
        lower_grade = _lower_grade(session, neck_result, volume_result)
    if lower_grade:
        advice = Text(
            "此量器按{grade}合格，可降等发证（7.2.5.3）：在表单中按 Ctrl+T。",
            "The tank passes as {grade} and may be certified so (7.2.5.3): Ctrl+T in the form.",
            grade=GRADES[lower_grade],
        )
    months = regulation_period_months(session)
    notes = [
        *(volume_notes(session, volume_result) if session.needs("volume") else ()),
        *_short_waits(session),
    ]
    until = valid_until(verdict, session.record.date, months and period_months(session, months))
    return Report(verdict, until, found, items, notes, extras={"lower_grade": lower_grade}, advice=advice)
