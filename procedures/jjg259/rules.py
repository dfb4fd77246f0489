"""The rules of JJG 259-2005, a function a clause. The formulas are in `calc.volume`."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from jjg.procedures.core.limits import Limit, at_least, at_most, within
from jjg.procedures.jjg259 import tables


def relative_mpe(grade: int, stated: Decimal | None = None) -> Decimal | None:
    """5.1, table 1. A grade 3 tank has the one that its plate states."""
    return stated if grade == 3 else tables.MPE[grade]


def mpe_ml(nominal_l: Decimal, relative: Decimal) -> Decimal:
    """5.1: the maximum permissible error as a volume.

    >>> f"{mpe_ml(Decimal(100), tables.MPE[2]):f}"
    '25'
    """
    return (relative * nominal_l * 1000).normalize()


def is_listed_size(nominal_l: Decimal, grade: int) -> bool:
    """5.1, table 1. Grade 3 is made in any size from 1 to 5000 L."""
    return 1 <= nominal_l <= 5000 if grade == 3 else nominal_l in tables.SIZES_L[grade]


def division_ml(ml_per_mm: Fraction, division_mm: Decimal) -> Fraction:
    """5.2: the volume of one division. A division finer than 1 mm does not excuse a wide neck."""
    return ml_per_mm * Fraction(max(Decimal(1), division_mm))


def division_limit(nominal_l: Decimal, grade: int) -> Limit:
    """5.2, in mL: 2.5e-5, 5e-5 or 2e-4 of the nominal volume."""
    return at_most((tables.NECK_DIVISION[grade] * nominal_l * 1000).normalize())


def may_be_of(material: str, grade: int) -> bool:
    """6.1.1: grades 1 and 2 are of stainless steel."""
    return grade == 3 or material == "stainless"


def level_limit(scale_mm: Decimal) -> Limit:
    """6.2.1 puts the nominal level in the middle of the neck. The outer tenths of the scale are not that."""
    return Limit(scale_mm / 10, scale_mm * 9 / 10)


def middle_third(scale_mm: Decimal) -> Limit:
    """6.2.1: where the nominal level is beyond question."""
    return Limit(Fraction(scale_mm) / 3, Fraction(scale_mm) * 2 / 3)


def venting_limit(division_mm: Decimal) -> Limit:
    """6.5 (1), 7.2.4.3 a), in mm: tapping moves the level by at most 0.2 division."""
    return within(tables.VENTING_DIVISIONS * division_mm)


def drip_limit() -> Limit:
    """6.5 (2), 7.2.4.3 b), 7.2.4.6, in s: a tank drips for 2 min whenever it is emptied."""
    return at_least(tables.DRIP_S)


def wall_limit(nominal_l: Decimal) -> Limit:
    """6.6, in mm: table 2 less its tolerance."""
    return at_least(tables.wall_row_mm(nominal_l) - tables.WALL_TOLERANCE_MM)


def acid_limit() -> Limit:
    """7.1.2.4, in s: the acid stays on for 2 min."""
    return at_least(tables.ACID_S)


def room_limit(grade: int) -> Limit:
    """7.2.2.1 a) to c), in °C."""
    return within(tables.ROOM_WITHIN_C[grade], 20)


def water_limit(grade: int) -> Limit:
    """7.2.2.1 a) to c), in °C: the water's temperature less the room's."""
    return within(tables.WATER_WITHIN_C[grade])


def needs_distilled(nominal_l: Decimal, grade: int) -> bool:
    """7.2.2.1 a): grade 1 up to 10 L."""
    return grade == 1 and nominal_l <= tables.DISTILLED_UP_TO_L


def soak_limit(grade: int, *, vehicle: bool) -> Limit:
    """7.2.2.1 f), in h: how long the filled tank stands in the room."""
    return at_least(tables.VEHICLE_SOAK_H if vehicle else tables.SOAK_H[grade])


def balance_capacity_limit(nominal_l: Decimal) -> Limit:
    """7.2.2.2, in g: the balance carries at least the water."""
    return at_least(nominal_l * 1000)


def balance_division_limit(nominal_l: Decimal) -> Limit:
    """7.2.2.2, in mg, for grade 1: the error of table 3's first balance whose kg exceed the litres.

    >>> balance_division_limit(Decimal(20)).spell()
    '≤ 50'
    """
    errors_mg = tables.BALANCE_ERROR_MG
    return at_most(errors_mg[min((kg for kg in errors_mg if kg > nominal_l), default=max(errors_mg))])


def strength_limits() -> tuple[Limit, Limit]:
    """6.7, 7.2.4.5: the pressure in kPa, and the hold in s."""
    return at_least(tables.STRENGTH_KPA), at_least(tables.STRENGTH_S)


def fills_limit(grade: int) -> Limit:
    """7.2.4.6 b), c): the standard is no smaller than a fifth of the tank, or a tenth for grade 3."""
    return at_most(tables.MOST_FILLS[grade])


def spread_ml(levels_mm: Sequence[Fraction], ml_per_mm: Fraction) -> Fraction:
    """7.2.4.6 b): (H_max − H_min) f, which is held against the MPE."""
    return (max(levels_mm) - min(levels_mm)) * ml_per_mm


def span_limit(scale_mm: Decimal) -> Limit:
    """7.2.4.7, in mm: H_b − H_a is at least 2/3 of the scale."""
    return at_least(tables.NECK_SPAN * Fraction(scale_mm))


def period_months(grade: int, *, first: bool) -> int:
    """7.2.6: one year at first; then three for grade 1 and two for the others."""
    return tables.FIRST_PERIOD_MONTHS if first else tables.PERIOD_MONTHS[grade]
