"""Judging a JJG 239 session."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from jjg.calc.piston import MPA
from jjg.calc.rounding import plain
from jjg.procedures.core.judging import certificates, compare
from jjg.procedures.core.limits import at_least, at_most
from jjg.procedures.core.report import Explanation, Finding, Report, Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg239 import tables
from jjg.procedures.jjg239.inputs import Leak, Session
from jjg.procedures.jjg239.tables import CLAUSES
from jjg.procedures.piston.items import conditions, mechanics
from jjg.procedures.piston.items.area import AreaRule, Measurement, area, area_notes
from jjg.procedures.piston.items.findings import is_new, judged, report
from jjg.procedures.piston.items.masses import MassSet
from jjg.procedures.piston.items.site import site_notes
from jjg.procedures.piston.tables import FALL_RUNS


def evaluate(session: Session) -> Report:
    areas = measurements(session)
    deviations = session.perpendicularity.deviations_arcmin
    items = [
        mechanics.appearance(session.appearance, CLAUSES),
        _leak(session.leak),
        mechanics.perpendicularity(deviations, tables.PERPENDICULARITY_READINGS, CLAUSES),
        *(_rotation(session, state) for state in tables.ROTATION_S),
        *(_fall_rate(session, state) for state in ("hole-closed", "hole-open")),
        *(area(measured, CLAUSES) for measured in areas),
        mechanics.threshold(session.threshold.mass_mg, tables.THRESHOLD_MG.get(_grade(session)), CLAUSES),
        *mass_set(session, areas).findings(CLAUSES),
    ]
    notes = [
        *site_notes(session.site, MPA),
        *conditions.medium_notes(session.medium),
        *(note for measured in areas for note in area_notes(measured)),
    ]
    return report(session, _conditions(session), items, notes)


def _grade(session: Session) -> int:
    """0, which no table has, while it is not known."""
    return session.instrument.grade or 0


def measurements(session: Session) -> list[Measurement]:
    """The cross-floats of the positive and the negative side."""
    grade = _grade(session)
    rule = AreaRule(
        tables.POINT_PRESSURES, tables.ZERO_RECHECK_G.get(grade), tables.AREA_ERROR_PCT.get(grade)
    )
    standard = conditions.named_standard(session.standards, session.area.standard)
    sides = {"positive": session.area.positive, "negative": session.area.negative}
    return [
        Measurement(("area", name), side, side.points, standard, rule, name) for name, side in sides.items()
    ]


def mass_set(session: Session, areas: Sequence[Measurement]) -> MassSet:
    error_pct = tables.MASS_ERROR_PCT.get(_grade(session))
    return MassSet(session.masses, areas, session.site, MPA, error_pct, session.instrument.mass_count)


def _conditions(session: Session) -> list[Finding]:
    room = session.environment
    label = Text("在检定室放置的时间", "Time in the room")
    in_room = compare("in_room_h", label, room.in_room_h, at_least(tables.IN_ROOM_H), "h")
    standard = conditions.named_standard(session.standards, session.area.standard)
    return [
        conditions.temperature(room.readings, tables.TEMPERATURE_WITHIN_C.get(_grade(session)), CLAUSES),
        conditions.humidity(room.readings, CLAUSES),
        conditions.stabilisation(room, CLAUSES, in_room),
        conditions.medium(session.medium, tables.ACID_MG_G, CLAUSES),
        certificates(session, CLAUSES["certificates"]),
        conditions.standards(standard, session.instrument.grade, CLAUSES),
    ]


def _leak(leak: Leak) -> Finding:
    """Any drop fails. No drop proves nothing if the hold was too low or too short."""
    start, end = leak.start_mpa, leak.end_mpa
    drop = None if start is None or end is None else Fraction(start) - Fraction(end)
    too_little = Status.MISSING if drop is None or leak.time_s is None else Status.REPEAT
    pressure, hold = Text("试验压力", "Test pressure"), Text("保压时间", "Hold")
    checks = [
        compare("drop_mpa", Text("压力降", "Pressure drop"), drop, at_most(0), MPA),
        compare("start_mpa", pressure, start, at_least(tables.LEAK_PRESSURE_MPA), MPA, otherwise=too_little),
        compare("time_s", hold, leak.time_s, at_least(tables.LEAK_HOLD_S), "s", otherwise=too_little),
    ]
    if checks[0].status is Status.FAIL:
        cure = Text(
            "请检查各接头和阀门，修复后重做。", "Check the joints and valves, mend them and test again."
        )
    else:
        cure = Text("请在 0.3 MPa 下重新保压 5 min。", "Hold 0.3 MPa again, for 5 min.")

    def explain() -> Explanation:
        if drop is not None:
            yield f"Δp = {start} − {end} = {plain(drop)} MPa"

    values = {} if drop is None else {"drop_mpa": drop}
    return judged("leak", CLAUSES, checks, ("leak",), cure=cure, values=values, explain=explain)


def _rotation(session: Session, state: str) -> Finding:
    name = f"{state.replace('-', '_')}_s"
    times_s = getattr(session.rotation, name)
    return mechanics.rotation(
        times_s, tables.ROTATION_S[state], ("rotation", name), CLAUSES, state, every=False
    )


def _fall_rate(session: Session, state: str) -> Finding:
    name = state.replace("-", "_")
    new, in_service = tables.FALL_RATE_MM_MIN.get(_grade(session), (None, None))
    rule = mechanics.FallRule(new if is_new(session) else in_service, FALL_RUNS, tables.SHORTEST_FALL_S)
    return mechanics.fall(
        "fall-rate", getattr(session.fall_rate, name), rule, ("fall_rate", name), CLAUSES, state
    )
