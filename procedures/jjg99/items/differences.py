"""What one cycle's readings say, before buoyancy. 7.2.2.2 and 7.3.5.1."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from jjg.calc import cycles
from jjg.procedures.core.inputs import Balance
from jjg.procedures.jjg99 import rules
from jjg.procedures.jjg99.inputs import SERIES, Comparison, Cycle, Reading

MG_PER_UNIT = {"mg": Decimal(1), "g": Decimal(1000), "kg": Decimal(1_000_000)}


class Indicated(NamedTuple):
    """A complete cycle, in the unit of its readings."""

    differences: list[Decimal]  # ΔI = B − A: one, or in a series one for each of `b`
    deflection: Decimal | None  # ΔI_s, where there is a sensitivity weight


class Loading(NamedTuple):
    """One reading of a cycle, in the place that it has in the file."""

    side: str  # A or B
    ids: tuple[str, ...]
    sensitivity: bool = False  # the sensitivity weight is on the pan too
    stays_on: bool = False  # and is all that was added since the reading before


def steps_of(comparison: Comparison) -> list[Loading]:
    """7.3.5.1 a) and b)."""
    a, b = Loading("A", comparison.a), Loading("B", comparison.b)
    loaded = comparison.sensitivity_mg is not None
    if comparison.cycle == "ABBA":
        return [a, b, b._replace(sensitivity=loaded, stays_on=loaded), a._replace(sensitivity=loaded)]
    middle = [Loading("B", (id_,)) for id_ in b.ids] if comparison.cycle == SERIES else [b]
    return [a, *middle, a, *([a._replace(sensitivity=True, stays_on=True)] if loaded else [])]


def position(reading: Reading) -> Decimal | None:
    """The position of rest; None for a gap, or for points of which one is lacking."""
    if not isinstance(reading, tuple):
        return reading
    points = [point for point in reading if point is not None]
    return cycles.equilibrium(points) if len(points) == len(reading) > 1 else None


def indicated(comparison: Comparison, cycle: Cycle) -> Indicated | None:
    """None while the cycle lacks a reading. Whether it is rejected is not looked at."""
    count = comparison.reading_count
    at_rest = [x for x in map(position, cycle.readings[:count]) if x is not None]
    if len(at_rest) != count:
        return None
    loaded = comparison.sensitivity_mg is not None
    if comparison.cycle == "ABBA":
        return Indicated([cycles.abba(*at_rest)], cycles.abba_sensitivity(*at_rest) if loaded else None)
    first, *tested, last = at_rest[:-1] if loaded else at_rest
    deflection = cycles.aba_sensitivity(last, at_rest[-1]) if loaded else None
    return Indicated([cycles.aba(first, b, last) for b in tested], deflection)


def in_mg(comparison: Comparison, balance: Balance | None, shown: Indicated) -> list[Decimal] | None:
    """The differences in mg, without the added weight; None while there is no usable scale."""
    if comparison.sensitivity_mg is not None:
        if comparison.sensitivity_mg <= 0 or not shown.deflection:
            return None
        return [difference * comparison.sensitivity_mg / shown.deflection for difference in shown.differences]
    scale = MG_PER_UNIT.get(comparison.unit or "")
    if comparison.unit == "div" and balance and balance.analog:  # a display's units are not its division
        scale = balance.division_mg
    if scale is None or scale <= 0:
        return None
    return [difference * scale for difference in shown.differences]


def cycle_differences_mg(
    comparison: Comparison, cycle: Cycle, balance: Balance | None
) -> list[Decimal] | None:
    """B − A with the added weight and without buoyancy: one, or in a series one for each of `b`."""
    shown = indicated(comparison, cycle)
    differences = shown and in_mg(comparison, balance, shown)
    return [difference + (comparison.added_mg or 0) for difference in differences] if differences else None


def other_load_mg(comparison: Comparison, readings: Iterable[Reading], load_mg: Decimal) -> int | None:
    """The nominal that these readings show, where they all show another than the load."""
    if (scale := MG_PER_UNIT.get(comparison.unit or "")) is None or not load_mg:
        return None
    return rules.other_load_mg((x * scale for x in map(position, readings) if x is not None), load_mg)
