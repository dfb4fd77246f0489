"""The items that need no balance: appearance, surface, roughness and density. 6.1 to 6.9."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from jjg.calc.rounding import Number, to_decimal, with_uncertainty
from jjg.procedures.core.judging import compare, finding, ticks, unrecorded
from jjg.procedures.core.limits import Limit, at_most
from jjg.procedures.core.report import Check, Explanation, Finding, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.inputs import Session, Weight
from jjg.procedures.jjg99.items.density import DensityResult
from jjg.procedures.jjg99.items.obstacles import absent, held_up, unclassified, unusable
from jjg.procedures.jjg99.items.workings import given_line, step_lines
from jjg.procedures.jjg99.property_inputs import DENSITY_METHODS

_APPEARANCE = Text("外观", "Appearance")
_ROUGHNESS = Text("表面粗糙度", "Roughness")
_DENSITY = Text("密度", "Density")
_PARAMETERS = {"rz_um": Text("Rz", "Rz"), "ra_um": Text("Ra", "Ra")}
_MEND = Text("请修理或更换后重新送检。", "Have it repaired or replaced, then submit it again.")


def appearance_items(session: Session) -> list[Finding]:
    """The set's ticks. Class M needs no case (6.9.3)."""
    ticked, class_, key = session.appearance, session.instrument.class_, ("appearance",)
    checks = ticks(ticked, "shape", "construction", "material", "marking")
    if class_ is None and ticked.case is False:
        checks.append(unrecorded("class", Text("准确度等级", "the class")))
    elif not (class_ or "").startswith("M"):
        checks += ticks(ticked, "case")
    return [
        finding("appearance", _APPEARANCE, "7.1", checks, key, remedy=_MEND),
        finding("surface", Text("表面状况", "Surface"), "6.6", ticks(ticked, "surface"), key, remedy=_MEND),
    ]


def defect_item(weight: Weight, place: int, subject: str) -> Finding:
    check = Check("defect", Text("缺陷", "Defect"), weight.defect, Text("无", "none"), "", Status.FAIL)
    advice = Text(
        "缺陷：{defect}。{remedy}", "Defect: {defect}. {remedy}", defect=weight.defect, remedy=_MEND
    )
    key = ("weights", place, "defect")
    return Finding("appearance", _APPEARANCE, "7.1", Status.FAIL, subject, [check], advice=advice, key=key)


def roughness_item(weight: Weight, place: int, class_: str | None) -> Finding | None:
    values = {name: value for name in _PARAMETERS if (value := getattr(weight, name)) is not None}
    if not values:
        return None
    if class_ is None or weight.nominal is None:
        return held_up(unclassified(place, class_), "roughness", _ROUGHNESS, "6.6.1.4", values=values)
    checks = [
        compare(name, _PARAMETERS[name], value, at_most(limit), "µm")
        for name, value in values.items()
        if (limit := tables.roughness_limit_um(name, weight.nominal, class_))
    ]
    item = finding(
        "roughness", _ROUGHNESS, "6.6.1.4", checks, ("weights", place), remedy=_MEND, values=values
    )
    for name, value in values.items():
        if value < 0 and item.status is Status.PASS:
            obstacle = unusable(("weights", place, name), value)
            return held_up(obstacle, "roughness", _ROUGHNESS, "6.6.1.4", checks, values=values)
    return item


def _unfit_method(method: str | None, weight: Weight, class_: str) -> bool:
    """7.3.4, 7.3.4.5 and 7.3.4.7."""
    if method == "geometric":
        return not class_.startswith("M")
    return method in ("alloy", "acoustic") and class_ == "E1" and (weight.nominal or 0) >= tables.G


def density_item(
    weight: Weight, place: int, class_: str | None, found: DensityResult | None, needed: bool
) -> Finding | None:
    key = ("weights", place, "density")
    if found is None:
        lacking = absent((*key, "method")) if class_ and weight.nominal else unclassified(place, class_)
        return held_up(lacking, "density", _DENSITY, "6.5") if needed else None
    values = dict[str, Number]()
    if found.density_kg_m3 is not None:
        values["density_kg_m3"] = found.density_kg_m3
        if weight.nominal:
            values["volume_cm3"] = float(weight.nominal) / found.density_kg_m3
    if found.uncertainty_kg_m3 is not None:
        values["uncertainty_kg_m3"] = found.uncertainty_kg_m3
    if class_ is None or weight.nominal is None:
        return held_up(unclassified(place, class_), "density", _DENSITY, "6.5", values=values)
    table = Limit(*tables.density_limits(weight.nominal, class_))
    check, obstacle = _density_check(found, table), found.obstacle
    if _unfit_method(found.method, weight, class_):
        advice = Text(
            "{method}不适用于 {class_} 等级（7.3.4）；请用液体静力法（方法一至三）测量。",
            "Method {method} does not serve class {class_} (7.3.4); weigh it in a liquid (methods 1 to 3).",
            method=DENSITY_METHODS[found.method or ""],
            class_=class_,
        )
        obstacle = Obstacle(Status.REPEAT, advice, (*key, "method"))
    elif check.status is Status.FAIL:
        obstacle = None
    more: dict[str, Any] = {
        "values": values,
        "explain": lambda: _explain_density(weight, found, table, check),
    }
    if obstacle:
        return held_up(obstacle, "density", _DENSITY, "6.5", [check], **more)
    remedy = Text("请用更准确的方法测量密度（7.3.4）。", "Measure it by a more accurate method (7.3.4).")
    if found.density_kg_m3 and not table.holds(found.density_kg_m3):
        remedy = Text("该材料不能用于这一等级（表 5）。", "This material does not serve the class (table 5).")
    return finding("density", _DENSITY, "6.5", [check], key, remedy=remedy, **more)


def _density_check(found: DensityResult, table: Limit) -> Check:
    """ρmin + U ≤ ρ ≤ ρmax − U. An estimate that only its U keeps from passing is to be measured."""
    density, expanded = found.density_kg_m3, to_decimal(found.uncertainty_kg_m3 or 0)
    shown = ""
    if density and expanded:
        shown = " ± ".join(f"{number:f}" for number in with_uncertainty(density, expanded))
    if table == Limit():
        status = Status.MISSING if density is None else Status.PASS
        return Check("density_kg_m3", _DENSITY, density, Text("无要求", "no limit"), "kg/m³", status, shown)
    margin = Fraction(expanded)
    limit = Limit(table.low and Fraction(table.low) + margin, table.high and Fraction(table.high) - margin)
    estimate = found.method in ("alloy", "geometric") and density is not None and table.holds(density)
    otherwise = Status.REPEAT if estimate else Status.FAIL
    return compare("density_kg_m3", _DENSITY, density, limit, "kg/m³", otherwise=otherwise, shown=shown)


def _explain_density(weight: Weight, found: DensityResult, table: Limit, check: Check) -> Explanation:
    if found.method:
        yield DENSITY_METHODS[found.method]
    if weight.density and found.method not in ("stated", "alloy"):
        yield from map(given_line, (weight.density, *weight.density.references))
    yield from step_lines(found.steps)
    if table != Limit():
        yield Text(
            "表 5：{table} kg/m³；按 ρmin + U ≤ ρ ≤ ρmax − U 为 {limit}",
            "Table 5: {table} kg/m³; by ρmin + U ≤ ρ ≤ ρmax − U, {limit}",
            table=table.spell(5),
            limit=check.limit_words(),
        )
