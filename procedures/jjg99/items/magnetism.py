"""A weight's susceptibility and polarisation, and their items. 6.4 and 7.3.3."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from math import isfinite
from typing import NamedTuple

from jjg.calc import magnetism as formulas
from jjg.procedures.core.errors import Key
from jjg.procedures.core.judging import compare, finding
from jjg.procedures.core.limits import Limit, within
from jjg.procedures.core.parsing import spell_mass
from jjg.procedures.core.report import Check, Finding, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import rules, tables
from jjg.procedures.jjg99.inputs import Instrument, Weight
from jjg.procedures.jjg99.items.needs import material_of
from jjg.procedures.jjg99.items.obstacles import (
    CLASS_KEY,
    Blocked,
    Reader,
    absent,
    held_up,
    senseless,
    unclassified,
)
from jjg.procedures.jjg99.items.workings import Step, given_line, step_lines
from jjg.procedures.jjg99.property_inputs import Magnetism

Outcome = Decimal | float | Obstacle | None  # None where it was not set out to be measured
_ITEMS = {  # title, clause, quantity, unit
    "susceptibility": (Text("磁化率", "Susceptibility"), "6.4.2", "susceptibility", ""),
    "polarisation": (Text("极化强度", "Polarisation"), "6.4.1", "polarisation_ut", "µT"),
}
_REMEDY = Text(
    "磁性不合格的砝码不检定约定质量（7.3.3.1）；请退磁后重测，或更换。",
    "Such a weight is not weighed (7.3.3.1); demagnetise it and measure again, or replace it.",
)


class MagnetismResult(NamedTuple):
    susceptibility: Outcome = None
    polarisation_ut: Outcome = None
    steps: tuple[Step, ...] = ()
    field_a_m: float | None = None  # of the susceptometer's magnet


def magnetism_of(weight: Weight, place: int, instrument: Instrument) -> MagnetismResult:
    table, key = weight.magnetism, ("weights", place, "magnetism")
    if table is None or material_of(weight, instrument) == "aluminium":
        return MagnetismResult()
    if table.method == "stated":
        return MagnetismResult(table.susceptibility, table.polarisation_ut)
    given, steps = Reader(table, key), list[Step]()
    if table.method == "magnetometer":
        polarisation = _outcome(lambda: _magnetometer_ut(given, instrument.class_, steps), given)
        return MagnetismResult(table.susceptibility, polarisation, tuple(steps))
    if table.method is None:
        lacking = None if table == Magnetism() else absent((*key, "method"))
        return MagnetismResult(None if table.susceptibility is None else lacking, lacking)
    chi = _outcome(lambda: _susceptibility(given, steps), given)
    polarisation_ut = chi if table.north_up_mg else None
    if table.north_up_mg and isinstance(chi, float):
        polarisation_ut = _outcome(lambda: _susceptometer_ut(given, chi, steps), given)
    return MagnetismResult(chi, polarisation_ut, tuple(steps), steps[0].value if steps else None)


def _outcome(work: Callable[[], float], given: Reader) -> float | Obstacle:
    try:
        value = work()
    except Blocked as blocked:
        return blocked.obstacle
    except ArithmeticError:
        return senseless(given.key)
    return round(value, 12) if isfinite(value) else senseless(given.key)


def _force_n(given: Reader, name: str) -> float:
    readings_mg = getattr(given.table, name)
    if not readings_mg:
        raise Blocked(absent((*given.key, name)))
    return formulas.force_n(float(sum(readings_mg)) / len(readings_mg) / 1e6, given.positive("gravity_m_s2"))


def _lengths_m(given: Reader) -> list[float]:
    return [given.positive(name) / 1000 for name in ("z0_mm", "radius_mm", "height_mm")]


def _susceptibility(given: Reader, steps: list[Step]) -> float:
    moment, z0_m = given.positive("moment_am2"), given.positive("z0_mm") / 1000
    steps.append(Step("H", formulas.magnet_field_a_m(moment, z0_m), "A/m", "md/(2π·Z0³)"))
    factor, greatest = formulas.shape_factor_a(*_lengths_m(given)), formulas.greatest_force_n(moment, z0_m)
    forces = [_force_n(given, "north_down_mg")]
    if given.table.north_up_mg:
        forces.append(_force_n(given, "north_up_mg"))
    force = sum(forces) / len(forces)
    chi = formulas.susceptibility(force, factor, greatest)
    steps += [Step(f"F{n}", its * 1e6, "µN", f"−Δm{n}·g") for n, its in enumerate(forces, 1)]
    steps += [
        Step("Fa", force * 1e6, "µN", "(F1 + F2)/2" if forces[1:] else "F1"),
        Step("Fmax", greatest * 1e6, "µN", "3μ0·md²/(64π·Z0⁴)"),
        Step("Ia", factor, "", "(9)"),
        Step("χ", chi, "", "Fa/(Ia·Fmax − 0.4·Fa) (7)"),
    ]
    return chi


def _susceptometer_ut(given: Reader, chi: float, steps: list[Step]) -> float:
    force = (_force_n(given, "north_down_mg") - _force_n(given, "north_up_mg")) / 2
    lengths_m, ambient_t = _lengths_m(given), given.signed("ambient_ut") / 1e6
    factor, moment = formulas.shape_factor_b(*lengths_m), given.positive("moment_am2")
    found = 1e6 * formulas.susceptometer_polarisation_t(force, factor, moment, lengths_m[0], chi, ambient_t)
    steps += [
        Step("Fb", force * 1e6, "µN", "(F1 − F2)/2"),
        Step("Ib", factor, "", "(10)"),
        Step("μ0M", found, "µT", "4π·Z0·Fb/(md·Ib) − χ·BEZ/(1 + 0.23χ) (8)"),
    ]
    return found


def _magnetometer_ut(given: Reader, class_: str | None, steps: list[Step]) -> float:
    if not given.table.readings_ut:
        raise Blocked(absent((*given.key, "readings_ut")))
    if class_ is None:
        raise Blocked(absent(CLASS_KEY))
    ambient = given.signed("ambient_ut")
    field = float(max((reading - given.table.ambient_ut for reading in given.table.readings_ut), key=abs))
    if class_.startswith("M"):
        induced = Step("f(BE)", formulas.FIELD_FACTOR_CLASS_M * ambient, "µT", "5.4·BE (12)")
    else:
        factor = formulas.field_factor(given.signed("susceptibility"))
        induced = Step("f(BE)", factor * ambient, "µT", "χ·BE/(1 + 0.23χ) (13)")
    lengths = given.size("distance_mm"), given.positive("radius_mm"), given.positive("height_mm")
    found = formulas.magnetometer_polarisation(field, induced.value, *lengths)
    formula = "2B/[(d + h)/√(R² + (d + h)²) − d/√(R² + d²)] − f(BE) (11)"
    steps += [Step("B", field, "µT"), induced, Step("μ0M", found, "µT", formula)]
    return found


def _limit(id_: str, weight: Weight, place: int, class_: str | None) -> Decimal | Obstacle | None:
    """Table 3 or 4; None where it has no figure."""
    if class_ and id_ == "polarisation":
        return rules.polarisation_limit(class_)
    if class_ and weight.nominal:
        return tables.susceptibility_limit(weight.nominal, class_)
    return None if (class_ or "").startswith("M") else unclassified(place, class_)


def magnetism_items(
    weight: Weight, place: int, instrument: Instrument, found: MagnetismResult, needed: tuple[str, ...] = ()
) -> list[Finding]:
    """The items that are needed or were measured."""
    items, key = [], ("weights", place, "magnetism")
    for id_, outcome in (("susceptibility", found.susceptibility), ("polarisation", found.polarisation_ut)):
        if outcome is None and id_ in needed:
            lacking = {
                "stated": _ITEMS[id_][2],
                "magnetometer": "susceptibility",
                "susceptometer": "north_up_mg",
            }
            outcome = absent((*key, lacking.get((weight.magnetism or Magnetism()).method or "", "method")))
        if outcome is not None:
            item = _item(id_, outcome, weight, place, instrument.class_)
            items.append(item._replace(explain=lambda: _explain(weight, found)) if found.steps else item)
    return items


def _explain(weight: Weight, found: MagnetismResult) -> list[Text | str]:
    return [given_line(weight.magnetism), *step_lines(found.steps)]


def _item(
    id_: str, outcome: Decimal | float | Obstacle, weight: Weight, place: int, class_: str | None
) -> Finding:
    limit = _limit(id_, weight, place, class_)
    (title, clause, quantity, unit), key = _ITEMS[id_], ("weights", place, "magnetism")
    value = None if isinstance(outcome, Obstacle) else outcome
    values = {} if value is None else {quantity: value}
    check = compare(quantity, title, value, within(limit) if isinstance(limit, Decimal) else None, unit)
    if limit is None:
        return Finding(id_, title, clause, Status.NOT_REQUIRED, values=values, key=key)
    obstacle = limit if isinstance(limit, Obstacle) else outcome if isinstance(outcome, Obstacle) else None
    if id_ == "susceptibility" and check.status is Status.PASS and value is not None and value < -1:
        obstacle = senseless(key)  # past the pole of (7): a force that no material gives
    checks, given = [check], weight.magnetism or Magnetism()
    if isinstance(limit, Decimal) and class_:
        unfit = _unfit_method(id_, given, weight.nominal, class_, key)
        checks += _uncertainty(id_, given, limit, unit)
        if unfit and value is not None:
            clause, obstacle = f"{clause}, 7.3.3", unfit
        elif checks[-1].status is Status.REPEAT and value is not None and not obstacle:
            clause, obstacle = f"{clause}, 7.2.4", _too_uncertain(checks[-1], value, limit, key)
    if obstacle:
        return held_up(obstacle, id_, title, clause, checks, values=values)
    return finding(id_, title, clause, checks, key, remedy=_REMEDY, values=values)


def _unfit_method(
    id_: str, given: Magnetism, nominal_mg: Decimal | None, class_: str, key: Key
) -> Obstacle | None:
    if nominal_mg is None:
        return None
    least_mg = rules.magnetometer_least_mg(given.probe)
    if given.method == "magnetometer" and id_ == "polarisation" and nominal_mg < least_mg:
        advice = Text(
            "该磁强计不适用于 {least} 以下的砝码（表 13）；请改用其他方法。",
            "This magnetometer does not serve below {least} (table 13); use another method.",
            least=spell_mass(Decimal(least_mg)),
        )
        return Obstacle(Status.REPEAT, advice, (*key, "method"))
    by_maker = given.method == "stated" and given.from_maker
    if by_maker and not rules.makers_magnetism_serves(nominal_mg, class_):
        advice = Text(
            "厂家的材料数据只用于 2 g 以下，或 F1 及以下等级 20 g 以下的砝码（7.3.3.1）；请测量。",
            "The maker's figures serve only below 2 g, or 20 g from class F1 down (7.3.3.1); measure it.",
        )
        return Obstacle(Status.REPEAT, advice, (*key, "method"))
    return None


def _uncertainty(id_: str, given: Magnetism, limit: Decimal, unit: str) -> list[Check]:
    name = "uncertainty_ut" if id_ == "polarisation" else "uncertainty_susceptibility"
    if (expanded := getattr(given, name)) is None:
        return []
    most = Limit(0, rules.magnetism_uncertainty_limit(limit).high)
    return [
        compare(name, Text("扩展不确定度 U", "Uncertainty U"), expanded, most, unit, otherwise=Status.REPEAT)
    ]


def _too_uncertain(check: Check, value: Decimal | float, limit: Decimal, key: Key) -> Obstacle | None:
    """A value that is beyond its limit by more than even this U still fails."""
    assert isinstance(check.value, Decimal)
    if not within(limit + abs(check.value)).holds(value):
        return None
    advice = Text(
        "U 为 {value}，应为 {limit}（7.2.4）；请用更准确的设备重测。",
        "U is {value} and must be {limit} (7.2.4); measure again with a better instrument.",
        value=check.value_words(),
        limit=check.limit_words(),
    )
    return Obstacle(Status.REPEAT, advice, (*key, check.quantity))


def magnetism_failed(weight: Weight, instrument: Instrument) -> bool:
    """Such a weight is not weighed. 7.3.3.1."""
    if weight.magnetism is None:
        return False
    items = magnetism_items(weight, 0, instrument, magnetism_of(weight, 0, instrument))
    return any(item.status is Status.FAIL for item in items)
