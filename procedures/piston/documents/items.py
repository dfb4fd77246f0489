"""A gauge's rotation, fall rate and area in its documents, and how each item was judged."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from jjg.calc.rounding import Number, plain, to_places
from jjg.procedures.core.documents.model import (
    BLANK,
    Block,
    Boxes,
    Cells,
    Described,
    Heading,
    Merged,
    Notation,
    Pair,
    Stated,
    StatedRow,
    Table,
    Words,
)
from jjg.procedures.core.documents.parts import (
    NUMBER,
    OUTCOME,
    STATED_HEAD,
    describe_equipment,
    entered,
    failures,
    findings_table,
    fixed,
    given_pairs,
    outcome,
    over,
    settled,
    struck,
    value_of,
    with_readings,
)
from jjg.procedures.core.inputs import GRADES, Certified
from jjg.procedures.core.report import Finding, Report, worst
from jjg.procedures.core.text import Text
from jjg.procedures.piston.documents.masses import of_side, pressure_words, weighed_table
from jjg.procedures.piston.inputs import TITLES, Fall, Medium, Standard
from jjg.procedures.piston.items.area import Measurement
from jjg.procedures.piston.items.masses import MassSet
from jjg.procedures.piston.items.mechanics import fall_rates
from jjg.procedures.piston.items.site import Gravity

RATE_PLACES = 2
GRAVITY = Text("使用地点重力加速度", "Gravity at the place of use")
ROOM = Text("检定时室内温度", "Room temperature")
BRING_IT = Text("下次送检时请带此证书。", "Bring this certificate to the next verification.")


class Symbols(NamedTuple):
    """How a regulation writes its areas, and the loads of a cross-float."""

    area: str  # the mean
    single: str  # of one point
    standard: str
    error: str  # relative
    test_load: str
    standard_load: str
    area_unit: str  # the figures are those of cm²
    trim_unit: str  # g or kg

    def trim(self, trim_g: Decimal | None) -> Decimal | None:
        return trim_g.scaleb(-3) if trim_g is not None and self.trim_unit == "kg" else trim_g


def _named(label: Text, symbol: str) -> Text:
    return Text("{label} {symbol}", "{label} {symbol}", label=label, symbol=Notation(symbol))


def describe(used: Certified) -> Described:
    if not isinstance(used, Standard):
        return describe_equipment(used)
    return Described(
        Text("标准活塞式压力计", "Standard piston gauge"), BLANK, GRADES.get(used.grade or 0, BLANK)
    )


def conclusion(grade: int | None) -> Words:
    return Text("合格（{grade}）", "Conforms as {grade}", grade=GRADES.get(grade or 0, BLANK))


def gravity(masses: MassSet) -> Pair:
    found = masses.gravity(masses.unit)
    if not isinstance(found, Gravity):
        return Pair(GRAVITY, BLANK, wide=True)
    words = Text(
        "{g} m/s²（{source}）", "{g} m/s² ({source})", g=Notation(plain(found.m_s2, 6)), source=found.source
    )
    laid_down = masses.site.conventional_gravity_m_s2(masses.unit)
    label = Text("配重所用的重力加速度", "Gravity for the masses") if laid_down else GRAVITY
    return Pair(label, words, wide=True)


def particulars(medium: Medium, masses: MassSet, symbols: Symbols) -> list[Pair]:
    standard_cm2 = next(iter(masses.areas.values())).standard_cm2
    return [
        Pair(
            _named(Text("标准活塞有效面积", "Standard's area"), symbols.standard),
            entered(standard_cm2, symbols.area_unit),
        ),
        Pair(TITLES["medium"], entered(medium.name)),
        *given_pairs(medium, ["viscosity_mm2_s", "acid_mg_g"]),
        gravity(masses),
    ]


def minutes(time_s: Number | None) -> str:
    """
    >>> minutes(Decimal("119.6")), minutes(25)
    ('2 min 0 s', '25 s')
    """
    if time_s is None:
        return BLANK
    whole, seconds = divmod(int(to_places(time_s, 0)), 60)
    return Notation(f"{whole} min {seconds} s" if whole > 0 else f"{whole * 60 + seconds} s")


def rotation_words(times_s: Sequence[Decimal], finding: Finding | None, counted: int | None = None) -> Words:
    runs: list[Words] = [f"({n}) {entered(time_s, 's')}" for n, time_s in enumerate(times_s, 1)]
    if counted is not None:
        runs[counted:] = [Text("{run}，不计", "{run}, not counted", run=run) for run in runs[counted:]]
    mean = Text("平均值 {mean}", "mean {mean}", mean=minutes(value_of(finding, "mean_s")))
    return with_readings(finding, [*runs, mean] if runs else [])


def rotation_pair(report: Report, state: str | None = None) -> Pair:
    return Pair(
        of_side(TITLES["rotation"], state), minutes(settled(report.find("rotation", state), "mean_s"))
    )


def fall_pair(report: Report, state: str | None = None) -> Pair:
    rate_mm_min = settled(report.find("fall-rate", state), "rate_mm_min")
    return Pair(of_side(TITLES["fall-rate"], state), fixed(rate_mm_min, RATE_PLACES, "mm/min"))


def after_hold(caption: Words, hold_s: Decimal | None) -> Words:
    if hold_s is None:
        return caption
    return Text(
        "{caption}，先耐压 {hold}",
        "{caption}, after a hold of {hold}",
        caption=caption,
        hold=entered(hold_s, "s"),
    )


def failed(masses: MassSet, report: Report, symbols: Symbols) -> list[Block]:
    """A notice gives what each mass was found to weigh, where a certificate gives only what it should."""
    caption = Text(
        "活塞及专用砝码（上列活塞质量为计算值）", "The masses as weighed; those above are the required ones"
    )
    return [
        weighed_table(masses, report, caption),
        Heading(Text("不合格项目", "Failed items"), 2),
        failures(_in_unit(item, symbols) for item in report.items),
    ]


def fall_table(caption: Words, runs: Sequence[Fall], finding: Finding | None, shortest_s: int = 0) -> Table:
    rates = fall_rates(runs, shortest_s)
    rows: list[Cells] = [
        [str(n + 1), entered(run.distance_mm), entered(run.time_s), fixed(rates.get(n), RATE_PLACES)]
        for n, run in enumerate(runs)
    ] or [[BLANK] * 4]
    head = [
        NUMBER,
        over(Text("下降距离", "Distance"), "mm"),
        over(Text("时间", "Time"), "s"),
        over(TITLES["fall-rate"], "mm/min"),
    ]
    largest: Cells = [
        Merged(Text("最大值（{result}）", "Largest ({result})", result=outcome(finding)), 3),
        fixed(value_of(finding, "rate_mm_min"), RATE_PLACES),
    ]
    return Table([head], [*rows, largest], (1, 3, 3, 3), caption, struck(runs))


def area_blocks(measured: Measurement, report: Report, caption: Words, symbols: Symbols) -> list[Block]:
    rows: list[Cells] = []
    for place, point in enumerate(measured.points):
        loads, single = measured.balanced.get(place), measured.singles_cm2.get(place)
        rows.append(
            [
                pressure_words(point.pressure),
                entered(point.test_kg),
                entered(symbols.trim(point.test_trim_g)),
                fixed(loads.test_kg if loads else None, 6),
                entered(point.standard_kg),
                entered(symbols.trim(point.standard_trim_g)),
                fixed(loads.standard_kg if loads else None, 6),
                fixed(single, 6),
                fixed(single - measured.mean_cm2 if single and measured.mean_cm2 else None, 6, signed=True),
            ]
        )
    zeros, unit, area = measured.zeros, symbols.area_unit, symbols.area
    zero: Cells = [Text("平衡点", "Zero"), Merged(entered(symbols.trim(zeros.zero_g), symbols.trim_unit), 8)]
    recheck: Cells = [
        Text("平衡点复检", "Recheck"),
        Merged(entered(symbols.trim(zeros.zero_recheck_g), symbols.trim_unit), 8),
    ]
    head: list[Cells] = [
        [
            Merged(Text("检定点压力", "Pressure"), down=2),
            Merged(Text("被检器上加放的质量", "Load on the gauge"), 3),
            Merged(Text("标准器上加放的质量", "Load on the standard"), 3),
            Merged(over(_named(Text("有效面积\n单值", "Area"), symbols.single), unit), down=2),
            Merged(Notation(f"Δ{area}\n{unit}"), down=2),
        ],
        [
            Notation(title)
            for m in (symbols.test_load, symbols.standard_load)
            for title in (f"{m}\nkg", f"Δ{m}\n{symbols.trim_unit}", f"{m} + Δ{m}\nkg")
        ],
    ]
    results = [
        Pair(_named(Text("有效面积平均值", "Mean area"), area), entered(measured.area_cm2, unit)),
        Pair(
            _named(Text("最大差值", "Largest difference"), f"Δ{area}"),
            fixed(measured.largest_difference_cm2, 6, unit),
        ),
        Pair(_named(Text("相对误差", "Relative error"), symbols.error), fixed(measured.error_pct, 4, "%")),
        Pair(OUTCOME, outcome(report.find("area", measured.side))),
    ]
    rejected = [place + 1 for place in struck(measured.points)]
    widths = (2.4, 1.6, 1.6, 2, 1.6, 1.6, 2, 2.2, 2.2)
    return [Table(head, [zero, *rows, recheck], widths, caption, rejected), Boxes(results)]


def area_pair(measured: Measurement, report: Report, symbols: Symbols) -> Pair:
    """The rounded mean, with the error that table 5 allows it, to the same place."""
    label = of_side(_named(TITLES["area"], symbols.area), measured.side)
    area_cm2, limit = settled(report.find("area", measured.side), "area_cm2"), measured.rule.error_limit
    error_pct = limit.high if limit else None
    if not isinstance(area_cm2, Decimal) or not isinstance(error_pct, Decimal):
        return Pair(label, BLANK)
    allowed = (area_cm2 * error_pct / 100).quantize(area_cm2)
    words = Text(
        "{area}（允许误差 ±{pct} %）",
        "{area}, ±{pct} % allowed",
        area=Notation(f"({area_cm2:f} ± {allowed:f}) {symbols.area_unit}".replace(" ×", "×")), pct=error_pct,
    )  # fmt: skip
    return Pair(label, words)


def _in_unit(finding: Finding, symbols: Symbols) -> Finding:
    checks = [c._replace(unit=symbols.area_unit) if c.unit == "cm²" else c for c in finding.checks]
    return finding._replace(checks=checks)


def summary(report: Report, caption: Words, symbols: Symbols) -> Table:
    """How each item was judged. The single masses have a table of their own."""
    items = [_in_unit(item, symbols) for item in report.items if item.id != "mass" or item.subject is None]
    return findings_table(items, Text("检定项目", "Item"))._replace(caption=caption)


def stated(masses: MassSet, report: Report, symbols: Symbols) -> Stated:
    """The values of the certificate as they stand, and then each size of mass with its worst status."""
    spellings: dict[str, tuple[str, Callable[[Number | None], str]]] = {
        "area": ("area_cm2", lambda area: entered(area, symbols.area_unit)),
        "piston-mass": ("required_kg", lambda mass: fixed(mass, 7, "kg")),
        "rotation": ("mean_s", minutes),
        "fall-rate": ("rate_mm_min", lambda rate: fixed(rate, RATE_PLACES, "mm/min")),
        "threshold": ("mass_mg", lambda mass: entered(mass, "mg")),
    }
    rows = [
        StatedRow(
            f"{item}/{found.subject}" if found.subject else item,
            [of_side(found.title, found.subject), spell(found.values.get(name))],
            found.status,
            (item, found.subject),
        )
        for item, (name, spell) in spellings.items()
        for found in report.items
        if found.id == item
    ]
    sizes: dict[tuple[str, str], list[Finding]] = {}
    for place, mass in enumerate(masses.masses):
        if not mass.piston and (found := report.find(*masses.about(place))):
            sizes.setdefault((pressure_words(mass.pressure), mass.material or ""), []).append(found)
    for (pressure, material), findings in sizes.items():
        status = worst(found.status for found in findings)
        found = next(found for found in findings if found.status is status)
        name = Text("专用砝码 {p} × {n}", "Mass {p} × {n}", p=pressure, n=len(findings))
        required = fixed(value_of(found, "required_kg"), 7, "kg")
        rows.append(
            StatedRow(f"mass/{pressure}/{material}", [name, required], status, ("mass", found.subject))
        )
    return Stated(STATED_HEAD, rows)
