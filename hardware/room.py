"""The room's air held against what each class needs, and since when it has been fit."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from jjg.hardware.corrections import QUANTITIES
from jjg.procedures.core.judging import compare
from jjg.procedures.core.monitoring import RoomLimits
from jjg.procedures.core.report import Check, Status
from jjg.procedures.core.text import Text

STRETCH_S = 60.0  # of which only the extremes are kept
LONGEST_GAP_S = 600.0  # after a longer one, nothing is known of the time before
UNITS = {"temperature_c": "°C", "humidity_pct": "%"}


class _Stretch(NamedTuple):
    began_at: float
    low: Decimal
    high: Decimal


class Fitness(NamedTuple):
    checks: Sequence[Check]
    since: float | None  # None while a check fails or lacks its quantity


class Room:
    """Has no clock: times are those of the readings."""

    def __init__(self, limits: Sequence[RoomLimits]) -> None:
        self.limits = limits
        self.watched_from: float | None = None
        self._kept_s = 3600 * max((each.hours for each in limits), default=0) + STRETCH_S
        self._stretches: dict[str, deque[_Stretch]] = defaultdict(deque)
        self._present: dict[str, Decimal] = {}
        self._seen_at: dict[str, float] = {}
        self._since: list[float | None] = [None] * len(limits)
        self._extremes: dict[tuple[str, int], tuple[Decimal, Decimal]] = {}

    def see(self, air: Mapping[str, Decimal], at: float) -> None:
        for quantity in UNITS.keys() & air.keys():
            value, stretches = air[quantity], self._stretches[quantity]
            if self.watched_from is None or at - self._seen_at.get(quantity, at) > LONGEST_GAP_S:
                self.watched_from, self._since = at, [None] * len(self.limits)
            self._present[quantity], self._seen_at[quantity] = value, at
            last = stretches.pop() if stretches and at - stretches[-1].began_at < STRETCH_S else None
            began_at, low, high = last or (at, value, value)
            stretches.append(_Stretch(began_at, min(low, value), max(high, value)))
            while at - stretches[0].began_at > self._kept_s:
                stretches.popleft()
            for hours in {each.hours for each in self.limits}:
                earliest = at - 3600 * hours - STRETCH_S
                recent = [each for each in stretches if hours and each.began_at >= earliest]
                self._extremes[quantity, hours] = (
                    min((each.low for each in recent), default=value),
                    max((each.high for each in recent), default=value),
                )
        for place, since in enumerate(self._since):
            is_fit = all(check.status is Status.PASS for check in self._checks(self.limits[place]))
            self._since[place] = None if not is_fit else at if since is None else since

    def fitness(self, place: int) -> Fitness:
        """Against `limits[place]`."""
        return Fitness(self._checks(self.limits[place]), self._since[place])

    def _checks(self, limits: RoomLimits) -> list[Check]:
        checks = []
        for quantity, unit in UNITS.items():
            name, ends = QUANTITIES[quantity], self._extremes.get((quantity, limits.hours))
            if limit := limits.ranges.get(quantity):
                value = self._present.get(quantity)
                earlier = next((end for end in ends or () if not limit.holds(end)), None)
                if earlier is not None and value is not None and limit.holds(value):
                    name_then = Text(
                        "{hours} h 内{name}曾为", "{name} within {hours} h was", name=name, hours=limits.hours
                    )
                    checks.append(compare(quantity, name_then, earlier, limit, unit))
                else:
                    checks.append(compare(quantity, name, value, limit, unit))
            if limit := limits.changes.get(quantity):
                label = Text(
                    "{hours} h 内{name}变化", "{name} change in {hours} h", name=name, hours=limits.hours
                )
                checks.append(compare(f"change_{quantity}", label, ends and ends[1] - ends[0], limit, unit))
        return checks
