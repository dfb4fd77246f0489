"""The verdict on a set of weights, and on each of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from jjg.procedures.core.inputs import Occasion
from jjg.procedures.core.judging import period_months, valid_until, verdict_of
from jjg.procedures.core.report import Finding, Report, Status, Subject
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.inputs import Instrument, Session, Weight
from jjg.procedures.jjg99.items.caching import Cache
from jjg.procedures.jjg99.items.climate import Air
from jjg.procedures.jjg99.items.conditions import conditions
from jjg.procedures.jjg99.items.magnetism import magnetism_items
from jjg.procedures.jjg99.items.mass_item import MASS, mass_item, not_weighed_item, stability_item
from jjg.procedures.jjg99.items.needs import needed_properties, undecided_properties
from jjg.procedures.jjg99.items.notes import notes
from jjg.procedures.jjg99.items.property_items import (
    appearance_items,
    defect_item,
    density_item,
    roughness_item,
)
from jjg.procedures.jjg99.items.results import WeightResult, results

ITEMS = (
    "appearance",
    "density",
    "surface",
    "roughness",
    "susceptibility",
    "polarisation",
    "mass",
    "stability",
)
"""In the order of table 8."""

_CACHE = Cache()
_NO_WEIGHTS = Text("还没有要检定的砝码；请添加。", "There is no weight to verify yet; add one.")


def evaluate(session: Session) -> Report:
    found, recall, day = results(session), _CACHE.begin(), session.record.date
    laboratory, shared = conditions(session, found), appearance_items(session)
    judged = [its for its in found.in_order if its.weight.judged]
    months = periods_months(session, [its.weight for its in judged])
    items, subjects = list(shared), []
    until = cache(lambda verdict, months: valid_until(verdict, day, months))
    for its, its_months in zip(judged, months, strict=True):
        own = recall(_weight_items, its, session.instrument, session.kind, found.air)
        verdict = verdict_of(laboratory, (*shared, *own))
        subjects.append(Subject(subject_of(its), verdict, until(verdict, its_months)))
        items += own
    if not judged:
        items.append(Finding("mass", MASS, "5.3", Status.MISSING, advice=_NO_WEIGHTS, key=("weights",)))
    _CACHE.keep(recall)
    items.sort(key=lambda item: ITEMS.index(item.id))
    verdict = verdict_of(laboratory, items)
    last_day = until(verdict, min(months, default=None))
    return Report(verdict, last_day, laboratory, items, list(notes(session, found)), subjects)


def periods_months(session: Session, judged: Sequence[Weight]) -> list[int]:
    """Of each weight. 7.5.1; a special weight's is that of its equipment, which the record gives (7.5.3)."""
    instrument = session.instrument
    kilogram_set = len(judged) > 1 and all((weight.nominal or 0) >= tables.KG for weight in judged)
    usual = period_months(
        session, tables.period_months(instrument.class_ or "", kilogram_set, instrument.solid)
    )
    special = session.record.period_months or usual
    return [usual if weight.mpe_mg is None else special for weight in judged]


def subject_of(found: WeightResult) -> str:
    return found.weight.id or f"#{found.place + 1}"


def _weight_items(found: WeightResult, instrument: Instrument, kind: Occasion, air: Air) -> list[Finding]:
    weight, place, subject = found.weight, found.place, subject_of(found)
    if weight.defect:
        return [defect_item(weight, place, subject)]
    needed = needed_properties(weight, instrument, kind) or undecided_properties(weight, instrument, kind)
    magnetism = magnetism_items(weight, place, instrument, found.magnetism, needed)
    if any(item.status is Status.FAIL for item in magnetism):
        mass = not_weighed_item(found, subject)
    else:
        mass = mass_item(found, instrument, kind, air, subject)
    properties = (
        density_item(weight, place, instrument.class_, found.density, "density" in needed),
        roughness_item(weight, place, instrument.class_),
        *magnetism,
    )
    stability = stability_item(found, instrument, kind, mass)
    return [
        *(item._replace(subject=subject) for item in properties if item),
        mass,
        *filter(None, [stability]),
    ]
