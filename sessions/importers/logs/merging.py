"""Adding a log's readings to a session's. Nothing is overwritten, and a second import adds nothing."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from jjg.procedures.core.document import without
from jjg.procedures.core.inputs import Climate
from jjg.sessions.importers.logs.quantities import KEYS, POSSIBLE
from jjg.sessions.importers.logs.reading import Reading

PRESSURE = KEYS["pressure"]
# Few loggers have a barometer, so a reading without a pressure takes one that was logged this near.
NEAR = timedelta(minutes=30)


class Merged(NamedTuple):
    added: list[Reading]
    completed: dict[int, dict[str, Decimal]]  # new values for the session's readings, by their place


def _nearest(readings: Sequence[Reading], at: datetime) -> Reading | None:
    """Of readings in order of time, the nearest within reach."""
    place = bisect_left(readings, at, key=lambda reading: reading.at)
    nearest = min(readings[max(0, place - 1) : place + 1], key=lambda each: abs(each.at - at), default=None)
    return nearest if nearest and abs(nearest.at - at) <= NEAR else None


def _agree(one: Reading, other: Reading) -> bool:
    return all(other.values.get(quantity, value) == value for quantity, value in one.values.items())


def _is_barometer(reading: Reading) -> bool:
    return list(reading.values) == [PRESSURE]


def _lend_pressure(lenders: Sequence[Reading], borrowers: Sequence[Reading]) -> None:
    for reading in borrowers:
        if PRESSURE not in reading.values and (lender := _nearest(lenders, reading.at)):
            reading.values[PRESSURE] = lender.values[PRESSURE]


def merge(stored: Sequence[Climate], wanted: Sequence[Reading], whole_log: Sequence[Reading]) -> Merged:
    """`wanted` is the part of the log within the session's hours."""
    keys = [KEYS[quantity] for quantity in POSSIBLE]
    given = [{key: value for key in keys if (value := getattr(row, key)) is not None} for row in stored]
    own = {place: Reading(row.at, dict(given[place])) for place, row in enumerate(stored) if row.at}
    in_order = sorted(own.values(), key=lambda reading: reading.at)
    barometer = [reading for reading in in_order if _is_barometer(reading)]
    room = [reading for reading in in_order if reading.values and not _is_barometer(reading)]
    by_time = defaultdict(list)
    for reading in in_order:
        by_time[reading.at].append(reading)
    added = []
    for reading in wanted:
        if same := next((each for each in by_time[reading.at] if _agree(reading, each)), None):
            same.values.update(reading.values | same.values)
        elif not (_is_barometer(reading) and _nearest(room, reading.at)):
            added.append(Reading(reading.at, dict(reading.values)))
            by_time[reading.at].append(added[-1])
    logged_at = {reading.at for reading in whole_log}
    pressures = [reading for reading in whole_log if PRESSURE in reading.values]
    _lend_pressure(pressures, [reading for reading in room if reading.at not in logged_at])
    _lend_pressure(barometer, added)
    completed = {place: without(reading.values, *given[place]) for place, reading in own.items()}
    return Merged(added, {place: values for place, values in completed.items() if values})
