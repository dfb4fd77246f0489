"""The conditions `temperature`, `humidity` (7.2.1) and `air-density` (C.3.5)."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from operator import itemgetter

from jjg.calc.rounding import plain
from jjg.procedures.core.inputs import CLIMATE_LOG
from jjg.procedures.core.judging import compare, finding
from jjg.procedures.core.limits import Limit, at_most
from jjg.procedures.core.report import Check, Finding, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.inputs import Climate
from jjg.procedures.jjg99.items.climate import Air, humidity_pct
from jjg.procedures.jjg99.items.explanations import explain_air
from jjg.procedures.jjg99.items.obstacles import CLASS_KEY, absent, held_up

HOUR = timedelta(hours=1)
SPAN = 4 * HOUR  # of table 9
_TEMPERATURE = Text("温度", "Temperature")
_HUMIDITY = Text("相对湿度", "Humidity")
_AIR = Text("空气密度", "Air density")
_CHANGE = Text("4 h 内的变化", "Change in 4 h")
_LOWEST, _HIGHEST = Text("最低值", "Lowest"), Text("最高值", "Highest")
_VALUE = itemgetter(1)
Series = Sequence[tuple[datetime | None, Decimal]]


def judged_readings(readings: Sequence[Climate], moments: Iterable[datetime | None]) -> Sequence[Climate]:
    """Where every cycle has a time: those from 4 h before one to 1 h after it, and those without a time."""
    distinct = set(moments)
    times = sorted(filter(None, distinct))
    if not times or None in distinct:
        return readings

    def near(at: datetime) -> bool:
        next_cycle = bisect_left(times, at - HOUR)
        return next_cycle < len(times) and times[next_cycle] <= at + SPAN

    return [reading for reading in readings if reading.at is None or near(reading.at)]


def largest_change(series: Series) -> tuple[datetime | None, Decimal] | None:
    """When it ended, and its size: between two readings up to 4 h apart, or of which one has no time."""
    changes = list[tuple[datetime | None, Decimal]]()
    if len(series) > 1 and (untimed := [value for at, value in series if at is None]):
        values = [value for _, value in series]
        changes += [(None, max(values) - min(untimed)), (None, max(untimed) - min(values))]
    timed = sorted((at, value) for at, value in series if at)
    for sign in (1, -1):
        lowest = deque[tuple[datetime, Decimal]]()  # of the last 4 h, rising, so that the first is the least
        for at, value in timed:
            while lowest and at - lowest[0][0] > SPAN:
                lowest.popleft()
            if lowest:
                changes.append((at, abs(value - lowest[0][1])))
            while lowest and sign * lowest[-1][1] >= sign * value:
                lowest.pop()
            lowest.append((at, value))
    return max(changes, key=_VALUE, default=None)


def _condition(
    id_: str, title: Text, unit: str, series: Series, change: Decimal | None, range_: tuple[int, int] | None
) -> Finding:
    suffix, timed = "c" if id_ == "temperature" else "pct", list[tuple[datetime | None, Check]]()
    if change is not None:
        at, largest = largest_change(series) or (None, None)
        timed.append((at, compare(f"change_{suffix}", _CHANGE, largest, at_most(change), unit)))
    if range_ and series:
        for name, label, extreme in (("lowest", _LOWEST, min), ("highest", _HIGHEST, max)):
            at, value = extreme(series, key=_VALUE)
            timed.append((at, compare(f"{name}_{suffix}", label, value, Limit(*range_), unit)))
    if not timed:
        last, status = (series[-1][1], Status.PASS) if series else (None, Status.MISSING)
        timed.append((None, Check(f"{id_}_{suffix}", title, last, None, unit, status)))
    checks, values = [check for _, check in timed], [value for _, value in series]
    remedy = _remedy(next((at for at, check in timed if check.status is Status.FAIL), None))
    found = finding(
        id_, title, "7.2.1", checks, CLIMATE_LOG, remedy=remedy, explain=lambda: _explain(values, unit)
    )
    if found.status is Status.MISSING and change is not None:
        advice = Text(
            "请在称量前后各记录一次，相隔不超过 4 h（循环前 4 h 至循环后 1 h 内）。",
            "Record it twice, at most 4 h apart, from 4 h before a cycle to 1 h after it.",
        )
        return found._replace(advice=advice, explain=None)
    return found


def _remedy(at: datetime | None) -> Text:
    if at is None:
        return Text(
            "请核对记录；如无误，待环境稳定后重测。",
            "Check the log; if it is right, weigh again in a steady room.",
        )
    return Text(
        "见 {at} 的读数；请剔除其前 1 h 至其后 4 h 的循环，待环境稳定后重测。",
        "See the reading of {at}; reject the cycles from 1 h before it to 4 h after, "
        "and weigh again in a steady room.",
        at=f"{at:%Y-%m-%d %H:%M}",
    )


def _explain(values: Sequence[Decimal], unit: str) -> list[Text]:
    line = Text(
        "判定了 {count} 个读数：{low} 至 {high} {unit}。"
        "循环都有时间时，只判定循环前 4 h 至循环后 1 h 的读数。",
        "{count} readings are judged, from {low} to {high} {unit}. "
        "Where all cycles have a time, only those from 4 h before one to 1 h after it count.",
        count=len(values), low=plain(min(values, default=0)), high=plain(max(values, default=0)), unit=unit,
    )  # fmt: skip
    return [line] if values else []


def temperature(readings: Sequence[Climate], class_: str | None) -> Finding:
    if class_ is None:
        return held_up(absent(CLASS_KEY), "temperature", _TEMPERATURE, "7.2.1")
    series = [(its.at, its.temperature_c) for its in readings if its.temperature_c is not None]
    change, range_ = tables.TEMPERATURE_CHANGE_C.get(class_), tables.TEMPERATURE_C.get(class_)
    return _condition("temperature", _TEMPERATURE, "°C", series, change, range_)


def humidity(readings: Sequence[Climate], class_: str | None) -> Finding:
    if class_ is None:
        return held_up(absent(CLASS_KEY), "humidity", _HUMIDITY, "7.2.1")
    if class_ not in tables.HUMIDITY_PCT:
        return Finding("humidity", _HUMIDITY, "7.2.1", Status.NOT_REQUIRED, key=CLIMATE_LOG)
    series = [(its.at, value) for its in readings if (value := humidity_pct(its)) is not None]
    change, range_ = tables.HUMIDITY_CHANGE_PCT[class_], tables.HUMIDITY_PCT[class_]
    return _condition("humidity", _HUMIDITY, "%", series, change, range_)


def air_density(air: Air, moments: Iterable[datetime | None], class_: str | None) -> Finding:
    """Only class E needs it measured, but in any class a figure that describes no air must be mended."""
    check = Check(
        "air_density_kg_m3", _AIR, air.mean_kg_m3, None, "kg/m³", Status.PASS, f"{air.mean_kg_m3:.4f}"
    )
    obstacle = air.fault or (None if class_ else absent(CLASS_KEY))
    if class_ in ("E1", "E2"):
        obstacle = obstacle or _unmeasured(air, moments)
    else:
        check = check._replace(status=Status.NOT_REQUIRED)
    if obstacle:
        return held_up(obstacle, "air-density", _AIR, "C.3.5", explain=lambda: explain_air(air))
    return Finding(
        "air-density",
        _AIR,
        "C.3.5",
        check.status,
        None,
        [check],
        key=CLIMATE_LOG,
        explain=lambda: explain_air(air),
    )


def _unmeasured(air: Air, moments: Iterable[datetime | None]) -> Obstacle | None:
    if air.source == "site":
        advice = Text(
            "E 等级须测定空气密度；请同时记录温度、湿度和气压。",
            "Class E needs the air measured; record temperature, humidity and pressure together.",
        )
        return Obstacle(Status.MISSING, advice, CLIMATE_LOG)
    far = [at for at in moments if at and air.times and abs(air.times[air.nearest(at)] - at) > HOUR]
    if not far:
        return None
    advice = Text(
        "{at} 的循环前后 1 h 内没有完整的温度、湿度和气压记录；请补入当时的记录，或剔除该循环后重测。",
        "No complete reading is within 1 h of the cycle at {at}; "
        "enter one of that time, or reject the cycle.",
        at=f"{min(far):%Y-%m-%d %H:%M}",
    )
    return Obstacle(Status.MISSING, advice, CLIMATE_LOG)
