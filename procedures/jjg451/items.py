"""Judging a JJG 451 session."""

from __future__ import annotations

from collections.abc import Iterator

from jjg.calc.rounding import plain
from jjg.procedures.core.judging import certificates, ticks
from jjg.procedures.core.limits import Limit
from jjg.procedures.core.report import Finding, Note, Report
from jjg.procedures.core.text import Text
from jjg.procedures.jjg451 import tables
from jjg.procedures.jjg451.inputs import THRESHOLD, Motor, Session
from jjg.procedures.jjg451.tables import CLAUSES
from jjg.procedures.piston.items import conditions, mechanics
from jjg.procedures.piston.items.area import AreaRule, Measurement, area, area_notes
from jjg.procedures.piston.items.findings import is_new, judged, report
from jjg.procedures.piston.items.masses import MassSet
from jjg.procedures.piston.items.site import site_notes
from jjg.procedures.piston.tables import FALL_RUNS

_MEND_THE_JOINTS = Text("请检查各连接部分，修复后再测。", "Check every joint, mend it and measure again.")
_BRIEF_FALL_S = 30  # JJG 239's minimum; JJG 451 has none, so a shorter run only gets a note


def evaluate(session: Session) -> Report:
    measured = measurement(session)
    column = 0 if is_new(session) else 1
    fall_rule = mechanics.FallRule(tables.FALL_RATE_MM_MIN[column], FALL_RUNS)
    leak_rule = mechanics.FallRule(tables.LEAK_MM_MIN[column], 1, cure=_MEND_THE_JOINTS)
    deviations = session.perpendicularity.deviations_arcmin
    items = [
        mechanics.appearance(session.appearance, CLAUSES),
        mechanics.perpendicularity(deviations, tables.PERPENDICULARITY_READINGS, CLAUSES),
        mechanics.rotation(
            session.rotation.times_s, tables.ROTATION_S, ("rotation", "times_s"), CLAUSES, every=True
        ),
        mechanics.fall("fall-rate", session.fall_rate.runs, fall_rule, ("fall_rate", "runs"), CLAUSES),
        area(measured, CLAUSES),
        mechanics.threshold(session.threshold.mass_mg, tables.THRESHOLD_MG, CLAUSES, THRESHOLD),
        *mass_set(session, measured).findings(CLAUSES),
        mechanics.fall("leak", session.leak.runs, leak_rule, ("leak", "runs"), CLAUSES),
        _motor(session.motor),
    ]
    notes = [
        *site_notes(session.site, session.unit),
        *conditions.medium_notes(session.medium),
        *area_notes(measured),
        *_notes(session),
    ]
    return report(session, _conditions(session, measured), items, notes)


def measurement(session: Session) -> Measurement:
    rule = AreaRule(tables.POINT_PRESSURES, tables.ZERO_RECHECK_G, tables.AREA_ERROR_PCT)
    standard = conditions.named_standard(session.standards, session.area.standard)
    return Measurement(("area",), session.area, session.area.points, standard, rule)


def mass_set(session: Session, measured: Measurement) -> MassSet:
    count = session.instrument.mass_count
    return MassSet(session.masses, [measured], session.site, session.unit, tables.MASS_ERROR_PCT, count)


def _conditions(session: Session, measured: Measurement) -> list[Finding]:
    room = session.environment
    return [
        conditions.temperature(room.readings, tables.TEMPERATURE_WITHIN_C, CLAUSES),
        conditions.humidity(room.readings, CLAUSES),
        conditions.stabilisation(room, CLAUSES),
        conditions.medium(session.medium, tables.ACID_MG_G, CLAUSES),
        certificates(session, CLAUSES["certificates"]),
        conditions.standards(measured.standard, tables.GRADE, CLAUSES),
    ]


def _motor(motor: Motor) -> Finding:
    cure = Text("请检修微电机及其传动部分。", "Have the motor and its drive repaired.")
    values = {} if motor.speed_rpm is None else {"speed_rpm": motor.speed_rpm}
    return judged("motor", CLAUSES, ticks(motor, "steady"), ("motor", "steady"), cure=cure, values=values)


def _notes(session: Session) -> Iterator[Note]:
    speed = session.motor.speed_rpm
    if speed is not None and not Limit(*tables.MOTOR_RPM).holds(speed):
        message = Text(
            "转速 {speed} r/min 不在通常的 30 至 60 r/min 内（21.1.4）",
            "The speed of {speed} r/min is outside the usual 30 to 60 r/min (21.1.4)",
            speed=plain(speed),
        )
        yield Note("motor-speed", message, ("motor", "speed_rpm"))
    for name, falls in (("fall_rate", session.fall_rate), ("leak", session.leak)):
        for place, run in enumerate(falls.runs):
            if not run.rejected and run.time_s is not None and 0 < run.time_s < _BRIEF_FALL_S:
                message = Text(
                    "测量不足 30 s，速度不够准确；建议测得久一些",
                    "A run under 30 s gives a rough rate; a longer one is better",
                )
                yield Note("short-run", message, (name, "runs", place, "time_s"))
    for place, mass in enumerate(session.masses):
        if mass.pressure_kpa is not None and mass.pressure_kgf_cm2 is not None:
            message = Text(
                "同时给了 kPa 和 kgf/cm²，按 kPa 计算；请只留一个",
                "Both units are given and kPa is used; keep only one",
            )
            yield Note("two-units", message, ("masses", place, "pressure_kgf_cm2"))
