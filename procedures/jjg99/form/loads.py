"""The readings of one cycle: what goes on the pan for each, what to say, and which values to doubt."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from jjg.calc.rounding import plain
from jjg.procedures.core.form import Load
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99.inputs import Comparison, Reading
from jjg.procedures.jjg99.items.differences import (
    MG_PER_UNIT,
    Loading,
    other_load_mg,
    position,
    steps_of,
)
from jjg.procedures.jjg99.items.needs import LIKELY_MPES, known_repeatability_mg
from jjg.procedures.jjg99.layout.lookup import Lookup
from jjg.procedures.jjg99.wording import wrong_load

LIKELY_DIVISIONS = 50  # the most that a balance is out
# Two readings of one load differ by less than MPE/4, as operators must (7.3.5.1 c), or than so many d or s.
SAME_LOAD_DIVISIONS = 20
SAME_LOAD_DEVIATIONS = 10


def _added_mg(comparison: Comparison, step: Loading) -> Decimal:
    signed_mg = (comparison.added_mg or Decimal(0)) * (1 if step.side == "A" else -1)
    return max(signed_mg, Decimal(0))


def load_of(lookup: Lookup, comparison: Comparison, step: Loading) -> Load:
    nominal_mg = lookup.nominal_mg(step.ids) + _added_mg(comparison, step)
    nominal_mg += (comparison.sensitivity_mg or 0) if step.sensitivity else 0
    return Load(step.ids, nominal_mg, nominal_mg + lookup.known_correction_mg(step.ids), step.stays_on)


def prompt_of(lookup: Lookup, comparison: Comparison, step: Loading, before: Loading | None) -> Text:
    small_mg = plain(comparison.sensitivity_mg or 0)
    what: Text | str = " + ".join(step.ids)
    if added_mg := _added_mg(comparison, step):
        what = f"{what} + {plain(added_mg)} mg"
    if step.stays_on:
        doing = Text(
            "不取下，加上灵敏度砝码 {s} mg", "Leave it on and add the {s} mg sensitivity weight", s=small_mg
        )
    elif step.sensitivity:
        doing = Text(
            "换上 {what}，保留灵敏度砝码", "Change to {what}, keeping the sensitivity weight", what=what
        )
    elif step == before:
        doing = Text("取下 {what}，再放上", "Lift {what} off and put it on again", what=what)
    elif all(id_ in lookup.standards for id_ in step.ids):
        doing = Text("放上标准砝码 {what}", "Put on the standard {what}", what=what)
    else:
        doing = Text("放上 {what}", "Put on {what}", what=what)
    if comparison.unit != "div":
        return doing
    return Text("{doing}；回转点如 5.8 14.0 6.2", "{doing}; turning points go like 5.8 14.0 6.2", doing=doing)


def doubt(
    lookup: Lookup, comparison: Comparison, cycle_place: int, place: int, stored: Reading
) -> Text | None:
    """Why a reading looks like a slip. A tared comparator may show anything, so long as it agrees."""
    value = position(stored)
    if value is None:
        return Text("回转点或静止点不全；请补齐", "A turning or rest point is lacking; enter them all")
    others = list(_others(comparison, cycle_place, place))
    load_mg = lookup.nominal_mg(comparison.a)
    if other_mg := other_load_mg(comparison, [*(other for other, _ in others), value], load_mg):
        return wrong_load(other_mg, load_mg)
    balance = lookup.balance(comparison)
    division_mg = balance.division_mg if balance else None
    scale = MG_PER_UNIT.get(comparison.unit or "", division_mg)
    mpe_mg = lookup.mpe_mg(comparison)
    if not scale or scale < 0 or not mpe_mg:
        return None
    noise_mg = LIKELY_DIVISIONS * (division_mg or 0)
    small_mg = abs(comparison.added_mg or Decimal(0)) + 2 * abs(comparison.sensitivity_mg or Decimal(0))
    reach = (max(LIKELY_MPES * mpe_mg, noise_mg) + small_mg) / scale
    nominal = load_mg / scale
    agreeing = [(other, same) for other, same in others if abs(value - other) <= reach]
    apart = [other for other, _ in others if abs(value - other) > reach]

    def is_nominal(shown: Decimal) -> bool:
        return comparison.unit != "div" and abs(shown - nominal) <= reach

    digit_mg = scale.scaleb(int(value.normalize().as_tuple().exponent))
    is_too_fine = comparison.unit in MG_PER_UNIT and value and 100 * digit_mg <= (division_mg or 0)
    if is_too_fine and not is_nominal(value):  # kilograms typed as grams agree, as a tared cycle does
        return Text(
            "这台天平以 {unit} 为单位时没有这么多位；请核对单位，可在菜单的“本项设置”中更改",
            "In {unit}, this balance shows fewer places; check the unit under “settings” in the menu",
            unit=comparison.unit,
        )
    if not is_nominal(value) and (len(apart) > len(agreeing) or any(map(is_nominal, apart))):
        expected = min(apart, key=lambda other: (not is_nominal(other), abs(value - other)))
        return _unlike(comparison, f"{expected:f}")
    if near := [other for other, same in agreeing if same]:
        s_mg = (balance and known_repeatability_mg(comparison, balance)) or 0
        most_mg = max(mpe_mg / 4, SAME_LOAD_DIVISIONS * (division_mg or 0), SAME_LOAD_DEVIATIONS * s_mg)
        if min(abs(value - other) for other in near) > most_mg / scale:
            return Text(
                "与本循环中同一砝码的读数 {other} 相差过大；请核对数字和所在的格子，或剔除此循环",
                "Far from {other}, the same load in this cycle; check the digits and their cells, "
                "or reject the cycle",
                other=f"{near[0]:f}",
            )
    if others or is_nominal(value):
        return None
    shifted = (value.scaleb(power) for power in range(-9, 10))
    is_shifted = abs(value) > reach and any(map(is_nominal, shifted))
    return _unlike(comparison, plain(nominal.normalize())) if is_shifted else None


def _others(comparison: Comparison, cycle_place: int, place: int) -> Iterator[tuple[Decimal, bool]]:
    """The cycle's other readings, each with whether it is of the same load. A balance may be tared anew."""
    order = steps_of(comparison)
    own = comparison.cycles[cycle_place].readings if cycle_place < len(comparison.cycles) else ()
    for n, (step, reading) in enumerate(zip(order, own, strict=False)):
        if n != place and (other := position(reading)) is not None:
            yield other, step[:3] == order[place][:3]


def _unlike(comparison: Comparison, expected: str) -> Text:
    return Text(
        "应在 {expected} 附近；请核对小数点、单位（{unit}）和盘上的砝码",
        "Expected about {expected}; check the point, the unit ({unit}) and what is on the pan",
        expected=expected,
        unit=comparison.unit,
    )
