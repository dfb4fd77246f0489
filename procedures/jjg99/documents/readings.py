"""The readings of a JJG 99-2022 record: comparisons (E.9), magnetism (E.1, E.2), density (E.3 to E.8)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from jjg.calc.rounding import plain, with_uncertainty
from jjg.procedures.core.documents.model import (
    BLANK,
    Block,
    Boxes,
    Cells,
    Heading,
    Merged,
    Notation,
    Pair,
    Table,
    Words,
)
from jjg.procedures.core.documents.parts import (
    MEAN,
    NUMBER,
    OUTCOME,
    entered,
    fixed,
    given_pairs,
    limit_of,
    listed,
    outcome,
    over,
    pair_of,
    struck,
    value_of,
)
from jjg.procedures.core.report import Finding, Report
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99.documents.results import Column, density_words, magnetic, nominal_words, table_of
from jjg.procedures.jjg99.inputs import SERIES, UNITS, Comparison, Cycle, Session
from jjg.procedures.jjg99.items.comparisons import Row, Scatter
from jjg.procedures.jjg99.items.differences import indicated, position
from jjg.procedures.jjg99.items.results import Results, WeightResult
from jjg.procedures.jjg99.items.workings import Step
from jjg.procedures.jjg99.property_inputs import DENSITY_METHODS, MAGNETISM_METHODS

_CYCLE, _WHO = Text("循环", "Cycle"), Text("操作员、时间", "Operator, time")
_BUOYANCY = over(Text("浮力修正", "Buoyancy"), "mg")
_DIFFERENCE = Notation("Δ$m$\nmg")
_METHOD = Text("方法", "Method")
_LIMIT = Text("允许值", "Limit")


def _loads(comparison: Comparison) -> list[str]:
    """What lies on the pan at each reading; s is the sensitivity weight."""
    loaded = comparison.sensitivity_mg is not None
    if comparison.cycle == "ABBA":
        return ["A", "B", "B + s", "A + s"] if loaded else list("ABBA")
    middle = list(comparison.b) if comparison.cycle == SERIES else ["B"]
    return ["A", *middle, "A", *(["A + s"] if loaded else [])]


def _repeatability(rows: Sequence[Row]) -> Words:
    """The s of one cycle, where the comparison has only one."""
    scatters = {row.scatter[:2] for row in rows if isinstance(row.scatter, Scatter)}
    if len(scatters) != 1:
        return ""
    s_mg, formula = scatters.pop()
    source = Text("式 {n}", "by {n}", n=formula) if formula else Text("已知", "known")
    return Text(
        "$s$ = {s} mg（{source}）", "$s$ = {s} mg ({source})", s=Notation(plain(s_mg, 3)), source=source
    )


def _caption(comparison: Comparison, place: int, rows: Sequence[Row]) -> Text:
    given = given_pairs(
        comparison, ["balance", "added_mg", "sensitivity_mg", "u_sensitivity_mg", "u_other_mg", "note"]
    )
    parts: list[Words] = [
        f"A = {' + '.join(comparison.a)}",
        f"B = {(', ' if comparison.cycle == SERIES else ' + ').join(comparison.b)}",
        comparison.cycle or "",
        *(Text("{name} {value}", "{name} {value}", name=pair.label, value=pair.value) for pair in given),
        _repeatability(rows),
        Text("调整后", "after adjustment") if comparison.as_left else "",
        Text("仅作核查", "check only") if comparison.check else "",
    ]
    return Text("比较 {n}：{what}", "Comparison {n}: {what}", n=place + 1, what=listed(parts))


def _who(session: Session, cycle: Cycle) -> str:
    when = f"{cycle.at:%m-%d %H:%M}" if cycle.at else ""
    return f"{cycle.by or session.record.verifier or ''} {when}".strip() or BLANK


def _places(rows: Sequence[Row]) -> int:
    """For differences in mg: two places beyond the balance's division."""
    scatter = rows[0].scatter if rows else None
    if not isinstance(scatter, Scatter) or not scatter.u_d:
        return 4
    return max(0, 1 - Decimal(scatter.u_d).adjusted())


def _worked(rows: Sequence[Row], member: int, place: int) -> list[Words]:
    """The buoyancy and Δm of one cycle, where it is counted."""
    cycles = rows[member].cycles if member < len(rows) else ()
    counted = next((cycle for cycle in cycles if cycle.place == place), None)
    values = (counted.buoyancy_mg, counted.difference_mg) if counted else (None, None)
    return [fixed(value, _places(rows), signed=True) for value in values]


def _shown(comparison: Comparison, cycle: Cycle, member: int) -> str:
    found = indicated(comparison, cycle)
    return entered(found.differences[member]) if found else BLANK


def _means(rows: Sequence[Row], columns: int) -> list[Cells]:
    """Of each equation that has more than one cycle."""
    means: list[Cells] = []
    for row in rows:
        if len(row.cycles) > 1:
            label = Text("{name} 的平均值", "Mean of {name}", name=row.name) if len(rows) > 1 else MEAN
            means.append([Merged(label, columns - 1), fixed(row.mean_mg, _places(rows), signed=True)])
    return means


def _by_cycle(session: Session, comparison: Comparison, rows: Sequence[Row], unit: Words) -> Table:
    """A line for each cycle, where each reading is one number."""
    loads = _loads(comparison)
    lines: list[Cells] = [
        [
            str(place + 1),
            _who(session, cycle),
            *(entered(reading) for reading in (*cycle.readings, *[None] * len(loads))[: len(loads)]),
            _shown(comparison, cycle, 0),
            *_worked(rows, 0, place),
        ]
        for place, cycle in enumerate(comparison.cycles)
    ]
    head: Cells = [_CYCLE, _WHO, *(over(load, unit) for load in [*loads, "B − A"]), _BUOYANCY, _DIFFERENCE]
    rejected = struck(comparison.cycles)
    widths = (1, 3.1, *[2.4] * len(loads), 2.2, 1.9, 1.9)
    return Table([head], [*lines, *_means(rows, len(head))], widths, struck=rejected)


def _by_load(session: Session, comparison: Comparison, rows: Sequence[Row], unit: Words) -> Table:
    """A line for each load, as form E.9 has it: for swings, and for a series."""
    swings = any(isinstance(reading, tuple) for cycle in comparison.cycles for reading in cycle.readings)
    series, loads = comparison.cycle == SERIES, _loads(comparison)
    lines: list[Cells] = []
    rejected = list[int]()
    for place, cycle in enumerate(comparison.cycles):
        own: list[Cells] = [
            [entered(load), entered(reading), *([entered(position(reading))] if swings else [])]
            for load, reading in zip_longest(loads, cycle.readings)
        ]
        if series:
            for n, cells in enumerate(own):
                is_b = 1 <= n <= len(comparison.b)
                cells += (
                    [_shown(comparison, cycle, n - 1), *_worked(rows, n - 1, place)] if is_b else [""] * 3
                )
        else:
            own[0] += [
                Merged(cell, down=len(own))
                for cell in (_shown(comparison, cycle, 0), *_worked(rows, 0, place))
            ]
        own[0][:0] = [Merged(cell, down=len(own)) for cell in (str(place + 1), _who(session, cycle))]
        rejected += range(len(lines), len(lines) + len(own)) if cycle.rejected else []
        lines += own
    head: Cells = [
        _CYCLE,
        _WHO,
        Text("盘上砝码", "Load"),
        over(Text("读数", "Readings"), unit),
        *([over(Text("平衡位置", "Rest point"), unit)] if swings else []),
        over("B − A", unit),
        _BUOYANCY,
        _DIFFERENCE,
    ]
    widths = (1, 3, 2.2, 3.8, *([2] if swings else []), 2, 2, 2)
    return Table([head], [*lines, *_means(rows, len(head))], widths, struck=rejected)


def comparison_tables(session: Session, found: Results) -> Iterator[Table]:
    for place, (comparison, rows) in enumerate(zip(session.comparisons, found.comparisons, strict=True)):
        if not any(cycle.readings for cycle in comparison.cycles):
            continue
        count = len(_loads(comparison))
        simple = comparison.cycle != SERIES and all(
            len(cycle.readings) <= count and not any(isinstance(reading, tuple) for reading in cycle.readings)
            for cycle in comparison.cycles
        )
        table = (_by_cycle if simple else _by_load)(
            session, comparison, rows, UNITS.get(comparison.unit or "", "")
        )
        yield table._replace(caption=_caption(comparison, place, rows))


def _symbol(symbol: str) -> str:
    """
    >>> _symbol("Δmwa"), _symbol("f(BE)"), _symbol("μ0M")
    ('Δ$m_wa$', '$f$($B_E$)', 'μ₀M')
    """
    if symbol == "μ0M":
        return "μ₀M"
    return re.sub(r"([A-Za-zρχ])_?([A-Za-z0-9]*)", lambda found: f"${found[1]}_{found[2]}$", symbol).replace(
        "_$", "$"
    )


def _steps(steps: Iterable[Step]) -> list[Pair]:
    spelt = (f"{_symbol(step.symbol)} = {plain(step.value, 7)} {step.unit}".strip() for step in steps)
    worked = [Notation(step.replace(" ", "\u00a0")) for step in spelt]  # each stays on one line
    return [Pair(Text("计算", "Working"), listed(worked), wide=True)] if worked else []


def _title(its: WeightResult) -> Heading:
    weight = its.weight
    return Heading(
        Text("砝码 {id}（{m}）", "Weight {id} ({m})", id=entered(weight.id), m=nominal_words(weight.nominal)),
        2,
    )


def _limit(finding: Finding | None) -> Words:
    return limit_of(finding.checks[0]) if finding and finding.checks else BLANK


def _judged(report: Report, item: str) -> list[Column]:
    return [
        Column(_LIMIT, 3, lambda its: _limit(report.find(item, its.weight.id))),
        Column(OUTCOME, 1.4, lambda its: outcome(report.find(item, its.weight.id))),
    ]


def _says_more(table: object, tabulated: Sequence[str]) -> bool:
    """Whether a stated value comes with more than the summary shows, such as its source."""
    return bool(given_pairs(table, but=["method", "gravity_m_s2", *tabulated]))


def magnetism_blocks(weights: Sequence[WeightResult], report: Report) -> Iterator[Block]:
    measured = [(its, its.weight.magnetism) for its in weights if its.weight.magnetism]
    if not measured:
        return

    def value(title: Words, item: str, name: str) -> Column:
        def cell(its: WeightResult) -> str:
            found = value_of(report.find(item, its.weight.id), name)
            return BLANK if found is None else magnetic(found)

        return Column(title, 2, cell)

    def method(its: WeightResult) -> Words:
        return MAGNETISM_METHODS.get((its.weight.magnetism and its.weight.magnetism.method) or "", BLANK)

    columns = [
        Column(_METHOD, 2.2, method),
        value(Text("磁化率 χ", "Susceptibility χ"), "susceptibility", "susceptibility"),
        *_judged(report, "susceptibility"),
        value(over(Text("极化强度 μ₀M", "Polarisation μ₀M"), "µT"), "polarisation", "polarisation_ut"),
        *_judged(report, "polarisation"),
    ]
    yield Heading(Text("磁性（E.1、E.2）", "Magnetism"))
    yield table_of([its for its, _ in measured], columns)
    for its, table in measured:
        if table.method != "stated" or _says_more(table, ["susceptibility", "polarisation_ut"]):
            unused = ["gravity_m_s2"] if table.method != "susceptometer" else []
            yield _title(its)
            yield Boxes([*given_pairs(table, but=unused), *_steps(its.magnetism.steps)])


def density_blocks(weights: Sequence[WeightResult], report: Report) -> Iterator[Block]:
    measured = [(its, its.weight.density) for its in weights if its.density and its.weight.density]
    if not measured:
        return

    def found(its: WeightResult) -> str:
        return density_words(its) if its.density and its.density.density_kg_m3 is not None else BLANK

    def uncertainty(its: WeightResult) -> str:
        expanded = its.density.uncertainty_kg_m3 if its.density else None
        return BLANK if expanded is None else entered(with_uncertainty(0, expanded)[1])

    columns = [
        Column(
            _METHOD, 3.2, lambda its: DENSITY_METHODS.get((its.density and its.density.method) or "", BLANK)
        ),
        Column(over(Text("20 °C 密度", "Density at 20 °C"), "kg/m³"), 2.2, found),
        Column(Notation("U (k = 2)\nkg/m³"), 1.8, uncertainty),
        *_judged(report, "density"),
    ]
    yield Heading(Text("密度与体积（E.3 ～ E.8）", "Density and volume"))
    yield table_of([its for its, _ in measured], columns)
    for its, table in measured:
        pairs = given_pairs(table)
        stated = ["density_kg_m3", "uncertainty_kg_m3"]
        if _says_more(table, stated) if table.method == "stated" else len(pairs) > 1:
            pairs += [
                Pair(Text("{what} {n}", "{what} {n}", what=label, n=n), value)
                for n, reference in enumerate(table.references, 1)
                for label, value, _ in given_pairs(reference)
            ]
            yield _title(its)
            yield Boxes([*pairs, *_steps(its.density.steps if its.density else ())])
            keys = ["first_ratio", "ratio", "second_ratio"]
            if runs := table.repeats:
                head = [NUMBER, *(pair_of(runs[0], key).label for key in keys)]
                rows = [[str(n), *(pair_of(run, key).value for key in keys)] for n, run in enumerate(runs, 2)]
                yield Table([head], rows, (1, 3, 3, 3), Text("重复测量", "Further runs"), struck(runs))
