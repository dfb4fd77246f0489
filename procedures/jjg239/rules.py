"""The rules of JJG 239-1994, a function a clause. Grades are 2 and 3. See also `piston.rules`."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from jjg.procedures.core.limits import Limit, at_least, at_most, within
from jjg.procedures.jjg239 import tables
from jjg.procedures.piston.tables import ROTATION_RUNS, TEMPERATURE_C


def drop_limit() -> Limit:
    """Clause 2, in MPa: the pressure does not drop in the second 5 min."""
    return at_most(0)


def leak_test_limits() -> tuple[Limit, Limit]:
    """Clause 17: the pressure in MPa, and each of the two holds in s."""
    return at_least(tables.LEAK_PRESSURE_MPA), at_least(tables.LEAK_HOLD_S)


def rotation_limit(*, flywheel: bool) -> Limit:
    """Clause 4, table 2, in s."""
    return at_least(tables.ROTATION_S["with-flywheel" if flywheel else "without-flywheel"])


def counted_times_s(times_s: Sequence[Decimal]) -> Sequence[Decimal]:
    """Clause 19: the piston is spun two or three times, so only the first three count."""
    return times_s[: tables.MOST_ROTATIONS]


def deciding_time_s(times_s: Sequence[Decimal], limit: Limit) -> Decimal | None:
    """Clause 19: the time to hold against the limit, once two have reached it or two have missed it.

    >>> deciding_time_s([Decimal(t) for t in (8, 13, 25, 30)], at_least(20))
    Decimal('13')
    """
    ranked = sorted(counted_times_s(times_s), reverse=True)
    reached = sum(map(limit.holds, ranked))
    return ranked[ROTATION_RUNS - 1] if max(reached, len(ranked) - reached) >= ROTATION_RUNS else None


def fall_rate_limit(grade: int, *, new: bool) -> Limit:
    """Clause 5, table 3, in mm/min, for the fastest of three runs."""
    return at_most(tables.FALL_RATE_MM_MIN[grade][0 if new else 1])


def fall_time_limit() -> Limit:
    """Clause 20, in s: the length of a run."""
    return at_least(tables.SHORTEST_FALL_S)


def fall_hold_limit() -> Limit:
    """Clause 20, in s: the load is held for about 2 min first. Under half of that is questioned."""
    return at_least(tables.FALL_HOLD_S // 2)


def zero_limit(grade: int) -> Limit:
    """Clause 6, table 4, in g: how far the initial balance may have moved when it is checked again."""
    return within(tables.ZERO_RECHECK_G[grade])


def threshold_limit(grade: int) -> Limit:
    """Clause 7, in mg."""
    return at_most(tables.THRESHOLD_MG[grade])


def area_error_limit(grade: int) -> Limit:
    """Clause 8, table 5, in %: the largest difference of a single area from the mean, by (3)."""
    return at_most(tables.AREA_ERROR_PCT[grade])


def mass_limit(grade: int) -> Limit:
    """Clause 9, in %: a mass as weighed against its value by (5)."""
    return within(tables.MASS_ERROR_PCT[grade])


def acid_limit() -> Limit:
    """Clause 14, in mg of KOH per g."""
    return at_most(tables.ACID_MG_G)


def temperature_limit(grade: int) -> Limit:
    """15.1, in °C."""
    return within(tables.TEMPERATURE_WITHIN_C[grade], TEMPERATURE_C)


def in_room_limit() -> Limit:
    """15.3, in h."""
    return at_least(tables.IN_ROOM_H)
