"""The intermediate results of a density or of magnetism, as the record and the explanation show them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from jjg.calc.rounding import plain
from jjg.procedures.core.fields import declared
from jjg.procedures.core.text import Text, joined


class Step(NamedTuple):
    symbol: str
    value: float
    unit: str = ""
    formula: str = ""  # ending in its number in the regulation, or only that number


def step_lines(steps: Iterable[Step]) -> list[str]:
    """
    >>> step_lines([Step("V", 25.0, "cm³", "m/ρ (1)"), Step("Ia", 0.77, "", "(9)")])
    ['V = m/ρ = 25 cm³ (1)', 'Ia = 0.77 (9)']
    """
    lines = []
    for step in steps:
        formula, number, *_ = [*re.split(r" ?(\(\d+\))$", step.formula), ""]
        result = " ".join(filter(None, (plain(step.value, 8), step.unit, number)))
        lines.append(" = ".join(filter(None, (step.symbol, formula, result))))
    return lines


def given_line(table: object) -> Text:
    """The numbers that were entered in a table, by their labels."""
    parts = []
    for attribute, field in declared(type(table)).values():
        value = vars(table).get(attribute)
        numbers = [
            plain(x, 12) for x in (value if isinstance(value, tuple) else [value]) if isinstance(x, Decimal)
        ]
        if numbers:
            spelt = f"{' '.join(numbers)} {field.unit}".strip()
            parts.append(Text("{label} {value}", "{label} {value}", label=field.label, value=spelt))
    return joined(parts, "；", "; ")
