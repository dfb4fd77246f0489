"""Simulated checks of a standard for weights."""

from __future__ import annotations

from datetime import date, timedelta
from decimal import Decimal
from random import Random

from jjg.calc.rounding import to_places
from jjg.procedures.core.document import Document
from jjg.procedures.core.register import Register
from jjg.procedures.jjf1033 import tables
from jjg.procedures.jjf1033.inputs import KINDS
from jjg.procedures.jjf1033.setup import Setup, lay_out

_CORRECTION_MG, _S_MG = 0.30, 0.02


def register(today: date) -> Register:
    """A check needs nothing that the laboratory does not own already."""
    return Register()


def _laid_out(kind: str, today: date) -> Document:
    setup = Setup(
        kind=kind,
        name="克组砝码标准装置（模拟）",
        object="200 g 核查砝码",
        unit="mg",
        established_s=Decimal("0.040"),
    )
    document = lay_out(setup, register(today), today)
    document["record"]["note"] = "模拟数据 simulated"
    return document


def fresh(today: date) -> Document:
    return _laid_out("repeatability", today)


def _values(random: Random, centre_mg: float, s_mg: float = _S_MG) -> list[Decimal]:
    """Half above the centre and half below, so that their s is near `s_mg`."""
    offsets = [(-1) ** n * random.uniform(0.5, 1.4) * s_mg for n in range(tables.VALUES)]
    random.shuffle(offsets)
    return [to_places(centre_mg + offset, 3) for offset in offsets]


def finished(random: Random, day: date, serial: str, age_years: int = 0, passes: bool = True) -> Document:
    """The serial's last digit chooses the kind of check."""
    kind = list(KINDS)[int(serial[-1]) % len(KINDS) if serial[-1:].isdecimal() else 0]
    document = _laid_out(kind, day)
    document["record"] |= {"started": day, "date": day, "verifier": "V01", "checker": "V02"}
    centre_mg = _CORRECTION_MG + 0.01 * min(age_years, 25)
    table: Document
    if kind == "repeatability":
        table = {"values": _values(random, centre_mg, _S_MG if passes else 0.1)}
        table |= {} if passes else {"uncertainty_still_serves": False}
    elif kind == "stability":
        last_year = {"date": day - timedelta(365), "values": _values(random, centre_mg - 0.01)}
        this_year = {"date": day, "values": _values(random, centre_mg + (0 if passes else 0.2))}
        table = {"limit": Decimal("0.10"), "groups": [last_year, this_year]}
    else:
        value = to_places(centre_mg + random.uniform(-0.1, 0.1) + (0 if passes else 0.6), 2)
        reference = {"value": to_places(centre_mg, 2), "uncertainty": Decimal("0.10")}
        table = {"value": value, "uncertainty": Decimal("0.30"), "reference": reference}
    return document | {kind: document.get(kind, {}) | table}
