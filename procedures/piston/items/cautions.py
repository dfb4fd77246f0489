"""Doubts and notes that both piston regulations give. None of them changes the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from jjg.calc.piston import fall_rate_mm_min
from jjg.calc.rounding import plain, to_decimal
from jjg.procedures.core.cautions import against_itself, doubt, many_rejected
from jjg.procedures.core.errors import Key
from jjg.procedures.core.inputs import Session
from jjg.procedures.core.judging import outside
from jjg.procedures.core.limits import Limit
from jjg.procedures.core.report import Note
from jjg.procedures.core.text import Text
from jjg.procedures.piston import rules, tables
from jjg.procedures.piston.inputs import Fall, Site
from jjg.procedures.piston.items.area import Measurement
from jjg.procedures.piston.items.masses import MassSet
from jjg.procedures.piston.items.site import Gravity, gravity_at

_GRAVITY_DIFFERS_M_S2 = Decimal("0.002")  # 0.02 %: the whole tolerance of a grade 2 mass


def rejected_falls(runs: Sequence[Fall], limit: Limit | None, key: Key) -> Iterator[Note]:
    """A run that would have failed the gauge, had it not been rejected."""
    for place, run in enumerate(runs):
        if limit and run.rejected and run.distance_mm is not None and run.time_s and run.time_s > 0:
            rate = fall_rate_mm_min(run.distance_mm, run.time_s)
            if not limit.holds(rate):
                message = Text(
                    "剔除的第 {n} 次为 {rate} mm/min，而要求 {limit}；请核对剔除的原因",
                    "Run {n} was rejected at {rate} mm/min, against {limit}; check the reason",
                    n=place + 1, rate=plain(rate, 3), limit=limit.spell(),
                )  # fmt: skip
                yield Note("rejected-failure", message, (*key, place))


def _area(measured: Measurement) -> Iterator[Note]:
    yield from many_rejected(measured.points, len(tables.POINT_ORDER), (*measured.key, "points"))
    area, previous, limit = measured.area_cm2, measured.zeros.previous_area_cm2, measured.rule.error_limit
    if area and previous and limit and not measured.obstacle:
        moved_pct = abs(area - previous) / area * 100
        if not limit.holds(moved_pct):
            message = Text(
                "有效面积比上次的 {previous} cm² 变动了 {moved} %，超过表 5 的允许误差；宜告知送检单位",
                "The area is {moved} % from the last, {previous} cm², over table 5's error; tell the client",
                previous=previous,
                moved=plain(moved_pct, 2),
            )
            yield Note("drift", message, (*measured.key, "previous_area_cm2"), measured.side)


def _two_places(site: Site, unit: str) -> Iterator[Note]:
    """The first source of g is used. Another that disagrees with it means that one of them is wrong."""
    used = gravity_at(site, unit)
    if not isinstance(used, Gravity) or site.conventional_gravity_m_s2(unit):
        return
    others = {
        "city": Site(city=site.city),
        "latitude_deg": replace(site, gravity_m_s2=None, city=None),
    }
    for name, place in others.items():
        other = gravity_at(place, unit)
        if isinstance(other, Gravity) and abs(other.m_s2 - used.m_s2) > _GRAVITY_DIFFERS_M_S2:
            message = Text(
                "砝码按 {used} 计算，但另有 {other}；请核对使用地点",
                "The masses are computed for {used}, but there is also {other}; check the place of use",
                used=used.words,
                other=other.words,
            )
            yield doubt(message, "site", name)


def _surplus_masses(masses: MassSet) -> Iterator[Note]:
    if 0 < masses.declared_count < (listed := sum(not mass.piston for mass in masses.masses)):
        message = Text(
            "除活塞外列出了 {listed} 块砝码，而块数填的是 {count}",
            "{listed} masses are listed besides the piston, but their number is given as {count}",
            listed=listed,
            count=masses.declared_count,
        )
        yield Note("surplus-masses", message, ("instrument", "mass_count"))


def _coarse_balance(session: Session, masses: MassSet) -> Iterator[Note]:
    """The finest listed balance against the lightest mass, where every balance gives its division."""
    divisions = [balance.division_mg or 0 for balance in session.balances]
    lightest_kg = min((m.mass_kg for m in masses.masses if m.mass_kg and m.mass_kg > 0), default=None)
    if divisions and lightest_kg and masses.limit and masses.limit.high:
        limit = rules.balance_division_limit(lightest_kg, to_decimal(masses.limit.high))
        label = Text("称量最轻的砝码，天平的分度值", "For the lightest mass, the balance's division")
        if why := outside(label, limit, "mg", min(divisions)):
            yield doubt(why, "balances", divisions.index(min(divisions)), "division_mg")


def cautions(session: Session, masses: MassSet) -> Iterator[Note]:
    areas = list(masses.areas.values())
    if standard := areas[0].standard:
        yield from against_itself(session.instrument, *standard)
    yield from _coarse_balance(session, masses)
    yield from _two_places(masses.site, masses.unit)
    for measured in areas:
        yield from _area(measured)
    yield from _surplus_masses(masses)
