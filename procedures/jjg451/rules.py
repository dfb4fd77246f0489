"""The rules of JJG 451-86, a function a clause. Every gauge is of grade 2. See also `piston.rules`."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from jjg.procedures.core.limits import Limit, at_least, at_most, within
from jjg.procedures.jjg451 import tables
from jjg.procedures.piston.tables import ROTATION_RUNS, TEMPERATURE_C


def rotation_limit() -> Limit:
    """Clause 3, table 2, in s."""
    return at_least(tables.ROTATION_S)


def deciding_time_s(times_s: Sequence[Decimal], limit: Limit) -> Decimal | None:
    """16.2: the shortest time, once one has missed the limit or two have been taken. All must reach it."""
    if len(times_s) < ROTATION_RUNS and all(map(limit.holds, times_s)):
        return None
    return min(times_s)


def fall_rate_limit(*, new: bool) -> Limit:
    """Clause 4, table 3, in mm/min, for each of three runs."""
    return at_most(tables.FALL_RATE_MM_MIN[0 if new else 1])


def hold_limit() -> Limit:
    """17.2, 21.1.3, in s: the load is held for 5 min before a fall is timed."""
    return at_least(tables.HOLD_S)


def zero_limit() -> Limit:
    """5.1, table 4, in g: how far the initial balance may have moved when it is checked again."""
    return within(tables.ZERO_RECHECK_G)


def area_error_limit() -> Limit:
    """5.2, table 5, in %: the largest difference of a single area from the mean, by (3)."""
    return at_most(tables.AREA_ERROR_PCT)


def threshold_limit() -> Limit:
    """Clause 6, in mg."""
    return at_most(tables.THRESHOLD_MG)


def mass_limit() -> Limit:
    """Clause 7, in %: a mass as weighed against its value by (4)."""
    return within(tables.MASS_ERROR_PCT)


def leak_limit(*, new: bool) -> Limit:
    """Clause 8, in mm/min: the piston's fall on the gauge's own base."""
    return at_most(tables.LEAK_MM_MIN[0 if new else 1])


def temperature_limit() -> Limit:
    """Clause 10, in °C."""
    return within(tables.TEMPERATURE_WITHIN_C, TEMPERATURE_C)


def acid_limit() -> Limit:
    """Clause 11, table 6, in mg of KOH per g."""
    return at_most(tables.ACID_MG_G)


def full_load_limit(unit: str) -> Limit:
    """21.1.2: the piston with all the masses gives 200 kPa, or 2 kgf/cm²."""
    return at_least(tables.TOP_PRESSURE[unit])


def usual_speed() -> Limit:
    """21.1.4, in r/min. The clause says "usually", so another speed condemns nothing."""
    return Limit(*tables.MOTOR_RPM)
