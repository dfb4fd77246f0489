"""The items that need no standard: appearance, perpendicularity, rotation, fall and threshold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from jjg.calc.piston import fall_rate_mm_min
from jjg.calc.rounding import plain
from jjg.procedures.core.errors import Key
from jjg.procedures.core.judging import compare, ticks
from jjg.procedures.core.limits import at_least, at_most
from jjg.procedures.core.report import Check, Explanation, Finding, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.piston import tables
from jjg.procedures.piston.inputs import TITLES, Appearance, Fall
from jjg.procedures.piston.items.findings import NO_GRADE, judged, shortfall, still_to_take

_RUNS = Text("测量次数", "Runs")
CLEAN_THE_PISTON = Text(
    "请清洗活塞系统、检查工作介质后重测；仍不符合的须修理。",
    "Clean the piston, check the oil and measure again; if that does not help, it needs repair.",
)


def appearance(seen: Appearance, clauses: Mapping[str, str]) -> Finding:
    cure = Text("请在备注中写明缺陷。", "Describe the defect in the note.")
    checks = ticks(seen, "markings", "piston", "masses")
    return judged("appearance", clauses, checks, ("appearance",), cure=cure)


def perpendicularity(
    deviations_arcmin: Sequence[Decimal], needed: int, clauses: Mapping[str, str]
) -> Finding:
    key = ("perpendicularity", "deviations_arcmin")
    worst = max((deviation.copy_abs() for deviation in deviations_arcmin), default=None)
    limit = at_most(tables.PERPENDICULARITY_ARCMIN)
    checks = [
        compare("worst_arcmin", Text("最大偏移", "Largest offset"), worst, limit, "′"),
        *shortfall("readings", _RUNS, len(deviations_arcmin), needed),
    ]

    def explain() -> Explanation:
        if worst is not None:
            yield f"max(|{'|, |'.join(map(plain, deviations_arcmin))}|) = {plain(worst)}′"

    return judged(
        "perpendicularity", clauses, checks, key, still_to_take(len(deviations_arcmin), needed, key),
        cure=Text("请重新调平后再测；仍超差的须修理。", "Level it and measure again; else it needs repair."),
        values={} if worst is None else {"worst_arcmin": worst}, explain=explain,
    )  # fmt: skip


def deciding_time_s(times_s: Sequence[Decimal], limit_s: int, *, every: bool) -> Decimal | None:
    """The time that settles the rotation test, once one does.

    JJG 451 wants `every` time to reach the limit. In JJG 239 two that reach it pass, and else two that
    miss it fail.
    """
    needed = tables.ROTATION_RUNS
    ranked = sorted((time_s for time_s in times_s if time_s >= 0), reverse=True)
    reached = sum(time_s >= limit_s for time_s in ranked)
    missed = len(ranked) - reached
    if every:
        return ranked[-1] if missed or reached >= needed else None
    return ranked[needed - 1] if reached >= needed or missed >= needed else None


def rotation(
    times_s: Sequence[Decimal],
    limit_s: int,
    key: Key,
    clauses: Mapping[str, str],
    subject: str | None = None,
    *,
    every: bool,
) -> Finding:
    deciding = deciding_time_s(times_s, limit_s, every=every)
    label = Text("最短时间", "Shortest time") if every else Text("第二长的时间", "Second-best time")
    check = compare("time_s", label, deciding, at_least(limit_s), "s")
    mean = sum(map(Fraction, times_s), Fraction(0)) / len(times_s) if times_s else None
    obstacle = still_to_take(len(times_s), tables.ROTATION_RUNS, key)
    if any(time_s < 0 for time_s in times_s):
        obstacle = Obstacle(
            Status.REPEAT, Text("时间不能为负；请改正。", "A time is negative; correct it."), key
        )
    elif deciding is None and obstacle is None:
        advice = Text(
            "一次达到，一次未达到；请测第三次。", "One reached the limit and one did not; take a third."
        )
        obstacle = Obstacle(Status.MISSING, advice, key)

    def explain() -> Explanation:
        if mean is not None:
            sum_ = f"({' + '.join(map(plain, times_s))}) / {len(times_s)} = {plain(mean, 4)} s"
            yield Text("平均值 = {sum}", "mean = {sum}", sum=sum_)
        if every:
            yield Text(
                "至少测 2 次，每次都须达到 {limit} s",
                "At least 2 times, all reaching {limit} s",
                limit=limit_s,
            )
        else:
            yield Text("须有 2 次达到 {limit} s", "2 of the times must reach {limit} s", limit=limit_s)

    return judged(
        "rotation", clauses, [check], key, obstacle, subject=subject, cure=CLEAN_THE_PISTON,
        values={} if mean is None else {"mean_s": mean}, explain=explain,
    )  # fmt: skip


class FallRule(NamedTuple):
    limit_mm_min: Decimal | None  # unknown without the grade
    runs: int
    shortest_s: int = 0
    cure: Text = CLEAN_THE_PISTON


def doubt_time(time_s: Decimal, shortest_s: int) -> Text | None:
    if time_s <= 0:
        return Text("时间为 {t} s，算不出速度", "a time of {t} s gives no rate", t=plain(time_s))
    if time_s < shortest_s:
        return Text("{t} s 不足 {least} s", "{t} s is under {least} s", t=plain(time_s), least=shortest_s)
    return None


def doubt_distance(distance_mm: Decimal) -> Text | None:
    return Text("下降距离不能为负", "a fall cannot be negative") if distance_mm < 0 else None


def _taken(runs: Sequence[Fall]) -> Iterator[tuple[int, Decimal, Decimal]]:
    for place, run in enumerate(runs):
        if not run.rejected and run.distance_mm is not None and run.time_s is not None:
            yield place, run.distance_mm, run.time_s


def fall_rates(runs: Sequence[Fall], shortest_s: int = 0) -> dict[int, Fraction]:
    """The rate of each run that counts, by its row."""
    return {
        place: fall_rate_mm_min(distance_mm, time_s)
        for place, distance_mm, time_s in _taken(runs)
        if not (doubt_time(time_s, shortest_s) or doubt_distance(distance_mm))
    }


def _unusable_run(runs: Sequence[Fall], shortest_s: int, key: Key) -> Obstacle | None:
    for place, distance_mm, time_s in _taken(runs):
        of_time = doubt_time(time_s, shortest_s)
        if why := of_time or doubt_distance(distance_mm):
            advice = Text(
                "第 {n} 次：{why}。请改正，或剔除后重测。",
                "Run {n}: {why}. Correct it, or reject it and take another.",
                n=place + 1,
                why=why,
            )
            return Obstacle(Status.REPEAT, advice, (*key, place, "time_s" if of_time else "distance_mm"))
    return None


def fall(
    id_: str,
    runs: Sequence[Fall],
    rule: FallRule,
    key: Key,
    clauses: Mapping[str, str],
    subject: str | None = None,
) -> Finding:
    """The fastest fall against its limit: the fall rate, and the leak test of JJG 451."""
    rates = fall_rates(runs, rule.shortest_s)
    fastest = max(rates.values(), default=None)
    limit = None if rule.limit_mm_min is None else at_most(rule.limit_mm_min)
    checks: list[Check] = [
        compare("rate_mm_min", Text("最大下降速度", "Fastest fall"), fastest, limit, "mm/min"),
        *shortfall("runs", _RUNS, len(rates), rule.runs),
    ]
    obstacle = NO_GRADE if limit is None else _unusable_run(runs, rule.shortest_s, key)

    def explain() -> Explanation:
        for place, distance_mm, time_s in _taken(runs):
            if place in rates:
                rate = plain(rates[place], 4)
                yield f"v{place + 1} = {plain(distance_mm)} mm / {plain(time_s)} s × 60 = {rate} mm/min"

    return judged(
        id_, clauses, checks, key, obstacle or still_to_take(len(rates), rule.runs, key), subject=subject,
        cure=rule.cure, values={} if fastest is None else {"rate_mm_min": fastest}, explain=explain,
    )  # fmt: skip


def threshold(
    mass_mg: Decimal | None,
    limit_mg: int | None,
    clauses: Mapping[str, str],
    title: Text = TITLES["threshold"],
) -> Finding:
    key = ("threshold", "mass_mg")
    obstacle = NO_GRADE if limit_mg is None else None
    if mass_mg is not None and mass_mg < 0:
        obstacle = Obstacle(
            Status.REPEAT, Text("砝码质量不能为负；请改正。", "A weight cannot be negative; correct it."), key
        )
    check = compare("mass_mg", title, mass_mg, at_most(limit_mg) if limit_mg else None, "mg")
    values = {} if mass_mg is None else {"mass_mg": mass_mg}
    found = judged("threshold", clauses, [check], key, obstacle, cure=CLEAN_THE_PISTON, values=values)
    return found._replace(title=title)
