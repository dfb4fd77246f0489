"""The three checks of JJF 1033. All is exact up to a square root, which has 28 digits."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from jjg.calc.rounding import to_decimal
from jjg.procedures.core.limits import Limit, at_least, within
from jjg.procedures.jjf1033 import tables


def mean(values: Sequence[Decimal]) -> Fraction:
    return sum(map(Fraction, values), Fraction(0)) / len(values)


def deviation(values: Sequence[Decimal]) -> Decimal:
    """s = √(Σ(y − ȳ)²/(n − 1)), of two values or more.

    >>> deviation([Decimal(y) for y in ("0.9", "1.0", "1.1")])
    Decimal('0.1')
    """
    centre = mean(values)
    return to_decimal(sum((Fraction(y) - centre) ** 2 for y in values) / Fraction(len(values) - 1)).sqrt()


def values_limit(*, minor: bool) -> Limit:
    """Ten measurements; six where repeatability is a minor part of the uncertainty."""
    return at_least(tables.VALUES_WHERE_MINOR if minor else tables.VALUES)


def groups_limit(*, new: bool) -> Limit:
    return at_least(tables.NEW_GROUPS if new else tables.YEARLY_GROUPS)


def interval_limit() -> Limit:
    """In days, between the groups of a new standard."""
    return Limit(tables.DAYS_APART, None, strict=True)


def change(means: Sequence[Fraction], *, new: bool) -> Fraction:
    """The range of all the groups' means for a new standard; otherwise that of the last two."""
    compared = means if new else means[-tables.YEARLY_GROUPS :]
    return max(compared) - min(compared)


def change_limit(allowed: Decimal) -> Limit:
    """The change is less than the standard's MPE, or than its U where corrections are used."""
    return Limit(None, allowed, strict=True)


def at_k_2(uncertainty: Decimal, k: Decimal) -> Fraction:
    return Fraction(uncertainty) * tables.COVERAGE_FACTOR / Fraction(k)


def allowed_from_reference(ours: Fraction, reference: Fraction) -> Decimal:
    """√(U² + U_ref²): how far our value may be from that of a higher standard.

    >>> round(allowed_from_reference(Fraction(2), at_k_2(Decimal("1.5"), Decimal(3))), 2)
    Decimal('2.24')
    """
    return to_decimal(ours**2 + reference**2).sqrt()


def allowed_from_mean(ours: Fraction, laboratories: int) -> Decimal:
    """U √((n − 1)/n): how far our value may be from the mean of n equal laboratories, ours included."""
    return to_decimal(ours**2 * (laboratories - 1) / laboratories).sqrt()


def en(difference: Fraction, allowed: Decimal) -> Fraction:
    return difference / Fraction(allowed)


def en_limit() -> Limit:
    return within(1)
