"""The record of weights (JJG 99-2022 appendix E), and their certificate and notice (appendix F)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jjg.procedures.core.documents.model import (
    BLANK,
    Block,
    Certificate,
    Contents,
    Described,
    Heading,
    Lines,
    Pair,
    Paragraph,
    Piece,
    Stated,
    StatedRow,
    Table,
    Words,
)
from jjg.procedures.core.documents.parts import (
    FAILS,
    REMARKS,
    class_words,
    describe_equipment,
    entered,
    failures,
    findings_table,
    fixed,
    given_pairs,
    listed,
    outcome,
    over,
    pair_of,
    readings_of,
    significant,
    with_readings,
)
from jjg.procedures.core.inputs import Certified
from jjg.procedures.core.report import Report, Status, Verdict
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99.documents.readings import comparison_tables, density_blocks, magnetism_blocks
from jjg.procedures.jjg99.documents.results import (
    ID,
    NOMINAL,
    Column,
    Columns,
    budgets,
    gives_volume,
    is_measured,
    nominal_words,
    table_of,
)
from jjg.procedures.jjg99.inputs import MATERIALS, Session, Standard
from jjg.procedures.jjg99.items.pieces import Body, standard_piece
from jjg.procedures.jjg99.items.results import Results, WeightResult, results

Weights = Sequence[WeightResult]
_SERIAL = Text("器号", "Serial number")


def _describe(used: Certified) -> Described:
    if not isinstance(used, Standard):
        return describe_equipment(used)
    known = used.correction_mg is not None and used.uncertainty_mg is not None
    uncertainty = f"U={entered(used.uncertainty_mg)} mg (k={entered(used.k)})" if known else ""
    accuracy = listed([class_words(used.class_), uncertainty])
    return Described(Text("标准砝码", "Standard weight"), nominal_words(used.nominal), accuracy)


def _air(found: Results) -> Words:
    density = fixed(found.air.mean_kg_m3, 4, "kg/m³")
    return (
        Text("{air}（估计值）", "{air} (estimated)", air=density) if found.air.source == "site" else density
    )


def _standards(session: Session) -> Table:
    rows = []
    for place, standard in enumerate(session.standards):
        piece = standard_piece(standard, place)
        body = piece.body if isinstance(piece.body, Body) else None
        rows.append(
            [
                entered(standard.id),
                nominal_words(standard.nominal),
                entered(standard.correction_mg),
                significant(piece.u_mg if isinstance(piece.u_mg, float) else None, 3),
                fixed(body.density_kg_m3 if body else None, 1),
                significant(body.volume_cm3 if body else None, 6),
            ]
        )
    head = [
        ID,
        NOMINAL,
        over(Text("修正值", "Correction"), "mg"),
        over(Text("标准不确定度", "Standard uncertainty"), "mg"),
        over(Text("密度", "Density"), "kg/m³"),
        over(Text("体积", "Volume"), "cm³"),
    ]
    return Table([head], rows, (), Text("标准砝码的量值", "The standards' values"))


def _particulars_of_weights(weights: Weights, report: Report) -> Table:
    """What is known of single weights besides their mass; only those of which something is."""

    def remarks(its: WeightResult) -> Words:
        pairs = given_pairs(its.weight, ["withdrawn", "defect", "note"])
        return listed(Text("{name}：{what}", "{name}: {what}", name=p.label, what=p.value) for p in pairs)

    def judged(title: Text, item: str) -> Column:
        def cell(its: WeightResult) -> Words:
            finding = report.find(item, its.weight.id)
            return outcome(finding) if finding else BLANK

        return Column(title, 1.7, cell, always=False)

    columns = [
        Column(_SERIAL, 2, lambda its: entered(its.weight.serial), always=False),
        Column(
            Text("材料", "Material"),
            2,
            lambda its: MATERIALS.get(its.weight.material or "", BLANK),
            always=False,
        ),
        Column("Rz\nµm", 1.2, lambda its: entered(its.weight.rz_um), always=False),
        Column("Ra\nµm", 1.2, lambda its: entered(its.weight.ra_um), always=False),
        judged(Text("粗糙度", "Roughness"), "roughness"),
        Column(
            over(Text("上次修正值", "Last correction"), "mg"),
            2,
            lambda its: entered(its.weight.previous_correction_mg),
            always=False,
        ),
        judged(Text("稳定性", "Stability"), "stability"),
        Column(REMARKS, 4, remarks, always=False),
    ]
    noted = [its for its in weights if any(column.cell(its) != BLANK for column in columns)]
    return table_of(noted, columns, Text("各砝码的情况", "The single weights"))


def _record(session: Session, report: Report, found: Results) -> Iterator[Block]:
    weights, columns = found.in_order, Columns(session, report, provisional=True)
    appearance = with_readings(report.find("appearance"), readings_of(session.appearance))
    yield _standards(session)
    yield Heading(Text("外观", "Appearance"))
    yield Lines(
        [
            Pair(Text("外观检查", "Appearance"), appearance),
            Pair(Text("表面状况", "Surface"), outcome(report.find("surface"))),
        ]
    )
    yield _particulars_of_weights(weights, report)
    yield from magnetism_blocks(weights, report)
    yield from density_blocks(weights, report)
    if tables := list(comparison_tables(session, found)):
        yield Heading(Text("约定质量检定记录（E.9）", "Comparisons"))
        yield Paragraph(
            Text(
                "Δm 为 B 侧减 A 侧的约定质量之差，已计入添加的小砝码和空气浮力修正。",
                "Δm is the conventional mass of side B less side A, with any added weight and buoyancy.",
            )
        )
        yield from tables
    yield Heading(Text("检定结果汇总（E.10）", "Summary of results"))
    yield table_of(weights, [*columns.with_corrections(), columns.verdict()])
    yield from _legend(session, weights)
    yield from _further(found, columns, weights)
    yield budgets(weights)
    unsettled = [item for item in report.items if item.status is not Status.PASS]
    caption = Text("未合格或未完成的项目", "Items that have not passed")
    yield findings_table(unsettled, Text("检定项目", "Item"))._replace(caption=caption)


def _legend(session: Session, weights: Weights) -> Iterator[Paragraph]:
    if gives_volume(session) and not all(map(is_measured, weights)):
        yield Paragraph(Text("† 体积按材料的密度算得。", "† The volume comes from the material's density."))


def _further(found: Results, columns: Columns, weights: Weights) -> Iterator[Table]:
    yield columns.adjustments(weights)
    if found.air.far_from_conventional:
        yield columns.true_masses(weights)


def _inner_page(session: Session, report: Report, found: Results, weights: Weights) -> Iterator[Block]:
    columns = Columns(session, report, provisional=False)
    serial = Column(_SERIAL, 2, lambda its: entered(its.weight.serial), always=False)
    if not (session.instrument.with_corrections and any(map(columns.mass, weights))):
        magnetism = Column(Text("磁化率或\n极化强度", "Magnetism"), 2.7, columns.magnetism, always=False)
        yield table_of(weights, [serial, magnetism, columns.mpe()])
        yield columns.adjustments(weights)
        return
    yield table_of(weights, [serial, *columns.with_corrections()])
    yield from _further(found, columns, weights)
    yield Paragraph(
        Text(
            "说明：约定质量值 = 标称质量 + 修正值，以 20 °C、空气密度 1.2 kg/m³、参考密度 8000 kg/m³ 为准。"
            "U 的包含概率约为 95 %。检定时的空气密度为 {air}。",
            "Conventional mass is nominal plus correction, at 20 °C, in air of 1.2 kg/m³, against a "
            "density of 8000 kg/m³. U covers about 95 %. The air during the work was {air}.",
            air=_air(found),
        )
    )
    yield from _legend(session, weights)


def _model(session: Session, weights: Weights) -> Words:
    """The class, the range of nominals and the count."""
    span = Session(weights=tuple(its.weight for its in weights)).describe()
    if len({its.weight.nominal for its in weights}) > 1:
        span = Text("{span}（{count} 个）", "{span}, {count} pieces", span=span, count=len(weights))
    return listed([session.instrument.model or "", class_words(session.instrument.class_), span])


def _serial(session: Session, weights: Weights) -> Words:
    own = [its.weight.serial for its in weights if its.weight.serial]
    return listed(
        [session.instrument.serial or "", *(own if len(own) <= 3 else [Text("见内页", "see inside")])]
    )


def _own_serial(session: Session, its: WeightResult) -> Words:
    """A weight's own cover must tell it from the others of its batch."""
    own = its.weight.serial or Text("砝码编号 {id}", "weight {id}", id=its.piece.id)
    return listed([session.instrument.serial or "", own])


def _standards_of(its: WeightResult) -> set[str]:
    masses = [mass for mass in (its.mass, its.as_found) if mass]
    ids = {piece.id for mass in masses for row, _ in mass.coefficients for piece, _ in row.standards}
    density = its.weight.density
    return ids | {*density.air_standards, *density.liquid_standards} if density else ids


def contents(session: Session, report: Report) -> Contents:
    found, instrument = results(session), session.instrument
    verdicts = {subject.id: subject.verdict for subject in report.subjects or ()}
    passed, failed = (
        [its for its in found.in_order if its.weight.judged and verdicts.get(its.piece.id) is verdict]
        for verdict in (Verdict.PASS, Verdict.FAIL)
    )
    conforms = Text("合格（{c}）", "Conforms to {c}", c=class_words(instrument.class_))
    faults: list[Block] = [Heading(Text("说明：不合格项目", "Failed items"), 2), failures(report.items)]
    own = [its for its in found.in_order if not its.weight.borrowed]
    return Contents(
        name=Text("增砣", "Counterpoise weights") if instrument.counterpoise else Text("砝码", "Weights"),
        regulation_title=Text("砝码", "Weights"),
        record_title=Text("砝码检定记录", "Record: Weights"),
        particulars=[
            pair_of(instrument, "class"),
            Pair(Text("质量范围", "Range"), Session(weights=session.weights).describe() or BLANK),
            Pair(Text("砝码个数", "Pieces"), str(len(own))),
            pair_of(instrument, "material"),
            *given_pairs(instrument, ["coating"]),
            Pair(Text("空气密度", "Air density"), _air(found)),
        ],
        record=list(_record(session, report, found)),
        certificate=Certificate(
            _model(session, passed),
            _serial(session, passed),
            conforms,
            list(_inner_page(session, report, found, passed)),
        ),
        notice=Certificate(
            _model(session, failed),
            _serial(session, failed),
            FAILS,
            [*_inner_page(session, report, found, failed), *faults],
        ),
        describe=_describe,
        pieces=[
            Piece(its.piece.id, _model(session, [its]), _own_serial(session, its), _standards_of(its))
            for its in passed
        ],
    )


def stated(session: Session, report: Report) -> Stated:
    """A row for each weight that is judged. A mass with no verdict yet is shown as it stands."""
    columns = Columns(session, report, provisional=True)
    verdicts = {subject.id: subject.verdict for subject in report.subjects or ()}
    rows = [
        StatedRow(id_, [id_, nominal_words(its.weight.nominal), *columns.stated(its)], verdict, ("mass", id_))
        for its in results(session).in_order
        if (verdict := verdicts.get(id_ := its.piece.id))
    ]
    head = [ID, NOMINAL, Text("修正值/mg", "Correction/mg"), "U/mg", "k", Text("允差/±mg", "MPE/±mg")]
    return Stated(head, rows)
