from datetime import date, datetime
from decimal import Decimal

import pytest

from jjg.procedures.core.climate import on_its_days, stray_notes
from jjg.procedures.core.inputs import Climate, Environment, Record, Session

DAY = date(2026, 3, 27)


@pytest.mark.parametrize(
    ("started", "day", "at", "counts"),
    [
        (None, DAY, "2026-02-24T00:00", True),
        (None, DAY, "2026-02-23T23:59", False),
        (None, DAY, "2026-03-28T23:59", True),
        (None, DAY, "2026-03-29T00:00", False),
        (date(2026, 3, 20), DAY, "2026-03-19T00:00", True),
        (date(2026, 3, 20), DAY, "2026-03-18T23:59", False),
        (date(2026, 4, 20), DAY, "2026-03-26T08:00", True),
        (date(2026, 4, 20), DAY, "2026-04-20T08:00", False),
        (date(2026, 3, 20), None, "2001-01-01T08:00", True),
        (None, DAY, None, True),
        (date.min, date.max, "2026-03-27T08:00", True),
    ],
)
def test_a_reading_counts_only_on_the_days_of_the_work(started, day, at, counts):
    readings = (Climate(at and datetime.fromisoformat(at), Decimal(30)), Climate(None, Decimal(20)))
    session = Session(record=Record(started=started, date=day), environment=Environment(readings))
    counted = on_its_days(session).environment.readings
    assert [reading.temperature_c for reading in counted] == [30 if counts else None, 20]
    assert [note.id for note in stray_notes(session)] == ([] if counts else ["stray-climate"])
