"""One quantity followed from session to session."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from jjg.calc import trends
from jjg.calc.rounding import to_places
from jjg.procedures.core.text import Text
from jjg.sessions.archive.entries import Entry

DAYS_A_YEAR = 365.25
SHORTEST_DRIFT_DAYS = 90  # over less, scatter would pass for drift


def change_between(old: float, new: float, shown: Iterable[str]) -> str:
    """The difference of two values as they are `shown`, so that a reader's own subtraction agrees.

    >>> change_between(0.124, 0.156, ["0.12 ± 0.10", "0.16 ± 0.10"])
    '+0.04'
    """
    figures = (re.search(r"\d+(?:\.(\d+))?", text) for text in shown)
    places = max((len(figure[1] or "") for figure in figures if figure), default=3)
    change = to_places(new, places) - to_places(old, places)
    return f"{change:+f}" if change else f"{abs(change):f}"


class Point(NamedTuple):
    day: date
    value: float
    low: float | None
    high: float | None
    within: bool
    entry: Entry
    uncertainty: float | None = None  # expanded
    shown: str = ""  # the value as its regulation rounds it
    restarts: bool = False  # it was repaired or adjusted, so the results before say nothing of its drift
    strict: bool = False  # a value at its limit is outside it


class Series(NamedTuple):
    item: str
    subject: str | None
    quantity: str
    name: Text
    unit: str
    points: list[Point]  # oldest first
    centre: float | None = None  # of a control chart

    @property
    def drift(self) -> float | None:
        """The change in a year: the least-squares slope since the last repair or adjustment."""
        start = max((n for n, point in enumerate(self.points) if point.restarts), default=0)
        points = self.points[start:]
        if (points[-1].day - points[0].day).days < SHORTEST_DRIFT_DAYS:
            return None
        years = [(point.day - points[0].day).days / DAYS_A_YEAR for point in points]
        return trends.slope(years, [point.value for point in points])

    @property
    def years_to_limit(self) -> float | None:
        """From the last result, if it is within its limits and the drift goes on."""
        drift, last = self.drift, self.points[-1]
        limit = last.high if drift and drift > 0 else last.low
        if not drift or limit is None or not last.within:
            return None
        return max(0, (limit - last.value) / drift)
