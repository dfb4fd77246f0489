"""The piston's mass and the gauge's masses. JJG 239-1994 clauses 25 and 26, JJG 451-86 clause 20."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from jjg.calc.piston import (
    DENSITY_KG_M3,
    KGF_CM2,
    KPA,
    MPA,
    PASCALS,
    convert_pressure,
    deviation_pct,
    required_mass_kg,
)
from jjg.calc.rounding import Number, plain, to_decimal, to_places
from jjg.procedures.core.judging import compare, reason
from jjg.procedures.core.limits import Limit
from jjg.procedures.core.report import About, Check, Explanation, Finding, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.piston import rules
from jjg.procedures.piston.inputs import PRESSURE_KEYS, SUBJECTS, Mass, Pressure, Site
from jjg.procedures.piston.items.area import Measurement
from jjg.procedures.piston.items.findings import NO_GRADE, judged, shortfall
from jjg.procedures.piston.items.site import Gravity, gravity_at

_DEVIATION = Text("质量偏差", "Deviation")
_BESIDES = Text("除活塞外列出的砝码块数", "The number of masses besides the piston")
_WAITS = Text("须先测得可用的活塞有效面积。", "This waits for a usable effective area.")
# The formula's number, and what stands over g, for a pressure in each unit and an area in cm².
_FORMULAS = {
    MPA: (Text("(5)", "(5)"), "100"),
    KPA: (Text("(4)", "(4)"), "0.1"),
    KGF_CM2: (Text("附录 4", "appendix 4"), "9.80665"),
}


def trimming(weighed_kg: Decimal, required_kg: Fraction) -> Text:
    """What brings the mass to its computed value."""
    lacking_mg = to_places((required_kg - Fraction(weighed_kg)) * 10**6, 1)
    amount = f"{lacking_mg.copy_abs():f}"
    if lacking_mg < 0:
        return Text("减 {mg} mg", "remove {mg} mg", mg=amount)
    return Text("加 {mg} mg", "add {mg} mg", mg=amount)


def spell_kg(mass_kg: Number) -> str:
    """To 0.1 mg, a hundredth of the smallest mass's tolerance."""
    return f"{to_places(mass_kg, 7):f}"


class MassRule(NamedTuple):
    limit: Limit | None  # in %; unknown without the grade
    tops: Mapping[str | None, Decimal]  # where the regulation's scope ends on each side
    full_load: Limit | None = None  # what a set that has not been counted must give


class MassSet:
    """A gauge's masses, with its areas: one for each side in JJG 239, the only one in JJG 451."""

    def __init__(
        self,
        masses: Sequence[Mass],
        areas: Sequence[Measurement],
        site: Site,
        unit: str,
        rule: MassRule,
        declared_count: int | None,
    ) -> None:
        self.masses = masses
        self.areas = {measured.side: measured for measured in areas}
        self.site = site
        self.unit = unit
        self.rule = rule
        self.limit = rule.limit
        self.declared_count = max(declared_count or 0, 0)  # besides the pistons
        self._gravity: dict[str, Gravity | Obstacle] = {}
        self._required: dict[tuple[Pressure, str], Fraction] = {}

    def _pressures(self, side: str | None, *, piston: bool) -> list[Decimal]:
        """In the gauge's unit, as magnitudes."""
        rows = [mass.pressure for mass in self.masses if mass.piston == piston and self.side_of(mass) == side]
        return [
            abs(value if unit == self.unit else to_decimal(convert_pressure(value, unit, self.unit)))
            for value, unit in filter(None, rows)
        ]

    def reach(self, side: str | None) -> tuple[Pressure, Pressure] | None:
        """The lowest and the highest pressure that the listed masses of one side give."""
        if not (pistons := self._pressures(side, piston=True)):
            return None
        low, high = rules.reach(pistons[0], self._pressures(side, piston=False), self.rule.tops[side])
        low, high = (-high, -low) if side == "negative" else (low, high)
        return Pressure(low.normalize(), self.unit), Pressure(high.normalize(), self.unit)

    @cached_property
    def shortfall(self) -> Check | None:
        """Why the list cannot be the gauge's whole set, if it cannot."""
        if too_few := shortfall(
            "masses", _BESIDES, sum(not m.piston for m in self.masses), self.declared_count or 1
        ):
            return too_few[0]
        for side in filter(None, self.areas):
            label = Text("{side}砝码的块数", "The number of {side} masses", side=SUBJECTS[side])
            if none := shortfall("masses", label, len(self._pressures(side, piston=False)), 1):
                return none[0]
        if self.rule.full_load is None or self.declared_count:
            return None
        total = sum(
            [*self._pressures(None, piston=True)[:1], *self._pressures(None, piston=False)], Decimal(0)
        )
        label = Text("活塞和全部砝码产生的压力", "The pressure of the piston and all the masses")
        load = compare("pressure", label, total, self.rule.full_load, self.unit, otherwise=Status.MISSING)
        return load if load.status is Status.MISSING else None

    def side_of(self, mass: Mass) -> str | None:
        pressure = mass.pressure
        if None in self.areas or pressure is None or not pressure.value:
            return None
        return "positive" if pressure.value > 0 else "negative"

    def about(self, place: int) -> About:
        """The finding that judges this row."""
        mass = self.masses[place]
        return ("piston-mass", self.side_of(mass)) if mass.piston else ("mass", mass.id or f"#{place + 1}")

    def gravity(self, unit: str) -> Gravity | Obstacle:
        if unit not in self._gravity:
            self._gravity[unit] = gravity_at(self.site, unit)
        return self._gravity[unit]

    def doubt_pressure(self, value: Decimal) -> Text | None:
        if value > 0 or (value < 0 and "negative" in self.areas):
            return None
        return Text(
            "没有产生 {p} 压力的砝码；请改正。",
            "No mass gives a pressure of {p}; correct it.",
            p=plain(value),
        )

    def required_kg(self, mass: Mass) -> Fraction | None:
        """What it should weigh, by the area as it stands: trim a mass only to its `target_kg`."""
        pressure, material = mass.pressure, mass.material
        if pressure is None or material is None or self.doubt_pressure(pressure.value):
            return None
        if (pressure, material) not in self._required:
            area_cm2, gravity = self.areas[self.side_of(mass)].area_cm2, self.gravity(pressure.unit)
            if not area_cm2 or isinstance(gravity, Obstacle):
                return None
            pressure_pa = Fraction(pressure.value) * PASCALS[pressure.unit]
            required = required_mass_kg(pressure_pa, area_cm2, gravity.m_s2, DENSITY_KG_M3[material])
            self._required[pressure, material] = required
        return self._required[pressure, material]

    def obstacle(self, place: int) -> Obstacle | None:
        """Why it is not yet known what this row should weigh."""
        mass = self.masses[place]
        pressure = mass.pressure
        if pressure is None:
            advice = Text("请填写它产生的压力。", "Enter the pressure that it gives.")
            return Obstacle(Status.MISSING, advice, ("masses", place, PRESSURE_KEYS[self.unit]))
        if doubt := self.doubt_pressure(pressure.value):
            return Obstacle(Status.REPEAT, doubt, ("masses", place, PRESSURE_KEYS[pressure.unit]))
        if self.limit is None:
            return NO_GRADE
        measured = self.areas[self.side_of(mass)]
        if measured.obstacle or not measured.area_cm2:
            return Obstacle(
                Status.MISSING, _WAITS, measured.obstacle.key if measured.obstacle else measured.key
            )
        if mass.material is None:
            advice = Text("请选择它的材料。", "Choose its material.")
            return Obstacle(Status.MISSING, advice, ("masses", place, "material"))
        gravity = self.gravity(pressure.unit)
        return gravity if isinstance(gravity, Obstacle) else None

    def target_kg(self, place: int) -> Fraction | None:
        """What this row should weigh, once nothing is in the way."""
        return None if self.obstacle(place) else self.required_kg(self.masses[place])

    def findings(self, clauses: Mapping[str, str]) -> list[Finding]:
        """The pistons, the others in their order, and the list itself while it falls short."""
        pistons: dict[str | None, list[int]] = {side: [] for side in self.areas}
        others = []
        for place, mass in enumerate(self.masses):
            if mass.piston:
                pistons.setdefault(self.side_of(mass), []).append(place)
            else:
                others.append(self._weighed(place, clauses))
        found = [self._piston(side, places, clauses) for side, places in pistons.items()]
        return [*found, *others, *([_incomplete(self.shortfall, clauses)] if self.shortfall else [])]

    def _piston(self, side: str | None, places: Sequence[int], clauses: Mapping[str, str]) -> Finding:
        if not places:
            advice = Text("请在砝码表中列出活塞及其连接件。", "List the piston among the masses.")
            obstacle = Obstacle(Status.MISSING, advice, ("masses",))
            return judged("piston-mass", clauses, [], ("masses",), obstacle, subject=side)
        each = [self._weighed(place, clauses) for place in places]
        failed = [found for found in each if found.status is Status.FAIL]
        if failed or len(each) == 1 or side not in self.areas:
            return (failed or each)[0]
        advice = Text(
            "同一活塞列了不止一次；请只留一行。", "This piston is listed more than once; keep one row."
        )
        return each[0]._replace(status=Status.REPEAT, advice=advice, key=("masses", places[1], "piston"))

    def _weighed(self, place: int, clauses: Mapping[str, str]) -> Finding:
        mass, obstacle = self.masses[place], self.obstacle(place)
        key = ("masses", place, "mass_kg")
        required, weighed = self.required_kg(mass), mass.mass_kg
        deviation = deviation_pct(weighed, required) if required and weighed is not None else None
        values = {"required_kg": required, "deviation_pct": deviation}
        check = compare("deviation_pct", _DEVIATION, deviation, self.limit, "%")
        remedy = None
        if obstacle:
            check = check._replace(status=Status.MISSING)
        elif weighed is None:
            obstacle = Obstacle(Status.MISSING, Text("请称量。", "Weigh it."), key)
        elif required and check.status is Status.FAIL:
            remedy = Text(
                "请{trim} 后重新称量。",
                "Trim it ({trim}) and weigh it again.",
                trim=trimming(weighed, required),
            )
        id_, subject = self.about(place)
        found = judged(
            id_, clauses, [check], key, obstacle, subject=subject, remedy=remedy,
            values={name: value for name, value in values.items() if value is not None},
            explain=lambda: self._explain(mass),
        )  # fmt: skip
        return found._replace(subject_words=None) if found.subject_words and not mass.piston else found

    def _explain(self, mass: Mass) -> Explanation:
        required, pressure = self.required_kg(mass), mass.pressure
        gravity = self.gravity(pressure.unit) if pressure else None
        if not (required and pressure and mass.material and isinstance(gravity, Gravity)):
            return
        source, factor = _FORMULAS[pressure.unit]
        yield gravity.words
        yield Text(
            "{n} m = p × A′ × {k} / g × (1 + ρa/ρm)",
            "{n} m = p × A′ × {k} / g × (1 + ρa/ρm)",
            n=source,
            k=factor,
        )
        yield (
            f"m = {plain(abs(pressure.value))} × {self.areas[self.side_of(mass)].area_cm2} × {factor} / "
            f"{plain(gravity.m_s2, 7)} × (1 + 1.2/{DENSITY_KG_M3[mass.material]}) = {spell_kg(required)} kg"
        )
        weighings = {
            Text("偏差", "deviation"): mass.mass_kg,
            Text("调整前（不判定）", "as found (not judged)"): mass.as_found_kg,
        }
        for label, weighed in weighings.items():
            if weighed is not None:
                sum_ = f"({plain(weighed)} − m) / m = {plain(deviation_pct(weighed, required), 4)} %"
                yield Text("{label} = {sum}", "{label} = {sum}", label=label, sum=sum_)


def _incomplete(check: Check, clauses: Mapping[str, str]) -> Finding:
    remedy = Text("请补全。", "List the rest.")
    if check.quantity == "pressure":
        remedy = Text(
            "请补全；如仪器确实只有这些，请在“信息”页填写砝码块数。",
            "List the rest; if the gauge has no more, give the number of masses on the Record page.",
        )
    advice = Text("{why}。{then}", "{why}. {then}", why=reason(check), then=remedy)
    return judged("mass", clauses, [check], ("masses",), Obstacle(Status.MISSING, advice, ("masses",)))
